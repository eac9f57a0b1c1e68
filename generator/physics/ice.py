"""The Gibbs function of ice Ih (IAPWS-06). It holds from 0 K to melting, and up to 210 MPa."""

from ..notation import Abbreviation, Constant, RealPart, Table, helper
from ..symbolic.elementary import Log
from ..symbolic.operations import Expr
from .arguments import t
from .constants import T0

_table = Table("ice")
_g0, _s0 = _table.part("g0", "J kg-1"), _table.part("s0", "J kg-1 K-1")
_t1, _t2 = _table.complex_part("t1", "1"), _table.complex_part("t2", "1")
_r1, _r2 = _table.complex_part("r1", "J kg-1 K-1"), _table.complex_part("r2", "J kg-1 K-1")

T_triple = Constant("T_triple", "273.16", "K")
tau = helper("tau", (T0 + t) / T_triple, "1", "temperature over that of the triple point")


def _F(a: Expr) -> Expr:
    value = (a - tau) * Log(a - tau) + (a + tau) * Log(a + tau) - 2 * a * Log(a) - tau**2 / a
    return Abbreviation(f"F({a})", value)


# Its published values are in the table's file.
g_ice = helper(
    "g_ice",
    _g0 + T_triple * (RealPart(_r1 * _F(_t1) + _r2 * _F(_t2)) - _s0 * tau),
    "J kg-1",
    "specific Gibbs energy of ice",
    stated_order=-1,
)
