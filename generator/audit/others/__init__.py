"""Checking other people's code: a Python module, a C or Fortran file, or a table of results."""
