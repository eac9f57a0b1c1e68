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
    *("wright97_full", "wright97_reduced"),
)
VARIANTS = FAMILIES + MODELS
SUBJECTS = ("common", "salinity", "spiciness", "gases", "freezing")
MODULES = SUBJECTS + VARIANTS
# Kernels that only the functions along an axis call.
PRIVATE_SUBJECTS = ("geostrophy",)
BETWEEN_LEVELS = ("Nsquared", "Nsquared_min", "Turner_Rsubrho", "IPV_vs_fNsquared_ratio")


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
            if function.__name__ == name and name not in (*BETWEEN_LEVELS, "gibbs"):
                found[f"{module_name}.{name}"] = function
    return found | {"exact.gibbs": _gibbs_by_salinity}


def _gibbs_by_salinity(SA, t, p, **options):
    return seaeos.gibbs(1, 0, 0, SA, t, p, **options)


def slow(*values):
    """Parameters for `make test-slow`."""
    return pytest.param(*values, marks=pytest.mark.slow)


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
def water(count):
    """A value for every argument's name, at points of the funnel. Do not change the arrays."""
    SA, CT, p = funnel(count)
    share = np.random.default_rng(1).random(count)
    lat = 176 * share - 86
    values = {
        "SA": SA, "SP": SA, "SR": SA, "CT": CT, "p": p, "depth": p, "z": -p, "lat": lat,
        "t": seaeos.t_from_CT(SA, CT, p), "pt": seaeos.pt_from_CT(SA, CT),
        "h": seaeos.enthalpy(SA, CT, p), "rho": seaeos.rho(SA, CT, p),
        "entropy": seaeos.entropy_from_CT(SA, CT), "saturation_fraction": share,
        "p_ref": share * p, "p_shallow": share * p, "p_deep": p,
        "SA_shallow": SA, "SA_deep": SA + share, "CT_shallow": CT + share, "CT_deep": CT,
        "lat_shallow": lat, "lat_deep": lat,
        "lon": 540 * share[::-1] - 180, "Sstar": SA, "SK": SA + 1, "C": SA + 5, "R": SA / 35 + 0.1,
        "Rt": SA / 35 + 0.1, "t68": CT, "pt0": CT,
        "geo_strf_dyn_height": -share, "sea_surface_geopotential": share,
        "geo_strf": share, "SA_ref": SA + share, "CT_ref": CT - share,
        "geo_strf_first": share, "geo_strf_second": -share, "p_first": p, "p_second": share * p,
        "lon_first": 90 * share, "lon_second": 9 - lat, "lat_first": lat, "lat_second": lat / 2,
    }  # fmt: skip
    for array in values.values():
        array.flags.writeable = False
    return values


def arguments(function, count):
    values = water(count)
    if function.__name__.endswith("Baltic"):
        values = values | {"lon": 20 + values["lon"] / 100, "lat": 58 + values["lat"] / 30}
    return [values[name] for name in argument_names(function)]


def looks_up_the_atlas(function):
    kernels = getattr(sys.modules[function.__module__], "_KERNELS", {})
    return hasattr(kernels.get(function.__name__), "field")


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
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def each_function(atlas=True):
    """A loop, not parameters: there are over 250, and a failure prints the last one reached."""
    for name, function in pointwise_functions(atlas).items():
        print(name)
        yield function, arguments(function, 12)


def assert_same(results, expected):
    for mine, its in zip(as_tuple(results), as_tuple(expected), strict=True):
        np.testing.assert_array_equal(np.asarray(mine), np.asarray(its), strict=True)


def refuse_to_compute(*arguments, **options):
    raise AssertionError("this should have stayed lazy")
