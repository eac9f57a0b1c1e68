"""Hand whole columns to a function of NumPy arrays: with masks as NaN, and lazily on Dask."""

import operator
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from . import _kinds, _masks, _warnings
from ._types import Array


class Columns(NamedTuple):
    """For messages: the function, its vertical argument, and where these columns lie among all.

    `offsets` is empty unless they are one chunk of a lazy array.
    """

    function: str
    vertical: str
    offsets: tuple[int, ...] = ()

    def describe(self, index: Sequence[Any]) -> str:
        offsets = self.offsets or [0] * len(index)
        place = [str(int(own) + offset) for own, offset in zip(index, offsets, strict=True)]
        if not place:
            return "the profile"
        return f"profile {place[0]}" if len(place) == 1 else f"profile ({', '.join(place)})"


# Takes arrays of floats whose last axis runs down the columns, and gives such arrays.
OfColumns = Callable[..., Sequence[Array]]


def by_columns(
    columns: Columns,
    function: OfColumns,
    arrays: Mapping[str, Any],
    axis: int,
    length: int,
    count: int = 1,
) -> list[Any]:
    """The function's `count` results, each of `length` along the axis."""
    for name, array in arrays.items():
        if _kinds.is_array_api(array):
            raise TypeError(f"{columns.function}: {name} must be a NumPy or Dask array")
    values = list(arrays.values())
    if not any(map(_kinds.is_lazy, values)):
        return _on_arrays(columns, function, axis, values)

    dask = sys.modules["dask.array"]
    rank = values[0].ndim
    others = [n for n in range(rank) if n != axis]
    if any(np.isnan(array.shape).any() for array in values):
        raise ValueError(f"{columns.function}: sizes are unknown; call compute_chunk_sizes() first")
    indexed: list[Any] = []
    for n in others:
        size = max(array.shape[n] for array in values)
        indexed += [dask.arange(size, chunks=-1), (n,)]
    for position, array in enumerate(values):
        # A column is never split between tasks, and the chunks across the columns stay as they are.
        lazy = (
            array.rechunk({axis: -1})
            if _kinds.is_lazy(array)
            else dask.from_array(array, -1, asarray=False)
        )
        indexed += [lazy, tuple(rank + position if n == axis else n for n in range(rank))]
    meta: Any = np.empty((0,) * rank)
    if any(_kinds.is_masked(getattr(array, "_meta", array)) for array in values):
        meta = np.ma.array(meta)
    task = partial(_on_blocks, columns, function, axis, _warnings.origin())
    blocks = dask.blockwise(
        task, tuple(range(rank)), *indexed,
        new_axes={axis: length}, concatenate=True, meta=meta, token=columns.function,
    )  # fmt: skip
    return [blocks.map_blocks(operator.getitem, n, meta=meta) for n in range(count)]


def _on_blocks(
    columns: Columns, function: OfColumns, axis: int, origin: _warnings.Origin, *blocks: Any
) -> list[Any]:
    places = blocks[-1].ndim - 1
    offsets = tuple(int(indexes[0]) if len(indexes) else 0 for indexes in blocks[:places])
    with _warnings.on_behalf_of(origin):
        return _on_arrays(columns._replace(offsets=offsets), function, axis, blocks[places:])


def _on_arrays(
    columns: Columns, function: OfColumns, axis: int, values: Sequence[Any]
) -> list[Any]:
    masked = [array for array in values if _kinds.is_masked(array)]
    results = function(columns, *(np.moveaxis(_as_floats(array), axis, -1) for array in values))
    results = [np.moveaxis(result, -1, axis) for result in results]
    if not masked:
        return results
    return [_masks.masked_result(result, None, [], masked[0]._fill_value) for result in results]


def _as_floats(array: Any) -> Array:
    """Aligned doubles or singles in this machine's byte order, with NaN under a mask."""
    kind = np.float32 if array.dtype == np.float32 else np.float64
    if _kinds.is_masked(array):
        array = array.astype(kind, copy=False).filled(np.nan)
    return np.require(array, kind, "A")
