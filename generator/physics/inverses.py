"""Define the inverse functions, which give temperature or salinity from density or enthalpy.

The inverses for CT are solved in the temperature T of the variant's file and then converted, so
that a Gibbs function needs no solver inside a solver.
"""

from sympy import Eq

from ..notation import (
    Box,
    D,
    Domain,
    Empirical,
    IfZero,
    Named,
    Region,
    Solve,
    define,
    equals,
    function,
    helper,
    highest,
    lowest,
    pure,
    result,
    somewhere,
)
from ..symbolic.operations import (
    AtMost,
    Below,
    Both,
    Expr,
    Magnitude,
    Valid,
    Where,
    larger,
)
from . import arguments as given
from .arguments import CT, SA, T, p
from .density import alpha, beta, rho_in_T, v, v_in_T
from .enthalpy import h, h_in_T
from .freezing import CT_air_free, CT_freezing_poly
from .needs import IN_SITU_TABLE, SA_CT_P
from .parabola import either_side
from .temperature import CT_from_T

# How far rounding may move a density, as a share of itself.
DENSITY_ROUNDING = pure("2e-15")
# The rounding error of a specific volume, with room to spare.
_VOLUME_NOISE = pure("1.5e-18")
_CF_NAME = "sea_water_conservative_temperature"

# fmt: off
T_at_h = helper(
    "T_at_h",
    Solve(Eq(h_in_T, given.h), unknown=T, start=given.h / 4000,
          fit=(1, given.h, p, SA, p**2, p * SA, given.h * SA, given.h * p),
          bounds=(lowest(T, margin="1"), highest(T, margin="1")),
          over=Region(made={T: CT, given.h: h_in_T})),
    "degC", "temperature at this enthalpy",
)
CT_from_enthalpy = define(
    "CT_from_enthalpy", (SA, given.h, p), Solve(Eq(h, given.h), unknown=CT), "degC",
    "Conservative Temperature", result="CT", summary="Conservative Temperature from enthalpy",
    computed_as=CT_from_T.at(T=T_at_h),
    needs=SA_CT_P, standard_name=_CF_NAME, exact_name="CT_from_enthalpy_exact",
)

_freshest, _saltiest = lowest(SA, margin="0.2"), highest(SA, margin="0.2")
_excess = Named("rho_excess", given.rho - 1000)
SA_from_rho = define(
    "SA_from_rho", (given.rho, CT, p),
    # The curvature is unbounded in fresh water, where rounding can also put the root below zero.
    Solve(Eq(v, 1 / given.rho), unknown=SA, start=(_freshest + _saltiest) / 2, order=1.5,
          fit=(1, _excess, CT, p, CT**2, p**2, p * CT, _excess * CT, _excess * p),
          bounds=(larger(_freshest, 0), _saltiest),
          conditioning=DENSITY_ROUNDING / Magnitude(beta)),
    "g/kg", "Absolute Salinity from density", result="SA",
    needs=SA_CT_P, standard_name="sea_water_absolute_salinity",
)

# The temperature of maximum density.

_expansion, _curvature = D(v_in_T, T), D(v_in_T, T, T)
T_densest = helper(
    "T_densest",
    Solve(Eq(_expansion, 0), unknown=T, start=4, fit=(1, SA, p), bounds=(-40, 15)),
    "degC", "temperature of maximum density",
)
CT_maxdensity = define(
    "CT_maxdensity", (SA, p),
    Solve(Eq(D(v, CT), 0), unknown=CT,
          near=4 - SA / 5 - p / 450, valid=Both(AtMost(-34, CT), AtMost(CT, 14))),
    "degC", "Conservative Temperature of maximum density", result="CT",
    computed_as=CT_from_T.at(T=T_densest),
    needs=SA_CT_P,
    requires=somewhere(AtMost(-40, T_densest), otherwise="density has no maximum in temperature"),
    manual="section 3.42",
    note="It may lie below freezing.", exact_name="CT_maxdensity_exact",
)
# In a variant that has it, CT stands for in-situ temperature.
t_maxdensity = define(
    "t_maxdensity", (SA, p), CT_maxdensity.definition,
    "degC", "in-situ temperature of maximum density", result="t", computed_as=T_densest,
    needs=IN_SITU_TABLE,
    requires=somewhere(AtMost(-40, T_densest), otherwise="density has no maximum in temperature"),
    evidence=equals(CT_maxdensity), note="It may lie below freezing.",
)

# Temperature from density. Specific volume falls with temperature to a turning point and then
# rises, so there may be one root on each side. Each is sought on its own side only:
#
#     floor ... colder root ... turning point ... warmer root ... ceiling

_freezing = CT_freezing_poly.at(saturation_fraction=1)
_ceiling = highest(T, margin="0.2")
_floor = Named(
    "T_floor",
    Where(AtMost(lowest(T), 0), _freezing - 1, larger(_freezing - 1, lowest(T, margin="0.2"))),
    "A little below any root that is wanted",
)
# The domain, with more points in cold shallow water, where the two roots meet.
_WATERS = (
    Domain(count=1000),
    Box({SA: (lowest(SA), highest(SA)), CT: (lowest(CT), lowest(CT) + 12),
         p: (lowest(p), lowest(p) + (highest(p) - lowest(p)) / 5)}),
)
T_turning = helper(
    "T_turning",
    Solve(Eq(_expansion, 0), unknown=T, start=4, bounds=(_floor, _ceiling), clamped=True,
          over=Region(*_WATERS)),
    "degC", "densest temperature above the floor",
)
_turning = IfZero(
    _curvature, _floor,
    Named("T_pivot", Where(AtMost(0, _expansion.at(T=_floor)), _floor, T_turning),
         "Water that expands even at the floor has no turning point"),
)
_above, _below = either_side(T, _turning, v_in_T - 1 / given.rho, _expansion, _curvature)


def _root_on(side: Expr, name: str, start: Expr, bounds: tuple[Expr, Expr]) -> Expr:
    waters = Region(*_WATERS, made={T: CT, given.rho: rho_in_T}, only=side)
    root = Solve(Eq(v_in_T, 1 / given.rho), unknown=T, start=start, bounds=bounds,
                 noise=_VOLUME_NOISE, over=waters)
    return helper(name, root, "degC", "temperature at this density")


def _liquid_CT(root: Expr) -> Expr:
    found = CT_from_T.at(T=root)
    return Valid(AtMost(_freezing, found), found)


T_warmer = _root_on(AtMost(_turning, T), "T_warm", _above, (_turning, _ceiling))
T_colder = _root_on(Below(T, _turning), "T_cold", _below, (_floor, _turning))
_never = Empirical("degC", Valid(AtMost(1, -(given.rho**2)), given.rho))

# Where the two roots all but meet, the first result stands for both.
ROOTS_MEET = pure("-1e-9")
_is_liquid = Below(CT_air_free, CT)
function(
    "CT_from_rho", (given.rho, SA, p), "Conservative Temperature from density",
    result(
        "CT",
        Solve(Eq(v, 1 / given.rho), unknown=CT, valid=Both(_is_liquid, AtMost(ROOTS_MEET, alpha)),
              conditioning=DENSITY_ROUNDING / Magnitude(alpha)),
        "degC", "Conservative Temperature", computed_as=_liquid_CT(T_warmer),
        standard_name=_CF_NAME,
    ),
    result(
        "CT_multiple",
        Solve(Eq(v, 1 / given.rho), unknown=CT, valid=Both(_is_liquid, Below(alpha, ROOTS_MEET)),
              conditioning=DENSITY_ROUNDING / Magnitude(alpha)),
        "degC", "the colder of two roots, or NaN",
        computed_as=IfZero(_curvature, _never, _liquid_CT(T_colder)),
        evidence=equals(CT), standard_name=_CF_NAME,
    ),
    needs=SA_CT_P, exact_name="CT_from_rho_exact",
    note="Cold fresh or brackish water has two roots. Roots below freezing give NaN.",
)
# fmt: on
