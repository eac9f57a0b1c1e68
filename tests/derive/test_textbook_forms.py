"""Equations in the forms that textbooks print: T ln T, pure water, and log10."""

import numpy as np
import pytest
from support import ROOT, assert_close, python

import seaeos

# After Vallis (2017), section 1.7, with made-up terms that give CT its zero.
VALLIS = """salinity = "SA"
temperature = "t"
gibbs = '''1.05 * (SA - 35)^2 + 64 * (SA - 35) - cp * 273.15 * (1 + 1.5e-3 * (SA - 35))
  - cp * (t + 273.15) * (ln((t + 273.15) / 283) - 1) * (1 + 1.5e-3 * (SA - 35))
  + 9.738 * p * (1 + 1.67e-4 * (t - 9.85) - 0.78e-3 * (SA - 35) - 2.195e-6 * p
    + 9.185e-9 * p * (t - 9.85) + 5e-6 * (t - 9.85)^2)'''
constants = { cp = 3986 }
range = { SA = [30, 40], t = [-2, 30], p = [0, 6000] }
"""
PURE_WATER = """temperature = "t"
table = "water.csv"
gibbs = "water"
variables = { y = "t / 40", z = "p / 10000" }
range = { t = [-2, 40], p = [0, 10000] }
"""
# The Tait-Gibson form of Li (1967).
TAIT = """salinity = "SP"
temperature = "pt"
specvol = '''1e-3 * (1 - 7.7e-4 * SP + 6e-6 * (pt - 4)^2) * (1 - 0.315 * log10(
  (2670.8 + 6.9 * SP + 19.39 * pt - 0.223 * pt^2 + p / 10)
  / (2671.8 + 6.9 * SP + 19.39 * pt - 0.223 * pt^2)))'''
range = { SP = [0, 40], pt = [-10, 20], p = [0, 20000] }
"""


def written(folder, text):
    header, *rows = (ROOT / "generator" / "variants" / "gibbs.csv").read_text().splitlines()
    water = (row for row in rows if row.startswith("water,"))
    (folder / "water.csv").write_text("\n".join([header, *water]))
    (folder / "form.toml").write_text(f'format = 1\nname = "form"\n{text}')
    return folder / "form.toml"


def values(command, folder, text, functions, calls):
    options = ("--functions", functions, "--target", "python", "--out", folder)
    assert command("generate", written(folder, text), *options)[0] == 0
    printed = python(f"from form import *; print({calls})", folder, SEAEOS_BACKEND="numpy")
    return np.array(printed.split(), float)


def test_a_gibbs_function_with_t_ln_t(command, tmp_path):
    calls = "cp_t_exact(36, 20, 0), entropy_from_t(35, 20, 0), "
    calls += "t_from_CT(36, CT_from_t(36, 5, 900), 900)"
    found = values(
        command, tmp_path, VALLIS, "cp_t_exact,entropy_from_t,t_from_CT,CT_from_t", calls
    )
    np.testing.assert_allclose(found, [3986 * 1.0015, 3986 * np.log(293.15 / 283), 5], rtol=1e-13)


def test_pure_water_is_seawater_with_no_salt(command, tmp_path):
    calls = (
        "rho_t_exact(10, 500)",
        "CT_from_t(10, 500)",
        "gibbs(1, 1, 10, 500)",
        "cp_t_exact(3, 0)",
    )
    functions = ",".join(call.partition("(")[0] for call in calls)
    found = values(command, tmp_path, PURE_WATER, functions, ", ".join(calls))
    expected = [seaeos.rho_t_exact(0, 10, 500), seaeos.CT_from_t(0, 10, 500)]
    expected += [seaeos.gibbs(0, 1, 1, 0, 10, 500), seaeos.cp_t_exact(0, 3, 0)]
    np.testing.assert_allclose(found, expected, rtol=1e-13)


def test_log10(command, tmp_path):
    found = values(command, tmp_path, TAIT, "specvol", "specvol(0, 0, 10000)")
    assert_close(found, 1.000096e-3 * (1 - 0.315 * np.log10(3670.8 / 2671.8)), 1e-15)


@pytest.mark.slow
@pytest.mark.parametrize("text", [VALLIS, PURE_WATER, TAIT], ids=["vallis", "water", "tait"])
def test_each_passes_the_audit(text, command, tmp_path):
    status, output, _ = command("audit", written(tmp_path, text), "--quick")
    assert status == 0, output
