"""Run a pointwise function lazily on Dask arrays, on each block when that block is computed."""

import sys
from collections.abc import Sequence
from functools import partial
from operator import getitem
from typing import Any

import numpy as np

from ..engine import evaluation
from ..engine.description import Description
from ..inputs import kinds, reading, warning


def task(kernel: Description, dtype: Any) -> Any:
    """Return a function that runs the kernel on blocks, for Dask to call later.

    Its warnings point at the caller's line that is running now.
    """
    return partial(_run, kernel, dtype, warning.origin())


def _run(kernel: Description, dtype: Any, origin: warning.Origin, *blocks: Any) -> Any:
    with warning.on_behalf_of(origin):
        return kernel.call(blocks, None, dtype)


def call(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    array = sys.modules["dask.array"]
    operands = [reading.lazy_or_array(kernel.name, *pair) for pair in kernel.named(values).items()]
    shapes = [operand.shape for operand in operands]
    if not any(np.isnan(shape).any() for shape in shapes):
        reading.common_shape(kernel.name, kernel.arguments, shapes)
    # Scalars travel in the task; a NumPy array is cut to the chunks of the others.
    rank = max(map(len, shapes))
    indexed: list[Any] = []
    for operand in operands:
        if kinds.is_lazy(operand):
            indexed += [operand, tuple(range(rank - operand.ndim, rank))]
        elif operand.ndim:
            lazy = array.from_array(operand, -1, asarray=False)
            indexed += [lazy, tuple(range(rank - operand.ndim, rank))]
        else:
            indexed += [operand, None]
    meta: Any = np.empty((0,) * rank, evaluation.result_dtype(kernel, dtype))
    if any(kinds.is_masked(getattr(operand, "_meta", operand)) for operand in operands):
        meta = np.ma.array(meta)
    name = f"{kernel.module}-{kernel.name}"
    blocks = array.blockwise(
        task(kernel, dtype), tuple(range(rank)), *indexed, meta=meta, token=name
    )
    if len(kernel.results) == 1:
        return blocks
    # Each block is a tuple, computed once however many of its results are used.
    return tuple(blocks.map_blocks(getitem, n, meta=meta) for n in range(len(kernel.results)))
