"""A variant's errors in a user's own hydrography."""
