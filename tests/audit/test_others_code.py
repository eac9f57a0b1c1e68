"""Auditing other code in one line: --call, C and Fortran files, --points, and likely causes."""

import numpy as np
import pytest
from test_audit import findings

import seaeos
from seaeos_gen.derive.derivation import Derivation
from seaeos_gen.spec.spelt_units import is_same_unit

# A made-up equation, and its code as a model might have it: temperature first, and in Pa.
VARIANT = """format = 1
name = "toy"
salinity = "SP"
temperature = "pt"
density = "(1000 + 0.8 * SP - 0.005 * pt^2) / (1 - p / 220000)"
range = { SP = [0, 40], pt = [0, 30], p = [0, 5000] }
"""
FORTRAN = """module toy_eos
contains
  elemental real function density(T, S, P)
    real, intent(in) :: T, S, P
    density = (1000 + 0.8 * S - 0.005 * T**2) / (1 - P / 2.2e9) - 1000
  end function
  subroutine slopes(T, S, P, by_T, by_S, spare)
    by_T = -0.011 * T / (1 - P / 2.2e9)
    by_S = 800 / (1 - P / 2.2e9)
    spare = 0
  end subroutine
end module
"""
FIXED_FORM = """C     As it was written in 1985.
      DOUBLE PRECISION FUNCTION DENSITY(T, S, P)
      DOUBLE PRECISION T, S, P
      DENSITY = (1000 + 0.8D0 * S - 0.005D0 * T**2)
     &    / (1 - P / 2.2D9) - 1000
      END
      SUBROUTINE SLOPES(T, S, P, BYT, BYS, SPARE)
      BYT = -0.011 * T / (1 - P / 2.2D9)
      BYS = 800 / (1 - P / 2.2D9)
      END
"""
C = """#include <math.h>
static double density(double T, double S, double P)
{
    return (1000 + 0.8 * S - 0.005 * pow(T, 2)) / (1 - P / 2.2e9) - 1000;
}
void slopes(double T, double S, double P, double *by_T, double *by_S, double *spare)
{
    *by_T = -0.011 * T / (1 - P / 2.2e9), *by_S = 800 / (1 - P / 2.2e9), *spare = 0;
}
int main(void) { return 1; }
"""
CALLS = (
    *("--call", "rho = density(pt, SP, p * 1e4) + 1000"),
    *("--call", "slopes(pt, SP, 1e4 * p, rho_pt, 1000 * rho_SP, unused)"),
)


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy.toml").write_text(VARIANT)
    return tmp_path / "toy.toml"


def verdicts(found):
    return {check: finding["passed"] for check, finding in found.items() if check != "Compiled"}


def test_fastjmd95s_derivatives_are_named_and_then_caught(command, monkeypatch):
    derived, results = set(), Derivation.unfloored
    monkeypatch.setattr(Derivation, "unfloored", lambda d, f: derived.add(f.name) or results(d, f))
    status, text, _ = command("audit", "jmd95", "--against", "fastjmd95")
    assert (status, derived) == (0, {"rho"})
    assert "Not checked: drhods, drhodt" in text
    assert "1 passed, 0 failed, 2 not checked" in text
    calls = ("rho_SP = drhods(SP, pt, p)", "rho_pt = drhodt(SP, pt, p)")
    assert all(f"--call '{call}'" in text for call in calls)
    options = [word for call in calls for word in ("--call", call)]
    status, found = findings(command, "jmd95", "--against", "fastjmd95", *options)
    expected = {"drhods, as rho_SP": False, "drhodt, as rho_pt": False, "rho": True}
    assert (status, verdicts(found)) == (1, expected)


@pytest.mark.parametrize(
    ("name", "source"), [("eos.f90", FORTRAN), ("old eos.f", FIXED_FORM), ("eos.c", C)], ids=len
)
def test_a_planted_fault_is_caught_and_passes_once_mended(name, source, toy, command):
    path = toy.with_name(name)
    expected = {"density, as rho": True, "slopes, as rho_pt": False, "slopes, as rho_SP": True}
    path.write_text(source)
    status, found = findings(command, toy, "--against", path, *CALLS)
    assert (status, verdicts(found)) == (1, expected)
    assert "its value is 1.1 times ours" in found["slopes, as rho_pt"]["lines"][-1]
    path.write_text(source.replace("-0.011", "-0.01"))
    status, found = findings(command, toy, "--against", path, *CALLS)
    assert (status, verdicts(found)) == (0, dict.fromkeys(expected, True))


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("eos.c", C.replace("double", "float")),
        ("eos.f90", FORTRAN.replace("real", "real(4)")),
    ],
    ids=["c", "fortran"],
)  # fmt: skip
def test_code_in_single_precision(name, source, toy, command):
    toy.with_name(name).write_text(source)
    options = (toy, "--against", toy.with_name(name), *CALLS[:2])
    assert [findings(command, *options, *more)[0] for more in ((), ("--tolerance", 1e-6))] == [1, 0]


def test_a_literal_without_its_kind_is_caught(toy, command, monkeypatch):
    path = toy.with_name("eos.f")
    path.write_text(FIXED_FORM.replace("0.005D0", "0.005").replace("0.8D0", "0.8"))
    audit = (command, toy, "--against", path, *CALLS[:2], "--tolerance", "1e-12")
    status, found = findings(*audit)
    assert (status, "a literal with no kind" in found["Compiled"]["detail"]) == (1, True)
    monkeypatch.setenv("FC", "gfortran -fdefault-real-8 -fdefault-double-8")
    status, found = findings(*audit)
    assert (status, "Compiled" in found) == (0, False)


def test_promoting_bare_reals_is_told(toy, command):
    toy.with_name("eos.f90").write_text(FORTRAN)
    status, found = findings(command, toy, "--against", toy.with_name("eos.f90"), *CALLS[:2])
    assert (status, "with -fdefault-real-8" in found["Compiled"]["detail"]) == (0, True)
    hint = "to check it: --call 'slopes(SP, pt, p, RESULT, unused, unused)'"
    assert found["Not checked"]["lines"] == [hint]


def test_the_compiler_quotes_their_own_lines(toy, command):
    toy.with_name("eos.c").write_text(C)
    call = ("--call", "rho = density(pt, SP)")
    status, _, errors = command("audit", toy, "--against", toy.with_name("eos.c"), *call)
    assert (status, "eos.c:2:" in errors, C.splitlines()[1] in errors) == (2, True, True)


def test_generated_fortran_is_checked_by_name(toy, command):
    options = ("--functions", "rho,rho_alpha_beta", "--target", "fortran", "--out", toy.parent)
    command("generate", toy, *options)
    status, found = findings(command, toy, "--against", toy.parent / "fortran/seaeos_toy.f90")
    assert (status, sum(map(bool, verdicts(found).values()))) == (0, 4)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("jmd95.rho(t, S, p)", "it takes its arguments as (pt, SP, p). That explains all"),
        ("jmd95.rho(S, t, p / 1e4)", "it takes pressure in Pa"),
        ("jmd95.rho(S, t, p * 10) - 1000", "in bar (p * 0.1) and its value is offset by -1000"),
        ("jmd95.rho(S, t, p) / 1000", "its value is 0.001 times ours"),
        ("jmd95.rho(S, t, p / 1e4) + 1e-4 * t", "in Pa (p * 10000). That leaves an error"),
        ("mdjwf03.rho(S, t, p)", "it is the variant mdjwf03"),
        ("jmd95.rho(S.clip(0.5), t, p)", "; all have SP from 0.0"),
    ],
)  # fmt: skip
def test_how_wrong_and_the_likely_cause(body, expected, tmp_path, command):
    options = ("--against", tmp_path / "mine.py", "--call", "rho = rho(SP, pt, p)")
    (tmp_path / "mine.py").write_text(
        f"from seaeos import jmd95, mdjwf03\ndef rho(S, t, p): return {body}"
    )
    lines = findings(command, "jmd95", *options)[1]["rho, as rho"]["lines"]
    assert expected in lines[-1]


def test_a_python_function_with_several_values_and_keywords(tmp_path, command):
    (tmp_path / "mine.py").write_text(
        "import seaeos\nclass eos:\n"
        "    def _ab(S, t, *, bar): return seaeos.jmd95.rho_alpha_beta(S, t, 10 * float(bar))"
    )
    call = "unused, alpha, beta = eos._ab(SP, pt, bar=p / 10)"
    status, found = findings(command, "jmd95", "--against", tmp_path / "mine.py", "--call", call)
    assert (status, len(found)) == (0, 2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("rho = __import__('os').system('x')", "unexpected"),
        ("rho = density(pt, SP, other(p))", "must call one function"),
        ("rho = density(pt; SP)", "unexpected ';'"),
        ("rhoo = density(pt, SP, p)", "did you mean 'rho'"),
        ("rho = density(T, SP, p)", "'T' is no argument"),
        ("rho = densty(pt, SP, p)", "did you mean 'density'"),
        ("density(pt, SP, p)", "name each result once"),
        ("rho = density(pt, SP)", "does not compile with this call"),
        ("slopes(pt, SP, p, rho_pt^2, rho_SP, unused)", "may only be scaled and offset"),
        ("slopes(pt, SP, p, rho_pt + rho_SP, alpha, unused)", "in an argument of its own"),
    ],
)
def test_a_bad_call(call, cause, toy, command):
    toy.with_name("eos.c").write_text(C)
    status, _, errors = command("audit", toy, "--against", toy.with_name("eos.c"), "--call", call)
    assert (status, errors.startswith("seaeos: error: --call"), cause in errors) == (2, True, True)


def test_code_that_stops_fails(toy, command):
    toy.with_name("eos.f90").write_text(FORTRAN.replace("spare = 0", "if (T > 29) stop"))
    status, found = findings(command, toy, "--against", toy.with_name("eos.f90"), *CALLS[2:])
    assert (status, "stopped early" in found["slopes"]["lines"][0]) == (1, True)


def test_points_for_a_model_to_fill_in(tmp_path, command):
    path = tmp_path / "fort.10"
    assert [command("audit", "jmd95", "--points", path)[0] for _ in range(2)] == [0, 0]
    header, *rows = path.read_text().splitlines()
    rho = seaeos.jmd95.rho(*np.loadtxt(rows, delimiter=",", usecols=range(3)).T).tolist()
    filled = "\n".join([header, *(f"{row}{value!r}" for row, value in zip(rows, rho, strict=True))])
    path.write_text(filled)
    assert "at 2000 of 2000 points" in command("audit", "jmd95", "--against", path)[1]
    assert (command("audit", "jmd95", "--points", path)[0], path.read_text()) == (2, filled)


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("SP [psu],pt [degC],p [dbar],rho [kg/m3]", ""),
        ("SP(-) pt (\u00b0C) p(db) rho (kg m^-3)", ""),
        ("SP,pt [K],p,rho", "pt is in 'K', but must be in degC"),
        ("SP,pt,p [bar],rho", "p is in 'bar', but must be in dbar"),
        ("SP,pt,p,rho [g/cm3]", "rho is in 'g/cm3'"),
        ("SP,pt,p,rho [whatever]", "rho is in 'whatever'"),
    ],
)
def test_a_unit_in_a_header_is_checked(header, cause, tmp_path, command):
    row = "35.5,3,3000,1041.8326696373254".replace(",", "," if "," in header else " ")
    (tmp_path / "values.csv").write_text(f"{header}\n{row}\n", "utf-8")
    status, _, errors = command("audit", "jmd95", "--against", tmp_path / "values.csv")
    assert (status, cause in errors) == (2 if cause else 0, True)


@pytest.mark.parametrize(
    ("spelt", "unit", "is_same"),
    [
        ("J/(kg K)", "J kg-1 K-1", True),
        ("1/K", "K-1", True),
        ("1/degC", "K-1", True),
        ("kg\u00b7m\u207b\u00b3", "kg m-3", True),
        ("kg/m3/psu", "kg m-3", True),
        ("degrees_Celsius", "degC", True),
        ("psu", "g/kg", False),
        ("kg/m3/dbar", "kg m-3 Pa-1", False),
        ("1e-3 m3/kg", "m3 kg-1", False),
        ("mPa", "Pa", False),
    ],
)
def test_spelt_units(spelt, unit, is_same):
    assert is_same_unit(spelt, unit) is is_same
