"""pandas' indexes, dask.dataframe and polars; lists; arrays of orders; and type checkers."""

import sys

import dask
import dask.array as da
import dask.dataframe as dd
import gsw
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from support import (
    ROOT,
    as_tuple,
    assert_close,
    assert_same,
    each_function,
    python,
    refuse_to_compute,
    run,
)

import seaeos

CASTS = pd.MultiIndex.from_product([list("abc"), range(4)], names=["cast", "bottle"])


def test_the_levels_of_a_multiindex_are_matched_by_name():
    for function, values in each_function():
        first, *rest = (pd.Series(value, CASTS) for value in values)
        results = function(first, *(other.swaplevel().sort_index() for other in rest))
        assert_same(tuple(result.sort_index() for result in as_tuple(results)), function(*values))


def test_levels_are_matched_by_name_even_where_the_tuples_are_equal():
    index = pd.MultiIndex.from_product([[0, 1], [0, 1]], names=["a", "b"])
    SA, CT = pd.Series([30.0, 31, 32, 33], index), pd.Series([1.0, 2, 3, 4], index)
    assert_same(seaeos.sigma0(SA, CT.swaplevel().sort_index()), seaeos.sigma0(SA, CT))


DAYS = pd.date_range("2020", periods=4, tz="UTC")


@pytest.mark.parametrize(
    "indexes",
    [
        (CASTS, CASTS.swaplevel()[3:], CASTS[:-2]),
        (CASTS, pd.Index(list("cab"), name="cast"), pd.Index([3, 2, 1, 0], name="bottle")),
        ([1, 1, 2], [2, 1, 3], [1, 2, 2]),
        (DAYS, DAYS[1:].tz_convert("Asia/Tokyo"), DAYS[::-1]),
        (pd.CategoricalIndex(list("abc")), pd.CategoricalIndex(list("cba")), list("bd")),
        ([0.5, np.nan], [np.nan, 0.5, 2], [2, 0.5]),
    ],
    ids=["levels", "one level", "repeats", "time zones", "categories", "NaN"],
)
def test_series_align_as_in_pandas_arithmetic(indexes):
    SA, CT, p = (pd.Series(np.arange(len(i)) + 10.0 * n, i) for n, i in enumerate(indexes))
    aligned = (SA + 0 * CT + 0 * p, 0 * SA + CT + 0 * p, 0 * SA + 0 * CT + p)
    expected = pd.Series(seaeos.rho(*(s.to_numpy() for s in aligned)), aligned[0].index, name="rho")
    assert expected.count()
    pd.testing.assert_series_equal(seaeos.rho(SA, CT, p), expected)


def test_a_dask_series_stays_lazy():
    # One function of each shape; the rest differ only in their kernels.
    shapes = {
        (len(v), len(as_tuple(f(*v))), f.__name__ == "infunnel"): (f, v) for f, v in each_function()
    }
    for function, values in shapes.values():
        frame = dd.from_pandas(pd.DataFrame(dict(enumerate(values))), npartitions=2)
        with dask.config.set(scheduler=refuse_to_compute):
            results = as_tuple(function(*(frame[n] for n in frame.columns)))
        assert all(isinstance(result, dd.Series) for result in results)
        assert [r.dtype for r in results] == [r.dtype for r in as_tuple(function(*values))]
        assert_same(dask.compute(*results, scheduler="sync"), function(*values))


def test_dask_series_align_and_mix():
    SA, CT = pd.Series(np.linspace(30, 35, 6)), pd.Series(np.arange(5.0), range(2, 7))
    lazy = dd.from_pandas(SA, 2)
    for other in (dd.from_pandas(CT, 3), CT):
        pd.testing.assert_series_equal(
            seaeos.sigma0(lazy, other).compute(), seaeos.sigma0(SA, CT), check_index_type=False
        )
    assert_same(seaeos.sigma0(lazy, lazy.mean()).compute(), seaeos.sigma0(SA, SA.mean()))
    assert_same(seaeos.sigma0(lazy.to_frame(), 10).compute(), seaeos.sigma0(SA.to_frame(), 10))
    assert_same(seaeos.sigma0(lazy, np.arange(6)), seaeos.sigma0(SA, np.arange(6)))


def test_polars_series_and_expressions():
    for function, values in each_function():
        frame = pl.DataFrame({str(n): value for n, value in enumerate(values)})
        expected = as_tuple(function(*values))
        series = as_tuple(function(*frame.get_columns()))
        assert all(isinstance(result, pl.Series) for result in series)
        assert_same(series, expected)
        selected = frame.lazy().select(as_tuple(function(*map(pl.col, frame.columns)))).collect()
        assert selected.columns == [result.name for result in series]
        assert_same(tuple(selected.get_columns()), expected)


def test_polars_nulls_scalars_and_errors():
    frame = pl.DataFrame({"SA": [35, None, 34], "name": list("abc")})
    expected = [seaeos.rho(35, 10, 0), None, seaeos.rho(34, 10, 2)]
    assert seaeos.rho(frame["SA"], 10, [0, 1, 2]).to_list() == expected
    assert frame.with_columns(seaeos.rho(pl.col("SA"), 10, [0, 1, 2]))["rho"].to_list() == expected
    assert frame.select(seaeos.sigma0(pl.col("SA"), 10, dtype="f4")).dtypes == [pl.Float32]
    with pytest.raises(TypeError, match="CT must be real"):
        seaeos.sigma0(frame["SA"], frame["name"])


@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int16])
def test_a_list_of_numpy_scalars_takes_no_python_for_each_item(kind):
    def python_calls(count):
        values, calls = [kind(35)] * count, []
        sys.setprofile(lambda frame, event, _: calls.append(event))
        try:
            result = seaeos.sigma0(values, [values])
        finally:
            sys.setprofile(None)
        assert_same(result, np.full((1, count), seaeos.sigma0(35, 35)))
        return len(calls)

    python_calls(10)
    assert python_calls(1000) == python_calls(10)


@pytest.mark.parametrize("wrap", [list, np.ma.array, pd.Series, xr.DataArray, da.from_array])
def test_gibbs_takes_arrays_of_orders(wrap, backend):
    ns, nt, t = np.array([0, 1, 0, 2, 2]), np.array([0, 0, 2, 0, 2]), np.linspace(0, 20, 5)
    result = seaeos.gibbs(wrap(ns), nt, 0, 35, t, 1000)
    assert wrap is list or type(result) is type(wrap(t))
    assert_close(
        np.asarray(result) / gsw.gibbs(ns, nt, 0, 35, t, 1000), [1, 1, 1, 1, np.nan], 1e-13
    )


def test_orders_broadcast_with_out():
    out = np.empty((2, 3), "f4")
    assert seaeos.gibbs([[0], [1]], 0, 1, 35, [0, 10, 20], 0, out=out) is out
    assert_same(out[1], seaeos.gibbs(1, 0, 1, 35, [0, 10, 20], 0, dtype="f4"))


TYPED = """from typing import Any, assert_type
import numpy as np, pint, seaeos, xarray as xr
from numpy.typing import NDArray
Doubles = NDArray[np.float64]
array, labelled = np.ones(3), xr.DataArray([1.0])
density: float = seaeos.rho(35, 10.0, 0)
assert_type(seaeos.rho(array, 10, [0, 1, 2]), Doubles)
assert_type(seaeos.rho(35, 10, labelled), xr.DataArray)
assert_type(seaeos.jmd95.rho(labelled, pt=array, p=0, dtype="f4"), xr.DataArray)
assert_type(seaeos.rho_alpha_beta(35, 10, 0), tuple[np.float64, np.float64, np.float64])
assert_type(seaeos.Nsquared(labelled, 10, array, dim="z"), tuple[xr.DataArray, xr.DataArray])
assert_type(seaeos.Nsquared(array, array, array), tuple[Doubles, Doubles])
assert_type(seaeos.gibbs(0, 0, 1, array, 10, 0), Doubles)
assert_type(seaeos.z_from_p(1000, 30), np.float64)
seaeos.sigma0(np.ma.masked_invalid(array), 10).mask
assert_type(seaeos.sigma0(pint.Quantity(35.0, "g/kg"), 10), Any)
seaeos.sigma0(None, 10)  # type: ignore[call-overload]
"""


@pytest.mark.slow
def test_a_type_checker_knows_the_kind_of_each_result(tmp_path):
    (tmp_path / "typed.py").write_text(TYPED)
    options = (
        "--strict",
        "--follow-imports=silent",
        f"--cache-dir={ROOT / '.mypy_cache' / 'typed'}",
    )
    found = run(
        sys.executable,
        "-m",
        "mypy",
        *options,
        "typed.py",
        cwd=tmp_path,
        MYPYPATH=ROOT / "generated",
    )
    assert "no issues" in found


@pytest.mark.parametrize("position", [(-30, 30.0), ("lon", "lat")])
def test_the_readmes_script_on_a_lazy_frame(position):
    def script(frame):
        lon, lat = (frame[own] if isinstance(own, str) else own for own in position)
        SP = seaeos.SP_from_C(frame.C, frame.t, frame.p)
        SA = seaeos.SA_from_SP(SP, frame.p, lon, lat)
        return seaeos.sigma0(SA, seaeos.CT_from_t(SA, frame.t, frame.p))

    frame = pd.DataFrame({"C": [39.0, 38, 37], "t": 10.0, "p": [0, 50, 90], "lon": -30, "lat": 30})
    lazy = dd.from_pandas(frame, 2)
    for result in (script(lazy), lazy.map_partitions(script)):
        pd.testing.assert_series_equal(result.compute(), script(frame))


PLANNED = """import dask, dask.array as da, numpy as np, seaeos
S, T = np.linspace(34, 35, 20).reshape(5, 4), np.linspace(25, 2, 20).reshape(5, 4)
p, lon = np.array([0, 50, 200, 600, 1500.0]), np.arange(4.0)
for name, rest in {
    "rho": (0,), "rho_alpha_beta": (0,), "Nsquared": (p,), "geo_strf_dyn_height": (p,),
    "mlp_threshold": (p,),
    "sa_ct_interp": (p, [3, 4]), "geo_strf_isopycnal": (p, 0, 26.5, 300),
}.items():
    function = getattr(seaeos, name)
    lazy = function(da.from_array(S, (2, 3)), da.from_array(T, (5, 2)), *rest)
    np.testing.assert_equal(dask.compute(lazy)[0], function(S, T, *rest))
lazy = seaeos.geostrophic_velocity(da.from_array(S, 2), da.from_array(lon, 2), 30 + lon, p)
np.testing.assert_equal(dask.compute(*lazy), seaeos.geostrophic_velocity(S, lon, 30 + lon, p))"""


@pytest.mark.parametrize("is_planned", ["True", "False"])
def test_both_of_dasks_kinds_of_array(is_planned):
    if is_planned == "True" and dask.__version__ < "2025.5":
        pytest.skip("this Dask has only the one kind")
    python(PLANNED, DASK_ARRAY__QUERY_PLANNING=is_planned, PYTHONWARNINGS="error")
