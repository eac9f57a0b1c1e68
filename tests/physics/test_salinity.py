"""Salinity from conductivity and from position, and gsw's submodules."""

import importlib
import itertools

import gsw
import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr
from cf_xarray.units import units as U
from support import ROOT, WITH_IMPOSSIBLE_VALUES, argument_names, assert_same, python

import seaeos

pytestmark = pytest.mark.usefixtures("backend")

WITH_ATLAS = [
    *("SAAR", "deltaSA_atlas", "Fdelta", "SA_from_SP", "SP_from_SA", "Sstar_from_SP"),
    *("SP_from_Sstar", "SA_from_Sstar", "Sstar_from_SA", "deltaSA_from_SP"),
]
BY_POSITION = [*WITH_ATLAS, "SA_from_SP_Baltic", "SP_from_SA_Baltic"]
LEVELS = [-5, 0, 10, 76, 101, 1517, 1771, 5872, 6131, 6131.5, 11_000]
DRAW = np.random.default_rng(12)
COUNT = 20_000


def uniform(*spans):
    return [DRAW.uniform(*span, COUNT) for span in spans]


def on_edges(values, origin):
    """Half of them on a cell's edge, or a hair to one side of it."""
    edges = origin + 4 * np.round((values - origin) / 4) + DRAW.choice([0, 0, -1e-9, 1e-9], COUNT)
    return np.where(DRAW.random(COUNT) < 0.5, edges, values)


PLACES = {
    "globe": uniform((-720, 720), (-90, 90)),
    "cell edges": list(map(on_edges, uniform((-360, 720), (-86, 89)), (0, -86))),
    "Panama": uniform((255, 297), (0, 23)),
    "Panama's edges": [DRAW.choice([260, 272.59, 276.5, 278.65, 280, 291.999, 292], COUNT),
                       DRAW.choice([3.4, 6, 8, 9, 10, 14, 19.55, 19.56], COUNT)],
    "Baltic": uniform((5, 47), (48, 71)),
    "Baltic's edges": [np.round(values * 2) / 2 for values in uniform((5, 47), (48, 71))],
    "poles": [*uniform((0, 360)), DRAW.choice([-90, -86.001, -86, -85.9, 89.9, 90], COUNT)],
    "Greenwich": [DRAW.choice([0, -1e-20, -1e-9, 360, 1e-9], COUNT), *uniform((-80, 80))],
}  # fmt: skip
SALINITY, PRESSURE = uniform((0, 42), (0, 6500))
PRESSURE[::4] = DRAW.choice(LEVELS, COUNT // 4)


def call(library, name, salinity, p, lon, lat):
    names = argument_names(getattr(seaeos, name))
    given = {"p": p, "lon": lon, "lat": lat}
    return getattr(library, name)(*(given.get(argument, salinity) for argument in names))


@pytest.mark.parametrize("place", PLACES)
@WITH_IMPOSSIBLE_VALUES
def test_agrees_with_gsw(place):
    for name in BY_POSITION:
        with np.errstate(all="ignore"):
            ours, theirs = (
                call(m, name, SALINITY, PRESSURE, *PLACES[place]) for m in (seaeos, gsw)
            )
        # A ratio moves a salinity by 42 times as much.
        share = 1 / 42 if name in ("SAAR", "Fdelta") else 1
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-13 * share, err_msg=name)


WILD = [
    np.nan,
    np.inf,
    -np.inf,
    1e300,
    -1e300,
    9.96921e36,
    -1e20,
    2**31,
    -(2**63),
    1e-320,
    -0.0,
    20,
]


@pytest.mark.filterwarnings("ignore::seaeos.InputWarning")
def test_no_position_is_too_wild():
    p, lon, lat = np.array(list(itertools.product(WILD, repeat=3)), float).T
    unknown = ~(np.isfinite(lon) & (np.abs(lat) < 80) & (p > -np.inf))
    for name in WITH_ATLAS:
        assert np.isnan(call(seaeos, name, 35, p, lon, lat)[unknown]).all()
    values = seaeos.SAAR(p, lon, lat)
    assert np.isfinite(values[~unknown]).all()
    with np.errstate(invalid="ignore"):
        assert_same(values, seaeos.SAAR(np.minimum(p, 7000), lon % 360, lat))
    assert_same(np.array([seaeos.SAAR(*point) for point in zip(p, lon, lat, strict=True)]), values)


@WITH_IMPOSSIBLE_VALUES
def test_a_longitude_is_the_same_after_whole_turns():
    for name, (lon, lat) in itertools.product(BY_POSITION, [(1, -60), (20, 59)]):
        turned = call(seaeos, name, 7, 50, lon + np.array([0, 360, -360, 3600]), lat)
        assert_same(turned, np.full(4, turned[0]))
    assert seaeos.SA_from_SP(7, 50, 380, 59) == seaeos.SA_from_SP_Baltic(7, 20, 59)
    assert np.isnan(seaeos.SA_from_SP(7, np.nan, 20, 59))


def test_longitude_and_latitude_swapped():
    for name in BY_POSITION:
        with pytest.warns(seaeos.InputWarning, match=f"{name}: lat .*swapped with the longitude"):
            assert np.isnan(call(seaeos, name, 35, 0, [11], [142])).all()
    with pytest.warns(seaeos.InputWarning, match="f: lat"):
        assert np.isnan(seaeos.f(142))


def test_one_position_for_each_profile():
    lon, lat = (xr.DataArray(values[:3], dims="profile") for values in PLACES["Panama"])
    p = xr.DataArray(PRESSURE[:9].reshape(3, 3), dims=["profile", "level"])
    expected = [[seaeos.SA_from_SP(35, p[i, k].item(), lon[i].item(), lat[i].item())
                 for k in range(3)] for i in range(3)]  # fmt: skip
    for pressure in (p, p.T, p.chunk(1)):
        SA = seaeos.SA_from_SP(35, pressure, lon, lat)
        assert_same(SA.transpose("profile", "level"), np.array(expected))


def test_the_look_up_has_the_same_bits_on_any_threads():
    SP, p = np.tile(SALINITY, 10), np.tile(PRESSURE, 10)
    results = []
    for count in (1, 3):
        seaeos.set_num_threads(count)
        results.append(seaeos.SA_from_SP(SP, p, *np.repeat(PLACES["globe"], 10, axis=1)))
    assert_same(*results)


def test_what_cannot_look_up_the_atlas_says_so():
    with pytest.raises(TypeError, match="SA_from_SP: SP must be a NumPy array"):
        seaeos.SA_from_SP(jnp.ones(2), 0, 0, 0)
    with pytest.raises(TypeError, match="O2sol looks up the atlas"):
        seaeos.for_numba(seaeos.O2sol)


def test_conductivity_in_siemens_per_metre():
    C = seaeos.C_from_SP(35, 10, 0)
    assert seaeos.SP_from_C(U.Quantity(C / 10, "S/m"), 10, 0) == pytest.approx(35, rel=1e-14)
    for label in ("S/m", "S m-1", "mhos/m", "Siemens per meter"):
        with pytest.warns(seaeos.InputWarning, match="SP_from_C: C has .*multiply by 10"):
            seaeos.SP_from_C(xr.DataArray([C / 10], attrs={"units": label}), 10, 0)
        seaeos.SP_from_C(xr.DataArray([C], attrs={"units": label}), 10, 0)


def test_conductivity_round_trips_through_fresh_water_and_the_kink():
    SP = np.concatenate([[0, 2, 2 - 1e-12, 70], 10 ** DRAW.uniform(-8, 1.8, 5000)])
    t, p = DRAW.uniform((-3, 0), (45, 11_000), (len(SP), 2)).T
    C = seaeos.C_from_SP(SP, t, p)
    np.testing.assert_allclose(seaeos.SP_from_C(C, t, p)[1:], SP[1:], rtol=1e-14, atol=1e-16)
    np.testing.assert_allclose(C, gsw.C_from_SP(SP, t, p), rtol=1e-14, atol=1e-13)
    assert seaeos.C_from_SP(0, 15, 0) == pytest.approx(0.001346, abs=5e-7)
    assert not seaeos.SP_from_C(0, t, p).any()
    assert np.isnan([*seaeos.SP_from_C([-1, 0.001], 15, 0), seaeos.C_from_SP(-1e-9, 15, 0)]).all()
    assert seaeos.SP_salinometer(1e-5, 15) < 0
    assert np.isnan([seaeos.SP_from_SK(0.02), seaeos.SP_salinometer(-1e-9, 15)]).all()


MODULES = "conversions density energy freezing geostrophy ice interpolation stability utility"


@pytest.mark.parametrize("name", MODULES.split())
def test_submodules_hold_gsws_names(name):
    theirs, ours = (importlib.import_module(f"{package}.{name}") for package in ("gsw", "seaeos"))
    functions = {n for n, f in vars(theirs).items() if callable(f) and n[0] != "_"}
    helpers = {"axis_slicer", "indexer", "masked_array_support", "match_args_return"}
    assert set(ours.__all__) == functions - helpers
    assert all(getattr(ours, n) is getattr(seaeos, n) for n in set(ours.__all__) - {"unwrap"})
    assert getattr(seaeos, name) is ours


def test_the_atlas_loads_on_first_use_and_only_its_functions_need_it():
    code = """import sys, numpy as np
sys.modules["seaeos_atlas"] = None
import seaeos
print(seaeos.conversions.SP_from_C(42.914, 15 / 1.00024, 0).round(6))
print(seaeos.SA_from_SP_Baltic(35, 20, 59).round(5), seaeos.O2sol_SP_pt(35, 10).round())
try:
    seaeos.SA_from_SP(35, 0, 0, 0)
except FileNotFoundError as error:
    print(error)"""
    assert python(code).splitlines() == [
        "35.0",
        "35.16504 275.0",
        "SA_from_SP: saar_atlas.npz of the salinity atlas is missing; install seaeos again, whole",
    ]


def test_the_atlas_is_in_no_generated_package():
    assert {path.name for path in (ROOT / "atlas").iterdir()} == {
        "NOTICE.txt",
        "reference_cast.csv",
        "saar_atlas.npz",
    }
    assert not list((ROOT / "generated").rglob("*.npz"))
