"""Seeded property tests: derivatives, inverses, anomalies and limits."""

from functools import cache

import hand_equations as hand
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    FAMILIES,
    MODELS,
    MODULES,
    PRIVATE_SUBJECTS,
    SUBJECTS,
    VARIANTS,
    WITH_IMPOSSIBLE_VALUES,
    WITH_ODD_CASTS,
    as_tuple,
    assert_close,
    funnel,
    module_of,
    rounding_between_targets,
    water,
)

import seaeos
from seaeos._runtime.engine import backend as _backend
from seaeos_gen.audit.accuracy import TOLERANCES
from seaeos_gen.audit.reference import Reference
from seaeos_gen.derive.catalog import Catalog, find_home
from seaeos_gen.derive.ocean import across_funnel
from seaeos_gen.spec.loader import built_in

SHARES = st.integers(0, 10**6).map(lambda n: n / 10**6)


@st.composite
def funnel_point(draw):
    """Walls included: fresh water, freezing water and the surface."""
    SA, CT, p = (np.array([draw(SHARES)]) for _ in range(3))
    return tuple(float(values[0]) for values in across_funnel(SA, CT, 8000 * p).values())


@cache
def reference(name):
    return Reference(None if name in SUBJECTS else built_in(name))


@pytest.mark.parametrize("name", VARIANTS)
@settings(max_examples=4)
@given(point=funnel_point())
def test_derivatives_are_high_precision_differences_of_their_parents(name, point):
    S, T, p = point
    state = {"SA": S, "SP": S, "CT": T, "pt": T, "t": T, "p": p, "depth": p}
    for function in Catalog(built_in(name)).functions:
        if function.results[-1].order and set(function.arguments) <= state.keys():
            kernel = module_of(name)._KERNELS[function.name]
            typical = as_tuple(kernel.call([water(200)[n] for n in function.arguments]))
            ours = as_tuple(kernel.call([state[n] for n in function.arguments]))
            root = function.results[0].quantity.root
            start = state | {root.unknown.name: ours[0]} if root else state
            truths = [reference(name).value(result.quantity, start) for result in function.results]
            for result, mine, truth, values in zip(
                function.results, ours, truths, typical, strict=True
            ):
                magnitude = max(np.nanmax(np.abs(values)), abs(mine) if np.isfinite(mine) else 0)
                assert mine == pytest.approx(
                    float(truth), rel=0, abs=TOLERANCES[result.order] * magnitude
                ), result.name


@pytest.mark.parametrize(
    ("name", "share"), [(name, 1e-14 if name == "common" else 1e-13) for name in SUBJECTS]
)
@pytest.mark.slow
def test_functions_of_no_variant_match_high_precision(name, share, every_backend):
    points = water(4 if name in ("melting", "frazil") else 8, name)
    rows = [
        dict(zip(points, map(float, row), strict=True))
        for row in zip(*points.values(), strict=True)
    ]
    for function in Catalog(find_home(name)).functions:
        ours = module_of(name)._KERNELS[function.name].call([points[n] for n in function.arguments])
        for mine, result in zip(as_tuple(ours), function.results, strict=True):
            truth = [float(reference(name).value(result.quantity, row)) for row in rows]
            assert_close(mine, truth, share, function.name)


@pytest.mark.parametrize("name", MODULES + PRIVATE_SUBJECTS)
@WITH_ODD_CASTS
def test_every_instruction_set_agrees_with_numpy(name, every_backend):
    for key, kernel in module_of(name)._KERNELS.items():
        values = [water(1001, name)[argument] for argument in kernel.arguments]
        ours = as_tuple(kernel.call(values))
        _backend.use(None)
        expected = as_tuple(kernel.call(values))
        _backend.use(None if every_backend == "numpy" else every_backend)
        for mine, its in zip(ours, expected, strict=True):
            assert_close(mine, its, rounding_between_targets(key), key)


@pytest.mark.parametrize("name", FAMILIES)
@given(point=funnel_point())
def test_inverses_round_trip(name, point, backend):
    family, (SA, CT, p) = getattr(seaeos, name), point
    rho = family.rho(SA, CT, p)
    assert family.CT_from_enthalpy(SA, family.enthalpy(SA, CT, p), p) == pytest.approx(
        CT, abs=4e-12
    )
    assert family.SA_from_rho(rho, CT, p) == pytest.approx(SA, abs=4e-12)
    roots = np.array(family.CT_from_rho(rho, SA, p))
    assert np.nanmin(np.abs(roots - CT)) <= 2e-15 / abs(family.alpha(SA, CT, p)) + 4e-12
    assert np.nanmax(np.abs(family.rho(SA, roots, p) - rho)) < 3e-12
    assert abs(family.alpha(SA, family.CT_maxdensity(SA, p), p)) < 1e-16


@given(
    SA=st.floats(0, 50), t=st.floats(-10, 45), p=st.floats(0, 12_000), p_ref=st.floats(0, 12_000)
)
def test_temperatures_round_trip_beyond_the_funnel(SA, t, p, p_ref, backend):
    back = pytest.approx(t, abs=1e-12)
    assert seaeos.t_from_CT(SA, seaeos.CT_from_t(SA, t, p), p) == back
    assert seaeos.pt_from_t(SA, seaeos.pt_from_t(SA, t, p, p_ref), p_ref, p) == back
    assert seaeos.pt_from_CT(SA, seaeos.CT_from_pt(SA, t)) == back
    assert seaeos.pt_from_entropy(SA, seaeos.entropy_from_pt(SA, t)) == back
    assert seaeos.CT_from_entropy(SA, seaeos.entropy_from_CT(SA, t)) == back


@given(p=st.floats(0, 12_000), lat=st.floats(-90, 90), SP=st.floats(0, 42))
def test_height_and_salinity_round_trip(p, lat, SP, backend):
    assert seaeos.p_from_z(seaeos.z_from_p(p, lat), lat) == pytest.approx(p, abs=1e-11)
    assert seaeos.SP_from_SR(seaeos.SR_from_SP(SP)) == pytest.approx(SP, abs=2e-14)


@pytest.mark.parametrize("name", FAMILIES)
def test_both_roots_of_cold_water_are_found(name, backend):
    family = getattr(seaeos, name)
    SA, share, p = np.random.default_rng(4).uniform(0, (23, 1, 1500), (20_000, 3)).T
    densest, freezing = family.CT_maxdensity(SA, p), seaeos.CT_freezing_poly(SA, p, 0)
    # Crowded towards the maximum, where the two roots meet.
    cold = np.where(densest > freezing, densest - share**4 * (densest - freezing), np.nan)
    rho = family.rho(SA, cold, p)
    warm, colder = family.CT_from_rho(rho, SA, p)
    assert np.isfinite(cold).sum() > 10_000
    np.testing.assert_allclose(colder, cold, rtol=0, atol=3e-5)
    np.testing.assert_allclose(family.rho(SA, warm, p), rho, rtol=0, atol=3e-12)
    assert not (warm < colder - 1e-13).any()  # Equal roots convert from t to CT alike, to rounding.


def test_two_roots_and_one(backend):
    assert seaeos.CT_from_rho(seaeos.rho(5, 1, 0), 5, 0) == pytest.approx((5.144, 1), abs=5e-4)
    assert seaeos.CT_from_rho(seaeos.rho(35, 1, 0), 35, 0) == pytest.approx(
        (1, np.nan), nan_ok=True
    )


@pytest.mark.parametrize("name", FAMILIES)
@WITH_IMPOSSIBLE_VALUES
def test_no_root_gives_nan(name, backend):
    family = getattr(seaeos, name)
    densest = family.rho(5, family.CT_maxdensity(5, 0), 0)
    assert np.isnan(family.CT_from_rho([densest + 1e-9, 1100, 900, 0, np.inf], 5, 0)).all()
    assert np.isnan(family.CT_from_rho(family.rho(35, -2.5, 0), 35, 0)).all()
    assert np.isnan(family.SA_from_rho([family.rho(0, 10, 0) - 1e-6, 900, 1200, 0], 10, 0)).all()
    assert np.isnan(family.CT_from_enthalpy(35, [1e7, -1e7, np.inf], 0)).all()


@WITH_IMPOSSIBLE_VALUES
def test_far_outside_a_solver_gives_a_root_or_nan(backend):
    SA, CT, p = np.random.default_rng(5).uniform((0, -200, -1e4), (300, 400, 6e4), (20_000, 3)).T
    pt, t = seaeos.pt_from_CT(SA, CT), seaeos.t_from_CT(SA, CT, p)
    assert 100 < np.isfinite(t).sum() < 19_000
    assert np.nanmax(np.abs(seaeos.CT_from_pt(SA, pt) - CT)) < 1e-9
    assert (
        np.nanmax(np.abs(seaeos.entropy_from_t(SA, t, p) - seaeos.entropy_from_pt(SA, pt))) < 1e-7
    )


@pytest.mark.parametrize(
    "name", [*FAMILIES, *(m for m in MODELS if hasattr(getattr(seaeos, m), "kappa"))]
)
def test_thin_layers_keep_their_digits(name, backend):
    module, (SA, CT, p) = getattr(seaeos, name), funnel(200)
    deep = p + 1e-7
    expected = 1e4 * (deep - p) * module.specvol(SA, CT, (p + deep) / 2)
    np.testing.assert_allclose(module.enthalpy_diff(SA, CT, p, deep), expected, rtol=1e-13)
    surface = 1e-5 * module.specvol(SA, CT, 5e-10)
    np.testing.assert_allclose(module.dynamic_enthalpy(SA, CT, 1e-9), surface, rtol=1e-13)
    assert not module.enthalpy_diff(SA, CT, p, p).any()


@pytest.mark.parametrize(
    ("name", "v"), [("poly75", hand.specvol_75), ("rational48", hand.specvol_48)]
)
def test_anomalies_keep_their_digits(name, v, backend):
    """Subtracting afterwards would be off by ten times these tolerances, or far more."""
    family, (SA, CT, _) = getattr(seaeos, name), funnel(50)
    sigma = [float(1 / v(S, T, 0) - 1000) for S, T in zip(SA, CT, strict=True)]
    np.testing.assert_allclose(family.sigma0(SA, CT), sigma, rtol=0, atol=4e-14)
    anomaly = float(v(35.16504, 1e-6, 3000) - v(35.16504, 0, 3000))
    assert family.specvol_anom_standard(35.16504, 1e-6, 3000) == pytest.approx(
        anomaly, rel=1e-13, abs=0
    )


def test_fresh_water_gives_the_true_limit(every_backend):
    assert seaeos.pt_first_derivatives(0, 10)[0] == pytest.approx(0.0142, abs=5e-5)
    assert seaeos.gibbs(1, 0, 0, 0, 10, 0) == -np.inf
    assert seaeos.gibbs(2, 0, 0, 0, 10, 0) == np.inf
    assert seaeos.entropy_first_derivatives(0, 10)[0] == np.inf
    for name in ("rational48", "exact"):
        second = getattr(seaeos, name).enthalpy_second_derivatives
        assert second(0, 10, 1000)[0] == np.sign(second(1e-12, 10, 1000)[0]) * np.inf
        assert second(0, 10, 0) == pytest.approx((0, 0, 0), abs=1e-13)


def test_negative_salinity_is_as_in_gsw(every_backend):
    assert seaeos.rho(-0.1, 10, 0) == pytest.approx(
        float(1 / hand.specvol_75(-0.1, 10, 0)), rel=1e-14
    )
    for function in (
        seaeos.rational48.rho,
        seaeos.rho_t_exact,
        seaeos.CT_from_t,
        seaeos.entropy_from_t,
    ):
        assert np.isnan(function(-0.1, 10, 0))
