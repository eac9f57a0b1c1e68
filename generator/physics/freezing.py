"""Define the temperature at which seawater freezes, and the enthalpy of the ice that forms."""

from typing import Any

from sympy import Eq

from ..notation import (
    Box,
    D,
    Empirical,
    Region,
    Solve,
    Table,
    define,
    function,
    helper,
    partial,
    pure,
)
from ..symbolic.operations import AtMost, Both, Valid
from .arguments import SA, P, p, saturation_fraction, t
from .constants import G_PER_KG, SSO
from .gibbs import eta, mu_water
from .ice import NEAR_MELTING, g_ice, g_melting, h_ice
from .ice_inverses import pt0_near_melting
from .needs import COMMON, FREEZING
from .temperature import CT_from_t, entropy_from_CT, t_from_CT

AT_FREEZING = (SA, p, saturation_fraction)
BRINES = {SA: (0, 120), p: (0, 10_000)}
OF_FREEZING: Any = {"needs": FREEZING, "range": BRINES, "manual": "section 3.33"}
_MILLIKELVIN = pure("1e-3")

# fmt: off

# Water freezes where its chemical potential in seawater is that of ice.

_IN_EQUILIBRIUM = Eq(G_PER_KG * mu_water.of("exact"), g_ice)
# With a series for ice the two are one polynomial, in which their large terms cancel exactly.
_imbalance = helper(
    "imbalance", G_PER_KG * mu_water - g_melting, "J kg-1",
    "chemical potential of water in seawater, less that in ice",
).of("exact")
_root = helper(
    "t_balanced",
    Solve(Eq(_imbalance, 0), unknown=t, start=0, fit=(1, SA, p, SA**2, SA * p, p**2),
          over=Region(Box(BRINES | {p: (0, 15_000)}))),
    "degC", "temperature of equilibrium",
)
_coldest, _warmest = NEAR_MELTING[t]
t_air_free = helper(
    "t_air_free", Solve(_IN_EQUILIBRIUM, unknown=t, start=0), "degC",
    "freezing temperature of air-free seawater",
    computed_as=Valid(Both(AtMost(_coldest, _root), AtMost(_root, _warmest)), _root),
)
t_air_effect = helper(
    "t_air_effect", Empirical("K", _MILLIKELVIN * (pure("2.4") - SA / (2 * SSO))), "K",
    "how far saturation with air lowers the freezing temperature",
)
t_freezing = define(
    "t_freezing", AT_FREEZING, t_air_free - saturation_fraction * t_air_effect, "degC",
    "in-situ temperature at which seawater freezes",
    **OF_FREEZING, standard_name="freezing_temperature_of_sea_water", example=(35, 0, 1),
)
CT_freezing = define(
    "CT_freezing", AT_FREEZING, CT_from_t.of("exact").at(t=t_freezing), "degC",
    "Conservative Temperature at which seawater freezes",
    **OF_FREEZING, example=(35, 0, 1),
)
pot_enthalpy_ice_freezing = define(
    "pot_enthalpy_ice_freezing", (SA, p), h_ice.at(t=pt0_near_melting.at(t=t_air_free), p=0),
    "J kg-1", "potential enthalpy of ice at the freezing point of air-free seawater",
    **OF_FREEZING,
)

_AT_EQUILIBRIUM = (
    "The slopes are taken where ice and air-free water are in equilibrium. gsw takes them at the "
    "temperature that dissolved air has lowered."
)
function(
    "t_freezing_first_derivatives", AT_FREEZING, "First derivatives of the freezing temperature",
    partial("tfreezing_SA", D(t_freezing, SA)),
    partial("tfreezing_P", D(t_freezing, P)),
    **OF_FREEZING, on_purpose=_AT_EQUILIBRIUM,
)
function(
    "CT_freezing_first_derivatives", AT_FREEZING, "First derivatives of the freezing CT",
    partial("CTfreezing_SA", D(CT_freezing, SA)),
    partial("CTfreezing_P", D(CT_freezing, P)),
    **OF_FREEZING, on_purpose=_AT_EQUILIBRIUM,
)
function(
    "pot_enthalpy_ice_freezing_first_derivatives", (SA, p),
    "First derivatives of the potential enthalpy of ice at the freezing point",
    partial("pot_enthalpy_ice_freezing_SA", D(pot_enthalpy_ice_freezing, SA)),
    partial("pot_enthalpy_ice_freezing_P", D(pot_enthalpy_ice_freezing, P)),
    **OF_FREEZING,
)

# The same by GSW's polynomials.

_fits = Table("freezing_fits")
CT_air_free = Table("freezing").part("CT_air_free", "degC")
CT_air_effect = helper(
    "CT_air_effect",
    Empirical("K", _MILLIKELVIN * (pure("2.4") - pure("0.014289763856964") * SA)
              * (1 + pure("0.057000649899720") * (1 - SA / SSO))),
    "K", "how far saturation with air lowers the freezing CT", label="air_effect",
)
CT_freezing_poly = define(
    "CT_freezing_poly", AT_FREEZING, CT_air_free - saturation_fraction * CT_air_effect, "degC",
    "Conservative Temperature at which seawater freezes", result="CT_freezing",
    needs=COMMON, range=BRINES, manual="section 3.33", example=(35, 0, 1),
)
t_fitted = helper(
    "t_fitted", _fits.part("t_freezing", "degC") - saturation_fraction * t_air_effect, "degC",
    "freezing temperature",
)
# t_from_CT does not reach the coldest, saltiest corner. From this guess it does, and sooner.
_t_at_CT = helper(
    "t_at_CT",
    Solve(Eq(eta.of("exact"), entropy_from_CT.of("exact").at(CT=CT_freezing_poly)), unknown=t,
          start=t_fitted, over=Region(Box(BRINES | {p: (0, 12_000)}))),
    "degC", "in-situ temperature",
)
t_freezing_poly = define(
    "t_freezing_poly", AT_FREEZING, t_from_CT.of("exact").at(CT=CT_freezing_poly), "degC",
    t_freezing.description, result="t_freezing", computed_as=_t_at_CT,
    summary="In-situ temperature at which seawater freezes, from the polynomial for CT",
    **OF_FREEZING, standard_name=t_freezing.standard_name,
)
pot_enthalpy_ice_freezing_poly = define(
    "pot_enthalpy_ice_freezing_poly", (SA, p), _fits.part("pot_enthalpy_ice_freezing", "J kg-1"),
    "J kg-1", pot_enthalpy_ice_freezing.description, result="pot_enthalpy_ice_freezing",
    summary="Potential enthalpy of ice at the freezing point, by a polynomial",
    **OF_FREEZING,
)

function(
    "t_freezing_first_derivatives_poly", AT_FREEZING,
    "First derivatives of the freezing temperature, by a polynomial",
    partial("tfreezing_SA", D(t_fitted, SA)),
    partial("tfreezing_P", D(t_fitted, P)),
    **OF_FREEZING,
    note="It has a polynomial of its own, up to 0.9% from the slopes of t_freezing_poly.",
)
function(
    "CT_freezing_first_derivatives_poly", AT_FREEZING,
    "First derivatives of the freezing CT, by a polynomial",
    partial("CTfreezing_SA", D(CT_freezing_poly, SA)),
    partial("CTfreezing_P", D(CT_freezing_poly, P)),
    **OF_FREEZING,
)
function(
    "pot_enthalpy_ice_freezing_first_derivatives_poly", (SA, p),
    "First derivatives of the potential enthalpy of ice at the freezing point, by a polynomial",
    partial("pot_enthalpy_ice_freezing_SA", D(pot_enthalpy_ice_freezing_poly, SA)),
    partial("pot_enthalpy_ice_freezing_P", D(pot_enthalpy_ice_freezing_poly, P)),
    **OF_FREEZING,
)
# fmt: on
