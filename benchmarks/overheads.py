"""What seaeos costs besides its arithmetic: checks of input, memory, and the import."""

import statistics
import tempfile
from functools import partial

import xarray
from measure import PEAK_MEMORY, POINTS, at_most, funnel_points, in_new_process, race, table

import seaeos
from seaeos._runtime.inputs import checks as _checks


def cost_of_checks():
    """p_from_z has most: the time with them, over that of the same call without."""
    points = funnel_points(POINTS)
    z, lat = xarray.DataArray(-points["p"]), xarray.DataArray(points["CT"])
    stale = z.assign_attrs(units="km", _FillValue=1e20), lat.assign_attrs(units="radians")

    call, skipped = partial(seaeos.p_from_z, *stale), []

    def unchecked():
        _checks.check_attributes = _checks.check_limits = lambda *given: skipped.append(given)
        try:
            return call()
        finally:
            _checks.check_attributes, _checks.check_limits = checks

    checks = _checks.check_attributes, _checks.check_limits
    unchecked()
    assert len(skipped) == 3, "it must skip each argument's attributes, and the limits"
    times = race({"unchecked": unchecked, "checked": call}, 31)
    return times["checked"].over(times["unchecked"])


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
        (1.1, "Time with every check of input, over that with none", cost_of_checks()),
        (10, "Memory beyond the results, 10⁷ float32 points, MB", extra_megabytes()),
        (50, "`import seaeos` beyond NumPy, ms", import_milliseconds()),
    ):
        rows.append([case, f"{value:.3g}" if type(value) is float else value])
        at_most(goal, case, value)
    table(["overhead", "measured"], rows)
