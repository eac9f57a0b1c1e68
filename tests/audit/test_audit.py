"""The audit passes what is right, and catches planted faults."""

import json
import shutil
from dataclasses import replace
from fractions import Fraction

import numpy as np
import official
import pytest
import sympy
from support import (
    PRIVATE_SUBJECTS,
    SUBJECTS,
    VARIANTS,
    WITH_IMPOSSIBLE_VALUES,
    funnel,
    replace_in,
    slow,
)

import seaeos
from seaeos_gen import pipeline
from seaeos_gen.audit import accuracy, conditions, definitions, proofs
from seaeos_gen.audit.implementations import emitted_numpy
from seaeos_gen.derive.catalog import find_home
from seaeos_gen.emit import printer
from seaeos_gen.emit.targets import TARGETS, python
from seaeos_gen.lower import horner
from seaeos_gen.spec.loader import built_in, load
from seaeos_gen.spec.variant import BUILT_IN
from seaeos_gen.symbolic import integrals, newton, series, steps

WRONG_AT_FREEZING = {
    *("t_freezing_first_derivatives", "CT_freezing_first_derivatives"),
    "CT_freezing_first_derivatives_poly",
}
QUICK_TO_AUDIT = ("poly75", "jmd95")


def findings(command, *arguments):
    status, text, _ = command("audit", *arguments, "--json")
    (variant,) = json.loads(text)["variants"]
    return status, {finding["check"]: finding for finding in variant["findings"]}


def failed(found):
    return {
        check.partition(" (")[0] for check, finding in found.items() if finding["passed"] is False
    }


@pytest.mark.parametrize("name", [n if n in QUICK_TO_AUDIT else slow(n) for n in VARIANTS])
def test_built_in_variants_pass(name, command):
    status, found = findings(command, name)
    assert (status, failed(found)) == (0, set())
    assert (
        sum(check.startswith("Multiprecision") and f["passed"] for check, f in found.items()) == 2
    )
    assert {found[check]["kind"] for check in ("Lowering", "Mixed derivatives", "Poles")} == {
        "proof"
    }
    if name in ("poly75", "rational48"):
        assert found["Against the Gibbs function (funnel)"]["passed"]
    if name == "rational48":
        assert {found[c]["kind"] for c in ("h_P = v", "Eqn. (A.30.6)", "Closed form")} == {"proof"}
        assert "0.41 to 1.00 and 1.00 to 3.52" in found["Logarithms"]["detail"]
    if name == "jmd95":
        assert "Gauss-Legendre" in found["h_P = v"]["detail"]


@pytest.mark.parametrize("name", SUBJECTS + PRIVATE_SUBJECTS)
@pytest.mark.slow
def test_the_functions_of_no_variant_pass(name, command):
    status, found = findings(command, name)
    assert (status, failed(found)) == (0, set())
    checks = [check.partition(" (")[0] for check in found]
    assert {"Units", "Evidence", "Lowering", "Denominators"} <= set(checks)
    assert ("Table" in checks) == (name not in ("isopycnals", *PRIVATE_SUBJECTS))
    assert checks.count("Multiprecision reference") == 2


def test_a_stale_package_is_named(command, monkeypatch):
    monkeypatch.delitem(seaeos.eos80._KERNELS, "alpha")
    status, found = findings(command, "eos80")
    assert (status, failed(found)) == (1, {"C core"})
    assert "lacks alpha" in found["C core"]["lines"][0]


def test_a_shared_solver_called_at_the_wrong_arguments(monkeypatch):
    emit = horner.Graph.emit

    def swapped(self, operation, *operands, detail=None):
        operands = sorted(operands, reverse=True) if operation == "call" else operands
        return emit(self, operation, *operands, detail=detail)

    monkeypatch.setattr(horner.Graph, "emit", swapped)
    assert failures(built_in("exact"), ["pt_from_CT", "entropy_from_CT"]) == {"Lowering"}


@pytest.mark.slow
def test_against_gsw_finds_its_freezing_derivatives_wrong(command):
    status, found = findings(command, "freezing", "--against", "gsw")
    wrong = {f["data"]["function"] for f in found.values() if f["passed"] is False}
    assert (status, wrong, found["SA_freezing_from_CT"]["passed"]) == (1, WRONG_AT_FREEZING, True)


@pytest.mark.slow
def test_against_gsw_with_no_variant_covers_all_that_it_has(command):
    status, text, _ = command("audit", "--against", "gsw", "--json")
    found = [f for module in json.loads(text)["variants"] for f in module["findings"]]
    checked = {f["data"].get("function") for f in found}
    assert {n for n in official.SHARED if n not in checked and not n.endswith("_exact")} == set()
    assert {"gibbs_ice_11", "rho_t_exact", "Nsquared_layer"} <= checked
    wrong = {f["data"]["function"] for f in found if f["passed"] is False}
    assert (status, {name for name in wrong if "second" not in name}) == (1, WRONG_AT_FREEZING)


@pytest.mark.slow
def test_against_a_module_that_has_none_of_the_names(command):
    status, _, errors = command("audit", "--against", "json")
    assert (status, "no function named like one of seaeos's" in errors) == (2, True)


def test_a_series_that_is_too_short(monkeypatch):
    monkeypatch.setattr(series, "_NEGLIGIBLE", series.mp.mpf("1e-10"))
    assert failures(find_home("ice"), ["rho_ice"]) == {"Multiprecision reference"}


@pytest.mark.slow
def test_a_users_variant_passes_in_numpy_and_c(lake, command):
    status, found = findings(command, lake)
    assert status == 0
    assert any("freshly compiled C" in check for check in found)


@pytest.mark.parametrize(
    ("old", "new", "caught_by"),
    [
        ("2.7762106484e-5", "2.7762116484e-5", {"Table", "Check values"}),
        ("1.9613503930e-9", "1.9613503931e-9", {"Table"}),
    ],
)
def test_a_wrong_digit_in_a_table(old, new, caught_by, tmp_path):
    for name in ("poly75.toml", "poly75.csv"):
        shutil.copy(BUILT_IN / name, tmp_path)
    replace_in(tmp_path / "poly75.csv", old, new)
    variant = load(tmp_path / "poly75.toml")
    assert (
        failures(variant, ["rho", "alpha", "beta", "sound_speed", "enthalpy"], checks=True)
        == caught_by
    )


def failures(variant, functions, checks=False):
    """The audit's own checks, on only these functions, to be quick."""
    module = pipeline.build_module(variant, functions)
    code = emitted_numpy(module)
    expected = accuracy.expectations(module, 3)
    found = [
        *definitions.definitions(module, code),
        *proofs.proofs(module),
        *conditions.conditions(module, code),
    ]
    found.append(accuracy.against_reference("NumPy", code, expected))
    found += [accuracy.check_values(module, {"NumPy": code})] if checks else []
    return {finding.check.partition(" (")[0] for finding in found if finding.passed is False}


def test_a_dropped_chain_rule_factor(monkeypatch, command):
    derive = steps.Polynomial._derive

    def forgetful(self, index, name, units):
        by_pressure_after_salinity = self.name == "K_SP" and self.parameters[index].name == "p"
        return derive(self, index, name, units) * (10 if by_pressure_after_salinity else 1)

    monkeypatch.setattr(steps.Polynomial, "_derive", forgetful)
    status, found = findings(command, "eos80")
    assert (status, failed(found)) == (1, {"Mixed derivatives", "Multiprecision reference"})
    assert "v_SP_P" in found["Multiprecision reference (NumPy)"]["lines"][0]


def test_a_misnested_horner_form(monkeypatch):
    def misnested(self, coefficients, variable):
        if len(coefficients) == 6 and None not in coefficients:
            # The bracket around the last two terms closes one term early.
            coefficients = [*coefficients[:4], self.graph.add(*coefficients[4:])]
        return nested(self, coefficients, variable)

    nested = horner.Horner._horner
    monkeypatch.setattr(horner.Horner, "_horner", misnested)
    assert failures(built_in("poly75"), ["rho"]) == {
        "Evidence",
        "Lowering",
        "Multiprecision reference",
    }


def test_a_misplaced_division(monkeypatch):
    emit = horner.Graph.emit

    def inverted(self, operation, *operands, detail=None):
        return emit(
            self, operation, *operands[:: -1 if operation == "divide" else 1], detail=detail
        )

    monkeypatch.setattr(horner.Graph, "emit", inverted)
    assert "Lowering" in failures(built_in("jmd95"), ["rho"])


@pytest.mark.parametrize(
    ("literal", "caught_by"),
    [
        ("1.0769995862e-3", {"Evidence", "Literals", "Multiprecision reference"}),
        ("1.9613503930e-9", {"Literals"}),
    ],
)
def test_a_literal_rounded_to_single_precision(literal, caught_by, monkeypatch):
    def sloppy(value, is_single):
        return float(np.float32(float(value)) if value == Fraction(literal) else value)

    monkeypatch.setattr(printer, "round_once", sloppy)
    assert failures(built_in("poly75"), ["specvol"]) == caught_by


@pytest.mark.parametrize(
    ("name", "function"), [("poly75", "SA_from_rho"), slow("exact", "pt_from_CT")]
)
def test_one_step_too_few(name, function, monkeypatch):
    assert failures(built_in(name), [function]) == set()
    needed = newton.steps_needed
    monkeypatch.setattr(newton, "steps_needed", lambda history: needed(history) - 1)
    assert "Solvers" in failures(built_in(name), [function])


def test_a_wrong_integral(monkeypatch):
    increment = integrals._increment
    monkeypatch.setattr(
        integrals, "_increment", lambda f: increment(f) * (1 + sympy.Rational(1, 10**16))
    )
    assert failures(built_in("mdjwf03"), ["dynamic_enthalpy"]) == {"h_P = v", "Eqn."}


def test_against_gsw_finds_exactly_the_three_wrong_results(command):
    status, found = findings(command, "poly75", "--against", "gsw")
    wrong = {f["data"]["result"]: f["data"] for f in found.values() if f["passed"] is False}
    assert (status, wrong.keys()) == (1, {"h_SA_SA", "v_SA_SA_wrt_h", "rho_SA_SA_wrt_h"})
    assert len(found) > 60
    data = wrong["h_SA_SA"]
    assert data["correct"] == pytest.approx(seaeos.enthalpy_second_derivatives(**data["at"])[0])
    assert abs(data["theirs"] / data["correct"] - 1) > 0.05


def test_against_a_file_of_scalar_functions(tmp_path, command):
    (tmp_path / "mine.py").write_text(
        "from seaeos import eos80\nprint('noise')\n"
        "def rho(S, t, p): return eos80.rho(float(S), t, p)\n"
        "def alpha(S, t, p): return eos80.alpha(S, t / 1.00024, p)\n"
        "def beta(S, t): return 0\n"
    )
    status, found = findings(command, "eos80", "--against", tmp_path / "mine.py")
    assert (status, failed(found), found["rho"]["passed"]) == (1, {"alpha", "beta"}, True)
    assert failed(
        findings(command, "eos80", "--against", tmp_path / "mine.py", "--tolerance", "1e-3")[1]
    ) == {"beta"}


def values_table():
    SP, t, p = funnel(6)
    rho_t = seaeos.eos80.rho_first_derivatives(SP, t, p)[1]
    rho_t[4] *= 1 + 1e-7
    rows = np.transpose([SP, t, p, seaeos.eos80.rho(SP, t, p), rho_t]).tolist()
    return "SP,t,p,rho,rho_t\n" + "".join(",".join(map(repr, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("encode", "line"),
    [
        (str.encode, 6),
        (
            lambda text: ("Results\n" + text.upper().replace(",", ";").replace(".", ",")).encode(
                "utf-16"
            ),
            7,
        ),
    ],
)
def test_against_a_table_of_values(encode, line, tmp_path, command):
    (tmp_path / "values.csv").write_bytes(encode(values_table()))
    status, found = findings(command, "eos80", "--against", tmp_path / "values.csv")
    assert (status, failed(found), found["rho"]["passed"]) == (
        1,
        {"rho_t of rho_first_derivatives"},
        True,
    )
    assert f"values.csv:{line}:" in found["rho_t of rho_first_derivatives"]["lines"][0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("SP,t,p,rhoo\n1,2,3,4\n", "values.csv:1: eos80 has nothing named 'rhoo'"),
        ("SP,t,rho\n1,2,4\n", "values.csv:1: rho needs a column for p"),
        ("SP,t,p,rho\n1,2,3,high\n", "values.csv:2: rho: 'high' is not a number"),
        ("SP,t,p,rho\n1,,3,4\n", "values.csv:2: rho is given, but t is empty"),
        ("SP,t,p\n1,2,3\n", "no results"),
        ("SP,t,p,rho\n", "no results"),
    ],
)
def test_bad_tables_of_values(text, cause, tmp_path, command):
    (tmp_path / "values.csv").write_text(text)
    status, _, errors = command("audit", "eos80", "--against", tmp_path / "values.csv")
    assert (status, cause in errors) == (2, True)


def test_a_number_where_there_is_none_is_wrong(tmp_path, command):
    (tmp_path / "values.csv").write_text("SP,t,p,rho\n-1,2,3,1000\n")
    assert findings(command, "eos80", "--against", tmp_path / "values.csv")[0] == 1


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("eos80", "SP,t,p,rho\n35,3,3000,1000\n1e20,1e20,100,{wild!r}\n"),
        ("poly75", "rho,CT,p,SA_from_rho\n900,10,0,35\n"),
    ],
    ids=["a fill value hides nothing", "an invented root"],
)
@WITH_IMPOSSIBLE_VALUES
def test_wrong_values_that_are_easy_to_miss(name, rows, tmp_path, command):
    (tmp_path / "values.csv").write_text(rows.format(wild=float(seaeos.eos80.rho(1e20, 1e20, 100))))
    assert findings(command, name, "--against", tmp_path / "values.csv")[0] == 1


def test_a_column_that_nothing_would_check_is_refused(tmp_path, command):
    (tmp_path / "values.csv").write_text("SP,pt,p,rho,p_deep\n35,3,0,1027,5\n")
    status, _, errors = command("audit", "wright97_full", "--against", tmp_path / "values.csv")
    assert (status, "p_deep is an argument" in errors) == (2, True)


@pytest.mark.parametrize(("target", "literal"), [("fortran", "{0}"), ("c", "{0}f"), ("c", "-{0}")])
def test_a_literal_of_the_wrong_kind_in_a_new_target(target, literal, monkeypatch):
    sloppy = replace(TARGETS[target].printers[0], literal=literal)
    monkeypatch.setitem(TARGETS, "new", replace(TARGETS[target], name="new", printers=[sloppy]))
    assert failures(built_in("wright97_full"), ["rho"]) == {"Literals"}


def test_c_that_does_not_compile_fails(lake, command, monkeypatch):
    monkeypatch.setitem(python.VECTOR_C.patterns, "sqrt", "root of {0}")
    status, found = findings(command, lake)
    assert (status, failed(found)) == (1, {"C core"})


@pytest.mark.parametrize(
    ("density", "fails"),
    [
        ("1026 - 0.17 * (CT - 10) * (1 + 0.03 * CT) * (1 + 1.5e-4 * p) + 0.77 * (SA - 35)", set()),
        ("(1000 - 0.2 * CT + 0.8 * SA - 0.005 * SA^1.5) * (1 + p / 220000)", set()),
        ("1 / (0.698e-3 + (1.7795 + 0.01125 * CT - 7.45e-5 * CT^2 - 0.0038 * SA)"
         " / (5890 + 38 * CT - 0.375 * CT^2 + 3 * SA + p / 10))", set()),
        ("1e-3 + 2e-7 * CT - 8e-7 * SA - 4e-9 * p", {"Against the Gibbs function"}),
    ],
    ids=["incompressible", "separable", "no maximum at depth", "a specific volume"],
)  # fmt: skip
@pytest.mark.slow
def test_equations_of_other_shapes(density, fails, tmp_path, command, monkeypatch):
    (tmp_path / "odd.toml").write_text(
        f'format = 1\nname = "odd"\nsalinity = "SA"\ntemperature = "CT"\ndensity = "{density}"\n'
        "range = { SA = [0, 40], CT = [-2, 30], p = [0, 8000] }\n"
    )
    monkeypatch.setenv("CC", "no-such-compiler")
    _, found = findings(command, tmp_path / "odd.toml")
    assert failed(found) >= fails if fails else not failed(found)
