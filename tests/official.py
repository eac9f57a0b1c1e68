"""The official check casts of TEOS-10, read from the gsw package.

Run as a script, it takes the README's script through them, and sums up each subject's functions.
"""

import inspect
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path

import gsw
import numpy as np

import seaeos
from seaeos_gen.audit.evidence import published
from seaeos_gen.physics import ENTRIES

# Official values that are off by more than their own tolerance. test_official.py shows that in
# high precision, and holds seaeos to the true value at the same tolerance.
WRONG = frozenset(
    {"h_SA_SA", "v_SA_SA_wrt_h", "rho_SA_SA_wrt_h", "enthalpy_diff", "CT_maxdensity"}
    | {"CT_SA_SA", "CT_SA_pt", "CT_pt_pt", "pt_SA_SA", "pt_SA_CT", "pt_CT_CT"}
    | {"tfreezing_SA", "tfreezing_P", "CTfreezing_SA", "CTfreezing_P", "CTfreezing_SA_poly"}
    | {"u_P", "u_P_CT_exact", "u_SA_SA"}
)
# The official set has NaN at some points of these, although there is a root.
INCOMPLETE = frozenset(
    {"CT_from_rho_exact", "CT_maxdensity_exact", "R_from_SP", "t_from_rho_exact"}
    | {"t_maxdensity_exact"}
    | {f"frazil_properties_potential_poly_{name}_final" for name in ("SA", "CT", "w_Ih")}
)
# Its own is 19, and would pass anything.
TOLERANCE_OF = {"Krsol_SP_pt": "Krsol"}
SETTINGS = frozenset(
    {"InputWarning", "as_gsw", "for_numba", "get_num_threads", "set_num_threads", "show_config"}
)
FUNCTIONS = [
    name for name in seaeos.__all__ if callable(getattr(seaeos, name)) and name not in SETTINGS
]


_STATE = {"SA": "SA_chck_cast", "CT": "CT_chck_cast", "p": "p_chck_cast"}
_LAYERS = {"SA": "SA_chck_cast", "CT": "CT_chck_cast", "delta_p": "delta_p_chck_cast"}
_SURFACE = _STATE | {"p_ref": 0}
_STATIONS = {"lon": "long_chck_cast", "lat": "lat_chck_cast"}
_NEUTRAL = {name: name for name in ("Neutral_Density", "p_Neutral_Density")}
_N2MIN = " n2min_".join(["n2min", "pmid", "specvol", "alpha", "beta", "dsa", "dct", "dp"])
# Functions along an axis: their arguments, as values or as names of arrays; their check values.
PROFILES = {
    "Turner_Rsubrho": (_STATE, "Tu Rsubrho p_mid_TuRsr"),
    "IPV_vs_fNsquared_ratio": (_SURFACE, "IPVfN2 p_mid_IPVfN2"),
    "Nsquared_min": (_STATE | {"lat": "lat_chck_cast"}, _N2MIN),
    "mlp": (_STATE, "mlp"),
    "sa_ct_interp": (_STATE | {"p_i": "p_i"}, "SAi_SACTinterp CTi_SACTinterp"),
    "tracer_ct_interp": (
        {"tracer": "SA_chck_cast", "CT": "CT_chck_cast", "p": "p_chck_cast", "p_i": "p_i"},
        "traceri_tracerCTinterp CTi_tracerCTinterp",
    ),
    "tracer_interp": (
        {"tracer": "CT_chck_cast", "p": "p_chck_cast", "p_i": "p_i"},
        "traceri_tracerinterp",
    ),
    "t_interp": ({"t": "t_chck_cast", "p": "p_chck_cast", "p_i": "p_i"}, "ti_tinterp"),
    "isopycnal_vs_ntp_CT_ratio": (_SURFACE, "G_CT p_mid_G_CT"),
    "geo_strf_dyn_height": (_SURFACE | {"interp_method": "mrst"}, "geo_strf_dyn_height"),
    "geo_strf_steric_height": (_SURFACE | {"interp_method": "mrst"}, "geo_strf_steric_height"),
    "geo_strf_Montgomery": (_SURFACE, "geo_strf_Montgomery"),
    "geo_strf_Cunningham": (_SURFACE, "geo_strf_Cunningham"),
    "geo_strf_PISH": (_STATE | {"p_ref": 5000}, "geo_strf_PISH"),
    "travel_time": (_STATE | {"lat": 11}, "travel_time"),
    "geo_strf_dyn_height_pc": (_LAYERS, "geo_strf_dyn_height_pc geo_strf_dyn_height_pc_p_mid"),
    "geo_strf_isopycnal": (_SURFACE | _NEUTRAL, "geo_strf_isopycnal"),
    "geo_strf_isopycnal_pc": (
        _LAYERS | {"gamma_n": 26.8, "layer_index": 2},
        "geo_strf_isopycnal_pc geo_strf_isopycnal_pc_p_mid",
    ),
    "distance": (_STATIONS | {"p": "p_chck_cast"}, "distance"),
    "geostrophic_velocity": (
        _STATIONS | {"geo_strf": "geo_strf_dyn_height", "p": "p_chck_cast"},
        "geo_strf_velocity geo_strf_velocity_mid_long geo_strf_velocity_mid_lat",
    ),
}
NEED_THE_CORE = {
    *("tracer_interp", "t_interp", "first_crossing", "mlp_threshold", "stabilise_SA_const_t")
}
ALONG_AN_AXIS = {*PROFILES, *NEED_THE_CORE, "Nsquared", "pchip_interp"}
# The official values of these describe the shallow level where the deep one is a gap.
BESIDE_A_GAP = frozenset(f"n2min_{name}" for name in ("pmid", "specvol", "alpha", "beta"))


def _official_names():
    """For each function of seaeos that has check values, their names in physics/values/."""
    found = {}
    for entry in ENTRIES.values():
        home = getattr(entry.needs, "standard", None) or entry.needs.name
        sources = [row.source.split() for row in published(home).get(entry.name, ())]
        _, *keys = next((words for words in sources if words[0] == "official"), ["", "-"])
        keys = [None if key == "-" else key for key in keys]
        name = entry.public_name
        if name not in FUNCTIONS or name in PROFILES:
            continue
        if keys[0]:
            found[name] = list(filter(None, keys))
        if keys[0] and not entry.group and f"{name}_CT_exact" in FUNCTIONS:
            found[f"{name}_CT_exact"] = [f"{key}_CT_exact" for key in found[name]]
        if entry.exact_name:
            found[entry.exact_name] = [entry.exact_name]
    # These have check values of their own, under other names than their results'.
    for name, keys in (
        ("specvol", "v_vab alpha_vab beta_vab"),
        ("rho", "rho_rab alpha_rab beta_rab"),
    ):
        for ending in ("", "_CT_exact"):
            found[f"{name}_alpha_beta{ending}"] = [key + ending for key in keys.split()]
    found |= {name: keys.split() for name, (_, keys) in PROFILES.items()}
    return {name: [key for key in keys if key in casts()] for name, keys in found.items()}


@cache
def casts():
    with np.load(Path(gsw.__file__).parent / "tests" / "gsw_cv_v3_0.npz") as file:
        values = dict(file)
    # The official time is negative, by a slip in the code that made it.
    values["travel_time"] = -values["travel_time"]
    return values | {f"{key}_ca": values[f"{other}_ca"] for key, other in TOLERANCE_OF.items()}


RESULTS = {name: keys for name, keys in _official_names().items() if keys}
CHECKED = sorted(RESULTS)
NO_CHECK_VALUES = {
    *("SAAR", "SA_from_SP_Baltic", "SP_from_SA_Baltic", "Hill_ratio_at_SP2", "gibbs_pt0_pt0"),
    *("entropy_part", "entropy_part_zerop", "enthalpy_SSO_0", "specvol_SSO_0"),
    *("gibbs_ice_part_t", "gibbs_ice_pt0", "gibbs_ice_pt0_pt0", "melting_seaice_into_seawater"),
}
IN_GSW = {name for name, value in vars(gsw).items() if callable(value) and name[0] != "_"}
SHARED = sorted(IN_GSW & set(CHECKED) - ALONG_AN_AXIS | NO_CHECK_VALUES)


_UNDER_THEIR_OWN_NAMES = (
    *("SA_ref", "CT_ref", "SA_seaice", "t_seaice", "w_seaice", "SA_bulk", "h_bulk", "h_pot_bulk"),
    *("rho_ice", "specvol_ice", *(f"{name}{n}" for name in ("sigma", "spiciness") for n in "012")),
)
# Whose results an inverse is checked at.
_FORWARD = {
    "pt_from_pot_enthalpy_ice_poly": "pot_enthalpy_from_pt_ice_poly",
    "specvol_from_pot_enthalpy_ice": "pot_enthalpy_from_specvol_ice",
    "specvol_from_pot_enthalpy_ice_poly": "pot_enthalpy_from_specvol_ice_poly",
}
_WARMED_BY = {"pressure_freezing_CT": -1, "melting_ice_into_seawater": 0.1}


def arguments(name):
    values = casts()
    if name in PROFILES:
        return {key: values.get(source, source) for key, source in PROFILES[name][0].items()}
    exact = "_CT_exact" if name.endswith("_exact") else ""
    sources = {
        **{key: f"{key}_chck_cast" for key in ("SA", "SP", "CT", "t", "p", "lat", "Rt", "SK")},
        "lon": "long_chck_cast",
        "Sstar": "Sstar_from_SA",
        "C": "C_from_SP",
        "R": "R_from_SP",
        "t68": "t_chck_cast",
        "p_shallow": "p_chck_cast_shallow",
        "p_deep": "p_chck_cast_deep",
        "p_ref": "pr",
        "pt": "pt_from_t",
        "SR": "SR_from_SP",
        "z": "z_from_p",
        "entropy": "entropy_from_CT",
        "h": "enthalpy" + exact,
        "rho": "rho_t_exact" if "_t_exact" in name or name.startswith("t_") else "rho" + exact,
        "t48": "t_chck_cast",
        "pw": "p_chck_cast",
        "pt0": "pt0_from_t",
        "depth": "depth_from_z",
        "Absolute_Pressure": "Abs_Pressure_from_p",
        "t_Ih": "t_ice",
        "w_Ih": "w_ice",
        "pt0_ice": "pt0_from_t_ice",
        "pot_enthalpy_ice": _FORWARD.get(name, "pot_enthalpy_from_pt_ice"),
        **{key: key for key in _UNDER_THEIR_OWN_NAMES},
    }
    if values[RESULTS[name][0]].shape == values["p_Arctic"].shape:
        sources |= {"SA": "SA_Arctic", "CT": "CT_Arctic", "p": "p_Arctic", "t": "t_seaice"}
    if name.startswith("SA_freezing_from_"):
        temperature, _, form = name.removeprefix("SA_freezing_from_").partition("_")
        sources[temperature] = f"{temperature}_freezing" + (f"_{form}" if form else "")
    parameters = inspect.signature(getattr(seaeos, name)).parameters
    found = {key: values[sources[key]] for key in parameters if key in sources}
    if name in _WARMED_BY:
        found["CT"] = found["CT"] + _WARMED_BY[name]
    return found | ({"saturation_fraction": 0.5} if "saturation_fraction" in parameters else {})


def results(name):
    """The official name and seaeos's value of each result that has a check value."""
    values = getattr(seaeos, name)(**arguments(name))
    return dict(zip(RESULTS[name], values if isinstance(values, tuple) else [values], strict=False))


def error_and_tolerance(key, value):
    value, expected = np.broadcast_arrays(value, casts()[key])
    if key in BESIDE_A_GAP:
        expected = np.where(np.isnan(casts()["n2min"]), np.nan, expected)
    gaps = np.isnan(value) | (np.isnan(expected) & (key in INCOMPLETE))
    same_gaps = np.array_equal(gaps, np.isnan(expected))
    return np.nanmax(np.abs(value - expected)) if same_gaps else np.inf, float(casts()[key + "_ca"])


def script():
    """The README's, from the casts' Practical Salinity: each step's error, and its tolerance."""
    SP, t, p, lon, lat = (casts()[f"{name}_chck_cast"] for name in ("SP", "t", "p", "long", "lat"))
    C = seaeos.C_from_SP(SP, t, p)
    SP = seaeos.SP_from_C(C, t, p)
    SA = seaeos.SA_from_SP(SP, p, lon, lat)
    CT = seaeos.CT_from_t(SA, t, p)
    steps = {"SP_from_C": SP, "SA_from_SP": SA, "CT_from_t": CT, "sigma0": seaeos.sigma0(SA, CT)}
    return {key: error_and_tolerance(key, values) for key, values in steps.items()}


def main():
    failed = []
    print("The official check casts, from conductivity to density:")
    for name, (error, tolerance) in script().items():
        print(f"  {name:14}off by {error:.0e}, of {tolerance:.0e} allowed")
        failed += [] if error <= tolerance else [f"{name} in the script"]

    topics = {entry.public_name: entry.topic for entry in ENTRIES.values()}
    topics |= dict.fromkeys(PROFILES, "profiles")
    by_topic = defaultdict(list)
    has_core = seaeos._runtime.engine.backend.instruction_set
    for name in CHECKED if has_core else sorted(set(CHECKED) - NEED_THE_CORE):
        topic = topics.get(name) or topics[name.removesuffix("_exact").removesuffix("_CT")]
        by_topic[topic].append(name)
    print(f"{'subject':18}{'functions':>9}{'results':>9}{'error / allowed':>17}{'disputed':>10}")
    for topic, names in sorted(by_topic.items()):
        shares = {}
        for name, key, values in ((n, *pair) for n in names for pair in results(n).items()):
            error, tolerance = error_and_tolerance(key, values)
            shares[key] = error / tolerance if error else 0
            failed += [] if error <= tolerance or key in WRONG else [name]
        worst = max((share for key, share in shares.items() if key not in WRONG), default=0)
        disputed = len(shares.keys() & WRONG) or ""
        print(f"{topic:18}{len(names):9}{len(shares):9}{worst:17.2f}{disputed:>10}".rstrip())
    print("A disputed official value is itself wrong: see docs/gsw.md.")
    count = sum(map(len, by_topic.values()))
    print(
        f"FAILED: {', '.join(dict.fromkeys(failed))}"
        if failed
        else f"All else is within tolerance: {count} functions, three casts."
    )
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
