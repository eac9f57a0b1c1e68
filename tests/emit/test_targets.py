"""The committed C and Fortran: every function of every variant, against Python."""

import ctypes
import re

import numpy as np
import pytest
from support import (
    LARGEST_MODULES,
    MODULES,
    ROOT,
    as_tuple,
    assert_close,
    module_of,
    rounding_between_targets,
    run,
    slow,
    slow_by_size,
    water,
)

import seaeos
from seaeos._runtime.engine import backend as _backend
from seaeos_gen.physics import ENTRIES

C, FORTRAN = ROOT / "generated" / "c", ROOT / "generated" / "fortran"
EXAMPLES = ROOT / "docs" / "examples"
STRICT = ("-Wall", "-Wextra", "-Werror", "-pedantic")
COUNT = 101
LONGEST = ("exact", "rational48", "spiciness", "melting")


def kernels_of(name):
    kernels = module_of(name)._KERNELS.values()
    return [k for k in kernels if not (hasattr(k, "field") or ENTRIES[k.routine].is_private)]


def inputs_for(kernel):
    """Points of the funnel, then fresh water at the surface and at depth, then land."""
    columns = np.array([water(COUNT, kernel.module)[name] for name in kernel.arguments])
    for column, name in zip(columns, kernel.arguments, strict=True):
        if name in ("SA", "SP"):
            column[-3:-1] = 0
        if name == "p":
            column[-3:-1] = 0, 300
    columns[0, -1] = np.nan
    return columns


def assert_as_python(kernel, columns, results):
    share = rounding_between_targets(kernel.routine)
    for mine, expected in zip(results, as_tuple(kernel.call(list(columns))), strict=True):
        assert_close(mine, expected, share, kernel.key)


@pytest.mark.parametrize("name", [slow(name) if name in LONGEST else name for name in MODULES])
def test_c(name, tmp_path):
    source, library = C / f"seaeos_{name}.c", tmp_path / "library.so"
    run(
        "cc",
        "-std=c99",
        *STRICT,
        "-O0",
        "-fPIC",
        "-shared",
        source,
        "-Wl,-z,defs",
        "-lm",
        "-o",
        library,
    )
    run("c++", "-x", "c++", *STRICT, "-fsyntax-only", source.with_suffix(".h"))
    loaded = ctypes.CDLL(library)
    for kernel in kernels_of(name):
        columns, kind = inputs_for(kernel), ctypes.c_int if kernel.is_condition else ctypes.c_double
        results = np.empty((len(kernel.results), COUNT), kind)
        loop, scalar = (loaded[f"seaeos_{name}_{kernel.routine}{end}"] for end in ("_array", ""))
        loop(ctypes.c_size_t(COUNT), *(row.ctypes for row in (*columns, *results)))
        assert_as_python(kernel, columns, results)
        scalar.restype, several = kind, [kind() for _ in results] * (len(results) > 1)
        returned = scalar(*map(ctypes.c_double, columns[:, 7]), *map(ctypes.byref, several))
        np.testing.assert_array_equal([r.value for r in several] or [returned], results[:, 7])


def fortran_driver(name, kernels):
    lines = ["program driver", f"use seaeos_{name}", "implicit none"]
    lines += [f"real(8) :: x({COUNT}, 8), y({COUNT}, 8)", f"logical :: truth({COUNT})"]
    lines += [
        f"open({unit}, file='{file}', access='stream')" for unit, file in ((10, "in"), (11, "out"))
    ]
    lines += ["truth = .false."]
    for kernel in kernels:
        inputs = [f"x(:,{n + 1})" for n in range(len(kernel.arguments))]
        outputs = [f"y(:,{n + 1})" for n in range(len(kernel.results))]
        listed = ", &\n".join(inputs + outputs * (len(outputs) > 1))
        call = f"{kernel.routine}({listed})"
        call = f"merge(1d0, 0d0, {call})" if kernel.is_condition else call
        lines += [f"read(10) {', '.join(inputs)}"]
        lines += [f"call {call}" if len(outputs) > 1 else f"y(:,1) = {call}"]
        lines += [f"write(11) {', '.join(outputs)}", "y = 0"]
        listed = ", &\n".join(inputs + (["truth"] if kernel.is_condition else outputs))
        lines += [f"call {kernel.routine}_array({COUNT}, {listed})"]
        lines += ["y(:,1) = merge(1d0, 0d0, truth)"] if kernel.is_condition else []
        lines += [f"write(11) {', '.join(outputs)}"]
    return "\n".join([*lines, "end program", ""])


@pytest.mark.parametrize("name", [slow(name) if name in LONGEST else name for name in MODULES])
def test_fortran(name, tmp_path):
    kernels = kernels_of(name)
    (tmp_path / "driver.f90").write_text(fortran_driver(name, kernels))
    np.vstack([inputs_for(kernel) for kernel in kernels]).tofile(tmp_path / "in")
    source = FORTRAN / f"seaeos_{name}.f90"
    run("gfortran", "-std=f2008", *STRICT, source, "driver.f90", "-o", "driver", cwd=tmp_path)
    run("./driver", cwd=tmp_path)
    rows = iter(np.fromfile(tmp_path / "out").reshape(-1, COUNT))
    for kernel in kernels:
        elemental, by_row = ([next(rows) for _ in kernel.results] for _ in range(2))
        assert_as_python(kernel, inputs_for(kernel), elemental)
        np.testing.assert_array_equal(by_row, elemental, kernel.key)


@pytest.mark.parametrize(
    "command",
    [
        ("cc", "-std=c99", f"-I{C}", C / "seaeos_poly75.c", EXAMPLES / "density.c", "-lm"),
        ("c++", f"-I{C}", "-x", "c", C / "seaeos_poly75.c", "-x", "c++", EXAMPLES / "density.c"),
        ("gfortran", "-std=f2008", FORTRAN / "seaeos_poly75.f90", EXAMPLES / "density.f90"),
    ],
    ids=["c", "c++", "fortran"],
)
def test_example_program(command, tmp_path):
    run(*command, *STRICT, "-o", "example", cwd=tmp_path)
    columns = seaeos.rho_alpha_beta([35, 34.9, 34.7], [20, 10, 2], [0, 500, 4000])
    expected = [seaeos.rho(35, 10, 1000), *np.ravel(columns, order="F")]
    np.testing.assert_allclose(
        np.array(run("./example", cwd=tmp_path).split(), float), expected, rtol=1e-6
    )


@pytest.mark.skipif("avx2" not in _backend.core.instruction_sets, reason="the flags are for x86")
@pytest.mark.parametrize(
    "name",
    [
        "common",
        "salinity",
        "gases",
        "jmd95",
        *map(slow_by_size, ("spiciness", "isopycnals", "ice", *LARGEST_MODULES)),
    ],
)
def test_array_loops_vectorise_at_O2(name, tmp_path):
    source, report = C / f"seaeos_{name}.c", tmp_path / "report"
    # The first x86-64 processors cannot turn a vector of comparisons into infunnel's integers.
    flags = ("-O2", "-mavx2", "-mfma") if name == "common" else ("-O2",)
    # Without -fno-ipa-icf, one of two equal loops would become a call to the other.
    run(
        "gcc",
        *STRICT,
        *flags,
        "-fno-ipa-icf",
        f"-fopt-info-vec-optimized={report}",
        "-c",
        source,
        cwd=tmp_path,
    )
    loops = {
        n for n, line in enumerate(source.read_text().splitlines(), 1) if "for (size_t" in line
    }
    assert loops
    assert loops <= set(
        map(int, re.findall(r":(\d+):\d+: optimized: loop vectorized", report.read_text()))
    )
