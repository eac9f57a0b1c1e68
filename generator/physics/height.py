"""Define gravity, the Coriolis parameter, and the hydrostatic relation of height and pressure."""

from sympy import Eq

from ..notation import (
    Box,
    Constant,
    Integral,
    Region,
    Solve,
    amount,
    define,
    helper,
    pure,
)
from ..symbolic.elementary import Sin, SinSquared
from ..symbolic.operations import AtMost, Magnitude, Valid
from .arguments import P, geo_strf_dyn_height, lat, p, sea_surface_geopotential, z
from .constants import RADIANS_PER_DEGREE, SSO
from .density import v
from .needs import COMMON

# fmt: off
sin2 = helper("sin2", SinSquared(RADIANS_PER_DEGREE * lat), "1", "squared sine of latitude")
surface_gravity = helper(
    "surface_gravity",
    amount("9.780327", "m s-2") * (1 + (pure("5.2792e-3") + pure("2.32e-5") * sin2) * sin2),
    "m s-2", "gravity at the sea surface",
)
gravity = helper(
    "gravity", surface_gravity * (1 - amount("2.26e-7", "m-1") * z), "m s-2", "gravity at height z"
)
geopotential = helper("geopotential", Integral(gravity, z, 0, z), "m2 s-2", "geopotential")
h_standard = helper(
    "h_standard", Integral(v.at(SA=SSO, CT=0), P, 0, p).of("poly75"), "J kg-1",
    "enthalpy of the standard ocean",
)

_HYDROSTATIC = Eq(geopotential + h_standard, geo_strf_dyn_height + sea_surface_geopotential)
_SURFACE = (geo_strf_dyn_height, sea_surface_geopotential)
_COLUMNS = Region(
    Box({p: (-100, 12_000), z: (-12_000, 100), lat: (0, 90), geo_strf_dyn_height: (-100, 100)},
        count=100, edge=3),
    made={sea_surface_geopotential: 0},
)

z_from_p = define(
    "z_from_p", (p, lat, *_SURFACE), Solve(_HYDROSTATIC, unknown=z, start=-p, over=_COLUMNS),
    "m", "height, negative in the ocean", result="z",
    needs=COMMON, range={p: (0, 12_000)}, example=(1000, 30, 0, 0),
    standard_name="height_above_mean_sea_level", named_at_zero=_SURFACE, in_single=True,
)
p_from_z = define(
    "p_from_z", (z, lat, *_SURFACE),
    Solve(_HYDROSTATIC, unknown=p, start=-z, over=_COLUMNS, only_if=AtMost(z, 5)),
    "dbar", "sea pressure", result="p",
    needs=COMMON, range={z: (-12_000, 0)}, example=(-1000, 30, 0, 0),
    standard_name="sea_water_pressure_due_to_sea_water", in_single=True,
    note="A height above 5 m, which is usually a depth, gives NaN and a warning.",
)
grav = define(
    "grav", (lat, p), gravity.at(z=z_from_p.at(geo_strf_dyn_height=0, sea_surface_geopotential=0)),
    "m s-2", "gravitational acceleration",
    needs=COMMON, range={p: (0, 12_000)}, manual="appendix D", example=(30, 1000),
)

enthalpy_SSO_0 = define(
    "enthalpy_SSO_0", (p,), h_standard, "J kg-1", "75-term enthalpy at SA = SSO and CT = 0",
    needs=COMMON,
)
specvol_SSO_0 = define(
    "specvol_SSO_0", (p,), v.at(SA=SSO, CT=0).of("poly75"), "m3 kg-1",
    "75-term specific volume at SA = SSO and CT = 0",
    needs=COMMON,
)

_EARTH_ROTATION = Constant("Omega", "7.292115e-5", "s-1")
f = define(
    "f", (lat,),
    Valid(AtMost(Magnitude(lat), 90), 2 * _EARTH_ROTATION * Sin(RADIANS_PER_DEGREE * lat)), "s-1",
    "Coriolis parameter",
    needs=COMMON, standard_name="coriolis_parameter", example=(30,),
)
# fmt: on
