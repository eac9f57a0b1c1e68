"""Dynamic height, and the other integrals down a profile. docs/profiles.md gives their rules."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..engine.description import Result
from ..inputs.types import Array, Values
from ..inputs.warning import warn
from .integrals import along_profiles, integral, kernel, scan_of
from .scan_rules import Scan
from .slabs import Columns

DYNAMIC_HEIGHT = Result("dynamic_height", "m2 s-2", "dynamic height anomaly")


def geo_strf_dyn_height(
    SA: Values,
    CT: Values,
    p: Values,
    p_ref: float = 0,
    axis: int = 0,
    max_dp: float = 1.0,
    interp_method: str = "pchip",
    *,
    dim: str | None = None,
) -> Any:
    """
    Dynamic height anomaly: -∫ δ dP from p_ref to p, with δ the specific volume anomaly.

    It is the geostrophic streamfunction on a surface of constant pressure (TEOS-10 manual,
    Eqn. (3.27.1)). The integral is the trapezoid sum on a lattice of `max_dp`, as in gsw.

    Parameters
    ----------
    SA, CT, p : array_like
        Absolute Salinity [g/kg], Conservative Temperature [degC] and sea pressure [dbar]. p must
        increase along `axis`, and if one-dimensional lies along it. A level with a gap is bridged.
    p_ref : float
        Where it is zero [dbar]. Above the first level, the top water is taken to reach up to it.
    axis : int
        The axis along which pressure increases.
    max_dp : float
        The lattice's spacing [dbar].
    interp_method : {'pchip', 'linear', 'mrst'}
        The curve between levels.
    dim : str, optional
        For DataArrays, the axis by name.

    Returns
    -------
    dynamic_height : array_like
        [m2 s-2]. NaN at a gap, and for a profile that has one level or does not reach p_ref.

    Examples
    --------
    >>> print(geo_strf_dyn_height([34.5, 35, 34.7], [25, 12, 3], [0, 200, 1500], 1500).round(3))
    [16.478 10.586  0.   ]
    """
    name = "geo_strf_dyn_height"
    scan = scan_of(name, "height_per_dbar", p_ref, max_dp, interp_method)
    return along_profiles(name, DYNAMIC_HEIGHT, scan, {"SA": SA, "CT": CT, "p": p}, axis, dim)


def geo_strf_steric_height(
    SA: Values,
    CT: Values,
    p: Values,
    p_ref: float = 0,
    axis: int = 0,
    max_dp: float = 1.0,
    interp_method: str = "pchip",
    *,
    dim: str | None = None,
) -> Any:
    """Steric height anomaly [m]: `geo_strf_dyn_height`, over a gravity of 9.7963 m s-2."""
    name, result = "geo_strf_steric_height", Result("steric_height", "m", "steric height anomaly")
    scan = scan_of(name, "steric_height_per_dbar", p_ref, max_dp, interp_method)
    return along_profiles(name, result, scan, {"SA": SA, "CT": CT, "p": p}, axis, dim)


def geo_strf_Montgomery(
    SA: Values, CT: Values, p: Values, p_ref: float, axis: int = 0, *, dim: str | None = None
) -> Any:
    """The streamfunction on a surface of constant δ [m2 s-2]: dynamic height + P δ.

    Its arguments are those of `geo_strf_dyn_height`, which it takes by 'mrst'.
    """
    return _from_height("geo_strf_Montgomery", "Montgomery", SA, CT, p, p_ref, axis, dim)


def geo_strf_Cunningham(
    SA: Values, CT: Values, p: Values, p_ref: float, axis: int = 0, *, dim: str | None = None
) -> Any:
    """Cunningham's streamfunction [m2 s-2]: dynamic height + dynamic enthalpy - h(SSO, 0, p).

    Its arguments are those of `geo_strf_dyn_height`, which it takes by 'mrst'.
    """
    return _from_height("geo_strf_Cunningham", "Cunningham", SA, CT, p, p_ref, axis, dim)


def _from_height(
    function: str, name: str, SA: Any, CT: Any, p: Any, p_ref: Any, axis: int, dim: Any
) -> Any:
    scan, named = scan_of(function, "height_per_dbar", p_ref), {"SA": SA, "CT": CT, "p": p}
    then = partial(_height_and_then, name)
    return along_profiles(function, kernel(name).results[0], scan, named, axis, dim, then)


def _height_and_then(name: str, scan: Scan, columns: Columns, *state: Array) -> list[Array]:
    (height,) = integral(scan, columns, *state)
    return [kernel(name).call([height, *state])]


def geo_strf_PISH(
    SA: Values, CT: Values, p: Values, p_ref: float, axis: int = 0, *, dim: str | None = None
) -> Any:
    """Pressure-integrated steric height [kg s-2]: ∫ P δ dP / g from the surface to p_ref.

    It is one number for each profile. Its arguments are those of `geo_strf_dyn_height`.
    """
    name, result = "geo_strf_PISH", Result("PISH", "kg s-2", "pressure-integrated steric height")
    scan = scan_of(name, "PISH_per_dbar", p_ref)._replace(reference=0.0, to_end=True)
    if scan.end < 0:
        raise ValueError(f"{name}: p_ref must not be negative")
    return along_profiles(name, result, scan, {"SA": SA, "CT": CT, "p": p}, axis, dim)


def travel_time(
    SA: Values, CT: Values, p: Values, lat: Values, axis: int = 0, *, dim: str | None = None
) -> Any:
    """The time that sound takes from each level to the surface and back [s].

    `lat` [degree] is one number for each profile. The rest are as for `geo_strf_dyn_height`.
    """
    name, result = "travel_time", Result("travel_time", "s", "round trip of sound to the surface")
    scan, named = scan_of(name, "travel_time_per_dbar", 0), {"SA": SA, "CT": CT, "p": p, "lat": lat}
    return along_profiles(name, result, scan, named, axis, dim, _travel_time)


def _travel_time(scan: Scan, columns: Columns, SA: Array, CT: Array, p: Array, lat: Array) -> Any:
    north, south = (
        ufunc.reduce(lat, -1, keepdims=True, initial=np.nan) for ufunc in (np.fmax, np.fmin)
    )
    if (north > south).any():
        raise ValueError(f"{columns.function}: lat must be one number for each profile")
    if (beyond := np.abs(north) > 90).any():
        warn(columns.function, "lat is beyond 90 degrees; is it swapped with the longitude?")
    (time,) = integral(scan, columns, SA, CT, p, np.where(beyond, np.nan, north))
    return [np.where(np.isnan(north) | beyond, np.nan, time)]
