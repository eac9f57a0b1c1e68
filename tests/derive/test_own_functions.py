"""`base` and [functions] in a variant file."""

import ctypes
import re

import numpy as np
import pytest
from own_files import results_of, variant_file
from support import assert_close, funnel, python, run

import seaeos
from seaeos_gen.emit.targets import TARGETS
from seaeos_gen.spec.names import is_free_in_code

SA, CT, p = funnel(30)
NEMO = """[constants]
rho0 = 1026

[functions.eos_rab]
a = "-d(r, CT) / rho0"
b = { formula = "d(r, SA) / rho0", unit = "kg g-1" }

[functions.eos]
prd = "r / rho0 - 1"

[[check]]
at = { SA = 35.5, CT = 3, depth = 3000 }
prd = "2.1636767356e-3"
"""


@pytest.mark.slow
def test_nemos_forms_in_every_target_and_under_audit(command, tmp_path):
    path = variant_file(tmp_path, NEMO)
    assert command("generate", path, "--functions", "eos,eos_rab", "--out", tmp_path)[0] == 0
    rho_SA, rho_CT, _ = seaeos.roquet55.rho_first_derivatives(35, 10, 1000)
    expected = pytest.approx([-rho_CT / 1026, rho_SA / 1026], rel=1e-12)
    script = "import mine; print(*mine.eos_rab(SA=35, CT=10, depth=1000))"
    assert [*map(float, python(script, tmp_path, SEAEOS_BACKEND="numpy").split())] == expected
    run("cc", "-shared", "-fPIC", "c/seaeos_mine.c", "-lm", "-o", "c.so", cwd=tmp_path)
    a, b = ctypes.c_double(), ctypes.c_double()
    values = (*map(ctypes.c_double, (35, 10, 1000)), ctypes.byref(a), ctypes.byref(b))
    ctypes.CDLL(tmp_path / "c.so").seaeos_mine_eos_rab(*values)
    assert [a.value, b.value] == expected
    (tmp_path / "main.f90").write_text(
        "use seaeos_mine; real(8) :: a(1), b(1)\n"
        "call eos_rab_array(1, [35d0], [10d0], [1000d0], a, b); print *, a, b; end"
    )
    run("gfortran", "fortran/seaeos_mine.f90", "main.f90", cwd=tmp_path)
    assert [*map(float, run("./a.out", cwd=tmp_path).split())] == expected

    assert "b = (dr/dSA) / rho0" in command("explain", path, "eos_rab")[1]
    assert command("audit", path)[0] == 0
    path.write_text(path.read_text().replace("2.16367", "2.16368"))
    assert "prd by the table is" in command("audit", path)[1]


@pytest.mark.parametrize(
    ("base", "formula", "expected"),
    [
        ("poly75", "rho(p=0) - 1000", lambda: seaeos.sigma0(SA, CT)),
        ("poly75", "rho(SA, CT + 1, p / 2)", lambda: seaeos.rho(SA, CT + 1, p / 2)),
        ("poly75", "d(enthalpy, P)", lambda: seaeos.specvol(SA, CT, p)),
        ("poly75", "d(v, p) / v", lambda: -1e4 * seaeos.kappa(SA, CT, p)),
        ("poly75", "rho_anomaly(rho_ref=1035)", lambda: seaeos.rho(SA, CT, p) - 1035),
        ("poly75", "CT_from_enthalpy(h=enthalpy)", lambda: CT),
        ("poly75", "x^2 * Su - 24 + d(sigma0, p)", lambda: SA),
        ("poly75", "log(y + 1) + sqrt(z)", lambda: np.log1p(CT / 40) + np.sqrt(p / 1e4)),
        ("poly75", "7", lambda: 7 + 0 * SA),
        ("jmd95", "d(rho, SP, pt)", lambda: seaeos.jmd95.rho_second_derivatives(SA, CT, p)[1]),
        ("jmd95", "rho0", lambda: seaeos.jmd95.rho(SA, CT, 0)),
        ("jmd95", "d(rho * SP, SP) / rho", lambda: 1 + SA * seaeos.jmd95.beta(SA, CT, p)),
        ("exact", "rho_t_exact(SA, t, p)", lambda: seaeos.exact.rho(SA, CT, p)),
    ],
)  # fmt: skip
def test_what_a_formula_may_use(base, formula, expected, tmp_path):
    path = variant_file(tmp_path, f'[functions.f]\nvalue = "{formula}"', base)
    assert_close(results_of(path, "f")[0], expected(), 1e-12)


def test_a_base_may_be_a_file_and_a_formula_may_use_earlier_ones(tmp_path):
    variant_file(tmp_path, NEMO, name="nemo")
    text = '[functions.f]\ntwice = "2 * eos"\nrho = "rho - r0"\nagain = "(twice / 2 + 1) * rho0"'
    _, rho, again = results_of(variant_file(tmp_path, text, "nemo.toml"), "f")
    assert_close(again, rho, 1e-15)


@pytest.mark.slow
def test_many_results_with_awkward_names_and_units(command, tmp_path):
    names = ["lambda", "n", "i", "sa", "EOF", "f", "f_array", "sqrt", "number", "rho", "to_f", "l"]
    names += [f"r{n}" for n in range(17)]
    unit = r"""*/ \ "{0}" °C"""
    lines = [
        f"{name} = {{ formula = 'rho + {n}', unit = '{unit}' }}" for n, name in enumerate(names)
    ]
    path = variant_file(tmp_path, "[functions.f]\n" + "\n".join(lines), "wright97_full")
    assert command("generate", path, "--functions", "f", "--compile", "--out", tmp_path)[0] == 0
    script = """import mine, xarray
results = mine.f(xarray.DataArray([35.0]), 10, 0)
print(ascii([results[0].name, results[0].units, round((results[-1] - results[0]).item(), 9)]))"""
    assert python(script, tmp_path).strip() == ascii(["lambda", unit, 28.0])
    strict = ("-Wall", "-Wextra", "-Werror", "-pedantic", "-c")
    run("gcc", "-std=c99", *strict, "c/seaeos_mine.c", cwd=tmp_path)
    run("gfortran", "-std=f2008", *strict, "fortran/seaeos_mine.f90", cwd=tmp_path)


def test_no_word_of_a_printer_is_left_to_users():
    for printer in (p for target in TARGETS.values() for p in target.printers):
        for own in (printer, printer.single):
            texts = [own.reserved, *own.patterns.values(), *(own.fused or {}).values()]
            words = re.findall(r"(?<![.\w])[A-Za-z]\w*", " ".join([*texts, *(own.tests or ())]))
            assert [word for word in words if is_free_in_code(word)] == []


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('[functions.f]\na = "rhoo"', 5, "did you mean 'rho'"),
        ('[functions.f]\na = "rho_alpha_beta"', 5, "function of one result"),
        ('[functions.f]\na = "d(r, p)"', 5, "one or more of SA, CT, depth"),
        ('[functions.f]\na = "d(r, SA, SA, SA, SA)"', 5, "order 3 at most"),
        ('[functions.f]\na = "rho(p=0)"', 5, "rho takes (SA, CT, depth)"),
        ('[functions.f]\na = "rho_anomaly"', 5, "takes (SA, CT, depth, rho_ref)"),
        ('[functions.f]\na = "1 / d(r0, SA)"', 5, "divides by zero"),
        ('[functions.f]\na = "1 / d(SA + r0, SA, SA)"', 4, "zero everywhere"),
        ('[functions.f]\na = "r +"', 5, "ends too early"),
        ("[functions.f]\na = 1", 5, "expected a formula in quotes"),
        ('[functions.f]\na = { formula = "r", units = "1" }', 5, "did you mean 'unit'"),
        ('[functions.f]\na = "r"\nA = "r0"', 6, "Fortran, which ignores case"),
        ('[functions]\nf = "r"', 5, "write its results under [functions.f]"),
        ('[functions.RHO]\na = "r"', 4, "already has a RHO"),
        ('[functions.rho_array]\na = "r"', 4, "already has a rho_array"),
        ('[functions.merge]\na = "r"', 4, "rename the function"),
        ('density = "r"', 4, "density comes from the base"),
        ("[constants]\nSu = 1", 5, "this name is taken"),
    ],
)
def test_a_fault_names_its_line(text, line, cause, command, tmp_path):
    status, _, errors = command("generate", variant_file(tmp_path, text), "--out", tmp_path / "out")
    assert (status, f"mine.toml:{line}: " in errors, cause in errors) == (2, True, True), errors


@pytest.mark.parametrize(
    ("base", "cause"), [("roquet5", "did you mean 'roquet55'"), ("mine.toml", "in a circle")]
)
def test_a_bad_base(base, cause, command, tmp_path):
    status, _, errors = command("list", variant_file(tmp_path, "", base))
    assert (status, "mine.toml:3: " in errors, cause in errors) == (2, True, True)
