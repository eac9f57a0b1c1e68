"""The terms for what a variant's file gives: specific volume or density, or a Gibbs function."""

from ..notation import Potential
from .arguments import IN_SITU, STATE

table_v = Potential("v", "m3 kg-1", "specific volume", STATE)
table_rho = Potential("rho", "kg m-3", "density", STATE)
# Its first derivatives are values like any other, such as specific volume and entropy.
g = Potential("g", "J kg-1", "specific Gibbs energy", IN_SITU, order=-1)
