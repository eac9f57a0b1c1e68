"""In-situ, potential and Conservative Temperature, and entropy, from a Gibbs function."""

from sympy import Eq

from ..notation import (
    Box,
    ByKind,
    D,
    Region,
    Solve,
    Step,
    define,
    function,
    official,
    partial,
    published,
)
from . import arguments as given
from .arguments import CT, IN_SITU, SA, STATE, P, T, p, p_ref, pt, pt0, t, t68
from .constants import T68_PER_T90, cp0
from .gibbs import enthalpy_t_exact, eta, lapse, rho_t_exact
from .needs import COMMON, GIBBS
from .potentials import g

# Wider than the Gibbs function's validity: the deepest trenches, and hot brines near the surface.
_WATERS = (
    Box({SA: (0, 50), t: (-12, 45), p: (0, 12_000), p_ref: (0, 12_000)}, edge=3),
    Box({SA: (0, 120), t: (-8, 80), p: (0, 100), p_ref: (0, 100)}, count=100, edge=3),
)
_rise = Step("p_rise", p - p_ref)

# fmt: off
pt_from_t = define(
    "pt_from_t", (SA, t, p, p_ref),
    Solve(Eq(eta.at(t=pt, p=p_ref), eta), unknown=pt,
          start=t, fit=(_rise, _rise * t, _rise * SA), over=Region(*_WATERS)),
    "degC", "potential temperature at p_ref", result="pt",
    summary="Potential temperature at p_ref from in-situ temperature",
    needs=GIBBS, manual="section 3.1", evidence=official("pt_from_t", "5.32137016"),
    standard_name="sea_water_potential_temperature", named_at_zero=(p_ref,),
    example=(35, 10, 3000, 1000),
)
pt0_from_t = define(
    "pt0_from_t", IN_SITU, pt_from_t.at(p_ref=0), "degC", "potential temperature", result="pt",
    summary="Potential temperature from in-situ temperature",
    needs=GIBBS, manual="section 3.1", evidence=official("pt0_from_t", "5.32137016"),
    standard_name="sea_water_potential_temperature", example=(35, 10, 1000),
)
pot_rho_t_exact = define(
    "pot_rho_t_exact", (SA, t, p, p_ref), rho_t_exact.at(t=pt_from_t, p=p_ref), "kg m-3",
    "potential density",
    needs=GIBBS, manual="Eqn. (3.4.2)", evidence=official("pot_rho_t_exact", "1027.26636"),
    standard_name="sea_water_potential_density", named_at_zero=(p_ref,),
    cf_coordinate="reference_pressure", example=(35, 10, 1000, 0),
)

# Conservative Temperature is potential enthalpy, scaled.

pot_enthalpy_from_pt = define(
    "pot_enthalpy_from_pt", (SA, pt), enthalpy_t_exact.at(t=pt, p=0), "J kg-1",
    "potential enthalpy",
    needs=GIBBS, evidence=official("pot_enthalpy_from_pt", "21238.3885"),
    standard_name="sea_water_specific_potential_enthalpy",
)
CT_from_pt = define(
    "CT_from_pt", (SA, pt), pot_enthalpy_from_pt / cp0, "degC", "Conservative Temperature",
    result="CT", summary="Conservative Temperature from potential temperature",
    needs=GIBBS, evidence=official("CT_from_pt", "5.32041359"),
    standard_name="sea_water_conservative_temperature", example=(35, 10), in_single=True,
)
CT_from_t = define(
    "CT_from_t", IN_SITU, CT_from_pt.at(pt=pt0_from_t), "degC", "Conservative Temperature",
    result="CT", summary="Conservative Temperature from in-situ temperature",
    needs=GIBBS, evidence=official("CT_from_t", "5.32041359"),
    standard_name="sea_water_conservative_temperature", example=(35, 10, 1000),
)
pt_from_CT = define(
    "pt_from_CT", (SA, CT),
    Solve(Eq(pot_enthalpy_from_pt, cp0 * CT), unknown=pt,
          start=CT, fit=(1, SA, CT, SA * CT), over=Region(*_WATERS, made={pt: t, CT: CT_from_pt})),
    "degC", "potential temperature", result="pt", supplies=pt,
    summary="Potential temperature from Conservative Temperature",
    needs=GIBBS, evidence=official("pt_from_CT", "5.32137016"),
    standard_name="sea_water_potential_temperature", example=(35, 10),
)

# Entropy.

entropy_from_pt = define(
    "entropy_from_pt", (SA, pt), eta.at(t=pt, p=0), "J kg-1 K-1", "specific entropy",
    needs=GIBBS, manual="appendix A.10", evidence=official("entropy_from_pt", "77.1156782"),
)
entropy_from_CT = define(
    "entropy_from_CT", (SA, CT), eta.at(t=pt_from_CT, p=0), "J kg-1 K-1", "specific entropy",
    needs=GIBBS, manual="appendix A.10", evidence=official("entropy_from_CT", "77.1156782"),
    supplies=given.entropy,
)
pt_from_entropy = define(
    "pt_from_entropy", (SA, given.entropy),
    Solve(Eq(entropy_from_pt, given.entropy), unknown=pt,
          start=0, fit=(1, SA, SA**2, given.entropy, given.entropy * SA, given.entropy**2),
          over=Region(*_WATERS, made={pt: t, given.entropy: entropy_from_pt})),
    "degC", "potential temperature", result="pt", summary="Potential temperature from entropy",
    needs=GIBBS, manual="appendix A.10", evidence=official("pt_from_entropy", "5.32137016"),
    standard_name="sea_water_potential_temperature",
)
CT_from_entropy = define(
    "CT_from_entropy", (SA, given.entropy), CT_from_pt.at(pt=pt_from_entropy), "degC",
    "Conservative Temperature", result="CT", summary="Conservative Temperature from entropy",
    needs=GIBBS, manual="appendix A.10", evidence=official("CT_from_entropy", "5.32041359"),
    standard_name="sea_water_conservative_temperature",
)

entropy_part = define(
    "entropy_part", IN_SITU, eta - eta.at(t=0, p=0), "J kg-1 K-1",
    "specific entropy, less its terms in salinity alone",
    needs=GIBBS, evidence=published("gsw 3.6.23", "76.9763553"),
)
entropy_part_zerop = define(
    "entropy_part_zerop", (SA, pt0), entropy_part.at(t=pt0, p=0), "J kg-1 K-1",
    "specific entropy at the surface, less its terms in salinity alone",
    needs=GIBBS, evidence=published("gsw 3.6.23", "76.9763553"),
)
gibbs_pt0_pt0 = define(
    "gibbs_pt0_pt0", (SA, pt0), D(g, t, t).at(t=pt0, p=0), "J kg-1 K-2",
    "second derivative of specific Gibbs energy by t, at the surface",
    needs=GIBBS, evidence=published("gsw 3.6.23", "-14.3294441"),
)

# Back down to the water's own pressure.

t_from_CT = define(
    "t_from_CT", STATE,
    Solve(Eq(eta, entropy_from_CT), unknown=t,
          start=pt_from_CT, fit=(p, p * CT, p * SA), over=Region(*_WATERS, made={CT: CT_from_t})),
    "degC", "in-situ temperature", result="t", supplies=t,
    summary="In-situ temperature from Conservative Temperature",
    needs=GIBBS, manual="section 3.1", evidence=official("t_from_CT", "5.39020000"),
    standard_name="sea_water_temperature", example=(35, 10, 1000),
)
adiabatic_lapse_rate_from_CT = define(
    "adiabatic_lapse_rate_from_CT", STATE, lapse.at(t=t_from_CT), "K Pa-1", "adiabatic lapse rate",
    needs=GIBBS, manual="Eqn. (2.22.1)",
    evidence=official("adiabatic_lapse_rate_from_CT", "9.15344861e-9"),
)

t90_from_t68 = define(
    "t90_from_t68", (t68,), t68 / T68_PER_T90, "degC", "temperature (ITS-90)", result="t90",
    needs=COMMON, evidence=official("t90_from_t68", "5.38890666"),
)

# Between CT and the temperature T that a variant's file is in.
T_from_CT = ByKind(table=CT, gibbs=t_from_CT)
CT_from_T = ByKind(table=T, gibbs=CT_from_t.at(t=T))

# Derivatives.

_APPENDICES = "appendices A.12 and A.15"
function(
    "CT_first_derivatives", (SA, pt), "First derivatives of Conservative Temperature",
    partial("CT_SA", D(CT_from_pt, SA), official("CT_SA", "-0.0119703360")),
    partial("CT_pt", D(CT_from_pt, pt), official("CT_pt", "0.999617218")),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "CT_second_derivatives", (SA, pt), "Second derivatives of Conservative Temperature",
    partial("CT_SA_SA", D(CT_from_pt, SA, SA), official("CT_SA_SA", "-1.82321565e-4")),
    partial("CT_SA_pt", D(CT_from_pt, SA, pt), official("CT_SA_pt", "-1.4026971e-3")),
    partial("CT_pt_pt", D(CT_from_pt, pt, pt), official("CT_pt_pt", "9.5616e-5")),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "pt_first_derivatives", (SA, CT), "First derivatives of potential temperature",
    partial("pt_SA", D(pt_from_CT, SA), official("pt_SA", "0.0119749198")),
    partial("pt_CT", D(pt_from_CT, CT), official("pt_CT", "1.00038293")),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "pt_second_derivatives", (SA, CT), "Second derivatives of potential temperature",
    partial("pt_SA_SA", D(pt_from_CT, SA, SA), official("pt_SA_SA", "2.15984900e-4")),
    partial("pt_SA_CT", D(pt_from_CT, SA, CT), official("pt_SA_CT", "1.4026257e-3")),
    partial("pt_CT_CT", D(pt_from_CT, CT, CT), official("pt_CT_CT", "-9.57254e-5")),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "entropy_first_derivatives", (SA, CT), "First derivatives of entropy",
    partial("eta_SA", D(entropy_from_CT, SA), official("eta_SA", "-0.233116824")),
    partial("eta_CT", D(entropy_from_CT, CT), official("eta_CT", "14.3349313")),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "entropy_second_derivatives", (SA, CT), "Second derivatives of entropy",
    partial("eta_SA_SA", D(entropy_from_CT, SA, SA), official("eta_SA_SA", "-7.43269086e-3")),
    partial("eta_SA_CT", D(entropy_from_CT, SA, CT), official("eta_SA_CT", "-6.16435549e-4")),
    partial("eta_CT_CT", D(entropy_from_CT, CT, CT), official("eta_CT_CT", "-0.0514969296")),
    needs=GIBBS, manual=_APPENDICES,
)
function(
    "CT_first_derivatives_wrt_t_exact", IN_SITU, "First derivatives of Conservative Temperature",
    partial("CT_SA_wrt_t", D(CT_from_t, SA), official("CT_SA_wrt_t", "-0.0132852434")),
    partial("CT_T_wrt_t", D(CT_from_t, t), official("CT_T_wrt_t", "0.993458827")),
    partial("CT_P_wrt_t", D(CT_from_t, P), official("CT_P_wrt_t", "-9.09357432e-9")),
    needs=GIBBS, manual=_APPENDICES,
)
# fmt: on
