"""Define slopes and gradients along surfaces of density, by the 75-term expression."""

from ..notation import (
    Box,
    D,
    Empirical,
    Layers,
    Region,
    amount,
    define,
    equals,
    function,
    helper,
    pure,
    result,
)
from ..symbolic.elementary import Exp
from ..symbolic.operations import Below, Blank, Expr, Magnitude, Valid
from .arguments import CT, SA, STATE, CT_deep, CT_shallow, SA_deep, SA_shallow, lat, lon, p, p_ref
from .density import alpha, alpha_on_beta, beta
from .needs import ISOPYCNALS
from .stability import LAYER, CT_mid, SA_mid, p_mid
from .temperature import pt_from_CT

_alpha, _beta, _ratio = (quantity.of("poly75") for quantity in (alpha, beta, alpha_on_beta))

# fmt: off
isopycnal_slope_ratio = define(
    "isopycnal_slope_ratio", (SA, CT, p, p_ref), _ratio / _ratio.at(p=p_ref), "1",
    "alpha / beta at p, over that at p_ref",
    summary="The slope of a neutral plane on the SA-CT diagram, over that of an isopycnal",
    needs=ISOPYCNALS, range={SA: (25, 42), CT: (0, 40), p_ref: (0, 10_000)},
    evidence=equals(_alpha * _beta.at(p=p_ref) / (_beta * _alpha.at(p=p_ref))),
    note="In fresher or colder water it has a pole, where alpha is zero at p_ref.",
)
ntp_pt_vs_CT_ratio = define(
    "ntp_pt_vs_CT_ratio", STATE,
    D(pt_from_CT, CT).of("exact") + D(pt_from_CT, SA).of("exact") * _ratio, "1",
    "gradient of potential temperature along a neutral plane, over that of CT",
    needs=ISOPYCNALS, example=(35, 10, 1000),
)


def _along_a_plane(level: Expr) -> Expr:
    ratio = _ratio.at(SA=SA_mid, CT=CT_mid, p=level)
    return ratio * (CT_deep - CT_shallow) - (SA_deep - SA_shallow)


_on_isopycnal = helper(
    "on_isopycnal", _along_a_plane(p_ref), "g/kg", "the step in density at p_ref, in terms of SA"
)
function(
    "isopycnal_vs_ntp_CT_ratio_layer", (*LAYER, p_ref),
    "The gradient of CT along an isopycnal over that along a neutral plane, between two levels",
    result("G_CT", Valid(Below(0, Magnitude(_on_isopycnal)), _along_a_plane(p_mid) / _on_isopycnal),
           "1", "gradient of CT along an isopycnal, over that along a neutral plane"),
    p_mid,
    needs=ISOPYCNALS, note="G_CT is NaN where the two levels have the same density at p_ref.",
    tried_at=Region(Box({SA: (25, 42), CT: (0, 39), p: (0, 9990)})),
    group=Layers(
        "isopycnal_vs_ntp_CT_ratio",
        "The gradient of CT along an isopycnal over that along a neutral plane", STATE,
        optional=p_ref, default=0,
    ),
)

_decay = Exp(Empirical("1", -p / 1000))
Nsquared_lowerlimit = define(
    "Nsquared_lowerlimit", (p, lon, lat),
    amount("1e-7", "s-2") * (pure("0.25") + pure("0.75") * _decay) + Blank(lon) + Blank(lat),
    "s-2", "least squared buoyancy frequency that a stabilised profile is given",
    needs=ISOPYCNALS, note="It is the same at every position.",
)
# fmt: on
