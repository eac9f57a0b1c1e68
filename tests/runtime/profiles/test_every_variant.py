"""Each variant has the functions of profiles that its arguments allow, by its own equation."""

import re
import shutil

import numpy as np
import pytest
from support import ROOT, VARIANTS, WITH_ODD_CASTS, module_of, python

import seaeos

IN_DEPTH = ("jmd95_roms", "nemo_eos80", "roquet55")
IN_PRESSURE = [name for name in VARIANTS if name not in (*IN_DEPTH, "eos80")]
ANY_VERTICAL = """sigma0 specvol_anom_standard cabbeling thermobaric Nsquared Nsquared_min
Turner_Rsubrho IPV_vs_fNsquared_ratio mlp"""
OF_PRESSURE = """sigma1 sigma2 sigma3 sigma4 geo_strf_dyn_height geo_strf_steric_height
geo_strf_Montgomery geo_strf_Cunningham"""
P = np.array([0.0, 13, 50, 200, 600, 1500, 4000])
T = np.array([25, 25, 20, 12, 6, 3, 1.5])
CASTS = {
    "ocean": np.array([34.5, 34.55, 34.8, 35, 34.9, 34.7, 34.72]),
    # A root of salinity is not smooth here, so a few points cannot stand for a layer.
    "estuary": np.array([0, 0.5, 9, 30, 34, 34.7, 34.72]),
}


def standard_salinity(variant):
    return seaeos.SSO if "SA" in variant._KERNELS["rho"].arguments else 35


def plain_height(variant, S, method):
    p = np.arange(P[-1] + 1)
    curve = np.interp if method == "linear" else lambda at, x, y: seaeos.pchip_interp(x, y, at)
    delta = variant.specvol(curve(p, P, S), curve(p, P, T), p)
    delta -= variant.specvol(standard_salinity(variant), 0, p)
    total = -1e4 * np.concatenate([[0], np.cumsum(delta[1:] + delta[:-1]) / 2])
    return total[P.astype(int)] - total[1000]


@pytest.mark.parametrize("name", IN_PRESSURE)
@pytest.mark.parametrize("S", CASTS.values(), ids=CASTS)
def test_height_is_a_plain_sum_of_the_variants_own_specific_volume(name, S, backend):
    variant = module_of(name)
    for method in ("linear", "pchip"):
        height = variant.geo_strf_dyn_height(S, T, P, 1000, interp_method=method)
        np.testing.assert_allclose(height, plain_height(variant, S, method), rtol=0, atol=1e-9)
    steric = variant.geo_strf_steric_height(S, T, P, 1000)
    np.testing.assert_allclose(9.7963 * steric, height, rtol=0, atol=1e-11)

    height = variant.geo_strf_dyn_height(S, T, P, 1000, interp_method="mrst")
    enthalpy = variant.dynamic_enthalpy
    for function, extra in (
        (variant.geo_strf_Montgomery, 1e4 * P * variant.specvol_anom_standard(S, T, P)),
        (
            variant.geo_strf_Cunningham,
            enthalpy(S, T, P) - enthalpy(standard_salinity(variant), 0, P),
        ),
    ):
        np.testing.assert_allclose(function(S, T, P, 1000), height + extra, rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", [*IN_PRESSURE, *IN_DEPTH])
def test_stability_is_by_the_variants_own_alpha_and_beta(name, backend):
    variant, S = module_of(name), CASTS["ocean"]
    middle = [(values[1:] + values[:-1]) / 2 for values in (S, T, P)]
    v, alpha, beta = variant.specvol_alpha_beta(*middle)
    by_salt, by_warmth = beta * np.diff(S), alpha * np.diff(T)
    gravity = seaeos.grav(30, seaeos.p_from_z(-P, 30) if name in IN_DEPTH else P)
    for lat, g in ((None, 9.7963), (30, (gravity[1:] + gravity[:-1]) / 2)):
        metres = np.diff(P) * (1 if name in IN_DEPTH else 1e4 * v / g)
        N2, level = variant.Nsquared(S, T, P, lat)
        np.testing.assert_allclose(N2, g * (by_salt - by_warmth) / metres, rtol=1e-11)
        assert level.tolist() == middle[2].tolist()
    np.testing.assert_allclose(variant.Turner_Rsubrho(S, T, P)[1], by_warmth / by_salt, atol=1e-11)
    np.testing.assert_allclose(variant.sigma0(S, T), variant.rho(S, T, 0) - 1000, atol=1e-12)
    assert variant.specvol_anom_standard(standard_salinity(variant), 0, 2000) == pytest.approx(
        0, abs=1e-20
    )
    assert variant.mlp(35, [20, 20, 20, 19.5, 10], [0, 10, 30, 60, 100]) == 60


@pytest.mark.parametrize("name", [*IN_PRESSURE, *IN_DEPTH])
def test_mixing_coefficients_are_near_the_standards(name):
    variant, per_unit = module_of(name), 1e4 if name in IN_DEPTH else 1
    assert variant.cabbeling(35, 5, 1000) == pytest.approx(seaeos.cabbeling(35, 5, 1000), rel=0.03)
    expected = per_unit * seaeos.thermobaric(35, 5, 1000)
    assert variant.thermobaric(35, 5, 1000) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("name", VARIANTS)
def test_what_a_variant_lacks_says_why(name, command):
    lacking = OF_PRESSURE.split() * (name not in IN_PRESSURE)
    lacking += ANY_VERTICAL.split() * (name == "eos80")
    reason = "its vertical is depth" if name in IN_DEPTH else "its temperature is in situ"
    for function in (*ANY_VERTICAL.split(), *OF_PRESSURE.split()):
        assert hasattr(module_of(name), function) == (function not in lacking)
    for function in lacking[::4]:
        with pytest.raises(AttributeError, match=f"{function}': {reason}"):
            getattr(module_of(name), function)
        status, _, error = command("explain", name, function)
        assert (status, reason in " ".join(error.split())) == (2, True)


@WITH_ODD_CASTS
def test_a_variant_in_depth_names_its_own_vertical():
    import xarray

    cast = [xarray.DataArray(values, dims="k") for values in (CASTS["ocean"], T, P)]
    middle = seaeos.nemo_eos80.Nsquared(SP=cast[0], pt=cast[1], depth=cast[2])[1]
    assert (middle.name, middle.units, middle.standard_name) == ("depth_mid", "m", "depth")
    assert seaeos.nemo_eos80.mlp(*cast).units == "m"
    with pytest.warns(seaeos.InputWarning, match="depth is positive") as seen:
        seaeos.nemo_eos80.Nsquared(35, T, -P)
    assert len(seen) == 1
    with pytest.raises(ValueError, match="depth does not vary"):
        seaeos.nemo_eos80.Nsquared(35, T, 5 + 0 * P)


MINE = """format = 1
name = "mine"
base = "jmd95"
[functions.sigma2]
sigma2 = "rho(p=2000)"
[functions.MLP]
twice = "2 * sigma2"
[functions.pair]
cabbeling = "3 * pt"
again = "cabbeling + 1"
"""


def test_a_file_keeps_the_names_that_later_releases_took(command, tmp_path):
    (tmp_path / "mine.toml").write_text(MINE)
    options = ("--target", "python", "--out", tmp_path)
    assert command("generate", tmp_path / "mine.toml", *options)[0] == 0
    code = """import mine
print(mine.sigma2(35, 10, 0), mine.MLP(35, 10, 0) / 2, *mine.pair(35, 10, 0))
print(mine.geo_strf_dyn_height([35, 35], [9, 8], [0, 50])[1])
try:
    mine.mlp
except AttributeError as error:
    print(error)"""
    *numbers, error = python(code, cwd=tmp_path, SEAEOS_BACKEND="numpy").splitlines()
    rho, height = (
        seaeos.jmd95.rho(35, 10, 2000),
        seaeos.jmd95.geo_strf_dyn_height(35, [9, 8], [0, 50]),
    )
    assert list(map(float, " ".join(numbers).split())) == pytest.approx(
        [rho, rho, 30, 31, height[1]]
    )
    assert re.search("'mine' has no attribute 'mlp': the variant's file has its own use", error)


def test_a_reference_beyond_the_range_is_refused_with_the_reason(lake, command):
    status, _, error = command("explain", lake, "geo_strf_dyn_height")
    assert (status, "far outside the variant's range" in " ".join(error.split())) == (2, True)
    assert "mlp" in command("list", lake)[1]


def test_explain_gives_the_scan_and_then_its_kernels(command):
    text = command("explain", "jmd95", "geo_strf_Montgomery")[1]
    assert "geo_strf = integral of height_per_dbar dp from p_ref to each level" in text
    assert "delta = v - v(SP = 35, pt = 0)" in text
    assert "jmd95.height_per_dbar(SP, pt, p)" in text
    assert "common.CT_freezing_poly(" in command("explain", "geostrophy", "sa_ct_interp")[1]


@pytest.mark.slow
def test_a_variant_of_one_water_mass_passes_the_audit(command, tmp_path):
    """Its anomalies are tiny beside the rounding of specific volume."""
    for suffix in ("toml", "csv"):
        shutil.copy(ROOT / "generator" / "variants" / f"jackett06.{suffix}", tmp_path)
    path = tmp_path / "jackett06.toml"
    text = path.read_text().partition("[[check]]")[0].replace('name = "jackett06"', 'name = "deep"')
    text = re.sub(r"(?m)^SP = \[.*", "SP = [34.5, 35.3]", text)
    path.write_text(re.sub(r"(?m)^pt = \[.*", "pt = [-1, 2]", text))
    status, printed, _ = command("audit", path)
    assert (status, "Column functions: 6 have" in printed) == (0, True)


def test_a_gibbs_functions_file_keeps_its_own_t_from_pt0(command, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(
        'format = 1\nname = "mine"\nbase = "exact"\n[functions.t_from_pt0]\nown = "2 * p"\n'
    )
    status, printed, _ = command("explain", path, "t_from_pt0")
    assert (status, "own = " in printed) == (0, True)
