"""Run a column function lazily on Dask arrays.

Each block has whole columns, and is scanned when it is computed.
"""

import itertools
import math
import operator
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..inputs import kinds, warning
from ..profiles.along import Along, Block
from ..profiles.slabs import OnBlock


def by_blocks(
    along: Along, run: OnBlock, arrays: Mapping[str, Any], axis: int, dtype: Any = float
) -> list[Any]:
    if any(np.isnan(array.shape).any() for array in arrays.values()):
        raise ValueError(f"{along.name}: sizes are unknown; call compute_chunk_sizes() first")
    chunks, values = _whole_columns(list(arrays.values()), axis)
    chunks[axis] = (along.length(arrays, axis),)
    meta: Any = np.empty((0,) * len(chunks), dtype)
    if any(kinds.is_masked(array._meta) for array in values):
        meta = np.ma.array(meta)
    starts = [np.cumsum([0, *sizes]).tolist() for sizes in chunks]
    task = partial(_on_blocks, run, list(arrays), starts, warning.origin())
    # Block for block, so that Dask fuses it with its neighbours and frees each chunk in turn.
    blocks = sys.modules["dask.array"].map_blocks(task, *values, chunks=tuple(chunks), meta=meta)
    return [blocks.map_blocks(operator.getitem, n, meta=meta) for n in range(len(along.results))]


def _whole_columns(values: Sequence[Any], axis: int) -> tuple[list[Any], list[Any]]:
    """Rechunk the arrays so that each block has whole columns. Return the chunks and the arrays.

    All the arrays become lazy, with one chunk along the axis and the same chunks across it.
    """
    chunks: list[Any] = []
    for n, sizes in enumerate(zip(*(array.shape for array in values), strict=True)):
        whole = next((size for size in sizes if size != 1), 1)
        own = [a.chunks[n] for a in values if kinds.is_lazy(a) and a.shape[n] == whole]
        ends = sorted({whole, *(end for parts in own for end in itertools.accumulate(parts))})
        chunks.append(tuple(np.diff([0, *ends]).tolist()))
    lazy = []
    for array in values:
        # Each may have a length of its own along the axis.
        own = [
            (size,) if n == axis or size == 1 else chunks[n] for n, size in enumerate(array.shape)
        ]
        from_array = partial(sys.modules["dask.array"].from_array, array, asarray=False)
        lazy.append((array.rechunk if kinds.is_lazy(array) else from_array)(tuple(own)))
    return chunks, lazy


def _on_blocks(
    run: OnBlock,
    names: Sequence[str],
    starts: Sequence[Sequence[int]],
    origin: warning.Origin,
    *blocks: Any,
    block_id: Sequence[int] = (),
) -> Sequence[Any]:
    place = tuple(starts[n][block] for n, block in enumerate(block_id))
    count = math.prod(len(own) - 1 for own in starts)
    with warning.on_behalf_of(origin):
        return run(dict(zip(names, blocks, strict=True)), Block(place, count))
