"""Build the coordinates of results along a dimension of DataArrays, such as layers' midpoints."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from typing import Any

import numpy as np

from ..inputs import kinds
from ..profiles import vertical_axis

_LONGITUDE = re.compile(r"(?i)(^|_)(geo|[tuv])?(lon(s|gitudes?)?\d*($|_)|long$)|^glam[tuvf]$")
_PLAIN_NUMBERS = frozenset(map(np.dtype, "fdhilqHILQ"))
_EAST = re.compile(r"(?i)degrees?_?e(ast)?")
# Attributes that midpoints would make untrue.
_OF_LEVELS = ("bounds", "actual_range")
_FLAG = re.compile(r"(?i)(^|_)(qc|quality|q?c?flags?)\d*($|_)")


def merged(arrays: Sequence[Any], dim: Any, places: str) -> Any:
    """Return the results' coordinates, merged from the arrays' as xarray's arithmetic merges them.

    The coordinates along `dim` stay if `places` is "levels", become midpoints if it is "layers",
    and are dropped otherwise.
    """
    found, midpoints = None, {}
    for array in arrays:
        along = {name: c for name, c in array.coords.variables.items() if dim in c.dims}
        if len(array.coords) > (0 if places == "levels" else len(along)):
            kept = (
                without_those_along(array, dim) if along and places != "levels" else array
            ).coords
            found = kept.to_dataset() if found is None else found.coords.merge(kept)
        for name, coordinate in along.items() if places == "layers" else ():
            if name not in midpoints and _is_measured(str(name), coordinate, name == dim):
                axis = coordinate.dims.index(dim)
                middle = _midpoints(str(name), coordinate, coordinate.data, axis)
                midpoints[name] = sys.modules["xarray"].Variable(coordinate.dims, *middle)
    return midpoints if found is None else found.assign_coords(midpoints).coords


def without_those_along(array: Any, dim: Any) -> Any:
    return array.drop_vars([name for name, own in array.coords.items() if dim in own.dims])


def in_layers_of(cast: Any) -> Callable[[Any], Any] | None:
    """Return a function that turns values for the layers of one cast into a labelled DataArray.

    The coordinates are those that `merged` would give. Return None if the cast's are unusual.
    """
    xarray, (dim,) = sys.modules["xarray"], cast.dims
    plain_index = sys.modules["xarray.core.indexes"].PandasIndex
    if any(name != dim or type(own) is not plain_index for name, own in cast._indexes.items()):
        return None
    coordinates = {name: c.copy(deep=False) for name, c in cast._coords.items() if not c.dims}
    indexes = {}
    for name, own in cast._coords.items():
        if not (own.dims and _is_measured(str(name), own, name == dim)):
            continue
        if name != dim:
            coordinates[name] = xarray.Variable(own.dims, *_midpoints(str(name), own, own.data, 0))
            continue
        if dim not in cast._indexes or own.dtype not in _PLAIN_NUMBERS:
            return None
        middle, attributes = _midpoints(str(dim), own, cast._indexes[dim].index.to_numpy(), 0)
        labels = sys.modules["pandas"].Index(middle, name=dim, copy=False)
        indexes[dim] = plain_index(labels, dim, middle.dtype, fastpath=True)
        coordinates |= indexes[dim].create_variables()
        coordinates[dim].attrs = attributes
    spare = [coordinates]

    def label(values: Any) -> Any:
        own = spare.pop() if spare else {n: c.copy(deep=False) for n, c in coordinates.items()}
        variable = xarray.Variable(cast.dims, values, fastpath=True)
        return xarray.DataArray(variable, own, indexes=indexes, fastpath=True)

    return label


def _is_measured(name: str, coordinate: Any, is_index: bool) -> bool:
    """True if the midpoint of two values of the coordinate has a meaning, unlike that of flags."""
    attributes, kind = coordinate.attrs, coordinate.dtype.kind
    if _FLAG.search(name) or any(str(key).startswith("flag_") for key in attributes):
        return False
    if kind == "O":
        first = None if kinds.is_lazy(coordinate.data) else next(iter(coordinate.values.flat), None)
        return kinds.is_a(first, "cftime", "datetime") or kinds.is_a(first, "datetime", "date")
    return kind in "fmM" or (kind in "iu" and (is_index or "units" in attributes))


def _midpoints(name: str, coordinate: Any, values: Any, axis: int) -> tuple[Any, dict[Any, Any]]:
    """Return the midpoints between a coordinate's successive values, and attributes for them."""
    attributes = {key: value for key, value in coordinate.attrs.items() if key not in _OF_LEVELS}
    values = _divisible(values)
    if values.shape[axis] == 1:
        values = values[(slice(None),) * axis + (slice(0),)]
    shallow, deep = vertical_axis.ends(values, axis)
    if values.dtype.kind not in "fiu":
        middle = shallow + (deep - shallow) / 2
    elif _is_longitude(name, attributes):
        middle = _short_way_round(shallow * 1.0, deep * 1.0)
    else:
        middle = shallow / 2 + deep / 2
    return middle, attributes


def _divisible(values: Any) -> Any:
    """Convert the values to a type that can hold their midpoints, which whole seconds cannot."""
    if not isinstance(values.dtype, np.dtype):
        # One of pandas' own types: times in a zone, or numbers that may be missing.
        values = sys.modules["pandas"].Index(getattr(values, "array", values)).array
        is_time = values.dtype.kind == "M"
        return values + timedelta(0) if is_time else values.to_numpy(float, na_value=np.nan)
    if values.dtype.kind in "mM" and np.datetime_data(values.dtype)[0] == "s":
        return values.astype(values.dtype.str.replace("[s]", "[ms]"))
    # Adding a timedelta gives one of pandas' Timestamps its microseconds.
    return values + timedelta(0) if values.dtype.kind == "O" else values


def _is_longitude(name: str, attributes: Mapping[Any, Any]) -> bool:
    is_east = _EAST.fullmatch(str(attributes.get("units", "")))
    return bool(
        is_east or attributes.get("standard_name") == "longitude" or _LONGITUDE.search(name)
    )


def _short_way_round(first: Any, second: Any) -> Any:
    """Return the midpoint of two longitudes, on the shorter way round the globe.

    It is from -180 to 180 if either longitude is negative, and else from 0 to 360.
    """
    middle = first / 2 + second / 2
    across = middle + 180
    across = across - 360 * (across >= 360 - 180 * ((first < 0) | (second < 0)))
    return np.where(abs(second - first) > 180, across.astype(middle.dtype), middle)
