"""Binds the definitions in physics/ to a variant's potential, and checks their units."""
