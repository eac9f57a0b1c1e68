"""Every kind of input, through every function."""

import pickle
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import dask
import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from support import (
    WITH_IMPOSSIBLE_VALUES,
    argument_names,
    as_tuple,
    assert_same,
    each_function,
    python,
    refuse_to_compute,
)

import seaeos

UNITS = pint.UnitRegistry()


def mapped(change, results):
    return tuple(map(change, as_tuple(results)))


def unaligned(array):
    copy = np.zeros(array.nbytes + 1, np.uint8)[1:].view(array.dtype)
    copy[:] = array
    return copy


@pytest.mark.parametrize(
    "form",
    [
        list,
        tuple,
        unaligned,
        lambda a: a.astype(">f8"),
        lambda a: a.astype(np.longdouble),
        lambda a: np.repeat(a, 3)[::3],
        lambda a: a[::-1].copy()[::-1],
        lambda a: [Fraction(a[0]), *map(Decimal, a[1:])],
    ],
)
def test_other_layouts_give_the_same_result(form, backend):
    for function, values in each_function():
        assert_same(function(*map(form, values)), function(*values))


@pytest.mark.parametrize("dtype", ["f4", ">f4", "f2", "i4", "i8"])
@WITH_IMPOSSIBLE_VALUES
def test_other_types_are_computed_in_double(dtype, backend):
    for function, values in each_function():
        narrow = [np.clip(value, -6e4, 6e4).astype(dtype) for value in values]
        doubles = [value.astype(float) for value in narrow]
        assert_same(function(*narrow), function(*doubles))
        assert_same(function(narrow[0], *values[1:]), function(doubles[0], *values[1:]))


@WITH_IMPOSSIBLE_VALUES
def test_scalars_keywords_and_empty_arrays(backend):
    for function, values in each_function():
        expected = function(*values)
        assert_same(function(**dict(zip(argument_names(function), values, strict=True))), expected)
        for scalar in (float, np.float64, np.array):
            results = function(*(scalar(value[3]) for value in values))
            assert all(isinstance(result, np.generic) for result in as_tuple(results))
            assert_same(results, mapped(lambda r: r[3], expected))
        whole = [round(value[3]) for value in values]
        assert_same(function(*whole), function(*map(float, whole)))
        empty = function(np.empty((0, 12)), *values[1:])
        assert {result.shape for result in as_tuple(empty)} == {(0, 12)}


def test_float32_results_are_rounded_once(backend):
    for function, values in each_function():
        expected = as_tuple(function(*values))
        if function is not seaeos.infunnel:
            expected = mapped(np.float32, expected)
            assert_same(function(*values, dtype=np.float32), expected)
        out = mapped(np.empty_like, expected)
        results = function(*values, out=out if len(out) > 1 else out[0])
        assert all(mine is its for mine, its in zip(as_tuple(results), out, strict=True))
        assert_same(out, expected)


def test_float32_needs_no_full_size_copy(backend):
    SA = np.full((20, 500, 500), 35, np.float32)
    tracemalloc.start()
    result = seaeos.rho(SA, SA[:1].astype(">f4"), np.arange(20.0)[:, None, None], dtype=np.float32)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * result.nbytes


def test_nan_in_any_argument_gives_nan(every_backend):
    for function, values in each_function():
        expected = as_tuple(function(*values))
        for position in range(len(values)):
            holed = [
                np.where(np.arange(12) == 5, np.nan, v) if n == position else v
                for n, v in enumerate(values)
            ]
            with np.errstate(all="raise"):
                results = as_tuple(function(*holed))
            for mine, its in zip(results, expected, strict=True):
                assert not mine[5] if function is seaeos.infunnel else np.isnan(mine[5])
                assert_same(np.delete(mine, 5), np.delete(its, 5))


def test_masks_are_kept(backend):
    for function, values in each_function():
        names, mask = argument_names(function), np.arange(12) % 5 == 0
        for position in {0, len(values) - 1}:
            masked = np.ma.array(np.where(mask, 1e20, values[position]), mask=mask)
            results = function(**dict(zip(names, values, strict=True)) | {names[position]: masked})
            for mine, its in zip(as_tuple(results), as_tuple(function(*values)), strict=True):
                assert_same(mine.mask, mask | ~np.isfinite(its))
                assert not np.shares_memory(mine.mask, masked.mask)
                assert_same(mine.data, np.where(mask, False if its.dtype == bool else np.nan, its))
            assert masked.data[0] == 1e20


def test_masks_combine_and_broadcast():
    SA, p = np.ma.array([35, 1e20, 34], mask=[0, 1, 0]), np.ma.array([[0], [9]], mask=[[0], [1]])
    assert seaeos.rho(SA, 10, p, dtype="f4").mask.tolist() == [[0, 1, 0], [1, 1, 1]]
    assert seaeos.rho(np.ma.masked, 10, 0).mask
    assert seaeos.rho([SA, SA], 10, 0).mask.tolist() == [[0, 1, 0]] * 2
    out = np.ma.masked_all(3)
    assert seaeos.rho(SA, 10, 0, out=out).mask.tolist() == [0, 1, 0]


# Every argument is labelled as a salinity here, to show that no result inherits the label.
@pytest.mark.filterwarnings("ignore:.*check the order of the arguments")
def test_data_arrays():
    x = xr.DataArray(np.arange(12), dims="x", attrs={"units": "km"})
    salinity = {"units": "psu", "standard_name": "sea_water_salinity", "comment": "measured"}
    for function, values in each_function():
        first, *rest = (xr.DataArray(v, {"x": x}, "x", "so", salinity) for v in values)
        first = first.expand_dims(y=[1, 2], axis=1)
        first.encoding = {"scale_factor": 0.1}
        for mine, its in zip(
            as_tuple(function(first, *rest)), as_tuple(function(*values)), strict=True
        ):
            assert mine.dims == ("x", "y")
            assert_same(mine.sel(y=2), its)
            assert mine.x.attrs == {"units": "km"}
            assert mine.name not in ("so", None)
            assert "units" in mine.attrs
            assert not mine.attrs.items() & salinity.items()
            assert "scale_factor" not in mine.encoding
        assert first.attrs == salinity


def test_results_have_their_own_labels():
    rho, alpha, _ = seaeos.rho_alpha_beta(xr.DataArray([35.0], dims="x"), 10, 0)
    assert (rho.name, rho.units, rho.standard_name) == ("rho", "kg m-3", "sea_water_density")
    assert (alpha.name, alpha.units) == ("alpha", "K-1")


@pytest.mark.parametrize("wrap", [lambda a: a, lambda a: xr.DataArray(a, dims="x")])
def test_dask_arrays_stay_lazy(wrap):
    for function, values in each_function():
        with dask.config.set(scheduler=refuse_to_compute):
            results = as_tuple(function(wrap(da.from_array(values[0], 5)), *values[1:]))
        assert all(map(dask.is_dask_collection, results))
        expected = as_tuple(function(*values))
        assert [result.dtype for result in results] == [result.dtype for result in expected]
        assert_same(dask.compute(*results, scheduler="sync"), expected)


def test_dask_broadcasts_and_keeps_masks():
    SA = np.ma.masked_greater(np.arange(24.0).reshape(4, 6), 20)
    p = np.arange(4.0)[:, None]
    lazy = seaeos.rho_alpha_beta(da.from_array(SA, (3, 2)), 10, da.from_array(p, 1), dtype="f4")
    for mine, its in zip(
        dask.compute(*lazy), seaeos.rho_alpha_beta(SA, 10, p, dtype="f4"), strict=True
    ):
        assert_same((mine.data, mine.mask), (its.data, its.mask))
    one = da.ones(3)
    assert len({f(one, 10, p).name for f in (seaeos.rho, seaeos.exact.rho) for p in (0, 1)}) == 4


def test_functions_pickle():
    for function, _ in each_function():
        assert pickle.loads(pickle.dumps(function)) is function


def test_series_align_on_their_index():
    for function, values in each_function():
        first, *rest = (pd.Series(value, index=list("abcdefghijkl")) for value in values)
        results = as_tuple(function(first[::-1], *rest))
        assert all(isinstance(result, pd.Series) for result in results)
        assert_same(mapped(pd.Series.sort_index, results), function(*values))


def test_series_with_gaps_and_repeats():
    SA = pd.Series([35, None, 34], dtype="Float64")
    rho = seaeos.rho(SA, pd.Series([10.0, 10.0], index=[1, 2]), 0)
    assert_same(rho, np.array([np.nan, np.nan, seaeos.rho(34, 10, 0)]))
    repeated = pd.DataFrame({"SA": [35.0, 34.0], "CT": [1.0, 2.0]}, index=[7, 7])
    assert_same(seaeos.sigma0(repeated.SA, repeated.CT), seaeos.sigma0([35, 34], [1, 2]))
    assert seaeos.sigma0(repeated, 10).columns.tolist() == ["SA", "CT"]


def test_a_unit_is_never_ignored():
    for function, values in each_function():
        for position, name in enumerate(argument_names(function)):
            with pytest.raises(TypeError, match=f": {name} "):
                function(*values[:position], values[position] * UNITS.volt, *values[position + 1 :])


def test_units_are_converted():
    Q, expected = UNITS.Quantity, pytest.approx(seaeos.rho(35, 10, 1000), rel=1e-14)
    assert seaeos.rho(Q(0.035, "kg/g") / 1000, Q(283.15, "K"), Q(10, "MPa")) == expected
    assert seaeos.rho([Q(35, "g/kg")], Q(10, "degC"), Q(100, "bar")) == expected
    assert seaeos.rho(35, 10, xr.DataArray(Q(np.array([1e7]), "Pa"))).item() == expected
    assert seaeos.grav(Q(np.pi / 4, "rad"), 0) == pytest.approx(seaeos.grav(45, 0), rel=1e-14)
    assert seaeos.SR_from_SP(Q(35, "")) == seaeos.SR_from_SP(35)
    with pytest.raises(TypeError, match="SP"):
        seaeos.SR_from_SP(Q(35, "g/kg"))
    with pytest.raises(TypeError, match="SA"):
        seaeos.rho(Q(35, ""), 10, 0)


@pytest.mark.parametrize(
    "bad", ["35", np.array(["a"]), 1j, np.zeros(12, complex), None, [[1], [1, 2]]]
)
def test_what_is_not_a_number_is_named(bad):
    for function, values in each_function():
        with pytest.raises((TypeError, ValueError), match=f": {argument_names(function)[-1]} "):
            function(*values[:-1], bad)


@pytest.mark.parametrize("wrap", [np.asarray, da.from_array, xr.DataArray])
def test_shapes_that_do_not_broadcast_are_named(wrap):
    for function, values in each_function():
        if len(values) > 1:
            with pytest.raises(ValueError, match=f"{argument_names(function)[-1]} .*5"):
                function(*map(wrap, values[:-1]), wrap(values[-1][:5]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dtype": int}, "dtype must be"),
        ({"dtype": "nonsense"}, "dtype must be"),
        ({"out": np.empty(2, int)}, "out must be"),
        ({"out": np.empty(2), "dtype": "f4"}, "out must be"),
        ({"out": np.empty(1)}, "out must have the shape"),
        ({"out": np.broadcast_to(0.0, 2)}, "read-only"),
        ({"out": (np.empty(2), np.empty(2))}, "1 array"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        seaeos.rho([35, 34], 10, 0, **options)


@pytest.mark.parametrize("orders", [(2, 2, 0), (-1, 0, 0), (0.5, 0, 0), ([0, 4], 0, 0)])
def test_bad_gibbs_orders(orders):
    with pytest.raises((TypeError, ValueError), match="ns"):
        seaeos.gibbs(*orders, 35, 10, 0)


def test_nothing_heavier_than_numpy_is_imported():
    code = """import sys, numpy
before = set(sys.modules)
import seaeos
seaeos.rho([35, 34], 10, 0), seaeos.Nsquared([35, 34], 10, [0, 1]), seaeos.jmd95.rho(35, 10, 0)
print(*{name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"""
    assert set(python(code).split()) <= {"numpy", "seaeos", "threadpoolctl"}


def test_masks_inside_lists_and_beside_dask():
    SA = np.ma.array([35, 1e20], mask=[0, 1])
    assert seaeos.rho([[SA]], 10, 0).mask.tolist() == [[[False, True]]]
    assert seaeos.rho([35, np.ma.masked], 10, 0).mask.tolist() == [False, True]
    assert seaeos.rho(da.ones(2), np.ma.masked, 0).compute().mask.all()


def test_a_frame_of_mixed_types():
    frame = pd.DataFrame({"a": pd.array([35, None], "Float64"), "b": [34.0, 33.0]})
    assert_same(seaeos.sigma0(frame, 10), seaeos.sigma0([[35, 34], [np.nan, 33]], 10))


@pytest.mark.parametrize("other", [pd.Series([1.0]), xr.Dataset({"CT": ("x", [1.0])})])
def test_what_cannot_go_beside_a_data_array(other):
    with pytest.raises(TypeError, match="CT is a"):
        seaeos.rho(xr.DataArray([35.0], dims="x"), other, 0)
