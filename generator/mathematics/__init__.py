"""Write a function's derivation for a reader, as equations in stock (ordinary) SymPy.

`seaeos.symbolic`, `explain` and the report use these equations.
"""
