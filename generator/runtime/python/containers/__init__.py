"""Other libraries' arrays. on_NAME.py serves pointwise functions, and along_NAME.py the others."""
