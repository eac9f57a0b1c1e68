"""What seaeos costs besides its arithmetic: checks of input, memory, and the import."""

import importlib.util
import os
import statistics
import subprocess
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import xarray
from measure import (
    PEAK_MEMORY,
    POINTS,
    arguments_of,
    at_most,
    funnel_points,
    in_new_process,
    race,
    table,
)

import seaeos


def _own_rho(folder, flags):
    """The standard's rho, from a package of its own that is compiled with these flags."""
    command = ["generate", "poly75", "--functions", "rho", "--target", "python", "--compile"]
    subprocess.run(
        [sys.executable, "-m", "seaeos_gen", *command, "--out", folder],
        env=os.environ | {"CFLAGS": flags}, check=True, capture_output=True,
    )  # fmt: skip
    spec = importlib.util.spec_from_file_location(folder.name, folder / "poly75" / "__init__.py")
    package = sys.modules[folder.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    package.set_num_threads(1)
    return package.rho


def cost_of_checking_values():
    """The kernels check as they read, so the peer is the same package compiled not to."""
    values, out = arguments_of(seaeos.rho, funnel_points(POINTS)), np.empty(POINTS)
    with tempfile.TemporaryDirectory() as folder:
        checked = _own_rho(Path(folder, "checked"), "")
        unchecked = _own_rho(Path(folder, "unchecked"), "-DUNWATCHED")
    with warnings.catch_warnings(record=True, action="always") as seen:
        counts = [(rho(-999, 0, 0), len(seen))[1] for rho in (unchecked, checked)]
    assert counts == [0, 1], "only one of them must check"
    times = race({rho: partial(rho, *values, out=out) for rho in (checked, unchecked)}, 31)
    return times[checked].over(times[unchecked])


def cost_of_checking_labels():
    """With stale labels, which take a sample of the values: the time, over that with no labels."""
    points = funnel_points(POINTS)
    z, lat = xarray.DataArray(-points["p"]), xarray.DataArray(points["CT"])
    stale = z.assign_attrs(units="km", _FillValue=1e20), lat.assign_attrs(units="radians")
    calls = {"bare": partial(seaeos.p_from_z, z, lat), "stale": partial(seaeos.p_from_z, *stale)}
    times = race(calls, 31)
    return times["stale"].over(times["bare"])


def extra_megabytes():
    (extra,) = in_new_process(f"""{PEAK_MEMORY}
import numpy as np, seaeos
SA, CT = np.full((2, 50, 400, 500), 10, np.float32)
p = np.linspace(0, 5000, 50)[:, None, None]
before = peak_megabytes()
results = seaeos.rho_alpha_beta(SA, CT, p)
print(peak_megabytes() - before - sum(result.nbytes for result in results) / 2**20)""")
    return extra


def import_milliseconds():
    """Up to its first function. With bytecode, as pip leaves it; the first run writes that."""
    with tempfile.TemporaryDirectory() as folder:
        code = f"""import numpy, sys, time
sys.dont_write_bytecode, sys.pycache_prefix = False, {folder!r}
start = time.perf_counter()
import seaeos
seaeos.rho
print(time.perf_counter() - start)"""
        return 1000 * statistics.median(in_new_process(code)[0] for _ in range(9))


def overheads():
    rows = []
    for goal, case, value in (
        (1.05, "`rho` with every value checked, over that with none", cost_of_checking_values()),
        (1.1, "`p_from_z` with stale labels, over that with none", cost_of_checking_labels()),
        (10, "Memory beyond the results, 10⁷ float32 points, MB", extra_megabytes()),
        (50, "`import seaeos` beyond NumPy, ms", import_milliseconds()),
    ):
        rows.append([case, f"{value:.3g}" if type(value) is float else value])
        at_most(goal, case, value)
    table(["overhead", "measured"], rows)
