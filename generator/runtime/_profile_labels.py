"""Functions along a dimension of DataArrays."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _checks, _coordinates, _kinds, _levels, _on_xarray
from ._description import Description
from ._levels import Along, Compute

_TARGETS = " targets "


def along_dimension(
    along: Along, named: Mapping[str, Any], axis: int, dim: Any, compute: Compute
) -> list[Any]:
    xarray, function = sys.modules["xarray"], along.name
    _on_xarray.refuse_other_labels(function, named)
    labelled = {
        name: value if type(value) is xarray.DataArray else xarray.DataArray(value)
        for name, value in named.items()
        if _kinds.is_labelled(value)
    }
    sizes = {
        d: n for k, v in labelled.items() if k not in along.targets for d, n in v.sizes.items()
    }
    dims = list(sizes)
    if not dims:
        raise TypeError(f"{function}: if {', '.join(labelled)} is a DataArray, so must the data be")
    if dim is None and -len(dims) <= axis < len(dims):
        dim = dims[axis]
    if dim not in dims:
        wrong = f"axis {axis}" if dim is None else f"dim {dim!r}"
        raise ValueError(f"{function}: {wrong} is not among the dimensions {dims}")
    given = {
        name: labelled[name] if name in labelled else _named(along, name, value, sizes, dim)
        for name, value in named.items()
    }
    # While they are aligned, the targets' own dimension has a name that no other can have.
    own = {
        name: _dimension_of_targets(function, name, given[name], dims, dim)
        for name in along.targets
    }
    apart = {name: given[name].rename({d: _TARGETS}) for name, d in own.items() if d is not None}
    first, *others = aligned = list((given | apart).values())
    has_all_labels = all(_on_xarray.has_labels_of(first, other) for other in others)
    if not has_all_labels:
        try:
            join = xarray.get_options()["arithmetic_join"]
            aligned = xarray.align(*aligned, join=join, copy=False)
        except ValueError as error:
            raise _on_xarray.cannot_combine(function, given, error) from None
    arrays = dict(zip(given, aligned, strict=True))

    data = {
        name: _levels.as_any_array(function, name, _data(array, dims, dim))
        for name, array in arrays.items()
    }
    axis, hints = dims.index(dim), [f"dim={name!r}" for name in dims]
    _levels.check_levels(along, data, axis, hints, repr(dim))
    coordinates = _coordinates.merged([first] if has_all_labels else aligned, dim, along.places)
    dims[axis : axis + 1] = {"profiles": [], "targets": [_TARGETS]}.get(along.places, [dim])
    values, *more = along.squeezed(compute(data, axis), axis)
    results = [xarray.DataArray(values, coordinates, dims)]
    results += [results[0].copy(deep=False, data=values) for values in more]
    if along.places == "targets":
        name = next((d for d in own.values() if d is not None), dim)
        results = [_at_targets(result, name, along, data, axis) for result in results]
    pairs = zip(results, along.results, strict=True)
    return [_on_xarray.labelled(values, result, named) for values, result in pairs]


def between_levels(kernel: Description, values: Sequence[Any], dim: Any, quick: Any) -> Any:
    """For one cast in memory, what `quick` makes of its arrays; else, or if that is, None."""
    units = _levels.units_at_levels(kernel.arguments)
    first, values = values[0], values[: len(units)]
    arrays = _on_xarray.within_labels_of(first, values) if first.ndim == 1 else None
    if arrays is None or dim not in (None, *first.dims):
        return None
    for n, value in enumerate(values):
        # A scalar, such as the cast's latitude.
        if getattr(value, "dims", None) == () and value.dtype.kind == "f":
            arrays[n] = arrays[n].item()
    results = quick(kernel, arrays)
    results = results and _coordinates.in_layers_of(first, results)
    if not results:
        return None
    named = dict(zip(units, values, strict=True))
    for name, value in named.items():
        if attributes := getattr(value, "attrs", None):
            _checks.check_attributes(kernel.name, name, units[name], attributes, value)
    pairs = zip(results, kernel.results, strict=True)
    return tuple(_on_xarray.labelled(array, result, named) for array, result in pairs)


def _named(along: Along, name: str, value: Any, sizes: Mapping[Any, int], dim: Any) -> Any:
    """A bare array takes the last dimensions, as in broadcasting; a 1-D p, the vertical."""
    array, dims = _levels.as_any_array(along.name, name, value), list(sizes)
    if array.ndim > len(dims):
        raise ValueError(f"{along.name}: {name} has more dimensions than {dims}")
    if name in along.of_profile and array.ndim < len(dims):
        dims.remove(dim)
    own = [dim] if name in along.columnar and array.ndim == 1 else dims[len(dims) - array.ndim :]
    fits = [other for other, size in sizes.items() if (size,) == array.shape]
    if name == along.vertical and fits and dim not in fits and array.size > 1:
        raise ValueError(
            f"{along.name}: {name} has {array.size} levels, but {dim!r} has {sizes[dim]}; "
            f"pass dim={fits[-1]!r}"
        )
    bare = sys.modules["xarray"].DataArray(array, dims=own)
    return bare.squeeze([d for d in own if bare.sizes[d] == 1])


def _dimension_of_targets(
    function: str, name: str, array: Any, dims: Sequence[Any], dim: Any
) -> Any:
    own = [other for other in array.dims if other == dim or other not in dims]
    if len(own) > 1:
        raise ValueError(f"{function}: {name} must have one dimension of its own, not {own}")
    return own[0] if own else None


def _data(array: Any, dims: Sequence[Any], dim: Any) -> Any:
    """Without its labels, in the order of `dims`, and of length one where it lacks a dimension."""
    if list(array.dims) == dims:
        return array.data
    order = [_TARGETS if d == dim and _TARGETS in array.dims else d for d in dims]
    return array.variable.set_dims(dict.fromkeys(order, 1) | dict(array.sizes)).data


def _at_targets(result: Any, name: Any, along: Along, data: Mapping[str, Any], axis: int) -> Any:
    """Targets with no coordinate, and the same for every profile, become the coordinate."""
    values = data[along.targets[0]]
    if (
        _TARGETS not in result.coords
        and isinstance(values, np.ndarray)
        and values.size == values.shape[axis]
    ):
        unit = along.units[along.targets[0]]
        result = result.assign_coords(
            {_TARGETS: (_TARGETS, values.ravel(), {"units": unit} if unit else {})}
        )
    return result.rename({_TARGETS: name})
