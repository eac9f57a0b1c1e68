"""Define in-situ, potential and Conservative Temperature, and entropy, from a Gibbs function."""

from sympy import Eq

from ..notation import (
    Box,
    ByKind,
    D,
    Integral,
    Named,
    Region,
    Solve,
    define,
    equals,
    function,
    helper,
    partial,
)
from . import arguments as given
from .arguments import CT, IN_SITU, SA, STATE, P, T, p, p_ref, pt, pt0, t, t68
from .constants import T68_PER_T90, cp0
from .gibbs import enthalpy_t_exact, eta, kappa_t_exact, lapse, rho_t_exact
from .needs import COMMON, GIBBS
from .potentials import g

# Wider than the Gibbs function's validity: the deepest trenches, and hot brines near the surface.
_WATERS = (
    Box({SA: (0, 50), t: (-12, 45), p: (0, 12_000), p_ref: (0, 12_000)}, edge=3),
    Box({SA: (0, 120), t: (-8, 80), p: (0, 100), p_ref: (0, 100)}, count=100, edge=3),
)
_rise = Named("p_rise", p - p_ref)

# fmt: off
pt_from_t = define(
    "pt_from_t", (SA, t, p, p_ref),
    Solve(Eq(eta.at(t=pt, p=p_ref), eta), unknown=pt,
          start=t, fit=(_rise, _rise * t, _rise * SA), over=Region(*_WATERS)),
    "degC", "potential temperature at p_ref", result="pt",
    summary="Potential temperature at p_ref from in-situ temperature",
    needs=GIBBS, manual="section 3.1",
    standard_name="sea_water_potential_temperature", named_at_zero=(p_ref,),
    example=(35, 10, 3000, 1000),
)
pt0_from_t = define(
    "pt0_from_t", IN_SITU, pt_from_t.at(p_ref=0), "degC", "potential temperature", result="pt",
    summary="Potential temperature from in-situ temperature",
    needs=GIBBS, manual="section 3.1",
    standard_name="sea_water_potential_temperature", example=(35, 10, 1000),
)
t_from_pt0 = define(
    "t_from_pt0", (SA, pt0, p), pt_from_t.at(t=pt0, p=0, p_ref=p), "degC", "in-situ temperature",
    result="t", summary="In-situ temperature from potential temperature",
    needs=GIBBS, manual="section 3.1", standard_name="sea_water_temperature",
    example=(35, 10, 1000), gives_way=True,
)

# Conservative Temperature is potential enthalpy, scaled.

pot_enthalpy_from_pt = define(
    "pot_enthalpy_from_pt", (SA, pt), enthalpy_t_exact.at(t=pt, p=0), "J kg-1",
    "potential enthalpy",
    needs=GIBBS, manual="Eqn. (3.2.2)",
    standard_name="sea_water_specific_potential_enthalpy",
)
CT_from_pt = define(
    "CT_from_pt", (SA, pt), pot_enthalpy_from_pt / cp0, "degC", "Conservative Temperature",
    result="CT", summary="Conservative Temperature from potential temperature",
    needs=GIBBS, manual="Eqn. (3.3.1)",
    standard_name="sea_water_conservative_temperature", example=(35, 10), in_single=True,
)
CT_from_t = define(
    "CT_from_t", IN_SITU, CT_from_pt.at(pt=pt0_from_t), "degC", "Conservative Temperature",
    result="CT", summary="Conservative Temperature from in-situ temperature",
    needs=GIBBS, standard_name="sea_water_conservative_temperature", example=(35, 10, 1000),
    in_single=True,
)
pt_from_CT = define(
    "pt_from_CT", (SA, CT),
    Solve(Eq(pot_enthalpy_from_pt, cp0 * CT), unknown=pt,
          start=CT, fit=(1, SA, CT, SA * CT), over=Region(*_WATERS, made={pt: t, CT: CT_from_pt})),
    "degC", "potential temperature", result="pt", supplies=pt,
    summary="Potential temperature from Conservative Temperature",
    needs=GIBBS, manual="Eqn. (3.3.1)",
    standard_name="sea_water_potential_temperature", example=(35, 10),
)

# Entropy.

entropy_from_pt = define(
    "entropy_from_pt", (SA, pt), eta.at(t=pt, p=0), "J kg-1 K-1", "specific entropy",
    needs=GIBBS, manual="appendix A.10",
)
entropy_from_CT = define(
    "entropy_from_CT", (SA, CT), eta.at(t=pt_from_CT, p=0), "J kg-1 K-1", "specific entropy",
    needs=GIBBS, manual="appendix A.10", supplies=given.entropy,
)
pt_from_entropy = define(
    "pt_from_entropy", (SA, given.entropy),
    Solve(Eq(entropy_from_pt, given.entropy), unknown=pt,
          start=0, fit=(1, SA, SA**2, given.entropy, given.entropy * SA, given.entropy**2),
          over=Region(*_WATERS, made={pt: t, given.entropy: entropy_from_pt})),
    "degC", "potential temperature", result="pt", summary="Potential temperature from entropy",
    needs=GIBBS, manual="appendix A.10", standard_name="sea_water_potential_temperature",
)
CT_from_entropy = define(
    "CT_from_entropy", (SA, given.entropy), CT_from_pt.at(pt=pt_from_entropy), "degC",
    "Conservative Temperature", result="CT", summary="Conservative Temperature from entropy",
    needs=GIBBS, manual="appendix A.10", standard_name="sea_water_conservative_temperature",
)

entropy_part = define(
    "entropy_part", IN_SITU, eta - eta.at(t=0, p=0), "J kg-1 K-1",
    "specific entropy, less its terms in salinity alone",
    needs=GIBBS,
)
entropy_part_zerop = define(
    "entropy_part_zerop", (SA, pt0), entropy_part.at(t=pt0, p=0), "J kg-1 K-1",
    "specific entropy at the surface, less its terms in salinity alone",
    needs=GIBBS,
)
gibbs_pt0_pt0 = define(
    "gibbs_pt0_pt0", (SA, pt0), D(g, t, t).at(t=pt0, p=0), "J kg-1 K-2",
    "second derivative of specific Gibbs energy by t, at the surface",
    needs=GIBBS,
)

# Back down to the water's own pressure.

t_from_CT = define(
    "t_from_CT", STATE,
    Solve(Eq(eta, entropy_from_CT), unknown=t,
          start=pt_from_CT, fit=(p, p * CT, p * SA), over=Region(*_WATERS, made={CT: CT_from_t})),
    "degC", "in-situ temperature", result="t", supplies=t,
    summary="In-situ temperature from Conservative Temperature",
    needs=GIBBS, manual="section 3.1",
    standard_name="sea_water_temperature", example=(35, 10, 1000), in_single=True,
)
adiabatic_lapse_rate_from_CT = define(
    "adiabatic_lapse_rate_from_CT", STATE, lapse.at(t=t_from_CT), "K Pa-1", "adiabatic lapse rate",
    needs=GIBBS, manual="Eqn. (2.22.1)",
)

# Potential density. The manual's other forms of it follow the water by its CT, pt or entropy.

_t_of_pt = pt_from_t.at(t=pt, p=0, p_ref=p)
_rho_hat, _h_hat, _rho_tilde, _h_tilde, _kappa_tilde = (
    helper(name, value.at(t=temperature), value.unit or "", value.description)
    for name, value, temperature in (
        ("rho_hat", rho_t_exact, t_from_CT), ("h_hat", enthalpy_t_exact, t_from_CT),
        ("rho_tilde", rho_t_exact, _t_of_pt), ("h_tilde", enthalpy_t_exact, _t_of_pt),
        ("kappa_tilde", kappa_t_exact, _t_of_pt),
    )
)
pot_rho_t_exact = define(
    "pot_rho_t_exact", (SA, t, p, p_ref), rho_t_exact.at(t=pt_from_t, p=p_ref), "kg m-3",
    "potential density",
    needs=GIBBS, manual="Eqn. (3.4.2)", standard_name="sea_water_potential_density",
    named_at_zero=(p_ref,), reference_attribute="reference_pressure", example=(35, 10, 1000, 0),
    evidence=[
        equals(rho_t_exact + Integral(_rho_tilde * _kappa_tilde, P, p, p_ref).at(pt=pt0_from_t),
               "Eqn. (3.4.1)"),
        equals(_rho_hat.at(CT=CT_from_entropy.at(entropy=eta), p=p_ref), "Eqn. (3.4.3)"),
        equals(_rho_tilde.at(pt=pt0_from_t, p=p_ref), "Eqn. (3.4.3)"),
        equals(_rho_hat.at(CT=CT_from_t, p=p_ref), "Eqn. (3.4.3)"),
        equals(1 / D(_h_tilde, P).at(pt=pt0_from_t, p=p_ref), "Eqn. (3.4.4)"),
        equals(1 / D(_h_hat, P).at(CT=CT_from_t, p=p_ref), "Eqn. (3.4.4)"),
    ],
)

t90_from_t68 = define(
    "t90_from_t68", (t68,), t68 / T68_PER_T90, "degC", "temperature (ITS-90)", result="t90",
    needs=COMMON,
)

# Between CT and the temperature T that a variant's file is in.
T_from_CT = ByKind(table=CT, gibbs=t_from_CT)
CT_from_T = ByKind(table=T, gibbs=CT_from_t.at(t=T))

# Derivatives.

_APPENDICES = "appendices A.12 and A.15"
_NO_DIFFERENCES = "These are exact derivatives. gsw takes finite differences."
function(
    "CT_first_derivatives", (SA, pt), "First derivatives of Conservative Temperature",
    partial("CT_SA", D(CT_from_pt, SA)),
    partial("CT_pt", D(CT_from_pt, pt)),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "CT_second_derivatives", (SA, pt), "Second derivatives of Conservative Temperature",
    partial("CT_SA_SA", D(CT_from_pt, SA, SA)),
    partial("CT_SA_pt", D(CT_from_pt, SA, pt)),
    partial("CT_pt_pt", D(CT_from_pt, pt, pt)),
    needs=GIBBS, manual=_APPENDICES, on_purpose=_NO_DIFFERENCES,
)
function(
    "pt_first_derivatives", (SA, CT), "First derivatives of potential temperature",
    partial("pt_SA", D(pt_from_CT, SA)),
    partial("pt_CT", D(pt_from_CT, CT)),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "pt_second_derivatives", (SA, CT), "Second derivatives of potential temperature",
    partial("pt_SA_SA", D(pt_from_CT, SA, SA)),
    partial("pt_SA_CT", D(pt_from_CT, SA, CT)),
    partial("pt_CT_CT", D(pt_from_CT, CT, CT)),
    needs=GIBBS, manual=_APPENDICES, on_purpose=_NO_DIFFERENCES,
)
function(
    "entropy_first_derivatives", (SA, CT), "First derivatives of entropy",
    partial("eta_SA", D(entropy_from_CT, SA)),
    partial("eta_CT", D(entropy_from_CT, CT)),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "entropy_second_derivatives", (SA, CT), "Second derivatives of entropy",
    partial("eta_SA_SA", D(entropy_from_CT, SA, SA)),
    partial("eta_SA_CT", D(entropy_from_CT, SA, CT)),
    partial("eta_CT_CT", D(entropy_from_CT, CT, CT)),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "CT_first_derivatives_wrt_t_exact", IN_SITU, "First derivatives of Conservative Temperature",
    partial("CT_SA_wrt_t", D(CT_from_t, SA)),
    partial("CT_T_wrt_t", D(CT_from_t, t)),
    partial("CT_P_wrt_t", D(CT_from_t, P)),
    needs=GIBBS, manual=_APPENDICES,
)
# fmt: on
