"""Along an axis, labels never reorder the levels, and say truly where the results lie."""

import gsw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import as_tuple, assert_same

import seaeos

S = np.array([34.5, 34.8, 35, 34.9, 34.7])
T = np.array([25, 20, 12, 6, 3.0])
P = np.array([0, 50, 200, 600, 1500.0])
LON, LAT = np.array([[10, 11, 13, 16, 20.0], [30, 31, 32, 33, 35]])
CAST = xr.Dataset({"SA": ("p", S), "CT": ("p", T)}, {"p": P, "lat": 30.0})
GRID = [np.tile(values[:, None], 3) for values in (S, T, P)]
SHUFFLED = [2, 0, 4, 1, 3]


def values_of(results):
    return tuple(np.asarray(result) for result in as_tuple(results))


@pytest.mark.parametrize(
    ("name", "state"),
    [
        ("Nsquared", (S, T, P)),
        ("Turner_Rsubrho", (S, T, P)),
        ("geo_strf_dyn_height", (S, T, P)),
        ("geo_strf_dyn_height_pc", (S, T, P + 1)),
        ("distance", (LON, LAT)),
        ("geostrophic_velocity", (T, LON, LAT)),
    ],
)
@pytest.mark.parametrize("short", [0, 1, -1])
def test_pandas_keeps_the_order_of_the_levels(name, state, short):
    function, state = getattr(seaeos, name), [values.copy() for values in state]
    state[short][2] = np.nan
    series = [pd.Series(values, SHUFFLED).dropna() for values in state]
    assert_same(values_of(function(*series)), values_of(function(*state)))


def test_the_order_is_that_of_p():
    SA, CT, p = (pd.Series(values, SHUFFLED) for values in (S, T, P))
    N2, _ = seaeos.Nsquared(SA.sort_index(), CT[::-1], p)
    assert_same(N2.values, seaeos.Nsquared(S, T, P)[0])
    assert N2.index.tolist() == SHUFFLED[:-1]
    with pytest.raises(ValueError, match="do not tell the order along the axis"):
        seaeos.Nsquared(SA.drop(0), CT.drop(4), p.drop(1))


@pytest.mark.parametrize("kept", [slice(1, None), [1, 3, 2, 0, 4]])
def test_midpoints_are_those_of_the_velocities(kept):
    stations = pd.DataFrame({"h": T, "lon": LON, "lat": LAT}, list("dacbe")).to_xarray()
    found = seaeos.geostrophic_velocity(stations.h[kept], stations.lon, stations.lat)
    expected = seaeos.geostrophic_velocity(T[kept], LON[kept], LAT[kept])
    assert_same(values_of(found), expected)


def test_a_dimension_under_two_names():
    with pytest.raises(ValueError, match="lie along 'dim_0', which geo_strf lacks"):
        seaeos.geostrophic_velocity(xr.DataArray(T, dims="x"), xr.DataArray(LON), xr.DataArray(LAT))
    for function in (seaeos.Nsquared, seaeos.geo_strf_dyn_height):
        with pytest.warns(seaeos.InputWarning, match="nothing but p changes along 'depth'"):
            function(CAST.SA, CAST.CT, xr.DataArray(P, dims="depth"), dim="depth")


def test_interpolated_values_are_labelled_by_their_targets():
    SA, _ = seaeos.sa_ct_interp(CAST.SA, CAST.CT, CAST.p, CAST.p[:2] + 10)
    assert SA.p.values.tolist() == [10, 60]
    assert seaeos.pchip_interp(CAST.p, CAST.CT, CAST.p[1]).p.values.tolist() == [50]
    isotherm = seaeos.pchip_interp(CAST.CT[::-1], CAST.p[::-1], [15.0])
    assert ("p" in isotherm.coords, isotherm.xi.values.tolist()) == (False, [15])

    by_height = CAST.assign_coords(z=("p", -P)).swap_dims(p="z")
    state = by_height.SA, by_height.CT, by_height.p
    SA, _ = seaeos.sa_ct_interp(*state, [10, 60])
    assert ("z" in SA.coords, SA.p_i.values.tolist(), SA.p_i.units) == (False, [10, 60], "dbar")
    SA, _ = seaeos.sa_ct_interp(*state, xr.DataArray([10, 60], {"z": [-9.9, -59.6]}, "z"))
    assert SA.z.values.tolist() == [-9.9, -59.6]


@pytest.mark.parametrize("is_index", [True, False])
@pytest.mark.parametrize(
    ("name", "labels", "first"),
    [
        ("lons", [179.0, -179, -178, -177, -176], -180),
        ("lon1", [179.0, -179, -178, -177, -176], -180),
        ("long_range", 200.0 * np.arange(5), 100),
        ("QCflag", [1.0, 4, 5, 6, 7], None),
        ("bin", pd.interval_range(0, 5), None),
        ("kind", pd.Categorical(list("abcde")), None),
        ("count", pd.array([1.0, 2, 3, 4, 5], "Float64"), 1.5),
        (
            "time",
            pd.date_range("2020", periods=5, freq="s", tz="Asia/Tokyo", unit="s"),
            pd.Timestamp("2020-01-01 00:00:00.5", tz="Asia/Tokyo"),
        ),
    ],
)
def test_coordinates_between_levels(name, labels, first, is_index):
    if name in ("count", "time") and is_index and xr.__version__ < "2025.7":
        pytest.skip("this xarray does not keep pandas' own types in an index")
    table = pd.DataFrame({"SA": S, "CT": T, "p": P, name: labels})
    cast = table.set_index(name).to_xarray() if is_index else table.to_xarray().set_coords(name)
    for state in (cast, cast.expand_dims("x", -1)):
        N2, _ = seaeos.Nsquared(state.SA, state.CT, state.p)
        assert (N2[name].to_index()[0] if name in N2.coords else None) == first


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Nsquared", (S, T, P, CAST.lat)),
        ("Nsquared", (*GRID, pd.Series(LAT[:3]))),
        ("Nsquared", (*GRID, xr.DataArray(LAT[:3]))),
        ("Nsquared", (*map(pd.DataFrame, GRID), pd.Series(LAT[:3]))),
        ("sa_ct_interp", (S, T, P, xr.DataArray([10, 20.0]))),
        ("pchip_interp", (P, T, xr.DataArray([10, 20.0]))),
        ("distance", (pd.Series(LON[:3]), pd.Series(LAT[:3]), GRID[2])),
        ("distance", (xr.DataArray(LON[:3]), xr.DataArray(LAT[:3]), GRID[2])),
        ("Turner_Rsubrho", (S, T, 100.0)),
        ("IPV_vs_fNsquared_ratio", (S, T, 100.0)),
        ("IPV_vs_fNsquared_ratio", (CAST.SA, CAST.CT, CAST.p, P[1:])),
        ("IPV_vs_fNsquared_ratio", (CAST.SA, CAST.CT, CAST.p, CAST.p[1:])),
        ("IPV_vs_fNsquared_ratio", (*map(pd.Series, (S, T, P)), pd.Series(P)[1:])),
    ],
)
def test_what_gsw_takes_by_position(name, values):
    expected = as_tuple(getattr(gsw, name)(*map(np.asarray, values)))
    for mine, its in zip(values_of(getattr(seaeos, name)(*values)), expected, strict=True):
        assert (np.shape(mine), np.asarray(mine).dtype) == (np.shape(its), np.asarray(its).dtype)
        np.testing.assert_allclose(mine, its, rtol=1e-11)


def test_one_level_has_no_layer():
    with pytest.raises(ValueError, match="p does not vary along axis 0"):
        seaeos.Turner_Rsubrho([S], [T], 100)


def test_a_warning_names_the_function_that_was_called():
    with pytest.warns(seaeos.InputWarning, match="^distance: lat"):
        seaeos.distance(LAT, LON + 100)


@pytest.mark.parametrize(
    "call",
    [
        lambda: seaeos.Nsquared(S, T, -P),
        lambda: seaeos.geo_strf_dyn_height(S[::-1], T[::-1], -P[::-1]),
        lambda: seaeos.geo_strf_dyn_height(S, T, P, -1000),
        lambda: seaeos.rho(CAST.SA, CAST.CT, seaeos.z_from_p(CAST.p, 30)),
        lambda: seaeos.roquet55.rho(S, T, -P),
    ],
)
def test_a_height_in_the_place_of_pressure_or_depth(call):
    with pytest.warns(seaeos.InputWarning, match="for a height z, pass"):
        call()


def test_salinity_and_temperature_swapped():
    SA, CT = CAST.SA.assign_attrs(units="g/kg"), CAST.CT.assign_attrs(units="degC")
    with pytest.warns(seaeos.InputWarning, match="check the order") as caught:
        seaeos.rho(CT, SA, 0)
    assert [str(warning.message)[:7] for warning in caught] == ["rho: SA", "rho: CT"]
    # Labels that arithmetic has passed on are no sign.
    assert seaeos.rho(CT.copy(data=S), SA.copy(data=T), -seaeos.z_from_p(CAST.p, 30))[0] > 1020


def test_a_curve_leads_its_abscissa():
    """`pchip_interp` takes x first, but y says what the axis is, and in what order levels lie."""
    y = xr.DataArray([[0, 1.0], [10, 20]], dims=("station", "z"))
    x = xr.DataArray([0, 1.0], dims="z")
    for along in ({"axis": -1}, {"dim": "z"}):
        found = seaeos.pchip_interp(x, y, [0.5], **along)
        assert (found.dims, found.values.tolist()) == (y.dims, [[0.5], [15]])
    x = xr.DataArray([[0, 1.0], [2, 3]], dims=("z", "station"))
    assert seaeos.pchip_interp(x, y, [1.0]).values.tolist() == [[10, 1]]
    x = xr.DataArray([2, 1, 0.0], {"z": [2, 1, 0]})
    y = xr.DataArray([1, 3, 5.0], {"z": [0, 1, 2]})
    assert seaeos.pchip_interp(x, y, [0.5]).values.tolist() == [2]
