"""Edit a copy of physics/ as a contributor would: by the recipe, or with a mistake."""

import json
import re
import subprocess
import sys

import pytest
from support import ROOT, replace_in, run

RECIPES = re.findall(
    r"<!-- append to: (\S+) -->\n```py\n(.*?)^```$",
    (ROOT / "docs" / "extending.md").read_text("utf-8"),
    re.MULTILINE | re.DOTALL,
)


def follow_recipe(repository):
    """Those of a function and of a column function. Each is one edit of one file."""
    assert len(RECIPES) == 2
    for path, text in RECIPES:
        with (repository / path).open("a", encoding="utf-8") as file:
            file.write(text)


def audit(repository, variant):
    """The lines of each check that failed, and the details of those that passed."""
    command = [sys.executable, "-m", "generator", "audit", variant, "--json"]
    done = subprocess.run(command, cwd=repository, capture_output=True, text=True)
    findings = json.loads(done.stdout or pytest.fail(done.stderr))["variants"][0]["findings"]
    failed = {f["check"]: " ".join(f["lines"]) for f in findings if f["passed"] is False}
    assert done.returncode == bool(failed)
    return failed, {f["check"]: f["detail"] for f in findings if f["passed"]}


@pytest.mark.slow
def test_the_recipe_passes_the_audit(repository):
    follow_recipe(repository)
    failed, passed = audit(repository, "poly75")
    assert list(failed) == ["C core"]  # The installed package is not yet regenerated.
    assert "lacks bulk_modulus, as it is now defined; run make" in failed["C core"]
    assert "p_from_rho (" in passed["Solvers"]
    assert passed["Column functions"].startswith("7 have their kernels' units")


@pytest.mark.slow
@pytest.mark.exhaustive
def test_the_recipe_passes_make_and_the_audit_of_the_new_core(repository):
    follow_recipe(repository)
    assert "within tolerance" in run("make", cwd=repository, MAKEFLAGS="")
    changed = run("git", "diff", "--name-only", cwd=repository).split()
    assert [name for name in changed if not name.startswith("generated/")] == [
        "docs/api.md",
        "docs/api/family.md",
        *(path for path, _ in RECIPES),
    ]
    assert "FAIL" not in run(".venv/bin/seaeos", "audit", "poly75", "jmd95", cwd=repository)
    code = """import seaeos as s
print(s.p_from_rho(s.rho(35, 10, 1234.5), 35, 10))
print(s.bulk_modulus(35, 10, 0) * s.kappa(35, 10, 0))
print(s.jmd95.thickness(35, 10, [0, 1])[1] * 9.7963 / s.jmd95.specvol(35, 10, [0, 1]).mean())"""
    printed = run(".venv/bin/python", "-c", code, cwd=repository).split()
    assert list(map(float, printed)) == pytest.approx([1234.5, 1, 1e4], rel=1e-12)


@pytest.mark.slow
def test_the_recipe_for_a_solver(repository):
    page = (ROOT / "docs" / "extending.md").read_text("utf-8")
    block = r"<!-- {}: (\S+) -->\n```py\n(.*?)^```$"
    path, text = re.search(block.format("before ARGUMENTS in"), page, re.M | re.S).groups()
    replace_in(repository / path, "ARGUMENTS = {", f"{text}ARGUMENTS = {{")
    old = '"m s-1", "speed of sound",'
    replace_in(
        repository / "generator/physics/density.py", old, f"{old} supplies=given.sound_speed,"
    )
    path, text = re.search(block.format("new file"), page, re.M | re.S).groups()
    (repository / path).write_text(text)

    command = sys.executable, "-m", "generator", "explain", "poly75", "CT_from_sound_speed"
    assert "solve for CT: sound_speed_2(SA, CT, p) = sound_speed" in run(*command, cwd=repository)
    failed, passed = audit(repository, "poly75")
    assert (list(failed), "CT_from_sound_speed (" in passed["Solvers"]) == (["C core"], True)


@pytest.mark.slow
def test_the_audit_catches_wrong_definitions(repository):
    physics = repository / "generator" / "physics"
    replace_in(physics / "density.py", "P) - alpha_on_beta", "P) + alpha_on_beta")
    replace_in(physics / "density.py", '-D(v, P) / v, "Pa-1"', '-D(v, P) / v, "dbar-1"')
    wrong = "h - (absolute_pressure - amount(9000, 'Pa dbar-1') * p) * v"
    replace_in(physics / "enthalpy.py", "h - absolute_pressure * v", wrong)
    replace_in(physics / "enthalpy.py", "    define,\n", "    amount,\n    define,\n")
    failed, _ = audit(repository, "poly75")
    derivatives = [f"internal_energy_{order}_derivatives" for order in ("first", "second")]
    named = dict.fromkeys(re.findall(r"(\w+) is -?\d", failed["Evidence"]))
    assert list(named) == ["thermobaric", "internal_energy", *derivatives]
    assert "kappa: its definition is in" in failed["Units"]


@pytest.mark.parametrize(
    ("file", "old", "new", "line"),
    [
        ("physics/density.py", '"beta", STATE, -D', '"beta", STATE, D', "(official beta, in"),
        # Only the models have SP, so no value of TEOS-10's can show this one.
        (
            "derive/derivation.py",
            "        value = with_limits(self.scope(result.quantity), floor)\n",
            "        value = with_limits(self.scope(result.quantity), floor)\n"
            "        if result.name == 'beta' and 'SP' in function.arguments: value = -value\n",
            "by its identity, beta is",
        ),
    ],
    ids=["in its definition", "for the models alone"],
)
@pytest.mark.slow
def test_the_audit_catches_the_sign_of_a_models_beta(file, old, new, line, repository):
    replace_in(repository / "generator" / file, old, new)
    assert line in audit(repository, "jmd95")[0]["Evidence"]
