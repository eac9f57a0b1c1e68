"""The stand-alone C against GSW-C, called one point at a time, as a model calls them.

GSW-C is the copy that is compiled into gsw's extension module, which exports its functions.
"""

import ctypes
import itertools
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

import gsw
import numpy as np
from measure import at_least, race, table
from one_cast import values_for

import seaeos

GENERATED = Path(__file__).parent.parent / "generated"
POINTS = 1000
# Two runs of one function differ by up to this share.
NOISE = 0.05
_CALLER = """
void call_{inputs}_{outputs}(double (*function)({types}), const double (*x)[{points}], double *y)
{{
    for (int i = 0; i < {points}; i++)
        {statement};
}}
"""


def shared_library(compiler, *words, folder):
    """Compile and load a library. Its own calls go straight to its own functions."""
    path = tempfile.mktemp(".so", dir=folder)
    flags = ("-fPIC", "-shared", "-Wl,-Bsymbolic", "-o", path)
    subprocess.run([compiler, *words, *flags, "-lm"], cwd=folder, check=True)
    return ctypes.CDLL(path)


@cache
def _callers():
    """A loop over the points for each number of arguments and of results."""
    loops = []
    for inputs, outputs in itertools.product(range(1, 7), range(1, 6)):
        pointers = range(outputs) if outputs > 1 else ()
        values = [*(f"x[{n}][i]" for n in range(inputs)), *(f"y + {n}" for n in pointers)]
        statement = f"{'' if pointers else '*y = '}function({', '.join(values)})"
        types = ", ".join(["double"] * inputs + ["double *"] * len(pointers))
        loops.append(_CALLER.format(points=POINTS, **locals()))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "callers.c").write_text("".join(loops))
        return shared_library("gcc", "-O2", "callers.c", folder=folder)


def gsw_c():
    return ctypes.CDLL(gsw._gsw_ufuncs.__file__)


def kernels_in_gsw_c():
    """Each pointwise function of GSW-C that seaeos has, by GSW-C's name, with seaeos's kernel."""
    library, found = gsw_c(), {}
    for name in seaeos.__all__:
        function = getattr(seaeos, name)
        kernels = getattr(function, "__globals__", {}).get("_KERNELS", {})
        if hasattr(library, f"gsw_{name.lower()}") and function.__name__ in kernels:
            found[f"gsw_{name.lower()}"] = kernels[function.__name__]
    return found


def loop_over_points(function, kernel):
    """A call that runs the C function at each level of a cast."""
    values = values_for(kernel.routine, POINTS)
    columns = np.array([np.broadcast_to(values[name], POINTS) for name in kernel.arguments], float)
    caller = _callers()[f"call_{len(columns)}_{len(kernel.results)}"]
    return partial(caller, function, columns.ctypes, np.zeros(len(kernel.results)).ctypes)


def compare(title, pairs):
    """Print how many times as fast ours are, and return the least and the geometric mean.

    `pairs` has GSW-C's call and ours, by name. The slowest are measured again, at more length.
    """

    def gain(name, **how):
        times = race(dict(enumerate(pairs[name])), **how)
        return times[0].over(times[1])

    gains = {name: gain(name, rounds=5, least=5e-4) for name in pairs}
    slowest = sorted(gains, key=gains.get)[:12]
    gains |= {name: gain(name, rounds=21, least=0.002) for name in slowest}
    mean = np.exp(np.mean(np.log(list(gains.values()))))
    shown = sorted(gains, key=gains.get)[:3]
    shown += [name for name in ("gsw_rho", "gsw_sp_from_c", "gsw_ct_from_t") if name not in shown]
    rows = [[f"`{name}`", gains[name]] for name in shown]
    table([title, "x GSW-C"], [*rows, [f"geometric mean of {len(gains)}", f"{mean:.2f}"]])
    at_least(1 - NOISE, f"{title}, the least", min(gains.values()))
    return mean


def scalar_calls():
    kernels = {name: own for name, own in kernels_in_gsw_c().items() if not hasattr(own, "field")}
    modules = sorted({kernel.module for kernel in kernels.values()})
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        build = partial(shared_library, "gcc", "-O2", folder=folder)
        sources = [GENERATED / "c" / f"seaeos_{module}.c" for module in modules]
        ours = dict(zip(modules, pool.map(build, sources), strict=True))
    pairs = {
        name: [
            loop_over_points(function, kernel)
            for function in (
                gsw_c()[name],
                ours[kernel.module][f"seaeos_{kernel.module}_{kernel.routine}"],
            )
        ]
        for name, kernel in kernels.items()
    }
    title = "Stand-alone C at -O2"
    at_least(1.5, f"{title}, the geometric mean", compare(title, pairs))
