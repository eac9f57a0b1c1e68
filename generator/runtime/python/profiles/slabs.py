"""The one loop over slabs of columns. It bounds the memory that any column function needs."""

import importlib
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .. import shared
from ..engine import atlas, backend, masking, thread_count
from ..inputs import kinds
from ..inputs.limits import Limits, beyond, limit_of
from ..inputs.types import Array
from ..inputs.warning import warn
from .along import Along
from .scan import Options, Scan

_VALUES_PER_SLAB = 1 << 19
# Levels and results that one thread must have before waking it pays.
_VALUES_PER_THREAD = 4000
_HARMLESS = frozenset({shared.DONE, shared.TOO_FEW_LEVELS, shared.TOO_SHALLOW})


def scan_columns(
    along: Along,
    key: str,
    scan: Scan,
    options: Options,
    limits: Limits,
    axis: int,
    arrays: dict[str, Any],
    offsets: Sequence[int],
) -> list[Any]:
    """Scan NumPy arrays of one rank. If they are a lazy array's block, `offsets` place it."""
    values = list(arrays.values())
    if scan.kind in (shared.ON_SURFACES, shared.ON_LAYERS):
        atlas.reference_cast(along.name)
    if scan.kind == shared.INTEGRAL and along.of_profile:
        values[-1] = _one_for_each_profile(along, limits, values, axis)
    shape, longest = [1] * values[0].ndim, 1
    for array in values:
        longest = max(longest, array.shape[axis])
        for n, size in enumerate(array.shape):
            shape[n] = size if shape[n] == 1 else shape[n]
    shape[axis] = along.length(arrays, axis)
    first = values[scan.roles[1]]
    results = [np.empty_like(first, float, subok=False, shape=shape) for _ in along.results]

    seen: set[int] = set()
    for slab in _slabs(shape, axis, longest):
        own = [None if n < 0 else _as_floats(_part(values[n], slab)) for n in scan.roles]
        own += [result[slab] for result in results] if slab else results
        for status, column in _scan_slab(key, scan, options, own, axis, longest).items():
            if status not in _HARMLESS:
                starts = [[part.start or 0 for part in slab], offsets]
                raise _refusal(along, options, status, own, axis, column, starts)
            seen.add(status)
    for name, array in arrays.items():
        for text in beyond(name, limit_of(limits, name), array):
            warn(along.name, text)
    # One block of a lazy array may be all shelf, and so says nothing of the rest.
    if shared.TOO_SHALLOW in seen and shared.DONE not in seen and len(offsets) < 2:
        warn_of_reference(along.name, options)
    for array in arrays.values():
        if kinds.is_masked(array):
            return [masking.masked_result(own, None, [], array._fill_value) for own in results]
    return results


def _slabs(shape: Sequence[int], axis: int, longest: int) -> Iterator[tuple[slice, ...]]:
    """The index of each slab, in the order of the columns. It is empty if one slab holds all."""
    room, parts = _VALUES_PER_SLAB // longest, []
    if math.prod(shape) <= max(room, 1) * shape[axis]:
        return iter([()])
    for n in reversed(range(len(shape))):
        step = shape[n] if n == axis else max(room, 1)
        room //= 1 if n == axis else shape[n]
        cuts = [slice(start, start + step) for start in range(0, shape[n], step)]
        parts.append([slice(None)] if n == axis else cuts)
    return itertools.product(*reversed(parts))


def _part(array: Any, slab: tuple[slice, ...]) -> Any:
    if not slab:
        return array
    pairs = zip(slab, array.shape, strict=True)
    return array[tuple(part if size > 1 else slice(None) for part, size in pairs)]


def _as_floats(array: Any) -> Any:
    """Aligned doubles or singles in this machine's byte order, with NaN under a mask."""
    if type(array) is not np.ndarray:
        array = masking.with_nan(array)
    if array.dtype.char in "fd" and array.dtype.isnative and array.flags.aligned:
        return array
    return array.astype(float)


def _scan_slab(
    key: str, scan: Scan, options: Options, arrays: list[Any], axis: int, longest: int
) -> dict[int, int]:
    """Fill the results, which end `arrays`. Gives the first column that has each status."""
    if not backend.instruction_set:
        in_numpy = importlib.import_module(".numpy_scans", __package__).scan_slab
        return dict(in_numpy(scan, options, arrays, axis))
    length = arrays[-1].shape[axis]
    shares = arrays[-1].size // (length or 1) * (longest + length) // _VALUES_PER_THREAD
    threads = min(thread_count.usable(), shares) if shares > 1 else 1
    found: dict[int, int] = backend.core.scan(
        backend.bind_scan(key), options, tuple(arrays), axis, threads, thread_count.is_main()
    )
    return found


def _one_for_each_profile(along: Along, limits: Limits, values: Sequence[Any], axis: int) -> Array:
    """The last argument, which may repeat down the column. Beyond its limits it is NaN."""
    given = _as_floats(values[-1])
    most, least = (u.reduce(given, axis, keepdims=True, initial=np.nan) for u in (np.fmax, np.fmin))
    if (most > least).any():
        raise ValueError(f"{along.name}: {along.of_profile[0]} must be one number for each profile")
    low, high, *_ = limit_of(limits, along.of_profile[0])
    most[(most < low) | (most > high)] = np.nan
    return np.asarray(most)


def warn_of_reference(function: str, options: Options) -> None:
    if not math.isnan(options.p_ref):
        warn(
            function,
            f"p_ref is {options.p_ref:g} dbar, which no profile reaches, so every result is NaN; "
            "choose one that is no deeper than their last levels",
        )


def _refusal(
    along: Along,
    options: Options,
    status: int,
    arrays: Sequence[Any],
    axis: int,
    column: int,
    starts: Sequence[Sequence[int]],
) -> Exception:
    """The error for a slab's column. The `starts` add up to where the slab lies among them all."""
    shape, name = [*arrays[-1].shape], along.vertical
    shape[axis] = 1
    index = np.array(np.unravel_index(column, shape))
    place = np.delete(index + sum(np.array(own) for own in starts if own), axis).tolist()
    where = f"profile {place[0] if len(place) == 1 else tuple(place)}" if place else "the profile"
    shape[axis] = max(array.shape[axis] for array in arrays[:3] if array is not None)
    p = np.broadcast_to(arrays[0], shape)[(*index[:axis], slice(None), *index[axis + 1 :])]
    if status == shared.NO_MEMORY:
        return MemoryError(f"{along.name}: there is no memory for {where}")
    if status == shared.NO_SUCH_LAYER:
        text = f"{list(along.units)[-1]} must be whole numbers from 0 to {len(p) - 1}"
    elif status == shared.TOO_MANY_POINTS:
        text = (
            f"{where} needs more than the limit of {shared.MOST_LATTICE_POINTS:,} steps of "
            f"{options.max_dp:g} dbar, with p_ref = {options.p_ref:g} and {name} down to "
            f"{p[np.isfinite(p)].max():g}; mask its fill values, or raise max_dp"
        )
    elif name.startswith("delta_"):
        text = f"{name} is negative in {where}, at layer {status - 1}"
    else:
        text = (
            f"{name} must increase, but in {where} it is {p[status - 1]:g} at level {status - 1}, "
            "no more than at the level above; sort the levels, and drop repeats"
        )
    return ValueError(f"{along.name}: {text}")
