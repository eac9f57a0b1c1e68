"""precision="single": its accuracy, its bits, its refusals, and its other targets."""

import ctypes
import inspect

import dask.array as da
import jax
import numpy as np
import pandas as pd
import pytest
import sympy
import xarray as xr
from support import (
    MODELS,
    WITH_IMPOSSIBLE_VALUES,
    arguments,
    as_tuple,
    assert_close,
    assert_same,
    funnel,
    module_of,
    pointwise_functions,
    run,
)

import seaeos
from seaeos_gen import pipeline
from seaeos_gen.audit.single import single_precision
from seaeos_gen.spec.loader import find
from seaeos_gen.symbolic import centring

SA, CT, p = funnel(300_000).astype("f4")
OF_EVERY_VARIANT = ("rho", "specvol", "alpha", "beta", "rho_alpha_beta", "rho_first_derivatives")


def offered():
    for name, function in pointwise_functions().items():
        kernel = getattr(inspect.getmodule(function), "_KERNELS", {}).get(function.__name__)
        if kernel and kernel.single_cost:
            yield name, function


def test_what_is_offered():
    names = dict(offered())
    wanted = [f"{model}.{name}" for model in ("poly75", *MODELS) for name in OF_EVERY_VARIANT]
    wanted += [f"{model}.specvol_first_derivatives" for model in ("poly75", *MODELS)]
    wanted += [f"{m}.sound_speed" for m in MODELS if hasattr(module_of(m), "sound_speed")]
    wanted += [*(f"poly75.sigma{n}" for n in range(5)), "poly75.sound_speed", "exact.CT_from_pt"]
    wanted += ["common.p_from_z", "common.z_from_p", "common.SR_from_SP", "salinity.SP_from_C"]
    wanted += ["salinity.SA_from_SP", "exact.CT_from_t", "exact.t_from_CT"]
    assert "exact.rho" not in names
    assert set(wanted) - names.keys() == set()


def test_density_is_nearly_as_good_as_its_rounding(every_backend):
    assert abs(seaeos.rho(SA, CT, p, precision="single") - seaeos.rho(SA, CT, p)).max() < 8e-5
    assert abs(seaeos.sigma0(SA, CT, precision="single") - seaeos.sigma0(SA, CT)).max() < 1.2e-5


@WITH_IMPOSSIBLE_VALUES
def test_every_form_is_near_the_double_and_keeps_its_bits(every_backend):
    for name, function in offered():
        values = [value.astype("f4") for value in arguments(function, 1100)]
        values[0][3::7], values[0][600:700], values[0][5] = np.nan, np.nan, 0
        whole = as_tuple(function(*values, precision="single"))
        for single, double in zip(whole, as_tuple(function(*values)), strict=True):
            assert single.dtype == np.float32
            assert_close(single, double, 1e-6, name)
        for cut in (slice(1, None), slice(5, 8), slice(None, None, -3), slice(513, 590), 3, 4):
            part = function(*(value[cut] for value in values), precision="single")
            assert [r.tobytes() for r in as_tuple(part)] == [r[cut].tobytes() for r in whole], name
        level = [*values[:-1], values[-1][9] if values[:-1] else np.full(1100, values[-1][9])]
        varying = [*values[:-1], np.append(np.full(1099, values[-1][9]), np.float32(1))]
        pairs = (as_tuple(function(*v, precision="single")) for v in (level, varying))
        for hoisted, general in zip(*pairs, strict=True):
            assert hoisted[:-1].tobytes() == general[:-1].tobytes(), name


def test_whole_scripts_end_within_5e_5_of_the_double(every_backend):
    lon, lat = np.random.default_rng(2).uniform((-180, -85), (360, 89), (len(p), 2)).T.astype("f4")
    t = seaeos.t_from_CT(SA, CT, p, dtype="f4")
    C = seaeos.C_from_SP(SA + 0.01, t, p, dtype="f4")

    def from_casts(**how):
        salinity = seaeos.SA_from_SP(seaeos.SP_from_C(C, t, p, **how), p, lon, lat, **how)
        return seaeos.sigma0(salinity, seaeos.CT_from_t(salinity, t, p, **how), **how)

    def from_a_model(**how):
        salinity = seaeos.SA_from_SP(SA, seaeos.p_from_z(-p, lat, **how), lon, lat, **how)
        return seaeos.sigma0(salinity, seaeos.CT_from_pt(salinity, CT, **how), **how)

    for script in (from_casts, from_a_model):
        assert abs(script(precision="single") - script()).max() < 5e-5


def test_rounding_carries_no_point_into_the_next_cell_of_the_atlas(every_backend):
    """The atlas jumps at the edges of cells, by up to 0.078 g/kg."""
    edges = np.meshgrid(np.arange(-180, 180, 4, dtype="f4"), np.arange(-82, 50, 4, dtype="f4"))
    lon, lat = (np.nextafter(values, np.float32(-999)) for values in edges)
    single = seaeos.SA_from_SP(35, 2000, lon, lat, precision="single")
    assert abs(single - seaeos.SA_from_SP(35, 2000, lon, lat)).max() < 1e-5


@WITH_IMPOSSIBLE_VALUES
def test_a_short_solver_gives_nan_and_no_wrong_number(backend):
    t = np.linspace(-50, 400, 2000, dtype="f4")
    single, double = (seaeos.CT_from_t(35, t, 9000, precision=own) for own in ("single", "double"))
    is_found = np.isfinite(single)
    assert is_found[(-12 <= t) & (t <= 45)].all() and not is_found.all()
    np.testing.assert_allclose(single[is_found], double[is_found], rtol=2e-6, atol=2e-5)


def test_land_changes_no_other_bit(every_backend):
    land = np.arange(len(SA)) % 1000 < 900
    rho = seaeos.rho(np.where(land, np.nan, SA), CT, p, precision="single")
    assert_same(rho, np.where(land, np.nan, seaeos.rho(SA, CT, p, precision="single")))


def test_bits_do_not_depend_on_threads():
    outcomes = set()
    for count in (1, 2, 5):
        seaeos.set_num_threads(count)
        outcomes.add(seaeos.rho(SA[1:], CT[1:], p[1:], precision="single").tobytes())
    assert len(outcomes) == 1


@pytest.mark.parametrize(
    "kind", [list, np.float64, np.ma.array, pd.Series, xr.DataArray, da.from_array]
)
def test_every_kind_of_input(kind, backend):
    expected = seaeos.rho(SA[:9], CT[:9], 100, precision="single")
    result = seaeos.rho(kind(SA[:9]), CT[:9], 100, precision="single")
    assert result.dtype == np.float32
    assert_same(result, expected)


def test_scalars_dtype_and_out(backend):
    single = seaeos.rho(35.1, 10, 1000, precision="single")
    assert type(single) is np.float32
    assert_same(seaeos.rho(35.1, 10, 1000, precision="single", dtype=float), np.float64(single))
    for dtype in ("f4", "f8"):
        out = np.zeros(3, dtype)
        assert seaeos.rho(35.1, 10, 1000, precision="single", out=out) is out
        assert (out == single).all()
    rounded = seaeos.rho(SA[:999], CT[:999], p[:999], dtype=np.float32)
    assert_same(rounded, seaeos.rho(SA[:999], CT[:999], p[:999]).astype("f4"))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("enthalpy", (35, 10, 0)),
        ("Sstar_from_SP", (35, 10, 0, 0)),
        ("gibbs", (0, 0, 0, 35, 10, 0)),
        ("gibbs", ([0, 1], 0, 0, 35, 10, 0)),
        ("Nsquared", ([35, 35], [9, 8], [0, 9])),
    ],
)
def test_the_others_refuse_by_name(name, values):
    function = getattr(seaeos, name)
    with pytest.raises(ValueError, match=f"{name} has no form in single precision"):
        function(*values, precision="single")
    with pytest.raises(ValueError, match=f"{name}: precision must be 'double' or 'single'"):
        function(*values, precision=32)


@pytest.mark.parametrize("has_double", [False, True])
def test_jax_takes_the_same_forms(has_double):
    options = {"precision": "single"} if has_double else {}
    with jax.enable_x64(has_double):
        rho = jax.jit(lambda *values: seaeos.rho(*values, **options))(SA, CT, p)
        assert rho.dtype == np.float32
        slope = jax.grad(lambda salinity: seaeos.rho(salinity, 10.0, 0.0, **options))(35.0)
    assert abs(np.asarray(rho) - seaeos.rho(SA, CT, p)).max() < 8e-5
    assert float(slope) == pytest.approx(seaeos.rho_first_derivatives(35, 10, 0)[0], rel=1e-6)


FORTRAN = """subroutine each(n, SA, CT, p, values) bind(c)
  use iso_c_binding
  use seaeos_poly75_single
  integer(c_size_t), value :: n
  real(c_float) :: SA(n), CT(n), p(n), values(n)
  values = rho(SA, CT, p)
end subroutine"""


def test_c_and_fortran(command, tmp_path):
    options = ("--precision", "single", "--target", "c,fortran", "--out", tmp_path)
    assert command("generate", "poly75", "--functions", "rho,rho_alpha_beta", *options)[0] == 0
    (tmp_path / "each.f90").write_text(FORTRAN)
    strict = ("-O2", "-Wall", "-Wextra", "-Werror", "-fPIC", "-shared")
    sources = ("c/seaeos_poly75_single.c", "-lm", "-Wdouble-promotion", "-Wconversion")
    run("gcc", "-std=c99", *strict, *sources, "-o", "c.so", cwd=tmp_path)
    sources = ("fortran/seaeos_poly75_single.f90", "each.f90", "-Wconversion-extra")
    run("gfortran", "-std=f2008", *strict, *sources, "-o", "f.so", cwd=tmp_path)
    for library, name in (("c.so", "seaeos_poly75_single_rho_array"), ("f.so", "each")):
        rho = np.zeros_like(SA)
        pointers = [np.ctypeslib.as_ctypes(array) for array in (SA, CT, p, rho)]
        ctypes.CDLL(tmp_path / library)[name](ctypes.c_size_t(len(SA)), *pointers)
        assert abs(rho - seaeos.rho(SA, CT, p)).max() < 8e-5
    status, _, errors = command("generate", "poly75", "--functions", "rho,enthalpy", *options)
    assert (status, "poly75 has no enthalpy" in errors) == (2, True)


def test_the_audit_catches_a_wrong_form(monkeypatch):
    def failures():
        module = pipeline.build_module(find("roquet55"), ["rho", "alpha"])
        return [finding.check for finding in single_precision(module, {}) if not finding.passed]

    assert failures() == []
    shift = centring.Centring._shift
    # Far too small for any measurement to see.
    monkeypatch.setattr(
        centring.Centring,
        "_shift",
        lambda self, axis: shift(self, axis)._replace(
            shift=shift(self, axis).shift * (10**12 + 1) / 10**12
        ),
    )
    assert failures() == ["Forms in single precision"]


def test_the_audit_catches_a_solver_of_another_equation(monkeypatch):
    solve = centring.solve_in_single

    def slightly_off(library, root, rewritten):
        def moved(term):
            return rewritten(term) + sympy.Rational(int(term == root.residual), 10**12)

        return solve(library, root, moved)

    monkeypatch.setattr(centring, "solve_in_single", slightly_off)
    module = pipeline.build_module(find("exact"), ["CT_from_t"])
    failed = [finding.check for finding in single_precision(module, {}) if not finding.passed]
    assert failed == ["Forms in single precision"]


@pytest.mark.parametrize(
    ("module", "name", "point"),
    [("common", "p_from_z", (-1000, 30, 0, 0)), ("salinity", "SP_from_C", (1.5, 10, 0))],
)
def test_a_solver_in_c_and_fortran(module, name, point, command, tmp_path):
    options = ("--functions", name, "--precision", "single", "--target", "c,fortran")
    assert command("generate", module, *options, "--out", tmp_path)[0] == 0
    file, call = f"seaeos_{module}_single", f"{name}{tuple(map(float, point))}"
    (tmp_path / "main.f90").write_text(f"use {file}\nprint *, {call}\nend")
    (tmp_path / "main.c").write_text(
        f'#include <stdio.h>\n#include "c/{file}.c"\n'
        f'int main(void) {{ printf("%.9g", (double){file}_{call}); }}'
    )
    strict = ("-O2", "-Wall", "-Wextra", "-Werror")
    for words in (
        ("gcc", "-std=c99", "-Wdouble-promotion", "-Wconversion", "main.c", "-lm"),
        ("gfortran", "-std=f2008", "-Wconversion", f"fortran/{file}.f90", "main.f90"),
    ):
        run(*words, *strict, cwd=tmp_path)
        found = float(run("./a.out", cwd=tmp_path))
        assert found == pytest.approx(getattr(seaeos, name)(*point), rel=1e-6)


def test_a_form_that_would_lose_digits_is_not_offered(tmp_path):
    (tmp_path / "rough.toml").write_text(
        'format = 1\nname = "rough"\ntemperature = "t"\nrange = { t = [0, 40] }\n'
        'density = "1000 + 1e4 * (sqrt(t + 100.1) - sqrt(t + 100))"\n'
    )
    single = pipeline.build_module(find(str(tmp_path / "rough.toml")), ["alpha"]).single
    assert "in single precision it would be off by" in single.omitted["alpha"]
