"""Define the salinity or pressure at which seawater freezes at a given temperature.

Each is NaN unless its root is in the freezing range: SA from 0 to 120 g/kg and p up to 10000 dbar,
less the corner beyond the line from (120, 5000) to (50, 10000).
"""

from dataclasses import replace
from typing import Any

from sympy import Eq

from ..notation import (
    Argument,
    Box,
    Empirical,
    Region,
    Solve,
    define,
    helper,
    pure,
)
from ..symbolic.operations import AtMost, Expr, smaller
from .arguments import CT, SA, p, saturation_fraction, t
from .freezing import BRINES, CT_freezing, CT_freezing_poly, t_fitted, t_freezing, t_freezing_poly
from .needs import FREEZING
from .stated_waters import at_freezing

# fmt: off
_saltiest = helper(
    "saltiest", Empirical("g/kg", smaller(190 - 7 * p / 500, 120)), "g/kg",
    "greatest salinity of the freezing range",
)
_deepest = helper(
    "deepest", Empirical("dbar", smaller(500 * (190 - SA) / 7, 10_000)), "dbar",
    "greatest pressure of the freezing range",
)
IN_FREEZING_RANGE = AtMost(SA, _saltiest)
_NOTE = "It is NaN unless the root has SA <= 120, p <= 10000 and SA + 0.014 p <= 190."


def _at_freezing(temperature: Argument, freezing: Expr) -> Region:
    """The points at which a solver must converge: the freezing range, at the freezing point.

    Nearly fresh water has points of its own, since it converges slowest.
    """
    air = {saturation_fraction: (0, 1)}
    boxes = (Box(BRINES | air), Box(BRINES | air | {SA: (0, pure("0.05"))}, count=100, edge=3))
    return Region(*boxes, made={temperature: freezing}, only=IN_FREEZING_RANGE)


def _salinity(temperature: Argument, freezing: Expr, like: Expr) -> Solve:
    """Set up the solver for the SA at which the freezing point `freezing` equals `temperature`.

    The guess comes from how far the temperature is below that of freezing fresh water, which the
    expression `like` gives. The curvature is unbounded in fresh water, which leaves Newton's method
    an order of 1.5.
    """
    below = like.at(SA=0) - temperature
    return Solve(
        Eq(freezing, temperature), unknown=SA, order=1.5,
        start=17 * below, fit=(below, below**2, below**3, below * p, below**2 * p),
        bounds=(0, _saltiest), only_if=AtMost(p, 10_000), over=_at_freezing(temperature, freezing),
    )


def _from_guess(root: Solve, rough: Solve, name: str) -> Solve:
    """Make the solver `root` start from the root of the cheaper equation `rough`.

    That first guess is called `name`, and is held within the bounds.
    """
    guess = helper(name, replace(rough, clamped=True, only_if=None, order=2), root.unknown.unit,
                   "root of the polynomial")
    return replace(root, start=guess, fit=())


def _about(root: Solve, temperature: Argument) -> Any:
    return {
        "needs": FREEZING, "range": BRINES | {temperature: (-12, 0)},
        "tried_at": at_freezing(temperature, root.equation.lhs),
        "manual": "section 3.33", "note": _NOTE,
    }


_SALINITY = "Absolute Salinity at which seawater freezes"
_AS_SA: Any = {"result": "SA", "standard_name": "sea_water_absolute_salinity"}

_from_CT_poly = _salinity(CT, CT_freezing_poly, like=CT_freezing_poly)
SA_freezing_from_CT_poly = define(
    "SA_freezing_from_CT_poly", (CT, p, saturation_fraction), _from_CT_poly, "g/kg", _SALINITY,
    summary=f"{_SALINITY} at this CT, by the polynomial", **_AS_SA, **_about(_from_CT_poly, CT),
)
_from_CT = _from_guess(_salinity(CT, CT_freezing, CT_freezing_poly), _from_CT_poly, "SA_near_CT")
SA_freezing_from_CT = define(
    "SA_freezing_from_CT", (CT, p, saturation_fraction), _from_CT, "g/kg", _SALINITY,
    summary=f"{_SALINITY} at this CT", **_AS_SA, **_about(_from_CT, CT),
    example=(-2, 0, 1),
)
_from_t_fitted = _salinity(t, t_fitted, like=t_fitted)
_from_t = _from_guess(_salinity(t, t_freezing, t_fitted), _from_t_fitted, "SA_near_t")
SA_freezing_from_t = define(
    "SA_freezing_from_t", (t, p, saturation_fraction), _from_t, "g/kg", _SALINITY,
    summary=f"{_SALINITY} at this t", **_AS_SA, **_about(_from_t, t),
    example=(-2, 0, 1),
)
_from_t_poly = replace(_salinity(t, t_freezing_poly, t_fitted), start=_from_t.start, fit=())
SA_freezing_from_t_poly = define(
    "SA_freezing_from_t_poly", (t, p, saturation_fraction), _from_t_poly, "g/kg", _SALINITY,
    summary=f"{_SALINITY} at this t, by the polynomial", **_AS_SA, **_about(_from_t_poly, t),
)


def _pressure(freezing: Expr) -> Solve:
    below = CT_freezing_poly.at(p=0) - CT
    return Solve(
        Eq(freezing, CT), unknown=p, order=2,
        start=1200 * below, fit=(below, below**2, below * SA), bounds=(0, _deepest),
        only_if=AtMost(SA, 120), over=_at_freezing(CT, freezing),
    )


_at_CT = _from_guess(_pressure(CT_freezing), _pressure(CT_freezing_poly), "p_near_CT")
pressure_freezing_CT = define(
    "pressure_freezing_CT", (SA, CT, saturation_fraction), _at_CT, "dbar",
    "sea pressure at which seawater freezes", result="p", **_about(_at_CT, CT),
    example=(35, -3, 1),
)
# fmt: on
