"""Define the functions for ice and sea ice that melt into air-free seawater.

Mixing at constant pressure keeps mass, salt and enthalpy. Sea ice is ice with pockets of brine,
which is at its own freezing point.
"""

from typing import Any, NamedTuple

from sympy import Eq

from ..notation import (
    At,
    Box,
    Region,
    Solve,
    amount,
    define,
    function,
    helper,
    pure,
    result,
)
from ..symbolic.operations import AtMost, Blank, Expr, Valid, all_of, larger
from .air_free import EXACT, POLY, CT_at_enthalpy, Seawater
from .arguments import (
    CT,
    SA,
    SA_seaice,
    p,
    share,
    t_Ih,
    t_seaice,
    w,
    w_Ih,
    w_seaice,
)
from .constants import cp0
from .frazil import FRAZIL_STATE, NO_EQUILIBRIUM
from .freezing import BRINES
from .freezing_inverses import IN_FREEZING_RANGE
from .ice import enthalpy_ice, h_ice
from .needs import MELTING
from .stated_waters import FREEZING_RANGE, beside_ice, beside_sea_ice

# Water at a freezing point that was computed elsewhere may be this far on the wrong side of ours.
_ROUNDING = amount("1e-11", "K")
_MICROKELVIN = amount("1e-6", "K")


class Solid(NamedTuple):
    """The ice or sea ice that melts, as its salinity S and its specific enthalpy K.

    From `_solid`, K is NaN unless the solid is frozen and the seawater is not.
    """

    S: Expr
    K: Expr


# fmt: off
def _solid(
    water: Seawater, salinity: Expr, enthalpy: Expr, temperature: Expr, margin: Expr
) -> Solid:
    is_frozen = AtMost(temperature, water.t_f.at(SA=salinity) - margin)
    is_liquid = AtMost(water.CT_f - _ROUNDING, CT)
    return Solid(salinity, helper(
        "h_solid", Valid(all_of(is_frozen, is_liquid), enthalpy), "J kg-1",
        "specific enthalpy of the solid, if it is frozen and the seawater is not",
    ))


def _ice(water: Seawater, margin: Expr = -_ROUNDING) -> Solid:
    return _solid(water, 0, enthalpy_ice.at(t=t_Ih), t_Ih, margin)


def _sea_ice(water: Seawater) -> Solid:
    brine = helper("SA_brine", water.SA_brine.at(t=t_seaice), "g/kg", "salinity of the brine")
    pure = h_ice.at(t=t_seaice)
    enthalpy = pure + SA_seaice / brine * (water.h_at_t.at(SA=brine, t=t_seaice) - pure)
    return _solid(water, SA_seaice, enthalpy, t_seaice, _MICROKELVIN)


def _mixed(solid: Solid, fraction: Expr, h: Expr = EXACT.h) -> dict[str, Expr]:
    return {
        "SA": (1 - fraction) * SA + fraction * solid.S,
        "h": (1 - fraction) * h + fraction * solid.K,
    }


def _ratio(water: Seawater, solid: Solid) -> Expr:
    """The ratio dSA/dCT in which seawater changes as a little of the solid melts into it.

    Per unit of mass, the solid changes SA by S - SA, and h by K - h, which is h_SA dSA + h_CT dCT.
    """
    return (SA - solid.S) * water.h_CT / (water.h - solid.K - (SA - solid.S) * water.h_SA)


def _sea_ice_ratio(water: Seawater, solid: Solid) -> Expr:
    return Valid(all_of(AtMost(0, SA_seaice), AtMost(SA_seaice, 15)), _ratio(water, solid))


def _equilibrium_ratio(water: Seawater) -> Expr:
    return At(_ratio(water, Solid(0, h_ice.at(t=water.t_f))), {"CT": water.CT_f})


_ICE, _SEA_ICE = (SA, CT, p, t_Ih), (SA, CT, p, SA_seaice, t_seaice)
_ice_exact, _sea_ice_exact = _ice(EXACT), _sea_ice(EXACT)
_NOT_FROZEN = "It is NaN if the seawater is below its freezing point, or the ice above its own."
_TOO_COLD = f"{_NOT_FROZEN} So it is for brine over 120 g/kg: below -7.67 degC at 0 dbar."


def _of_ice(water: Seawater) -> Any:
    return {"needs": MELTING, "tried_at": beside_ice(water.CT_f, water.t_f), "note": _NOT_FROZEN}


def _of_sea_ice(water: Seawater) -> Any:
    return {"needs": MELTING, "tried_at": beside_sea_ice(water.CT_f, water.t_f), "note": _TOO_COLD}


# The direction in which the first of the melt moves seawater.

_RATIO = "g/kg K-1"
_BY_ICE = "change of SA with CT as ice melts into seawater"
_BY_SEA_ICE = "change of SA with CT as sea ice melts into seawater"
melting_ice_SA_CT_ratio = define(
    "melting_ice_SA_CT_ratio", _ICE, _ratio(EXACT, _ice_exact), _RATIO, _BY_ICE, result="dSA_dCT",
    **_of_ice(EXACT), example=(35, 1, 500, -20),
)
melting_ice_SA_CT_ratio_poly = define(
    "melting_ice_SA_CT_ratio_poly", _ICE, _ratio(POLY, _ice(POLY)), _RATIO,
    f"{_BY_ICE}, by polynomials", result="dSA_dCT",
    **_of_ice(POLY),
)
melting_seaice_SA_CT_ratio = define(
    "melting_seaice_SA_CT_ratio", _SEA_ICE, _sea_ice_ratio(EXACT, _sea_ice_exact), _RATIO,
    _BY_SEA_ICE, result="dSA_dCT",
    **_of_sea_ice(EXACT),
)
melting_seaice_SA_CT_ratio_poly = define(
    "melting_seaice_SA_CT_ratio_poly", _SEA_ICE, _sea_ice_ratio(POLY, _sea_ice(POLY)), _RATIO,
    f"{_BY_SEA_ICE}, by polynomials", result="dSA_dCT",
    **_of_sea_ice(POLY),
)

# With both at the freezing point, sea ice's brine is the seawater itself, and only its ice counts.

_AT_FREEZING: Any = {
    "result": "dSA_dCT", "needs": MELTING, "range": BRINES, "tried_at": FREEZING_RANGE,
}
_exactly, _by_polynomials = _equilibrium_ratio(EXACT), _equilibrium_ratio(POLY)
melting_ice_equilibrium_SA_CT_ratio = define(
    "melting_ice_equilibrium_SA_CT_ratio", (SA, p), _exactly, _RATIO,
    f"{_BY_ICE}, both at freezing", **_AT_FREEZING,
)
melting_ice_equilibrium_SA_CT_ratio_poly = define(
    "melting_ice_equilibrium_SA_CT_ratio_poly", (SA, p), _by_polynomials, _RATIO,
    f"{_BY_ICE}, both at freezing, by polynomials", **_AT_FREEZING,
)
melting_seaice_equilibrium_SA_CT_ratio = define(
    "melting_seaice_equilibrium_SA_CT_ratio", (SA, p), _exactly, _RATIO,
    f"{_BY_SEA_ICE}, both at freezing", **_AT_FREEZING,
)
melting_seaice_equilibrium_SA_CT_ratio_poly = define(
    "melting_seaice_equilibrium_SA_CT_ratio_poly", (SA, p), _by_polynomials, _RATIO,
    f"{_BY_SEA_ICE}, both at freezing, by polynomials", **_AT_FREEZING,
)

# A given amount of solid.

_bulk = _mixed(_ice(EXACT, _MICROKELVIN), w_Ih)
function(
    "melting_ice_into_seawater", (SA, CT, p, w_Ih, t_Ih),
    "The seawater and ice that are left after ice is mixed into seawater",
    *FRAZIL_STATE.results(SA_bulk=_bulk["SA"], h_bulk=_bulk["h"]),
    needs=MELTING, tried_at=beside_ice(EXACT.CT_f, EXACT.t_f, saltiest=42),
    note=f"{_NOT_FROZEN} {NO_EQUILIBRIUM}", example=(35, 2, 0, 0.01, -10),
)

_melted = _mixed(_sea_ice_exact, w_seaice)
_coldest = EXACT.h_f.at(SA=_melted["SA"]) - cp0 * amount(1, "K")
CT_melted = helper(
    "CT_melted", Valid(AtMost(_coldest, _melted["h"]), CT_at_enthalpy.at(**_melted)), "degC",
    "CT once all has melted",
)
function(
    "melting_seaice_into_seawater", (SA, CT, p, w_seaice, SA_seaice, t_seaice),
    "The seawater that is left after all of some sea ice has melted into it",
    result("SA_final", _melted["SA"] + Blank(CT_melted), "g/kg", "Absolute Salinity"),
    result("CT_final", CT_melted, "degC", "Conservative Temperature"),
    needs=MELTING, tried_at=beside_sea_ice(EXACT.CT_f, EXACT.t_f),
    note=f"{_TOO_COLD} The result may be supercooled by about 1 K, and beyond that is NaN.",
)


# As much solid as brings the seawater to its freezing point.

# The enthalpy comes second, so that its NaN is kept.
h_liquid = helper(
    "h_liquid", larger(EXACT.h_f, EXACT.h), "J kg-1", "enthalpy, which rounding may not freeze"
)
# The points that decide the solver's steps. CT and t_Ih count from the freezing points.
_WITH_ICE = Region(
    Box({SA: (0, 120), p: (0, 10_000), CT: (0, 40), t_Ih: (-100, pure("-2e-6"))}, edge=3),
    made={CT: EXACT.CT_f + CT, t_Ih: EXACT.t_f.at(SA=0) + t_Ih}, only=IN_FREEZING_RANGE,
)
_least_brine = SA_seaice + pure("1e-4")
_WITH_SEA_ICE = Region(
    Box({SA: (0, 120), p: (0, 5000), CT: (0, 40), SA_seaice: (0, 15), share: (0, 1)}, edge=3),
    made={
        CT: EXACT.CT_f + CT,
        t_seaice: EXACT.t_f.at(SA=_least_brine + share**2 * (119 - _least_brine)),
    },
)


def _to_freeze(solid: Solid, over: Region, fraction: str) -> list[Expr]:
    mixed = _mixed(solid, w, h_liquid)
    warmth, chill = h_liquid - EXACT.h_f, EXACT.h_f.at(SA=solid.S) - solid.K
    start = warmth / (warmth + chill)
    found = helper(
        "w_freeze",
        Solve(Eq(mixed["h"], EXACT.h_f.at(SA=mixed["SA"])), unknown=w, order=2, start=start,
              bounds=(0, 1), over=over),
        "1", "mass fraction of the solid",
    )
    salinity = helper("SA_freeze", At(mixed["SA"], {"w": found}), "g/kg", "Absolute Salinity")
    return [
        result("SA_freeze", salinity, "g/kg", "Absolute Salinity at freezing"),
        result("CT_freeze", EXACT.CT_f.at(SA=salinity), "degC",
               "Conservative Temperature at freezing"),
        result(fraction, found, "1", found.description),
    ]


function(
    "ice_fraction_to_freeze_seawater", _ICE,
    "How much ice must melt into seawater to bring it to its freezing point",
    *_to_freeze(_ice_exact, _WITH_ICE, "w_Ih"),
    **_of_ice(EXACT),
)
function(
    "seaice_fraction_to_freeze_seawater", _SEA_ICE,
    "How much sea ice must melt into seawater to bring it to its freezing point",
    *_to_freeze(_sea_ice_exact, _WITH_SEA_ICE, "w_seaice"),
    **_of_sea_ice(EXACT),
)
# fmt: on
