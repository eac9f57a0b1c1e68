"""Each operation's record, its inline form in the C core, and kernels of any size."""

import ctypes
import re
import sys

import mpmath
import numpy as np
import pytest
import sympy
from support import ROOT, python, run

import seaeos
from seaeos_gen import output, pipeline
from seaeos_gen.emit.printer import Printer
from seaeos_gen.emit.targets import TARGETS
from seaeos_gen.errors import BadInput
from seaeos_gen.lower.inline import inline_program
from seaeos_gen.notation import Subject, function, result
from seaeos_gen.physics import ENTRIES
from seaeos_gen.physics.arguments import t
from seaeos_gen.symbolic.elementary import elementary_operations
from seaeos_gen.symbolic.operations import OPERATIONS

PRINTERS: list[Printer] = [printer for target in TARGETS.values() for printer in target.printers]
ELEMENTARY = elementary_operations()
TRIAL = Subject("trial", "Every elementary operation.")
_DRAW = np.random.default_rng(6)
POINTS = np.concatenate(
    [
        _DRAW.uniform(-30, 30, 1500),
        _DRAW.uniform(-740, 709, 300),
        _DRAW.choice([-1, 1], 1200) * 10 ** _DRAW.uniform(-20, 1, 1200),
    ]
)
EDGES = np.array([0, np.nan, 710, -746, 1e300, -1e300, np.inf, -np.inf])


@pytest.mark.parametrize("printer", PRINTERS, ids=lambda printer: printer.name)
def test_every_printer_covers_every_operation(printer):
    needed = {*OPERATIONS, "add", "subtract", "multiply", "divide", "negate", "let"}
    for code in ELEMENTARY:
        if "_inline" in printer.patterns.get(code, ""):
            needed |= inline_program(code).operations - {"input", "constant"}
    assert needed - printer.patterns.keys() == set()


@pytest.mark.parametrize("code", [code for code, record in OPERATIONS.items() if record.in_sympy])
@pytest.mark.parametrize("at", ["3/10", "17/7"])
def test_an_operations_forms_and_derivative_agree(code, at):
    record, u, at = OPERATIONS[code], sympy.Symbol("u"), sympy.Rational(at)
    with mpmath.workdps(40):
        exact = record.in_mpmath(mpmath.mp, mpmath.mpf(at))
        slope = mpmath.diff(lambda x: record.in_mpmath(mpmath.mp, x), mpmath.mpf(at))
        assert abs(mpmath.mpf(record(at)) - exact) < 1e-35
        assert abs(mpmath.mpf(record(u).diff(u).subs(u, at)) - slope) < 1e-30
    assert record.in_numpy(float(at)) == pytest.approx(float(exact), rel=1e-15)


def trial_module(*results):
    try:
        function("every_one", (t,), "A trial", *results, needs=TRIAL)
        return pipeline.build_module(TRIAL)
    finally:
        del ENTRIES["every_one"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """One kernel with a result for each operation: more than any shipped kernel has."""
    folder = tmp_path_factory.mktemp("trial")
    module = trial_module(*(result(f"of_{c}", op(t), "1", c) for c, op in ELEMENTARY.items()))
    assert len(module.kernels[0].result_names) > 5
    output.write(folder, pipeline.package_of(module, ["python", "c"]), (), ["trial"])
    return folder


def in_core(folder, instruction_set, values):
    np.save(folder / "in.npy", values)
    code = "import numpy as np, trial; np.save('out', trial.every_one(np.load('in.npy')))"
    python(code, cwd=folder, SEAEOS_BACKEND="c", SEAEOS_ISA=instruction_set)
    return np.load(folder / "out.npy")


def in_stand_alone_c(folder, values):
    run("cc", "-O2", "-fPIC", "-shared", "c/seaeos_trial.c", "-lm", "-o", "alone.so", cwd=folder)
    results = np.empty((len(ELEMENTARY), len(values)))
    loop = ctypes.CDLL(folder / "alone.so").seaeos_trial_every_one_array
    loop(ctypes.c_size_t(len(values)), *(row.ctypes for row in (values, *results)))
    return results


@pytest.mark.parametrize(
    "where", [*seaeos._runtime.engine.backend.core.instruction_sets, "stand-alone"]
)
def test_inline_operations_are_accurate(built, where):
    values = np.concatenate([POINTS, EDGES])
    results = (
        in_stand_alone_c(built, values) if where == "stand-alone" else in_core(built, where, values)
    )
    for (code, record), found in zip(ELEMENTARY.items(), results, strict=True):
        with mpmath.workdps(30):
            exact = [record.in_mpmath(mpmath.mp, mpmath.mpf(u)) for u in POINTS]
        exact = np.array([np.nan if mpmath.im(value) else float(value) for value in exact])
        # Its argument is a latitude, whose reduction by a rounded pi is exact enough.
        floor = 4e-16 * np.abs(POINTS) if code == "sin_squared" else 1e-323
        np.testing.assert_array_equal(np.isnan(found[: len(POINTS)]), np.isnan(exact))
        assert not (np.abs(found[: len(POINTS)] - exact) > 5e-16 * np.abs(exact) + floor).any(), (
            code
        )
        count = len(EDGES) if code in ("exp", "atan") else 2
        with np.errstate(all="ignore"):
            expected = record.in_numpy(EDGES[:count])
        np.testing.assert_allclose(found[len(POINTS) :][:count], expected, rtol=3e-16, err_msg=code)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads ELF symbols")
def test_the_core_calls_no_mathematics_in_libm(built):
    for package in (built / "trial", ROOT / "generated" / "seaeos"):
        symbols = run("nm", "--dynamic", "--undefined-only", package / output.CORE)
        assert "PyImport" in symbols
        assert not re.findall(r" (?:exp|log|log1p|atan|sin|cos|pow|sqrt)\b", symbols)


def test_a_kernel_too_large_for_numpy_is_refused():
    module = trial_module(*(result(f"r{n}", (n + 2) * t, "K", "a trial") for n in range(32)))
    with pytest.raises(BadInput, match="every_one has over 32 arguments and results"):
        pipeline.package_of(module, ["python"])
