"""Define the properties of seawater at in-situ temperature, from a Gibbs function g(SA, t, p)."""

from ..notation import D, Orders, all_derivatives, define, helper
from ..symbolic.operations import Sqrt
from .arguments import IN_SITU, SA, P, t
from .constants import G_PER_KG, T0, absolute_pressure
from .needs import GIBBS
from .potentials import g

# fmt: off
specvol_t_exact = define(
    "specvol_t_exact", IN_SITU, D(g, P), "m3 kg-1", "specific volume",
    needs=GIBBS, manual="section 2.7",
)
rho_t_exact = define(
    "rho_t_exact", IN_SITU, 1 / D(g, P), "kg m-3", "in-situ density",
    needs=GIBBS, manual="section 2.8", standard_name="sea_water_density", example=(35, 10, 1000),
)
eta = define(
    "entropy_from_t", IN_SITU, -D(g, t), "J kg-1 K-1", "specific entropy", symbol="eta",
    needs=GIBBS,
)
enthalpy_t_exact = define(
    "enthalpy_t_exact", IN_SITU, g - (T0 + t) * D(g, t), "J kg-1", "specific enthalpy", label="hg",
    needs=GIBBS,
)
internal_energy_t_exact = define(
    "internal_energy_t_exact", IN_SITU, enthalpy_t_exact - absolute_pressure * D(g, P), "J kg-1",
    "specific internal energy",
    needs=GIBBS,
)
Helmholtz_energy_t_exact = define(
    "Helmholtz_energy_t_exact", IN_SITU, g - absolute_pressure * D(g, P), "J kg-1",
    "specific Helmholtz energy",
    needs=GIBBS,
)
all_derivatives(
    Orders("gibbs", g, {"ns": SA, "nt": t, "np": P}, highest=3),
    needs=GIBBS, manual="section 2.6", same_as=enthalpy_t_exact - (T0 + t) * eta,
)

# Expansion and compression.

lapse = define(
    "adiabatic_lapse_rate_from_t", IN_SITU, -D(g, t, P) / D(g, t, t), "K Pa-1",
    "adiabatic lapse rate", symbol="lapse",
    needs=GIBBS, manual="Eqn. (2.22.1)",
)
compression = helper(
    "compression", -(D(g, P, P) + D(g, t, P) * lapse), "m3 kg-1 Pa-1",
    "the fall of specific volume with pressure along an adiabat",
)
alpha_wrt_t_exact = define(
    "alpha_wrt_t_exact", IN_SITU, D(g, t, P) / D(g, P), "K-1",
    "thermal expansion coefficient with respect to t",
    needs=GIBBS, manual="Eqn. (2.18.1)",
)
beta_const_t_exact = define(
    "beta_const_t_exact", IN_SITU, -D(g, SA, P) / D(g, P), "kg/g",
    "saline contraction coefficient at constant t",
    needs=GIBBS, manual="Eqn. (2.19.1)",
)
kappa_const_t_exact = define(
    "kappa_const_t_exact", IN_SITU, -D(g, P, P) / D(g, P), "Pa-1", "isothermal compressibility",
    needs=GIBBS,
)
kappa_t_exact = define(
    "kappa_t_exact", IN_SITU, compression / D(g, P), "Pa-1", "isentropic compressibility",
    needs=GIBBS, manual="Eqn. (2.16.1)",
)
sound_speed_t_exact = define(
    "sound_speed_t_exact", IN_SITU, Sqrt(D(g, P) ** 2 / compression), "m s-1", "speed of sound",
    needs=GIBBS, manual="Eqn. (2.17.1)", standard_name="speed_of_sound_in_sea_water",
)

# Heat capacities.

cp_t_exact = define(
    "cp_t_exact", IN_SITU, D(enthalpy_t_exact, t), "J kg-1 K-1", "isobaric heat capacity",
    needs=GIBBS, standard_name="specific_heat_capacity_of_sea_water", example=(35, 10, 1000),
)
isochoric_heat_cap_t_exact = define(
    "isochoric_heat_cap_t_exact", IN_SITU, cp_t_exact + (T0 + t) * D(g, t, P) ** 2 / D(g, P, P),
    "J kg-1 K-1", "isochoric heat capacity",
    needs=GIBBS,
)

# Chemical potentials.

mu_water = define(
    "chem_potential_water_t_exact", IN_SITU, (g - SA * D(g, SA)) / G_PER_KG, "J g-1",
    "chemical potential of water in seawater", symbol="mu_water",
    needs=GIBBS,
)
t_deriv_chem_potential_water_t_exact = define(
    "t_deriv_chem_potential_water_t_exact", IN_SITU, D(mu_water, t), "J g-1 K-1",
    "derivative by t of the chemical potential of water",
    needs=GIBBS,
)
dilution_coefficient_t_exact = define(
    "dilution_coefficient_t_exact", IN_SITU, SA * D(g, SA, SA), "J kg-1 kg g-1",
    "dilution coefficient",
    needs=GIBBS,
)
# fmt: on
