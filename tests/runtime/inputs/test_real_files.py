"""Inputs as real files and their readers give them: masks, units, labels and signs."""

import inspect
import warnings
from pathlib import Path

import cf_units
import dask
import dask.array as da
import h5netcdf
import netCDF4
import numpy as np
import pandas as pd
import pint_xarray  # noqa: F401
import pytest
import scipy.io
import xarray as xr
from cf_xarray.units import units as U
from support import (
    MODULES,
    ROOT,
    WITH_IMPOSSIBLE_VALUES,
    argument_names,
    as_tuple,
    assert_same,
    each_function,
    module_of,
    refuse_to_compute,
)

import seaeos
from seaeos_gen.physics import ARGUMENTS


def each_argument(*units):
    """Every function that has an argument in one of these units, and a way to change just that."""
    for function, values in each_function():
        named = dict(zip(argument_names(function), values, strict=True))
        for name, value in named.items():
            unit = ARGUMENTS[name].unit
            if ARGUMENTS[name].like:
                # A layer's middle and thickness are in metres where the variant's vertical is.
                kernels = inspect.getmodule(function)._KERNELS
                unit = kernels[function.__name__].arguments[name]
            if unit in units or name in units:
                yield name, value, lambda new, f=function, n=named, k=name: f(**n | {k: new})


def test_what_is_not_a_number_is_masked_with_masked_input(backend):
    for function, values in each_function():
        first = np.ma.array(np.where(np.arange(12) == 4, np.nan, values[0]), fill_value=-999)
        for result in as_tuple(function(first, *values[1:])):
            if result.dtype != bool:
                assert_same(result.mask, ~np.isfinite(result.data))
                assert (result.mask[4], result.fill_value) == (True, -999)
    assert seaeos.sigma0(np.ma.array([35, np.nan]), 10).mean() == pytest.approx(26.82, abs=0.01)


def test_the_first_masked_inputs_fill_value_is_kept():
    CT, p = np.ma.array([10, 5], mask=[0, 1], fill_value=-99), np.ma.array([0.0, 1], fill_value=7)
    assert seaeos.rho(35, CT, p, dtype="f4").filled()[1] == -99
    assert seaeos.rho(np.ma.array([35.0, 34]), CT, p).fill_value == 1e20


def test_out_never_changes_an_inputs_mask():
    mask = np.arange(12) == 3
    for function, values in each_function():
        first = np.ma.array(values[0], mask=mask.copy())
        last = np.ma.array(values[-1], mask=np.arange(12) == 7) if values[1:] else first
        inputs = [first, *values[1:-1], last][-len(values) :]
        outs = [np.ma.array(np.empty_like(r), mask=first.mask) for r in as_tuple(function(*values))]
        function(*inputs, out=tuple(outs))
        assert_same(first.mask, mask)
        assert_same(outs[0].mask[[3, 7]], (first.mask | last.mask)[[3, 7]])


def test_out_sets_the_mask_of_what_it_is_a_view_of():
    big = np.ma.array(np.full((3, 2), 35.0), mask=np.zeros((3, 2)))
    CT = np.ma.array([10, 10, 10], mask=[0, 0, 1])
    seaeos.rho(big[:, 0], CT, 0, out=big[:, 1])
    assert big.mask.tolist() == [[0, 0], [0, 0], [0, 1]]
    seaeos.rho(big[:, 0], CT, 0, out=big[:, 0])
    assert big.mask[2].all()


def test_psu_is_only_practical_salinity():
    for name, value, call in each_argument(*{argument.unit for argument in ARGUMENTS.values()}):
        if name == "SP":
            assert_same(call(U.Quantity(value, "psu")), call(value))
        else:
            with pytest.raises(TypeError, match=f": {name} is in practical_salinity_unit"):
                call(U.Quantity(value, "PSU"))


@pytest.mark.parametrize(
    ("argument", "refused"),
    [
        ("SP", ["percent", "permille", "g/kg", "degree", "psu**2"]),
        ("g/kg", ["", "degree", "mL/L", "count"]),
        ("degree", ["", "percent", "g/kg", "steradian"]),
        ("saturation_fraction", ["degree", "g/kg"]),
        ("dbar", ["dbar * percent"]),
    ],
)
def test_one_pure_number_is_not_taken_for_another(argument, refused):
    for name, value, call in each_argument(argument):
        for unit in refused:
            with pytest.raises(TypeError, match=f": {name} "):
                call(U.Quantity(value, unit))


def test_pure_numbers_that_are_the_same_thing():
    Q = U.Quantity
    expected = pytest.approx(seaeos.t_freezing(35, 0, 0.5), rel=1e-13)
    assert seaeos.t_freezing(Q(35, "permille"), 0, Q(50, "percent")) == expected
    assert seaeos.t_freezing(xr.DataArray(Q(np.array(35_000), "mg/kg")), 0, 0.5).item() == expected
    assert seaeos.grav(Q(30, "degrees_north"), 0) == seaeos.grav(30, 0)


def test_every_unit_parses_in_udunits_and_pint():
    results = [r for name in MODULES for k in module_of(name)._KERNELS.values() for r in k.results]
    for unit in {result.unit for result in results}:
        # Both read it as the same thing.
        own = U.Quantity(1.0, unit).to_base_units()
        spelt = " ".join(f"{name}{power:g}" for name, power in own.unit_items()) or "1"
        assert cf_units.Unit(unit).convert(1.0, spelt) == pytest.approx(own.magnitude), unit
    for function, values in each_function():
        for result in as_tuple(function(xr.DataArray(values[0], dims="x"), *values[1:])):
            assert result.pint.quantify(unit_registry=U).pint.units == U.Unit(result.units)


@pytest.fixture
def file(tmp_path):
    """A packed variable and a plain one, each with a gap."""
    path = tmp_path / "cast.nc"
    with netCDF4.Dataset(path, "w", format="NETCDF3_CLASSIC") as data:
        data.createDimension("n", 12)
        packed = data.createVariable("packed", "i2", "n", fill_value=-32767)
        packed.scale_factor, packed.add_offset = 0.001, 20.0
        plain = data.createVariable("plain", "f4", "n", fill_value=99999)
        packed[:] = plain[:] = np.ma.array(np.linspace(1, 4, 12), mask=np.arange(12) == 2)
    return path


@pytest.mark.parametrize("name", ["packed", "plain"])
@WITH_IMPOSSIBLE_VALUES
def test_a_netcdf_variable_is_read_as_with_a_colon(file, name):
    with netCDF4.Dataset(file) as data:
        variable = data[name]
        for function, values in each_function():
            results, expected = (
                as_tuple(function(v, *values[1:])) for v in (variable, variable[:])
            )
            for mine, its in zip(results, expected, strict=True):
                assert_same((mine.data, mine.mask), (its.data, its.mask))
        assert seaeos.sigma0([variable], 10).mask[0, 2]
        assert np.isnan(seaeos.sigma0(variable, xr.DataArray(np.ones(12)))[2])
        assert seaeos.sigma0(variable, da.ones(12)).compute().mask[2]
        assert seaeos.Nsquared(variable, 10, np.arange(12))[0].count() == 9


@pytest.mark.parametrize(("name", "cause"), [("packed", "still packed"), ("plain", "fill value")])
def test_a_variable_that_was_not_decoded(file, name, cause, tmp_path):
    xr.load_dataset(file, mask_and_scale=False).to_netcdf(tmp_path / "four.nc")
    with (
        xr.open_dataset(file, mask_and_scale=False) as raw,
        scipy.io.netcdf_file(file, mmap=False) as old,
        h5netcdf.File(tmp_path / "four.nc") as new,
    ):
        for variable in (raw[name], old.variables[name], new[name]):
            with pytest.warns(seaeos.InputWarning, match=f"sigma0: CT .*{cause}"):
                seaeos.sigma0(35, variable)
    with xr.open_dataset(file) as decoded:
        assert seaeos.sigma0(35, decoded[name]).count() == 11


def labelled(values, units):
    return xr.DataArray(values, dims="x", attrs={"units": units})


@pytest.mark.parametrize(
    ("unit", "label", "scale", "offset", "remedy"),
    [
        ("degC", "K", 1, 273.15, "subtract 273.15"),
        ("dbar", "Pa", 1e4, 0, "divide by 10000"),
        ("dbar", "kPa", 10, 0, "divide by 10,"),
        ("dbar", "bar", 0.1, 0, "multiply by 10,"),
        ("m", "centimeters", 100, 0, "divide by 100"),
        ("g/kg", "kg kg-1", 1e-3, 0, "multiply by 1000"),
        ("degree", "radians", np.pi / 180, 0, "degrees"),
    ],
)
@WITH_IMPOSSIBLE_VALUES
def test_a_units_attribute_that_is_not_the_arguments(unit, label, scale, offset, remedy):
    for name, value, call in each_argument(unit):
        given = value * scale + offset
        with pytest.warns(seaeos.InputWarning, match=f": {name} has .*'{label}'.*{remedy}") as seen:
            results = call(labelled(given, label))
        assert [Path(own.filename).is_relative_to(ROOT / "tests") for own in seen] == [True]
        assert_same(results, call(given))


@pytest.mark.parametrize(
    "label", ["kelvin", "degK", "degrees_K", "deg K", "°K", "Kelvin", b"K", "degree_Fahrenheit"]
)
def test_other_spellings_and_containers(label):
    series = pd.Series([283.15])
    series.attrs["units"] = label
    for CT in (labelled([283.15], label), xr.Variable("x", [283.15], {"units": label}), series):
        with pytest.warns(seaeos.InputWarning, match="sigma0: CT"):
            seaeos.sigma0(35, CT)


def test_a_stale_attribute_gives_no_warning():
    land = np.where(np.arange(50_000) % 3, np.nan, 10)
    for CT in (labelled([283.15], "K") - 273.15, labelled(land, "K")):
        seaeos.sigma0(35, CT.assign_attrs(units="K"))
    seaeos.rho(35, 10, labelled([0, 5000], "Pa")), seaeos.rho(35, 10, labelled([0, 5000], "bar"))
    with pytest.warns(seaeos.InputWarning, match="Nsquared: p"):
        seaeos.Nsquared(35, 10, labelled([0, 5e7], "Pa"))


def test_a_lazy_array_is_judged_by_its_attribute_alone():
    with dask.config.set(scheduler=refuse_to_compute), pytest.warns(seaeos.InputWarning, match="K"):
        seaeos.sigma0(35, labelled(da.full(3, 10.0), "K"))


@pytest.mark.parametrize(
    ("salinity", "temperature", "pressure", "height", "latitude"),
    [
        ("psu", "degree_Celsius", "decibar", "m", "degree_north"),
        ("0.001", "degC", "dbar", "m", "degrees_north"),
        ("1e-3", "degree_C", "m", "meters", "degrees_north"),
        ("PSU", "Celsius", "db", "metres", "degrees"),
        ("g/kg", "ITS-90, deg C", "DBAR", "", 1),
    ],
    ids=["Argo", "CMIP", "NEMO", "gliders", "others"],
)
def test_ordinary_labels_give_no_warning(salinity, temperature, pressure, height, latitude):
    labels = {"g/kg": salinity, "1": salinity, "degC": temperature, "dbar": pressure}
    labels |= {"m": height, "degree": latitude}
    for function, values in each_function():
        units = [labels.get(ARGUMENTS[name].unit, "") for name in argument_names(function)]
        assert_same(function(*map(labelled, values, units)), function(*values))


def test_depth_given_for_height():
    for z in ([5, 15, 25], 25.0, np.full(10**5, 25, "f4"), xr.DataArray([25]), pd.Series([25])):
        with pytest.warns(
            seaeos.InputWarning, match="p_from_z: z is negative in the ocean"
        ) as seen:
            line, p = inspect.currentframe().f_lineno, seaeos.p_from_z(z, 30)
        assert [(warning.filename, warning.lineno) for warning in seen] == [(__file__, line)]
        assert np.isnan(np.ravel(p)[-1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", seaeos.InputWarning)
        assert seaeos.p_from_z([5, 15, 25], 30)[0] == pytest.approx(-5.03, abs=0.01)
    seaeos.p_from_z(np.ma.array([-5, 0.4, np.nan, 1e20], mask=[0, 0, 0, 1]), 30)


def test_a_lazy_array_warns_when_computed_of_the_line_that_asked():
    with dask.config.set(scheduler=refuse_to_compute):
        line, p = inspect.currentframe().f_lineno, seaeos.p_from_z(da.full(4, 25.0, chunks=2), 30)
    with pytest.warns(seaeos.InputWarning, match="pass -depth") as seen:
        p.compute()
    assert {(warning.filename, warning.lineno) for warning in seen} == {(__file__, line)}


def test_a_latitude_beyond_the_poles():
    for _, value, call in each_argument("lat"):
        with pytest.warns(seaeos.InputWarning, match="lat is beyond 90"):
            call(value + 180)


def test_standard_names_are_true():
    SA = xr.DataArray([35.0], {"lon": ("x", [3.0])}, "x")
    for p_ref in (0, 0.0, [0], xr.DataArray(0)):
        assert "potential_temperature" in seaeos.pt_from_t(SA, 10, 50, p_ref).standard_name
        assert set(seaeos.pot_rho_t_exact(SA, 10, 50, p_ref).coords) == {"lon"}
    for p_ref in (xr.DataArray([0, 9], dims="y"), xr.DataArray(da.zeros(1), dims="y")):
        for function in (seaeos.pt_from_t, seaeos.pot_rho_t_exact):
            assert "standard_name" not in function(SA, 10, 50, p_ref).attrs
    assert "standard_name" not in seaeos.pt_from_t(SA, 10, 50, 2000).attrs
    assert seaeos.z_from_p(SA, 30).standard_name == "height_above_mean_sea_level"
    assert "standard_name" not in seaeos.z_from_p(SA, 30, sea_surface_geopotential=2).attrs
    p_mid = seaeos.Nsquared(35, 10, xr.DataArray([0, 10]))[1]
    assert p_mid.standard_name == "sea_water_pressure_due_to_sea_water"


def test_potential_density_says_what_it_is_referred_to(tmp_path):
    SA = xr.DataArray([35.0], {"lon": ("x", [3.0])}, "x")
    cast = xr.Dataset({f"at{p}": seaeos.pot_rho_t_exact(SA, 10, 50, p) for p in (0, 2000, 4000)})
    cast["sigma0"] = seaeos.sigma0(SA, 10)
    cast.assign_coords(lat=("x", [9.0])).to_netcdf(tmp_path / "cast.nc")
    with netCDF4.Dataset(tmp_path / "cast.nc") as file:
        assert {frozenset(file[name].coordinates.split()) for name in cast} == {
            frozenset({"lon", "lat"})
        }
        assert [getattr(file[name], "reference_pressure", None) for name in cast] == [
            None,
            2000,
            4000,
            None,
        ]
        assert file["at2000"].standard_name == "sea_water_potential_density"
        assert file["at2000"].reference_pressure_units == "dbar"
    lazy = xr.map_blocks(lambda SA: seaeos.pot_rho_t_exact(SA, 10, 50, 2000), SA.chunk())
    assert_same(lazy.values, cast.at2000.values)


def test_midpoints_do_not_keep_the_range_of_the_levels():
    p = xr.Dataset(coords={"p": ("p", [0.0, 10], {"actual_range": [0, 10], "units": "dbar"})}).p
    assert seaeos.Nsquared(35 + 0 * p, 10, p)[0].p.attrs == {"units": "dbar"}
