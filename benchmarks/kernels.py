"""Long arrays, function by function: against gsw, and against the processor's limit."""

import ctypes
import inspect
import statistics
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import gsw
import numpy as np
from measure import POINTS, arguments_of, at_least, funnel_points, gains, on_threads, race, table

import seaeos
from seaeos._runtime.compiling import compiler as _compile
from seaeos._runtime.engine import backend as _backend

FUNCTIONS = """rho specvol sigma0 rho_alpha_beta sound_speed enthalpy enthalpy_first_derivatives
rho_second_derivatives rho_t_exact CT_from_t t_from_CT pot_rho_t_exact"""
IN_CACHE = 16_384


def operations(function):
    return inspect.getmodule(function)._KERNELS[function.__name__].cost


def multiply_add_loop():
    """A call that does nothing but multiply-adds, and how many it does."""
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "peak.so")
        flags = _compile.X86_FLAGS.get(_backend.instruction_set, ())
        headers = Path(seaeos.__file__).parent / "_csrc"
        source = Path(__file__).with_name("peak.c")
        command = [
            *_compile.find_compiler(),
            "-O2",
            "-DISA=any",
            *flags,
            f"-I{headers}",
            "-fPIC",
            "-shared",
        ]
        subprocess.run([*command, source, "-o", library], check=True)
        loop = ctypes.CDLL(library).multiply_adds
    loop.restype = ctypes.c_double
    call = partial(loop, ctypes.c_long(100_000), (ctypes.c_double * 2)())
    return call, call()


def twelve_functions():
    points, (peak, multiply_adds), rows = funnel_points(POINTS), multiply_add_loop(), []
    for name in FUNCTIONS.split():
        ours = getattr(seaeos, name)
        values = arguments_of(ours, points)
        contenders = {count: on_threads(count, ours, *values) for count in (1, 2)}
        times = race({"gsw": partial(getattr(gsw, name), *values), "peak": peak} | contenders, 7)
        limit = times["peak"].over(times[1]) / multiply_adds * operations(ours) * POINTS
        ratios = [times["gsw"].over(times[count]) for count in (1, 2)]
        rows.append([f"`{name}`", f"{1e9 * times[1] / POINTS:.1f}", f"{limit:.0%}", *ratios])
    *_, one, two = zip(*rows, strict=True)
    means = [statistics.geometric_mean(column) for column in (one, two)]
    rows.append(["geometric mean", "", "", *(f"{mean:.3g}" for mean in means)])
    table(["function", "ns a point", "of the limit", "1 thread, x gsw", "2 threads, x gsw"], rows)
    at_least(8, "Twelve functions, one thread", means[0])
    at_least(4, "Twelve functions, the least", min(one))
    at_least(13, "Twelve functions, two threads", means[1])


def in_cache():
    """The limit is a peak rate, so this one race is between best times."""
    values, rows = arguments_of(seaeos.rho, funnel_points(IN_CACHE)), []
    chosen = _backend.instruction_set
    for name in _backend.core.instruction_sets[1:] or [chosen]:
        _backend.use(name)
        peak, multiply_adds = multiply_add_loop()
        times = race({"peak": peak, "rho": partial(seaeos.rho, *values)}, rounds=300, least=0.002)
        best = times["peak"].samples.min() / times["rho"].samples.min()
        share = best / multiply_adds * operations(seaeos.rho) * IN_CACHE
        rows.append([name, f"{share:.0%}"])
        at_least(80, f"`rho` in cache, {name}, % of the limit", 100 * share)
    _backend.use(chosen)
    table(["`rho` in cache", "of the limit"], rows)


def fresh_pages():
    """A new result's pages are zeroed by the operating system; those of `out` are not."""
    values = arguments_of(seaeos.rho, funnel_points(10**7))
    cases = {"a new result": {}, "with `out=`": {"out": np.zeros(10**7)}}
    ours = {
        (case, count): on_threads(count, seaeos.rho, *values, **options)
        for case, options in cases.items()
        for count in (1, 2)
    }
    times = race({"gsw": partial(gsw.rho, *values)} | ours, rounds=5)
    rows = [[case, *(times["gsw"].over(times[case, n]) for n in (1, 2))] for case in cases]
    table(["`rho` of 10⁷ points, x gsw", "1 thread", "2 threads"], rows)


def ice_and_freezing():
    """On a tenth of the points, since gsw takes up to 20 microseconds on each."""
    SA, CT, p = (funnel_points(POINTS // 10)[name] for name in ("SA", "CT", "p"))
    share = np.random.default_rng(4).random(len(SA))
    t_ice = seaeos.t_freezing(SA, p, 0) - 30 * share - 0.01
    CT_freezing = seaeos.CT_freezing(SA, p, share)
    # Five in six of the mixtures keep some ice.
    h_bulk = seaeos.enthalpy_CT_exact(SA, CT_freezing, p) + 20_000 - 120_000 * share
    calls = {
        "rho_ice": (t_ice, p),
        "pt0_from_t_ice": (t_ice, p),
        "t_freezing": (SA, p, share),
        "CT_freezing": (SA, p, share),
        "latentheat_melting": (SA, p),
        "SA_freezing_from_CT": (CT_freezing, p, share),
        "frazil_properties": (SA, h_bulk, p),
        "melting_ice_into_seawater": (SA, CT + 0.01, p, share[::-1] / 2, t_ice),
    }
    rows = [
        [f"`{name}`", *gains(getattr(gsw, name), getattr(seaeos, name), *values, rounds=3)]
        for name, values in calls.items()
    ]
    table(["ice and freezing, one thread", "x gsw"], rows)
    _, ratios = zip(*rows, strict=True)
    at_least(25, "Ice and freezing, geometric mean", statistics.geometric_mean(ratios))
    at_least(6, "Ice and freezing, the least", min(ratios))


def manual_ratios():
    values = arguments_of(seaeos.rho, funnel_points(POINTS))
    exact, old, new = seaeos.exact, seaeos.rational48, seaeos.poly75
    rows = [
        [label, stated, *gains(slow, fast, *values)]
        for label, stated, slow, fast in (
            ("48-term `rho`, times as fast as through t and g", "6.4", exact.rho, old.rho),
            ("48-term `enthalpy`, the same", "9", exact.enthalpy, old.enthalpy),
            ("75-term `rho`, the same", "5", exact.rho, new.rho),
            ("75-term `enthalpy`, the same", "7", exact.enthalpy, new.enthalpy),
            ("48-term `enthalpy`, cost over its `specvol`", "1.12", old.enthalpy, old.specvol),
        )
    ]
    table(["ratio", "the manual", "seaeos"], rows)
