"""Define the temperatures of ice as functions of its entropy, enthalpy or density."""

from typing import Any

from sympy import Eq

from ..notation import (
    At,
    Box,
    D,
    Empirical,
    Named,
    Region,
    Series,
    Solve,
    Table,
    amount,
    define,
    helper,
    pure,
)
from ..symbolic.operations import Below, Expr, Magnitude, Sqrt, Where
from . import arguments as given
from .arguments import P, kelvin, p, p_ref, pot_enthalpy_ice, pt0_ice, t
from .constants import T0
from .ice import (
    ICE_RANGE,
    OF_ICE,
    STATE_OF_ICE,
    cp_ice,
    g0,
    g_ice,
    g_t_melting,
    g_thermal,
    gibbs_ice_part_t,
    pot_enthalpy_from_pt_ice,
    quickly,
    rho_ice,
    specvol_ice,
)
from .needs import ICE

_ALL_ICE = Box({t: (-273, 5), p: ICE_RANGE[p], p_ref: ICE_RANGE[p]})
_IN_RANGE = Box(ICE_RANGE)
_T, _rise = T0 + t, p - p_ref
# How far rounding may move a specific volume, and an enthalpy of ice.
_VOLUME_ROUNDING, _ENTHALPY_ROUNDING = amount("1e-18", "m3 kg-1"), amount("4e-10", "J kg-1")

# fmt: off

# Along an adiabat.

pt_from_t_ice = define(
    "pt_from_t_ice", (t, p, p_ref),
    Solve(Eq(gibbs_ice_part_t.at(t=pt0_ice, p=p_ref), gibbs_ice_part_t), unknown=pt0_ice, order=2,
          start=t,
          fit=(_rise * _T, _rise * _T**2, _rise * _T**3, _rise * _T * p, _rise * _T * p_ref),
          over=Region(_ALL_ICE)),
    "degC", "potential temperature of ice at p_ref", result="pt_ice",
    needs=ICE, range=ICE_RANGE | {p_ref: ICE_RANGE[p]},
)
pt0_from_t_ice = define(
    "pt0_from_t_ice", STATE_OF_ICE, pt_from_t_ice.at(p_ref=0), "degC",
    "potential temperature of ice", result="pt0_ice",
    **OF_ICE, example=(-10, 1000),
)
t_from_pt0_ice = define(
    "t_from_pt0_ice", (pt0_ice, p), pt_from_t_ice.at(t=pt0_ice, p=0, p_ref=p), "degC",
    "in-situ temperature of ice", result="t",
    **OF_ICE,
)

# The same near melting, where the logarithms are never needed.
pt0_near_melting = helper(
    "pt0_ice", pt0_from_t_ice, "degC", pt0_from_t_ice.description, symbol="pt0_from_t_ice",
    computed_as=helper(
        "pt0_melting",
        Solve(Eq(g_t_melting.at(t=pt0_ice, p=0), g_t_melting), unknown=pt0_ice, start=t,
              fit=(p, p * t, p**2, p * t**2, p**2 * t, p**3),
              over=Region(Box({t: (-25, 1), p: ICE_RANGE[p]}))),
        "degC", pt0_from_t_ice.description,
    ),
)


def _by_fourth_root(name: str, excess: Expr, target: Expr, slope: int, over: Region) -> Expr:
    """Define a solver for the temperature t of ice at which `excess` equals `target`.

    Towards 0 K, `excess` falls as T^4. So the solver takes the fourth root of both sides. That root
    is nearly a straight line, with about `slope` K to the unit, which Halley's method can follow.
    """
    q = Named(f"{name}_target", Sqrt(Sqrt(Empirical("1", target))))
    powers = [q**n for n in (1, 2, 3, 4)]
    fit = (*powers, *(p * power for power in powers if "p" in q.variables))
    root = Solve(Eq(Sqrt(Sqrt(Empirical("1", excess))), q), unknown=t, start=slope * q - T0,
                 fit=fit,
                 over=over)
    return helper(name, root, "degC", "temperature of ice")


# From enthalpy. Within 5 K of absolute zero the closed form has lost its digits to cancellation,
# and so would a difference from the rounded enthalpy at 0 K.

_heat = helper(
    "heat", At(g_thermal - _T * D(g_thermal, t), {"p": 0}), "J kg-1", "enthalpy above that at 0 K"
)
_heat_when_coldest = Series(_heat.at(t=kelvin - T0), {kelvin: (0, 5)}).at(kelvin=_T)
_WHOLE = amount(-632_020, "J kg-1")
_heat_given = Named("above_whole", pot_enthalpy_ice - _WHOLE) - (g0.at(p=0) - _WHOLE)
_with_enthalpy = {pt0_ice: t, pot_enthalpy_ice: pot_enthalpy_from_pt_ice}

pt_from_pot_enthalpy_ice = define(
    "pt_from_pot_enthalpy_ice", (pot_enthalpy_ice,),
    Solve(Eq(pot_enthalpy_from_pt_ice, pot_enthalpy_ice), unknown=pt0_ice, start=-20,
          conditioning=_ENTHALPY_ROUNDING / cp_ice.at(t=pt0_ice, p=0)),
    "degC", "potential temperature of ice", result="pt0_ice",
    summary="Potential temperature of ice from its potential enthalpy",
    computed_as=_by_fourth_root(
        "pt_at_heat", Where(Below(_T, 5), _heat_when_coldest, quickly(_heat)), _heat_given, 8,
        Region(Box({t: (-273, 20)}), made=_with_enthalpy),
    ),
    needs=ICE, range={pot_enthalpy_ice: (-632_020, -333_355)},
    tried_at=Region(Box({t: ICE_RANGE[t]}), made=_with_enthalpy),
)

# From volume.

_with_volume = {given.specvol_ice: specvol_ice}
_VOLUME_CONDITIONING = _VOLUME_ROUNDING / D(g_ice, t, P)
t_at_volume = helper(
    "t_at_volume", Solve(Eq(specvol_ice, given.specvol_ice), unknown=t, start=-20), "degC",
    "temperature of ice at this specific volume",
    computed_as=_by_fourth_root(
        "t_at_swelling", quickly(D(g_thermal, P)), given.specvol_ice - D(g0, P), 3500,
        Region(Box(ICE_RANGE | {t: (-270, 20)}), made=_with_volume),
    ),
)
t_from_rho_ice = define(
    "t_from_rho_ice", (given.rho_ice, p),
    Solve(Eq(rho_ice, given.rho_ice), unknown=t, conditioning=Magnitude(_VOLUME_CONDITIONING)),
    "degC", "in-situ temperature of ice", result="t",
    summary="In-situ temperature of ice from its density",
    computed_as=t_at_volume.at(specvol_ice=1 / given.rho_ice),
    needs=ICE, range={given.rho_ice: (916.7, 951), p: ICE_RANGE[p]},
    tried_at=Region(_IN_RANGE, made={given.rho_ice: rho_ice}),
    note="Ice hardly expands near 0 K, so rounding in the density is worth 1e-6 K at 3 K.",
)

_OF_ENTHALPY: Any = {"needs": ICE, "range": {pot_enthalpy_ice: (-507_000, -333_355)}}
_OF_VOLUME: Any = {"needs": ICE, "range": {given.specvol_ice: (0.001062, 0.001091)}}
_FITTED = Box({t: (-100, 0), p: (0, 10_000)})
specvol_from_pot_enthalpy_ice = define(
    "specvol_from_pot_enthalpy_ice", (pot_enthalpy_ice, p),
    specvol_ice.at(t=t_from_pt0_ice.at(pt0_ice=pt_from_pot_enthalpy_ice)), "m3 kg-1",
    "specific volume of ice", result="specvol_ice",
    summary="Specific volume of ice from its potential enthalpy",
    **_OF_ENTHALPY,
)
pot_enthalpy_from_specvol_ice = define(
    "pot_enthalpy_from_specvol_ice", (given.specvol_ice, p),
    pot_enthalpy_from_pt_ice.at(pt0_ice=pt0_from_t_ice.at(t=t_at_volume)), "J kg-1",
    "potential enthalpy of ice", result="pot_enthalpy_ice",
    summary="Potential enthalpy of ice from its specific volume",
    **_OF_VOLUME, tried_at=Region(_FITTED, made=_with_volume),
)

# GSW's polynomials, and their exact inverses.

_fits = Table("ice_fits")
pt_from_pot_enthalpy_ice_poly = define(
    "pt_from_pot_enthalpy_ice_poly", (pot_enthalpy_ice,), _fits.part("pt0", "degC"), "degC",
    "potential temperature of ice", result="pt0_ice",
    summary="Potential temperature of ice from its potential enthalpy, by a polynomial",
    **_OF_ENTHALPY, note="It is within 2e-4 K above -100 degC, and of no use far below that.",
)
_ENTHALPIES = {pot_enthalpy_ice: (-540_000, -310_000)}
pot_enthalpy_from_pt_ice_poly = define(
    "pot_enthalpy_from_pt_ice_poly", (pt0_ice,),
    Solve(Eq(pt_from_pot_enthalpy_ice_poly, pt0_ice), unknown=pot_enthalpy_ice,
          start=2000 * pt0_ice - 333_000, fit=(1, pt0_ice, pt0_ice**2),
          over=Region(Box(_ENTHALPIES), made={pt0_ice: pt_from_pot_enthalpy_ice_poly})),
    "J kg-1", "potential enthalpy of ice", result="pot_enthalpy_ice",
    summary="Potential enthalpy of ice, as the inverse of a polynomial",
    needs=ICE, range={pt0_ice: (-100, 0)},
    tried_at=Region(Box(_OF_ENTHALPY["range"]), made={pt0_ice: pt_from_pot_enthalpy_ice_poly}),
)
specvol_from_pot_enthalpy_ice_poly = define(
    "specvol_from_pot_enthalpy_ice_poly", (pot_enthalpy_ice, p), _fits.part("specvol", "m3 kg-1"),
    "m3 kg-1", "specific volume of ice", result="specvol_ice",
    summary="Specific volume of ice from its potential enthalpy, by a polynomial",
    **_OF_ENTHALPY,
)
_swelling = Empirical("1", 10**5 * given.specvol_ice - pure("109.08") + p * pure("1.2e-4"))
_by_polynomial = Region(Box(_OF_ENTHALPY["range"] | {p: (0, 10_000)}),
                        made={given.specvol_ice: specvol_from_pot_enthalpy_ice_poly})
pot_enthalpy_from_specvol_ice_poly = define(
    "pot_enthalpy_from_specvol_ice_poly", (given.specvol_ice, p),
    Solve(Eq(specvol_from_pot_enthalpy_ice_poly, given.specvol_ice), unknown=pot_enthalpy_ice,
          start=-400_000, fit=(1, _swelling, p, p * _swelling, p**2), over=_by_polynomial),
    "J kg-1", "potential enthalpy of ice", result="pot_enthalpy_ice",
    summary="Potential enthalpy of ice from its specific volume, as the inverse of a polynomial",
    **_OF_VOLUME,
    tried_at=Region(Box({pot_enthalpy_ice: (-507_000, -333_355), p: (0, 10_000)}),
                    made={given.specvol_ice: specvol_from_pot_enthalpy_ice_poly}),
)
# fmt: on
