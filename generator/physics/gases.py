"""Define the solubilities of gases: how much of each gas seawater holds.

The seawater is in equilibrium with moist air at one atmosphere.
"""

from typing import Any

from ..notation import Empirical, Table, amount, define, helper
from ..symbolic.elementary import Exp, Log
from ..symbolic.operations import Expr
from .arguments import CT, SA, SP, lat, lon, p, pt
from .constants import T0, T68_PER_T90
from .needs import GASES
from .salinity import SP_from_SA
from .temperature import pt_from_CT

_MICROMOLES = "umol kg-1"
_AT_A_PLACE = (SA, CT, p, lon, lat)
_WITH_ATLAS: Any = {"needs": GASES, "range": {lat: (-86, 90)}}
_AT_THE_SURFACE = {"SP": SP_from_SA, "pt": pt_from_CT.of("exact")}


def _scaled(temperature: Expr) -> Expr:
    return Log((amount("298.15", "K") - temperature) / (T0 + temperature))


# fmt: off
O2sol_SP_pt = define(
    "O2sol_SP_pt", (SP, pt),
    amount(1, _MICROMOLES)
    * Exp(Table("oxygen").part("O2", "1").at(t_scaled=_scaled(T68_PER_T90 * pt))),
    _MICROMOLES, "solubility of oxygen", result="O2sol",
    needs=GASES, example=(35, 10),
)
O2sol = define(
    "O2sol", _AT_A_PLACE, O2sol_SP_pt.at(**_AT_THE_SURFACE), _MICROMOLES,
    "solubility of oxygen", **_WITH_ATLAS,
)

# Nitrogen, argon and neon are fitted in the same way, but to ITS-90 (Hamme and Emerson, 2004).

_table = Table("gases")


def _by_Hamme(part: str, unit: str = _MICROMOLES) -> Expr:
    return amount(1, unit) * Exp(_table.part(part, "1").at(t_scaled=_scaled(pt)))


N2sol_SP_pt = define(
    "N2sol_SP_pt", (SP, pt), _by_Hamme("N2"), _MICROMOLES,
    "solubility of nitrogen", result="N2sol",
    needs=GASES,
)
N2sol = define(
    "N2sol", _AT_A_PLACE, N2sol_SP_pt.at(**_AT_THE_SURFACE), _MICROMOLES,
    "solubility of nitrogen", **_WITH_ATLAS,
)
Arsol_SP_pt = define(
    "Arsol_SP_pt", (SP, pt), _by_Hamme("Ar"), _MICROMOLES,
    "solubility of argon", result="Arsol",
    needs=GASES,
)
Arsol = define(
    "Arsol", _AT_A_PLACE, Arsol_SP_pt.at(**_AT_THE_SURFACE), _MICROMOLES,
    "solubility of argon", **_WITH_ATLAS,
)
Nesol_SP_pt = define(
    "Nesol_SP_pt", (SP, pt), _by_Hamme("Ne", "nmol kg-1"), "nmol kg-1",
    "solubility of neon", result="Nesol",
    needs=GASES,
)
Nesol = define(
    "Nesol", _AT_A_PLACE, Nesol_SP_pt.at(**_AT_THE_SURFACE), "nmol kg-1",
    "solubility of neon", **_WITH_ATLAS,
)

# Helium, krypton and nitrous oxide (Weiss, 1971; Weiss and Kyser, 1978; Weiss and Price, 1980).

_hectokelvin = helper(
    "hectokelvin", Empirical("1", (T0 + T68_PER_T90 * pt) / 100), "1", "temperature (IPTS-68)"
)


def _by_Weiss(part: str) -> Expr:
    polynomial, inverse, logarithm = (_table.part(part + end, "1") for end in ("", "_inv", "_log"))
    y = _hectokelvin
    fit = polynomial.at(t_scaled=y) if "t_scaled" in polynomial.variables else polynomial
    return Exp(fit + inverse / y + logarithm * Log(y))


_PER_ATMOSPHERE = "mol L-1 atm-1"
_NOT_FROM_AIR = "It is per atmosphere of the gas, not a concentration in equilibrium with air."
Hesol_SP_pt = define(
    "Hesol_SP_pt", (SP, pt), amount("44.55817671505537", _MICROMOLES) * _by_Weiss("He"),
    _MICROMOLES,
    "solubility of helium", result="Hesol",
    needs=GASES,
)
Hesol = define(
    "Hesol", _AT_A_PLACE, Hesol_SP_pt.at(**_AT_THE_SURFACE), _MICROMOLES,
    "solubility of helium", **_WITH_ATLAS,
)
Krsol_SP_pt = define(
    "Krsol_SP_pt", (SP, pt), amount("44.74052731185490", _MICROMOLES) * _by_Weiss("Kr"),
    _MICROMOLES,
    "solubility of krypton", result="Krsol",
    needs=GASES,
)
Krsol = define(
    "Krsol", _AT_A_PLACE, Krsol_SP_pt.at(**_AT_THE_SURFACE), _MICROMOLES,
    "solubility of krypton", **_WITH_ATLAS,
)
N2Osol_SP_pt = define(
    "N2Osol_SP_pt", (SP, pt),
    amount(1, _PER_ATMOSPHERE) * _by_Weiss("N2O") / (1 - _by_Weiss("vapour")), _PER_ATMOSPHERE,
    "solubility of nitrous oxide", result="N2Osol",
    needs=GASES, note=_NOT_FROM_AIR,
)
N2Osol = define(
    "N2Osol", _AT_A_PLACE, N2Osol_SP_pt.at(**_AT_THE_SURFACE), _PER_ATMOSPHERE,
    "solubility of nitrous oxide", **_WITH_ATLAS,
    note=_NOT_FROM_AIR,
)
# fmt: on
