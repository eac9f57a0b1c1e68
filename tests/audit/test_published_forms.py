"""Equations written as their sources print them."""

import os
import subprocess
import sys

import numpy as np
import pytest
from support import DATA, assert_close, replace_in, slow
from test_audit import failed, findings

from seaeos_gen import pipeline, progress
from seaeos_gen.audit.implementations import emitted_numpy
from seaeos_gen.spec.loader import find

IN_SITU = 'salinity = "SA"\ntemperature = "t"\n'
BOX = "range = { SA = [0, 40], t = [0, 30], p = [0, 5000] }\n"
# Tanaka et al. (2001), Metrologia 38, 301.
PURE_WATER = """temperature = "t"
density = "a5 * [1 - (t + a1)\u00b2 * (t + a2) / (a3 * (t + a4))]"
constants = { a1 = -3.983035, a2 = 301.797, a3 = 522528.9, a4 = 69.34881, a5 = 999.974950 }
range = { t = [0, 40] }
"""
# The rest are made up.
MODULUS = "(19652.17 + 148*t - 2.3*t^2 + 3.3*z)"
SECANT = f"""{IN_SITU}{BOX}variables = {{ z = "p / 10" }}
density = "1000 * (0.9998395 + 6.8e-5*t - 9.1e-6*t^2 + 1e-7*t^3 + 8e-4*SA) / (1 - z / {MODULUS})"
"""
ELEMENTARY = f"""{IN_SITU}{BOX}constants = {{ n = 1.3, e = "exp(1)" }}
density = "(1000 + 0.7*SA + 0.01*SA^n - 2*ln(e + t)^(7/3)) * exp(4.5e-6*p - 1e-11*p^2)"
"""
QUOTIENT = f"""{IN_SITU}{BOX}
density = "999.9 + 0.78*SA + 0.04*t - 0.005*t^2 + 4.5e-3*p + 1e-3 / (50 + SA + t)"
"""
POWER = """salinity = "SA"\ntemperature = "CT"
density = "1000 + 30*x + 40*z - 5*y + ((1 + x + y + z) / 4)^30 * ((2 + x + y + z) / 5)^15"
variables = { x = "SA / 42", y = "CT / 40", z = "p / 1e4" }
range = { SA = [0, 42], CT = [-2, 40], p = [0, 10000] }
"""
SA, t, p = np.array([[0, 1e-9, 20, 40], [0, 30, 7, 20], [0, 5000, 1234, 10.0]])


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "mine.toml").write_text(f'format = 1\nname = "mine"\n{text}', "utf-8")
        return tmp_path / "mine.toml"

    return write


def call(path, name, *values):
    module = pipeline.build_module(find(str(path)), [name])
    function = module.kernels[0].function
    return emitted_numpy(module)(function, dict(zip(function.arguments, values, strict=True)))


def test_an_argument_that_the_equation_lacks_is_left_out(written, command):
    path = written(PURE_WATER)
    assert round(float(call(path, "rho", np.array(20.0))[0]), 4) == 998.2067
    assert abs(call(path, "alpha", np.array(3.983035))[0]) < 1e-18
    assert len(call(path, "rho_second_derivatives", t)) == 1
    text = command("list", path)[1]
    assert text.startswith("mine(t)\n")
    assert not any(word in text for word in ("terms", "beta", "kappa", "dbar"))
    errors = command("list", written(f'{PURE_WATER}[functions.f]\na = "SA"'))[2]
    assert "'SA' is no argument" in errors


def test_exp_ln_and_any_constant_power(written):
    path, pressure = written(ELEMENTARY), np.exp(4.5e-6 * p - 1e-11 * p**2)
    rho = (1000 + 0.7 * SA + 0.01 * SA**1.3 - 2 * np.log(np.e + t) ** (7 / 3)) * pressure
    assert_close(call(path, "rho", SA, t, p)[0], rho, 1e-15)
    rho_SA = (0.7 + 0.013 * SA**0.3) * pressure
    assert_close(call(path, "rho_first_derivatives", SA, t, p)[0], rho_SA, 1e-15)
    assert call(path, "rho_second_derivatives", SA, t, p)[0][0] == np.inf
    assert_close(call(path, "kappa_const_t", SA, t, p)[0], (4.5e-6 - 2e-11 * p) / 1e4, 1e-14)


def test_a_sum_is_not_put_over_one_denominator(written):
    rho_SA_SA = call(written(QUOTIENT), "rho_second_derivatives", SA, t, p)[0]
    assert_close(rho_SA_SA, 2e-3 / (50 + SA + t) ** 3, 1e-15)


def test_the_authors_digits_are_nested(written, command):
    text = command("explain", written(SECANT), "rho", "--full")[1]
    program = " ".join(text.partition("Program")[2].split())
    assert "0.9998395 + t * (6.8e-05 + t * (-9.1e-06 + t * 1e-07))" in program
    assert "19652.17 + " in program
    assert "t * (148.0 + t * -2.3)" in program


def test_the_temperature_of_maximum_density(written):
    (found,) = call(written(SECANT), "t_maxdensity", np.zeros(1), np.zeros(1))
    assert_close(found, np.roots([3e-7, -1.82e-5, 6.8e-5]).min(), 1e-13)


def test_a_high_power_is_not_multiplied_out(written):
    module = pipeline.build_module(find(str(written(POWER))), ["rho", "sigma0", "enthalpy"])
    assert max(kernel.cost for kernel in module.kernels) < 1000


def test_a_pole_that_cancels_still_opens(written):
    path = written(f'{IN_SITU}{BOX}density = "1000 + 30 / (1 + 1 / SA)"')
    assert_close(call(path, "rho", SA, t, p)[0], 1000 + 30 * SA / (SA + 1), 1e-15)


@pytest.mark.parametrize("text", [PURE_WATER, *map(slow, (SECANT, ELEMENTARY, QUOTIENT))], ids=len)
def test_each_passes_the_audit(text, written, command):
    status, found = findings(command, written(text))
    assert (status, failed(found)) == (0, set())


@pytest.mark.parametrize(
    ("density", "remark"),
    [
        ("1027 - 0.2 * t - 0.8 * (SA - 35) + p / 220", "falls with SA and rises with p"),
        (
            "1027 - 0.2 * t + 0.8 * (SA - 35) + p / 220 - p^2 / 2e6",
            "rises with SA and falls with p",
        ),
        ("1027 - 0.2 * t + 0.8 * (SA - 35)", "rises with SA and ignores p"),
        ("1027 - 0.2 * t + 0.8 * (SA - 35) - p / 1e4", "rises with SA and falls with p"),
        ("1027 - (0.2 + p / 1e5) * (t - 10) + 0.8 * SA", "rises with SA and is incompressible"),
    ],
)
def test_is_it_seawater(density, remark, written, command, monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    path = written(f'{IN_SITU}{BOX.replace("30", "160")}density = "{density}"')
    status, text, _ = command("audit", path)
    text = " ".join(text.split())
    assert (status, f"Seawater: density {remark}" in text) == ("falls" in remark, True)
    assert "Is the code faithful to the table? Yes" in text
    assert "Is the table tied to its source? Nothing ties the table to its source" in text
    assert f"TEOS-10? {'It is not' if status else 'It is taken for a Boussinesq form'}" in text
    assert "in the 25% of the range where the Gibbs function is valid" in text


def test_generate_warns_of_a_mistyped_digit_and_still_writes(lake, command):
    options = ("generate", lake, "--functions", "alpha", "--target", "c", "--out", lake.parent)
    assert "warning" not in command(*options)[2]
    replace_in(lake.with_suffix(".csv"), "999.8420897", "999.8240897")
    status, text, errors = command(*options)
    assert (status, "1 of 2 files written" in text) == (0, True)
    assert f"warning: {lake.with_suffix('.csv')} has the digest" in errors
    assert f"warning: {lake}:" in errors


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs /dev/full")
def test_a_full_standard_output_gives_no_traceback():
    with open("/dev/full", "w") as full:
        words = [sys.executable, "-m", "seaeos_gen", "list", DATA / "lake.toml"]
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True)
    expected = "seaeos: error: cannot write: No space left on device\n"
    assert (done.returncode, done.stderr) == (2, expected)


def test_a_long_run_shows_progress_off_a_terminal(monkeypatch, capsys):
    clock = iter(range(0, 999, 2))
    monkeypatch.setattr(progress, "time", type("Clock", (), {"monotonic": lambda: next(clock)}))
    assert list(progress.tracked("work", "abcd", only_if_slow=True)) == list("abcd")
    assert capsys.readouterr().err == "work 2/4\n"


LINEAR = """salinity = "SP"
temperature = "pt"
vertical = "p"
density = "1027*(1 - 1.7e-4*(pt - 10) + 7.6e-4*(SP - 35))"
range = { SP = [30, 40], pt = [-2, 30], p = [0, 5000] }
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "text", [LINEAR, LINEAR.replace("SP", "SA").replace("pt", "CT")], ids=["SP", "SA"]
)
def test_a_linear_density_passes_the_audit(written, command, text):
    """Both levels of a layer have the same N2, and internal energy does not change with p."""
    status, printed, _ = command("audit", "--quick", written(text))
    assert (status, "FAIL" in printed) == (0, False)


def test_a_lake_is_told_which_standard_ocean_it_lacks(written, command):
    lake = written(LINEAR.replace("[30, 40]", "[0, 1]"))
    status, _, error = command("explain", lake, "geo_strf_dyn_height")
    assert (status, "refers to SP = 35," in error) == (2, True)
