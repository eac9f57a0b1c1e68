"""Define measures of the stability of a layer between two levels, such as N2 and Turner's angle."""

from ..notation import ByVariable, Layers, amount, equals, function, helper, result
from ..notation.evidence import Identity
from ..notation.quantity import Quantity
from ..symbolic.elementary import Arctan
from ..symbolic.operations import (
    AtMost,
    Below,
    Blank,
    Expr,
    Magnitude,
    Valid,
    Where,
    all_of,
    smaller,
)
from .arguments import (
    ARGUMENTS,
    SA,
    SP,
    STATE,
    CT_deep,
    CT_shallow,
    SA_deep,
    SA_shallow,
    depth,
    lat,
    lat_deep,
    lat_shallow,
    p,
    p_deep,
    p_ref,
    p_shallow,
)
from .constants import MEAN_GRAVITY, PA_PER_DBAR, RADIANS_PER_DEGREE
from .density import alpha, beta, v
from .height import grav, gravity
from .needs import STRATIFIED

LAYER = (SA_shallow, SA_deep, CT_shallow, CT_deep, p_shallow, p_deep)
_SALINITY, _VERTICAL = {SA: "g/kg", SP: "1"}, {p: "dbar", depth: "m"}
_CF_NAME = "square_of_brunt_vaisala_frequency_in_sea_water"

# fmt: off
p_mid = result(
    "{p}_mid", (p_shallow + p_deep) / 2, _VERTICAL, "{vertical} midway between levels",
    standard_name={p: "sea_water_pressure_due_to_sea_water", depth: "depth"},
)
SA_mid = helper("{SA}_mid", (SA_shallow + SA_deep) / 2, _SALINITY, "mean {SA} of the two levels")
CT_mid = helper("{CT}_mid", (CT_shallow + CT_deep) / 2, "degC", "mean {CT} of the two levels")
_denser = beta * (SA_deep - SA_shallow) - alpha * (CT_deep - CT_shallow)
stability = helper(
    "stability",
    ByVariable({p: _denser / (v * PA_PER_DBAR * (p_deep - p_shallow)),
                depth: _denser / (p_deep - p_shallow)}),
    {p: "s2 m-2", depth: "m-1"}, "N2 without its factors of gravity", verbatim=True,
)
_stability_midway = stability.at(SA=SA_mid, CT=CT_mid, p=p_mid)


def _gravity(latitude: Expr, level: Expr) -> Expr:
    return ByVariable({p: grav(latitude, level), depth: gravity.at(lat=latitude, z=-level)})


def _factor(g: Expr) -> Expr:
    """The factor of gravity in N2: g^2 if the vertical is pressure, and g if it is depth.

    In pressure, a second factor of gravity turns the step in pressure into one in depth.
    """
    return ByVariable({p: g**2, depth: g})


_UPPER_GRAVITY, _LOWER_GRAVITY = _gravity(lat_shallow, p_shallow), _gravity(lat_deep, p_deep)
mean_gravity = helper(
    "mean_gravity", (_UPPER_GRAVITY + _LOWER_GRAVITY) / 2, "m s-2", "mean gravity of the two levels"
)

_NSQUARED = Layers(
    "Nsquared", "Squared buoyancy frequency between successive levels", STATE,
    optional=lat, without_optional="gravity is 9.7963 m s-2", is_gradient=True,
)
function(
    "Nsquared_layer", LAYER, "Squared buoyancy frequency between two levels, with a mean gravity",
    result("N2", _factor(MEAN_GRAVITY) * _stability_midway, "s-2", "squared buoyancy frequency",
           standard_name=_CF_NAME),
    p_mid,
    needs=STRATIFIED, group=_NSQUARED,
)
function(
    "Nsquared_layer_lat", (*LAYER, lat_shallow, lat_deep),
    "Squared buoyancy frequency between two levels, with gravity by latitude",
    result("N2", _factor(mean_gravity) * _stability_midway, "s-2", "squared buoyancy frequency",
           standard_name=_CF_NAME),
    p_mid,
    needs=STRATIFIED, group=_NSQUARED,
)


# The lesser of N2 by the upper level's properties and by the lower's.

_SHALLOW = {"SA": SA_shallow, "CT": CT_shallow, "p": p_shallow}
_DEEP = {"SA": SA_deep, "CT": CT_deep, "p": p_deep}
_NSQUARED_MIN = Layers(
    "Nsquared_min", "The least squared buoyancy frequency between successive levels", STATE,
    optional=lat, without_optional="gravity is 9.7963 m s-2", is_gradient=True, is_midway=False,
)
_STEPS = [
    result(f"delta_{name}", deep - shallow, unit, f"the step in {name} from a level to the next")
    for name, shallow, deep, unit in (
        ("{SA}", SA_shallow, SA_deep, _SALINITY), ("{CT}", CT_shallow, CT_deep, "K"),
        ("{p}", p_shallow, p_deep, _VERTICAL),
    )
]


def _lesser(upper_gravity: Expr, lower_gravity: Expr, *N2_evidence: Identity) -> list[Quantity]:
    upper, lower = (
        helper(name, _factor(g) * stability.at(**level), "s-2", description)
        for name, g, level, description in (
            ("N2_upper", upper_gravity, _SHALLOW, "N2 from above"),
            ("N2_lower", lower_gravity, _DEEP, "N2 from below"),
        )
    )
    # With a gap in any argument, neither level gives the lesser.
    gaps = sum(Blank(ARGUMENTS[name]) for name in sorted(upper.variables | lower.variables))

    def there(quantity: Expr) -> Expr:
        return Where(Below(lower, upper), quantity.at(**_DEEP), quantity.at(**_SHALLOW)) + gaps

    return [
        result("N2", Where(Below(lower, upper), lower, upper + Blank(lower)), "s-2",
               "the lesser squared buoyancy frequency", evidence=N2_evidence),
        result("N2_{p}", Where(Below(lower, upper), p_deep, p_shallow) + gaps, _VERTICAL,
               "{vertical} of the level that gives it"),
        result("N2_specvol", there(v), "m3 kg-1", "specific volume there"),
        result("N2_alpha", there(alpha), "K-1", "alpha there"),
        result("N2_beta", there(beta), {SA: "kg/g", SP: "1"}, "beta there"),
        *_STEPS,
    ]


function(
    "Nsquared_min_layer", LAYER, "The lesser N2 of a layer's two levels, with a mean gravity",
    *_lesser(MEAN_GRAVITY, MEAN_GRAVITY, equals(
        _factor(MEAN_GRAVITY) * smaller(stability.at(**_SHALLOW), stability.at(**_DEEP))
    )),
    needs=STRATIFIED, group=_NSQUARED_MIN,
)
function(
    "Nsquared_min_layer_lat", (*LAYER, lat_shallow, lat_deep),
    "The lesser N2 of a layer's two levels, with gravity by latitude",
    *_lesser(_UPPER_GRAVITY, _LOWER_GRAVITY),
    needs=STRATIFIED, group=_NSQUARED_MIN,
)


# What warmth and salt each do to the density of the upper level, against the lower.

def _clipped(salinity: Expr) -> Expr:
    return helper(f"{{{salinity}}}_clipped",
                  Where(Below(salinity, 0), 0, Where(Below(50, salinity), 50, salinity)), _SALINITY,
                  "salinity, kept from 0 to 50")


_upper_SA, _lower_SA = _clipped(SA_shallow), _clipped(SA_deep)
_midway = {"SA": (_upper_SA + _lower_SA) / 2, "CT": CT_mid}
_saltier = helper(
    "saltier", _upper_SA - _lower_SA, _SALINITY, "the upper level's excess of salinity"
)
_warmer = helper("warmer", CT_shallow - CT_deep, "K", "the upper level's excess of temperature")
_alpha = alpha.at(**_midway, p=p_mid)
by_warmth = helper("by_warmth", _alpha * _warmer, "1", "what warmth takes from its density")
by_salt = helper("by_salt", beta.at(**_midway, p=p_mid) * _saltier, "1", "what salt adds to it")
lighter = helper("lighter", by_warmth - by_salt, "1", "how much lighter the upper level is")

_HALF_TURN, _spicier = amount(180, "degree"), by_warmth + by_salt
# Heights that are passed for pressures fall too, but they are negative. A sensor may end a little
# below zero.
_is_bottom_up = helper(
    "is_bottom_up",
    all_of(Below(p_deep, p_shallow), Below(0, p_shallow), Below(-1, p_mid)), "1",
    "whether the first level is the lower one",
)
_above, _spicier_above = (
    helper(f"{name}_above", Where(_is_bottom_up, -value, value), "1",
           f"how much {name} the level above is")
    for name, value in (("lighter", lighter), ("spicier", _spicier))
)
_turner = (
    Arctan(_spicier_above / Where(AtMost(Magnitude(_above), 0), 0, _above)) / RADIANS_PER_DEGREE
    + Where(Below(_above, 0), Where(Below(_spicier_above, 0), -_HALF_TURN, _HALF_TURN), 0)
)
_are_equal = AtMost(Magnitude(by_warmth) + Magnitude(by_salt), 0)
function(
    "Turner_Rsubrho_layer", LAYER, "The Turner angle and the stability ratio between two levels",
    result("Tu", Where(_are_equal, Where(Below(_alpha, 0), _HALF_TURN, 0), _turner), "degree",
           "Turner angle"),
    result("Rsubrho", Valid(Below(0, Magnitude(_saltier)), by_warmth / by_salt), "1",
           "stability ratio"),
    p_mid,
    needs=STRATIFIED, note="Rsubrho is NaN where the salinities are equal.",
    group=Layers("Turner_Rsubrho", "The Turner angle and the stability ratio between levels",
                 STATE),
)
_lighter_at_reference = (
    alpha.at(**_midway, p=p_ref) * _warmer - beta.at(**_midway, p=p_ref) * _saltier
)
function(
    "IPV_vs_fNsquared_ratio_layer", (*LAYER, p_ref),
    "Isopycnal potential vorticity over f N2, between two levels",
    result("IPV_vs_fNsquared_ratio",
           Valid(Below(0, Magnitude(lighter)), _lighter_at_reference / lighter), "1",
           "ratio of the gradients of potential density and of locally referred density"),
    p_mid,
    needs=STRATIFIED,
    group=Layers(
        "IPV_vs_fNsquared_ratio", "Isopycnal potential vorticity over f N2, between levels", STATE,
        optional=p_ref, default=0,
    ),
)
# fmt: on
