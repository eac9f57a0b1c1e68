"""Put the arrays of profiles on one vertical axis, and look for signs that it is the wrong axis."""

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
# The same, if p is monotonic along that other axis alone.
_RIVAL, _RIVAL_IF_SORTED = 0.05, 0.5
_DOUBLE = np.dtype(float)
_SAMPLED_LEVELS, _SAMPLED_PROFILES = 64, 16


def as_any_array(function: str, name: str, value: Any) -> Any:
    if type(value) is float or kinds.is_float_array(value):
        return np.asanyarray(value)
    if kinds.is_a(value, "polars", "Expr"):
        raise TypeError(f"{function}: {name} is an expression; a profile must be a Series")
    return value if kinds.is_array_api(value) else reading.lazy_or_array(function, name, value)


def from_the_first(function: str, axis: int, rank: int) -> int:
    """Convert an axis that may be negative to the same axis counted from the first.

    Raise ValueError if arrays of this rank do not have the axis.
    """
    if not -rank <= axis < rank:
        raise ValueError(f"{function}: axis {axis} is out of range for {rank}-dimensional input")
    return axis % rank


def put_on_one_axis(along: Along, arrays: dict[str, Any], axis: int, where: str = "") -> int:
    """Replace the values in `arrays` by arrays of one rank, with their levels along the same axis.

    Return that axis, counted from the first.
    """
    function, rank, shapes, is_lazy = along.name, 0, set(), False
    for name, array in arrays.items():
        if type(array) is not np.ndarray or array.dtype is not _DOUBLE:
            array = arrays[name] = as_any_array(function, name, array)
            is_lazy = is_lazy or not isinstance(array, np.ndarray)
        shapes.add(array.shape)
        if array.ndim > rank and name not in along.of_profile:
            rank = array.ndim
    axis = from_the_first(function, axis, rank)
    is_number = not arrays[along.vertical].ndim
    # Arrays of one shape, and numbers, have nothing to be settled between them.
    given = None if len(shapes) - (() in shapes) == 1 else _lay_along(along, arrays, axis, rank)
    if len(shapes) > 1:
        for name, array in arrays.items():
            if array.ndim < rank:
                arrays[name] = array[None] if rank == 1 else with_rank(array, rank)
    if is_lazy:
        check_sizes_are_known(function, arrays, axis, where or f"axis {axis}")
    check_levels(along, arrays, axis, (), where, is_number)
    if given and not any(size != size for shape in given.values() for size in shape):
        reading.common_shape(function, along.data, [given[name] for name in along.data])
        if len(along.data) < len(arrays) and rank > 1:
            # The others have lengths of their own along the axis.
            across = [array.shape[:axis] + array.shape[axis + 1 :] for array in arrays.values()]
            reading.common_shape(f"{function}, off its axis", arrays, across)
    return axis


def _lay_along(along: Along, arrays: dict[str, Any], axis: int, rank: int) -> dict[str, Any]:
    """Reshape a one-dimensional p, and arguments like it, to lie along the axis, in place.

    An argument with one number for each profile gains the axis. Return each argument's new shape.
    """
    is_column = arrays[along.vertical].ndim == 1 < rank
    for name, array in arrays.items():
        if array.ndim > rank:
            raise ValueError(f"{along.name}: {name} has more dimensions than the profiles")
        if array.ndim == 1 < rank and name in along.columnar:
            arrays[name] = array[(slice(None),) + (None,) * (rank - axis - 1)]
        elif name in along.of_profile and array.ndim < rank:
            arrays[name] = with_rank(array, rank - 1)[(slice(None),) * axis + (None, ...)]
    given = {name: tuple(array.shape) for name, array in arrays.items()}
    if is_column and along.vertical != "lon":
        _check_column(along, {n: with_rank(arrays[n], rank) for n in along.data}, given, axis)
    return given


def with_rank(array: Any, rank: int) -> Any:
    return array if array.ndim == rank else array[(None,) * (rank - array.ndim) + (...,)]


def _check_column(
    along: Along, arrays: Mapping[str, Any], given: Mapping[str, tuple[int, ...]], axis: int
) -> None:
    """Raise ValueError if a one-dimensional p fits another axis of the data, but not this axis.

    Otherwise p would stretch one level of data, or fail to broadcast.
    """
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
    along: Along,
    arrays: Mapping[str, Any],
    axis: int,
    dims: Sequence[Any],
    where: str,
    lacks_axis: bool,
) -> None:
    """Raise ValueError or warn if the levels do not seem to lie along the chosen axis.

    The lengths of the arguments for layers are checked too. `dims` name the axes, if they have
    names. `lacks_axis` says that p came without this axis. A lazy or traced p is judged by its
    shape alone.
    """
    function, name = along.name, along.vertical
    for own in along.of_layer:
        _check_layers(along, own, arrays[own].shape[axis], along.levels(arrays, axis) - 1)
    if name not in ("p", "depth") or 0 in arrays[name].shape:
        return
    p, best, lines = arrays[name], axis, list[Any]()
    if type(p) is not np.ndarray and p.ndim == 1 and kinds.is_masked(p):
        p = masking.with_nan(p)
    if p.ndim > 1:
        changes = [float(size > 1) for size in p.shape]
        if isinstance(p, np.ndarray) and sum(changes) > 1:
            lines = [_some_lines(p, n) for n in range(p.ndim)]
            changes = [_typical_change(lines[n], n == axis) for n in range(p.ndim)]
        best = int(np.argmax(changes)) if any(changes) else axis
    elif _varies(p, axis):
        return
    where = where or f"axis {axis}"
    # A scan gives NaN for a lone level, and names the level at which two pressures are equal.
    is_lone = not along.is_scan and (along.sorts or along.levels(arrays, axis) == 1)
    if (best != axis or along.is_gradient or is_lone) and not _varies(p, axis):
        # One level has no layers. It is no mistake, unless there is a sign of the wrong axis.
        if not is_lone or _varies(p, best) or (lacks_axis and p.ndim > 1):
            other = f"; it does along another: {_advice(best, dims)}" if best != axis else ""
            raise ValueError(f"{function}: {name} does not vary along {where}{other}")
    elif lines and (other_axis := _only_monotonic(lines, changes, axis, along.sorts)) is not None:
        text = f"{name} is monotonic along another axis, and not along {where}; "
        text += _advice(other_axis, dims)
        if along.is_scan and not along.sorts:
            raise ValueError(f"{function}: {text}, and if not, sort=True")
        warn(function, text)
    elif isinstance(p, np.ndarray) and best != axis and changes[best] > _FAR_MORE * changes[axis]:
        advice = _advice(best, dims)
        warn(function, f"{name} varies far more along another axis than along {where}; {advice}")


def _check_layers(along: Along, name: str, given: int, layers: int) -> None:
    if given != 1 and (along.sorts or given != layers):
        other = "with sort=True" if along.sorts else f"or one for each of {layers} layers"
        raise ValueError(
            f"{along.name}: {name} has {given} values along the axis; give one, {other}. For one "
            "value for each profile, give it a length of 1 along the axis"
        )


def other_axis(p: Any, axis: int) -> str:
    """Return advice to use another axis if p is monotonic only along that axis; or else "".

    This is for a block of a lazy p whose levels a scan has refused.
    """
    lines = [_some_lines(p, n) for n in range(p.ndim)] if p.ndim > 1 else []
    changes = [_typical_change(own, n == axis) for n, own in enumerate(lines)]
    best = _only_monotonic(lines, changes, axis, False) if lines else None
    return "" if best is None else f"it is monotonic along another axis: {_advice(best, ())}"


def _advice(axis: int, dims: Sequence[Any]) -> str:
    return f"if that is the vertical, pass {f'dim={dims[axis]!r}' if dims else f'axis={axis}'}"


def _only_monotonic(
    lines: Sequence[Any], changes: Sequence[float], axis: int, sorts: bool
) -> int | None:
    """Find another axis along which p is monotonic, if p goes up and down along the given axis.

    Return None if there is no such axis.
    """
    steps = np.diff(lines[axis])
    if 2 * ((steps > 0).any(axis=1) & (steps < 0).any(axis=1)).sum() <= len(steps):
        return None
    # Levels that are to be sorted may well go to and fro, so the other axis must do more.
    least = changes[axis] * (_RIVAL_IF_SORTED if sorts else _RIVAL)
    for n, own in enumerate(lines):
        steps = np.diff(own)
        is_monotonic = not (steps <= 0).any() or not (steps >= 0).any()
        if own.shape[1] > 2 and is_monotonic and changes[n] > least:
            return n
    return None


def _varies(p: Any, axis: int) -> bool:
    """True if p varies along the axis, or may do so.

    It is False for one level, or if two neighbours are equal and none differ. A p that is lazy, or
    has nothing but gaps, may vary.
    """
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


def _some_lines(p: Any, axis: int) -> Any:
    """Return a sample of the lines of p along an axis, of those that have two values or more.

    Each line is a row, with its gaps moved to the end as NaN.
    """
    if p.shape[axis] < 2 or not p.size:
        return np.zeros((1, 2))
    lines = np.moveaxis(p, axis, -1)
    count = lines.size // lines.shape[-1]
    places = np.unique(np.arange(_SAMPLED_PROFILES) * count // _SAMPLED_PROFILES)
    chosen = lines[..., :: max(1, lines.shape[-1] // _SAMPLED_LEVELS)]
    values = np.ma.filled(chosen[np.unravel_index(places, lines.shape[:-1])].astype(float), np.nan)
    # Fill values that nobody has masked are gaps too.
    known = np.abs(values) < 20_000
    if known.all():
        return values
    order = np.argsort(~known, kind="stable")
    return np.take_along_axis(np.where(known, values, np.nan), order, 1)[known.sum(axis=1) > 1]


def _typical_change(lines: Any, in_any_order: bool) -> float:
    """Return the mean size of the change from a line's first value to its last.

    With `in_any_order`, the change is from the line's least value to its greatest.
    """
    if not len(lines):
        # Nothing can be said against this axis.
        return np.nan
    if in_any_order:
        return float((np.fmax.reduce(lines, 1) - np.fmin.reduce(lines, 1)).sum() / len(lines))
    last = lines[np.arange(len(lines)), (lines == lines).sum(axis=1) - 1]
    return float(np.abs(last - lines[:, 0]).sum() / len(lines))


def ends(array: Any, axis: int) -> tuple[Any, Any]:
    """Return the array's values at the shallow end of each layer, and those at the deep end.

    A lazy pair keeps the array's chunks.
    """
    if array.shape[axis] == 1:
        return array, array
    before = (slice(None),) * axis
    shallow, deep = array[(*before, slice(None, -1), ...)], array[(*before, slice(1, None), ...)]
    return shallow, deep.rechunk({axis: shallow.chunks[axis]}) if kinds.is_lazy(deep) else deep
