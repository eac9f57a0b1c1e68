"""Arrays of profiles: putting them on one axis, and the signs that it is the wrong one."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..engine import masking
from ..inputs import kinds, reading
from ..inputs.warning import warn
from .along import Along

# How many times more p must change along another axis for that one to be suggested.
_FAR_MORE = 4
_DOUBLE = np.dtype(float)
_SAMPLED_LEVELS, _SAMPLED_PROFILES = 64, 16


def as_any_array(function: str, name: str, value: Any) -> Any:
    if type(value) is float or kinds.is_float_array(value):
        return np.asanyarray(value)
    if kinds.is_a(value, "polars", "Expr"):
        raise TypeError(f"{function}: {name} is an expression; a profile must be a Series")
    return value if kinds.is_array_api(value) else reading.lazy_or_array(function, name, value)


def put_on_one_axis(along: Along, arrays: dict[str, Any], axis: int, where: str = "") -> int:
    """Make the values arrays of one rank, in place. Returns the axis, counted from the first."""
    function, rank, shapes, is_lazy = along.name, 0, set(), False
    for name, array in arrays.items():
        if type(array) is not np.ndarray or array.dtype is not _DOUBLE:
            array = arrays[name] = as_any_array(function, name, array)
            is_lazy = is_lazy or not isinstance(array, np.ndarray)
        shapes.add(array.shape)
        if array.ndim > rank and name not in along.of_profile:
            rank = array.ndim
    if not -rank <= axis < rank:
        raise ValueError(f"{function}: axis {axis} is out of range for {rank}-dimensional input")
    axis %= rank
    # Arrays of one shape, and numbers, have nothing to be settled between them.
    given = None if len(shapes) - (() in shapes) == 1 else _lay_along(along, arrays, axis, rank)
    if len(shapes) > 1:
        for name, array in arrays.items():
            if array.ndim < rank:
                arrays[name] = array[None] if rank == 1 else _with_rank(array, rank)
    if is_lazy:
        check_sizes_are_known(function, arrays, axis, where or f"axis {axis}")
    check_levels(along, arrays, axis, (), where)
    if given and not any(size != size for shape in given.values() for size in shape):
        reading.common_shape(function, along.data, [given[name] for name in along.data])
        if len(along.data) < len(arrays) and rank > 1:
            # The others have lengths of their own along the axis.
            across = [array.shape[:axis] + array.shape[axis + 1 :] for array in arrays.values()]
            reading.common_shape(f"{function}, off its axis", arrays, across)
    return axis


def _lay_along(along: Along, arrays: dict[str, Any], axis: int, rank: int) -> dict[str, Any]:
    """Turn a one-dimensional p and its like along the axis. Returns each argument's shape then."""
    is_column = arrays[along.vertical].ndim == 1 < rank
    for name, array in arrays.items():
        if array.ndim > rank:
            raise ValueError(f"{along.name}: {name} has more dimensions than the profiles")
        if array.ndim == 1 < rank and name in along.columnar:
            arrays[name] = array[(slice(None),) + (None,) * (rank - axis - 1)]
        elif name in along.of_profile and array.ndim < rank:
            arrays[name] = _with_rank(array, rank - 1)[(slice(None),) * axis + (None, ...)]
    given = {name: tuple(array.shape) for name, array in arrays.items()}
    if is_column and along.vertical != "lon":
        _check_column(along, {n: _with_rank(arrays[n], rank) for n in along.data}, given, axis)
    return given


def _with_rank(array: Any, rank: int) -> Any:
    return array if array.ndim == rank else array[(None,) * (rank - array.ndim) + (...,)]


def _check_column(
    along: Along, arrays: Mapping[str, Any], given: Mapping[str, tuple[int, ...]], axis: int
) -> None:
    """A 1-D p must not stretch one level of data, or fail to fit, when it fits another axis."""
    count = arrays[along.vertical].shape[axis]
    others = [name for name in arrays if name != along.vertical]
    shapes = [arrays[name].shape for name in others]
    fits = [n for n in range(len(shapes[0])) if any(shape[n] == count for shape in shapes)]
    if count > 1 and fits and axis not in fits:
        listed = ", ".join(f"{name} {given[name]}" for name in others)
        raise ValueError(
            f"{along.name}: {along.vertical} has {count} levels, but along axis {axis} the data do "
            f"not: {listed}; pass axis={fits[-1]}"
        )


def check_sizes_are_known(function: str, arrays: Mapping[str, Any], axis: int, where: str) -> None:
    for name, array in arrays.items():
        if math.isnan(array.shape[axis]):
            raise ValueError(
                f"{function}: the size of {name} along {where} is unknown; "
                "call compute_chunk_sizes() on it first"
            )


def check_levels(
    along: Along, arrays: Mapping[str, Any], axis: int, dims: Sequence[Any] = (), where: str = ""
) -> None:
    """`dims` name the axes, if they have names. A lazy or traced p is judged by its shape alone."""
    function, name = along.name, along.vertical
    if name not in ("p", "depth"):
        return
    p, best = arrays[name], axis
    if type(p) is not np.ndarray and p.ndim == 1 and kinds.is_masked(p):
        p = masking.with_nan(p)
    if p.ndim > 1:
        changes = [float(size > 1) for size in p.shape]
        if isinstance(p, np.ndarray) and sum(changes) > 1:
            changes = [_typical_change(p, n) for n in range(p.ndim)]
        best = int(np.argmax(changes)) if any(changes) else axis
    # A scan gives NaN for a lone level, and names the level at which two pressures are equal.
    is_constant = (
        best != axis
        or along.is_gradient
        or (along.places == "layers" and along.length(arrays, axis) == 0)
    ) and not _varies(p, axis)
    if is_constant or best != axis:
        where, hint = where or f"axis {axis}", f"dim={dims[best]!r}" if dims else f"axis={best}"
        advice = f"if that is the vertical, pass {hint}"
        if is_constant:
            other = f"; it does along another: {advice}" if best != axis else ""
            raise ValueError(f"{function}: {name} does not vary along {where}{other}")
        if isinstance(p, np.ndarray) and changes[best] > _FAR_MORE * changes[axis]:
            warn(
                function, f"{name} varies far more along another axis than along {where}; {advice}"
            )


def _varies(p: Any, axis: int) -> bool:
    """False if two neighbours are equal and none differ. With nothing but gaps, it may vary."""
    if type(p) is np.ndarray and p.ndim == 1 < p.size and p.item(0) < p.item(1):
        return True
    if p.shape[axis] == 1 or not (isinstance(p, np.ndarray) and p.size):
        return bool(p.shape[axis] != 1)
    equal = False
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


def ends(array: Any, axis: int) -> tuple[Any, Any]:
    """Each layer's shallow end and its deep end. A lazy pair keeps the array's chunks."""
    if array.shape[axis] == 1:
        return array, array
    before = (slice(None),) * axis
    shallow, deep = array[(*before, slice(None, -1), ...)], array[(*before, slice(1, None), ...)]
    return shallow, deep.rechunk({axis: shallow.chunks[axis]}) if kinds.is_lazy(deep) else deep
