"""Collect the properties of air-free seawater that the functions of melting and frazil need.

Those functions come in two forms with one definition. EXACT serves the form that uses the Gibbs
function. POLY serves the `_poly` form, which uses the 75-term enthalpy and GSW's polynomials.
"""

from dataclasses import dataclass

from ..notation import D, helper
from ..symbolic.operations import Expr
from .arguments import CT, SA
from .enthalpy import h
from .freezing import (
    CT_air_free,
    pot_enthalpy_ice_freezing,
    pot_enthalpy_ice_freezing_poly,
    t_air_free,
    t_fitted,
    t_freezing_poly,
)
from .freezing_inverses import SA_freezing_from_t, SA_freezing_from_t_poly
from .gibbs import enthalpy_t_exact
from .inverses import CT_from_enthalpy
from .temperature import CT_from_t


@dataclass(frozen=True)
class Seawater:
    """The expressions for the enthalpy and freezing point of air-free seawater, in one form.

    variant: the name of the variant that gives the enthalpy.
    CT_f, t_f: the freezing point, as Conservative and as in-situ temperature.
    t_f_for_slopes: the expression that is differentiated for the derivatives of t_f.
    h_at_t: the enthalpy, as a function of SA, t and p.
    h_f: the enthalpy at the freezing point.
    h_pot_ice: the potential enthalpy of ice at the freezing point.
    SA_brine: the salinity at which seawater freezes, as a function of t and p.
    """

    variant: str
    CT_f: Expr
    t_f: Expr
    t_f_for_slopes: Expr
    h_at_t: Expr
    h_f: Expr
    h_pot_ice: Expr
    SA_brine: Expr

    @property
    def h(self) -> Expr:
        return h.of(self.variant)

    @property
    def h_SA(self) -> Expr:
        return D(h, SA).of(self.variant)

    @property
    def h_CT(self) -> Expr:
        return D(h, CT).of(self.variant)


_CT_of_t = CT_from_t.of("exact")
CT_at_enthalpy = CT_from_enthalpy.of("exact")

# fmt: off
CT_f = helper("CT_f", _CT_of_t.at(t=t_air_free), "degC", "freezing CT of air-free seawater")
h_f = helper(
    "h_f", enthalpy_t_exact.of("exact").at(t=t_air_free), "J kg-1",
    "enthalpy of air-free seawater at its freezing point",
)
EXACT = Seawater(
    "exact", CT_f, t_air_free, t_air_free, enthalpy_t_exact.of("exact"), h_f,
    pot_enthalpy_ice_freezing, SA_freezing_from_t.at(saturation_fraction=0),
)
POLY = Seawater(
    "poly75", CT_air_free, t_freezing_poly.at(saturation_fraction=0),
    t_fitted.at(saturation_fraction=0), h.of("poly75").at(CT=_CT_of_t),
    h.of("poly75").at(CT=CT_air_free), pot_enthalpy_ice_freezing_poly,
    SA_freezing_from_t_poly.at(saturation_fraction=0),
)
# fmt: on
