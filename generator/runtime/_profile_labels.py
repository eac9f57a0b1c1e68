"""Functions along a dimension of DataArrays, and the coordinates of what lies between levels."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _kinds, _levels, _on_xarray
from ._description import Description

_LONGITUDE = re.compile(r"(?i)(^|_)(geo|[tuv])?lon(g|gitude)?($|_)|^glam[tuvf]$")
_FLAG = re.compile(r"(?i)(^|_)(qc|flags?|quality)($|_)")


def along_dimension(
    function: Description,
    named: Mapping[str, Any],
    axis: int,
    dim: Any,
    compute: Callable[[dict[str, Any], int], Sequence[Any]],
) -> list[Any]:
    xarray = sys.modules["xarray"]
    _on_xarray.refuse_other_labels(function.name, named)
    labelled = {n: xarray.DataArray(v) for n, v in named.items() if _kinds.is_labelled(v)}
    dims = list(dict.fromkeys(name for value in labelled.values() for name in value.dims))
    if dim is None and -len(dims) <= axis < len(dims):
        dim = dims[axis]
    if dim not in dims:
        wrong = f"axis {axis}" if dim is None else f"dim {dim!r}"
        raise ValueError(f"{function.name}: {wrong} is not among the dimensions {dims}")
    sizes = {name: size for value in labelled.values() for name, size in value.sizes.items()}
    given = {
        name: labelled[name] if name in labelled else _named(function.name, name, value, sizes, dim)
        for name, value in named.items()
    }
    try:
        join = xarray.get_options()["arithmetic_join"]
        arrays = dict(zip(given, xarray.align(*given.values(), join=join, copy=False), strict=True))
    except ValueError as error:
        raise _on_xarray.cannot_combine(function.name, given, error) from None

    # The data go on without their labels, with a length of one where they lack a dimension.
    data = {
        name: array.variable.set_dims(dict.fromkeys(dims, 1) | dict(array.sizes)).data
        for name, array in arrays.items()
    }
    data = {name: _levels.as_any_array(function.name, name, value) for name, value in data.items()}
    axis, hints = dims.index(dim), [f"dim={name!r}" for name in dims]
    _levels.check_levels(function.name, data, axis, hints, repr(dim))
    coordinates = _coordinates(list(arrays.values()), dim)
    return [
        _on_xarray.labelled(xarray.DataArray(values, coordinates, dims), result, named)
        for values, result in zip(compute(data, axis), function.results, strict=True)
    ]


def _named(function: str, name: str, value: Any, sizes: Mapping[Any, int], dim: Any) -> Any:
    """A bare array takes the last dimensions, as in broadcasting; a 1-D p, the vertical."""
    array, dims = _levels.as_any_array(function, name, value), list(sizes)
    if array.ndim > len(dims):
        raise ValueError(f"{function}: {name} has more dimensions than {dims}")
    own = [dim] if name == "p" and array.ndim == 1 else dims[len(dims) - array.ndim :]
    fits = [other for other, size in sizes.items() if (size,) == array.shape]
    if name == "p" and fits and dim not in fits and array.size > 1:
        raise ValueError(
            f"{function}: p has {array.size} levels, but {dim!r} has {sizes[dim]}; "
            f"pass dim={fits[-1]!r}"
        )
    bare = sys.modules["xarray"].DataArray(array, dims=own)
    return bare.squeeze([d for d in own if bare.sizes[d] == 1])


def _coordinates(arrays: Sequence[Any], dim: Any) -> Any:
    """Those that do not lie along `dim` as arithmetic merges them, and midpoints of the rest."""
    merged, midpoints = sys.modules["xarray"].Dataset(), {}
    for array in arrays:
        along = {name: c.variable for name, c in array.coords.items() if dim in c.dims}
        merged = merged.coords.merge(array.drop_vars(along).coords)
        for name, coordinate in along.items():
            if name not in midpoints and _is_measured(str(name), coordinate, name == dim):
                midpoints[name] = _midpoints(str(name), coordinate.to_base_variable(), dim)
    return merged.assign_coords(midpoints).coords


def _is_measured(name: str, coordinate: Any, is_index: bool) -> bool:
    """Whether a value between two of its values means anything, as it does not for a flag."""
    attributes, kind = coordinate.attrs, coordinate.dtype.kind
    if _FLAG.search(name) or any(str(key).startswith("flag_") for key in attributes):
        return False
    if kind == "O":
        first = (
            None if _kinds.is_lazy(coordinate.data) else next(iter(coordinate.values.flat), None)
        )
        return _kinds.is_a(first, "cftime", "datetime") or _kinds.is_a(first, "datetime", "date")
    return kind in "fmM" or (kind in "iu" and (is_index or "units" in attributes))


def _midpoints(name: str, coordinate: Any, dim: Any) -> Any:
    attributes = {key: value for key, value in coordinate.attrs.items() if key != "bounds"}
    if coordinate.dtype.kind in "mM" and np.datetime_data(coordinate.dtype)[0] == "s":
        coordinate = coordinate.astype(coordinate.dtype.str.replace("[s]", "[ms]"))
    shallow, deep = (
        type(coordinate)(coordinate.dims, end)
        for end in _levels.ends(coordinate.data, coordinate.dims.index(dim))
    )
    if coordinate.dtype.kind not in "fiu":
        middle = shallow.copy(data=shallow.data + (deep.data - shallow.data) / 2)
    elif _is_longitude(name, attributes):
        middle = _short_way_round(shallow * 1.0, deep * 1.0)
    else:
        middle = shallow / 2 + deep / 2
    middle.attrs = attributes
    return middle


def _is_longitude(name: str, attributes: Mapping[Any, Any]) -> bool:
    is_east = re.fullmatch(r"(?i)degrees?_?e(ast)?", str(attributes.get("units", "")))
    return bool(
        is_east or attributes.get("standard_name") == "longitude" or _LONGITUDE.search(name)
    )


def _short_way_round(first: Any, second: Any) -> Any:
    """The midpoint, from -180 to 180 if either is negative, and else from 0 to 360."""
    middle = first / 2 + second / 2
    across = middle + 180
    across = across - 360 * (across >= 360 - 180 * ((first < 0) | (second < 0)))
    return middle.where(~(abs(second - first) > 180), across.astype(middle.dtype))
