"""Convert an array-like to a NumPy array of real numbers, or raise an error naming the argument."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..engine import backend
from . import kinds
from .types import Array

_NUMBERS = frozenset({float, int, bool, *(np.dtype(code).type for code in "efd?bhilqBHILQ")})
_NOT_REAL = {"U": "text", "S": "text", "T": "text", "c": "complex numbers"}


def check_real(function: str, name: str, dtype: Any) -> None:
    if dtype.kind not in "fiub":
        found = _NOT_REAL.get(dtype.kind, f"values of type {dtype}")
        raise TypeError(f"{function}: {name} must be real numbers, not {found}")


def as_array(function: str, name: str, value: Any) -> Array:
    """Convert an argument to a NumPy array of real numbers, or raise an error that names it.

    The array is masked if any part of the value was masked. Data are copied only where necessary.
    """
    try:
        array: Array = _with_masks(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{function}: {name} is not an array of numbers: {error}") from None
    if array.dtype.kind == "O" and all(_is_real(item) for item in array.flat):
        return array.astype(np.float64)
    check_real(function, name, array.dtype)
    return array.astype(np.float64) if array.dtype.itemsize > 8 else array


def lazy_or_array(function: str, name: str, value: Any) -> Any:
    """Convert an argument to a NumPy array as `as_array` does, but leave a Dask array lazy."""
    if not kinds.is_lazy(value):
        return as_array(function, name, value)
    check_real(function, name, value.dtype)
    return value


def as_plain_array(items: Sequence[Any]) -> Array | None:
    """Convert a list of bare numbers to an array of doubles. Return None for any other list.

    No Python code runs for each item, so a long list is quick.
    """
    array: Array | None = backend.core and backend.core.as_doubles(items)
    if array is None and _NUMBERS.issuperset(map(type, items)):
        return np.fromiter(items, np.float64, len(items))
    return array


def _with_masks(value: Any) -> Any:
    if isinstance(value, list | tuple):
        array = as_plain_array(value)
        if array is not None:
            return array
        items = [_with_masks(item) for item in value]
        return np.ma.stack(items) if any(map(kinds.is_masked, items)) else np.asarray(value)
    # Whatever makes its array by reading a file may make a masked one.
    array = np.asanyarray(value)
    if not kinds.is_masked(array):
        return np.asarray(array)
    return np.ma.array(np.nan, mask=True) if array is np.ma.masked else array


def _is_real(item: object) -> bool:
    decimal = isinstance(item, numbers.Number) and not isinstance(item, numbers.Complex)
    return decimal or isinstance(item, numbers.Real)


def rank_of(value: Any) -> int:
    """Return the value's number of dimensions, even for the Dask arrays that refuse np.ndim."""
    return int(value.ndim if hasattr(value, "ndim") else np.ndim(value))


def common_shape(
    function: str, names: Iterable[str], shapes: Sequence[tuple[int, ...]]
) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in zip(names, shapes, strict=False))
        raise ValueError(f"{function}: these shapes do not broadcast together: {listed}") from None
