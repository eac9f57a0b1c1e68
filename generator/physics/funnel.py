"""Define the oceanographic funnel: the range of SA, CT and p over which TEOS-10's fits were made.

It is the funnel of McDougall et al. (2003).
"""

from sympy import Rational

from ..notation import Empirical, amount, define, helper, pure
from ..symbolic.operations import AtMost, Below, Expr, Magnitude, Where, all_of, larger, smaller
from .arguments import CT, SA, STATE, p
from .freezing import CT_air_free, CT_freezing
from .needs import COMMON

# Above 500 dbar it has no warm wall, and is sampled up to 40 degrees C.
BOX = {"SA": (0.0, 42.0), "CT": (-3.0, 40.0), "p": (0.0, 8000.0)}

# fmt: off
p_narrowing = helper(
    "p_narrowing", smaller(p, 6500), "dbar", "pressure, as far as the funnel narrows"
)
freshest = helper(
    "freshest", Empirical("g/kg", larger(p_narrowing / 200 - Rational(5, 2), 0)), "g/kg",
    "least salinity in the funnel",
)
warmest = helper(
    "warmest", Empirical("degC", Where(AtMost(500, p), Rational(95, 3) - p_narrowing / 300, CT)),
    "degC", "greatest temperature in the funnel",
)



def _within(coldest: Expr, slack: Expr) -> Expr:
    return all_of(AtMost(p, 8000), AtMost(0, SA), AtMost(SA, 42),
                  AtMost(freshest - slack * amount(1, "g/kg"), SA),
                  AtMost(coldest - slack * amount(1, "K"), CT),
                  AtMost(CT, warmest + slack * amount(1, "K")))


_shallow = smaller(p, 500)
nearly_coldest = helper(
    "nearly_coldest", CT_air_free.at(p=_shallow), "degC", "freezing point, by GSW's polynomial"
)
# Fits and solvers' guesses were made at the points that this passes, so it must not move.
sampled = _within(nearly_coldest, 0)
# The polynomial is good to 6e-4 K, so only water as near as this needs the solver.
_is_near = Below(Magnitude(CT - nearly_coldest), amount("0.002", "K"))
coldest = helper(
    "coldest", Where(_is_near, CT_freezing.at(p=_shallow, saturation_fraction=0), nearly_coldest),
    "degC", "least temperature in the funnel",
)
infunnel = define(
    "infunnel", STATE, _within(coldest, pure("1e-12")),
    "1", "whether the point is in the funnel where the 75- and 48-term forms were fitted",
    result="in_funnel", needs=COMMON, manual="appendix K",
    note="A point on a wall is inside. The computed walls allow 1e-12 for rounding, so that this "
    "holds on every processor.",
)
# fmt: on
