"""Run as a script, it prints a digest of every function's results. It needs only NumPy."""

import hashlib
import importlib.util
import pkgutil
import warnings

import numpy as np
from seeded_inputs import column, inputs_of

import seaeos
from seaeos import _backend, _numpy, _scans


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
        if name != "scans" and not name.endswith("_single"):
            api = f"_{name}" if importlib.util.find_spec(f"seaeos._{name}") else name
            table = importlib.import_module(f"seaeos.{api}")._KERNELS
            yield from table.values()
            yield from (kernel.in_single() for kernel in table.values() if kernel.single_cost)


def whole_columns():
    """The results of each kind of scan."""
    noise = (column(name, 1300, (0, 1))[700:].reshape(30, 20) for name in "abc")
    steps, salt, warmth = (np.nan_to_num(values, nan=0.5) for values in noise)
    p = np.cumsum(5 + 100 * steps, axis=0)
    SA, CT, levels = 34 + p / 2000 + salt / 50, 20 - p / 100 + warmth, np.arange(0.0, 1500, 7)
    for method in ("linear", "pchip", "mrst"):
        yield f"height.{method}", seaeos.geo_strf_dyn_height(SA, CT, p, 500, interp_method=method)
    yield "sa_ct_interp", seaeos.sa_ct_interp(SA, CT, p, levels)
    yield "tracer_ct_interp", seaeos.tracer_ct_interp(SA, CT, p, levels)
    yield "pchip_interp", seaeos.pchip_interp(p[:, 0], CT, levels)


def digest(results):
    values = np.array(results)
    return hashlib.sha256(np.where(values == values, values, np.nan).tobytes()).hexdigest()[:16]


if __name__ == "__main__":
    warnings.simplefilter("ignore", seaeos.InputWarning)
    assert _backend.core
    for threads, count in ((1, 1003), (3, 8200)):
        seaeos.set_num_threads(threads)
        # So that even these short arrays are shared out.
        _backend.WORK_PER_THREAD = _scans._VALUES_PER_THREAD = 1
        for kernel in kernels():
            print(threads, kernel.key, digest(kernel.call(inputs(kernel, count))))
        for name, results in whole_columns():
            print(threads, name, digest(results))
