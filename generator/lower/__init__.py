"""Turn SymPy expressions into a straight-line program: instructions with no branch or loop.

This package imports only symbolic/.
"""
