"""Apply the definitions in physics/ to a variant's potential, and check their units."""
