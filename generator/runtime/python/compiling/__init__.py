"""How the C core is built."""
