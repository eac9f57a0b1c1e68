"""Define the conversions between conductivity and Practical Salinity (PSS-78).

Below a salinity of 2 they use the extension of Hill et al. (1986), scaled to meet PSS-78 there.
"""

from sympy import Eq

from ..notation import (
    Box,
    Change,
    Empirical,
    Region,
    Solve,
    Table,
    define,
    helper,
    pure,
)
from ..symbolic.operations import AtMost, Sqrt, Valid, Where
from .arguments import SK, SP, C, R, Rt, p, root_Rt, t
from .constants import C3515, T68_PER_T90
from .needs import SALINITY

_table = Table("pss78")
_a, _b, _rt, _A, _B, _E = (_table.part(name, "1") for name in ("a", "b", "rt", "A", "B", "E"))
_WARMTH = {t: (-5, 50)}
_CF_NAME = "sea_water_practical_salinity"

# fmt: off
_above_15 = T68_PER_T90 * t - 15
phi = helper(
    "phi", Empirical("1", _above_15 / (1 + pure("0.0162") * _above_15)), "1",
    "the temperature correction of PSS-78",
)
S78 = helper("S78", _a + phi * _b, "1", "salinity by PSS-78 alone")
_X, _Y = 400 * root_Rt**2, 10 * root_Rt
_hill = (
    S78 - _a.at(root_Rt=0) / (1 + 3 * _X / 2 + _X**2)
    - phi * _b.at(root_Rt=0) / (1 + _Y + _Y**2 + _Y**3)
)
# It is zero with no conductivity, and must not round to below that.
S_Hill = helper(
    "S_Hill", _hill, "1", "salinity by Hill et al.",
    computed_as=Change(_hill, start={"root_Rt": 0}, end={}),
)
root_Rt_at_2 = helper(
    "root_Rt_at_2",
    Solve(Eq(S78, 2), unknown=root_Rt, start=pure("0.2665"), fit=(1, t, t**2, t**3, t**4),
          over=Region(Box(_WARMTH))),
    "1", "square root of Rt where PSS-78 gives 2",
)
Hill_ratio_at_SP2 = define(
    "Hill_ratio_at_SP2", (t,), 2 / S_Hill.at(root_Rt=root_Rt_at_2), "1",
    "the factor that makes the salinity of Hill et al. meet PSS-78 at 2", result="Hill_ratio",
    needs=SALINITY,
)

SP_salinometer = define(
    "SP_salinometer", (Rt, t),
    helper("salinity", Where(AtMost(2, S78), S78, Hill_ratio_at_SP2 * S_Hill), "1",
           "Practical Salinity").at(root_Rt=Sqrt(Rt)),
    "1", "Practical Salinity", result="SP", summary="Practical Salinity from a salinometer's ratio",
    needs=SALINITY, standard_name=_CF_NAME,
)
Rt_from_R = helper(
    "Rt_from_R", R / (_rt * (1 + _E / (_B + _A * R))), "1",
    "conductivity over that of standard seawater at this temperature, both at the surface",
)
_in_situ = SP_salinometer.at(Rt=Rt_from_R)
SP_from_R = define(
    "SP_from_R", (R, t, p), Valid(AtMost(0, _in_situ), _in_situ), "1", "Practical Salinity",
    result="SP", summary="Practical Salinity from conductivity ratio",
    needs=SALINITY, manual="appendix E", standard_name=_CF_NAME,
)
SP_from_C = define(
    "SP_from_C", (C, t, p), SP_from_R.at(R=C / C3515), "1", "Practical Salinity",
    result="SP", summary="Practical Salinity from conductivity",
    needs=SALINITY, manual="appendix E", standard_name=_CF_NAME,
    note="Between 0 and about 0.0013 mS/cm it would be negative, and is NaN.",
    example=(38, 10, 1000), in_single=True,
)

# And back. Each scale has its own solver, so that vectors of seawater can skip the long one.

root_Rt_by_S78 = helper(
    "root_Rt_by_S78",
    Solve(Eq(S78, SP), unknown=root_Rt, start=Sqrt(SP / 35),
          over=Region(Box({SP: (2, 70)} | _WARMTH))),
    "1", "square root of Rt by PSS-78 alone",
)
# Hill's salinity dips below zero before it rises, so the root wanted is the largest.
root_Rt_by_Hill = helper(
    "root_Rt_by_Hill",
    Solve(Eq(Hill_ratio_at_SP2 * S_Hill, SP), unknown=root_Rt,
          start=Sqrt(SP / 27 + pure("8e-6")) + pure("0.003"), only_if=AtMost(0, SP),
          over=Region(*(Box({SP: (0, top)} | _WARMTH) for top in (pure("0.01"), 2)))),
    "1", "square root of Rt by Hill et al.",
)
root_Rt_from_SP = helper(
    "root_Rt_from_SP", Where(AtMost(2, SP), root_Rt_by_S78, root_Rt_by_Hill), "1",
    "square root of Rt",
)
# The equation is A R^2 + (B - A r) R - r (B + E) = 0, with r = rt Rt.
_r = _rt * root_Rt_from_SP**2
_linear, _constant = _B - _A * _r, _r * (_B + _E)
R_from_SP = define(
    "R_from_SP", (SP, t, p), Solve(Eq(Rt_from_R, root_Rt_from_SP**2), unknown=R), "1",
    "conductivity ratio", result="R", summary="Conductivity ratio from Practical Salinity",
    computed_as=2 * _constant / (_linear + Sqrt(_linear**2 + 4 * _A * _constant)),
    needs=SALINITY, manual="appendix E",
)
C_from_SP = define(
    "C_from_SP", (SP, t, p), C3515 * R_from_SP, "mS cm-1", "conductivity",
    result="C", summary="Conductivity from Practical Salinity",
    needs=SALINITY, manual="appendix E", standard_name="sea_water_electrical_conductivity",
    example=(35, 10, 1000),
)

_from_Knudsen = Empirical("1", (SK - pure("0.03")) * pure("1.80655") / pure("1.805"))
SP_from_SK = define(
    "SP_from_SK", (SK,), Valid(AtMost(0, _from_Knudsen), _from_Knudsen), "1", "Practical Salinity",
    result="SP", summary="Practical Salinity from Knudsen Salinity",
    needs=SALINITY, standard_name=_CF_NAME,
)
# fmt: on
