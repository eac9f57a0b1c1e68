"""Cut arrays into slabs of whole columns, to bound the memory that a column function needs.

Every column function uses this one loop over slabs.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .. import containers
from ..engine import masking
from ..inputs import kinds
from .along import Along, Block

_VALUES_PER_SLAB = 1 << 19
# Takes NumPy arrays of one rank by name, and their place in a lazy array. Gives the results.
OnBlock = Callable[[dict[str, Any], Block], Sequence[Any]]


def on_whole_columns(
    along: Along, run: OnBlock, arrays: dict[str, Any], axis: int, dtype: Any = float
) -> Sequence[Any]:
    """Call `run` on NumPy arrays now, or on each block of Dask arrays when that is computed."""
    others = [name for name, array in arrays.items() if not isinstance(array, np.ndarray)]
    if not others:
        return run(arrays, Block())
    for name in others:
        if not kinds.is_lazy(arrays[name]):
            raise TypeError(f"{along.name}: {name} must be a NumPy or Dask array")
    return list(containers.load("along_dask").by_blocks(along, run, arrays, axis, dtype))


def allocate(
    along: Along, arrays: Mapping[str, Any], axis: int, like: Any, dtype: Any
) -> list[Any]:
    """Allocate an empty array for each result, laid out in memory as `like` is."""
    shape = [1] * like.ndim
    for array in arrays.values():
        for n, size in enumerate(array.shape):
            shape[n] = size if shape[n] == 1 else shape[n]
    shape[axis] = along.length(arrays, axis)
    return [np.empty_like(like, dtype, subok=False, shape=shape) for _ in along.results]


def each_slab(
    arrays: Mapping[str, Any], results: list[Any], axis: int
) -> Iterator[tuple[tuple[slice, ...], dict[str, Any], list[Any]]]:
    """Yield each slab of columns as its index, its inputs, and its part of the results to fill.

    The inputs are floats, with NaN for their gaps.
    """
    longest = max([1, *[array.shape[axis] for array in arrays.values()]])
    for slab in _slabs(results[0].shape, axis, longest):
        parts = {name: as_floats(_part(array, slab)) for name, array in arrays.items()}
        yield slab, parts, [result[slab] for result in results] if slab else results


def masked_as(arrays: Mapping[str, Any], results: list[Any]) -> list[Any]:
    """Return the results, masked where they are not finite if any input is a masked array."""
    for array in arrays.values():
        if kinds.is_masked(array):
            return [masking.masked_result(own, None, [], array._fill_value) for own in results]
    return results


def _slabs(shape: Sequence[int], axis: int, longest: int) -> Iterator[tuple[slice, ...]]:
    """Return an iterator over the index of each slab, in the order of the columns.

    If one slab holds all the columns, its index is the empty tuple.
    """
    room, parts = _VALUES_PER_SLAB // longest, []
    if math.prod(shape) <= max(room, 1) * shape[axis]:
        return iter([()])
    for n in reversed(range(len(shape))):
        step = (shape[n] or 1) if n == axis else max(room, 1)
        room //= 1 if n == axis else shape[n]
        cuts = [slice(start, start + step) for start in range(0, shape[n], step)]
        parts.append([slice(None)] if n == axis else cuts)
    return itertools.product(*reversed(parts))


def _part(array: Any, slab: tuple[slice, ...]) -> Any:
    if not slab:
        return array
    pairs = zip(slab, array.shape, strict=True)
    return array[tuple(part if size > 1 else slice(None) for part, size in pairs)]


def as_floats(array: Any) -> Any:
    """Convert an array to floats that the core can read, with NaN under any mask.

    They are aligned doubles or singles, in this machine's byte order.
    """
    if type(array) is not np.ndarray:
        array = masking.with_nan(array)
    if array.dtype.char in "fd" and array.dtype.isnative and array.flags.aligned:
        return array
    return array.astype(float)
