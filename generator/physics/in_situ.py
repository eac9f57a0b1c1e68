"""Define coefficients, anomalies and inverses at in-situ temperature, from a Gibbs function."""

from sympy import Eq

from ..notation import (
    Box,
    Change,
    D,
    Excess,
    Named,
    Region,
    Solve,
    amount,
    define,
    equals,
    function,
    partial,
    result,
    somewhere,
)
from ..symbolic.operations import AtMost, Below, Both, Expr, Magnitude, Valid, all_of
from . import arguments as given
from .arguments import IN_SITU, SA, SP, P, p, pt0, t
from .constants import SSO
from .freezing import t_air_free
from .gibbs import (
    alpha_wrt_t_exact,
    beta_const_t_exact,
    enthalpy_t_exact,
    eta,
    rho_t_exact,
    specvol_t_exact,
)
from .inverses import DENSITY_ROUNDING, ROOTS_MEET, T_colder, T_densest, T_warmer
from .needs import GIBBS
from .potentials import g
from .salinity import SR_from_SP
from .temperature import CT_from_t, pt0_from_t, t_from_CT

_v = specvol_t_exact
_THOUSAND = amount(1000, "kg m-3")
_CF_NAME = "sea_water_temperature"

# fmt: off
Gibbs_energy_t_exact = define(
    "Gibbs_energy_t_exact", IN_SITU, g, "J kg-1", "specific Gibbs energy",
    needs=GIBBS, manual="section 2.6",
)
function(
    "enthalpy_first_derivatives_wrt_t_exact", IN_SITU, "First derivatives of enthalpy",
    partial("h_SA_wrt_t", D(enthalpy_t_exact, SA)),
    partial("h_T_wrt_t", D(enthalpy_t_exact, t)),
    partial("h_P_wrt_t", D(enthalpy_t_exact, P)),
    needs=GIBBS,
)

# Expansion and contraction, with another temperature in the place of t.

alpha_wrt_CT_t_exact = define(
    "alpha_wrt_CT_t_exact", IN_SITU, D(_v, CT_from_t, trading=(t, CT_from_t)) / _v, "K-1",
    "thermal expansion coefficient with respect to CT",
    needs=GIBBS, manual="Eqn. (2.18.3)",
)
alpha_wrt_pt_t_exact = define(
    "alpha_wrt_pt_t_exact", IN_SITU, D(_v, pt0_from_t, trading=(t, pt0_from_t)) / _v, "K-1",
    "thermal expansion coefficient with respect to pt",
    needs=GIBBS,
)
beta_const_CT_t_exact = define(
    "beta_const_CT_t_exact", IN_SITU, -D(_v, SA, trading=(t, CT_from_t)) / _v, "kg/g",
    "saline contraction coefficient at constant CT",
    needs=GIBBS, manual="Eqn. (2.19.3)",
)
beta_const_pt_t_exact = define(
    "beta_const_pt_t_exact", IN_SITU, -D(_v, SA, trading=(t, pt0_from_t)) / _v, "kg/g",
    "saline contraction coefficient at constant pt",
    needs=GIBBS,
)

# Anomalies.

sigma0_pt0_exact = define(
    "sigma0_pt0_exact", (SA, pt0), rho_t_exact.at(t=pt0, p=0) - _THOUSAND, "kg m-3",
    "potential density anomaly referred to 0 dbar",
    computed_as=Excess(rho_t_exact, _THOUSAND).at(t=pt0, p=0),
    needs=GIBBS, refers_to={p: 0}, standard_name="sea_water_sigma_theta",
)
_STANDARD = {"SA": SSO, "t": t_from_CT.at(SA=SSO, CT=0)}
specvol_anom_standard_t_exact = define(
    "specvol_anom_standard_t_exact", IN_SITU, _v - _v.at(**_STANDARD), "m3 kg-1",
    "specific volume anomaly from the standard ocean", label="delta_in_situ",
    computed_as=Change(_v, start=_STANDARD, end={}),
    needs=GIBBS, refers_to={SA: SSO.value, given.CT: 0}, manual="Eqn. (3.7.3)",
)

# Inverses.

_entropy = given.entropy
t_from_entropy = define(
    "t_from_entropy", (SA, _entropy, p),
    Solve(Eq(eta, _entropy), unknown=t, start=0,
          fit=(1, SA, SA**2, _entropy, _entropy * SA, _entropy**2, p, p * _entropy),
          over=Region(Box({SA: (0, 50), t: (-12, 45), p: (0, 12_000)}), made={_entropy: eta})),
    "degC", "in-situ temperature", result="t", summary="In-situ temperature from entropy",
    needs=GIBBS, standard_name=_CF_NAME,
)

_excess = Named("rho_excess", given.rho - 1000)
SA_from_rho_t_exact = define(
    "SA_from_rho_t_exact", (given.rho, t, p),
    Solve(Eq(_v, 1 / given.rho), unknown=SA, start=35, order=1.5, bounds=(0, 120),
          fit=(1, _excess, t, p, t**2, p**2, p * t, _excess * t, _excess * p, _excess**2),
          over=Region(Box({SA: (0, 50), t: (-3, 40), p: (0, 10_000)}),
                      Box({SA: (0, 120), t: (-8, 40), p: (0, 100)}, count=100, edge=3),
                      made={given.rho: rho_t_exact}),
          conditioning=DENSITY_ROUNDING / Magnitude(beta_const_t_exact)),
    "g/kg", "Absolute Salinity", result="SA", summary="Absolute Salinity from density",
    needs=GIBBS,
    standard_name="sea_water_absolute_salinity", note="It is NaN outside 0 to 120 g/kg.",
)
deltaSA_from_rho_t_exact = define(
    "deltaSA_from_rho_t_exact", (given.rho, SP, t, p), SA_from_rho_t_exact - SR_from_SP, "g/kg",
    "Absolute Salinity Anomaly", result="deltaSA", summary="Absolute Salinity Anomaly from density",
    needs=GIBBS,
)

t_maxdensity_exact = define(
    "t_maxdensity_exact", (SA, p),
    Solve(Eq(D(g, t, P), 0), unknown=t,
          near=4 - SA / 5 - p / 450, valid=Both(AtMost(-34, t), AtMost(t, 14))),
    "degC", "in-situ temperature of maximum density", result="t", computed_as=T_densest,
    needs=GIBBS,
    requires=somewhere(AtMost(-40, T_densest), otherwise="density has no maximum in temperature"),
    manual="section 3.42",
    note="It may lie below freezing.",
)


def _is_liquid(temperature: Expr) -> Expr:
    """The condition that an in-situ temperature is between air-free freezing and 40 degC.

    It has room for rounding at both ends.
    """
    rounding = amount("1e-9", "K")
    return Both(AtMost(t_air_free - rounding, temperature), AtMost(temperature - rounding, 40))


def _temperature(side: Expr) -> Solve:
    stated = all_of(AtMost(t_air_free, t), AtMost(t, 40), side)
    return Solve(Eq(_v, 1 / given.rho), unknown=t, valid=stated,
                 conditioning=DENSITY_ROUNDING / Magnitude(alpha_wrt_t_exact))


function(
    "t_from_rho_exact", (given.rho, SA, p), "In-situ temperature from density",
    result("t", _temperature(AtMost(ROOTS_MEET, alpha_wrt_t_exact)), "degC", "in-situ temperature",
           computed_as=Valid(_is_liquid(T_warmer), T_warmer), standard_name=_CF_NAME),
    result("t_multiple", _temperature(Below(alpha_wrt_t_exact, ROOTS_MEET)), "degC",
           "the colder of two roots, or NaN", computed_as=Valid(_is_liquid(T_colder), T_colder),
           evidence=equals(t), standard_name=_CF_NAME),
    needs=GIBBS,
    note="Cold fresh or brackish water has two roots. Each is NaN below freezing or above 40 degC.",
)
# fmt: on
