"""What building and loading the core does to the process that uses it."""

import re

import pytest
from support import ROOT, python

from seaeos._runtime.compiling import compiler as _compile


def test_no_macro_that_changes_with_pythons_headers():
    """Built with those of 3.12 or later, Py_RETURN_NONE would drain None's count on 3.11."""
    sources = (ROOT / "generator" / "runtime" / "python" / "binding").iterdir()
    assert [path.name for path in sources if re.search(r"Py_RETURN_\w+;", path.read_text())] == []


@pytest.mark.slow
def test_fast_math_stays_out_and_a_core_that_does_not_load_is_rebuilt(lake, command, monkeypatch):
    monkeypatch.setenv("CFLAGS", "-Ofast -funsafe-math-optimizations")
    monkeypatch.setenv("LDFLAGS", "-ffast-math")
    folder = lake.parent / "out"
    build = ("generate", lake, "--functions", "rho", "--compile", "--out", folder)
    assert command(*build)[0] == 0
    code = "import lake; x = 1e-310; print(bool(lake._runtime.engine.backend.core), x * 1.0 > 0)"
    assert python(code, cwd=folder).split() == ["True", "True"]

    # Its sources are the present ones, but it cannot be loaded.
    core = folder / "lake" / _compile.Host().core_name
    core.write_bytes(core.read_bytes().replace(b"PyInit__core", b"PyInit__gone"))
    warning = python("import warnings; warnings.showwarning = print; import lake", cwd=folder)
    assert ("does not load" in warning, "--no-cache-dir" in warning) == (True, True)
    assert command(*build)[0] == 0
    assert python(code, cwd=folder).split() == ["True", "True"]
