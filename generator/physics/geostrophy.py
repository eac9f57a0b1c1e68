"""The pointwise parts of the functions of whole profiles and sections.

runtime/ holds the scans that sum them down a column. They all use the 75-term expression.
"""

from ..notation import Constant, amount, define, equals, function, helper, result
from ..symbolic.elementary import Arctan, Sin, SinSquared
from ..symbolic.operations import AtMost, Both, Expr, Magnitude, Sqrt, Valid
from . import anomalies, density, enthalpy
from .arguments import (
    CT,
    SA,
    STATE,
    CT_ref,
    SA_ref,
    geo_strf,
    geo_strf_first,
    geo_strf_second,
    lat,
    lat_first,
    lat_second,
    lon_first,
    lon_second,
    p,
    p_deep,
    p_first,
    p_ref,
    p_second,
    p_shallow,
)
from .constants import MEAN_GRAVITY, PA_PER_DBAR, RADIANS_PER_DEGREE, SSO
from .height import f, grav, h_standard, z_from_p
from .needs import GEOSTROPHY
from .stability import p_mid

# The functions that runtime/ builds on these, and the module that each is in.
BUILT_ON_THEM = {
    "_runtime.profiles.streamfunctions": (
        *("geo_strf_dyn_height", "geo_strf_steric_height", "geo_strf_Montgomery"),
        *("geo_strf_Cunningham", "geo_strf_PISH", "travel_time"),
    ),
    "_runtime.profiles.surfaces": (
        "geo_strf_dyn_height_pc",
        "geo_strf_isopycnal",
        "geo_strf_isopycnal_pc",
        "mlp",
    ),
    "_runtime.profiles.interpolation": ("pchip_interp", "sa_ct_interp", "tracer_ct_interp"),
    "_runtime.profiles.sections": ("distance", "geostrophic_velocity"),
}

v, h_dynamic = density.v.of("poly75"), enthalpy.dynamic_enthalpy.of("poly75")
_layer = enthalpy.enthalpy_diff.of("poly75")
_anomaly = density.specvol_anom_standard.of("poly75")
_P = PA_PER_DBAR * p

# fmt: off
# A sum down a column has no use for the last digits that _anomaly keeps, and this is quicker.
delta = helper("delta", v - v.at(SA=SSO, CT=0), "m3 kg-1", "specific volume anomaly")

# Integrands over pressure in dbar.

height_per_dbar = define(
    "height_per_dbar", STATE, -PA_PER_DBAR * delta, "m2 s-2 dbar-1", "dynamic height's gradient",
    needs=GEOSTROPHY, evidence=equals(-PA_PER_DBAR * _anomaly),
)
steric_height_per_dbar = define(
    "steric_height_per_dbar", STATE, height_per_dbar / MEAN_GRAVITY, "m dbar-1",
    "steric height's gradient",
    needs=GEOSTROPHY, evidence=equals(-PA_PER_DBAR * _anomaly / MEAN_GRAVITY),
)
PISH_per_dbar = define(
    "PISH_per_dbar", STATE, PA_PER_DBAR * _P * delta / MEAN_GRAVITY, "kg s-2 dbar-1",
    "the integrand of pressure-integrated steric height",
    needs=GEOSTROPHY, evidence=equals(-_P * steric_height_per_dbar),
)
_sound_speed = density.sound_speed.of("poly75")
travel_time_per_dbar = define(
    "travel_time_per_dbar", (*STATE, lat), 2 * PA_PER_DBAR * v / (_sound_speed * grav), "s dbar-1",
    "the time that sound takes across a decibar and back",
    needs=GEOSTROPHY,
    evidence=equals(2 * PA_PER_DBAR * Sqrt(v * density.kappa.of("poly75")) / grav),
)

# Other streamfunctions, from dynamic height.

Montgomery = define(
    "Montgomery", (geo_strf, *STATE), geo_strf + _P * delta, "m2 s-2", "Montgomery streamfunction",
    needs=GEOSTROPHY,
)
Cunningham = define(
    "Cunningham", (geo_strf, *STATE), geo_strf + h_dynamic - h_standard, "m2 s-2",
    "Cunningham streamfunction",
    needs=GEOSTROPHY,
)
_reference = {"SA": SA_ref, "CT": CT_ref}
_anomaly_from_reference = anomalies.specvol_anom.of("poly75")
_rise = PA_PER_DBAR * (p - p_ref)
isopycnal = define(
    "isopycnal", (geo_strf, *STATE, SA_ref, CT_ref, p_ref),
    geo_strf + _rise * (v - v.at(**_reference)) / 2
    - amount("2.25e-16", "m3 kg-1 K-1 Pa-1") * (CT - CT_ref) * _rise**2
    + h_dynamic.at(**_reference) - h_standard,
    "m2 s-2", "isopycnal streamfunction of McDougall and Klocker (2010)",
    needs=GEOSTROPHY,
    evidence=equals(
        Cunningham.at(**_reference) + _rise * _anomaly_from_reference / 2
        - amount("2.25e-8", "m2 s-2 K-1 dbar-2") * (CT - CT_ref) * (p - p_ref) ** 2
    ),
)
function(
    "uniform_layer", (SA, CT, p_shallow, p_deep), "A uniform layer's share of dynamic height",
    result("across", -_layer, "m2 s-2", "what the layer adds to the height of those below",
           evidence=equals(h_dynamic.at(p=p_shallow) - h_dynamic.at(p=p_deep))),
    result("own", h_standard.at(p=p_mid) - _layer.at(p_deep=p_mid), "m2 s-2",
           "its own height, but for the layers above",
           evidence=equals(h_dynamic.at(SA=SSO, CT=0, p=p_mid) + h_dynamic.at(p=p_shallow)
                           - h_dynamic.at(p=p_mid))),
    p_mid,
    needs=GEOSTROPHY,
)

# Between two stations.

_EARTH_RADIUS = Constant("Earth_radius", 6_371_000, "m")
_STATIONS = (lon_first, lon_second, lat_first, lat_second, p_first, p_second)
_RIGHT_ANGLE = amount(90, "degree")


def _angle(name: str, degrees: Expr) -> Expr:
    """Named, so that it is a difference before it is scaled."""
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
    needs=GEOSTROPHY,
)
velocity = define(
    "velocity", (geo_strf_first, geo_strf_second, *_STATIONS),
    (geo_strf_second - geo_strf_first) / (f(lat_mid) * separation), "m s-1",
    "geostrophic velocity, positive to the left of the track",
    needs=GEOSTROPHY,
)
# fmt: on
