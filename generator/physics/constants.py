"""The constants of TEOS-10, exactly."""

import sympy

from ..notation import Constant, amount
from ..symbolic.operations import settle
from .arguments import p

SSO = Constant("SSO", "35.16504", "g/kg")
uPS = Constant("uPS", SSO.value / 35, "g/kg")
T0 = Constant("T0", "273.15", "K")
P0 = Constant("P0", 101_325, "Pa")
cp0 = Constant("cp0", "3991.86795711963", "J kg-1 K-1")
MEAN_GRAVITY = amount("9.7963", "m s-2")

T68_PER_T90 = Constant("", "1.00024", "1")
PA_PER_DBAR = amount(10_000, "Pa dbar-1")
G_PER_KG = amount(1000, "g kg-1")
RADIANS_PER_DEGREE = Constant("radians_per_degree", settle(sympy.pi / 180), "degree-1")

absolute_pressure = P0 + PA_PER_DBAR * p
