"""The mean and the first moment across a layer."""

import numpy as np
import pytest
from support import ROOT, VARIANTS, module_of, run, slow

import seaeos
from seaeos_gen.audit.precise import PrecisePotential, mp
from seaeos_gen.spec.loader import built_in

EXPLICIT = [name for name in VARIANTS if name != "exact"]
THICKNESSES = (1e-9, 1e-4, 1, 300, 3000)
# Salinity, temperature and the top of the layer.
WATERS = ((35, 2, 5000), (34.5, 25, 0), (0, 10, 500))
REFERENCES = {"rho": 1035, "specvol": 1 / 1035}


def by_quadrature(f, middle, thickness):
    with mp.workdps(60):
        return [
            float(
                mp.quad(
                    lambda u, n=n: u**n * f(middle + u * mp.mpf(thickness)),
                    [-0.5, 0.5],
                    method="gauss-legendre",
                )
            )
            for n in (0, 1)
        ]


@pytest.mark.parametrize("of", REFERENCES)
@pytest.mark.parametrize("name", EXPLICIT)
def test_against_multiprecision_quadrature(name, of):
    potential, reference = PrecisePotential(built_in(name)), REFERENCES[of]
    true = potential.rho if of == "rho" else potential.v
    for S, T, top in WATERS:
        for thickness in THICKNESSES:
            middle = top + thickness / 2
            expected = by_quadrature(
                lambda p, S=S, T=T: true(mp.mpf(S), mp.mpf(T), p) - reference, middle, thickness
            )
            found = getattr(module_of(name), f"{of}_moments")(S, T, middle, thickness, reference)
            np.testing.assert_allclose(found, expected, rtol=1e-10, atol=0)


@pytest.mark.parametrize("of", REFERENCES)
@pytest.mark.parametrize("name", EXPLICIT)
def test_a_vanished_layer_is_its_middle(name, of, backend):
    module, (S, T, p) = module_of(name), np.transpose(WATERS)
    M0, M1 = getattr(module, f"{of}_moments")(S, T, p, 0, REFERENCES[of])
    anomaly = getattr(module, f"{of}_anomaly")(S, T, p, REFERENCES[of])
    np.testing.assert_allclose(M0, anomaly, rtol=0, atol=2e-17 * REFERENCES[of])
    assert M1.tolist() == [0, 0, 0]


def test_the_mean_of_specific_volume_is_the_change_in_enthalpy():
    M0, _ = seaeos.specvol_moments(35, 10, 1500, 1000, 0)
    assert pytest.approx(seaeos.enthalpy_diff(35, 10, 1000, 2000), 1e-14) == 1e7 * M0


def test_the_vertical_is_the_variants_own():
    assert "thickness of the layer [m]" in seaeos.roquet55.rho_moments.__doc__
    assert "thickness of the layer [dbar]" in seaeos.jmd95.rho_moments.__doc__
    with pytest.warns(seaeos.InputWarning, match="middle is positive"):
        seaeos.roquet55.rho_moments(35, 10, -1000, 10, 1035)


IN_FORTRAN = """use seaeos_NAME
real(8) :: S(9) = 35, T(9) = 10, p(9) = 0, D(9) = 0, r(9) = 1035, M(9, 4)
D(8:) = 1d-9
call rho_moments_array(9, S, T, p, D, r, M(:, 1), M(:, 2))
call specvol_moments_array(9, S, T, p, D, 1 / r, M(:, 3), M(:, 4))
print *, M(1, :), M(9, :)
end"""
IN_C = """#define _GNU_SOURCE
#include <fenv.h>
#include <stdio.h>
#include "c/seaeos_NAME.h"
int main(void)
{
    double M[4];
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    for (double D = 0; D < 2e-9; D += 1.0000001e-9) {
        seaeos_NAME_rho_moments(35, 10, 0, D, 1035, M, M + 1);
        seaeos_NAME_specvol_moments(35, 10, 0, D, 1 / 1035.0, M + 2, M + 3);
        printf("%.17g %.17g %.17g %.17g ", M[0], M[1], M[2], M[3]);
    }
}"""


@pytest.mark.parametrize("name", [n if n == "wright97_full" else slow(n) for n in EXPLICIT])
def test_a_vanished_layer_does_not_trap(name, command, tmp_path):
    options = ("--functions", "rho_moments,specvol_moments", "--target", "c,fortran")
    assert command("generate", name, *options, "--out", tmp_path)[0] == 0
    (tmp_path / "main.f90").write_text(IN_FORTRAN.replace("NAME", name))
    (tmp_path / "main.c").write_text(IN_C.replace("NAME", name))
    functions = [(getattr(module_of(name), f"{of}_moments"), r) for of, r in REFERENCES.items()]
    expected = [f(35, 10, 0, D, reference) for D in (0, 1e-9) for f, reference in functions]
    for words in (
        ("gfortran", "-ffpe-trap=invalid,zero,overflow", f"fortran/seaeos_{name}.f90", "main.f90"),
        ("gcc", f"c/seaeos_{name}.c", "main.c", "-lm"),
    ):
        run(*words, "-O2", cwd=tmp_path)
        found = np.array(run(tmp_path / "a.out").split(), float)
        np.testing.assert_allclose(found, np.ravel(expected), rtol=1e-6, atol=0)


def test_every_target_has_them():
    for name in EXPLICIT:
        for path in (f"c/seaeos_{name}.h", f"fortran/seaeos_{name}.f90"):
            text = (ROOT / "generated" / path).read_text("utf-8")
            assert "rho_moments_array" in text
            assert "specvol_moments_array" in text
