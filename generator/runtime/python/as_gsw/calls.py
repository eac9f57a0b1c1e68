"""Adapt calls in gsw's style to the functions of seaeos, where the two conventions differ."""

import sys
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from ..inputs import kinds, preparing, reading
from ..profiles.sections import Section

Function = Callable[..., Any]
# These keywords of a ufunc concern only the layout and the class of its results.
_WITHOUT_EFFECT = frozenset({"order", "subok", "signature"})


def with_keywords(
    function: Function, values: Sequence[Any], keywords: dict[str, Any], is_condition: bool = False
) -> Any:
    """Call a pointwise function with the keywords of a ufunc, such as `where` and `out`.

    A condition gives 0 or 1.
    """
    where, casting = keywords.pop("where", True), keywords.pop("casting", "same_kind")
    out, dtype = keywords.pop("out", None), keywords.pop("dtype", None)
    for name in keywords.keys() - _WITHOUT_EFFECT:
        raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}")
    outs = out if isinstance(out, tuple) else (out,)
    are_floats = all(own is None or kinds.is_float_array(own) for own in outs)
    if where is True and are_floats and casting == "same_kind" and not is_condition:
        return function(*values, out=out, dtype=dtype)
    if where is not True:
        # What is left out may hold anything, and must give no warning.
        gaps = np.where(where, 1.0, np.nan)
        values = [np.multiply(value, gaps) for value in values]
    found = _as_integers(function(*values)) if is_condition else function(*values, dtype=dtype)
    if out is None:
        return found
    results = list(found) if isinstance(found, tuple) else [found]
    if len(outs) != len(results):
        raise ValueError(f"{function.__name__}: out must hold one array for each result")
    for n, own in enumerate(outs):
        if own is not None:
            np.copyto(own, results[n], casting, where)
            results[n] = own
    return tuple(results) if isinstance(found, tuple) else results[0]


def _as_integers(truths: Any) -> Any:
    return truths.astype(np.intc) if hasattr(truths, "astype") else truths


def refuse_above(function: str, name: str, value: Any, highest: float, reason: str) -> None:
    """Raise ValueError if any value is above `highest`.

    A lazy array is not checked, nor is a value of pint, polars or an Array API library.
    """
    is_lazy = kinds.is_lazy(value) or getattr(value, "chunks", None) is not None
    if type(value) in (float, int):
        is_too_high = value > highest
    elif is_lazy or kinds.is_array_api(value) or kinds.is_quantity(value) or kinds.is_polars(value):
        return
    else:
        is_too_high = np.ma.filled(_plain(function, name, value) > highest, False).any()
    if is_too_high:
        raise ValueError(f"{function}: {name} is above {highest:g}; {reason}")


def by_orders(
    function: Function, highest: int, orders: Sequence[Any], values: Sequence[Any]
) -> Any:
    """Compute the derivative of a potential with these orders, or NaN where there is none."""
    if all(type(order) is int and order >= 0 for order in orders) and sum(orders) <= highest:
        return function(*orders, *values)
    is_known = (reduce(np.minimum, orders) >= 0) & (reduce(np.add, orders) <= highest)
    known = [np.multiply(order, is_known) for order in orders]
    return function(*known, *values) * np.where(is_known, 1.0, np.nan)


def _plain(function: str, name: str, value: Any) -> Any:
    """Convert the value to a NumPy array, with its mask but without its labels."""
    if type(value) is np.ndarray and value.dtype.char in "fd":
        return value
    if kinds.is_pandas(value):
        value = value.to_numpy(float, na_value=np.nan)
    return reading.as_array(function, name, value)


def _all_plain(along: Any, values: Sequence[Any]) -> list[Any]:
    return [
        _plain(along.name, name, preparing.prepared(along.name, name, unit, value))
        for (name, unit), value in zip(along.units.items(), values, strict=True)
    ]


def between_levels(function: Function, values: Sequence[Any], axis: int) -> Any:
    """Call a function of the layers between levels as gsw does, and return plain arrays.

    The arguments broadcast by NumPy's rules.
    """
    given = values[:-1] if values[-1] is None else values
    (along,) = (
        own
        for own in sys.modules[function.__module__]._LAYERS.values()
        if own.name == function.__name__ and len(own.units) == len(given)
    )
    return along.as_numpy_broadcasts(_all_plain(along, given), axis)


def along_axis(function: Function, values: Sequence[Any], **options: Any) -> Any:
    """Call a function of whole casts or of stations as gsw does, and return plain arrays."""
    along = sys.modules[function.__module__]._COLUMNS[function.__name__]
    arrays = _all_plain(along, values)
    if isinstance(along, Section):
        field, lon, _, p = arrays
        if field.ndim == 2 and p.ndim == 1 and p.shape == lon.shape:
            # In gsw, such pressures are the stations', even if there are as many levels.
            arrays[-1] = np.expand_dims(p, options["axis"])
    for name, value in options.items():
        if kinds.is_labelled(value) or kinds.is_pandas(value):
            options[name] = _plain(along.name, name, value)
    return function(*arrays, **options)
