"""Define dynamic height, and the other sums down a column.

In this file, each sum comes after the kernels that it adds up.
"""

from typing import Any

from ..notation import (
    AXIS,
    INTERP_METHOD,
    LABEL,
    MAX_DP,
    P_REF,
    Argument,
    Limit,
    Output,
    amount,
    column,
    define,
    equals,
    function,
    helper,
    integral,
    on_layers,
    on_surfaces,
    result,
    uniform_layers,
)
from ..symbolic.operations import Sqrt
from .anomalies import specvol_anom
from .arguments import (
    CT,
    PRESSURES,
    SA,
    STATE,
    CT_ref,
    SA_ref,
    geo_strf,
    lat,
    p,
    p_deep,
    p_ref,
    p_shallow,
    sigma0,
)
from .constants import MEAN_GRAVITY, PA_PER_DBAR, SSO, STANDARD_SALINITY
from .density import kappa, sound_speed, specvol_anom_standard, v
from .enthalpy import dynamic_enthalpy, enthalpy_diff
from .freezing import CT_freezing_poly
from .height import grav, h_standard
from .needs import GEOSTROPHY, HYDROSTATIC
from .stability import p_mid

_P = PA_PER_DBAR * p
_STANDARD_OCEAN = {"SA": STANDARD_SALINITY, "CT": 0}
_OF_A_VARIANT: Any = {
    "needs": HYDROSTATIC, "refers_to": {SA: STANDARD_SALINITY, CT: 0}, "is_private": True,
}  # fmt: skip
_AT_GAPS = (
    "A level with a gap is bridged, and is NaN. So is a profile that has one level, or does not "
    "reach p_ref. Above the first level, the top water is taken to reach up to p_ref."
)

# fmt: off
# A sum down a column has no use for the last digits of specvol_anom_standard, and this is quicker.
delta = helper(
    "delta", v - v.at(**_STANDARD_OCEAN), "m3 kg-1", "specific volume anomaly", verbatim=True
)

# For every equation in pressure.

height_per_dbar = define(
    "height_per_dbar", STATE, -PA_PER_DBAR * delta, "m2 s-2 dbar-1", "dynamic height's gradient",
    **_OF_A_VARIANT, verbatim=True, cancels=PA_PER_DBAR * v,
    evidence=equals(-PA_PER_DBAR * specvol_anom_standard),
)
_HEIGHT = Output("dynamic_height", "m2 s-2", "dynamic height anomaly")
_AS_IN_GSW = (*STATE, P_REF(0), AXIS, MAX_DP, INTERP_METHOD)
column(
    "geo_strf_dyn_height", _AS_IN_GSW,
    "Dynamic height anomaly, the geostrophic streamfunction on a surface of constant pressure",
    integral(height_per_dbar, freezing_point=CT_freezing_poly, is_smooth=True), _HEIGHT,
    needs=HYDROSTATIC, manual="Eqn. (3.27.1)", note=_AT_GAPS,
)
steric_height_per_dbar = define(
    "steric_height_per_dbar", STATE, height_per_dbar / MEAN_GRAVITY, "m dbar-1",
    "steric height's gradient",
    **_OF_A_VARIANT, verbatim=True, cancels=PA_PER_DBAR * v / MEAN_GRAVITY,
    evidence=equals(-PA_PER_DBAR * specvol_anom_standard / MEAN_GRAVITY),
)
column(
    "geo_strf_steric_height", _AS_IN_GSW,
    "Steric height anomaly, which is dynamic height over a gravity of 9.7963 m s-2",
    integral(steric_height_per_dbar, freezing_point=CT_freezing_poly, is_smooth=True),
    Output("steric_height", "m", "steric height anomaly"),
    needs=HYDROSTATIC, note=_AT_GAPS,
)
Montgomery = define(
    "Montgomery", (geo_strf, *STATE), geo_strf + _P * delta, "m2 s-2", "Montgomery streamfunction",
    **_OF_A_VARIANT, cancels=_P * v,
)
column(
    "geo_strf_Montgomery", (*STATE, P_REF),
    "The streamfunction on a surface of constant specific volume anomaly",
    integral(height_per_dbar, then=Montgomery, freezing_point=CT_freezing_poly),
    Output("Montgomery", "m2 s-2", Montgomery.description),
    needs=HYDROSTATIC, note=_AT_GAPS,
)
h_standard_ocean = helper(
    "h_standard", dynamic_enthalpy.at(**_STANDARD_OCEAN), "J kg-1",
    "dynamic enthalpy of the standard ocean",
)
Cunningham = define(
    "Cunningham", (geo_strf, *STATE), geo_strf + dynamic_enthalpy - h_standard_ocean, "m2 s-2",
    "Cunningham streamfunction",
    **_OF_A_VARIANT, cancels=dynamic_enthalpy,
)
column(
    "geo_strf_Cunningham", (*STATE, P_REF), "Cunningham's geostrophic streamfunction",
    integral(height_per_dbar, then=Cunningham, freezing_point=CT_freezing_poly),
    Output("Cunningham", "m2 s-2", Cunningham.description),
    needs=HYDROSTATIC, note=_AT_GAPS,
)

# By the 75-term expression alone.

_OF_POLY75: Any = {"needs": GEOSTROPHY, "is_private": True}
_v, _h_dynamic, _layer = (own.of("poly75") for own in (v, dynamic_enthalpy, enthalpy_diff))

PISH_per_dbar = define(
    "PISH_per_dbar", STATE, PA_PER_DBAR * _P * delta.of("poly75") / MEAN_GRAVITY, "kg s-2 dbar-1",
    "the integrand of pressure-integrated steric height",
    **_OF_POLY75, evidence=equals(-_P * steric_height_per_dbar.of("poly75")),
)
column(
    "geo_strf_PISH", (*STATE, P_REF),
    "Pressure-integrated steric height, one number for each profile",
    integral(PISH_per_dbar, to_p_ref=True, freezing_point=CT_freezing_poly),
    Output("PISH", "kg s-2", "pressure-integrated steric height"),
    needs=GEOSTROPHY,
)
travel_time_per_dbar = define(
    "travel_time_per_dbar", (*STATE, lat),
    2 * PA_PER_DBAR * _v / (sound_speed.of("poly75") * grav), "s dbar-1",
    "the time that sound takes across a decibar and back",
    **_OF_POLY75, evidence=equals(2 * PA_PER_DBAR * Sqrt(_v * kappa.of("poly75")) / grav),
)
column(
    "travel_time", (*STATE, lat),
    "The time that sound takes from each level to the surface and back",
    integral(travel_time_per_dbar, freezing_point=CT_freezing_poly),
    Output("travel_time", "s", "round trip of sound to the surface"),
    needs=GEOSTROPHY, note="lat is one number for each profile.",
)

uniform_layer = function(
    "uniform_layer", (SA, CT, p_shallow, p_deep), "A uniform layer's share of dynamic height",
    result("across", -_layer, "m2 s-2", "what the layer adds to the height of those below",
           evidence=equals(_h_dynamic.at(p=p_shallow) - _h_dynamic.at(p=p_deep))),
    result("own", h_standard.at(p=p_mid) - _layer.at(p_deep=p_mid), "m2 s-2",
           "its own height, without the layers above",
           evidence=equals(_h_dynamic.at(SA=SSO, CT=0, p=p_mid) + _h_dynamic.at(p=p_shallow)
                           - _h_dynamic.at(p=p_mid))),
    p_mid,
    **_OF_POLY75,
)
_LAYERS = (SA, CT, Argument("delta_p", "dbar", "each layer's thickness, from the surface down",
                            limits=Limit(-PRESSURES.high, PRESSURES.high)))
_P_MID = Output(
    "p_mid", "dbar", "sea pressure midway through the layer", "sea_water_pressure_due_to_sea_water"
)
column(
    "geo_strf_dyn_height_pc", _LAYERS,
    "Dynamic height and pressure in the middle of each uniform layer",
    uniform_layers(uniform_layer), _HEIGHT, _P_MID,
    needs=GEOSTROPHY,
    note="The height is exact, and zero at the surface. A gap makes its layer NaN, and all below.",
)

_reference = {"SA": SA_ref, "CT": CT_ref}
_rise = PA_PER_DBAR * (p - p_ref)
isopycnal = define(
    "isopycnal", (geo_strf, *STATE, SA_ref, CT_ref, p_ref),
    geo_strf + _rise * (_v - _v.at(**_reference)) / 2
    - amount("2.25e-16", "m3 kg-1 K-1 Pa-1") * (CT - CT_ref) * _rise**2
    + _h_dynamic.at(**_reference) - h_standard,
    "m2 s-2", "isopycnal streamfunction of McDougall and Klocker (2010)",
    **_OF_POLY75,
    evidence=equals(
        Cunningham.of("poly75").at(**_reference) + _rise * specvol_anom.of("poly75") / 2
        - amount("2.25e-8", "m2 s-2 K-1 dbar-2") * (CT - CT_ref) * (p - p_ref) ** 2
    ),
)
_ISOPYCNAL = Output("isopycnal", "m2 s-2", isopycnal.description)
_ITS_LABEL = "each surface's label, in kg m-3 less 1000"
_HOW_MANY = "Give one surface for each profile; or several, along the axis."
column(
    "geo_strf_isopycnal",
    (*STATE, P_REF, Argument("Neutral_Density", "", _ITS_LABEL, limits=sigma0.limits),
     Argument("p_Neutral_Density", "dbar", "each surface's sea pressure", limits=PRESSURES), LABEL),
    "The streamfunction on density surfaces, of McDougall and Klocker (2010)",
    on_surfaces(height_per_dbar.of("poly75"), isopycnal, CT_freezing_poly), _ISOPYCNAL,
    needs=GEOSTROPHY, note=_HOW_MANY,
)
column(
    "geo_strf_isopycnal_pc",
    (*_LAYERS, Argument("gamma_n", "", _ITS_LABEL, limits=sigma0.limits),
     Argument("layer_index", "", "the layer that each surface lies in, counted from 0"), LABEL),
    "The isopycnal streamfunction and pressure, in the middle of chosen uniform layers",
    on_layers(uniform_layer, isopycnal), _ISOPYCNAL, _P_MID,
    needs=GEOSTROPHY, note=_HOW_MANY,
)
# fmt: on
