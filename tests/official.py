"""The official check casts of TEOS-10, read from the gsw package.

Run as a script, it prints each function's worst error beside its official tolerance.
"""

import inspect
import sys
from functools import cache
from pathlib import Path

import gsw
import numpy as np

import seaeos
from seaeos_gen.physics import ENTRIES

# Official values that are off by more than their own tolerance. test_official.py shows that in
# high precision, and holds seaeos to the true value at the same tolerance.
WRONG = frozenset(
    {"h_SA_SA", "v_SA_SA_wrt_h", "rho_SA_SA_wrt_h", "enthalpy_diff", "CT_maxdensity"}
    | {"CT_SA_SA", "CT_SA_pt", "CT_pt_pt", "pt_SA_SA", "pt_SA_CT", "pt_CT_CT"}
    | {"tfreezing_SA", "tfreezing_P"}
)
# In deep water the official set has NaN for these, although there is a root.
INCOMPLETE = frozenset({"CT_from_rho_exact", "CT_maxdensity_exact"})
SETTINGS = frozenset(
    {"InputWarning", "for_numba", "get_num_threads", "set_num_threads", "show_config"}
)
FUNCTIONS = [
    name for name in seaeos.__all__ if callable(getattr(seaeos, name)) and name not in SETTINGS
]


def _official_names():
    """For each function of seaeos that has check values, their names, as its entry gives them."""
    found = {}
    for entry in ENTRIES.values():
        keys = []
        for name, result in entry.results.items():
            quoted = [value.official_name for value in result.evidence if hasattr(value, "digits")]
            keys.append(next(filter(None, quoted), name if name in WRONG else None))
        name = entry.group.name if entry.group else entry.name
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
    return {name: [key for key in keys if key in casts()] for name, keys in found.items()}


@cache
def casts():
    with np.load(Path(gsw.__file__).parent / "tests" / "gsw_cv_v3_0.npz") as file:
        return dict(file)


RESULTS = {name: keys for name, keys in _official_names().items() if keys}
CHECKED = sorted(RESULTS)


def arguments(name):
    values = casts()
    exact = "_CT_exact" if name.endswith("_exact") else ""
    sources = {
        **{key: f"{key}_chck_cast" for key in ("SA", "SP", "CT", "t", "p", "lat")},
        "p_shallow": "p_chck_cast_shallow",
        "p_deep": "p_chck_cast_deep",
        "p_ref": "pr",
        "pt": "pt_from_t",
        "SR": "SR_from_SP",
        "z": "z_from_p",
        "entropy": "entropy_from_CT",
        "h": "enthalpy" + exact,
        "rho": "rho" + exact,
    }
    parameters = inspect.signature(getattr(seaeos, name)).parameters
    found = {key: values[sources[key]] for key in parameters if key in sources}
    return found | ({"saturation_fraction": 0.5} if "saturation_fraction" in parameters else {})


def results(name):
    """The official name and seaeos's value of each result that has a check value."""
    values = getattr(seaeos, name)(**arguments(name))
    return dict(zip(RESULTS[name], values if isinstance(values, tuple) else [values], strict=False))


def error_and_tolerance(key, value):
    expected = casts()[key]
    gaps = np.isnan(value) | (np.isnan(expected) & (key in INCOMPLETE))
    same_gaps = np.array_equal(gaps, np.isnan(expected))
    return np.nanmax(np.abs(value - expected)) if same_gaps else np.inf, float(casts()[key + "_ca"])


def _cell(name):
    """The function's worst result, as text, and whether it is within its tolerance."""
    pairs = {key: error_and_tolerance(key, value) for key, value in results(name).items()}
    sound = [pair for key, pair in pairs.items() if key not in WRONG]
    error, tolerance = max(sound or pairs.values(), key=lambda pair: pair[0] / (pair[1] or 1e-300))
    fine = error <= tolerance or not sound
    mark = "!" if not fine else "*" if len(sound) < len(pairs) else " "
    return f"{error:8.0e}{tolerance:8.0e}{mark}", fine


def main():
    cells = {name: _cell(name) for name in CHECKED}
    print(f"{'':41}{'':17}{'its _exact form':>18}")
    print(f"{'function':41}{'error':>8}{'allowed':>8} {'error':>9}{'allowed':>8}")
    twins = {name: t for name in cells for t in (f"{name}_CT_exact", f"{name}_exact") if t in cells}
    for name in sorted(cells.keys() - twins.values(), key=lambda n: (n not in twins, n.lower())):
        print(
            f"{name:41}{cells[name][0]} {cells[twins[name]][0] if name in twins else ''}".rstrip()
        )
    failed = [name for name, (_, fine) in cells.items() if not fine]
    print(
        "* An official value is itself wrong: see docs/gsw.md. Any sound result is shown instead."
    )
    print(
        f"FAILED: {', '.join(failed)}"
        if failed
        else f"All else is within tolerance: {len(cells)} functions, three casts."
    )
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
