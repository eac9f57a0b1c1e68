"""Interpolation down profiles, with no overshoot."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from ..engine.description import Result
from ..inputs import preparing
from ..inputs.types import Array, Values
from . import dispatch, scans
from .scan_rules import METHODS, Scan
from .slabs import Columns, by_columns
from .vertical_axis import Along

FREEZING_POINT = "common.CT_freezing_poly"
_SA = Result("SA", "g/kg", "Absolute Salinity", "sea_water_absolute_salinity")
_CT = Result("CT", "degC", "Conservative Temperature", "sea_water_conservative_temperature")
_UNITS = {"SA": "g/kg", "CT": "degC", "p": "dbar", "p_i": "dbar"}


def pchip_interp(x: Values, y: Values, xi: Values, axis: int = 0, *, dim: str | None = None) -> Any:
    """
    y at xi, on the piecewise cubic Hermite curve that keeps the shape of the data.

    Parameters
    ----------
    x, y : array_like
        The data, in any units [1]. x must increase along `axis`, and if one-dimensional lies along
        it. A point where either is not finite is left out.
    xi : array_like
        Where to interpolate, in any order: one-dimensional, or one set for each profile.
    axis : int
        The axis along which x increases.
    dim : str, optional
        For DataArrays, that axis by name.

    Returns
    -------
    yi : array_like
        Beyond the data, the nearer end's value. With fewer than two points, NaN.
    """
    units = dict.fromkeys(("x", "y", "xi"), "")
    along = Along("pchip_interp", units, [Result("y", "", "")], "targets", "x", targets=("xi",))
    scan = Scan(METHODS.index("pchip"), holds_below=True)
    (result,) = _interpolated(along, scan, {"y": y, "x": x, "xi": xi}, axis, dim)
    return _named_as(y, result)


def sa_ct_interp(
    SA: Values, CT: Values, p: Values, p_i: Values, axis: int = 0, *, dim: str | None = None
) -> tuple[Any, Any]:
    """
    SA and CT at other pressures, by MRST-PCHIP (Barker and McDougall, 2020).

    The curve keeps its shape on the SA-CT diagram. A datum more than 0.1 K below freezing is raised
    to freezing, and a layer whose curve would fall that far at any of p_i is made straight.

    Parameters
    ----------
    SA, CT, p : array_like
        Absolute Salinity [g/kg], Conservative Temperature [degC] and sea pressure [dbar]. p must
        increase along `axis`, and if one-dimensional lies along it. A level with a gap is left out.
    p_i : array_like
        Where to interpolate [dbar], in any order: one-dimensional, or one set for each profile.
    axis : int
        The axis along which pressure increases.
    dim : str, optional
        For DataArrays, that axis by name.

    Returns
    -------
    SA_i, CT_i : array_like
        Above the first level, its values. Below the last, or with fewer than three levels, NaN.
    """
    along = Along("sa_ct_interp", _UNITS, [_SA, _CT], "targets", targets=("p_i",))
    scan = Scan(METHODS.index("mrst"), fewest_levels=3, freezing_point=FREEZING_POINT)
    SA_i, CT_i = _interpolated(along, scan, {"SA": SA, "CT": CT, "p": p, "p_i": p_i}, axis, dim)
    return SA_i, CT_i


def tracer_ct_interp(
    tracer: Values,
    CT: Values,
    p: Values,
    p_i: Values,
    factor: float = 9.0,
    axis: int = 0,
    *,
    dim: str | None = None,
) -> tuple[Any, Any]:
    """
    A tracer and CT at other pressures, as `sa_ct_interp` but with no rule about freezing.

    Parameters
    ----------
    tracer, CT, p, p_i, axis, dim
        As for `sa_ct_interp`, with CT in [degC] and the pressures in [dbar].
    factor : float
        The change in CT that counts as much as one unit of the tracer.

    Returns
    -------
    tracer_i, CT_i : array_like
    """
    name = "tracer_ct_interp"
    factor = preparing.one_number(name, "factor", "", factor)
    if not (math.isfinite(factor) and factor):
        raise ValueError(f"{name}: factor must be a finite number other than 0, not {factor}")
    results = [Result("tracer", "", ""), _CT]
    along = Along(name, _UNITS | {"tracer": ""}, results, "targets", targets=("p_i",))
    scan = Scan(METHODS.index("mrst"), fewest_levels=3, factor=factor)
    named = {"tracer": tracer, "CT": CT, "p": p, "p_i": p_i}
    tracer_i, CT_i = _interpolated(along, scan, named, axis, dim)
    return _named_as(tracer, tracer_i), CT_i


def _interpolated(along: Along, scan: Scan, named: dict[str, Any], axis: int, dim: Any) -> Any:
    """`named` has the curves, then the vertical argument, then the targets."""
    compute = partial(by_columns, along, partial(_of_columns, scan))
    return dispatch.along_axis(along, named, axis, dim, compute)


def _of_columns(scan: Scan, columns: Columns, *arrays: Array) -> list[Array]:
    *curves, p, targets = arrays
    return scans.run(columns, scan, p, curves, targets)[0]


def _named_as(source: Any, result: Any) -> Any:
    """What is interpolated is still the same quantity, so it keeps its name and attributes."""
    if hasattr(result, "attrs") and hasattr(source, "attrs"):
        result.attrs = dict(source.attrs)
        if getattr(source, "name", None) is not None and hasattr(type(result), "name"):
            result.name = source.name
    return result
