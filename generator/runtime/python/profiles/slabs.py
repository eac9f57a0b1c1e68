"""Hand whole columns to a function of NumPy arrays: with masks as NaN, and lazily on Dask."""

import operator
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..engine import masking
from ..inputs import kinds, warning
from ..inputs.types import Array
from .vertical_axis import Along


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
    along: Along, function: OfColumns, arrays: Mapping[str, Any], axis: int
) -> list[Any]:
    """With its first two arguments given, this is a `Compute`."""
    columns = Columns(along.name, along.vertical)
    for name, array in arrays.items():
        if kinds.is_array_api(array):
            raise TypeError(f"{columns.function}: {name} must be a NumPy or Dask array")
    values = list(arrays.values())
    if not any(map(kinds.is_lazy, values)):
        return _on_arrays(columns, function, axis, values)

    if any(np.isnan(array.shape).any() for array in values):
        raise ValueError(f"{columns.function}: sizes are unknown; call compute_chunk_sizes() first")
    chunks, values = _whole_columns(values, axis)
    chunks[axis] = (along.length(arrays, axis),)
    meta: Any = np.empty((0,) * len(chunks))
    if any(kinds.is_masked(array._meta) for array in values):
        meta = np.ma.array(meta)
    starts = [np.cumsum([0, *sizes]).tolist() for sizes in chunks]
    task = partial(_on_blocks, columns, function, axis, starts, warning.origin())
    # Block for block, so that Dask fuses it with its neighbours and frees each chunk in turn.
    blocks = sys.modules["dask.array"].map_blocks(
        task, *values, chunks=tuple(chunks), meta=meta, token=columns.function
    )
    return [blocks.map_blocks(operator.getitem, n, meta=meta) for n in range(len(along.results))]


def _whole_columns(values: Sequence[Any], axis: int) -> tuple[list[Any], list[Any]]:
    """Lazy arrays with one chunk along the axis and the same chunks across it, and those chunks."""
    dask, rank = sys.modules["dask.array"], values[0].ndim
    indexed: list[Any] = []
    for position, array in enumerate(values):
        lazy = array if kinds.is_lazy(array) else dask.from_array(array, -1, asarray=False)
        # Each may have a length of its own along the axis.
        indexes = tuple(rank + position if n == axis else n for n in range(rank))
        indexed += [lazy.rechunk({axis: -1}), indexes]
    chunks, unified = dask.unify_chunks(*indexed, warn=False)
    return [chunks.get(n) for n in range(rank)], unified


def _on_blocks(
    columns: Columns,
    function: OfColumns,
    axis: int,
    starts: Sequence[Sequence[int]],
    origin: warning.Origin,
    *blocks: Any,
    block_id: Sequence[int] = (),
) -> list[Any]:
    offsets = tuple(starts[n][block] for n, block in enumerate(block_id) if n != axis)
    with warning.on_behalf_of(origin):
        return _on_arrays(columns._replace(offsets=offsets), function, axis, blocks)


def _on_arrays(
    columns: Columns, function: OfColumns, axis: int, values: Sequence[Any]
) -> list[Any]:
    masked = [array for array in values if kinds.is_masked(array)]
    results = function(columns, *(np.moveaxis(_as_floats(array), axis, -1) for array in values))
    results = [np.moveaxis(result, -1, axis) for result in results]
    if not masked:
        return results
    return [masking.masked_result(result, None, [], masked[0]._fill_value) for result in results]


def _as_floats(array: Any) -> Array:
    """Aligned doubles or singles in this machine's byte order, with NaN under a mask."""
    kind = np.float32 if array.dtype == np.float32 else np.float64
    if kinds.is_masked(array):
        array = array.astype(kind, copy=False).filled(np.nan)
    return np.require(array, kind, "A")
