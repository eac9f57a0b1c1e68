"""Define the distance between two stations, and the geostrophic current between them."""

from ..notation import (
    AXIS,
    Argument,
    Constant,
    Output,
    amount,
    between_stations,
    column,
    define,
    helper,
)
from ..symbolic.elementary import Arctan, Sin, SinSquared
from ..symbolic.operations import AtMost, Both, Expr, Magnitude, Sqrt, Valid
from .arguments import (
    geo_strf_first,
    geo_strf_second,
    lat,
    lat_first,
    lat_second,
    lon,
    lon_first,
    lon_second,
    p_first,
    p_second,
)
from .constants import RADIANS_PER_DEGREE
from .height import f, z_from_p
from .needs import GEOSTROPHY

# fmt: off
_EARTH_RADIUS = Constant("Earth_radius", 6_371_000, "m")
_STATIONS = (lon_first, lon_second, lat_first, lat_second, p_first, p_second)
_RIGHT_ANGLE = amount(90, "degree")


def _angle(name: str, degrees: Expr) -> Expr:
    """Convert an angle from degrees to radians, and give the angle in degrees a name.

    The name makes the code take a difference of degrees first, and scale it afterwards.
    """
    return RADIANS_PER_DEGREE * helper(name, degrees, "degree", name.replace("_", " "))


_northward = _angle("northward", lat_second - lat_first)
_eastward = _angle("eastward", lon_second - lon_first)
_short_of_opposite = _angle("short_of_opposite",
    2 * _RIGHT_ANGLE - Magnitude(lon_second - lon_first))
lat_mid = helper("lat_mid", (lat_first + lat_second) / 2, "degree", "latitude midway")
cosines = helper(
    "cosines",
    Sin(_angle("first_colatitude", _RIGHT_ANGLE - lat_first))
    * Sin(_angle("second_colatitude", _RIGHT_ANGLE - lat_second)),
    "1", "the product of the latitudes' cosines",
)
# The squared sine and cosine of half the arc. Neither is one less the other, to keep its digits.
_sine2 = SinSquared(_northward / 2) + cosines * SinSquared(_eastward / 2)
_cosine2 = SinSquared(RADIANS_PER_DEGREE * lat_mid) + cosines * SinSquared(_short_of_opposite / 2)
_height = z_from_p((p_first + p_second) / 2, lat_mid, 0, 0)
separation = define(
    "separation", _STATIONS,
    Valid(Both(AtMost(Magnitude(lat_first), 90), AtMost(Magnitude(lat_second), 90)),
          2 * (_EARTH_RADIUS + _height) * Arctan(Sqrt(Magnitude(_sine2 / _cosine2)))),
    "m", "distance between stations", result="distance",
    needs=GEOSTROPHY, is_private=True,
)
velocity = define(
    "velocity", (geo_strf_first, geo_strf_second, *_STATIONS),
    (geo_strf_second - geo_strf_first) / (f(lat_mid) * separation), "m s-1",
    "geostrophic velocity, positive to the left of the track",
    needs=GEOSTROPHY, is_private=True,
)

_p = Argument("p", "dbar", "sea pressure, which shortens the Earth's radius", (0, 6000), default=0)
_streamfunction = Argument(
    "geo_strf", "m2 s-2", "a streamfunction: one value for each station, or a profile for each"
)
column(
    "distance", (lon, lat, _p, AXIS(-1)), "The great-circle distance between successive stations",
    between_stations(separation), Output("distance", "m", "distance between stations"),
    needs=GEOSTROPHY,
    note="Here the axis is that along which the stations lie, and the result is one shorter along "
    "it. For one-dimensional lon and lat it is the last axis.",
)
column(
    "geostrophic_velocity", (_streamfunction, lon, lat, _p),
    "The geostrophic velocity across each pair of successive stations, relative to that at p_ref",
    between_stations(velocity, with_midpoints=True),
    Output("velocity", "m s-1", velocity.description),
    Output("mid_lon", "degrees_east", "longitude midway between stations", "longitude"),
    Output("mid_lat", "degrees_north", "latitude midway between stations", "latitude"),
    needs=GEOSTROPHY,
    note="lon and lat are one-dimensional, or one of them is a number. A one-dimensional p lies "
    "along the vertical. Where lon is a DataArray, neither axis nor dim is needed. On the equator "
    "the velocity is infinite or NaN. The longitudes run on across 180 and 360.",
)
# fmt: on
