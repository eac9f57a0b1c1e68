"""SymPy expressions to a straight-line program. It imports only symbolic/."""
