"""Run as a script, it prints a digest of every function's results. It needs only NumPy."""

import hashlib
import importlib.util
import pkgutil
import warnings

import numpy as np
from seeded_inputs import column, inputs_of

import seaeos
from seaeos import _numpy
from seaeos._runtime.engine import backend as _backend
from seaeos._runtime.profiles import scanning as _scanning


def inputs(kernel, count):
    """With a stretch of land, which the core skips.

    A density is computed, and so is rounded to be the same on every instruction set.
    """
    pairs = zip(kernel.arguments, inputs_of(kernel, count), strict=True)
    columns = [values.round(6) if name == "rho" else values.copy() for name, values in pairs]
    for values in columns:
        values[600:700] = np.nan
    return columns


def kernels():
    """In both precisions."""
    for name in sorted(module.name for module in pkgutil.iter_modules(_numpy.__path__)):
        if not name.endswith("_single"):
            api = f"_{name}" if importlib.util.find_spec(f"seaeos._{name}") else name
            table = importlib.import_module(f"seaeos.{api}")._KERNELS
            yield from table.values()
            yield from (kernel.in_single() for kernel in table.values() if kernel.single_cost)


def whole_columns():
    """The results of each column function: on plain casts, and on cold ones that have gaps."""
    noise = (column(name, 1300, (0, 1))[700:].reshape(30, 20) for name in "abc")
    steps, salt, warmth = (np.nan_to_num(values, nan=0.5) for values in noise)
    p = np.cumsum(5 + 100 * steps, axis=0)
    SA, CT = 34 + p / 2000 + salt / 50, 20 - p / 100 + warmth
    yield from _of_casts("", SA, CT, p)
    with_gaps = np.where((salt > 0.9) & (p > 900), np.nan, SA)
    yield from _of_casts("cold.", with_gaps, warmth - 2.6, p - p[0] + 12 * salt[0])


def _of_casts(kind, SA, CT, p):
    levels, surfaces = np.arange(0.0, 1500, 7), np.array([25.1, 26.5, 27.3])[:, None]
    lon, lat, thickness = np.linspace(170, 200, 20), np.linspace(20, 40, 20), np.diff(p, axis=0)
    calls = {
        "geo_strf_steric_height": (SA, CT, p, 0, 0, 2.5),
        "geo_strf_Montgomery": (SA, CT, p, 500),
        "geo_strf_Cunningham": (SA, CT, p, 0),
        "geo_strf_PISH": (SA, CT, p, 800),
        "travel_time": (SA, CT, p, lat),
        "geo_strf_dyn_height_pc": (SA[1:], CT[1:], thickness),
        "geo_strf_isopycnal": (SA, CT, p, 0, surfaces, p[[9, 2, 5]] + [[3.3], [0], [1]]),
        "geo_strf_isopycnal_pc": (SA[1:], CT[1:], thickness, surfaces, [[4], [0], [9]], "s2"),
        "mlp": (SA, CT / 4, p / 6),
        "sa_ct_interp": (SA, CT, p, levels),
        "tracer_ct_interp": (SA, CT, p, levels),
        "pchip_interp": (p[:, 0], CT, levels),
        "distance": (lon, lat, p),
        "mlp_threshold": (SA, CT, p, "density", None, p[0] + 3),
        "first_crossing": (CT, p, CT[3:6] + 0.01),
        "tracer_interp": (CT[::-1], p[::-1], levels),
        "t_interp": (CT, p, levels),
        "stabilise_SA_const_t": (SA, CT, p, 1e-6),
    }
    for method in ("linear", "pchip", "mrst"):
        height = seaeos.geo_strf_dyn_height(SA, CT, p, 500, interp_method=method)
        yield f"{kind}height.{method}", height
    yield f"{kind}velocity", seaeos.geostrophic_velocity(height, lon, lat, p)[0]
    for name, values in calls.items():
        yield kind + name, getattr(seaeos, name)(*values)


def digest(results):
    values = np.array(results)
    return hashlib.sha256(np.where(values == values, values, np.nan).tobytes()).hexdigest()[:16]


if __name__ == "__main__":
    warnings.simplefilter("ignore", seaeos.InputWarning)
    assert _backend.core
    for threads, count in ((1, 1003), (3, 8200)):
        seaeos.set_num_threads(threads)
        # So that even these short arrays are shared out.
        _backend.WORK_PER_THREAD = _scanning._VALUES_PER_THREAD = 1
        for kernel in kernels():
            print(threads, kernel.key, digest(kernel.call(inputs(kernel, count))))
        for name, results in whole_columns():
            print(threads, name, digest(results))
