"""audit --ocean reads a file's attributes as the CF conventions define them."""

import netCDF4
import numpy as np
import pytest

from seaeos_gen.audit.ocean.reading import Hydrography
from seaeos_gen.errors import BadInput


@pytest.fixture
def read(tmp_path):
    """What is read of one variable, which is stored with these values and attributes."""

    def stored(name, values, dtype="f8", **attributes):
        names = ["SP" if name == "SP" else "SA", "CT", "depth" if name == "depth" else "p", "lat"]
        with netCDF4.Dataset(tmp_path / "cast.nc", "w") as file:
            file.createDimension("n", len(values))
            for own in names:
                fill = attributes.pop("_FillValue", None) if own == name else None
                kind = dtype if own == name else "f8"
                variable = file.createVariable(own, kind, "n", fill_value=fill)
                variable[:] = values if own == name else 10
            file[name].setncatts(attributes)
        file = Hydrography(tmp_path / "cast.nc", [f"{own}={own}" for own in names])
        with file.dataset:
            return file.read(file.blocks[0])[name]

    return stored


@pytest.mark.parametrize(
    ("name", "labels", "stored", "expected"),
    [
        ("SA", "kg/kg|kg kg-1|g/g|1", 0.035, 35),
        ("SA", "g/kg|gram/kilogram|1E-3|0.001|1|psu|ppt||kg/kg", 35, 35),
        ("SA", "g/kg|1e-3", 0.035, 0.035),
        ("SA", "mg/kg", 35_000, 35),
        ("SP", "1|1e-3|PSU|PSS-78", 0.035, 0.035),
        ("SP", "kg/kg", 0.035, 35),
        ("p", "hPa|millibars", 500, 5),
        ("p", "bars", 5, 50),
        ("p", "decibars|DBAR|db", 5, 5),
        ("depth", "kilometers", 2, 2000),
        ("depth", "fathom", 100, 182.88),
        ("CT", "K|degrees K", 283.15, 10),
        ("CT", "C|deg C", 10, 10),
        ("CT", "degF", 50, 10),
        ("lat", "degrees_north|degreeN", 30, 30),
        ("lat", "radians", np.pi / 6, 30),
    ],
)
def test_units(name, labels, stored, expected, read):
    for label in labels.split("|"):
        assert read(name, [stored], units=label) == pytest.approx(expected, rel=3e-6), label


def test_common_factors_are_exact(read):
    assert read("p", [12345.678], units="Pa") == 12345.678 * 1e-4
    assert read("CT", [283.2], units="K") == 283.2 - 273.15


@pytest.mark.parametrize(
    ("name", "label"), [("depth", "m-1"), ("p", "m"), ("SA", "degree"), ("lat", "1"), ("p", "?")]
)
def test_a_unit_of_something_else(name, label, read):
    with pytest.raises(BadInput, match=f"{name} is in .* cannot convert"):
        read(name, [1], units=label)


@pytest.mark.parametrize(
    "attributes", [{"positive": "Up"}, {"positive": "UP "}, {"standard_name": "height"}]
)
def test_a_height(attributes, read):
    assert read("depth", [-500], **attributes) == 500


PACKED = {"scale_factor": np.float32(0.001), "add_offset": np.float32(20)}


@pytest.mark.parametrize(
    ("values", "dtype", "attributes"),
    [
        ([0, 2, 41, 42], "f8", {"valid_min": 2, "valid_max": 41}),
        ([0, 0.7, 40.1, 42], "f4", {"valid_range": [0.7, 40.1]}),
        ([-9, 2, 41, -99], "f4", {"missing_value": [-9, -99], "_FillValue": 1e20}),
        ([1e20, 2, 41, 9.969209968386869e36], "f4", {"missing_value": 1e20}),
        ([-7, -6, 333, 334], "i2", PACKED | {"valid_range": np.int16([-6, 333])}),
        ([-7, -6, 333, 334], "i2", {"scale_factor": -0.1, "valid_range": np.int16([-6, 333])}),
        ([-9001, -8000, 9000, 20001], "i2", PACKED | {"valid_range": np.float32([11, 40])}),
        ([1, 2, -56, -55], "i1", {"_Unsigned": "true", "valid_range": np.int8([2, -56])}),
        ([-999, 2, 41, -999], "f8", {"missing_value": -999.0, "valid_min": "none"}),
    ],
)
def test_what_is_no_data_is_masked(values, dtype, attributes, read):
    found = read("CT", values, dtype, **attributes)
    assert np.isnan(found).tolist() == [True, False, False, True]


def test_a_valid_range_is_in_the_files_unit(read):
    found = read("depth", [-3, -1], units="km", positive="up", valid_min=-2.0)
    np.testing.assert_array_equal(found, [np.nan, 1000])
