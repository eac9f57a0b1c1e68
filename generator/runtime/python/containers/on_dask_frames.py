"""Run a pointwise function on the Series and DataFrames of dask.dataframe.

Dask aligns them, as it would for a ufunc.
"""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..engine.description import Description
from ..inputs import kinds
from . import on_dask


class _OneResult:
    """A stand-in for a ufunc, which Dask calls on partitions to compute one result of a kernel.

    It holds the arguments that are plain numbers, since Dask cannot always take them.
    """

    signature, nout = None, 1

    def __init__(
        self, kernel: Description, dtype: Any, index: int, numbers: dict[int, Any]
    ) -> None:
        self.kernel, self.task, self.index = kernel, on_dask.task(kernel, dtype), index
        self.numbers, self.__name__ = numbers, kernel.results[index].name

    def __call__(self, *partitions: Any) -> Any:
        values = list(partitions)
        for position, number in self.numbers.items():
            values.insert(position, number)
        return self.kernel.unpack(self.task(*values))[self.index]


def call(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    leader = next(filter(kinds.is_lazy_pandas, values))
    if any(np.ndim(value) for value in values if not _is_table(value)):
        # An array has no labels, and so cannot be cut to match the partitions.
        computed = [value.compute() if kinds.is_lazy_pandas(value) else value for value in values]
        return kernel.call(computed, None, dtype)
    from_pandas = sys.modules["dask.dataframe"].from_pandas
    numbers = {n: value for n, value in enumerate(values) if not _is_table(value)}
    tables = [from_pandas(v, 1) if kinds.is_pandas(v) else v for v in filter(_is_table, values)]
    results = (_OneResult(kernel, dtype, n, numbers) for n in range(len(kernel.results)))
    return kernel.pack([leader.__array_ufunc__(own, "__call__", *tables) for own in results])


def _is_table(value: object) -> bool:
    is_scalar = kinds.is_a(value, "dask.dataframe", "Scalar")
    return is_scalar or kinds.is_pandas(value) or kinds.is_lazy_pandas(value)
