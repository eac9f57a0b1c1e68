"""Ice, freezing, melting and frazil: published values, round trips, and where there is no root."""

import gsw
import numpy as np
import official
import pytest
from support import WITH_IMPOSSIBLE_VALUES, as_tuple, evaluated

import seaeos

pytestmark = pytest.mark.usefixtures("backend")

# IAPWS-06, Table 6, at (273.16 K, 611.657 Pa), (273.152519 K, 101325 Pa) and (100 K, 1e8 Pa).
TABLE_6 = {
    (0, 0): "0.611784135 101.34274069 -222296.513088",
    (0, 1): "1.09085812737e-3 1.09084388214e-3 1.06193389260e-3",
    (1, 0): "1220.69433940 1220.76932550 2611.95122589",
    (0, 2): "-1.28495941571e-13 -1.28485364928e-13 -9.41807981761e-14",
    (1, 1): "1.74387964700e-7 1.74362219972e-7 2.74505162488e-8",
    (2, 0): "-7.67602985875 -7.67598233365 -8.66333195517",
    "chem_potential_water_ice": "0.611784135 101.34274069 -222296.513088",
    "enthalpy_ice": "-333444.253966 -333354.873637 -483491.635676",
    "cp_ice": "2096.78431622 2096.71391024 866.333195517",
    "rho_ice": "916.709492200 916.721463419 941.678203297",
    "kappa_ice": "1.14161597779e-10 1.14154442556e-10 8.86060982687e-11",
}


def assert_to_the_last_digit(value, digits):
    mantissa, _, exponent = digits.partition("e")
    last_digit = 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    assert abs(value - float(digits)) <= last_digit / 2 + 4e-16 * abs(value)


@pytest.mark.parametrize("name", TABLE_6, ids=str)
def test_table_6_of_iapws_06(name):
    t, p = [0.01, 0.002519, -173.15], seaeos.p_from_Abs_Pressure([611.657, 101_325, 1e8])
    values = getattr(seaeos, name)(t, p) if isinstance(name, str) else seaeos.gibbs_ice(*name, t, p)
    for value, digits in zip(values, TABLE_6[name].split(), strict=True):
        assert_to_the_last_digit(value, digits)


@pytest.mark.parametrize(
    ("call", "true_values"),
    [
        ("t_freezing_first_derivatives(35, 1000, 1)", "-0.05711803383194 -7.800059936951e-8"),
        ("CT_freezing_first_derivatives(35, 1000, 1)", "-0.05877870120506 -8.028740471811e-8"),
        ("CT_freezing_first_derivatives_poly(35, 1000, 1)[0]", "-0.0587703675731"),
        ("internal_energy_first_derivatives(35, 2, 4000)[2]", "1.574501714866e-5"),
        ("internal_energy_second_derivatives(35, 2, 4000)[0]", "0.005007467398803"),
        ("frazil_properties(30, -232000, 4300)", "115.7461849592 -11.14014621601 0.7408121916883"),
        ("frazil_properties(35, 2e5, 0)", "35.000000000000 50.10185761363 0.000000000000000"),
        ("SA_freezing_from_CT_poly(-2, 0, 1)", "36.56040264858"),
        ("pt_from_pot_enthalpy_ice(-632020.233)", "-272.5305556891"),
        ("enthalpy_SSO_0(10000)", "95233.44838040"),
        ("melting_seaice_into_seawater(34, -1.8, 0, 0.005, 5, -5)", "33.85500000 -2.197587537145"),
        ("osmotic_coefficient_t_exact(0, 10, 0)", "1.00000008"),
        ("t_freezing(0, 0, 0)", "0.002519"),
    ],
)
def test_true_values_where_others_differ(call, true_values):
    for value, digits in zip(as_tuple(evaluated(call, seaeos)), true_values.split(), strict=True):
        assert_to_the_last_digit(value, digits)


@pytest.mark.parametrize(
    "call",
    [
        "SA_freezing_from_t(0.003, 0, 0)",
        "SA_freezing_from_t(-7.7, 0, 0)",
        "SA_freezing_from_t_poly(-7.7, 0, 0)",
        "SA_freezing_from_CT(-11, 10001, 0)",
        "SA_freezing_from_CT_poly(-14, 9000, 0)",
        "pressure_freezing_CT(35, -1.9, 0)",
        "pressure_freezing_CT(121, -9, 0)",
        "pressure_freezing_CT(100, -12.5, 0)",
        "t_freezing(-0.1, 0, 0)",
        "t_freezing(35, 40000, 0)",
        "pt_from_pot_enthalpy_ice(-632020.234)",
        "t_from_rho_ice(940, 0)",
        "frazil_properties(5, -3.3e5, 0)",
        "frazil_properties(35, -2.9e5, 0)",
        "frazil_properties(35, 1e7, 0)",
        "frazil_properties_potential(35, -2.9e5, 0)",
        "frazil_properties_potential_poly(35, -2.9e5, 0)",
        "melting_ice_SA_CT_ratio(35, -2, 0, -10)",
        "melting_ice_SA_CT_ratio_poly(35, 1, 1000, -0.5)",
        "melting_seaice_SA_CT_ratio(35, 1, 0, 15.1, -5)",
        "melting_seaice_SA_CT_ratio(35, 1, 0, 0, -7.7)",
        "melting_seaice_SA_CT_ratio_poly(35, 1, 0, 10, -0.5)",
        "melting_ice_into_seawater(35, 1, 0, 0.1, 0.002519)",
        "melting_seaice_into_seawater(34, -1.8, 0, 0.02, 5, -5)",
        "ice_fraction_to_freeze_seawater(35, -2, 0, -10)",
        "seaice_fraction_to_freeze_seawater(35, 1, 0, 10, -0.5)",
        "ice_fraction_to_freeze_seawater(35, 400, 0, -10)",
        "seaice_fraction_to_freeze_seawater(35, 400, 0, 5, -5)",
        "SA_from_rho_t_exact(990, 10, 0)",
        "SA_from_rho_t_exact(1100, 10, 0)",
        "t_from_rho_exact(1016.5, 35, 0)",
        "SA_CT_from_sigma0_spiciness0(34, 10)",
        "SA_CT_from_sigma1_spiciness1(20, 15)",
        "SA_CT_from_sigma2_spiciness2(36, -5)",
    ],
)
@WITH_IMPOSSIBLE_VALUES
def test_every_result_is_nan_where_there_is_no_answer(call):
    assert np.isnan(evaluated(call, seaeos)).all()


def freezing_range(count=3000):
    """SA, p and the saturation fraction: within, on every edge, and in nearly fresh water."""
    draw = np.random.default_rng(5)
    share, depth, air = np.clip(draw.uniform(-0.1, 1.1, (3, count)), 0, 1)
    share[::5] = 10 ** draw.uniform(-16, -2, count)[::5]
    p = 10_000 * depth
    return share * np.minimum(120, 190 - 7 * p / 500), p, air


@pytest.mark.parametrize("form", ["", "_poly"])
@pytest.mark.parametrize("temperature", ["t", "CT"])
def test_salinity_round_trips_over_the_freezing_range(temperature, form):
    SA, p, air = freezing_range()
    inverse = getattr(seaeos, f"SA_freezing_from_{temperature}{form}")
    # gsw's freezing points are off by up to 2e-11 K, and must still be taken at the edges.
    for library, allowed in ((seaeos, 2e-12), (gsw, 1e-9)):
        found = inverse(getattr(library, f"{temperature}_freezing{form}")(SA, p, air), p, air)
        assert np.abs(found - SA).max() <= allowed
        assert found.min() >= 0


def test_pressure_round_trips_over_the_freezing_range():
    SA, p, air = freezing_range()
    found = seaeos.pressure_freezing_CT(SA, seaeos.CT_freezing(SA, p, air), air)
    assert np.abs(found - p).max() <= 1e-10
    assert found.min() >= 0


def test_frazil_round_trips_over_the_freezing_range():
    SA, p, w = freezing_range()
    w, t = 0.9 * w, seaeos.t_freezing(SA, p, 0)
    CT, rough_CT = seaeos.CT_freezing(SA, p, 0), seaeos.CT_freezing_poly(SA, p, 0)
    for function, its_CT, seawater, ice in (
        ("", CT, seaeos.enthalpy_t_exact(SA, t, p), seaeos.enthalpy_ice(t, p)),
        ("_potential", CT, seaeos.cp0 * CT, seaeos.pot_enthalpy_ice_freezing(SA, p)),
        (
            "_potential_poly",
            rough_CT,
            seaeos.cp0 * rough_CT,
            seaeos.pot_enthalpy_ice_freezing_poly(SA, p),
        ),
    ):
        bulk = ((1 - w) * SA, (1 - w) * seawater + w * ice, p)
        found = getattr(seaeos, f"frazil_properties{function}")(*bulk)
        np.testing.assert_allclose(found, (SA, its_CT, w), rtol=0, atol=4e-12, err_msg=function)


def test_a_fraction_to_freeze_leaves_seawater_at_freezing():
    SA, p, share = freezing_range()
    CT, t_Ih = gsw.CT_freezing(SA, p, 0) + 40 * share, -11 - 80 * share[::-1]
    SA_freeze, CT_freeze, w = seaeos.ice_fraction_to_freeze_seawater(SA, CT, p, t_Ih)
    mixed = seaeos.melting_ice_into_seawater(SA, CT, p, w, t_Ih)
    assert np.isfinite(mixed).all()
    np.testing.assert_allclose(mixed, (SA_freeze, CT_freeze, 0 * w), rtol=0, atol=4e-12)

    # From sea ice that is nearly all brine, to the coldest.
    S = 15 * np.roll(share, 1)
    brine = S + 1e-4 + np.roll(share, 2) ** 3 * (np.minimum(119, 189 - 7 * p / 500) - S)
    sea_ice = (S, seaeos.t_freezing(brine, p, 0))
    *frozen, w = seaeos.seaice_fraction_to_freeze_seawater(SA, CT, p, *sea_ice)
    melted = seaeos.melting_seaice_into_seawater(SA, CT, p, w, *sea_ice)
    assert np.isfinite(melted).all()
    np.testing.assert_allclose(melted, frozen, rtol=0, atol=4e-12)


def test_ice_round_trips_from_3_kelvin():
    draw = np.random.default_rng(6)
    t, p = np.clip(draw.uniform((-280, -1000), (10, 22_000), (3000, 2)), (-270, 0), (0, 21_000)).T
    assert np.abs(seaeos.t_from_pt0_ice(seaeos.pt0_from_t_ice(t, p), p) - t).max() <= 3e-11
    error = seaeos.pt_from_pot_enthalpy_ice(seaeos.pot_enthalpy_from_pt_ice(t)) - t
    assert np.abs(error * seaeos.cp_ice(t, 0)).max() <= 1e-9
    error = seaeos.t_from_rho_ice(seaeos.rho_ice(t, p), p) - t
    assert np.abs(error * seaeos.alpha_wrt_t_ice(t, p)).max() <= 1e-15


@pytest.mark.parametrize("name", ["rho_ice", "entropy_ice", "enthalpy_ice", "pt0_from_t_ice"])
def test_the_series_meets_the_closed_form(name):
    t = np.add.outer([-90, 5], [-1e-13, 1e-13])
    inside, outside = getattr(seaeos, name)(t, 3000).T
    np.testing.assert_allclose(inside, outside, rtol=0, atol=1e-12 + 3e-15 * np.abs(inside).max())


@pytest.mark.parametrize("n", range(3))
def test_spiciness_round_trips_and_takes_the_warmer_water(n):
    sigma, spiciness = getattr(seaeos, f"sigma{n}"), getattr(seaeos, f"spiciness{n}")
    box = np.random.default_rng(7).uniform((-2, -7), (44, 42), (4000, 2))
    SA, CT = np.clip(box, (0, -5), (42, 40)).T
    given = sigma(SA, CT), spiciness(SA, CT)
    found = getattr(seaeos, f"SA_CT_from_sigma{n}_spiciness{n}")(*given)
    warm = seaeos.CT_maxdensity(SA, 1000 * n) + 1 < CT
    np.testing.assert_allclose(np.array(found)[:, warm], (SA[warm], CT[warm]), rtol=0, atol=1e-10)
    known = np.isfinite(found[1])
    assert known[SA > 0.5].all()
    assert (found[1] >= CT - 1e-6)[known].all()
    again = np.array([sigma(*found), spiciness(*found)])
    np.testing.assert_allclose(again[:, known], np.array(given)[:, known], rtol=0, atol=1e-11)


def test_t_from_rho_exact_finds_both_roots():
    rho = seaeos.rho_t_exact(2, 1, 0)
    warmer, colder = seaeos.t_from_rho_exact(rho, 2, 0)
    assert colder == pytest.approx(1, abs=1e-10)
    assert warmer > seaeos.t_maxdensity_exact(2, 0) > colder
    assert seaeos.rho_t_exact(2, warmer, 0) == pytest.approx(rho, abs=1e-12)


def test_constants():
    names = [name for name in seaeos.__all__ if isinstance(getattr(seaeos, name), float)]
    assert len(names) == 9
    for name in names:
        assert getattr(seaeos, name) == pytest.approx(official.casts()[name], rel=3e-16)


@pytest.mark.parametrize("centered", [True, False])
def test_unwrap_is_as_in_gsw(centered):
    track = [710, 359, np.nan, 3, 170, -175, -20]
    for lon in (track, np.ma.masked_greater(track, 700), [10], [np.nan, 400]):
        ours = seaeos.geostrophy.unwrap(lon, centered)
        np.testing.assert_array_equal(ours, gsw.geostrophy.unwrap(lon, centered))
        assert np.ma.isMaskedArray(ours) == np.ma.isMaskedArray(lon)
    with pytest.raises(ValueError, match="unwrap: lon must be one-dimensional"):
        seaeos.geostrophy.unwrap([track])
