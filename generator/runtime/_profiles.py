"""Functions along an axis. This is the one way in for them all, and deals with labels and units."""

import importlib
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from . import _arguments, _kinds, _levels
from ._description import Description

# Takes arrays without labels, all of one rank, and the axis. Gives the results.
Compute = Callable[[dict[str, Any], int], Sequence[Any]]


def between_levels(
    kernel: Description, values: Sequence[Any], axis: int, dim: Any, out: Any, dtype: Any
) -> tuple[Any, ...]:
    """For a kernel that takes X_shallow and X_deep for each argument X."""
    units = {name.rpartition("_")[0]: unit for name, unit in kernel.arguments.items()}

    def compute(arrays: dict[str, Any], axis: int) -> Sequence[Any]:
        _levels.check_latitude(kernel.name, arrays.get("lat"))
        ends = [end for array in arrays.values() for end in _levels.ends(array, axis)]
        return kernel.unpack(kernel.call(ends, out, dtype))

    named = dict(zip(units, values, strict=False))
    if out is not None and any(map(_kinds.is_labelled, named.values())):
        raise TypeError(f"{kernel.name}: out can be used only with NumPy inputs")
    return along_axis(kernel, units, named, axis, dim, compute)


def along_axis(
    function: Description,
    units: Mapping[str, str],
    named: Mapping[str, Any],
    axis: int,
    dim: Any,
    compute: Compute,
) -> tuple[Any, ...]:
    name = function.name
    named = {key: _arguments.prepared(name, key, units[key], named[key]) for key in named}
    try:
        axis = operator.index(axis)
    except TypeError:
        raise TypeError(f"{name}: axis must be a whole number; name a dimension with dim") from None
    if any(map(_kinds.is_labelled, named.values())):
        labels = importlib.import_module("._profile_labels", __package__)
        return tuple(labels.along_dimension(function, named, axis, dim, compute))
    if dim is not None:
        raise TypeError(f"{name}: dim needs DataArrays; for other arrays use axis")

    def on_arrays(named: Mapping[str, Any]) -> tuple[int, Sequence[Any]]:
        arrays, own_axis = _levels.on_one_axis(name, unlabelled(name, named), axis)
        return own_axis, compute(arrays, own_axis)

    if any(map(_kinds.is_pandas, named.values())):
        pandas = importlib.import_module("._on_pandas", __package__)
        named, axes = pandas.aligned(name, named)
        own_axis, results = on_arrays(named)
        if own_axis < len(axes):
            axes[own_axis] = axes[own_axis][:-1]  # Each layer takes the label of its shallow end.
        pairs = zip(results, function.results, strict=True)
        return tuple(pandas.with_labels(function, *pair, axes) for pair in pairs)
    if any(map(_kinds.is_polars, named.values())):
        polars = importlib.import_module("._on_polars", __package__)
        results = on_arrays({key: polars.numbers(value) for key, value in named.items()})[1]
        pairs = zip(results, function.results, strict=True)
        return tuple(polars.as_series(r.name, a) if a.ndim == 1 else a for a, r in pairs)
    return tuple(on_arrays(named)[1])


def unlabelled(function: str, named: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _levels.as_any_array(function, name, value) for name, value in named.items()}
