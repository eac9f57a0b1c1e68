"""A function's derivation in stock SymPy, for `seaeos.symbolic`, `explain` and the report."""
