"""Define the least change of salinity that makes a cast stable (Barker and McDougall, 2017)."""

from ..notation import (
    AXIS,
    NOTHING,
    POSITION,
    Argument,
    Box,
    Limit,
    Output,
    Region,
    column,
    function,
    helper,
    pure,
    result,
    stabilising,
)
from ..symbolic.operations import Below, Expr, Where
from .arguments import (
    IN_SITU,
    SA,
    SA_deep,
    SA_shallow,
    least_N2,
    p,
    p_deep,
    p_shallow,
    t,
    t_deep,
    t_shallow,
)
from .constants import MEAN_GRAVITY, PA_PER_DBAR
from .density import alpha, beta, v
from .gibbs import beta_const_t_exact
from .isopycnals import Nsquared_lowerlimit
from .needs import GEOSTROPHY
from .temperature import CT_from_t

# Each pass aims this far above the limit, so that few passes are needed.
_AIM = pure("1.2")


# fmt: off
def _level(name: str, SA: Expr, t: Expr, p: Expr) -> dict[str, Expr]:
    """The SA, t, p and CT of one level of a layer, by name, with a negative SA raised to zero.

    A sensor's salinity in fresh water may be a little below zero, where CT has no value.
    """
    SA = helper(f"SA_{name}", Where(Below(SA, 0), 0, SA), "g/kg", f"SA of the {name} level")
    CT = helper(
        f"CT_{name}", CT_from_t.of("exact").at(SA=SA, t=t, p=p), "degC", f"CT of the {name} level"
    )
    return {"SA": SA, "t": t, "p": p, "CT": CT}


_UPPER = _level("upper", SA_shallow, t_shallow, p_shallow)
_LOWER = _level("lower", SA_deep, t_deep, p_deep)


def _by(name: str, level: dict[str, Expr]) -> tuple[Expr, Expr]:
    """The layer's N2 and its slack, computed with the coefficients of one of its two levels.

    The slack is the salinity that the upper level may gain on the lower, before N2 falls to _AIM
    times its limit.
    """
    SA, t, p, CT = level.values()
    own_alpha, own_beta, own_v = (q.of("poly75").at(SA=SA, CT=CT, p=p) for q in (alpha, beta, v))
    denser = helper(
        f"denser_{name}",
        own_beta * (_LOWER["SA"] - _UPPER["SA"]) - own_alpha * (_LOWER["CT"] - _UPPER["CT"]),
        "1", f"how much denser the lower level is, by the {name} level's coefficients",
    )
    per_N2 = helper(
        f"per_N2_{name}", PA_PER_DBAR * own_v * (p_deep - p_shallow) / MEAN_GRAVITY**2, "s2",
        "how much denser it must be for each unit of N2",
    )
    N2 = helper(f"N2_{name}", denser / per_N2, "s-2", f"N2 by the {name} level")
    contraction = beta_const_t_exact.of("exact").at(SA=SA, t=t, p=p)
    return N2, (denser - _AIM * least_N2 * per_N2) / contraction


(_N2_upper, _slack_upper), (_N2_lower, _slack_lower) = _by("upper", _UPPER), _by("lower", _LOWER)
_is_lower = Below(_N2_lower, _N2_upper)
layer_to_stabilise = function(
    "layer_to_stabilise", (SA_shallow, SA_deep, t_shallow, t_deep, p_shallow, p_deep, least_N2),
    "How far a layer is from its limit of stability",
    result("margin", Where(_is_lower, _N2_lower, _N2_upper) - least_N2, "s-2",
           "the lesser N2 of the layer's levels, less its limit"),
    result("slack", Where(_is_lower, _slack_lower, _slack_upper), "g/kg",
           "the salinity that the upper level may gain on the lower"),
    needs=GEOSTROPHY, is_private=True,
    tried_at=Region(Box({SA: (0, 42), t: (-2, 39), p: (0, 9990), least_N2: (0, 1e-6)})),
)
_L = Argument(
    "L", "s-2", "the least N2 that is allowed: one number, or one for each layer", default=NOTHING,
    limits=Limit(-1, 10),
)
column(
    "stabilise_SA_const_t", (*IN_SITU, _L, AXIS, *POSITION),
    "SA with the least change, at constant in-situ temperature, that makes the cast stable",
    stabilising(layer_to_stabilise, by_position=Nsquared_lowerlimit, least=1e-9, passes=11),
    Output("SA", "g/kg", "Absolute Salinity", "sea_water_absolute_salinity"),
    needs=GEOSTROPHY,
    note="Stable means that Nsquared_min, with no lat, is at least L. The sum of SA is kept, "
    "unless a level reaches zero. A level with a gap is bridged, and is NaN. A gap in L or "
    "in the position makes the whole profile NaN.",
)
# fmt: on
