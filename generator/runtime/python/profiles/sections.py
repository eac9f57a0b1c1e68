"""Between stations: distance and geostrophic velocity."""

from __future__ import annotations

import sys
from copy import copy as duplicate
from functools import partial
from typing import Any

import numpy as np

from ..engine.description import Result
from ..inputs import kinds, reading
from ..inputs.types import Array, Values
from . import dispatch, vertical_axis
from .integrals import kernel
from .slabs import Columns, by_columns
from .vertical_axis import Along

_UNITS = {"geo_strf": "m2 s-2", "lon": "degree", "lat": "degree", "p": "dbar"}
_MIDPOINTS = [
    Result("mid_lon", "degrees_east", "longitude midway between stations", "longitude"),
    Result("mid_lat", "degrees_north", "latitude midway between stations", "latitude"),
]


def distance(
    lon: Values, lat: Values, p: Values = 0, axis: int = -1, *, dim: str | None = None
) -> Any:
    """
    The great-circle distance between successive stations.

    Parameters
    ----------
    lon, lat : array_like
        Longitude and latitude [degree].
    p : array_like
        Sea pressure [dbar], which shortens the Earth's radius. It broadcasts against them.
    axis : int
        The axis along which the stations lie. For one-dimensional lon and lat it is the last.
    dim : str, optional
        For DataArrays, that axis by name.

    Returns
    -------
    distance : array_like
        [m], one shorter along the axis.
    """
    if dim is None and _rank(lon) == _rank(lat) == 1:
        has_labels = kinds.is_labelled(p) or _rank(p) < 2
        axis, dim = -1, _dimension_of(lon, lat) if has_labels else None
    return _between_stations("distance", "separation", {"lon": lon, "lat": lat, "p": p}, axis, dim)


def geostrophic_velocity(
    geo_strf: Values,
    lon: Values,
    lat: Values,
    p: Values = 0,
    axis: int = 0,
    *,
    dim: str | None = None,
) -> tuple[Any, Any, Any]:
    """
    The geostrophic velocity across each pair of successive stations, relative to that at p_ref.

    Parameters
    ----------
    geo_strf : array_like
        A geostrophic streamfunction [m2 s-2]: one value for each station, or a profile for each.
    lon, lat : array_like
        Longitude and latitude [degree], one-dimensional.
    p : array_like
        Sea pressure [dbar], for the distance. If one-dimensional, it lies along the vertical.
    axis : int
        The vertical axis of a two-dimensional `geo_strf`.
    dim : str, optional
        For DataArrays, that axis by name. Where `lon` is a DataArray, neither is needed.

    Returns
    -------
    velocity : array_like
        [m s-1], positive to the left of the track. On the equator it is infinite or NaN.
    mid_lon, mid_lat : array_like
        Midway between the stations [degree]. The longitudes run on across 180 and 360.
    """
    name, rank = "geostrophic_velocity", _rank(geo_strf)
    if not _rank(lon) == _rank(lat) == 1:
        raise ValueError(f"{name}: lon and lat must be one-dimensional")
    stations = _dimension_of(lon, lat)
    if stations is None and (rank not in (1, 2) or axis not in (-2, -1, 0, 1)):
        raise ValueError(f"{name}: geo_strf must have one dimension, or two with axis 0 or 1")
    if stations is not None and stations not in getattr(geo_strf, "dims", [stations]):
        raise ValueError(
            f"{name}: lon and lat lie along {stations!r}, which geo_strf lacks; rename it"
        )
    if dim is not None and dim not in set(getattr(geo_strf, "dims", ())) - {stations}:
        raise ValueError(f"{name}: dim {dim!r} is not a vertical dimension of geo_strf")
    if dim is not None:
        axis = geo_strf.dims.index(dim)  # type: ignore[union-attr]
    across = 1 - axis % 2 if rank == 2 else -1
    if stations is not None and rank == 2 and stations in getattr(geo_strf, "dims", ()):
        across = geo_strf.dims.index(stations)  # type: ignore[union-attr]
    if rank == 2 and _rank(p) == 1 and not kinds.is_labelled(p):
        p = dispatch.prepared(Along(name, _UNITS, []), {"p": p})["p"]
        p = vertical_axis.as_any_array(name, "p", p)
        is_vertical = p.shape[0] == _shape(geo_strf)[1 - across]
        p = p[None, :] if is_vertical == (across == 0) else p[:, None]
    named = {"geo_strf": geo_strf, "lon": lon, "lat": lat, "p": p}
    velocity = _between_stations(name, "velocity", named, across, stations)

    along = Along(name, _UNITS, _MIDPOINTS, "layers", "lon")
    midpoints = partial(by_columns, along, _midpoints)
    # The others go too, as their labels alone, so that the stations are aligned as they just were.
    for key in ("geo_strf", "p"):
        named[key] = _labels_beside(lon, lat, named[key], stations)
    mid_lon, mid_lat = dispatch.along_axis(along, named, 0, None, midpoints)
    return velocity, mid_lon, mid_lat


def _labels_beside(lon: Any, lat: Any, value: Any, stations: Any) -> Any:
    """Zeros with the value's labels of the stations, if the positions have such; else 0."""
    if stations in getattr(value, "indexes", ()):
        return sys.modules["xarray"].DataArray(
            np.zeros(value.sizes[stations]), {stations: value.indexes[stations]}, stations
        )
    if kinds.is_a(value, "pandas", "Series") and any(map(kinds.is_pandas, (lon, lat))):
        return sys.modules["pandas"].Series(0.0, value.index)
    return 0.0


def _shape(value: Any) -> tuple[int, ...]:
    return tuple(np.shape(value))


def _rank(value: Any) -> int:
    return len(_shape(value))


def _dimension_of(*positions: Any) -> Any:
    return next((value.dims[0] for value in positions if kinds.is_labelled(value)), None)


def _between_stations(function: str, name: str, named: dict[str, Any], axis: int, dim: Any) -> Any:
    own = duplicate(kernel(name))
    own.name = function

    def compute(arrays: dict[str, Any], axis: int) -> list[Any]:
        if min(arrays["lon"].shape[axis], arrays["lat"].shape[axis]) < 2:
            raise ValueError(
                f"{function}: lon and lat must have two stations or more along the axis"
            )
        return [
            own.call([end for array in arrays.values() for end in vertical_axis.ends(array, axis)])
        ]

    along = Along(function, _UNITS, own.results, "layers", "lon", along_too=("lat",))
    return dispatch.along_axis(along, named, axis, dim, compute)[0]


def _midpoints(columns: Columns, geo_strf: Array, lon: Array, lat: Array, p: Array) -> list[Array]:
    """The longitudes go on without a jump, and then by whole turns to have a mean nearest zero."""
    lon, lat, known = lon.astype(float), lat.astype(float), np.isfinite(lon)
    lon[~known] = np.nan
    if known.any():
        steps = np.diff(lon[known])
        turns = np.where(np.abs(steps) > 180, np.round(steps / 360), 0)
        lon[known] -= 360 * np.concatenate([[0], np.cumsum(turns)])
        lon -= 360 * np.round(lon[known].mean() / 360)
    return [(values[:-1] + values[1:]) / 2 for values in (lon, lat)]


def unwrap(lon: Values, centered: bool = True, copy: bool = True) -> Any:
    """
    Longitudes along a track, with the jumps of 360 degrees taken out.

    Parameters
    ----------
    lon : array_like
        One-dimensional, in degrees. NaN and masked values are passed over.
    centered : bool
        Whether to shift them all by whole turns, so that their mean is nearest zero.
    copy : bool
        Accepted as gsw does. The result is always a new array, masked if `lon` is.
    """
    given = reading.as_array("unwrap", "lon", lon)
    if given.ndim != 1:
        raise ValueError(f"unwrap: lon must be one-dimensional, but has the shape {given.shape}")
    track: Any = np.ma.masked_invalid(given).astype(float)
    known = ~np.ma.getmaskarray(track)
    if known.sum() > 1:
        whole = np.unwrap(track.data[known], period=360)
        track[known] = whole - (360 * np.round(whole.mean() / 360) if centered else 0)
    return track if kinds.is_masked(given) else track.filled(np.nan)
