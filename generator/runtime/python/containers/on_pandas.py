"""Run a pointwise function on pandas' Series and DataFrames, aligned as in pandas' arithmetic."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..engine.description import Description, ResultLabel
from ..inputs import kinds, reading


def call(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    arrays, axes = on_one_index(values)
    if not axes:
        named, axes = aligned(kernel.name, kernel.named(values))
        arrays = [reading.as_array(kernel.name, name, value) for name, value in named.items()]
    results = kernel.unpack(kernel.call(arrays, None, dtype))
    return kernel.pack(
        [
            with_labels(kernel.name, *pair, axes)
            for pair in zip(results, kernel.results, strict=True)
        ]
    )


def on_one_index(values: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """Return the values as bare arrays and numbers, and a list of the one index that they share.

    This is a quick path for the usual case: numbers, and Series of floats with the same labels. In
    any other case the list of indexes is empty.
    """
    series, arrays, axes = sys.modules["pandas"].Series, [], list[Any]()
    for value in values:
        if type(value) is series and kinds.is_float_array(array := value.values):
            index, axes = value.index, axes or [value.index]
            if not (index is axes[0] or (index.nlevels == 1 and index.equals(axes[0]))):
                return [], []
            arrays.append(array)
        elif value is None or isinstance(value, float | int):
            arrays.append(value)
        else:
            return [], []
    return arrays, axes


def aligned(
    function: str, named: dict[str, Any], ordered_axis: int | None = None
) -> tuple[dict[str, Any], list[Any]]:
    """Align the pandas arguments on the union of their labels, and turn them into plain arrays.

    Return all the arguments by name, and the labels along each axis. pandas sorts a union, but
    along `ordered_axis` the labels keep the order of the first table.
    """
    tables = {name: value for name, value in named.items() if kinds.is_pandas(value)}
    arrays, axes = {name: numbers(table) for name, table in tables.items()}, []
    try:
        if len({table.ndim for table in tables.values()}) > 1:
            raise ValueError("a Series and a DataFrame do not align")
        for axis, indexes in enumerate(zip(*(t.axes for t in tables.values()), strict=True)):
            union, sources = _union(indexes)
            if axis == ordered_axis and any(source is not None for source in sources):
                order = _order_of_first(sources, len(union))
                union, sources = union[order], [order if s is None else s[order] for s in sources]
            axes.append(union)
            for name, source in zip(tables, sources, strict=True):
                if source is not None:
                    arrays[name] = _taken(
                        reading.as_array(function, name, arrays[name]), source, axis
                    )
    except (ValueError, NotImplementedError) as error:
        raise ValueError(f"{function}: cannot align {', '.join(tables)}: {error}") from None
    return named | arrays, axes


def _union(indexes: Sequence[Any]) -> tuple[Any, list[Any]]:
    """Return the union of the indexes, and the position of each of its labels in each index.

    The union is the index that a + b + c would have. A position of -1 means that the index lacks
    the label. None in the place of the positions means that the index equals the union.
    """
    series = sys.modules["pandas"].Series
    union, sources = indexes[0], [None]
    for index in indexes[1:]:
        if index.names != union.names and set(index.names) == set(union.names):
            # pandas would go by position, if the tuples happened to be equal.
            index = index.reorder_levels(union.names)
        if index.equals(union):
            sources.append(None)
            continue
        left, right = (series(np.arange(len(labels)), labels) for labels in (union, index))
        before, new = (side.fillna(-1).to_numpy(np.intp) for side in left.align(right))
        union = (left + right).index
        sources = [before if s is None else np.append(s, -1)[before] for s in sources] + [new]
    return union, sources


def _order_of_first(sources: Sequence[Any], count: int) -> Any:
    """Return an order for the union's labels that keeps the first table's labels in their order.

    It is the order of a table that has every label, or else the union's own order. If none of these
    agrees with the first table, raise ValueError.
    """
    places = [np.arange(count) if source is None else source for source in sources]
    complete = [np.argsort(own, kind="stable") for own in places if (own >= 0).all()]
    for order in (*complete, np.arange(count)):
        first = places[0][order]
        if (np.diff(first[first >= 0]) >= 0).all():
            return order
    raise ValueError("their labels differ, and do not tell the order along the axis; reindex them")


def _taken(array: Any, positions: Any, axis: int) -> Any:
    gap = np.full([1 if n == axis else size for n, size in enumerate(array.shape)], np.nan)
    return np.concatenate([array, gap], axis).take(positions, axis)


def numbers(table: Any) -> Any:
    dtypes = [table.dtype] if table.ndim == 1 else list(table.dtypes)
    if any(hasattr(dtype, "units") for dtype in dtypes):
        return table.to_numpy(object)  # A pint column, to be refused.
    nullable = not all(isinstance(dtype, np.dtype) for dtype in dtypes)
    if nullable and all(dtype.kind in "fiu" for dtype in dtypes):
        return table.to_numpy(np.float64, na_value=np.nan)
    return table.to_numpy()


def with_labels(function: str, values: Any, result: ResultLabel, axes: Sequence[Any]) -> Any:
    pandas, shape = sys.modules["pandas"], tuple(map(len, axes))
    if values.shape != shape:
        raise ValueError(
            f"{function}: its arguments broadcast to {values.shape}, but the labels are for {shape}"
        )
    if len(axes) == 1:
        return pandas.Series(values, *axes, name=result.name, copy=False)
    return pandas.DataFrame(values, *axes, copy=False)
