"""seaeos against its peers and the processor's limit: the tables of docs/performance.md."""

import argparse
import ctypes
import inspect
import platform
import statistics
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import fastjmd95
import gsw
import jax
import numba
import numpy as np
import xarray
from measure import PEAK_MEMORY, casts, funnel_points, in_new_process, on_threads, race, table

import seaeos
from seaeos import _backend, _compile

FUNCTIONS = """rho specvol sigma0 rho_alpha_beta sound_speed enthalpy enthalpy_first_derivatives
rho_second_derivatives rho_t_exact CT_from_t t_from_CT pot_rho_t_exact"""
POINTS = 10**6
IN_CACHE = 16_384


def arguments_of(function, points):
    return [points[name] for name in inspect.signature(function).parameters if name in points]


def operations(function):
    return inspect.getmodule(function)._KERNELS[function.__name__].cost


def multiply_add_loop():
    """A call that does nothing but multiply-adds, and how many it does."""
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "peak.so")
        flags = _compile.X86_FLAGS.get(_backend.instruction_set, ())
        headers = Path(seaeos.__file__).parent / "_csrc"
        source = Path(__file__).with_name("peak.c")
        command = [*_compile.find_compiler(), "-O2", *flags, f"-I{headers}", "-fPIC", "-shared"]
        subprocess.run([*command, source, "-o", library], check=True)
        loop = ctypes.CDLL(library).multiply_adds
    loop.restype = ctypes.c_double
    call = partial(loop, ctypes.c_long(100_000), (ctypes.c_double * 2)())
    return call, call()


def twelve_functions(points, peak, multiply_adds):
    rows, gains = [], {}
    for name in FUNCTIONS.split():
        ours = getattr(seaeos, name)
        values = arguments_of(ours, points)
        contenders = {count: on_threads(count, ours, *values) for count in (1, 2)}
        times = race({"gsw": partial(getattr(gsw, name), *values), "peak": peak} | contenders)
        gains[name] = [times["gsw"] / times[count] for count in (1, 2)]
        limit = times["peak"] / multiply_adds * operations(ours) * POINTS
        rows.append(
            [f"`{name}`", str(operations(ours))]
            + [f"{1e9 * times[key] / POINTS:.1f}" for key in ("gsw", 1, 2)]
            + [f"{gain:.1f}" for gain in gains[name]]
            + [f"{limit / times[1]:.0%}"]
        )
    header = ["function", "operations", "gsw, ns", "1 thread, ns", "2 threads, ns"]
    table([*header, "1 thread, x gsw", "2 threads, x gsw", "share of limit"], rows)
    return gains


def compiled_peers(points):
    jax.config.update("jax_enable_x64", True)
    values = arguments_of(seaeos.rho, points)
    on_device, jitted = [jax.numpy.asarray(column) for column in values], jax.jit(seaeos.rho)
    scalar = seaeos.for_numba(seaeos.rho)

    def loop(SA, CT, p):
        rho = np.empty_like(SA)
        for i in numba.prange(len(SA)):
            rho[i] = scalar(SA[i], CT[i], p[i])
        return rho

    # With multiply-adds allowed to fuse, as they do in seaeos.
    compile_loop = partial(numba.njit, loop, fastmath={"contract"}, error_model="numpy")
    peers = {
        "JAX, jitted, two cores": (2, lambda: jitted(*on_device).block_until_ready()),
        "Numba, one thread": (1, partial(compile_loop(), *values)),
        "Numba, two threads": (2, partial(compile_loop(parallel=True), *values)),
    }
    # In pairs and in long turns, because a peer's idle threads spin for a while.
    races = [
        race({"peer": peer, "ours": on_threads(threads, seaeos.rho, *values)}, 31, least=0.05)
        for threads, peer in peers.values()
    ]
    rows = [
        [
            name,
            *(f"{1e9 * time / POINTS:.1f}" for time in times.values()),
            f"{times['peer'] / times['ours']:.2f}",
        ]
        for name, times in zip(peers, races, strict=True)
    ]
    table(["the same Horner form of `rho` in", "peer, ns", "seaeos, ns", "x peer"], rows)
    return races[0]["peer"] / races[0]["ours"]


def share_of_limit(peak, multiply_adds):
    values = arguments_of(seaeos.rho, funnel_points(IN_CACHE))
    # The limit is a peak rate, so this one race is between best times.
    contenders = {"peak": peak, "rho": on_threads(1, seaeos.rho, *values)}
    times = race(contenders, rounds=300, least=0.002, summary=min)
    return times["peak"] / multiply_adds * operations(seaeos.rho) * IN_CACHE / times["rho"]


def gain_over(theirs, ours, *values):
    times = race({"theirs": partial(theirs, *values), "ours": on_threads(1, ours, *values)})
    return times["theirs"] / times["ours"]


def cost_of_checks(points):
    """p_from_z has most: the time with them, over that with none and with the labels left off."""
    z, lat = xarray.DataArray(-points["p"]), xarray.DataArray(points["CT"])
    stale = z.assign_attrs(units="km", _FillValue=1e20), lat.assign_attrs(units="radians")
    bare = partial(xarray.apply_ufunc, _backend.ufunc("common.p_from_z", 0), z, lat, 0.0, 0.0)
    times = race({"bare": bare, "checked": on_threads(1, seaeos.p_from_z, *stale)}, 31)
    return times["checked"] / times["bare"]


def list_of_scalars(points):
    return [list(values[:10_000]) for values in arguments_of(seaeos.rho, points)]


def script(library, C, t, p, lon, lat):
    SA = library.SA_from_SP(library.SP_from_C(C, t, p), p, lon, lat)
    return library.sigma0(SA, library.CT_from_t(SA, t, p))


def gains_of_script():
    """On 1000 profiles of 1000 levels, each with its position; the levels last, and then first."""
    profiles, gains = casts(1000, 1000, 2000), {}
    profiles["C"] = seaeos.C_from_SP(profiles["SA"], profiles["CT"], profiles["p"])
    by_row = [profiles[name] for name in ("C", "CT", "p", "lon", "lat")]
    for layout, values in (("", by_row), (", levels first", [v.T.copy() for v in by_row])):
        ours = {count: on_threads(count, script, seaeos, *values) for count in (1, 2)}
        times = race({"gsw": partial(script, gsw, *values)} | ours, rounds=9)
        gains[layout] = [times["gsw"] / times[count] for count in (1, 2)]
    return [
        (f"The README's script{layout}, {threads}, x gsw", gain, goal)
        for layout, pair in gains.items()
        for threads, gain, goal in zip(("one thread", "two threads"), pair, (8, 14), strict=True)
    ]


def gains_down_profiles():
    """On 500 profiles, the levels first as they are by default, with p_ref = 0."""

    def profiles(levels, deepest):
        made = casts(500, levels, deepest)
        return [made[name].T.copy() for name in ("SA", "CT", "p")]

    rows, heights = [], (gsw.geo_strf_dyn_height, seaeos.geo_strf_dyn_height)
    for levels, deepest, goal in ((70, 2000, 20), (1000, 2000, 8), (50, 5500, 50)):
        case = f"Dynamic height, {levels} levels to {deepest} dbar, one thread, x gsw"
        rows.append((case, gain_over(*heights, *profiles(levels, deepest)), goal))
    p_i = np.tile(np.arange(0.0, 2000, 10)[:, None], 500)
    gain = gain_over(gsw.sa_ct_interp, seaeos.sa_ct_interp, *profiles(70, 2000), p_i)
    return [*rows, ("`sa_ct_interp`, 70 levels to 200, one thread, x gsw", gain, 10)]


def ice_and_freezing(points):
    """On a tenth of the points, since gsw takes up to 20 microseconds on each."""
    SA, CT, p = (points[name][: POINTS // 10] for name in ("SA", "CT", "p"))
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
    rows, gains = [], []
    for name, values in calls.items():
        ours = on_threads(1, getattr(seaeos, name), *values)
        times = race({"gsw": partial(getattr(gsw, name), *values), "ours": ours}, rounds=3)
        gains.append(times["gsw"] / times["ours"])
        nanoseconds = (f"{1e9 * time / len(SA):.1f}" for time in times.values())
        rows.append([f"`{name}`", *nanoseconds, f"{gains[-1]:.0f}"])
    table(["ice and freezing", "gsw, ns", "1 thread, ns", "x gsw"], rows)
    return [
        (
            "Ice and freezing, one thread, geometric mean, x gsw",
            statistics.geometric_mean(gains),
            25,
        ),
        ("Ice and freezing, one thread, the least, x gsw", min(gains), 6),
    ]


def scattered(points):
    lon, lat = np.random.default_rng(2).uniform((0, -80), (360, 90), (POINTS, 2)).T.copy()
    return points["SA"], points["p"], lon, lat


def model_grid(points):
    shape = (25, 200, 200)
    land = np.random.default_rng(1).random(shape[1:]) < 0.3
    SA, CT = (np.where(land, np.nan, points[n].reshape(shape)).astype("f4") for n in ("SA", "CT"))
    return SA, CT, np.linspace(0, 5000, shape[0], dtype="f4")[:, None, None]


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


def sizes():
    gains = {}
    for exponent in range(8):
        values = arguments_of(seaeos.rho, funnel_points(10**exponent))
        contenders = {count: on_threads(count, seaeos.rho, *values) for count in (1, 2)}
        times = race({"gsw": partial(gsw.rho, *values)} | contenders, rounds=5)
        gains[10**exponent] = [times["gsw"] / times[count] for count in (1, 2)]
    rows = [[f"{size:,}", *(f"{gain:.1f}" for gain in pair)] for size, pair in gains.items()]
    table(["`rho`, points", "1 thread, x gsw", "2 threads, x gsw"], rows)
    return gains


def manual_ratios(points):
    values = arguments_of(seaeos.rho, points)
    exact, old, new = seaeos.exact, seaeos.rational48, seaeos.poly75
    rows = [
        [label, stated, f"{gain_over(partial(in_one_thread, slow), fast, *values):.2f}"]
        for label, stated, slow, fast in (
            ("48-term `rho`, times as fast as through t and g", "6.4", exact.rho, old.rho),
            ("48-term `enthalpy`, the same", "9", exact.enthalpy, old.enthalpy),
            ("75-term `rho`, the same", "5", exact.rho, new.rho),
            ("75-term `enthalpy`, the same", "7", exact.enthalpy, new.enthalpy),
            ("48-term `enthalpy`, cost over its `specvol`", "1.12", old.enthalpy, old.specvol),
        )
    ]
    table(["ratio", "the manual", "seaeos"], rows)


def in_one_thread(function, *values):
    return on_threads(1, function, *values)()


def plot(by_function, by_size, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    for index, label in enumerate(("1 thread", "2 threads")):
        positions = np.arange(len(by_function)) + 0.4 * index - 0.2
        left.barh(positions, [pair[index] for pair in by_function.values()], 0.4, label=label)
        right.semilogx(list(by_size), [pair[index] for pair in by_size.values()], "o-")
    left.set_yticks(range(len(by_function)), list(by_function))
    left.invert_yaxis()
    left.set(xlabel="times as fast as gsw", title="A million points")
    left.legend()
    right.set(xlabel="points", ylabel="times as fast as gsw", title="rho, by size", ylim=(0, None))
    figure.savefig(path, dpi=90)


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", metavar="FILE.png")
    options = parser.parse_args()
    print(f"{processor()}; gsw {gsw.__version__}, JAX {jax.__version__}, Numba {numba.__version__}")
    seaeos.show_config()
    points = funnel_points(POINTS)
    state = arguments_of(seaeos.rho, points)
    peak = multiply_add_loop()
    gains = twelve_functions(points, *peak)
    one, two = zip(*gains.values(), strict=True)
    by_size = sizes()
    manual_ratios(points)
    mean = statistics.geometric_mean
    at_least = [
        ("One thread, geometric mean, x gsw", mean(one), 8),
        ("One thread, the least, x gsw", min(one), 4),
        ("Two threads, geometric mean, x gsw", mean(two), 13),
        ("`rho` in cache, one thread, % of the limit", 100 * share_of_limit(*peak), 80),
        (
            "`rho` on a float32 grid, one thread, x gsw",
            gain_over(gsw.rho, seaeos.rho, *model_grid(points)),
            8,
        ),
        ("`rho` of scalars, x gsw", gain_over(gsw.rho, seaeos.rho, 35.0, 10.0, 1000.0), 1),
        (
            "`jmd95.rho`, one thread, x fastjmd95",
            gain_over(fastjmd95.rho, seaeos.jmd95.rho, *state),
            3,
        ),
        (
            "`rho` of lists of NumPy scalars, x gsw",
            gain_over(gsw.rho, seaeos.rho, *list_of_scalars(points)),
            1,
        ),
        *gains_of_script(),
        (
            "`SA_from_SP`, scattered, one thread, x gsw",
            gain_over(gsw.SA_from_SP, seaeos.SA_from_SP, *scattered(points)),
            5,
        ),
        *gains_down_profiles(),
        *ice_and_freezing(points),
        # Last, because JAX's and Numba's idle threads spin.
        ("`rho` on two threads, x jitted JAX", compiled_peers(points), 1.5),
    ]
    under = [
        ("Time with every check of input, 10^6 points, x without", cost_of_checks(points), 1.1),
        ("Memory beyond the results, 10^7 float32 points, MB", extra_megabytes(), 10),
        ("`import seaeos` beyond NumPy, ms", import_milliseconds(), 50),
    ]
    rows = [(case, value, f"{goal} or more", value >= goal) for case, value, goal in at_least]
    rows += [(case, value, f"under {goal}", value < goal) for case, value, goal in under]
    table(
        ["case", "measured", "target", "met"],
        [[case, f"{value:.3g}", goal, "yes" if met else "NO"] for case, value, goal, met in rows],
    )
    if options.plot:
        plot(gains, by_size, options.plot)


if __name__ == "__main__":
    main()
