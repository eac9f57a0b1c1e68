"""Define specific volume and density, and their derivatives and anomalies."""

from ..notation import (
    ByKind,
    Change,
    D,
    Excess,
    amount,
    define,
    equals,
    everywhere,
    function,
    helper,
    partial,
)
from ..symbolic.operations import Below, Sqrt
from . import arguments as given
from .arguments import CT, SA, SP, STATE, P, T, depth, p, pt, t
from .constants import STANDARD_SALINITY
from .needs import ADIABATS, ANY_VARIANT, HYDROSTATIC, ISOTHERMS, STRATIFIED
from .potentials import g, table_rho, table_v
from .temperature import T_from_CT, t_from_CT

# fmt: off
v = define(
    "specvol", STATE, ByKind(table=table_v, gibbs=D(g, P).at(t=t_from_CT)), "m3 kg-1",
    "specific volume", symbol="v", verbatim=True,
    needs=ANY_VARIANT, manual="section 2.7", example=(35, 10, 1000), in_single=True,
)
rho = define(
    "rho", STATE, 1 / v, "kg m-3", "in-situ density", supplies=given.rho,
    computed_as=ByKind(table=table_rho, gibbs=1 / v),
    needs=ANY_VARIANT, manual="section 2.8",
    standard_name="sea_water_density", aliases=["rho_CT"], example=(35, 10, 1000), in_single=True,
)
# The same in the temperature T of the variant's file, so that a Gibbs function needs no solver.
v_in_T = ByKind(table=table_v.at(CT=T), gibbs=D(g, P).at(t=T))
rho_in_T = ByKind(table=table_rho.at(CT=T), gibbs=1 / v_in_T)

alpha = define(
    "alpha", STATE, D(v, CT) / v, "K-1", "thermal expansion coefficient with respect to {CT}",
    needs=ANY_VARIANT, manual={t: "Eqn. (2.18.1)", pt: "", CT: "Eqn. (2.18.3)"},
    evidence=equals(-D(rho, CT) / rho, manual="appendix K, Eqn. (K.2) or (K.4) by edition"),
    example=(35, 10, 1000), in_single=True,
)
beta = define(
    "beta", STATE, -D(v, SA) / v, {SA: "kg/g", SP: "1"},
    "saline contraction coefficient at constant {CT}",
    needs=ANY_VARIANT, manual={t: "Eqn. (2.19.1)", pt: "", CT: "Eqn. (2.19.3)"},
    evidence=equals(D(rho, SA) / rho), example=(35, 10, 1000),
    in_single=True,
)
alpha_on_beta = define(
    "alpha_on_beta", STATE, -D(v, CT) / D(v, SA), {SA: "g/kg K-1", SP: "K-1"}, "alpha / beta",
    summary="The ratio of alpha to beta",
    needs=ANY_VARIANT, evidence=equals(alpha / beta), in_single=True,
)
function(
    "specvol_alpha_beta", STATE, "Specific volume, alpha and beta", v, alpha, beta,
    needs=ANY_VARIANT, in_single=True,
)
function(
    "rho_alpha_beta", STATE, "In-situ density, alpha and beta", rho, alpha, beta,
    needs=ANY_VARIANT, example=(35, 10, 1000), in_single=True,
)

function(
    "specvol_first_derivatives", STATE, "First derivatives of specific volume",
    partial("v_{SA}", D(v, SA)),
    partial("v_{CT}", D(v, CT)),
    partial("v_{P}", D(v, P)),
    needs=ANY_VARIANT, in_single=True,
)
function(
    "specvol_second_derivatives", STATE, "Second derivatives of specific volume",
    partial("v_{SA}_{SA}", D(v, SA, SA)),
    partial("v_{SA}_{CT}", D(v, SA, CT)),
    partial("v_{CT}_{CT}", D(v, CT, CT)),
    partial("v_{SA}_{P}", D(v, SA, P)),
    partial("v_{CT}_{P}", D(v, CT, P)),
    needs=ANY_VARIANT,
)
function(
    "rho_first_derivatives", STATE, "First derivatives of density",
    partial("rho_{SA}", D(rho, SA)),
    partial("rho_{CT}", D(rho, CT)),
    partial("rho_{P}", D(rho, P)),
    needs=ANY_VARIANT, in_single=True,
)
function(
    "rho_second_derivatives", STATE, "Second derivatives of density",
    partial("rho_{SA}_{SA}", D(rho, SA, SA)),
    partial("rho_{SA}_{CT}", D(rho, SA, CT)),
    partial("rho_{CT}_{CT}", D(rho, CT, CT)),
    partial("rho_{SA}_{P}", D(rho, SA, P)),
    partial("rho_{CT}_{P}", D(rho, CT, P)),
    needs=ANY_VARIANT,
)

# Compression.

kappa = define(
    "kappa", STATE, -D(v, P) / v, "Pa-1", "isentropic compressibility",
    needs=ADIABATS, manual="Eqn. (2.16.1)", evidence=equals(D(rho, P) / rho), in_single=True,
)
kappa_const_t = define(
    "kappa_const_t", STATE, -D(v, P) / v, "Pa-1", "isothermal compressibility",
    needs=ISOTHERMS, evidence=equals(D(rho, P) / rho), in_single=True,
)
sound_speed = define(
    "sound_speed", STATE, Sqrt(-(v**2) / D(v, P)), "m s-1", "speed of sound",
    needs=ADIABATS, manual="Eqn. (2.17.1)",
    requires=everywhere(
        Below(D(v, P), 0), otherwise="density does not rise with pressure all over the range"
    ),
    evidence=equals(1 / Sqrt(rho * kappa)),
    standard_name="speed_of_sound_in_sea_water", example=(35, 10, 1000), in_single=True,
)

# Mixing makes water denser, in two ways.

cabbeling = define(
    "cabbeling", STATE,
    D(alpha, CT) + 2 * alpha_on_beta * D(alpha, SA) - alpha_on_beta**2 * D(beta, SA), "K-2",
    "cabbeling coefficient",
    needs=STRATIFIED, manual="Eqn. (3.9.2)",
)
thermobaric = define(
    "thermobaric", STATE, D(alpha, P) - alpha_on_beta * D(beta, P),
    {p: "K-1 Pa-1", depth: "K-1 m-1"}, "thermobaric coefficient",
    needs=STRATIFIED, manual="Eqn. (3.8.2)",
)

# Anomalies. Each is computed so that the large common part never has to cancel.

_THOUSAND = amount(1000, "kg m-3")
sigma = helper(
    "sigma", rho - _THOUSAND, "kg m-3", "density anomaly",
    computed_as=Excess(rho_in_T, _THOUSAND).at(T=T_from_CT),
)
sigma0 = define(
    "sigma0", (SA, CT), sigma.at(p=0), "kg m-3", "potential density anomaly referred to 0 dbar",
    needs=STRATIFIED, refers_to={p: 0}, manual="Eqn. (3.6.1)",
    standard_name="sea_water_sigma_theta", example=(35, 10), in_single=True,
)
sigma1 = define(
    "sigma1", (SA, CT), sigma.at(p=1000), "kg m-3",
    "potential density anomaly referred to 1000 dbar",
    needs=HYDROSTATIC, refers_to={p: 1000}, manual="Eqn. (3.6.1)", in_single=True,
)
sigma2 = define(
    "sigma2", (SA, CT), sigma.at(p=2000), "kg m-3",
    "potential density anomaly referred to 2000 dbar",
    needs=HYDROSTATIC, refers_to={p: 2000}, manual="Eqn. (3.6.1)", in_single=True,
)
sigma3 = define(
    "sigma3", (SA, CT), sigma.at(p=3000), "kg m-3",
    "potential density anomaly referred to 3000 dbar",
    needs=HYDROSTATIC, refers_to={p: 3000}, manual="Eqn. (3.6.1)", in_single=True,
)
sigma4 = define(
    "sigma4", (SA, CT), sigma.at(p=4000), "kg m-3",
    "potential density anomaly referred to 4000 dbar",
    needs=HYDROSTATIC, refers_to={p: 4000}, manual="Eqn. (3.6.1)", in_single=True,
)
specvol_anom_standard = define(
    "specvol_anom_standard", STATE, v - v.at(SA=STANDARD_SALINITY, CT=0), "m3 kg-1",
    "specific volume anomaly from the standard ocean", label="delta",
    computed_as=Change(v, start={"SA": STANDARD_SALINITY, "CT": 0}, end={}),
    needs=STRATIFIED, refers_to={SA: STANDARD_SALINITY, CT: 0}, manual="Eqn. (3.7.3)",
)
# fmt: on
