"""seaeos.gsw, and the ways to make `import gsw` give it."""

import importlib.util
import os
import re
import subprocess
import sys
from pathlib import Path

import dask.array
import gsw as real
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import ROOT, WITH_ODD_CASTS, assert_close, python, run

import seaeos
from seaeos import gsw

SUBMODULES = "conversions density energy freezing geostrophy ice interpolation stability utility"
SA, CT, p = np.array([[34.5, 34.8, 35, 34.9], [25, 20, 12, 6], [0, 50, 200, 600]])
WHOSE = "import gsw; print(gsw.rho.__module__)"
OURS = "seaeos.gsw._functions"


def public(module):
    return {name for name in dir(module) if name[0] != "_"}


def test_the_names_are_gsws():
    code = "from {} import gsw; print(gsw.__version__, [n for n in dir(gsw) if n[0] != '_'])"
    assert python(code.format("seaeos")) == python(code.replace("from {} ", ""))
    for name in SUBMODULES.split():
        ours, theirs = (importlib.import_module(f"{own}.{name}") for own in ("seaeos.gsw", "gsw"))
        assert public(ours) == public(theirs)
        assert set(getattr(ours, "__all__", "")) == set(getattr(theirs, "__all__", ""))


def test_nothing_changes_unless_it_is_asked_for():
    code = "import os, sys; before = sys.path[:], dict(os.environ); import seaeos.gsw; import gsw; "
    code += "from seaeos import *; print(gsw.__name__, before == (sys.path, os.environ))"
    assert python(code).split() == ["gsw", "True"]


def test_as_gsw_reaches_workers_and_subprocesses(tmp_path):
    (tmp_path / "main.py").write_text(f"""
import multiprocessing, subprocess, sys, sysconfig
import seaeos

def whose():
    import gsw.freezing
    return gsw.freezing.t_freezing.__module__

if __name__ == "__main__":
    seaeos.as_gsw()
    seaeos.as_gsw()
    sys.path.insert(0, sysconfig.get_path("purelib"))
    import ctypes, gsw
    from gsw._utilities import Bunch
    assert gsw is seaeos.gsw and Bunch is seaeos.gsw._utilities.Bunch
    assert ctypes.CDLL(gsw._gsw_ufuncs.__file__).gsw_rho
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.apply(whose), flush=True)
    subprocess.run([sys.executable, "-c", {WHOSE!r}], check=True)
""")
    assert run(sys.executable, "-Werror", tmp_path / "main.py").split() == [OURS, OURS]


def test_as_gsw_warns_if_it_comes_too_late():
    code = "import gsw.ice, seaeos, pytest; pytest.warns(RuntimeWarning, seaeos.as_gsw); "
    assert python(f"{code}from gsw.ice import rho_ice; print(rho_ice.__module__)").strip() == OURS


def test_python_m_seaeos_runs_a_program_as_python_would(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('customised')")
    (tmp_path / "script.py").write_text(
        "import sys; print(__name__, sys.argv[1:], sys.flags.optimize, 'numpy' in sys.modules); "
        f"{WHOSE}; sys.exit(3)"
    )
    for start, program in (
        (["-Om", "seaeos"], ["script.py"]),
        (["-O", "-mseaeos"], ["-m", "script"]),
    ):
        done = subprocess.run(
            [sys.executable, *start, *program, "-m", "a b"],
            cwd=tmp_path, env={"PYTHONPATH": str(tmp_path)}, capture_output=True, text=True,
        )  # fmt: skip
        assert (done.returncode, done.stderr) == (3, "")
        assert done.stdout.splitlines()[-3:] == [
            "customised",
            "__main__ ['-m', 'a b'] 1 False",
            OURS,
        ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-m seaeos", "no program"),
        ("-m seaeos generate", "generate: no such script"),
        ("-I -m seaeos -c 0", "ignores PYTHONPATH"),
    ],
)
def test_python_m_seaeos_refuses(words, message, tmp_path):
    command = [sys.executable, *words.split()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_a_python_without_seaeos_keeps_its_own_gsw(tmp_path):
    (tmp_path / "gsw.py").write_text("print('its own')")
    path = f"{Path(seaeos.__file__).parent / '_as_gsw'}:{tmp_path}"
    assert run(sys.executable, "-S", "-c", "import gsw", PYTHONPATH=path) == "its own\n"


@pytest.mark.parametrize(
    "kind", [list, pd.Series, lambda a: xr.DataArray(a, {"z": p}), dask.array.from_array]
)
def test_functions_along_an_axis_give_plain_arrays(kind):
    for name, values in {
        "Nsquared": (SA, CT, p, 0 * p + 30),
        "Turner_Rsubrho": (SA, CT, p),
        "geo_strf_dyn_height": (SA, CT, p),
        "sa_ct_interp": (SA, CT, p, p / 2),
        "pchip_interp": (p, CT, p / 2),
        "distance": (CT, SA),
        "geostrophic_velocity": (p, CT, SA),
    }.items():
        found, true = getattr(gsw, name)(*map(kind, values)), getattr(real, name)(*values)
        assert {type(own) for own in (found if isinstance(true, tuple) else [found])} == {
            np.ndarray
        }
        assert_close(found, true, 1e-9, name)


@WITH_ODD_CASTS
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_arrays_broadcast_as_in_gsw():
    rows, square = np.stack([SA, SA + 1]), np.outer(p, SA) / 1e4
    masked = np.ma.masked_equal(CT, 12)
    for name, values, options in (
        ("Nsquared", (SA[:1], CT[:1], p[:1]), {}),
        ("Nsquared", (SA, CT, 0 * p), {}),
        ("Nsquared", (rows, CT, p, [[10], [20]]), {"axis": -1}),
        ("Nsquared", (rows, CT, p), {}),
        ("Nsquared", (SA, masked, p), {}),
        ("IPV_vs_fNsquared_ratio", (rows, CT, p, 500), {"axis": 1}),
        ("geostrophic_velocity", (square, CT, SA, p), {}),
    ):
        found, true = (getattr(own, name)(*values, **options) for own in (gsw, real))
        for ours, theirs in zip(found, true, strict=True):
            assert (type(ours), ours.shape) == (type(theirs), theirs.shape)
            assert_close(np.ma.filled(ours, 0), np.ma.filled(theirs, 0), 1e-9, name)


def test_the_keywords_of_a_ufunc():
    where, salt = p < 100, np.where(p < 100, SA, 99999)
    for library in gsw, real:
        out = np.zeros(4, "f4"), np.zeros(4), np.zeros(4)
        found = library.rho_alpha_beta(salt, CT, p, out=out, where=where, casting="same_kind")
        assert all(own is given for own, given in zip(found, out, strict=True))
        assert_close(out[1], seaeos.alpha(SA, CT, p) * where, 1e-12)
        assert library.rho(SA, CT, p, out=out[1], order="K") is out[1]
        assert library.infunnel(SA, CT, p).dtype == np.intc
        with pytest.raises(TypeError, match="cast"):
            library.rho(SA, CT, p, out=out[0], casting="safe")
        with pytest.raises(TypeError, match="precision"):
            library.rho(SA, CT, p, precision="single")


@pytest.mark.parametrize("depth", [10, 10.0, [0, 10], xr.DataArray([10.0]), pd.Series([10])])
def test_a_depth_is_refused_as_a_height(depth):
    with pytest.raises(ValueError, match="z is above 5; it is a height"):
        gsw.p_from_z(depth, 30)
    assert gsw.p_from_z(np.ma.masked_greater([-10, 99999], 0), 30).count() == 1


def test_the_helpers_act_as_gsws():
    def acts(library):
        utilities = library._utilities
        doubled = library.match_args_return(lambda x, p: (x / p, np.atleast_1d(x)))
        divided = library.masked_array_support(lambda x, where=True: 1 / np.where(where, x, np.nan))
        bunch = utilities.Bunch({"b": None}, [("a", 1)], long_name=2.5)
        bunch.c = 4
        bunch.update_None({"a": 2, "b": 3, "z": 0})
        bunch.update_values(c=5, z=0)
        with pytest.raises(KeyError):
            bunch.update_values(z=0, strict=True)
        masked = np.ma.masked_equal([1, 2], 2)
        return repr([
            *(list(library.indexer((2, 3, 2), 1, order)) for order in "CF"),
            *(doubled(1, 2), doubled([1], p=2), doubled(1, p=masked), doubled(pd.Series([1]), 2)),
            *(divided(masked), divided(2), utilities.axis_slicer(3, slice(1, None), -1)),
            *(str(bunch), bunch.formatted(types=True), hasattr(bunch, "z")),
        ])  # fmt: skip

    assert acts(gsw) == acts(real)


def _failures(package, folder, *options):
    command = [sys.executable, "-m", "seaeos", "-m", "pytest", "-q", "-c", os.devnull]
    options += ("-p", "no:cacheprovider")
    done = subprocess.run([*command, package, *options], cwd=folder, capture_output=True, text=True)
    passed = int(re.search(r"(\d+) passed", done.stdout)[1])
    return re.findall(r"^(?:FAILED|ERROR) \S*?::(\S+)", done.stdout, re.MULTILINE), passed


@pytest.mark.slow
def test_gsws_own_tests_fail_only_where_the_manual_says(tmp_path):
    failed, passed = _failures(Path(real.__file__).parent / "tests", tmp_path)
    named = [re.fullmatch(r"test_check_function\[(\w+)-.+", own) for own in failed]
    functions = {found[1] for found in named if found}
    page = (ROOT / "docs" / "gsw.md").read_text("utf-8")
    assert (len(functions), [name for name in functions if f'both("{name}"' not in page]) == (8, [])
    # The same check values are tried on xarray too, under numbers.
    assert sum("cfcf" in own for own in failed) == len(functions)
    others = {own for own in failed if not own.startswith("test_check_function")}
    assert others == {"test_ctypes_access", "test_dyn_height_grid_bug", "test_gibbs_1"}
    assert passed > 600


@pytest.mark.slow
def test_gsw_xarrays_own_tests_pass(tmp_path):
    # The one that is left out reads the project's own source tree.
    tests = Path(importlib.util.find_spec("gsw_xarray").origin).parent / "tests"
    failed, passed = _failures(tests, tmp_path, "--ignore", tests / "test_version.py")
    assert (failed, passed > 3000) == ([], True)
