"""How much of each gas seawater holds in equilibrium with moist air at one atmosphere."""

from ..notation import Table, amount, define, official
from ..symbolic.elementary import Exp, Log
from ..symbolic.operations import Expr
from .arguments import CT, SA, SP, lat, lon, p, pt
from .constants import T0, T68_PER_T90
from .needs import GASES
from .salinity import SP_from_SA
from .temperature import pt_from_CT

_MICROMOLES = amount(1, "umol kg-1")
_AT_THE_SURFACE = {"SP": SP_from_SA, "pt": pt_from_CT.of("exact")}


def _scaled(temperature: Expr) -> Expr:
    return Log((amount("298.15", "K") - temperature) / (T0 + temperature))


# fmt: off
O2sol_SP_pt = define(
    "O2sol_SP_pt", (SP, pt),
    _MICROMOLES * Exp(Table("oxygen").part("O2", "1").at(t_scaled=_scaled(T68_PER_T90 * pt))),
    "umol kg-1", "solubility of oxygen", result="O2sol",
    needs=GASES, evidence=official("O2sol_SP_pt", "306.120429"), example=(35, 10),
)
O2sol = define(
    "O2sol", (SA, CT, p, lon, lat), O2sol_SP_pt.at(**_AT_THE_SURFACE), "umol kg-1",
    "solubility of oxygen",
    needs=GASES, range={lat: (-86, 90)}, evidence=official("O2sol", "306.120429"),
)
# fmt: on
