"""Run a pointwise function on polars' Series and expressions.

A null in any input is a null in the result.
"""

import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..engine import evaluation
from ..engine.description import Description
from ..inputs import kinds, reading, warning


def call(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    if any(kinds.is_a(value, "polars", "Expr") for value in values):
        return _expressions(kernel, values, dtype)
    arrays = [
        reading.as_array(kernel.name, name, numbers(value))
        for name, value in kernel.named(values).items()
    ]
    results = kernel.unpack(kernel.call(arrays, None, dtype))
    if results[0].ndim != 1:
        return kernel.pack(results)
    nulls = np.zeros(len(results[0]), bool)
    for value in values:
        if kinds.is_polars(value) and value.has_nulls():
            nulls |= value.is_null().to_numpy()
    pairs = zip(kernel.results, results, strict=True)
    return kernel.pack([as_series(result.name, array, nulls) for result, array in pairs])


def numbers(value: Any) -> Any:
    """Convert a polars Series to an array, with NaN for null. Return any other value unchanged."""
    if not kinds.is_a(value, "polars", "Series"):
        return value
    polars = sys.modules["polars"]
    return (value.cast(float) if value.dtype in (polars.Decimal, polars.Null) else value).to_numpy()


def as_series(name: str, array: Any, nulls: Any = False) -> Any:
    nulls = nulls | np.ma.getmaskarray(array) if kinds.is_masked(array) else nulls
    series = sys.modules["polars"].Series(name, np.asarray(array))
    return series.scatter(np.flatnonzero(nulls), None) if np.any(nulls) else series


def _expressions(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    polars, columns = sys.modules["polars"], []
    for name, value in kernel.named(values).items():
        if not kinds.is_polars(value):
            array = reading.as_array(kernel.name, name, value)
            if array.ndim > 1:
                raise ValueError(f"{kernel.name}: beside an expression, {name} must be one column")
            value = as_series(name, array) if array.ndim else float(np.ma.filled(array, np.nan))
        columns.append((value if isinstance(value, polars.Expr) else polars.lit(value)).alias(name))
    kind = polars.Series(np.empty(0, evaluation.result_dtype(kernel, dtype))).dtype
    together = polars.struct(columns).map_batches(
        partial(_batch, kernel, dtype, warning.origin()),
        return_dtype=polars.Struct({result.name: kind for result in kernel.results}),
        is_elementwise=True,
    )
    return kernel.pack([together.struct.field(result.name) for result in kernel.results])


def _batch(kernel: Description, dtype: Any, origin: warning.Origin, rows: Any) -> Any:
    with warning.on_behalf_of(origin):
        results = kernel.unpack(call(kernel, rows.struct.unnest().get_columns(), dtype))
    return sys.modules["polars"].DataFrame(results).to_struct()
