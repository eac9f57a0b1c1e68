"""Define enthalpy and its derivatives, and derivatives with enthalpy in the place of CT."""

from collections.abc import Mapping

from ..notation import (
    At,
    ByKind,
    Change,
    D,
    Integral,
    WithoutLogarithm,
    WithoutPoles,
    define,
    equals,
    function,
    partial,
)
from ..symbolic.operations import AtMost, Expr, Magnitude
from . import arguments as given
from .arguments import CT, IN_SITU, SA, STATE, P, T, p, p_deep, p_shallow, t
from .constants import absolute_pressure, cp0
from .density import rho, v
from .gibbs import enthalpy_t_exact
from .needs import ADIABATS, GIBBS, SA_CT_P
from .potentials import g
from .temperature import CT_from_t, pt0_from_t, pt_from_CT, t_from_CT

_h_from_gibbs = enthalpy_t_exact.at(t=t_from_CT)
_regular_g = WithoutLogarithm(g)


def _along_adiabat(start: Mapping[str, Expr], end: Mapping[str, Expr]) -> Expr:
    """The change in enthalpy along an adiabat from `start` to `end`, for a Gibbs function.

    It keeps all its digits in a thin layer. `start` and `end` each give t and p.

    h = g + (T0 + t) eta, and eta is constant, so h changes by the change in g plus eta times that
    in t. Errors in t cancel to first order, and the logarithm in g cancels exactly.
    """
    warming = Change(t, {"t": start["t"]}, {"t": end["t"]})
    return Change(_regular_g, start, end) - At(D(_regular_g, t), start) * warming


def _level(pressure: Expr) -> dict[str, Expr]:
    return {"t": t_from_CT.at(p=pressure), "p": pressure}


# fmt: off
_to_surface = Integral(v, P, 0, p)
dynamic_enthalpy = define(
    "dynamic_enthalpy", STATE,
    ByKind(table=_to_surface, gibbs=_h_from_gibbs - _h_from_gibbs.at(p=0)), "J kg-1",
    "dynamic enthalpy: the pressure integral of specific volume", label="h_dynamic",
    computed_as=ByKind(_to_surface, _along_adiabat({"t": pt_from_CT, "p": 0}, _level(p))),
    on_purpose="The manual writes it as h - cp0 * CT, and integrates from P0, which is p = 0 (Eqn. "
    "(3.2.1)). Here it comes first, so that an equation in potential temperature has it too. "
    "cp0 * CT is potential enthalpy (Eqns. (3.2.2) and (3.3.1)): see CT_from_pt of exact.",
    needs=ADIABATS, manual="section 3.2", aliases=["dynamic_enthalpy_CT"], example=(35, 10, 1000),
)
_across_layer = Integral(v, P, p_shallow, p_deep)
enthalpy_diff = define(
    "enthalpy_diff", (SA, CT, p_shallow, p_deep),
    ByKind(table=_across_layer, gibbs=_h_from_gibbs.at(p=p_deep) - _h_from_gibbs.at(p=p_shallow)),
    "J kg-1", "enthalpy at p_deep less that at p_shallow", label="h_layer",
    computed_as=ByKind(_across_layer, _along_adiabat(_level(p_shallow), _level(p_deep))),
    needs=ADIABATS, manual="Eqn. (3.32.2)",
    evidence=equals(dynamic_enthalpy.at(p=p_deep) - dynamic_enthalpy.at(p=p_shallow)),
)
dynamic_enthalpy_t_exact = define(
    "dynamic_enthalpy_t_exact", IN_SITU, enthalpy_t_exact - cp0 * CT_from_t, "J kg-1",
    "dynamic enthalpy", label="h_dynamic_in_situ",
    computed_as=_along_adiabat({"t": pt0_from_t, "p": 0}, {"t": t, "p": p}),
    needs=GIBBS, manual="section 3.2",
)
h = define(
    "enthalpy", STATE, ByKind(table=cp0 * CT + dynamic_enthalpy, gibbs=_h_from_gibbs), "J kg-1",
    "specific enthalpy", symbol="h", verbatim=True, supplies=given.h,
    needs=SA_CT_P, manual="Eqn. (3.2.1)", aliases=["enthalpy_CT"], example=(35, 10, 1000),
)
# The same in the temperature T of the variant's file.
h_in_T = ByKind(table=h.at(CT=T), gibbs=enthalpy_t_exact.at(t=T))
# What the audit proves to have the pressure derivative v. A model has no CT, and so no h.
pressure_integral = ByKind(table=dynamic_enthalpy, gibbs=h)

internal_energy = define(
    "internal_energy", STATE, h - absolute_pressure * v, "J kg-1", "specific internal energy",
    needs=SA_CT_P,
)

h_SA = partial("h_SA", D(h, SA))
h_CT = partial("h_CT", D(h, CT))
function(
    "enthalpy_first_derivatives", STATE, "First derivatives of enthalpy", h_SA, h_CT,
    needs=SA_CT_P, manual="Eqn. (A.11.18)", in_single=True,
    on_purpose="These are the exact derivatives of enthalpy. GSW's 48-term function took finite "
    "differences of dynamic enthalpy, with steps of 0.01 g/kg and 0.005 K, and seaeos takes none. "
    "The derivative by P is not among the results, since it is specific volume.",
)
function(
    "enthalpy_second_derivatives", STATE, "Second derivatives of enthalpy",
    # The official h_SA_SA is wrong. At the surface h is cp0 CT, and has no pole in fresh water.
    partial(
        "h_SA_SA", D(h, SA, SA), equals(D(h_SA, SA)),
        computed_as=ByKind(D(h, SA, SA), WithoutPoles(D(h, SA, SA), AtMost(Magnitude(p), 0))),
    ),
    partial("h_SA_CT", D(h, SA, CT)),
    partial("h_CT_CT", D(h, CT, CT)),
    needs=SA_CT_P, on_purpose="The 75-term h_SA_SA of gsw 3.6.23 differs: it is off by up to 13%.",
)

# With enthalpy in the place of CT.

_WRT_H = (CT, h)
function(
    "specvol_first_derivatives_wrt_enthalpy", STATE,
    "First derivatives of specific volume, with enthalpy in the place of CT",
    partial("v_SA_wrt_h", D(v, SA, trading=_WRT_H)),
    partial("v_h", D(v, h, trading=_WRT_H)),
    needs=SA_CT_P,
)
function(
    "specvol_second_derivatives_wrt_enthalpy", STATE,
    "Second derivatives of specific volume, with enthalpy in the place of CT",
    partial("v_SA_SA_wrt_h", D(v, SA, SA, trading=_WRT_H)),
    partial("v_SA_h", D(v, SA, h, trading=_WRT_H)),
    partial("v_h_h", D(v, h, h, trading=_WRT_H)),
    needs=SA_CT_P,
)
function(
    "rho_first_derivatives_wrt_enthalpy", STATE,
    "First derivatives of density, with enthalpy in the place of CT",
    partial("rho_SA_wrt_h", D(rho, SA, trading=_WRT_H)),
    partial("rho_h", D(rho, h, trading=_WRT_H)),
    needs=SA_CT_P,
)
function(
    "rho_second_derivatives_wrt_enthalpy", STATE,
    "Second derivatives of density, with enthalpy in the place of CT",
    partial("rho_SA_SA_wrt_h", D(rho, SA, SA, trading=_WRT_H)),
    partial("rho_SA_h", D(rho, SA, h, trading=_WRT_H)),
    partial("rho_h_h", D(rho, h, h, trading=_WRT_H)),
    needs=SA_CT_P,
)
# fmt: on
