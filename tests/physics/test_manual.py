"""The manual's hand equations, and values published with the formulations."""

from functools import cache

import hand_equations as hand
import numpy as np
import pytest
from support import FAMILIES, MODELS, assert_close, funnel

import seaeos
from seaeos import rational48
from seaeos_gen.derive.catalog import Catalog
from seaeos_gen.spec.loader import built_in

pytestmark = pytest.mark.usefixtures("every_backend")

EDGES = [(0, 0, 0), (0, 30, 400), (35, 10, 0), (42, 40, 0), (42, -2, 8000), (30, 10, 8000)]
SA, CT, p = np.hstack([np.transpose(EDGES), funnel(10)])
t = seaeos.t_from_CT(SA, CT, p)
p_ref = p[::-1].copy()
NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


@cache
def by_hand(equation, *names):
    columns = [globals()[name] for name in names]
    return np.array([float(equation(*map(float, row))) for row in zip(*columns, strict=True)])


def integral(integrand, start, end):
    """Over pressure in Pa."""
    levels = (start + end) / 2 + (end - start) / 2 * NODES[:, None]
    return 1e4 * (end - start) / 2 * (WEIGHTS @ integrand(levels))


@pytest.mark.parametrize(
    ("function", "equation"),
    [
        (seaeos.specvol, hand.specvol_75),
        (rational48.specvol, hand.specvol_48),
        (rational48.specvol, hand.specvol_48_divided),
        (rational48.enthalpy, hand.enthalpy_48),
    ],
)
def test_appendix_A30(function, equation):
    assert_close(function(SA, CT, p), by_hand(equation, "SA", "CT", "p"), 1e-14)


def test_enthalpy_difference_is_A305():
    deep, shallow = (
        by_hand(hand.indefinite_integral_48, "SA", "CT", end) for end in ("p", "p_ref")
    )
    assert_close(rational48.enthalpy_diff(SA, CT, p_ref, p), deep - shallow, 1e-13)


@pytest.mark.parametrize("name", FAMILIES)
def test_dynamic_enthalpy_is_the_integral_of_specific_volume(name):
    family = getattr(seaeos, name)
    expected = integral(lambda level: family.specvol(SA, CT, level), 0, p)
    assert_close(family.dynamic_enthalpy(SA, CT, p), expected, 1e-14)
    assert_close(family.enthalpy(SA, CT, p), float(hand.CP0) * CT + expected, 1e-14)


@pytest.mark.parametrize("name", FAMILIES)
def test_enthalpy_derivatives_match_the_manuals_finite_differences(name):
    h = getattr(seaeos, name).dynamic_enthalpy
    S = np.maximum(SA, 1)
    h_SA, h_CT = getattr(seaeos, name).enthalpy_first_derivatives(S, CT, p)
    by_SA = (h(S + 0.01, CT, p) - h(S - 0.01, CT, p)) / 0.02
    by_CT = float(hand.CP0) + (h(S, CT + 0.005, p) - h(S, CT - 0.005, p)) / 0.01
    np.testing.assert_allclose([h_SA, h_CT], [by_SA, by_CT], rtol=0, atol=2e-7)


def test_potential_enthalpy_and_conservative_temperature():
    h0 = by_hand(hand.potential_enthalpy, "SA", "t", "p")
    assert_close(seaeos.pot_enthalpy_from_pt(SA, seaeos.pt0_from_t(SA, t, p)), h0, 1e-14, "3.2.2")
    assert_close(seaeos.CT_from_t(SA, t, p), h0 / float(hand.CP0), 1e-14, "3.3.1")

    def v(level):
        return seaeos.specvol_t_exact(SA, seaeos.pt_from_t(SA, t, p, level), level)

    assert_close(seaeos.enthalpy_t_exact(SA, t, p) - integral(v, 0, p), h0, 1e-14, "3.2.1")


def test_potential_density():
    expected = by_hand(hand.potential_density, "SA", "t", "p", "p_ref")
    assert_close(seaeos.pot_rho_t_exact(SA, t, p, p_ref), expected, 1e-14, "3.4.2")
    assert_close(seaeos.rho_CT_exact(SA, CT, p_ref), expected, 1e-14, "3.4.3")

    def compression(level):
        theta = seaeos.pt_from_t(SA, t, p, level)
        return seaeos.rho_t_exact(SA, theta, level) * seaeos.kappa_t_exact(SA, theta, level)

    compressed = seaeos.rho_t_exact(SA, t, p) + integral(compression, p, p_ref)
    assert_close(compressed, expected, 1e-14, "3.4.1")
    h_P = seaeos.enthalpy_diff_CT_exact(SA, CT, p_ref - 2**-10, p_ref + 2**-10) / (1e4 * 2**-9)
    assert_close(1 / h_P, expected, 1e-9, "3.4.4")


def test_conservative_temperature_at_the_standard_salinity():
    difference = seaeos.CT_from_t(35.16504, [0, 25], 0) - [0, 25]
    assert [f"{difference[0]:.2e}", f"{difference[1]:.1e}"] == ["-8.25e-08", "9.3e-06"]


@pytest.mark.parametrize(
    ("point", "published"),
    [
        ((35.16504, 0, 0), (-101.342742, 63997.4067, -0.147643376, -2.74957224e-5)),
        ((100, 79.85, 0), (15087.1740, 251957.276, 156.230907, -5.79227286e-5)),
        ((35.16504, 0, 9989.8675), (-2600.93051, -5458.61581, 7.54045685, -2.29123842e-5)),
    ],
)
def test_saline_part_is_IAPWS08_table_8(point, published):
    def saline(*orders):
        return seaeos.gibbs(*orders, *point) - seaeos.gibbs(*orders, 0, *point[1:])

    ours = saline(0, 0, 0), 1000 * seaeos.gibbs(1, 0, 0, *point), saline(0, 1, 0), saline(0, 0, 1)
    assert [f"{value:.8e}" for value in ours] == [f"{value:.8e}" for value in published]


@pytest.mark.parametrize("name", FAMILIES + MODELS)
def test_published_check_values(name):
    """The audit holds the tables to these exactly. Here the code's own rounding comes on top."""
    variant = built_in(name)
    sources = [(check, Catalog(variant).source_of(check)) for check in variant.checks]
    assert any(source for _, source in sources)
    for check, (function, position) in (pair for pair in sources if pair[1]):
        at = {argument: float(check.at[argument]) for argument in function.arguments}
        value = np.atleast_1d(getattr(getattr(seaeos, name), function.name)(**at))[position]
        rounding = 0 if name in FAMILIES else (1e-15, 2e-14)[function.results[position].order]
        assert abs(value - check.expected) <= check.tolerance + rounding * abs(value)
