"""The temperature at which seawater freezes."""

from sympy import Eq

from ..notation import (
    Box,
    D,
    Empirical,
    Region,
    Solve,
    Table,
    define,
    exact,
    function,
    helper,
    official,
    partial,
    published,
)
from .arguments import SA, P, p, saturation_fraction, t
from .constants import G_PER_KG, SSO
from .gibbs import mu_water
from .ice import g_ice
from .needs import COMMON, FREEZING

_AT_FREEZING = (SA, p, saturation_fraction)
_RANGE = {SA: (0, 120), p: (0, 10_000)}
_MILLIKELVIN = exact("1e-3")

# fmt: off

# Water freezes where its chemical potential in seawater is that of ice.

t_air_free = helper(
    "t_air_free",
    Solve(Eq(G_PER_KG * mu_water.of("exact"), g_ice), unknown=t,
          start=0, fit=(1, SA, p, SA**2, SA * p, p**2),
          over=Region(Box(_RANGE | {p: (0, 12_000)}))),
    "degC", "freezing temperature of air-free seawater",
)
t_air_effect = helper(
    "t_air_effect", Empirical("K", _MILLIKELVIN * (exact("2.4") - SA / (2 * SSO))), "K",
    "how far saturation with air lowers the freezing temperature",
)
t_freezing = define(
    "t_freezing", _AT_FREEZING, t_air_free - saturation_fraction * t_air_effect, "degC",
    "in-situ temperature at which seawater freezes",
    needs=FREEZING, range=_RANGE, manual="section 3.33",
    evidence=official("t_freezing", "-2.50819426"),
    standard_name="freezing_temperature_of_sea_water", example=(35, 0, 1),
)
# The official values take the slope at t_freezing, not t_air_free, and so hold to fewer digits.
function(
    "t_freezing_first_derivatives", _AT_FREEZING, "First derivatives of the freezing temperature",
    partial("tfreezing_SA", D(t_freezing, SA), [
        official("tfreezing_SA", "-0.0570187"),
        published("gsw 3.6.23", "-0.0571322525", SA=35, p=1000, saturation_fraction=0),
    ]),
    partial("tfreezing_P", D(t_freezing, P), [
        official("tfreezing_P", "-7.7386e-8"),
        published("gsw 3.6.23", "-7.80005994e-8", SA=35, p=1000, saturation_fraction=0),
    ]),
    needs=FREEZING, range=_RANGE, manual="section 3.33",
)

# The same in Conservative Temperature, by a polynomial fit.

CT_air_free = Table("freezing").part("CT_air_free", "degC")
CT_air_effect = helper(
    "CT_air_effect",
    Empirical("K", _MILLIKELVIN * (exact("2.4") - exact("0.014289763856964") * SA)
              * (1 + exact("0.057000649899720") * (1 - SA / SSO))),
    "K", "how far saturation with air lowers the freezing CT", label="air_effect",
)
CT_freezing_poly = define(
    "CT_freezing_poly", _AT_FREEZING, CT_air_free - saturation_fraction * CT_air_effect, "degC",
    "Conservative Temperature at which seawater freezes", result="CT_freezing",
    needs=COMMON, range=_RANGE, manual="section 3.33",
    evidence=official("CT_freezing_poly", "-2.52068990"),
    example=(35, 0, 1),
)
# fmt: on
