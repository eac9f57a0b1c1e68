"""Whole scripts, whole profiles, and model grids."""

from functools import partial

import gsw
import numpy as np
from measure import (
    POINTS,
    arguments_of,
    at_least,
    at_most,
    casts,
    funnel_points,
    gains,
    model_field,
    model_grid,
    on_threads,
    race,
    table,
)

import seaeos


def script(library, C, t, p, lon, lat):
    SA = library.SA_from_SP(library.SP_from_C(C, t, p), p, lon, lat)
    return library.sigma0(SA, library.CT_from_t(SA, t, p))


def section(library, C, t, p, lon, lat):
    SA = library.SA_from_SP(library.SP_from_C(C, t, p), p, lon, lat)
    height = library.geo_strf_dyn_height(SA, library.CT_from_t(SA, t, p), p, p_ref=1000)
    return library.geostrophic_velocity(height, lon, lat)


def of_a_model(library, SP, pt, depth, lon, lat):
    p = library.p_from_z(-depth[:, None, None], lat)
    SA = library.SA_from_SP(SP, p, lon, lat)
    return library.sigma0(SA, library.CT_from_pt(SA, pt))


def one_by_one(library, C, t, p, lon, lat):
    for cast in zip(C, t, p, lon[:, 0].tolist(), lat[:, 0].tolist(), strict=True):
        C, t, p, lon, lat = cast
        SA = library.SA_from_SP(library.SP_from_C(C, t, p), p, lon, lat)
        CT = library.CT_from_t(SA, t, p)
        library.sigma0(SA, CT), library.Nsquared(SA, CT, p, lat)


class InSingle:
    """seaeos, with `precision="single"` in every call."""

    def __getattr__(self, name):
        return partial(getattr(seaeos, name), precision="single")


def measured(count, levels, deepest):
    made = casts(count, levels, deepest)
    made["C"] = seaeos.C_from_SP(made["SA"], made["CT"], made["p"])
    return [made[name] for name in ("C", "CT", "p", "lon", "lat")]


def scripts():
    by_row, argo = measured(1000, 1000, 2000), measured(500, 70, 2000)
    stations = [*(v.T.copy() for v in argo[:3]), *(np.sort(np.abs(v[:, 0])) for v in argo[3:])]
    field = list(model_field().values())
    cases = {
        "The README's script, 1000 profiles of 1000 levels": (script, by_row, (8, 14)),
        "The same, with the levels first": (script, [v.T.copy() for v in by_row], (8, 14)),
        "A model's float32 field of (50, 200, 360), to sigma0": (of_a_model, field, (9,)),
        "Conductivity to geostrophic velocity, 500 casts of 70 levels": (section, stations, ()),
        "Conductivity to sigma0 and N², one cast of 70 levels at a time": (one_by_one, argo, ()),
    }
    rows = []
    for case, (steps, values, goals) in cases.items():
        both = partial(steps, gsw), partial(steps, seaeos)
        rows.append([case, *gains(*both, *values, threads=(1, 2), rounds=7)])
        for threads, goal in enumerate(goals, 1):
            at_least(goal, f"{case}, on {threads} of 2 threads", rows[-1][threads])
    table(["times as fast as gsw", "1 thread", "2 threads"], rows)


def scripts_in_single():
    in_float32 = [values.astype("f4") for values in measured(1000, 1000, 2000)]
    rows = []
    for case, steps, values, goal in (
        ("The README's script, on float32 casts", script, in_float32, 20),
        ("A model's float32 field", of_a_model, model_field().values(), 16),
    ):
        (gain,) = gains(partial(steps, gsw), partial(steps, InSingle()), *values, rounds=7)
        error = np.nanmax(abs(steps(InSingle(), *values) - steps(seaeos, *values)))
        rows.append([case, gain, f"{error:.1e}"])
        at_least(goal, f"{case}, in single precision", gain)
        at_most(5e-5, f"{case}, sigma0 in single less that in double", error)
    table(["in single precision, one thread", "times as fast as gsw", "error of sigma0"], rows)


def profiles():
    """On 500 profiles, the levels first as they are by default, with p_ref = 0."""

    def made(levels, deepest):
        return [casts(500, levels, deepest)[name].T.copy() for name in ("SA", "CT", "p")]

    points = funnel_points(POINTS)
    lon, lat = np.random.default_rng(2).uniform((0, -80), (360, 90), (POINTS, 2)).T.copy()
    p_i = np.tile(np.arange(0.0, 2000, 10)[:, None], 500)
    rows = []
    for name, case, values, goal in (
        ("geo_strf_dyn_height", "50 levels to 5500 dbar", made(50, 5500), 50),
        ("geo_strf_dyn_height", "70 levels to 2000 dbar", made(70, 2000), 20),
        ("geo_strf_dyn_height", "1000 levels to 2000 dbar", made(1000, 2000), 8),
        ("sa_ct_interp", "70 levels to 200", [*made(70, 2000), p_i], 10),
        ("SA_from_SP", "scattered positions", [points["SA"], points["p"], lon, lat], 5),
    ):
        (gain,) = gains(getattr(gsw, name), getattr(seaeos, name), *values, rounds=7)
        rows.append([f"`{name}`, {case}", gain])
        at_least(goal, *rows[-1])
    table(["one thread", "times as fast as gsw"], rows)


def grids():
    rows = []
    for land in ("scattered", "continents"):
        values = model_grid(land)
        ours = {p: on_threads(1, seaeos.rho, *values, precision=p) for p in ("double", "single")}
        times = race({"gsw": partial(gsw.rho, *values)} | ours, rounds=15)
        double, single = (times["gsw"].over(times[precision]) for precision in ours)
        rows.append([land, double, single, times["double"].over(times["single"])])
    table(["land", "double, x gsw", "single, x gsw", "single, x double"], rows)
    for goal, case, value in zip(
        (8, 25, 2), ("double", "single", "single x double"), rows[0][1:], strict=True
    ):
        at_least(goal, f"Float32 grid, {case}", value)

    state, rows = arguments_of(seaeos.rho, funnel_points(POINTS)), []
    random = np.random.default_rng(5)
    for case, hidden in (
        ("none of it masked", np.zeros((3, POINTS), bool)),
        ("a tenth of each argument, at random", random.random((3, POINTS)) < 0.1),
        ("continents", np.tile(np.isnan(values[0]).ravel(), (3, 1))),
    ):
        masked = [np.ma.array(v, mask=own) for v, own in zip(state, hidden, strict=True)]
        pair = {"masked": partial(seaeos.rho, *masked), "plain": partial(seaeos.rho, *state)}
        times = race(pair, rounds=21)
        rows.append([case, times["masked"].over(times["plain"])])
        at_most(1.3, f"Masked over plain, {case}", rows[-1][1])
    table(["masked arrays", "time, over that of plain ones"], rows)


def mixed_layers():
    """On a model's field, whose mixed layers are from 20 to 300 dbar deep."""
    SA, CT, depth = (model_field()[name] for name in ("SP", "pt", "depth"))
    rows = []
    for case, values, axis in (
        ("levels first", (SA, CT), 0),
        ("levels last", [np.moveaxis(own, 0, -1).copy() for own in (SA, CT)], -1),
    ):
        base = partial(seaeos.mlp_threshold, *values, depth, axis=axis)
        times = race({"mlp": base, "sigma0": partial(seaeos.sigma0, *values)}, rounds=21)
        rows.append([case, times["mlp"].over(times["sigma0"])])
        at_most(2, f"`mlp_threshold` over `sigma0`, {case}", rows[-1][1])
    table(["a float32 field of (50, 200, 360)", "`mlp_threshold`, over the time of `sigma0`"], rows)
