"""The constants of TEOS-10, as exact numbers with their units."""

import sympy

from ..notation import ByVariable, Constant, amount
from ..symbolic.operations import settle
from .arguments import SA, SP, p

SSO = Constant("SSO", "35.16504", "g/kg")
uPS = Constant("uPS", SSO.value / 35, "g/kg")
STANDARD_SALINITY = ByVariable({SA: SSO, SP: amount(35, "1")})
T0 = Constant("T0", "273.15", "K")
P0 = Constant("P0", 101_325, "Pa")
cp0 = Constant("cp0", "3991.86795711963", "J kg-1 K-1", manual="Eqns. (3.3.2) and (3.3.3)")
C3515 = Constant("C3515", "42.914", "mS cm-1")
SonCl = Constant("SonCl", "1.80655", "1")
valence_factor = Constant("valence_factor", "1.2452898", "1")
atomic_weight = Constant("atomic_weight", "31.4038218", "g mol-1")
# Python has each as a number, with this description.
PUBLIC_CONSTANTS = {
    T0: "the Celsius zero point",
    P0: "one standard atmosphere",
    SSO: "Reference Salinity of the standard ocean",
    uPS: "Reference Salinity for each unit of Practical Salinity",
    cp0: "potential enthalpy over Conservative Temperature",
    C3515: "conductivity at SP = 35, 15 degC (IPTS-68) and 0 dbar",
    SonCl: "Practical Salinity over chlorinity, in g/kg",
    valence_factor: "mean squared charge of sea salt's ions",
    atomic_weight: "mean molar mass of sea salt's ions",
}

MEAN_GRAVITY = amount("9.7963", "m s-2")
T68_PER_T90 = Constant("", "1.00024", "1")
PA_PER_DBAR = amount(10_000, "Pa dbar-1")
G_PER_KG = amount(1000, "g kg-1")
RADIANS_PER_DEGREE = Constant(
    "radians_per_degree", settle(sympy.pi / 180), "degree-1", closed_form=sympy.pi / 180
)

absolute_pressure = P0 + PA_PER_DBAR * p
