"""The newest Python's headers on the oldest Python, and the oldest libraries of the docs."""

import re
import shutil
import sys
import tomllib

import pytest
from support import ROOT, run

from seaeos._runtime.compiling.compiler import Host

pytestmark = pytest.mark.slow

# Far more calls than None has references, through each way into the core that returns it.
DRAIN = """import os, sys, numpy as np, seaeos
before = sys.getrefcount(None)
for _ in range(30_000):
    seaeos.geo_strf_dyn_height(np.full(3, 35), [9, 8, 7], [0, 10, 20])
    seaeos.Nsquared([35, np.float16(35)], 10, np.array([0, 10]), 30)
    seaeos.SA_from_SP(35, 10, 0, np.float16(9))
assert sys.getrefcount(None) >= before
seaeos.set_num_threads(2)
seaeos.rho(np.full(10**6, 35.0), 10, 0)
os.fork() or os._exit(0)
print(seaeos.__file__, *sys.version_info[:2])"""


def python_of_conda_forge(folder, wanted):
    run(
        "micromamba", "create", "--yes", "--quiet", "--prefix", folder, "-c", "conda-forge", *wanted
    )
    return folder / "bin" / "python"


def copy_of_the_package(site):
    shutil.copytree(ROOT / "generated" / "seaeos", site / "seaeos")
    shutil.copytree(ROOT / "atlas", site / "seaeos_atlas")
    return site


def test_a_core_from_the_newest_python_runs_on_the_oldest(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    oldest = project["requires-python"].removeprefix(">=")
    site = copy_of_the_package(tmp_path / "site")
    (site / "seaeos" / Host().core_name).unlink()
    settings = {"PYTHONPATH": str(site), "SEAEOS_BACKEND": "c", "OPENBLAS_NUM_THREADS": "1"}
    versions = []
    for name, wanted in (("newest", ["python", "python-gil"]), ("oldest", [f"python={oldest}"])):
        program = python_of_conda_forge(tmp_path / name, [*wanted, "pip"])
        run(program, "-m", "pip", "install", "--only-binary=:all:", "numpy")
        if name == "newest":
            compiler = site / "seaeos" / "_runtime" / "compiling" / "compiler.py"
            run(program, "-P", compiler, CC="gcc")
        file, *version = run(program, "-W", "error", "-c", DRAIN, **settings).split()
        assert file.startswith(str(site))
        versions.append(".".join(version))
    assert (int(versions[0].split(".")[1]) >= 14, versions[1]) == (True, oldest)


@pytest.mark.exhaustive
def test_the_containers_on_the_oldest_libraries(tmp_path):
    page = (ROOT / "docs" / "inputs.md").read_text("utf-8").partition("## Versions")[2]
    oldest = dict(re.findall(r"^\| `([\w-]+)` \| ([\w.]+) \|", page, re.MULTILINE))
    assert {"numpy", "xarray", "dask", "pandas", "polars", "pint", "jax", "numba"} <= set(oldest)
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    program = tmp_path / "venv" / "bin" / "python"
    others = """dask[array,dataframe,distributed] array-api-strict cf-xarray cf-units
    h5netcdf[h5py] hypothesis jinja2 matplotlib mypy pint-xarray pyarrow<18
    pytest scipy sympy"""
    pins = (f"{name}=={version}" for name, version in oldest.items())
    run(program, "-m", "pip", "install", "--quiet", *pins, *others.split())
    # It asks for a newer NumPy than it needs.
    run(program, "-m", "pip", "install", "--quiet", "--no-deps", "gsw==3.6.23")
    site = copy_of_the_package(tmp_path / "site")
    for name in ("generator", "templates"):
        shutil.copytree(ROOT / name, site / "seaeos_gen" / name.removeprefix("generator"))
    folders = (f"tests/runtime/{name}" for name in ("containers", "inputs", "profiles"))
    options = ("-q", "-p", "no:cacheprovider", "-m", "not slow")
    assert " passed" in run(
        program, "-m", "pytest", *options, *folders, cwd=ROOT, PYTHONPATH=str(site)
    )
