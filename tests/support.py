"""What several test files share."""

import importlib
import inspect
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import seaeos

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
FAMILIES = ("poly75", "rational48", "exact")
MODELS = (
    *("eos80", "jackett06", "jmd95", "jmd95_roms", "mdjwf03", "roquet55"),
    *("wright97_full", "wright97_reduced", "nemo_eos80", "roquet55_specvol"),
)
VARIANTS = FAMILIES + MODELS
SUBJECTS = (
    *("common", "salinity", "spiciness", "isopycnals", "gases"),
    *("ice", "freezing", "melting", "frazil"),
)
MODULES = SUBJECTS + VARIANTS
LARGEST_MODULES = ("exact", "rational48", "freezing", "melting", "frazil")
# It has functions along an axis alone, and so no stand-alone C or Fortran.
PRIVATE_SUBJECTS = ("geostrophy",)
BETWEEN_LEVELS = (
    *("Nsquared", "Nsquared_min", "Turner_Rsubrho"),
    *("IPV_vs_fNsquared_ratio", "isopycnal_vs_ntp_CT_ratio"),
)
# For a test that is about the numbers at values that no water has.
WITH_IMPOSSIBLE_VALUES = pytest.mark.filterwarnings(
    "ignore:.*(far beyond any water|p is negative|lat is beyond 90):seaeos.InputWarning"
)
# The same, at casts and sections that would be a mistake.
WITH_ODD_CASTS = pytest.mark.filterwarnings(
    "ignore:.*(starts over|successive|every result is NaN):seaeos.InputWarning"
)


def module_of(name):
    return importlib.import_module(f"seaeos.{name}" if name in VARIANTS else f"seaeos._{name}")


@cache
def pointwise_functions(atlas=True):
    """Every distinct public function that works point by point, by a readable name."""
    found = {}
    for module_name in MODULES:
        module = module_of(module_name)
        for name in module.__all__:
            function = getattr(module, name)
            if not atlas and looks_up_the_atlas(function):
                continue
            others = (*BETWEEN_LEVELS, *getattr(module, "_COLUMNS", ()), "gibbs", "gibbs_ice")
            if function.__name__ == name and name not in others:
                found[f"{module_name}.{name}"] = function
    return found | {"exact.gibbs": _gibbs_by_salinity, "ice.gibbs_ice": _gibbs_ice_by_t}


def _gibbs_by_salinity(SA, t, p, **options):
    return seaeos.gibbs(1, 0, 0, SA, t, p, **options)


def _gibbs_ice_by_t(t, p, **options):
    return seaeos.gibbs_ice(1, 0, t, p, **options)


def slow(*values):
    """Parameters for `make test-slow`."""
    return pytest.param(*values, marks=pytest.mark.slow)


def exhaustive(*values, **options):
    """Parameters for `make test-slow` that `.ci/run` leaves out."""
    return pytest.param(*values, marks=[pytest.mark.slow, pytest.mark.exhaustive], **options)


def slow_by_size(home, *others):
    """Slow parameters for a check of one module. For the largest modules, they are exhaustive."""
    return (exhaustive if home in LARGEST_MODULES else slow)(home, *others)


def evaluated(call, library):
    """The value of a call as the docs write it, such as rho(35, 10, 0)[0]."""
    return eval(f"library.{call}", {"library": library, "nan": np.nan, "inf": np.inf})


def argument_names(function):
    parameters = inspect.signature(function).parameters.values()
    return [p.name for p in parameters if p.kind == p.POSITIONAL_OR_KEYWORD and p.name != "axis"]


def as_tuple(results):
    return results if isinstance(results, tuple) else (results,)


def funnel(count, seed=0):
    """SA, CT and p, uniform over the funnel."""
    box = np.random.default_rng(seed).uniform((0, -3, 0), (42, 40, 8000), (4 * count + 50, 3)).T
    return box[:, seaeos.infunnel(*box)][:, :count].copy()


@cache
def water(count, subject=""):
    """A value for every argument's name, at points of the funnel. Do not change the arrays.

    For the subjects ice and freezing, the temperatures are those of ice and of freezing water.
    """
    SA, CT, p = funnel(count)
    share = np.random.default_rng(1).random(count)
    lat, t_ice = 176 * share - 86, -100 * share - 0.01
    values = {
        "SA": SA, "SP": SA, "SR": SA, "CT": CT, "p": p, "depth": p, "z": -p, "lat": lat,
        "t": seaeos.t_from_CT(SA, CT, p), "pt": seaeos.pt_from_CT(SA, CT),
        "h": seaeos.enthalpy(SA, CT, p), "rho": seaeos.rho(SA, CT, p),
        "entropy": seaeos.entropy_from_CT(SA, CT), "saturation_fraction": share,
        "p_ref": share * p, "p_shallow": share * p, "p_deep": p,
        "SA_shallow": SA, "SA_deep": SA + share, "CT_shallow": CT + share, "CT_deep": CT,
        "t_shallow": CT + share, "t_deep": CT, "least_N2": share / 1e6,
        "lat_shallow": lat, "lat_deep": lat,
        "lon": 540 * share[::-1] - 180, "Sstar": SA, "SK": SA + 1, "C": SA + 5, "R": SA / 35 + 0.1,
        "Rt": SA / 35 + 0.1, "t68": CT, "pt0": CT,
        "geo_strf_dyn_height": -share, "sea_surface_geopotential": share,
        "geo_strf": share, "SA_ref": SA + share, "CT_ref": CT - share,
        "geo_strf_first": share, "geo_strf_second": -share, "p_first": p, "p_second": share * p,
        "lon_first": 90 * share, "lon_second": 9 - lat, "lat_first": lat, "lat_second": lat / 2,
        "middle": p, "thickness": share * np.minimum(p, 3000),
        "rho_ref": 1000 + 35 * share, "specvol_ref": 1 / (1000 + 35 * share),
        "t48": CT, "pw": p, "Absolute_Pressure": 1e4 * p,
        **{f"sigma{n}": getattr(seaeos, f"sigma{n}")(SA, CT / 2 + 9) for n in range(3)},
        **{f"spiciness{n}": getattr(seaeos, f"spiciness{n}")(SA, CT / 2 + 9) for n in range(3)},
        "pt0_ice": t_ice, "pot_enthalpy_ice": seaeos.enthalpy_ice(t_ice, 0),
        "rho_ice": seaeos.rho_ice(t_ice, p), "specvol_ice": seaeos.specvol_ice(t_ice, p),
        "t_Ih": t_ice - p / 1000, "w_Ih": share / 3,
        "t_seaice": seaeos.t_freezing(20 + 50 * share, p, 0), "SA_seaice": 12 * share[::-1],
        "w_seaice": share / 200, "SA_bulk": SA,
        "h_bulk": 10 * p + 2e4 - 1.8e5 * share, "h_pot_bulk": 2e4 - 1.8e5 * share,
    }  # fmt: skip
    for own, ours in (("SP", "SA"), ("pt", "CT"), ("depth", "p")):
        values |= {f"{own}_{end}": values[f"{ours}_{end}"] for end in ("shallow", "deep", "ref")}
    if subject == "ice":
        values |= {"t": t_ice, "pt0": t_ice}
    if subject == "freezing":
        values |= {"t": seaeos.t_freezing(SA, p, share), "CT": seaeos.CT_freezing(SA, p, share)}
    if subject == "isopycnals":
        values |= {"CT": CT / 2 + 9}
    for array in values.values():
        array.flags.writeable = False
    return values


def water_for(function, count):
    return water(count, function.__module__.removeprefix("seaeos._"))


def arguments(function, count):
    values = water_for(function, count)
    if function.__name__.endswith("Baltic"):
        values = values | {"lon": 20 + values["lon"] / 100, "lat": 58 + values["lat"] / 30}
    return [values[name] for name in argument_names(function)]


def looks_up_the_atlas(function):
    kernels = getattr(sys.modules[function.__module__], "_KERNELS", {})
    return hasattr(kernels.get(function.__name__), "field")


def rounding_between_targets(name):
    """How far two roundings of one program may differ, as a share of the result's magnitude."""
    # These two are small differences, whose bounds docs/audit.md states.
    if name in ("deltaSA_from_rho_t_exact", "internal_energy_first_derivatives"):
        return 1e-11
    return 1e-10 if "second" in name or name in ("CT_from_rho", "t_from_rho_exact") else 1e-12


def assert_close(actual, expected, share, label=""):
    """Within this share of the largest expected magnitude, with NaN in the same places."""
    expected = np.asarray(expected, dtype=float)
    magnitude = np.abs(expected[np.isfinite(expected)]).max(initial=0)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=share * magnitude, err_msg=label)


def require(program, cwd=None):
    """Skip the test if the program is not installed; in CI, fail it."""
    if not shutil.which(program) and not Path(cwd or "", program).exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")


def run(*command, cwd=None, **environment):
    """The command's output. It must succeed."""
    require(command[0], cwd)
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=900,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def python(code, cwd=None, **environment):
    return run(sys.executable, "-c", code, cwd=cwd, **environment)


def replace_in(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def contents(folder):
    """The bytes of each file under a folder, without the bytecode that Python leaves there."""
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder): path.read_bytes() for path in files}


def each_function(atlas=True):
    """A loop, not parameters: there are over 400, and a failure prints the last one reached."""
    for name, function in pointwise_functions(atlas).items():
        print(name)
        yield function, arguments(function, 12)


def assert_same(results, expected):
    for mine, its in zip(as_tuple(results), as_tuple(expected), strict=True):
        np.testing.assert_array_equal(np.asarray(mine), np.asarray(its), strict=True)


def refuse_to_compute(*arguments, **options):
    raise AssertionError("this should have stayed lazy")
