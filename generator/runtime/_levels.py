"""Arrays of profiles: putting them on one axis, and the signs that it is the wrong one."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _kinds, _reading
from ._warnings import warn

SHALLOW, DEEP = slice(None, -1), slice(1, None)
# How many times more p must change along another axis for that one to be suggested.
_FAR_MORE = 4
_SAMPLED_LEVELS, _SAMPLED_PROFILES = 64, 16


def as_any_array(function: str, name: str, value: Any) -> Any:
    if _kinds.is_a(value, "polars", "Expr"):
        raise TypeError(f"{function}: {name} is an expression; a profile must be a Series")
    return value if _kinds.is_array_api(value) else _reading.lazy_or_array(function, name, value)


def on_one_axis(function: str, arrays: dict[str, Any], axis: int) -> tuple[dict[str, Any], int]:
    """The arrays, all of one rank, and the axis counted from the first. A 1-D p lies along it."""
    rank = max(array.ndim for array in arrays.values())
    if not -rank <= axis < rank:
        raise ValueError(f"{function}: axis {axis} is out of range for {rank}-dimensional input")
    axis %= rank
    is_column = arrays["p"].ndim == 1 < rank
    if is_column:
        arrays["p"] = arrays["p"][(slice(None),) + (None,) * (rank - axis - 1)]
    given = {name: tuple(array.shape) for name, array in arrays.items()}
    arrays = {name: a[(None,) * (rank - a.ndim) + (...,)] for name, a in arrays.items()}
    hints = [f"axis={n}" for n in range(rank)]
    if is_column:
        _check_column(function, arrays, given, axis)
    check_levels(function, arrays, axis, hints)
    if not any(size != size for shape in given.values() for size in shape):
        _reading.common_shape(function, given, list(given.values()))
    return arrays, axis


def _check_column(
    function: str, arrays: Mapping[str, Any], given: Mapping[str, tuple[int, ...]], axis: int
) -> None:
    """A 1-D p must not stretch one level of data, or fail to fit, when it fits another axis."""
    count = arrays["p"].shape[axis]
    shapes = [array.shape for name, array in arrays.items() if name != "p"]
    fits = [n for n in range(len(shapes[0])) if any(shape[n] == count for shape in shapes)]
    if count > 1 and fits and axis not in fits:
        listed = ", ".join(f"{name} {shape}" for name, shape in given.items() if name != "p")
        raise ValueError(
            f"{function}: p has {count} levels, but along axis {axis} the data do not: {listed}; "
            f"pass axis={fits[-1]}"
        )


def check_levels(
    function: str, arrays: Mapping[str, Any], axis: int, hints: Sequence[str], where: str = ""
) -> None:
    """`hints` say how to choose each axis. A lazy or traced p is judged by its shape alone."""
    where = where or f"axis {axis}"
    for name, array in arrays.items():
        if np.isnan(array.shape[axis]):
            raise ValueError(
                f"{function}: the size of {name} along {where} is unknown; "
                "call compute_chunk_sizes() on it first"
            )
    p = arrays["p"]
    changes = [float(size > 1) for size in p.shape]
    if isinstance(p, np.ndarray) and sum(changes) > 1:
        changes = [_typical_change(p, n) for n in range(p.ndim)]
    best = int(np.argmax(changes))
    advice = f"if that is the vertical, pass {hints[best]}"
    if not _varies(p, axis):
        other = f"; it does along another: {advice}" if best != axis and changes[best] else ""
        raise ValueError(f"{function}: p does not vary along {where}{other}")
    if isinstance(p, np.ndarray) and changes[best] > _FAR_MORE * changes[axis] and best != axis:
        warn(function, f"p varies far more along another axis than along {where}; {advice}")


def _varies(p: Any, axis: int) -> bool:
    """False if two neighbours are equal and none differ. With nothing but gaps, it may vary."""
    if p.shape[axis] == 1:
        return False
    equal = False
    if isinstance(p, np.ndarray) and p.size:
        for shallow, deep in itertools.pairwise(np.moveaxis(p, axis, 0)[:, None]):
            if np.ma.filled((shallow < deep) | (shallow > deep), False).any():
                return True
            equal = equal or bool(np.ma.filled(shallow == deep, False).any())
    return not equal


def _typical_change(p: Any, axis: int) -> float:
    """The change from the first value along the axis to the last, on average over a sample."""
    if p.shape[axis] < 2 or not p.size:
        return 0
    lines = np.moveaxis(p, axis, -1)
    count = lines.size // lines.shape[-1]
    places = np.unique(np.arange(_SAMPLED_PROFILES) * count // _SAMPLED_PROFILES)
    chosen = lines[..., :: max(1, lines.shape[-1] // _SAMPLED_LEVELS)]
    values = np.ma.filled(chosen[np.unravel_index(places, lines.shape[:-1])].astype(float), np.nan)
    # Fill values that nobody has masked are gaps too.
    known = np.abs(values) < 20_000
    values, known = values[known.sum(axis=1) > 1], known[known.sum(axis=1) > 1]
    rows = np.arange(len(values))
    change = values[rows, -1 - known[:, ::-1].argmax(axis=1)] - values[rows, known.argmax(axis=1)]
    # With no two values in any line, nothing can be said against this axis.
    return float(np.abs(change).mean()) if len(values) else np.nan


def check_latitude(function: str, lat: Any) -> None:
    if isinstance(lat, np.ndarray) and np.ma.filled(np.abs(lat) > 90, False).any():
        raise ValueError(f"{function}: lat must be from -90 to 90")


def ends(array: Any, axis: int) -> tuple[Any, Any]:
    """Each layer's shallow end and its deep end. A lazy pair keeps the array's chunks."""
    if array.shape[axis] == 1:
        return array, array
    shallow, deep = (array[(slice(None),) * axis + (end, ...)] for end in (SHALLOW, DEEP))
    return shallow, deep.rechunk({axis: shallow.chunks[axis]}) if _kinds.is_lazy(deep) else deep
