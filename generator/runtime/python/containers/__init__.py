"""Support for the arrays and tables of other libraries, such as xarray, pandas and Dask.

on_NAME.py serves pointwise functions, and along_NAME.py serves functions along an axis.
"""

import importlib
from functools import cache
from typing import Any


@cache
def load(name: str) -> Any:
    """Import and return the named module of this folder.

    Each module is imported only when its kind of array is first met.
    """
    return importlib.import_module(f".{name}", __name__)
