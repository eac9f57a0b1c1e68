"""One value that no water has gives a warning, and so does the label of another variable."""

import inspect
import warnings

import dask.array
import numpy as np
import pandas
import pytest
import xarray
from support import argument_names, assert_same, each_function, python

import seaeos

BEYOND = "far beyond any water|is negative|is positive|beyond 90 degrees"


def test_every_argument_of_every_function(backend):
    for function, values in each_function():
        for position, name in enumerate(argument_names(function)):
            for fill in (-1e34, 9.96921e36):
                given = list(values)
                given[position] = np.where(np.arange(12) == 7, fill, values[position])
                with pytest.warns(seaeos.InputWarning, match=f": {name} .*({BEYOND})") as seen:
                    function(*given)
                assert len(seen) == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: seaeos.SA_from_SP(-999, 10, -30, 30),
        lambda: seaeos.SA_from_SP(35, 10, -999, 30),
        lambda: seaeos.rho(200, -5, 0),
        lambda: seaeos.rho(35, 3, -1973),
        lambda: seaeos.rho(35, 283.15, 0),
        lambda: seaeos.rho(35, 3, np.finfo(float).max),
        lambda: seaeos.rho(np.inf, 3, 0),
        lambda: seaeos.SA_from_rho(27, 3, 0),
        lambda: seaeos.gibbs([0, 1], 0, 0, 35, [10, 99999], 0),
        lambda: seaeos.rho(pandas.Series([35, -99]), 3, 0),
        lambda: seaeos.rho(dask.array.array([35, -99]), 3, 0).compute(),
    ],
)
def test_samples(call, every_backend):
    with pytest.warns(seaeos.InputWarning, match=BEYOND) as seen:
        call()
    assert [own.filename for own in seen] == [__file__]


@pytest.mark.parametrize("dtype", ["f8", "f4", ">f8", "i4"])
@pytest.mark.parametrize("precision", ["double", "single"])
def test_one_value_among_many_wherever_it_lies(dtype, precision, every_backend):
    seaeos.set_num_threads(2)
    clean = np.full((3, 100_003), 20, dtype)
    for position, index in zip([0, 1, 2] * 2, (0, 7, 511, 4096, 50_000, 100_002), strict=True):
        values = clean.copy()
        values[position, index] = -999
        for given in (values, values[:, ::-1], np.ma.masked_equal(values, 1)):
            with pytest.warns(seaeos.InputWarning, match=BEYOND):
                seaeos.rho(*given, precision=precision)
        seaeos.rho(*np.ma.masked_equal(values, -999), precision=precision)


def test_a_value_beside_land_or_under_a_result(every_backend):
    SA, CT = np.full((2, 9000), 20.0)
    SA[:5000], CT[5003] = np.nan, 999
    with pytest.warns(seaeos.InputWarning, match="CT has a value above 90"):
        expected = seaeos.rho(SA, CT, 0)
    for overwritten in range(2):
        given = SA.copy(), CT.copy()
        with pytest.warns(seaeos.InputWarning, match="CT has a value above 90") as seen:
            assert_same(seaeos.rho(*given, 0, out=given[overwritten]), expected)
        assert len(seen) == 1


def test_what_is_possible_or_hidden_is_quiet(every_backend):
    assert np.isfinite(seaeos.rho([-0.01, 120, 35], [-12, 80, 1], [-0.5, 0, 11_500])).all()
    assert np.isfinite(seaeos.rho_ice(-270, 20_000))
    assert np.isnan(seaeos.rho([35, np.nan], 3, [np.nan, 0])).all()
    hidden, out = np.ma.masked_greater([35, 1e20], 50), np.empty(2)
    seaeos.rho(hidden, 3, 0, out=out), seaeos.infunnel(hidden, 3, 0)
    (
        seaeos.gibbs([0, 1], 0, 0, hidden, 3, 0),
        seaeos.Nsquared(np.ma.repeat(hidden, 40_000), 3, np.arange(80_000) / 9),
    )


def test_a_variants_own_range_is_possible(command, tmp_path):
    (tmp_path / "brine.toml").write_text(
        'format = 1\nname = "brine"\nsalinity = "SA"\ntemperature = "CT"\nvertical = "p"\n'
        'density = "1000 + 0.8 * SA - 0.2 * CT + 0.004 * p"\n'
        "range = { SA = [0, 300], CT = [0, 40], p = [0, 500] }\n"
    )
    assert (
        command("generate", tmp_path / "brine.toml", "--functions", "rho", "--out", tmp_path)[0]
        == 0
    )
    code = """import brine, warnings
with warnings.catch_warnings(record=True) as seen:
    print(brine.rho(290, 0, 0), len(seen), brine.rho(999, 0, 0) > 0, len(seen))"""
    assert python(code, cwd=tmp_path, SEAEOS_BACKEND="numpy") == "1232.0 0 True 1\n"


def labelled(value, **attributes):
    return xarray.DataArray([float(value)], dims="x", attrs=attributes)


@pytest.mark.parametrize(
    ("name", "variable", "warns"),
    [
        ("t", "potential_temperature", True),
        ("t", "conservative_temperature", True),
        ("pt", "temperature", True),
        ("CT", "temperature", True),
        ("SP", "absolute_salinity", True),
        ("SP", "reference_salinity", True),
        ("t", "temperature", False),
        ("SA", "practical_salinity", False),
        ("CT", "potential_temperature", False),
        ("CT", "absolute_salinity", False),
    ],
)
def test_the_standard_name_of_another_variable(name, variable, warns):
    count = 0
    for function, values in each_function():
        given = dict(zip(argument_names(function), (own[0] for own in values), strict=True))
        if name in given and "out" in inspect.signature(function).parameters:
            given[name] = labelled(given[name], standard_name=f"sea_water_{variable}")
            with warnings.catch_warnings(record=True, action="always") as seen:
                function(**given)
            assert [f"{name} has the standard_name" in str(own.message) for own in seen] == [
                True
            ] * warns
            count += 1
    assert count > 5


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: seaeos.SP_from_C(labelled(0.98, units="ratio"), 10, 0), "SP_from_R"),
        (lambda: seaeos.SP_from_R(labelled(4.2, units="S/m"), 10, 0), "SP_from_C"),
        (lambda: seaeos.SR_from_SP(labelled(0.035, units="kg kg-1")), "multiply by 1000"),
        (lambda: seaeos.rho(35, 10, labelled(3, units="km")), "p_from_z"),
        (lambda: seaeos.p_from_z(labelled(-300, units="feet"), 30), "metres"),
        (lambda: seaeos.rho(35, 10, labelled(4, units="degC")), "order of the arguments"),
        (lambda: seaeos.grav(labelled(20, units="degrees_east"), 0), "order of the arguments"),
    ],
)
def test_a_unit_that_is_known_to_be_wrong(call, remedy):
    with pytest.warns(seaeos.InputWarning, match=f"units attribute .*{remedy}"):
        call()
