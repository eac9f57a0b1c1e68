"""What an ocean model needs: loops that vectorise, a salinity floor, anomalies, and GPUs."""

import re
import subprocess

import numpy as np
import pytest
from support import (
    MODULES,
    ROOT,
    VARIANTS,
    WITH_IMPOSSIBLE_VALUES,
    module_of,
    python,
    require,
    run,
    slow,
)

import seaeos
from seaeos._runtime.engine import backend as _backend
from seaeos_gen.physics import ENTRIES

EXPLICIT = [name for name in VARIANTS if name != "exact"]
DENSITY = ("rho", "rho_first_derivatives", "rho_second_derivatives")
ON_X86 = pytest.mark.skipif("avx2" not in _backend.core.instruction_sets, reason="x86's flags")


def quick(*names, of=EXPLICIT):
    return [name if name in names else slow(name) for name in of]


@ON_X86
@pytest.mark.parametrize("floor", [(), slow(("--salinity-floor",))], ids=["plain", "floored"])
@pytest.mark.parametrize("name", quick("jmd95"))
def test_the_rows_of_density_and_its_derivatives_vectorise(name, floor, command, tmp_path):
    functions = [*DENSITY, *(n.replace("rho", "specvol") for n in DENSITY), "rho_anomaly"]
    options = ("--functions", ",".join(functions), "--target", "c,fortran", "--out", tmp_path)
    assert command("generate", name, *options, *floor)[0] == 0
    for compiler, source, loop, report in (
        ("gcc", f"c/seaeos_{name}.c", "for (size_t", "-fopt-info-vec-optimized"),
        ("clang", f"c/seaeos_{name}.c", "for (size_t", "-Rpass=loop-vectorize"),
        ("gfortran", f"fortran/seaeos_{name}.f90", "do i = 1, n /", "-fopt-info-vec-optimized"),
    ):
        require(compiler)
        lines = (tmp_path / source).read_text().splitlines()
        loops = {number for number, line in enumerate(lines, 1) if loop in line}
        assert len(loops) == len(functions)
        for machine in ("-march=native", "-march=haswell"):
            words = [compiler, "-O2", machine, report, "-c", source]
            said = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True).stderr
            found = re.findall(r":(\d+):\d+: (?:optimized: loop v|remark: v)ectorized", said)
            assert loops <= set(map(int, found)), (compiler, machine)


POINTS = [(-0.01, 10, 1000), (0, 10, 1000), (0, 0, 0), (-99, 10, 1000), (2e-8, 4, 9), (35, 9, 99)]
IN_FORTRAN = """program traps
  use seaeos_{name}
  real(8) :: x(24, 3), y(24, 9), z(24, 9)
  read(*, *) x
  y(:,1) = rho(x(:,1), x(:,2), x(:,3))
  call rho_first_derivatives(x(:,1), x(:,2), x(:,3), y(:,2), y(:,3), y(:,4))
  call rho_second_derivatives(x(:,1), x(:,2), x(:,3), y(:,5), y(:,6), y(:,7), y(:,8), y(:,9))
  call rho_array(24, x(:,1), x(:,2), x(:,3), z(:,1))
  call rho_first_derivatives_array(24, x(:,1), x(:,2), x(:,3), z(:,2), z(:,3), z(:,4))
  call rho_second_derivatives_array(24, x(:,1), x(:,2), x(:,3), &
      z(:,5), z(:,6), z(:,7), z(:,8), z(:,9))
  print *, y, z
end program"""
IN_C = """#define _GNU_SOURCE
#include <fenv.h>
#include <stdio.h>
#include "c/seaeos_NAME.h"
int main(void)
{
    double x[3][24], y[9][24];
    for (int i = 0; i < 72; i++)
        if (scanf("%lf", &x[i / 24][i % 24]) != 1)
            return 1;
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    seaeos_NAME_rho_array(24, x[0], x[1], x[2], y[0]);
    seaeos_NAME_rho_first_derivatives_array(24, x[0], x[1], x[2], y[1], y[2], y[3]);
    seaeos_NAME_rho_second_derivatives_array(24, x[0], x[1], x[2], y[4], y[5], y[6], y[7], y[8]);
    for (int i = 0; i < 216; i++)
        printf("%.17g\\n", y[i / 24][i % 24]);
}"""


@ON_X86
@pytest.mark.parametrize("name", quick("jmd95", "roquet55", of=VARIANTS))
@WITH_IMPOSSIBLE_VALUES
def test_with_the_floor_nothing_traps(name, command, tmp_path):
    options = ("--functions", ",".join(DENSITY), "--salinity-floor", "--out", tmp_path)
    assert command("generate", name, *options)[0] == 0
    (tmp_path / "main.f90").write_text(IN_FORTRAN.format(name=name))
    (tmp_path / "main.c").write_text(IN_C.replace("NAME", name))
    points = np.array(POINTS * 4, float).T
    flags = ("-O3", "-march=native", "-o", "main")
    traps = "-ffpe-trap=invalid,zero,overflow"
    found = []
    for words in (
        ("gfortran", *flags, traps, f"fortran/seaeos_{name}.f90", "main.f90"),
        ("gcc", *flags, f"c/seaeos_{name}.c", "main.c", "-lm"),
    ):
        run(*words, cwd=tmp_path)
        text = " ".join(map(str, points.ravel()))
        done = subprocess.run(tmp_path / "main", input=text, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        found += list(np.array(done.stdout.split(), float).reshape(-1, 9, 24))
    calls = f"(getattr({name}, f)(*np.array({points.tolist()})) for f in {DENSITY})"
    script = f"import numpy as np, {name}; print(*np.vstack([*{calls}]).ravel())"
    printed = python(script, cwd=tmp_path, SEAEOS_BACKEND="numpy")
    found.append(np.array(printed.split(), float).reshape(9, 24))

    plain = np.vstack([getattr(module_of(name), function)(*points) for function in DENSITY])
    has_offset = name in ("poly75", "roquet55", "roquet55_specvol", "nemo_eos80")
    for values in found:
        assert np.isfinite(values).all()
        np.testing.assert_allclose(values[:, 4:6], plain[:, 4:6], rtol=1e-9)
        np.testing.assert_allclose(values[0], found[0][0], rtol=1e-9)
        expected = plain[:, 0] if has_offset else values[:, 1]
        np.testing.assert_allclose(values[:, 0], expected, rtol=1e-11)


@pytest.mark.slow
def test_the_floor_changes_no_bit_above_it_in_either_precision(command, tmp_path):
    functions = ("--functions", ",".join(DENSITY), "--target", "python", "--compile")
    assert command("generate", "jmd95", *functions, "--salinity-floor", "--out", tmp_path)[0] == 0
    script = f"""import numpy as np, jmd95, seaeos
SP = np.append(np.geomspace(1.001e-8, 42, 999), np.nan)
for name, precision in zip({DENSITY * 2}, ["double"] * 3 + ["single"] * 2):
    pair = (getattr(m, name)(SP, 9, 999, precision=precision) for m in (jmd95, seaeos.jmd95))
    np.testing.assert_array_equal(*pair, name)
print(jmd95.rho(-1, 9, 9, precision="single") == seaeos.jmd95.rho(0, 9, 9, precision="single"))
print(jmd95.rho_second_derivatives(0, 9, 9)[0] / seaeos.jmd95.rho_second_derivatives(1e-8, 9, 9)[0])
"""
    same, ratio = python(script, cwd=tmp_path).split()
    assert (same, float(ratio)) == ("True", pytest.approx(1, rel=1e-6))


def noise(values):
    """The largest departure from a smooth curve."""
    line, values = np.linspace(-1, 1, len(values)), values - values[0]
    return abs(values - np.polyval(np.polyfit(line, values, 2), line)).max()


@pytest.mark.parametrize("name", EXPLICIT)
def test_anomalies_keep_their_digits(name, every_backend):
    module, steps, worst = module_of(name), np.arange(2000) * 2.0**-24, 0
    for S, T, p in ((35, 25, 1000), (35, 10, 0), (34.7, 2, 2000), (34.7, 1, 4000)):
        anomaly, rho = module.rho_anomaly(S, T + steps, p, 1035), module.rho(S, T + steps, p)
        worst = max(worst, noise(anomaly))
        assert noise(rho - 1035) > 5e-14
        np.testing.assert_allclose(anomaly, rho - 1035, rtol=0, atol=3e-12)
        assert noise(module.specvol_anomaly(S, T + steps, p, 1 / 1035)) < 3e-20
    print(name, every_backend, worst)
    assert worst < 2e-14
    assert not hasattr(seaeos.exact, "rho_anomaly")


ON_A_GPU = """program on_gpu
  use seaeos_jmd95
  implicit none
  real(8) :: S(64) = 35.5d0, T(64) = 3, p(64) = 3000, r(64), h(64), d(64, 5)
  integer :: i
  {directive}
  do i = 1, 64
    r(i) = rho(S(i), T(i), p(i))
    call rho_second_derivatives_array(1, S(i), T(i), p(i), d(i,1), d(i,2), d(i,3), d(i,4), d(i,5))
    h(i) = dynamic_enthalpy(S(i), T(i), p(i))
  end do
  print '(f11.5)', r(64) + 0 * (h(1) + d(1, 1))
end program"""


@pytest.mark.slow
@ON_X86
@pytest.mark.parametrize(
    ("option", "directive"),
    [("-fopenacc", "!$acc parallel loop"), ("-fopenmp", "!$omp target teams distribute")],
)
def test_a_gpu_loop_in_another_file_links(option, directive, tmp_path):
    source = (ROOT / "generated/fortran/seaeos_jmd95.f90").read_text()
    (tmp_path / "main.f90").write_text(ON_A_GPU.format(directive=directive))
    flags = (
        "-O2",
        option,
        "-foffload=nvptx-none",
        "-foffload-options=-lm -march=sm_80",
        "-fcf-protection=none",
    )
    (tmp_path / "eos.f90").write_text(source)
    run("gfortran", *flags, "eos.f90", "main.f90", "-o", "main", cwd=tmp_path)
    assert b".visible .func" in (tmp_path / "main").read_bytes()
    assert run("./main", cwd=tmp_path).strip() == "1041.83267"
    (tmp_path / "eos.f90").write_text(re.sub(r"!\$(acc|omp) .*", "", source))
    with pytest.raises(AssertionError, match=r"unresolved symbol|marked for offloaded"):
        run("gfortran", *flags, "eos.f90", "main.f90", "-o", "main", cwd=tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", MODULES)
def test_the_c_compiles_as_cuda_device_code(name):
    source = ROOT / "generated" / "c" / f"seaeos_{name}.c"
    device = ("--cuda-device-only", "--cuda-gpu-arch=sm_80", "-nocudainc", "-nocudalib")
    ptx = run("clang", "-x", "cuda", *device, "-Wall", "-S", "-o", "-", source)
    wanted = {k.routine for k in module_of(name)._KERNELS.values() if not hasattr(k, "field")}
    wanted -= {entry.name for entry in ENTRIES.values() if entry.is_private}
    assert set(re.findall(rf"\.visible \.func .*?seaeos_{name}_(\w+)\(", ptx)) == wanted
    assert ".extern .func" not in ptx
