"""Define the properties of seawater as a solution: molality, chemical potentials and osmosis."""

from sympy import Eq

from ..notation import Constant, D, Solve, amount, define, helper
from .arguments import IN_SITU, SA, p_osmotic, pw, t
from .constants import G_PER_KG, T0, atomic_weight, valence_factor
from .gibbs import mu_water
from .needs import GIBBS, SALINITY
from .potentials import g

_GAS_CONSTANT = Constant("R_gas", "8.314472", "J mol-1 K-1")
_ONE_KG_PER_KG = amount(1000, "g/kg")

# fmt: off
_molality_per_SA = _ONE_KG_PER_KG / (atomic_weight * (_ONE_KG_PER_KG - SA))
molality_from_SA = define(
    "molality_from_SA", (SA,), SA * _molality_per_SA, "mol kg-1",
    "moles of sea salt's ions in a kilogram of water", result="molality",
    needs=SALINITY, range={SA: (0, 120)},
)
ionic_strength_from_SA = define(
    "ionic_strength_from_SA", (SA,), valence_factor * molality_from_SA / 2, "mol kg-1",
    "ionic strength", result="ionic_strength",
    needs=SALINITY, range={SA: (0, 120)},
)

mu_relative = define(
    "chem_potential_relative_t_exact", IN_SITU, D(g, SA), "J g-1",
    "chemical potential of sea salt, less that of water", symbol="mu_relative",
    needs=GIBBS,
)
chem_potential_salt_t_exact = define(
    "chem_potential_salt_t_exact", IN_SITU, mu_relative + mu_water, "J g-1",
    "chemical potential of sea salt in seawater",
    needs=GIBBS,
)

# Salt lowers the chemical potential of water in proportion to SA, which is divided out exactly.
lowering = helper(
    "lowering", (g.at(SA=0) - G_PER_KG * mu_water) / SA, "J g-1",
    "how far each unit of salinity lowers the chemical potential of water",
)
osmotic_coefficient_t_exact = define(
    "osmotic_coefficient_t_exact", IN_SITU,
    lowering / (_GAS_CONSTANT * (T0 + t) * _molality_per_SA), "1", "osmotic coefficient",
    needs=GIBBS,
)
osmotic_pressure_t_exact = define(
    "osmotic_pressure_t_exact", (SA, t, pw),
    Solve(Eq(G_PER_KG * mu_water.at(p=pw + p_osmotic), g.at(SA=0, p=pw)), unknown=p_osmotic,
          start=7 * SA, fit=(SA, SA * t, SA * pw)),
    "dbar", "osmotic pressure against pure water at pw",
    needs=GIBBS,
)
# fmt: on
