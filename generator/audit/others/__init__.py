"""Check other people's code: a Python module, a C or Fortran file, or a table of results.

In this package, "their" and "theirs" mean that code, and "our" and "ours" mean seaeos.
"""
