"""The quick ways in give what the general way does, and masks and land change no bit."""

import sys
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import (
    BETWEEN_LEVELS,
    MODULES,
    WITH_IMPOSSIBLE_VALUES,
    arguments,
    as_tuple,
    assert_same,
    funnel,
    module_of,
    pointwise_functions,
    water,
)

import seaeos
from seaeos._runtime.containers import along_xarray
from seaeos._runtime.containers import on_xarray as _on_xarray
from seaeos._runtime.engine import dispatch as _kernel
from seaeos._runtime.profiles import between_levels

SA, CT, p = funnel(70)
GRID = np.resize(SA, (4, 6))
SHORT = {
    "float32": (SA.astype("f4"), CT.astype("f4"), p.astype("f4")),
    "an integer": (SA, CT, 0),
    "NumPy scalars": (np.float32(35.1), np.int32(4), np.int64(7)),
    "lists and tuples": (SA.tolist(), tuple(CT), [5] * 70),
    "one in a list": ([35], CT, p[:1]),
    "integer arrays": (SA.astype("i2"), np.arange(70, dtype="u1"), p.astype(">f8")),
    "strides": (SA[::-2], CT.astype("f4")[:35], np.broadcast_to(9.0, 35)),
    "no dimensions": (np.array(35.0), np.array(3, "f4"), 1.0),
    "more dimensions": (SA, np.ones((1, 1)), 1),
    "fewer dimensions": (np.full((1, 1, 1), 35.0), CT[:1], 1),
    "a grid": (GRID, GRID / 2, np.ones(1)),
    "Fortran order": (GRID.T, GRID.T / 2, 7),
    "broadcast": (GRID, CT[:6].tolist(), p[:4, None]),
    "empty": (np.empty((3, 0)), [], 0),
}


@pytest.mark.parametrize("name", ["rho", "rho_alpha_beta", "infunnel"])
@pytest.mark.parametrize("case", SHORT)
def test_a_short_call_goes_straight_into_c(name, case, monkeypatch):
    function, values = getattr(seaeos, name), SHORT[case]
    expected = seaeos.poly75._KERNELS.get(name, seaeos._common._KERNELS.get(name))
    expected = expected.dispatch([np.array(value, float) for value in values], None, None)
    counts = [sys.getrefcount(value) for value in values if isinstance(value, np.ndarray | list)]
    monkeypatch.setattr(_kernel.Kernel, "dispatch", None)
    results = function(*values)
    assert_same(results, expected)
    for mine, its in zip(as_tuple(results), as_tuple(expected), strict=True):
        assert (type(mine), mine.flags.f_contiguous) == (type(its), its.flags.f_contiguous)
        assert sys.getrefcount(mine) == sys.getrefcount(its)
    assert counts == [sys.getrefcount(v) for v in values if isinstance(v, np.ndarray | list)]


@pytest.mark.parametrize("z", [9, [9.0], np.float32([-1, 9]), np.full((3, 2), 9).T, [[9]]])
def test_a_short_call_still_warns(z):
    with pytest.warns(seaeos.InputWarning, match="pass -depth"):
        seaeos.p_from_z(z, 30)


def test_a_short_call_still_names_the_argument():
    with pytest.raises(ValueError, match=r"do not broadcast together: SA \(70,\), CT \(2,\)"):
        seaeos.rho(SA, [1, 2], 0)
    with pytest.raises(TypeError, match="SA must be real"):
        seaeos.rho([35, "36"], 1, 0)


@pytest.mark.parametrize("name", BETWEEN_LEVELS)
@pytest.mark.parametrize("fourth", [(), (30,), (np.ma.masked_less(np.linspace(1, 9, 70), 2),)])
def test_a_short_masked_cast_is_as_a_long_one(name, fourth, monkeypatch):
    function = getattr(seaeos, name)
    values = [np.ma.masked_less(v, 9) for v in (SA, CT.astype("f4"), np.sort(p))]
    if name == "Turner_Rsubrho" or ("ratio" in name and np.ndim(fourth) > 1):
        fourth = ()
    quick = function(*values, *fourth)
    monkeypatch.setattr(between_levels, "_LARGEST_FILLED", 0)
    for mine, its in zip(quick, function(*values, *fourth), strict=True):
        assert_same(mine, its)
        assert repr(mine) == repr(its)


Z = np.arange(70)
CASTS_COORDINATES = {
    "none": {},
    "whole numbers": {"z": Z},
    "float32": {"z": ("z", np.float32(Z), {"units": "m", "bounds": "z_bounds"})},
    "times": {"z": Z.astype("datetime64[s]")},
    "text": {"z": Z.astype(str)},
    "a glider's": {"lon": ("z", (Z + 150.0 + 180) % 360 - 180), "z": Z, "qc": ("z", Z), "dive": 3},
}


@pytest.mark.parametrize("name", BETWEEN_LEVELS)
@pytest.mark.parametrize("coordinates", CASTS_COORDINATES.values(), ids=CASTS_COORDINATES)
@pytest.mark.parametrize("options", [{}, {"dim": "z"}])
def test_a_labelled_cast_is_as_the_general_way(name, coordinates, options, monkeypatch):
    cast = xr.Dataset({n: ("z", v) for n, v in enumerate((SA, CT, np.sort(p)))}, coordinates)
    fourths = [()] if name == "Turner_Rsubrho" else [(), (30,), (xr.DataArray(30.0),)]
    call = partial(getattr(seaeos, name), *cast.values(), **options)
    with monkeypatch.context() as patch:
        if coordinates is not CASTS_COORDINATES["times"]:
            patch.delattr(along_xarray, "_with_aligning")
        quick = [call(*fourth) for fourth in fourths]
    monkeypatch.setattr(along_xarray, "_of_one_cast", lambda *arguments: None)
    for fourth, results in zip(fourths, quick, strict=True):
        for mine, its in zip(results, call(*fourth), strict=True):
            xr.testing.assert_identical(mine, its)
            assert repr(mine) == repr(its)
    for coordinate in quick[0][0].coords.values():
        coordinate.attrs["note"] = "mine"
    assert not any("note" in c.attrs for a in (cast, quick[0][1]) for c in a.coords.values())


def test_one_cast_is_still_checked():
    labelled = [xr.DataArray(v, dims="z") for v in (SA, CT + 273.15, np.sort(p))]
    labelled[1].attrs["units"] = "K"
    with pytest.warns(seaeos.InputWarning, match="subtract 273.15") as caught:
        seaeos.Nsquared(*labelled)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(ValueError, match="dim 'x' is not among"):
        seaeos.Nsquared(labelled[0], 1, labelled[2], dim="x")
    with pytest.raises(ValueError, match="lat must be from -90 to 90"):
        seaeos.Nsquared(SA, CT, np.sort(p), 91)
    with pytest.raises(ValueError, match="p does not vary"):
        seaeos.Nsquared(SA, CT, np.ones(70))
    for kind in (list, np.array, pd.Series, np.ma.masked_invalid, xr.DataArray):
        with pytest.warns(seaeos.InputWarning, match="p is negative; for a height"):
            seaeos.Nsquared(kind([35] * 7), kind(CT[:7]), kind([-50, -100, -200, *[np.nan] * 4]))


def test_without_xarrays_private_attributes(monkeypatch):
    cast = [xr.DataArray(v, {"z": Z}, "z") for v in (SA, CT, np.sort(p))]
    quick = seaeos.rho(*cast), *seaeos.Nsquared(*cast)
    monkeypatch.setattr(_on_xarray, "_shows_its_labels", lambda value: False)
    for mine, its in zip(quick, (seaeos.rho(*cast), *seaeos.Nsquared(*cast)), strict=True):
        xr.testing.assert_identical(mine, its)


def test_labels_that_need_no_aligning_are_as_xarray_makes_them(monkeypatch):
    z = xr.DataArray([1.0, 2, 3, 4], dims="z", attrs={"units": "m"})
    grid = xr.DataArray(GRID, {"z": z, "day": 3, "lat": ("x", CT[:6])}, ("z", "x"), "salt")
    grid.encoding["dtype"] = "i2"
    other_day = grid.assign_coords(day=4)
    cases = [(grid, grid.T, grid.z), (30, grid, grid.lat), (grid, other_day, 0), (grid[0, 0], 1, 0)]
    quick = [seaeos.rho_alpha_beta(*values) for values in cases]
    monkeypatch.setattr(_on_xarray, "_within_first", lambda *arguments: None)
    for values, results in zip(cases, quick, strict=True):
        for mine, its in zip(results, seaeos.rho_alpha_beta(*values), strict=True):
            xr.testing.assert_identical(mine, its)
            assert (mine.encoding, list(mine.xindexes)) == (its.encoding, list(its.xindexes))
    assert (grid.name, grid.attrs, grid.encoding) == ("salt", {}, {"dtype": "i2"})


def test_runs_of_land_and_masks_change_no_other_bit(every_backend):
    # The core looks for land from its second block on.
    land = np.arange(1300) % 130 < 100
    for name, function in pointwise_functions().items():
        first, *others = arguments(function, 1300)
        whole = as_tuple(function(first, *others))
        with warnings.catch_warnings(action="ignore", category=seaeos.InputWarning):
            gaps = as_tuple(function(np.where(land, np.nan, first), *others))
        masked = as_tuple(function(np.ma.array(np.where(land, 1e20, first), mask=land), *others))
        for plain, with_nan, with_mask in zip(whole, gaps, masked, strict=True):
            assert plain[~land].tobytes() == with_nan[~land].tobytes(), name
            assert plain[~land].tobytes() == with_mask.data[~land].tobytes(), name
            assert plain.dtype == bool or np.isnan(with_nan[land]).all(), name
            assert with_mask.mask[land].all(), name


@pytest.mark.parametrize("module", MODULES)
def test_a_gap_in_any_argument_is_a_gap_in_what_rests_on_it(module):
    values = water(40, module)
    for kernel in module_of(module)._KERNELS.values():
        for gap in () if kernel.is_condition else kernel.arguments:
            results = kernel.call([np.nan if n == gap else values[n] for n in kernel.arguments])
            for result, about in zip(as_tuple(results), kernel.results, strict=True):
                if gap in (about.masked_by or kernel.arguments):
                    assert np.isnan(result).all(), (kernel.key, gap, about.name)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("options", [{}, {"dtype": "f4"}, {"precision": "single"}])
@WITH_IMPOSSIBLE_VALUES
def test_masks_of_several_shapes_in_one_pass(threads, options):
    seaeos.set_num_threads(threads)
    salinity, temperature, pressure = (v.reshape(50, 4001) for v in funnel(200_050))
    salinity[3, 5], temperature[4, 6] = np.inf, 1e-40
    values = np.ma.masked_greater(salinity, 40), np.ma.masked_less(temperature[0], 1), pressure
    hidden = values[0].mask | values[1].mask
    plain = seaeos.rho_alpha_beta(salinity, temperature[0], pressure, **options)
    for mine, its in zip(seaeos.rho_alpha_beta(*values, **options), plain, strict=True):
        assert_same(mine.data, np.where(hidden, np.nan, its).astype(its.dtype))
        assert_same(mine.mask, hidden)
        assert not np.shares_memory(mine.mask, values[0].mask)
