"""audit --ocean, on the climatology of Jackett and McDougall (1997) and on small made-up files."""

import importlib.util
import json
import os
import shutil
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from playwright.sync_api import sync_playwright
from support import require, slow_by_size
from test_audit_verdicts import BOUSSINESQ

import seaeos
from seaeos_gen import pipeline
from seaeos_gen.audit.implementations import emitted_numpy
from seaeos_gen.audit.ocean import reading
from seaeos_gen.audit.ocean.errors import errors_in, ocean_findings
from seaeos_gen.spec.loader import built_in, load


def named(dims, values, standard_name, units):
    return xr.Variable(dims, values, {"standard_name": standard_name, "units": units})


@pytest.fixture(scope="module")
def climatology(tmp_path_factory):
    """From the package neutral-density."""
    folder = Path(importlib.util.find_spec("neutral_density").origin).parent
    fields = np.fromfile(folder / "stga.fdt", "<f4").reshape(45, 90, 4, 33)
    lon, lat, p = np.split(np.fromfile(folder / "llp.fdt", "<f4", 168, offset=4), [90, 135])
    counts = np.fromfile(folder / "llp.fdt", "<i4", 4050, offset=4 * 169).reshape(45, 90, 1)
    SP, t68 = (np.where(np.arange(33) < counts, fields[:, :, n], np.nan) for n in (0, 1))
    dims, path = ("lat", "lon", "p"), tmp_path_factory.mktemp("ocean") / "atlas.nc"
    variables = {
        "PSAL": named(dims, SP, "sea_water_practical_salinity", "psu"),
        "TEMP": named(dims, t68 / 1.00024, "sea_water_temperature", "degrees_C"),
        "lat": xr.Variable("lat", lat, {"units": "degrees_north"}),
        "lon": named("lon", lon, "longitude", "degrees_east"),
        "p": named("p", p, "sea_water_pressure", "decibar"),
    }
    xr.Dataset(variables).to_netcdf(path)
    return path


def measured(path, name="poly75", given=()):
    module = pipeline.build_module(built_in(name), ["rho", "alpha", "beta"])
    return list(ocean_findings(errors_in(reading.Hydrography(path, given), module), module))


@pytest.mark.parametrize(
    ("name", "share", "rho", "alpha"),
    [("rational48", 0.040, (4.0e-4, 9.9e-4), 7.0e-8), ("poly75", 0.017, (2.2e-4, 6.3e-4), 4.5e-8)],
)
def test_the_figures_on_the_climatology(name, share, rho, alpha, climatology):
    errors, gradient = measured(climatology, name)
    assert errors.detail.startswith("70672 points")
    assert tuple(errors.data["rho"].values()) == pytest.approx(rho, rel=0.03)
    assert errors.data["alpha"]["rms"] == pytest.approx(alpha, rel=0.03)
    assert gradient.data["rms of SR for SA"] == pytest.approx(1.55e-9, rel=0.01)
    assert gradient.data["share"] == pytest.approx(share, abs=0.0007)


def test_blocks_bound_the_memory_and_change_no_figure(climatology, monkeypatch):
    peaks, found = [], []
    for block in (10**6, 5000):
        monkeypatch.setattr(reading, "_BLOCK", block)
        tracemalloc.start()
        found.append(measured(climatology, "jmd95"))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert list(map(str, found[0])) == list(map(str, found[1]))
    assert peaks[1] < peaks[0] / 4


def casts():
    depth, dims = np.array([5.0, 500, 3000]), ("cast", "level")
    SA, CT = np.array([[[35.1, 35, 34.9], [34, 34.5, np.nan]], [[20, 9, 2], [3, 2, np.nan]]])
    return xr.Dataset(
        {
            "salt": named(dims, SA, "sea_water_absolute_salinity", "g kg-1"),
            "heat": named(dims, CT + 273.15, "sea_water_conservative_temperature", "K"),
            "z": (
                "level",
                -100 * depth,
                {"standard_name": "depth", "units": "cm", "positive": "up"},
            ),
            "y": named("cast", [10.0, 50], "latitude", "degrees_north"),
            "x": named("cast", [330.0, 200], "longitude", "degrees_east"),
        }
    )


def test_casts_in_other_units(tmp_path):
    data = casts()
    data.to_netcdf(tmp_path / "casts.nc")
    errors, gradient = measured(tmp_path / "casts.nc")
    state = data.salt.values, data.heat.values - 273.15
    p = seaeos.p_from_z(data.z.values / 100, data.y.values[:, None])
    expected = np.nanmax(abs(seaeos.rho(*state, p) - seaeos.rho_CT_exact(*state, p)))
    assert errors.data["rho"]["largest"] == pytest.approx(expected, rel=1e-6)
    assert errors.detail.startswith("5 points")
    assert gradient.detail.startswith("not measured")


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda d: d.assign(again=d.salt), (), "the salinity could be salt (SA) and again (SA)"),
        (lambda d: d.assign(heat=d.heat.drop_attrs()), (), "choose with --var CT=NAME or"),
        (lambda d: d.assign(heat=d.heat.drop_attrs()), ("CT=heat",), "only 0 of its 5 wet points"),
        (lambda d: d.assign(z=d.z.assign_attrs(units="levels")), (), "z is in 'levels'"),
        (lambda d: d.assign(y=d.y.rename(cast="other")), (), "y is not numbers on the dimensions"),
        (lambda d: d, ("SA=slat",), "did you mean 'salt'"),
        (lambda d: d, ("salinity=salt",), "--var 'salinity'"),
        (lambda d: d, ("SA=salt", "SP=salt"), "could be salt (SA) and salt (SP)"),
        (None, (), "cannot read it as netCDF"),
    ],
)
def test_what_is_unclear_is_refused_by_name(change, options, cause, tmp_path, command):
    path = tmp_path / "casts.nc"
    change(casts()).to_netcdf(path) if change else path.write_text("salt,heat")
    words = [word for option in options for word in ("--var", option)]
    status, _, errors = command("audit", "wright97_full", "--ocean", path, *words)
    assert (status, cause in errors) == (2, True), errors


@pytest.mark.parametrize("name", [slow_by_size("rational48"), slow_by_size("roquet55")])
def test_the_report_draws_the_manuals_figures(name, climatology, tmp_path, command):
    options = ("--ocean", climatology, "--report", tmp_path / "report.html", "--json")
    status, text, _ = command("audit", name, *options)
    assert (status, "(atlas.nc)" in json.loads(text)["variants"][0]["answers"][2]["text"]) == (
        0,
        True,
    )
    chromium = os.environ.get("CHROMIUM", "chromium")
    require(chromium)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which(chromium))
        page = browser.new_page(offline=True, viewport={"width": 1200, "height": 900})
        page.goto((tmp_path / "report.html").as_uri())
        lines = page.locator("polyline.ocean").all()
        assert len(lines) >= 10
        assert all(line.bounding_box()["height"] > 90 for line in lines)
        assert (
            min(page.locator("path.dots").bounding_box()[side] for side in ("width", "height")) > 90
        )
        browser.close()


def test_a_boussinesq_form_is_judged_without_its_compression(tmp_path):
    (tmp_path / "form.toml").write_text(BOUSSINESQ)
    module = pipeline.build_module(load(tmp_path / "form.toml"), ["rho"], quiet=True)
    draw = np.random.default_rng(0)
    SA, CT, p = draw.uniform((34, 0, 0), (36, 10, 4000), (20_000, 3)).T
    variables = {
        "SA": named("n", SA, "sea_water_absolute_salinity", "g/kg"),
        "CT": named("n", CT, "sea_water_conservative_temperature", "degC"),
        "p": named("n", p, "sea_water_pressure", "dbar"),
    }
    xr.Dataset(variables).to_netcdf(tmp_path / "box.nc")
    total = errors_in(reading.Hydrography(tmp_path / "box.nc", []), module)
    (form,) = emitted_numpy(module)(module.kernels[0].function, {"SA": SA, "CT": CT, "depth": p})
    error = form - seaeos.rho_CT_exact(SA, CT, p)
    centred = error - np.polynomial.Polynomial.fit(p, error, 4)(p)
    assert total.errors["rho"].rms == pytest.approx(centred.std(), rel=0.02)
