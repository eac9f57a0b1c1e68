"""Read the arguments of a call, convert their units, and check their values."""
