"""Interpolation down profiles, with no overshoot."""

from ..notation import FACTOR, Argument, Output, column, interpolation
from .arguments import CT, SA, p
from .freezing import CT_freezing_poly
from .needs import GEOSTROPHY

# fmt: off
_ANY_ORDER = "in any order: one-dimensional, or one set for each profile"
x = Argument("x", "", "the positions of the data, which must increase along the axis")
y = Argument("y", "", "the data, in any unit")
xi = Argument("xi", "", f"where to interpolate, {_ANY_ORDER}")
tracer = Argument("tracer", "", "the tracer, in any unit")
p_i = Argument("p_i", "dbar", f"the sea pressures to interpolate to, {_ANY_ORDER}")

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
# fmt: on
