"""Frazil: crystals of ice in seawater that is at its freezing point. All of it is air-free."""

from typing import Any, NamedTuple

from sympy import Eq

from ..notation import (
    Argument,
    At,
    Box,
    D,
    Empirical,
    Region,
    Solve,
    exact,
    function,
    helper,
    official,
    result,
)
from ..symbolic.operations import AtMost, Blank, Expr, Where, larger, smaller
from .air_free import EXACT, POLY, CT_at_enthalpy, Seawater
from .arguments import ARCTIC, SA, P, SA_bulk, h_bulk, h_pot_bulk, p, w, w_Ih
from .constants import cp0
from .freezing import BRINES
from .freezing_inverses import IN_FREEZING_RANGE
from .ice import cp_ice, h_ice, lapse_ice
from .needs import FRAZIL

_MOST_ICE = exact("0.9")
_ROUGH_LATENT_HEAT = 334_000
NO_EQUILIBRIUM = "All are NaN if over 0.9 of it would be ice, or its seawater over 120 g/kg."


class Equilibrium(NamedTuple):
    SA: Expr
    CT: Expr
    w: Expr
    tried_at: Region

    def results(self, *evidence: Any, **at: Expr) -> list[Expr]:
        """As a function's, with evidence for each, and perhaps at other arguments."""
        about = (
            ("SA_final", "g/kg", "Absolute Salinity of the seawater"),
            ("CT_final", "degC", "Conservative Temperature of the seawater"),
            ("w_Ih_final", "1", "mass fraction of ice"),
        )
        return [
            result(name, At(value, at) if at else value, unit, description, evidence=own)
            for (name, unit, description), value, own in zip(about, self, evidence, strict=False)
        ]


# fmt: off
def _equilibrium(
    bulk: Argument, CT_f: Expr, h_f: Expr, h_of_ice: Expr, CT_without_ice: Expr
) -> Equilibrium:
    """A mixture keeps its salt, which is all in the seawater, and its enthalpy `bulk`.

    `h_f` and `h_of_ice` are that enthalpy in seawater and in ice, at the freezing point.
    """
    mixed = (1 - w) * h_f + w * h_of_ice
    unfrozen = At(h_f, {"SA": SA_bulk})

    def mixtures(least_ice: Expr) -> Region:
        """Less than no ice stands for seawater above its freezing point."""
        made = {SA_bulk: (1 - larger(w, 0)) * SA, bulk: mixed}
        return Region(Box(BRINES | {w: (least_ice, _MOST_ICE)}), made=made, only=IN_FREEZING_RANGE)

    most = Empirical("1", smaller(1 - SA_bulk / 120, _MOST_ICE))
    guess = helper("w_rough", smaller(Empirical("1", (unfrozen - bulk) / _ROUGH_LATENT_HEAT), most),
                   "1", "mass fraction of ice, if salt made no difference")
    frozen = helper(
        "w_frozen",
        Solve(Eq(At(mixed, {"SA": SA_bulk / (1 - w)}), bulk), unknown=w, order=2, start=guess,
              bounds=(0, most), over=mixtures(0)),
        "1", "mass fraction of ice",
    )
    is_liquid = helper("is_liquid", AtMost(unfrozen, bulk), "1", "whether there is no ice")
    ice = helper("w_final", Where(is_liquid, 0, frozen), "1", frozen.description)
    salinity = helper("SA_final", SA_bulk / (1 - ice), "g/kg", "salinity of the seawater")
    temperature = helper("CT_final", Where(is_liquid, CT_without_ice, CT_f.at(SA=salinity)), "degC",
                         "temperature of the seawater")
    return Equilibrium(
        salinity + Blank(temperature), temperature, ice + Blank(temperature),
        mixtures(exact("-0.2"))
    )


def _potential_equilibrium(water: Seawater) -> Equilibrium:
    return _equilibrium(h_pot_bulk, water.CT_f, cp0 * water.CT_f, water.h_pot_ice, h_pot_bulk / cp0)


def _about(equilibrium: Equilibrium) -> Any:
    return {"needs": FRAZIL, "tried_at": equilibrium.tried_at, "note": NO_EQUILIBRIUM}


FRAZIL_STATE = _equilibrium(
    h_bulk, EXACT.CT_f, EXACT.h_f, h_ice.at(t=EXACT.t_f), CT_at_enthalpy.at(SA=SA_bulk, h=h_bulk)
)
function(
    "frazil_properties", (SA_bulk, h_bulk, p), "The seawater and ice that a mixture settles into",
    *FRAZIL_STATE.results(
        official("frazil_properties_SA_final", "33.9493657"),
        official("frazil_properties_CT_final", "-2.47598669"),
        official("frazil_properties_w_Ih_final", "0.00317450178"),
    ),
    **_about(FRAZIL_STATE), example=(34, -20_000, 0),
)
_potential = _potential_equilibrium(EXACT)
function(
    "frazil_properties_potential", (SA_bulk, h_pot_bulk, p),
    "The seawater and ice that a mixture settles into, from its potential enthalpy",
    *_potential.results(
        official("frazil_properties_potential_SA_final", "33.9351281"),
        official("frazil_properties_potential_CT_final", "-2.47515450"),
        official("frazil_properties_potential_w_Ih_final", "0.00275628294"),
    ),
    **_about(_potential),
)
_by_polynomials = _potential_equilibrium(POLY)
function(
    "frazil_properties_potential_poly", (SA_bulk, h_pot_bulk, p),
    "The seawater and ice that a mixture settles into, from its potential enthalpy, by polynomials",
    *_by_polynomials.results(
        official("frazil_properties_potential_poly_SA_final", "33.9350643"),
        official("frazil_properties_potential_poly_CT_final", "-2.47530944"),
        official("frazil_properties_potential_poly_w_Ih_final", "0.00275440585"),
    ),
    **_about(_by_polynomials),
)


def _ratios(water: Seawater, *evidence: Any) -> list[Expr]:
    """The mixture stays at its freezing point as pressure changes, and keeps its salt and entropy.

    So the heat that freezing gives off warms the seawater and the ice to the new freezing point.
    """
    CT_f, t_f = water.CT_f, water.t_f_for_slopes
    h, h_SA, h_CT = (value.at(CT=CT_f) for value in (water.h, water.h_SA, water.h_CT))
    H, c, lapse = (value.at(t=water.t_f) for value in (h_ice, cp_ice, lapse_ice))
    m = helper("m", c * w_Ih / (1 - w_Ih), "J kg-1 K-1", "heat capacity of the ice, per seawater")
    SA_P = helper(
        "SA_P",
        SA * (h_CT * D(CT_f, P) + m * (D(t_f, P) - lapse))
        / (h - H - SA * (h_SA + h_CT * D(CT_f, SA) + m * D(t_f, SA))),
        "g/kg Pa-1", "change of SA with pressure",
    )
    CT_P = helper("CT_P", D(CT_f, P) + D(CT_f, SA) * SA_P, "K Pa-1", "change of CT with pressure")
    by_CT, SA_by_P, CT_by_P = evidence
    return [
        result("dSA_dCT_frazil", SA_P / CT_P, "g/kg K-1", "change of SA with CT", evidence=by_CT),
        result("dSA_dP_frazil", SA_P, "g/kg Pa-1", SA_P.description, evidence=SA_by_P),
        result("dCT_dP_frazil", CT_P, "K Pa-1", CT_P.description, evidence=CT_by_P),
    ]


_RATIOS: Any = {
    "needs": FRAZIL, "range": BRINES,
    "tried_at": Region(Box(BRINES | {w_Ih: (0, _MOST_ICE)}), only=IN_FREEZING_RANGE),
}
function(
    "frazil_ratios_adiabatic", (SA, p, w_Ih),
    "How SA and CT change as seawater with frazil moves adiabatically",
    *_ratios(
        EXACT, official("dSA_dCT_frazil", "0.436100611", **ARCTIC),
        official("dSA_dP_frazil", "-3.38357158e-8", **ARCTIC),
        official("dCT_dP_frazil", "-7.75869490e-8", **ARCTIC),
    ),
    **_RATIOS,
)
function(
    "frazil_ratios_adiabatic_poly", (SA, p, w_Ih),
    "How SA and CT change as seawater with frazil moves adiabatically, by polynomials",
    *_ratios(
        POLY, official("dSA_dCT_frazil_poly", "0.436100986", **ARCTIC),
        official("dSA_dP_frazil_poly", "-3.38398880e-8", **ARCTIC),
        official("dCT_dP_frazil_poly", "-7.75964493e-8", **ARCTIC),
    ),
    **_RATIOS,
)
# fmt: on
