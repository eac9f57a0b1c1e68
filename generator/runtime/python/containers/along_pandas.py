"""Functions along an axis of pandas' Series and DataFrames."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..engine.description import Description
from ..inputs import kinds
from ..profiles.vertical_axis import Along
from .on_pandas import aligned, numbers, on_one_index, with_labels

# Takes the arguments without labels. Gives the axis, counted from the first, and the results.
OnArrays = Callable[[Mapping[str, Any]], tuple[int, list[Any]]]


def along_index(along: Along, named: dict[str, Any], axis: int, on_arrays: OnArrays) -> list[Any]:
    function = along.name
    rank = max(named[name].ndim for name in along.data(named) if kinds.is_pandas(named[name]))
    # Levels keep the order of the vertical argument, so it goes first.
    names = sorted(along.data(named), key=lambda name: name != along.vertical)
    names += along.of_layer if rank == 2 else ()
    series = [name for name in names if rank == 2 and _is_series(named[name])]
    data, axes = aligned(function, {n: named[n] for n in names if n not in series}, axis % rank)
    for name in series:
        lies_along = axis % 2 if name in along.columnar else 1 - axis % 2
        if not named[name].index.equals(axes[lies_along]):
            raise ValueError(
                f"{function}: {name} must have the DataFrame's labels "
                f"{'along' if name in along.columnar else 'across'} the axis; "
                f"or pass {name}.to_numpy()"
            )
        values = numbers(named[name])
        data[name] = values[:, None] if name not in along.columnar and lies_along == 0 else values
    for name in along.of_profile:
        if rank == 2 and _is_series(named[name]):
            try:
                data[name] = numbers(named[name].reindex(axes[1 - axis % 2]))
            except ValueError as error:
                raise ValueError(f"{function}: cannot align {name}: {error}") from None
    axis, results = on_arrays(named | data)
    axes = _labels(along, axes, axis, named, results[0].shape)
    pairs = zip(results, along.results, strict=True)
    return [with_labels(function, *pair, axes) if axes else pair[0] for pair in pairs]


def _is_series(value: Any) -> bool:
    return kinds.is_a(value, "pandas", "Series")


def _labels(
    along: Along, axes: list[Any], axis: int, named: Mapping[str, Any], shape: tuple[int, ...]
) -> list[Any]:
    """A layer takes the label of its shallow end, and a target its own label or its value."""
    if axis >= len(axes) or along.places == "levels":
        return axes
    own = [axes[axis][:-1]] if along.places == "layers" else []
    if along.places == "targets":
        targets = named[along.targets[-1]]
        if kinds.is_pandas(targets):
            own = [targets.axes[min(axis, targets.ndim - 1)]]
        else:
            own = [np.ravel(targets) if np.ndim(targets) < 2 else np.arange(shape[axis])]
    return [*axes[:axis], *own, *axes[axis + 1 :]]


def between_levels(kernel: Description, values: Sequence[Any], quick: Any) -> Any:
    """For Series on one index, what `quick` makes of their arrays; else, or if that is, None."""
    arrays, axes = on_one_index(values)
    if not axes or any(getattr(value, "attrs", None) for value in values):
        return None
    results = quick(kernel, arrays)
    layers = [axes[0][:-1]]
    return results and tuple(
        with_labels(kernel.name, *pair, layers)
        for pair in zip(results, kernel.results, strict=True)
    )
