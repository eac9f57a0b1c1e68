"""Nsquared, the one function that works along an axis."""

import dask
import dask.array
import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
import xarray as xr
from support import FAMILIES, WITH_IMPOSSIBLE_VALUES, WITH_ODD_CASTS, refuse_to_compute

import seaeos

P = np.array([0.0, 50, 200, 1000])
SA = 34 + P[:, None] / 1000 + np.arange(4) / 10
CT = 20 - P[:, None] / 60 - np.arange(4)
LAT = np.array([-60.0, 0, 10, 45])
EXPECTED = seaeos.Nsquared(SA, CT, np.repeat(P[:, None], 4, 1), LAT)


def assert_expected(results, change=np.asarray):
    for mine, its in zip(results, EXPECTED, strict=True):
        np.testing.assert_allclose(change(mine), its, rtol=1e-13)


def test_one_dimensional_pressure_lies_along_the_axis(backend):
    assert_expected(seaeos.Nsquared(SA.tolist(), CT, P, LAT))
    assert_expected(seaeos.Nsquared(SA.T, CT.T, P, LAT[:, None], 1), np.transpose)
    assert_expected(seaeos.Nsquared(SA.T, CT.T, P, LAT[:, None], axis=-1), np.transpose)


@pytest.mark.parametrize("name", FAMILIES)
def test_without_latitude(name):
    family = getattr(seaeos, name)
    N2, p_mid = family.Nsquared(SA, CT, P)
    gravity = (seaeos.grav(LAT, P[:-1, None]) + seaeos.grav(LAT, P[1:, None])) / 2
    with_latitude = family.Nsquared(SA, CT, P, LAT)[0]
    np.testing.assert_allclose(N2 / 9.7963**2, with_latitude / gravity**2, rtol=1e-13)
    assert p_mid[:, 0].tolist() == [25, 125, 600]


def test_masks_units_and_precision():
    masked = np.ma.array(SA, mask=np.arange(16).reshape(4, 4) == 15)
    N2, p_mid = seaeos.Nsquared(masked, CT, P * pint.UnitRegistry().bar / 10, LAT, dtype="f4")
    assert (N2.dtype, N2.mask.sum(), p_mid.count()) == (np.float32, 1, 12)
    np.testing.assert_allclose(N2[:2], EXPECTED[0][:2], rtol=1e-6)


@pytest.mark.parametrize("chunks", [None, {"depth": 2, "lat": 3}])
def test_data_arrays_by_dimension(chunks):
    depth = xr.DataArray(P, dims="depth", attrs={"units": "m"})
    data = xr.Dataset(
        {"SA": (("lat", "depth"), SA.T), "CT": (("depth", "lat"), CT)}, {"depth": depth, "lat": LAT}
    )
    data = data.chunk(chunks) if chunks else data
    for p, options in (
        (data.depth, {"dim": "depth"}),
        (P, {"dim": "depth"}),
        (data.depth, {"axis": 1}),
    ):
        N2, p_mid = seaeos.Nsquared(data.SA, data.CT, p, data.lat, **options)
        assert dask.is_dask_collection(N2) == bool(chunks)
        assert_expected((N2, p_mid), lambda result: result.transpose("depth", "lat"))
        assert (N2.name, N2.units, p_mid.name, p_mid.units) == ("N2", "s-2", "p_mid", "dbar")
        assert (N2.depth.values.tolist(), N2.depth.units) == ([25, 125, 600], "m")


def test_bare_dask_arrays_and_series():
    results = seaeos.Nsquared(dask.array.from_array(SA, 2), CT, P, LAT)
    assert all(map(dask.is_dask_collection, results))
    assert_expected(results)
    cast = pd.DataFrame({"SA": SA[:, 0], "CT": CT[:, 0], "p": P}, index=list("wxyz"))
    N2, _ = seaeos.Nsquared(cast.SA, cast.CT[::-1], cast.p, LAT[0])
    assert N2.index.tolist() == list("wxy")
    np.testing.assert_array_equal(N2, EXPECTED[0][:, 0])


@pytest.mark.parametrize(
    ("p", "options", "message"),
    [
        (10, {}, "p does not vary along axis 0"),
        (P[None, :], {}, "p does not vary along axis 0"),
        (np.tile(P, (4, 1)), {}, "p does not vary along axis 0"),
        (P[:3], {}, r"p \(3, 1\)"),
        (P, {"axis": 2}, "axis 2"),
        (P, {"axis": "depth"}, "dim"),
        (P, {"dim": "depth"}, "dim needs DataArrays"),
        (xr.DataArray(P, dims="z"), {"dim": "depth"}, "'depth' is not among"),
        (xr.DataArray(np.tile(P, (4, 1)), dims=["x", "z"]), {"dim": "x"}, "does not vary"),
        (P, {"lat": 120}, "lat must be from -90 to 90"),
        ("deep", {}, "p must be real"),
    ],
)
def test_errors(p, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        seaeos.Nsquared(SA, CT, p, **options)


def test_only_pressure_makes_gaps_in_p_mid(backend):
    N2, p_mid = seaeos.Nsquared([34, np.nan, 35, 35], 10, np.ma.array(P, mask=[0, 0, 0, 1]))
    assert np.isnan(N2.data).all()
    assert p_mid.tolist() == [25, 125, None]


def test_frames_align_on_both_axes():
    salinity, temperature = (pd.DataFrame(values, columns=list("abcd")) for values in (SA, CT))
    N2, _ = seaeos.Nsquared(salinity, temperature[list("dcba")], P, LAT)
    np.testing.assert_array_equal(N2[list("abcd")], EXPECTED[0])
    gappy, _ = seaeos.Nsquared(salinity.a.drop(1), temperature.a, P, LAT[0])
    np.testing.assert_array_equal(gappy, [np.nan, np.nan, EXPECTED[0][2, 0]])


ONE_PROFILE = [[35, 35.1, 35.2]], [[15, 10, 5]]
ARGO = np.linspace(5, 2000, 30) + np.random.default_rng(0).normal(0, 2, (12, 30))


@pytest.mark.parametrize("wrap", [np.array, np.ma.array, dask.array.from_array, pd.DataFrame])
@pytest.mark.parametrize("p", [[0, 100, 200], [[0, 100, 200]]])
def test_a_file_of_one_profile_needs_its_axis(wrap, p):
    SA, CT = (wrap(np.array(values)) for values in ONE_PROFILE)
    with pytest.raises(ValueError, match=r"Nsquared: .*pass axis=1$"):
        seaeos.Nsquared(SA, CT, p)
    expected = seaeos.Nsquared(*np.squeeze(ONE_PROFILE), [0, 100, 200])[0]
    np.testing.assert_array_equal(seaeos.Nsquared(SA, CT, p, axis=1)[0], [expected])


def test_other_shapes_on_the_wrong_axis():
    with pytest.raises(ValueError, match="pass axis=1"):
        seaeos.Nsquared(np.ones((12, 30)), 10, ARGO[0])
    with pytest.raises(ValueError, match="pass axis=2"):
        seaeos.Nsquared(np.ones((1, 2, 30)), 10, ARGO[0])
    SA, CT = (xr.DataArray(values, dims=["N_PROF", "N_LEVELS"]) for values in ONE_PROFILE)
    for p in (SA.copy(data=[[0, 100, 200]]), xr.DataArray([0, 100, 200], dims="N_LEVELS")):
        with pytest.raises(ValueError, match="pass dim='N_LEVELS'"):
            seaeos.Nsquared(SA, CT, p)
    with pytest.raises(ValueError, match="pass dim='N_LEVELS'"):
        seaeos.Nsquared(SA, CT, [0, 100, 200])


@pytest.mark.parametrize("gap", [np.nan, 99999, np.ma.masked])
@WITH_IMPOSSIBLE_VALUES
@WITH_ODD_CASTS
def test_pressure_that_varies_more_along_another_axis(gap):
    p = np.ma.array(ARGO.copy()) if gap is np.ma.masked else ARGO.copy()
    p[::2, 20:] = gap
    with pytest.warns(
        seaeos.InputWarning, match="Nsquared: p .* along another axis.*axis=1"
    ) as seen:
        across = seaeos.Nsquared(35, ARGO / 100, p)
    assert seen[0].filename == __file__
    # The numbers are those that were asked for.
    np.testing.assert_array_equal(across[1][:, 3], seaeos.Nsquared(35, 10, ARGO[:, 3])[1])
    labelled = xr.DataArray(p, dims=["station", "level"])
    with pytest.warns(seaeos.InputWarning, match="dim='level'"):
        seaeos.Nsquared(35, 10, labelled)
    seaeos.Nsquared(35, 10, p, axis=1), seaeos.Nsquared(35, 10, labelled, dim="level")


def test_terrain_following_levels_give_no_warning():
    floor = np.linspace(20, 5000, 40)[:, None] + np.zeros(7)
    p = np.linspace(0.02, 0.98, 25)[:, None, None] * floor
    assert seaeos.Nsquared(35, 10, p)[0].shape == (24, 40, 7)


@pytest.mark.parametrize("chunks", [None, 2])
@pytest.mark.filterwarnings("ignore:Converting non-nanosecond")  # Old xarray, as the test begins.
def test_coordinates_between_levels(chunks):
    start = np.datetime64("2020-01-01", "s")
    along = {
        "lon": [179.7, 179.9, -179.9, -179.5],
        "x": ("n", [0.3, 0.1, 359.7, 359.5], {"units": "degrees_east"}),
        "lat": [1.0, 2, 3, 4],
        "time": start + np.array([0, 1, 4, 10], "m8[s]"),
        "age": np.array([0, 2, 4, 10], "m8[h]"),
        "model_time": xr.date_range("2000", periods=4, freq="2D", calendar="noleap").values,
        "metres": ("n", [0, 50, 200, 1000], {"units": "m"}),
        "PSAL_QC": [1.0, 4, 1, 1],
        "status": ("n", [1.0, 4, 1, 1], {"flag_values": [1, 4]}),
        "bottle": [1, 4, 5, 6],
        "good": [True, False, True, True],
        "note": list("abcd"),
    }
    coordinates = {k: v if isinstance(v, tuple) else ("n", v) for k, v in along.items()}
    p = xr.DataArray(P, coordinates | {"n": [0, 1, 2, 3], "cast": 7}, "n")
    with dask.config.set(scheduler=refuse_to_compute):
        N2, _ = seaeos.Nsquared(35, 10, p.drop_vars("model_time").chunk(chunks) if chunks else p)
    kept = {"n", "cast", "lon", "x", "lat", "time", "age", "metres", "model_time"}
    assert set(N2.coords) == kept - ({"model_time"} if chunks else set())
    np.testing.assert_allclose(N2.lon, [179.8, -180, -179.7])
    np.testing.assert_allclose(N2.x, [0.2, 359.9, 359.6])
    assert (N2.metres.values.tolist(), N2.n.values.tolist()) == ([25, 125, 600], [0.5, 1.5, 2.5])
    assert ((N2.time.values - start) / np.timedelta64(1, "s")).tolist() == [0.5, 2.5, 7]
    assert (N2.age.values / np.timedelta64(1, "h")).tolist() == [1, 3, 7]
    assert chunks or [time.day for time in N2.model_time.values] == [2, 4, 6]


@pytest.mark.parametrize("wrap", [lambda a: a, lambda a: xr.DataArray(a, dims=["z", "x"])])
def test_chunks_are_kept(wrap):
    salinity = dask.array.from_array(np.linspace(34, 35, 72).reshape(12, 6), (4, 3))
    p = np.arange(12.0)
    N2, _ = seaeos.Nsquared(wrap(salinity), 10, p)
    assert N2.chunks == ((4, 4, 3), (3, 3))
    np.testing.assert_array_equal(N2, seaeos.Nsquared(salinity.compute(), 10, p)[0])


def test_unknown_chunk_sizes():
    p = dask.array.from_array(P, 2)
    with pytest.raises(ValueError, match="size of p along axis 0 is unknown; call compute_chunk"):
        seaeos.Nsquared(35, 10, p[p > 0])


@WITH_ODD_CASTS
def test_an_infinite_N2_is_masked_with_masked_input():
    N2, p_mid = seaeos.Nsquared(np.ma.array([34, 34.5, 35], fill_value=-9), 10, [0, 50, 50])
    assert (N2.mask.tolist(), N2.fill_value, p_mid.count()) == ([False, True], -9, 2)


def test_polars_profiles():
    N2, _ = seaeos.Nsquared(pl.Series(SA[:, 0]), pl.Series(CT[:, 0]), P, LAT[0])
    assert (N2.name, N2.to_list()) == ("N2", EXPECTED[0][:, 0].tolist())
    with pytest.raises(TypeError, match="SA is an expression"):
        seaeos.Nsquared(pl.col("SA"), 10, P)
