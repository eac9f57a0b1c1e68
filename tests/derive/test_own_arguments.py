"""A variant file's functions that state their arguments, or integrate along the vertical."""

import ctypes
import re
import sys

import numpy as np
import pytest
from own_files import results_of, variant_file
from support import ROOT, assert_close, funnel, python, run

import seaeos
from seaeos import wright97_full as wright

S, T, p = funnel(19)
MODELS = (ROOT / "docs" / "models.md").read_text("utf-8")
ODD = """[functions.odd]
arguments = [
  { name = "theta", stands_for = "pt", unit = "K" },
  "unneeded",
  { name = "P", stands_for = "p", unit = "bar", per_row = true },
  { name = "S", stands_for = "SP", unit = "psu" },
  { name = "t", unit = "m */ s", range = [0, 100] },
]
lower = "rho(p = p + t)"
by_bar = "d(rho, P)"
by_t = "d(lower, t)"

[functions.fresh]
arguments = ["pt"]
surface = "rho(0, pt, 0)"

[[check]]
at = { pt = 4 }
surface = "1000"
"""


def from_the_manual(name, folder):
    text = re.search(rf"(?s)<!-- file: {name}.toml -->\n```toml\n(.*?)```", MODELS)[1]
    (folder / f"{name}.toml").write_text(text, "utf-8")
    return folder / f"{name}.toml"


def by_quadrature(f, start, end, power=0):
    """The integral of u^power f for u from -1/2 to 1/2."""
    nodes, weights = np.polynomial.legendre.leggauss(20)
    u = nodes[:, None] / 2
    return weights / 2 @ (u**power * f((start + end) / 2 + u * (end - start)))


def rows_of(language, folder, name):
    """Gives a call of a row routine on arrays and numbers. It returns its last `count` arrays."""
    compiler, source = {"c": ("gcc", "c"), "fortran": ("gfortran", "f90")}[language]
    flags = ("-O2", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-o", f"{language}.so")
    run(compiler, *flags, f"{language}/seaeos_{name}.{source}", cwd=folder)
    library = ctypes.CDLL(folder / f"{language}.so")
    passed = ctypes.byref if language == "fortran" else lambda value: value
    prefix = f"__seaeos_{name}_MOD_" if language == "fortran" else f"seaeos_{name}_"

    def call(function, count, *values):
        results = np.zeros((count, len(p)))
        given = [
            v.ctypes if np.ndim(v) else passed(ctypes.c_double(v)) for v in (*values, *results)
        ]
        size = ctypes.c_size_t if language == "c" else ctypes.c_int
        library[f"{prefix}{function}_array"](passed(size(len(p))), *given)
        return results

    return call


@pytest.mark.parametrize("language", ["c", "fortran"])
def test_mom6s_argument_lists(language, command, tmp_path):
    functions = ("--functions", "density,density_anomaly,density_derivs,int_spec_vol")
    path = from_the_manual("mom6", tmp_path)
    assert command("generate", path, *functions, "--target", language, "--out", tmp_path)[0] == 0
    row, state, dp = rows_of(language, tmp_path, "mom6"), (T, S, 1e4 * p), 1e4 * p[::-1] / 4
    assert_close(row("density", 1, *state)[0], wright.rho(S, T, p), 1e-15)
    assert_close(
        row("density_anomaly", 1, *state, 1035)[0], wright.rho_anomaly(S, T, p, 1035), 1e-14
    )
    assert_close(
        row("density_derivs", 2, *state), wright.rho_first_derivatives(S, T, p)[1::-1], 1e-14
    )

    def from_the_bottom(top):
        anomaly = lambda own: wright.specvol_anomaly(S, T, own / 1e4, 1e-3)  # noqa: E731
        return (state[2] + dp - top) * by_quadrature(anomaly, top, state[2] + dp)

    twice = dp * by_quadrature(
        lambda tops: np.array([*map(from_the_bottom, tops)]), state[2], state[2] + dp
    )
    dza, intp_dza = row("int_spec_vol", 2, *state, dp, 1e-3)
    assert_close(dza, from_the_bottom(state[2]), 1e-13)
    assert_close(intp_dza, twice, 1e-13)


def test_pascals_cost_nothing_where_the_equation_is_in_pascals(command, tmp_path):
    path, options = from_the_manual("mom6", tmp_path), ("--target", "c", "--out", tmp_path)
    assert command("generate", path, "--functions", "density", *options)[0] == 0
    code = re.sub(r"(?s)/\*.*?\*/", "", (tmp_path / "c" / "seaeos_mom6.c").read_text())
    assert "pressure" in code
    assert not re.search(r"10000\.0 \*|0\.0001 \*", code)


def test_nemos_potential_energy(tmp_path):
    def true(f):
        return (by_quadrature(f, 0 * p, p) - f(p)) / 1026

    # r is the density, less a part that depends on depth alone.
    def r(depth):
        return seaeos.roquet55.rho(S, T, depth) - r0(depth)

    def r0(depth):
        path = variant_file(tmp_path, '[functions.own]\na = "r0"')
        (found,) = results_of(path, "own", depth, S, T)
        return found

    ppen, a_pe, b_pe = results_of(from_the_manual("nemo", tmp_path), "eos_pen", p, S, T)
    assert_close(ppen, true(r), 1e-11)
    assert_close(a_pe, -true(lambda z: seaeos.roquet55.rho_first_derivatives(S, T, z)[1]), 1e-12)
    assert_close(b_pe, true(lambda z: seaeos.roquet55.rho_first_derivatives(S, T, z)[0]), 1e-12)
    assert np.abs(results_of(tmp_path / "nemo.toml", "eos_pen", 0 * p, S, T)).max() < 1e-18


@pytest.mark.parametrize(
    ("base", "formula", "f"),
    [
        ("roquet55", "rho - 1026", lambda z: seaeos.roquet55.rho(S, T, z) - 1026),
        ("jmd95", "alpha", lambda z: seaeos.jmd95.alpha(S, T, z)),
        ("poly75", "1 / sound_speed", lambda z: 1 / seaeos.sound_speed(S, T, z)),
        ("poly75", "SA + 1", lambda z: S + 1 + 0 * z),
    ],
)
def test_an_integral_along_the_vertical(base, formula, f, tmp_path):
    z = "depth" if base == "roquet55" else "p"
    lines = (f'its_{n} = "{n}({formula}, {z} / 3, {z})"' for n in ("integral", "mean", "moment"))
    text = "\n".join(["[functions.own]", *lines])
    whole, mean, moment = results_of(variant_file(tmp_path, text, base), "own", p, S, T)
    assert_close(mean, by_quadrature(f, p / 3, p), 1e-13)
    assert_close(whole, mean * p * 2 / 3, 1e-14)
    np.testing.assert_allclose(moment, by_quadrature(f, p / 3, p, 1), 0, 1e-13 * np.abs(mean).max())


def test_a_files_own_use_of_the_new_words_holds(tmp_path):
    text = '[functions.mean]\narguments = "SA + CT + p"\n[functions.log10]\na = "2 * SA"\n'
    text += (
        '[functions.own]\nb = "mean(1, 2, 3) + log10(5, 0, 0)"\n[functions.rho_moments]\nM0 = "p"'
    )
    assert set(results_of(variant_file(tmp_path, text, "poly75"), "own")[0]) == {16}


@pytest.mark.slow
def test_odd_arguments_in_every_target_and_under_audit(command, tmp_path):
    path = variant_file(tmp_path, ODD, "wright97_full")
    options = ("--functions", "odd,fresh", "--compile", "--out", tmp_path)
    assert command("generate", path, *options)[0] == 0
    slope = 1e4 * wright.rho_first_derivatives(S, T, [[1000], [1050]])[2]
    expected = wright.rho(S, T, 1050), 10 * slope[0], slope[1]
    for language in ("c", "fortran"):
        found = rows_of(language, tmp_path, "mine")("odd", 3, T + 273.15, p, 100, S, 50 + 0 * p)
        np.testing.assert_allclose(found, expected, rtol=1e-13)
    script = f"""import mine, numpy as np, pytest
print(*mine.odd(theta={T[0] + 273.15}, unneeded=np.nan, P=100, S={S[0]}, t=50), mine.fresh(4))
with pytest.warns(mine.InputWarning, match="theta has a value below 223.15"):
    mine.odd(10, 0, 100, 35, 50)
assert mine.odd(283, np.ma.masked_all(1), 100, 35, 50)[0].count() == 1
"""
    for backend in ("c", "numpy"):
        found = python(script, tmp_path, SEAEOS_BACKEND=backend, PYTHONWARNINGS="error").split()
        true = [*np.array(expected)[:, 0], wright.rho(0, 4, 0)]
        np.testing.assert_allclose(np.array(found, float), true, rtol=1e-13)
    run(
        sys.executable,
        "-m",
        "ruff",
        "check",
        "--config",
        ROOT / "pyproject.toml",
        tmp_path / "mine",
    )
    assert "p = 10 * P, as it is passed" in command("explain", path, "odd")[1]
    for file in (path, from_the_manual("mom6", tmp_path), from_the_manual("nemo", tmp_path)):
        status, output, _ = command("audit", file)
        assert status == 0, output


@pytest.mark.parametrize(
    ("arguments", "formula", "line", "message"),
    [
        ("", "SP", 5, "list one or more"),
        ("1", "SP", 5, "list one or more"),
        ('"SP",\n"sp"', "SP", 6, "Fortran ignores case"),
        ('"SP",\n"n"', "SP", 6, "generated code has its own use"),
        ('"a b"', "1", 5, "must be an ASCII letter"),
        ('{ stands_for = "pt" }', "pt", 5, "the key 'name' is missing"),
        ('{ name = "T", stands = "pt" }', "pt", 5, "did you mean 'stands_for'"),
        ('{ name = "T", stands_for = "CT" }', "pt", 5, "there is no argument 'CT'"),
        ('"pt",\n{ name = "T", stands_for = "pt" }', "pt", 6, "pt already stands for that"),
        ('{ name = "pt", stands_for = "SP" }', "SP", 5, "another argument of this name"),
        ('{ name = "P", stands_for = "p", unit = "m" }', "p", 5, "must be dbar or Pa or"),
        ('{ name = "p", unit = "Pa" }', "p", 5, "p is in dbar in every formula"),
        ('{ name = "P", stands_for = "p", unit = "Pa" }', "2 * P", 6, "write p"),
        ('{ name = "p", range = [0, 1] }', "p", 5, "has a range already"),
        ('{ name = "k", range = [1, 0] }', "k", 5, "lower end"),
        ('{ name = "k", per_row = 1 }', "k", 5, "true or false"),
        ('"lambda0", "p0"', "p0", 5, "a constant, part or variable has this name"),
        ('"SP", "T"', "rho", 6, "it depends on pt, which no argument stands for"),
        ('"p"', "mean(p, 0)", 6, "write mean(f, start, end)"),
    ],
)
def test_a_mistake_names_its_line(arguments, formula, line, message, command, tmp_path):
    text = f'[functions.own]\narguments = [{arguments}]\nvalue = "{formula}"\n'
    status, _, errors = command("list", variant_file(tmp_path, text, "wright97_full"))
    assert status == 2
    assert f"mine.toml:{line}: " in errors
    assert message in errors


def test_the_range_is_public(tmp_path):
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "seaeos_roquet55.h"\nint main(void) { printf("%g %g", '
        "-SEAEOS_ROQUET55_CT_MIN, SEAEOS_ROQUET55_DEPTH_MAX); }"
    )
    run("gcc", f"-I{ROOT / 'generated' / 'c'}", "main.c", cwd=tmp_path)
    assert run(tmp_path / "a.out") == "6 10000"
