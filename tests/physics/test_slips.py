"""A slip in physics/ ends the command with its file, line and cause, and with no traceback."""

import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT, slow

ENTRY = """from ..notation import D, Table, define, equals
from .arguments import CT, STATE, P, p
from .density import kappa, rho, v
from .needs import ADIABATS

mine = define(
    "mine", STATE, 1 / kappa, "Pa", "a bulk modulus", needs=ADIABATS,
)
"""
# What to replace in the entry, and the line and cause that are then reported.
SLIPS = {
    "a wrong unit": ('"Pa"', '"dbar"', 6, "mine: its definition is in .*, but dbar is"),
    "an unknown name": ("1 / kappa", "1 / kapa", 7, "NameError: name 'kapa' is not defined"),
    "an unknown unit": ('"Pa"', '"pascals"', 6, "mine: unknown unit 'pascals'"),
    "unlike terms": ("1 / kappa", "1 / kappa + p", 6, "mine: its definition adds"),
    "a float": ("1 / kappa", "1.5 / kappa", 6, "mine: 1.5 is a float"),
    "bad syntax": ("1 / kappa", "1 / / kappa", 7, "invalid syntax"),
    "a bad import": ("import kappa", "import kapa", 3, "cannot import name 'kapa'"),
    "no needs": (" needs=ADIABATS,", "", 6, "missing 1 required keyword-only argument: 'needs'"),
    "wrong needs": ("=ADIABATS", '="poly75"', 6, "mine: needs must be one of"),
    "a stray brace": ("a bulk", "{a bulk", 6, "mine: expected '}'"),
    "no such table": ("1 / kappa", 'Table("none").part("a", "Pa")', 7, "none"),
}
QUICK = ("a wrong unit", "an unknown name")


@pytest.fixture
def with_entry(tmp_path):
    """Runs the command with one more file in physics/, which nothing imports by name."""
    for name in ("generator", "templates"):
        shutil.copytree(ROOT / name, tmp_path / name)
    (tmp_path / "atlas").symlink_to(ROOT / "atlas")

    def run(text, *words):
        (tmp_path / "generator" / "physics" / "mine.py").write_text(text)
        command = [sys.executable, "-m", "generator", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def assert_reported(done, line, cause):
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr
    assert re.search(rf"^seaeos: error: \S*physics.mine\.py:{line}: .*{cause}", done.stderr, re.M)


@pytest.mark.parametrize("name", [own if own in QUICK else slow(own) for own in SLIPS])
def test_explain_reports_a_slip(name, with_entry):
    old, new, line, cause = SLIPS[name]
    assert_reported(with_entry(ENTRY.replace(old, new), "explain", "poly75", "mine"), line, cause)


@pytest.mark.slow
@pytest.mark.parametrize("variants", [["jmd95"], []], ids=["of one variant", "in a worker"])
def test_generate_reports_a_wrong_unit_and_writes_nothing(variants, with_entry, tmp_path):
    old, new, line, cause = SLIPS["a wrong unit"]
    done = with_entry(ENTRY.replace(old, new), "generate", *variants, "--target", "c")
    assert_reported(done, line, cause)
    assert not (tmp_path / "generated").exists()


def test_a_new_file_of_entries_needs_no_mention(with_entry):
    assert "mine = 1/kappa" in with_entry(ENTRY, "explain", "poly75", "mine").stdout
