"""Run a function along a dimension of xarray's DataArrays, and label its results."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..inputs import kinds
from ..inputs.warning import warn
from ..profiles import vertical_axis
from ..profiles.along import Along, Compute
from . import on_xarray, xarray_coordinates

_TARGETS = " targets "
_NEAR = 0.1


def along_dimension(
    along: Along, named: Mapping[str, Any], axis: int, dim: Any, compute: Compute
) -> list[Any]:
    if cast := _of_one_cast(along, named, axis, dim):
        arrays, label = cast
        vertical_axis.put_on_one_axis(along, arrays, 0, repr(next(iter(named.values())).dims[0]))
        results = map(label, compute(arrays, 0))
    else:
        results = _with_aligning(along, named, axis, dim, compute)
    pairs = zip(results, along.results, strict=True)
    return [on_xarray.labelled(values, result, named) for values, result in pairs]


def _with_aligning(
    along: Along, named: Mapping[str, Any], axis: int, dim: Any, compute: Compute
) -> Any:
    xarray, function = sys.modules["xarray"], along.name
    on_xarray.refuse_other_labels(function, named)
    order = list(named)
    if along.places == "targets":
        # The curves go first, so that the results have their dimensions and their order of levels.
        named = dict(sorted(named.items(), key=lambda item: item[0] in along.columnar))
    labelled = {
        name: value if type(value) is xarray.DataArray else xarray.DataArray(value)
        for name, value in named.items()
        if kinds.is_labelled(value)
    }
    sizes = {
        d: n for k, v in labelled.items() if k not in along.targets for d, n in v.sizes.items()
    }
    for name in along.data:
        sizes |= labelled[name].sizes if name in labelled else {}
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
    _check_dimension_is_shared(along, given, dim)
    # While they are aligned, the targets' own dimension has a name that no other can have.
    own = {
        name: _dimension_of_targets(function, name, given[name], dims, dim)
        for name in along.targets
    }
    apart = {name: given[name].rename({d: _TARGETS}) for name, d in own.items() if d is not None}
    for name in along.of_layer:
        if given[name].sizes.get(dim) == sizes[dim] - 1:
            apart[name] = xarray_coordinates.without_those_along(given[name], dim).rename(
                {dim: _TARGETS}
            )
    first, *others = aligned = list((given | apart).values())
    has_all_labels = all(on_xarray.has_labels_of(first, other) for other in others)
    if not has_all_labels:
        try:
            join = xarray.get_options()["arithmetic_join"]
            aligned = xarray.align(*aligned, join=join, copy=False)
        except ValueError as error:
            raise on_xarray.cannot_combine(function, given, error) from None
    arrays = dict(zip(given, aligned, strict=True))

    data = {
        name: vertical_axis.as_any_array(function, name, _data(arrays[name], dims, dim))
        for name in order
    }
    axis = dims.index(dim)
    vertical_axis.check_sizes_are_known(function, data, axis, repr(dim))
    lacks_axis = dim not in arrays[along.vertical].dims
    vertical_axis.check_levels(along, data, axis, dims, repr(dim), lacks_axis)
    # Layers between sorted levels have none of the caller's labels.
    places = "unlabelled" if along.sorts and along.places == "layers" else along.places
    coordinates = xarray_coordinates.merged([first] if has_all_labels else aligned, dim, places)
    dims[axis : axis + 1] = {"profiles": [], "targets": [_TARGETS]}.get(along.places, [dim])
    values, *more = along.squeezed(compute(data, axis), axis)
    results = [xarray.DataArray(values, coordinates, dims)]
    results += [results[0].copy(deep=False, data=values) for values in more]
    if along.places == "targets":
        name = next((d for d in own.values() if d is not None), dim)
        is_vertical = name == dim and _is_coordinate(aligned, dim, data[along.vertical])
        targets = data[along.targets[0]]
        is_shared = isinstance(targets, np.ndarray) and targets.size == targets.shape[axis]
        labels = targets.ravel() if is_shared else None
        label_name = dim if is_vertical else name if name != dim else along.targets[0]
        results = [_at_targets(r, along, name, label_name, labels, is_vertical) for r in results]
        old = next((arrays[own][dim] for own in along.data if dim in arrays[own].coords), None)
        if old is not None and results[0].sizes.get(dim) == old.size:
            new = results[0].coords.get(dim) if dim in results[0].coords else None
            if new is None or np.array_equal(new, old):
                _check_for_stale_labels(along, data, dim, are_kept=new is not None)
    return results


def _check_for_stale_labels(
    along: Along, data: Mapping[str, Any], dim: Any, are_kept: bool
) -> None:
    """Warn if results at new targets would end up with the labels of the old levels.

    The results have those labels already if `are_kept`; otherwise a Dataset would give them those
    labels. Targets that came with the labels may well be the levels, so they may differ a little.
    """
    name, vertical = along.targets[0], data[along.vertical]
    targets, is_stale = data[name], not are_kept
    if isinstance(targets, np.ndarray) and isinstance(vertical, np.ndarray):
        size = np.fmax.reduce(np.abs(vertical), None, initial=0)
        with np.errstate(invalid="ignore"):
            is_stale = bool((np.abs(targets - vertical) > _NEAR * size * are_kept).any())
    if is_stale:
        warn(
            along.name,
            f"{name} has as many values as {dim!r}, so a Dataset would file the results under the "
            f"old labels of {dim!r}; give them a new dimension, as by "
            f"xarray.DataArray({name}, dims={name!r})",
        )


def _of_one_cast(along: Along, named: Mapping[str, Any], axis: int, dim: Any) -> Any:
    """Prepare a quick path, with no aligning, for a function of the layers of one cast in memory.

    Return the arguments as arrays and a function that labels a result, or None for any other call.
    xarray would take longer over the labels than gsw's whole call.
    """
    values = list(named.values())
    first = values[0]
    is_plain = along.places == "layers" and not along.sorts
    is_cast = is_plain and axis in (0, -1) and getattr(first, "ndim", 0) == 1
    arrays = on_xarray.within_labels_of(first, values) if is_cast else None
    if arrays is None or dim not in (None, *first.dims):
        return None
    if any(getattr(named[name], "ndim", 0) for name in along.of_layer):
        return None
    label = xarray_coordinates.in_layers_of(first)
    return label and (dict(zip(named, arrays, strict=True)), label)


def _named(along: Along, name: str, value: Any, sizes: Mapping[Any, int], dim: Any) -> Any:
    """Convert an argument without labels to a DataArray, by giving names to its dimensions.

    It takes the last dimensions, as in broadcasting, but a one-dimensional p takes the vertical.
    """
    array, dims = vertical_axis.as_any_array(along.name, name, value), list(sizes)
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


def _check_dimension_is_shared(along: Along, given: Mapping[str, Any], dim: Any) -> None:
    """Warn if the data lack the vertical dimension `dim`.

    Data whose levels go by another name than p's would be broadcast against p's levels.
    """
    others = [name for name in along.data if name not in (*along.columnar, "lat", "p")]
    dims = {other: None for name in others for other in given[name].dims}
    if dims and dim not in dims:
        warn(
            along.name,
            f"the dimensions of {' and '.join(others)} are {list(dims)}, so nothing but "
            f"{along.vertical} changes along {dim!r}; if one of them is the same, rename it",
        )


def _dimension_of_targets(
    function: str, name: str, array: Any, dims: Sequence[Any], dim: Any
) -> Any:
    own = [other for other in array.dims if other == dim or other not in dims]
    if len(own) > 1:
        raise ValueError(f"{function}: {name} must have one dimension of its own, not {own}")
    return own[0] if own else None


def _data(array: Any, dims: Sequence[Any], dim: Any) -> Any:
    """Return a DataArray's values without labels, with the axes in the order of `dims`.

    A dimension that the array lacks becomes an axis of length one.
    """
    if list(array.dims) == dims:
        return array.data
    order = [_TARGETS if d == dim and _TARGETS in array.dims else d for d in dims]
    return array.variable.set_dims(dict.fromkeys(order, 1) | dict(array.sizes)).data


def _is_coordinate(arrays: Sequence[Any], dim: Any, vertical: Any) -> bool:
    """True if the vertical argument equals the coordinate of `dim`, as `ds.p` does."""
    labels = next((array[dim].values for array in arrays if dim in array.coords), None)
    return isinstance(vertical, np.ndarray) and np.array_equal(vertical.ravel(), labels)  # type: ignore[arg-type]


def _at_targets(
    result: Any, along: Along, dim: Any, name: Any, labels: Any, is_vertical: bool
) -> Any:
    """Rename a result's dimension of targets to `dim`, and give that dimension its coordinate.

    If all profiles share the targets, their values, `labels`, become the coordinate `name`. Targets
    keep a coordinate of their own, unless it claims to be the vertical argument: `ds.p + 10` still
    has the labels of `ds.p`.
    """
    stale = [dim] if dim in result.coords else []
    if is_vertical and _TARGETS in result.coords:
        stale.append(_TARGETS)
    result = result.drop_vars(stale).rename({_TARGETS: dim})
    if labels is None or dim in result.coords:
        return result
    unit = along.units[along.targets[0]]
    return result.assign_coords({name: (dim, labels, {"units": unit} if unit else {})})
