"""Define the functions that interpolate down profiles, and onto surfaces that profiles cross."""

from ..notation import (
    FACTOR,
    SCALE_FACTOR,
    Argument,
    Output,
    column,
    crossing,
    define,
    interpolation,
    rotated,
)
from .arguments import CT, PRESSURES, SA, p, t
from .constants import SSO
from .freezing import CT_freezing_poly
from .needs import GEOSTROPHY
from .temperature import CT_from_t, t_from_CT

# fmt: off
_ANY_ORDER = "in any order: one-dimensional, or one set for each profile"
x = Argument("x", "", "the positions of the data, which must increase or decrease along the axis")
y = Argument("y", "", "the data, in any unit")
xi = Argument("xi", "", f"where to interpolate, {_ANY_ORDER}")
tracer = Argument("tracer", "", "the tracer, in any unit")
p_i = Argument("p_i", "dbar", f"the sea pressures to interpolate to, {_ANY_ORDER}",
               limits=PRESSURES)

_CT = Output("CT", "degC", "Conservative Temperature", "sea_water_conservative_temperature")
_ENDS = (
    "Above the first level, the results are its values. Below the last, or with fewer than three "
    "levels, they are NaN."
)

column(
    "pchip_interp", (x, y, xi),
    "y at xi, on the piecewise cubic Hermite curve that keeps the shape of the data",
    interpolation(y, along=x, to=xi, method="pchip", holds_below=True),
    Output("y", "", "y at xi"),
    needs=GEOSTROPHY,
    note="Beyond the data, the result is the nearer end's value. With fewer than two points, it is "
    "NaN.",
)
column(
    "sa_ct_interp", (SA, CT, p, p_i),
    "SA and CT at other pressures, by MRST-PCHIP (Barker and McDougall, 2020)",
    interpolation(SA, CT, along=p, to=p_i, method="mrst", fewest_levels=3,
                  freezing_point=CT_freezing_poly),
    Output("SA", "g/kg", "Absolute Salinity", "sea_water_absolute_salinity"), _CT,
    needs=GEOSTROPHY,
    note="The curve keeps its shape on the SA-CT diagram. A datum more than 0.1 K below freezing "
    "is raised to freezing, and a layer whose curve would fall that far at any of p_i is made "
    f"straight. {_ENDS}",
)
column(
    "tracer_ct_interp", (tracer, CT, p, p_i, FACTOR),
    "A tracer and CT at other pressures, as sa_ct_interp but with no rule about freezing",
    interpolation(tracer, CT, along=p, to=p_i, method="mrst", fewest_levels=3),
    Output("tracer", "", "the tracer at p_i"), _CT,
    needs=GEOSTROPHY, note=_ENDS,
)

_ENDS_OF_ONE = "Below the last level, or with fewer than two levels, the result is NaN."
column(
    "tracer_interp", (tracer, p, p_i, SCALE_FACTOR),
    "One property at other pressures, by MR-PCHIP (Barker and McDougall, 2020)",
    rotated(tracer, along=p, to=p_i), Output("tracer", "", "the tracer at p_i"),
    needs=GEOSTROPHY, note=f"Above the first level, the result is its value. {_ENDS_OF_ONE}",
)
CT_at_SSO = define(
    "CT_at_SSO", (t, p), CT_from_t.of("exact").at(SA=SSO), "degC", "CT of standard seawater",
    needs=GEOSTROPHY, is_private=True,
)
t_at_SSO = define(
    "t_at_SSO", (CT, p), t_from_CT.of("exact").at(SA=SSO), "degC", "t of standard seawater",
    needs=GEOSTROPHY, is_private=True,
)
column(
    "t_interp", (t, p, p_i),
    "In-situ temperature at other pressures, where salinity is not known, by MR-PCHIP",
    rotated(t, along=p, to=p_i, through=(CT_at_SSO, t_at_SSO), factor=SCALE_FACTOR.default),
    Output("t", "degC", "in-situ temperature", "sea_water_temperature"),
    needs=GEOSTROPHY, note=f"Above the first level, CT is constant, and t is not. {_ENDS_OF_ONE}",
)

_x = Argument("x", "", "what is searched, such as sigma0. It need not be monotonic")
_y = Argument("y", "", "what is wanted there, such as p. A one-dimensional y lies along the axis")
_x_i = Argument("x_i", "", f"the values of x to find: one number; or several, {_ANY_ORDER}")
column(
    "first_crossing", (_x, _y, _x_i),
    "y where x first has each value, which maps a cast onto isopycnals if x is a density",
    crossing(_x, _y, _x_i), Output("y", "", "y where x first meets x_i"),
    needs=GEOSTROPHY,
    note="The levels count in the order in which they are given. Where x never has the value, the "
    "result is NaN. If x_i is one number, the result lacks the axis.",
)
# fmt: on
