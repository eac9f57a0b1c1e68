"""The oceanographic funnel of McDougall et al. (2003), over which TEOS-10's fits were made."""

from sympy import Rational

from ..notation import Empirical, define, helper
from ..symbolic.operations import AtMost, Where, all_of, larger, smaller
from .arguments import CT, SA, STATE, p
from .freezing import CT_air_free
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
coldest = helper(
    "coldest", CT_air_free.at(p=smaller(p, 500)), "degC", "least temperature in the funnel"
)
warmest = helper(
    "warmest", Empirical("degC", Where(AtMost(500, p), Rational(95, 3) - p_narrowing / 300, CT)),
    "degC", "greatest temperature in the funnel",
)

infunnel = define(
    "infunnel", STATE,
    all_of(AtMost(p, 8000), AtMost(freshest, SA), AtMost(SA, 42), AtMost(coldest, CT),
           AtMost(CT, warmest)),
    "1", "whether the point is in the funnel where the 75- and 48-term forms were fitted",
    result="in_funnel", needs=COMMON, manual="appendix K",
)
# fmt: on
