"""Run a function along an axis of pandas' Series and DataFrames, and label its results."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..inputs import kinds
from ..profiles.along import Along
from .on_pandas import aligned, numbers, on_one_index, with_labels

# Takes the arguments without labels, and gives the results.
OnArrays = Callable[[dict[str, Any]], Sequence[Any]]


def along_index(along: Along, named: dict[str, Any], axis: int, on_arrays: OnArrays) -> list[Any]:
    arrays, axes = on_one_index(list(named.values()))
    data = dict(zip(named, arrays, strict=False))
    if not axes:
        data, axes = _aligned(along, named, axis)
    results = on_arrays(data := named | data)
    axes = _labels(along, axes, axis % data[along.vertical].ndim, named, results[0].shape)
    pairs = zip(results, along.results, strict=True)
    return [with_labels(along.name, *pair, axes) if axes else pair[0] for pair in pairs]


def _aligned(along: Along, named: dict[str, Any], axis: int) -> tuple[dict[str, Any], list[Any]]:
    """Align the pandas arguments. Return them as plain arrays, and the labels along each axis."""
    function = along.name
    rank = max(named[name].ndim for name in along.data if kinds.is_pandas(named[name]))
    # Levels keep the order of the vertical argument, so it goes first.
    names = sorted(along.data, key=lambda name: name != along.vertical)
    names += along.of_layer if rank == 2 and along.places == "layers" else ()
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
    return data, axes


def _is_series(value: Any) -> bool:
    return kinds.is_a(value, "pandas", "Series")


def _labels(
    along: Along, axes: list[Any], axis: int, named: Mapping[str, Any], shape: tuple[int, ...]
) -> list[Any]:
    """Return the labels of the results along each axis.

    A layer takes the label of its shallow end, and a target takes its own label or its value.
    """
    if axis >= len(axes) or along.places == "levels":
        return axes
    own = [axes[axis][:-1]] if along.places == "layers" else []
    if along.places == "layers" and along.sorts:
        own = [np.arange(shape[axis])]
    if along.places == "targets":
        targets = named[along.targets[-1]]
        if kinds.is_pandas(targets):
            own = [targets.axes[min(axis, targets.ndim - 1)]]
        else:
            own = [np.ravel(targets) if np.ndim(targets) < 2 else np.arange(shape[axis])]
    return [*axes[:axis], *own, *axes[axis + 1 :]]
