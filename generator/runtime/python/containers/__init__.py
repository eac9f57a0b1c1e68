"""Other libraries' arrays. on_NAME.py serves pointwise functions, and along_NAME.py the others."""

import importlib
from functools import cache
from typing import Any


@cache
def load(name: str) -> Any:
    """One of this folder's modules. Each loads only when its kind of array is first met."""
    return importlib.import_module(f".{name}", __name__)
