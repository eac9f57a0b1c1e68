"""The stability of a layer between two levels."""

from ..notation import Layers, amount, function, helper, official, published, result
from .arguments import (
    STATE,
    CT_deep,
    CT_shallow,
    SA_deep,
    SA_shallow,
    lat,
    lat_deep,
    lat_shallow,
    p_deep,
    p_shallow,
)
from .constants import PA_PER_DBAR
from .density import alpha, beta, v
from .height import grav
from .needs import SA_CT_P

_LAYER = (SA_shallow, SA_deep, CT_shallow, CT_deep, p_shallow, p_deep)
_MEAN_GRAVITY = amount("9.7963", "m s-2")
_CF_NAME = "square_of_brunt_vaisala_frequency_in_sea_water"

# fmt: off
p_mid = result(
    "p_mid", (p_shallow + p_deep) / 2, "dbar", "sea pressure midway between levels",
    standard_name="sea_water_pressure_due_to_sea_water",
    evidence=official("p_mid_n2", "858.500000"),
)
SA_mid = helper("SA_mid", (SA_shallow + SA_deep) / 2, "g/kg", "SA midway between levels")
CT_mid = helper("CT_mid", (CT_shallow + CT_deep) / 2, "degC", "CT midway between levels")
stability = helper(
    "stability",
    (beta * (SA_deep - SA_shallow) - alpha * (CT_deep - CT_shallow))
    / (v * PA_PER_DBAR * (p_deep - p_shallow)),
    "s2 m-2", "N2 over the square of gravity",
)
_stability_midway = stability.at(SA=SA_mid, CT=CT_mid, p=p_mid)
mean_gravity = helper(
    "mean_gravity", (grav(lat_shallow, p_shallow) + grav(lat_deep, p_deep)) / 2, "m s-2",
    "mean gravity of the two levels",
)

_NSQUARED = Layers(
    "Nsquared", "Squared buoyancy frequency between successive levels", STATE,
    optional=lat, without_optional="gravity is 9.7963 m s-2",
)
function(
    "Nsquared_layer", _LAYER, "Squared buoyancy frequency between two levels, with a mean gravity",
    result("N2", _MEAN_GRAVITY**2 * _stability_midway, "s-2", "squared buoyancy frequency",
           standard_name=_CF_NAME, evidence=published("gsw 3.6.23", "7.10966743e-6")),
    p_mid,
    needs=SA_CT_P, manual="section 3.10", group=_NSQUARED,
)
function(
    "Nsquared_layer_lat", (*_LAYER, lat_shallow, lat_deep),
    "Squared buoyancy frequency between two levels, with gravity by latitude",
    result("N2", mean_gravity**2 * _stability_midway, "s-2", "squared buoyancy frequency",
           standard_name=_CF_NAME, evidence=official("n2", "7.09195622e-6")),
    p_mid,
    needs=SA_CT_P, manual="section 3.10", group=_NSQUARED,
)
# fmt: on
