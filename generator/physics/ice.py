"""Define the properties of ice Ih, from its Gibbs function (IAPWS-06).

That function holds from 0 K to melting, and up to 210 MPa.
"""

from typing import Any

from ..notation import (
    Abbreviation,
    Constant,
    D,
    Orders,
    RealPart,
    Series,
    Table,
    all_derivatives,
    define,
    helper,
)
from ..notation.quantity import Quantity
from ..notation.terms import variables_of
from ..symbolic.elementary import Log
from ..symbolic.operations import AtMost, Both, Expr, Sqrt, Where
from .arguments import P, p, pt0, pt0_ice, t
from .constants import T0, absolute_pressure
from .needs import ICE

_table = Table("ice")
g0, _s0 = _table.part("g0", "J kg-1"), _table.part("s0", "J kg-1 K-1")
_t1, _t2 = _table.complex_part("t1", "1"), _table.complex_part("t2", "1")
_r1, _r2 = _table.complex_part("r1", "J kg-1 K-1"), _table.complex_part("r2", "J kg-1 K-1")

T_triple = Constant("T_triple", "273.16", "K")
tau = helper("tau", (T0 + t) / T_triple, "1", "temperature over that of the triple point")

STATE_OF_ICE = (t, p)
ICE_RANGE = {t: (-270, 0), p: (0, 21_000)}
OF_ICE: Any = {"needs": ICE, "range": ICE_RANGE}
_ON_EARTH = {t: (-90, 5), p: (0, 21_000)}
NEAR_MELTING = {t: (-32, 4), p: (0, 21_000)}


def _F(a: Expr) -> Expr:
    value = (a - tau) * Log(a - tau) + (a + tau) * Log(a + tau) - 2 * a * Log(a) - tau**2 / a
    return Abbreviation(f"F({a})", value)


def _series(expression: Expr, spans: Any) -> Expr:
    """Approximate a property of ice by a polynomial, over the `spans` of its arguments.

    The Gibbs function is a polynomial in p, so a series in t holds at any pressure.
    """
    used = variables_of(expression)
    return Series(expression, {a: span for a, span in spans.items() if a.name in used})


def quickly(expression: Expr) -> Expr:
    """A faster form of a property of ice, with a polynomial in the place of the logarithms.

    The polynomial serves for ice as warm as any on Earth, from -90 to 5 degC. At other temperatures
    the expression itself is used.
    """
    coldest, warmest = _ON_EARTH[t]
    is_on_earth = Both(AtMost(coldest, t), AtMost(t, warmest))
    return Where(is_on_earth, _series(expression, _ON_EARTH), expression)


# fmt: off
g_thermal = helper(
    "g_thermal", T_triple * RealPart(_r1 * _F(_t1) + _r2 * _F(_t2)), "J kg-1",
    "the part of the Gibbs energy of ice that falls as T^4 towards 0 K", stated_order=-1,
)
# Its published values are in the table's file.
g_ice = helper(
    "g_ice", g0 - _s0 * (T0 + t) + g_thermal, "J kg-1", "specific Gibbs energy of ice",
    arguments=STATE_OF_ICE, stated_order=-1,
)

specvol_ice = define(
    "specvol_ice", STATE_OF_ICE, D(g_ice, P), "m3 kg-1", "specific volume of ice",
    computed_as=quickly(D(g_ice, P)), **OF_ICE,
)
rho_ice = define(
    "rho_ice", STATE_OF_ICE, 1 / specvol_ice, "kg m-3", "density of ice",
    **OF_ICE, example=(-10, 0),
)
entropy_ice = define(
    "entropy_ice", STATE_OF_ICE, -D(g_ice, t), "J kg-1 K-1", "specific entropy of ice",
    computed_as=quickly(-D(g_ice, t)), **OF_ICE,
)

# Energies.

_h = g_ice - (T0 + t) * D(g_ice, t)
enthalpy_ice = define(
    "enthalpy_ice", STATE_OF_ICE, _h, "J kg-1", "specific enthalpy of ice",
    computed_as=quickly(_h), **OF_ICE,
    example=(-10, 0),
)
pot_enthalpy_from_pt_ice = define(
    "pot_enthalpy_from_pt_ice", (pt0_ice,), enthalpy_ice.at(t=pt0_ice, p=0), "J kg-1",
    "potential enthalpy of ice", result="pot_enthalpy_ice",
    needs=ICE,
)
_u = _h - absolute_pressure * D(g_ice, P)
internal_energy_ice = define(
    "internal_energy_ice", STATE_OF_ICE, enthalpy_ice - absolute_pressure * specvol_ice, "J kg-1",
    "specific internal energy of ice",
    computed_as=quickly(_u), **OF_ICE,
)
_f = g_ice - absolute_pressure * D(g_ice, P)
Helmholtz_energy_ice = define(
    "Helmholtz_energy_ice", STATE_OF_ICE, _f, "J kg-1", "specific Helmholtz energy of ice",
    computed_as=quickly(_f), **OF_ICE,
)
chem_potential_water_ice = define(
    "chem_potential_water_ice", STATE_OF_ICE, g_ice, "J kg-1", "chemical potential of water in ice",
    computed_as=quickly(g_ice), **OF_ICE,
)
cp_ice = define(
    "cp_ice", STATE_OF_ICE, -(T0 + t) * D(g_ice, t, t), "J kg-1 K-1",
    "isobaric heat capacity of ice",
    **OF_ICE, example=(-10, 0),
)

# Expansion and compression.

alpha_wrt_t_ice = define(
    "alpha_wrt_t_ice", STATE_OF_ICE, D(g_ice, t, P) / D(g_ice, P), "K-1",
    "thermal expansion coefficient of ice",
    **OF_ICE,
)
lapse_ice = define(
    "adiabatic_lapse_rate_ice", STATE_OF_ICE, -D(g_ice, t, P) / D(g_ice, t, t), "K Pa-1",
    "adiabatic lapse rate of ice", symbol="lapse_ice",
    **OF_ICE,
)
pressure_coefficient_ice = define(
    "pressure_coefficient_ice", STATE_OF_ICE, -D(g_ice, t, P) / D(g_ice, P, P), "Pa K-1",
    "rise of pressure with temperature in ice, at constant volume",
    **OF_ICE,
)
kappa_const_t_ice = define(
    "kappa_const_t_ice", STATE_OF_ICE, -D(g_ice, P, P) / D(g_ice, P), "Pa-1",
    "isothermal compressibility of ice",
    **OF_ICE,
)
kappa_ice = define(
    "kappa_ice", STATE_OF_ICE, -(D(g_ice, P, P) + D(g_ice, t, P) * lapse_ice) / D(g_ice, P), "Pa-1",
    "isentropic compressibility of ice",
    **OF_ICE,
)
sound_speed_ice = define(
    "sound_speed_ice", STATE_OF_ICE, Sqrt(D(g_ice, P) / kappa_ice), "m s-1",
    "speed of compression waves in ice, with no account of shear",
    **OF_ICE,
)

# The Gibbs function itself, and the pieces of it that gsw offers.

all_derivatives(
    Orders("gibbs_ice", g_ice, {"nt": t, "np": P}, highest=2),
    same_as=_h + (T0 + t) * D(chem_potential_water_ice, t), **OF_ICE,
)
gibbs_ice_part_t = define(
    "gibbs_ice_part_t", STATE_OF_ICE, D(g_ice, t) + _s0, "J kg-1 K-1",
    "derivative by t of the Gibbs energy of ice, less its value at 0 K",
    computed_as=quickly(D(g_thermal, t)), **OF_ICE,
)
gibbs_ice_pt0 = define(
    "gibbs_ice_pt0", (pt0,), gibbs_ice_part_t.at(t=pt0, p=0), "J kg-1 K-1",
    "derivative by t of the Gibbs energy of ice at the surface, less its value at 0 K",
    needs=ICE, range={pt0: ICE_RANGE[t]},
)
gibbs_ice_pt0_pt0 = define(
    "gibbs_ice_pt0_pt0", (pt0,), D(g_ice, t, t).at(t=pt0, p=0), "J kg-1 K-2",
    "second derivative by t of the Gibbs energy of ice, at the surface",
    needs=ICE, range={pt0: ICE_RANGE[t]},
)

# At the freezing point of any seawater, the logarithms are never needed.


def _near_melting(name: str, quantity: Quantity, closed_form: Expr) -> Quantity:
    return helper(name, quantity, quantity.unit or "", quantity.description, symbol=quantity.symbol,
                  label=name, computed_as=_series(closed_form, NEAR_MELTING))


g_melting = _near_melting("g_melting", g_ice, g_ice)
h_ice = _near_melting("h_ice", enthalpy_ice, _h)
g_t_melting = _near_melting("g_t_melting", gibbs_ice_part_t, D(g_thermal, t))
# fmt: on
