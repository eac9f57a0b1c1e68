"""Define the functions of frazil: crystals of ice in seawater that is at its freezing point.

The seawater is always air-free.
"""

from typing import Any, NamedTuple

from sympy import Dummy, Eq, Matrix

from ..notation import (
    Argument,
    At,
    Box,
    D,
    Empirical,
    Region,
    Solve,
    function,
    helper,
    linear_solution,
    pure,
    result,
)
from ..symbolic.operations import AtMost, Blank, Expr, Where, smaller
from .air_free import EXACT, POLY, CT_at_enthalpy, Seawater
from .arguments import SA, P, SA_bulk, h_bulk, h_pot_bulk, p, w, w_Ih
from .constants import cp0
from .freezing import BRINES
from .freezing_inverses import IN_FREEZING_RANGE
from .ice import cp_ice, h_ice, lapse_ice
from .needs import FRAZIL
from .stated_waters import WITH_FRAZIL, mixtures

_MOST_ICE = pure("0.9")
_ROUGH_LATENT_HEAT = 334_000
NO_EQUILIBRIUM = "All are NaN if over 0.9 of it would be ice, or its seawater over 120 g/kg."


class Equilibrium(NamedTuple):
    SA: Expr
    CT: Expr
    w: Expr
    tried_at: Region

    def results(self, **at: Expr) -> list[Expr]:
        """Make a function's three results: the final SA, CT and mass fraction of ice.

        `at` gives other values for the arguments, if the results are wanted there.
        """
        about = (
            ("SA_final", "g/kg", "Absolute Salinity of the seawater"),
            ("CT_final", "degC", "Conservative Temperature of the seawater"),
            ("w_Ih_final", "1", "mass fraction of ice"),
        )
        return [
            result(name, At(value, at) if at else value, unit, description)
            for (name, unit, description), value in zip(about, self, strict=False)
        ]


# fmt: off
def _equilibrium(
    bulk: Argument, CT_f: Expr, h_f: Expr, h_of_ice: Expr, CT_without_ice: Expr
) -> Equilibrium:
    """Define the SA, CT and mass fraction of ice that a mixture of seawater and ice settles into.

    The mixture keeps its salt, which is all in the seawater, and its enthalpy `bulk`. `h_f` and
    `h_of_ice` are that enthalpy in seawater and in ice, at the freezing point.
    """
    mixed = (1 - w) * h_f + w * h_of_ice
    unfrozen = At(h_f, {"SA": SA_bulk})
    region = Region(Box(BRINES | {w: (0, _MOST_ICE)}), made={SA_bulk: (1 - w) * SA, bulk: mixed},
                    only=IN_FREEZING_RANGE)
    most = Empirical("1", smaller(1 - SA_bulk / 120, _MOST_ICE))
    guess = helper("w_rough", smaller(Empirical("1", (unfrozen - bulk) / _ROUGH_LATENT_HEAT), most),
                   "1", "mass fraction of ice, if salt made no difference")
    frozen = helper(
        "w_frozen",
        Solve(Eq(At(mixed, {"SA": SA_bulk / (1 - w)}), bulk), unknown=w, order=2, start=guess,
              bounds=(0, most), over=region),
        "1", "mass fraction of ice",
    )
    is_liquid = helper("is_liquid", AtMost(unfrozen, bulk), "1", "whether there is no ice")
    ice = helper("w_final", Where(is_liquid, 0, frozen), "1", frozen.description)
    salinity = helper("SA_final", SA_bulk / (1 - ice), "g/kg", "salinity of the seawater")
    temperature = helper("CT_final", Where(is_liquid, CT_without_ice, CT_f.at(SA=salinity)), "degC",
                         "temperature of the seawater")
    return Equilibrium(
        salinity + Blank(temperature), temperature, ice + Blank(temperature), mixtures(bulk, mixed)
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
    *FRAZIL_STATE.results(),
    **_about(FRAZIL_STATE), example=(34, -20_000, 0),
)
_potential = _potential_equilibrium(EXACT)
function(
    "frazil_properties_potential", (SA_bulk, h_pot_bulk, p),
    "The seawater and ice that a mixture settles into, from its potential enthalpy",
    *_potential.results(),
    **_about(_potential),
)
_by_polynomials = _potential_equilibrium(POLY)
function(
    "frazil_properties_potential_poly", (SA_bulk, h_pot_bulk, p),
    "The seawater and ice that a mixture settles into, from its potential enthalpy, by polynomials",
    *_by_polynomials.results(),
    **_about(_by_polynomials),
)


def _ratios(water: Seawater) -> list[Expr]:
    """Make the results dSA/dCT, dSA/dP and dCT/dP, for seawater with ice that stays at freezing.

    Take a kilogram of seawater with its ice, and raise the pressure by 1 Pa. The mixture keeps its
    salt, and its enthalpy grows only by the work of compression, which is left out on both sides.
    Those two laws are linear equations for the change of SA and for the mass of ice that melts.
    """
    CT_f, t_f = water.CT_f, water.t_f_for_slopes
    h, h_SA, h_CT = (value.at(CT=CT_f) for value in (water.h, water.h_SA, water.h_CT))
    H, c, lapse = (value.at(t=water.t_f) for value in (h_ice, cp_ice, lapse_ice))
    ice_mass = w_Ih / (1 - w_Ih)
    m = helper("m", c * ice_mass, "J kg-1 K-1", "heat capacity of the ice, per seawater")

    melts, dSA = Dummy(), Dummy()
    dCT, dt = (D(freezing, P) + D(freezing, SA) * dSA for freezing in (CT_f, t_f))
    now = M_sea, M_ice, S, h_sea, h_solid = [Dummy() for _ in range(5)]
    values = dict(zip(now, (1, ice_mass, SA, h, H), strict=True))
    changes = Matrix([melts, -melts, dSA, h_SA * dSA + h_CT * dCT, c * (dt - lapse)])
    conserved = Matrix([M_sea * h_sea + M_ice * h_solid, M_sea * S])
    laws = (conserved.jacobian(now).xreplace(values) * changes).subs(c * ice_mass, m)

    slope = linear_solution(laws, [melts, dSA])[dSA]
    SA_P = helper("SA_P", slope, "g/kg Pa-1", "change of SA with pressure")
    CT_P = helper("CT_P", dCT.xreplace({dSA: SA_P}), "K Pa-1", "change of CT with pressure")
    return [
        result("dSA_dCT_frazil", SA_P / CT_P, "g/kg K-1", "change of SA with CT"),
        result("dSA_dP_frazil", SA_P, "g/kg Pa-1", SA_P.description),
        result("dCT_dP_frazil", CT_P, "K Pa-1", CT_P.description),
    ]


_RATIOS: Any = {"needs": FRAZIL, "range": BRINES, "tried_at": WITH_FRAZIL}
function(
    "frazil_ratios_adiabatic", (SA, p, w_Ih),
    "How SA and CT change as seawater with frazil moves adiabatically",
    *_ratios(EXACT),
    **_RATIOS,
)
function(
    "frazil_ratios_adiabatic_poly", (SA, p, w_Ih),
    "How SA and CT change as seawater with frazil moves adiabatically, by polynomials",
    *_ratios(POLY),
    **_RATIOS,
)
# fmt: on
