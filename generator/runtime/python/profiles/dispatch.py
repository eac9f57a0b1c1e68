"""Functions along an axis. This is the one way in for them all, and deals with labels and units."""

import importlib
import operator
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..engine import backend, masking
from ..engine.description import Description
from ..inputs import checks, kinds, preparing, reading
from ..inputs.types import Array
from . import vertical_axis
from .vertical_axis import Along, Compute


def between_levels(
    kernel: Description,
    values: Sequence[Any],
    axis: int,
    dim: Any,
    out: Any,
    dtype: Any,
    *,
    is_gradient: bool,
) -> tuple[Any, ...]:
    """For a kernel that takes X_shallow and X_deep for an argument X, or else X for the layer."""
    if out is None and dtype is None and type(axis) is int and -1 <= axis <= 0:
        results = _down_one_cast(kernel, values) if dim is None else None
        if results is None and dim is None and kinds.is_pandas(values[0]):
            tables = importlib.import_module("..containers.along_pandas", __package__)
            results = tables.between_levels(kernel, values, _down_one_cast)
        elif results is None and kinds.is_labelled(values[0]):
            labels = importlib.import_module("..containers.along_xarray", __package__)
            results = labels.between_levels(kernel, values, dim, _down_one_cast)
        if results is not None:
            return results
    units = vertical_axis.units_at_levels(kernel.arguments)
    of_layer = tuple(name for name in units if name in kernel.arguments)

    def compute(arrays: dict[str, Any], axis: int) -> Sequence[Any]:
        vertical_axis.check_latitude(kernel.name, arrays.get("lat"))
        ends = [
            end
            for name, array in arrays.items()
            for end in ([array] if name in of_layer else vertical_axis.ends(array, axis))
        ]
        return kernel.unpack(kernel.call(ends, out, dtype))

    named = dict(zip(units, values, strict=False))
    if out is not None and any(map(kinds.is_labelled, named.values())):
        raise TypeError(f"{kernel.name}: out can be used only with NumPy inputs")
    along = Along(
        kernel.name, units, kernel.results, "layers", of_layer=of_layer, is_gradient=is_gradient
    )
    return along_axis(along, named, axis, dim, compute)


def _down_one_cast(kernel: Description, values: Sequence[Any]) -> tuple[Any, ...] | None:
    """The quick way, for lists and arrays of one length. None if there is more to check or do."""
    ends: list[Any] = []
    masks: dict[str, Array] = {}
    names, shape, masked = list(kernel.arguments), None, []
    for value in values:
        if len(ends) == len(names):
            break
        name = names[len(ends)]
        is_pair = name.endswith("_shallow")
        if type(value) is list:
            value = reading.as_plain_array(value)
        if name == "lat_shallow" and type(value) in kinds.PLAIN:
            vertical_axis.check_latitude(kernel.name, np.asarray(value))
        if type(value) in (float, int) and name != "p_shallow":
            ends += [value, value] if is_pair else [value]
            continue
        if not (is_pair and kinds.is_float_array(value) and value.ndim == 1):
            return None
        if type(value) is not np.ndarray:
            if name == "lat_shallow":
                return None
            masked.append(value)
            mask = np.ma.getmaskarray(value)
            masks |= {name: mask[:-1], names[len(ends) + 1]: mask[1:]}
            value = np.where(mask, np.nan, np.asarray(value))
        shape = shape or value.shape
        if value.shape != shape or len(value) < 2 or (name == "p_shallow" and not _is_usual(value)):
            return None
        ends += value[:-1], value[1:]
    results = backend.bind(kernel).direct(tuple(ends))
    if results is None or not masked:
        return results  # type: ignore[no-any-return]
    own_masks = ([masks[n] for n in r.masked_by or names if n in masks] for r in kernel.results)
    pairs = zip(results, own_masks, strict=True)
    return tuple(masking.masked_result(r, None, own, masked[0]._fill_value) for r, own in pairs)


def _is_usual(p: Array) -> bool:
    """Whether it changes, and is no height."""
    if p[len(p) // 2] < checks.LEAST_PRESSURE:
        return False
    return bool(p[0] < p[1] or (p[1:] > p[:-1]).any() or (p[1:] < p[:-1]).any())


def prepared(along: Along, named: Mapping[str, Any]) -> dict[str, Any]:
    return {key: preparing.prepared(along.name, key, along.units[key], named[key]) for key in named}


def _without_partial_labels(along: Along, named: dict[str, Any]) -> dict[str, Any]:
    """Beside bare data that they cannot label, as a cast's latitude cannot, labels are dropped."""
    labelled = {n: v for n, v in named.items() if kinds.is_labelled(v) or kinds.is_pandas(v)}
    data = along.data(named)
    own = [value for name, value in labelled.items() if name in data]
    dims = {dim for value in own if kinds.is_labelled(value) for dim in value.dims}
    rank = max([len(dims), *(value.ndim for value in own)])
    if all(getattr(named[name], "ndim", 0) <= rank for name in data):
        return named
    return named | {
        n: v.data if kinds.is_labelled(v) else v.to_numpy() for n, v in labelled.items()
    }


def along_axis(
    along: Along, named: Mapping[str, Any], axis: int, dim: Any, compute: Compute
) -> tuple[Any, ...]:
    name, named = along.name, prepared(along, named)
    try:
        axis = operator.index(axis)
    except TypeError:
        raise TypeError(f"{name}: axis must be a whole number; name a dimension with dim") from None
    if dim is None:
        named = _without_partial_labels(along, named)
    if any(map(kinds.is_labelled, named.values())):
        labels = importlib.import_module("..containers.along_xarray", __package__)
        return tuple(labels.along_dimension(along, named, axis, dim, compute))
    if dim is not None:
        raise TypeError(f"{name}: dim needs DataArrays; for other arrays use axis")

    def on_arrays(named: Mapping[str, Any]) -> tuple[int, list[Any]]:
        arrays = {key: vertical_axis.as_any_array(name, key, value) for key, value in named.items()}
        arrays, own_axis = vertical_axis.on_one_axis(along, arrays, axis)
        return own_axis, along.squeezed(compute(arrays, own_axis), own_axis)

    if any(kinds.is_pandas(named[key]) for key in along.data(named)):
        tables = importlib.import_module("..containers.along_pandas", __package__)
        return tuple(tables.along_index(along, named, axis, on_arrays))
    if any(map(kinds.is_polars, named.values())):
        polars = importlib.import_module("..containers.on_polars", __package__)
        results = on_arrays({key: polars.numbers(value) for key, value in named.items()})[1]
        pairs = zip(results, along.results, strict=True)
        return tuple(polars.as_series(r.name, a) if a.ndim == 1 else a for a, r in pairs)
    return tuple(on_arrays(named)[1])
