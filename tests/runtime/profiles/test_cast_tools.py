"""Stabilising, interpolating and slicing a cast, and its mixed layer, against plain references."""

import numpy as np
import official
import pint
import plain_casts
import pytest
import xarray
from conftest import INSTRUCTION_SETS, _running_on
from support import VARIANTS, assert_same, module_of

import seaeos

nan = np.nan
stabilise = seaeos.stabilise_SA_const_t


@pytest.fixture(params=INSTRUCTION_SETS)
def every_core(request):
    yield from _running_on(request.param)


def noisy(seed, levels, noise=0.02):
    """SA, t and p, with a mixed layer and many inversions."""
    random = np.random.default_rng(seed)
    p = np.cumsum(random.uniform(1, 12, levels)) - 1
    below = np.maximum(p - random.uniform(5, 0.7 * p[-1] + 5), 0)
    t = 4 + 15 * np.exp(-below / 150) + random.normal(0, noise, levels)
    return 34.5 + below / 2000 + random.normal(0, noise / 4, levels), t, p


def with_gaps(seed, *arrays):
    """The arrays with NaN here and there, and which levels are whole."""
    random = np.random.default_rng(seed)
    gaps = random.random((len(arrays), len(arrays[0]))) < 0.08
    gaps[:, [0, -1]] = False
    return np.where(gaps, nan, arrays), ~gaps.any(axis=0)


def assert_near(actual, expected, tolerance):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


def test_the_check_values_of_the_three_relatives(backend):
    assert_near(seaeos.t_from_pt0(35, 10, 1000), 10.121475313, 5e-10)
    ratio, middle = seaeos.isopycnal_vs_ntp_CT_ratio(
        [34.7, 34.8, 34.9], [20, 10, 2], [0, 500, 4000]
    )
    assert_near((ratio, middle), ([1.022669281, 1.425775481], [250, 2250]), 5e-10)
    place = [35, 7], 100, [150, 20], [10, 59]
    expected = seaeos.SA_from_SP(*place), seaeos.Sstar_from_SP(*place)
    assert_near(seaeos.SA_Sstar_from_SP(*place), expected, 1e-14)


@pytest.mark.parametrize("levels", [2, 3, 15, 16, 17, 33, 90])
def test_the_mixed_layer_is_the_plain_one(levels, every_core):
    casts = [noisy(seed, levels) for seed in range(40)]
    gappy, whole = zip(*(with_gaps(n, *cast) for n, cast in enumerate(casts)), strict=True)
    SA, CT, p = np.transpose(gappy, (1, 2, 0))
    # With every p known, the core takes another way in.
    for given in (p, np.where(np.transpose(whole), p, np.transpose(casts)[:, 2])):
        SA = np.where(np.isnan(p), nan, SA)
        for options in (
            {"p_ref": 5},
            {"p_ref": None, "threshold": 0.005},
            {"p_ref": casts[0][2][1], "criterion": "temperature", "threshold": 0.03},
            {"p_ref": None, "criterion": "temperature"},
        ):
            pairs = zip(casts, whole, strict=True)
            expected = [plain_casts.mlp_threshold(*np.array(c)[:, k], **options) for c, k in pairs]
            if np.isfinite(expected).any():
                assert_near(seaeos.mlp_threshold(SA, CT, given, **options), expected, 1e-7)


def test_what_ends_a_mixed_layer():
    p = [0, 10, 20, 30, 40]
    assert_near(
        seaeos.mlp_threshold(35, [20.3, 20, 19.95, 19.7, 18], [0, 8, 20, 40, 60]), 25.8176918, 5e-8
    )
    # Lighter water does not end it by density, but warmer water does by temperature.
    assert 30 < seaeos.mlp_threshold(35, [5, 5, 6, 5, 4], p) < 40
    assert seaeos.mlp_threshold(35, [5, 5, 6, 5, 4], p, "temperature", 0.25) == 12.5
    assert seaeos.mlp_threshold(35, [5, 5, 5, 4.5, 4], p, "temperature", 0.5) == 30


@pytest.mark.parametrize("name", [name for name in VARIANTS if name != "eos80"])
def test_each_variant_has_its_own_mixed_layer(name):
    variant, cast = module_of(name), noisy(1, 40)
    expected = plain_casts.mlp_threshold(*cast, sigma0=variant.sigma0)
    assert_near(variant.mlp_threshold(*cast), expected, 1e-9)
    assert np.isfinite(expected)


def test_first_crossings_are_the_plain_ones(every_core):
    random = np.random.default_rng(0)
    for levels in (1, 2, 5, 40):
        # Whole numbers, so that targets meet levels, and levels repeat.
        x, y = random.integers(0, 9, (2, levels)).astype(float)
        targets = np.append(np.arange(-1, 10, 0.5), [nan, np.inf, -np.inf])
        (gappy, other), whole = with_gaps(levels, x, y)
        expected = plain_casts.first_crossing(x[whole], y[whole], targets)
        assert_near(seaeos.first_crossing(gappy, other, targets), expected, 1e-14)


def test_the_shapes_of_first_crossing():
    x, p = np.array([[25, 26, 25.2, 25.4, 27], [25, 25, 26, 27, 28]]).T, [0, 10, 20, 30, 40]
    assert seaeos.first_crossing(x[:, 0], p, 25.5).tolist() == 5
    assert seaeos.first_crossing(x, p, 25.5).tolist() == [5, 15]
    assert seaeos.first_crossing(x.T, p, [25.5, 27], axis=1).tolist() == [[5, 40], [15, 30]]
    assert seaeos.first_crossing(x, p, [[25.5, 27]]).tolist() == [[5, 30]]
    sigma = xarray.DataArray(x, {"p": ("p", p, {"units": "dbar"})}, ("p", "station"))
    found = seaeos.first_crossing(sigma, sigma.p, xarray.DataArray([25.5, 27], dims="sigma0"))
    assert (found.dims, found.units) == (("sigma0", "station"), "dbar")
    assert found.sel(sigma0=27).values.tolist() == [40, 30]
    assert seaeos.first_crossing(sigma, sigma.p, 25.5).dims == ("station",)
    own = xarray.DataArray([25.5, 27], dims="station")
    assert seaeos.first_crossing(sigma, sigma.p, own).values.tolist() == [5, 30]


@pytest.mark.parametrize("levels", [2, 3, 4, 50])
def test_one_property_is_interpolated_as_plainly(levels, every_core):
    _, t, p = noisy(levels, levels, noise=0.5)
    p_i = np.append(np.linspace(-0.4, p[-1] + 3, 99), p)
    (gappy, at), whole = with_gaps(levels, t, p)
    for scale in (0.33, 1, 0):
        expected = plain_casts.tracer_interp(t[whole], p[whole], p_i, scale)
        assert_near(seaeos.tracer_interp(gappy, at, p_i, scale), expected, 1e-12)
    expected = plain_casts.t_interp(t[whole], p[whole], p_i)
    assert_near(seaeos.t_interp(gappy, at, p_i), expected, 1e-11)
    assert_same(seaeos.tracer_interp(0 * p + 7, p, p), 0 * p + 7)


@pytest.mark.parametrize("L", [None, 1e-6, "each layer", "position"])
def test_stabilising_is_stable_least_and_keeps_the_salt(L, every_core):
    changed = 0
    for seed in range(12):
        SA, t, p = noisy(seed, 5 + 9 * seed)
        limit = {
            None: 1e-9,
            "each layer": np.geomspace(1e-5, 1e-8, len(p) - 1),
            "position": seaeos.Nsquared_lowerlimit(p[1:], 10, 20),
        }.get(L, L)
        options = {None: {}, "position": {"lon": 10, "lat": 20}}.get(L, {"L": limit})
        stable = stabilise(SA, t, p, **options)
        assert (seaeos.Nsquared_min(stable, seaeos.CT_from_t(stable, t, p), p)[0] >= limit).all()
        assert_near(stable.sum(), SA.sum(), 1e-11)
        assert_near(stable, plain_casts.stabilise_SA_const_t(SA, t, p, limit), 1e-9)
        assert_same(stabilise(stable, t, p, **options), stable)
        changed += np.count_nonzero(stable != SA)
    assert changed > 100


def test_levels_that_need_no_change_keep_their_bits():
    SA, t = [35, 35.02, 35.1, 35, 35.05, 34.9, 34.8], [20, 19.9, 15, 15.2, 12, 8, 4]
    stable = stabilise(SA, t, [0, 20, 50, 100, 200, 400, 800])
    assert np.flatnonzero(stable != SA).tolist() == [2, 3]
    assert_same(stabilise([35, 34], [10, nan], [5, 10]), [35, nan])
    assert_same(stabilise([35.0], [10], [5]), [35.0])


def test_a_lake_is_never_given_negative_salt():
    SA, t, p = np.array([[0.001, 0.002, 0, 0.01], [5, 12, 11, 6], [0, 10, 20, 30]])
    stable = stabilise(SA, t, p)
    assert_near(stable, plain_casts.stabilise_SA_const_t(SA, t, p), 1e-9)
    assert (stable[0], stable.sum() > SA.sum()) == (0, True)
    assert np.isfinite(stabilise(SA - 0.005, t, p)).all()


def test_a_layer_across_a_gap_takes_the_limit_of_its_deepest_part():
    SA, t, p, L = [35, nan, 35, 35], [10] * 4, [0, 10, 20, 30], np.array([1, 1e-5, 1e-7])
    expected = np.insert(stabilise([35] * 3, 10, [0, 20, 30], L[1:]), 1, nan)
    assert_same(stabilise(SA, t, p, L), expected)
    assert_same(stabilise(SA[::-1], t, p[::-1], L[::-1]), expected[::-1])
    grid = xarray.DataArray(np.transpose([SA, SA]), {"p": p}, ("p", "station"))
    for limit in (L, xarray.DataArray(L, {"p": [5, 15, 25]})):
        assert_same(stabilise(grid, 10, grid.p, limit).values[:, 1], expected)


def test_options_may_carry_their_units():
    cast, quantity = noisy(0, 40), pint.Quantity
    assert_near(stabilise(*cast, quantity(3.6e-3, "1/min**2")), stabilise(*cast, 1e-6), 1e-12)
    for criterion, given in (("density", "50 g/m**3"), ("temperature", "50 mK")):
        expected = seaeos.mlp_threshold(*cast, criterion, 0.05)
        assert_near(seaeos.mlp_threshold(*cast, criterion, quantity(given)), expected, 1e-9)


def test_a_cast_that_is_still_unstable_is_returned_with_a_warning():
    with pytest.warns(seaeos.InputWarning, match="still not stable after up to 11 passes"):
        assert np.isfinite(stabilise([10, 7, 9], [18, 27, 13], [0, 3000, 6000], 0.01)).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda *cast: stabilise(*cast, [1e-9] * 6), "L has 6 values.* each of 5 layers"),
        (lambda *cast: stabilise(*cast, [1e-9] * 5, sort=True), "give one, with sort=True"),
        (lambda *cast: stabilise(*cast, lon=5), "give L, or lon and lat"),
        (lambda *cast: stabilise(*cast, 1e-9, lon=5, lat=5), "give L, or lon and lat"),
        (lambda *cast: stabilise(*cast, lon=range(6), lat=5), "lon must be one number for each"),
        (lambda *cast: seaeos.mlp_threshold(*cast, "salinity"), "criterion must be one of"),
        (lambda *cast: seaeos.mlp_threshold(*cast, threshold=0), "threshold must be above 0"),
        (lambda *cast: seaeos.mlp_threshold(*cast, threshold=nan), "threshold must be above 0"),
        (lambda *cast: seaeos.tracer_interp(*cast[1:], 5, nan), "scale_factor must be a finite"),
    ],
)
def test_what_is_refused(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call(*noisy(0, 6))


@pytest.mark.parametrize("name", sorted(official.NEED_THE_CORE))
def test_without_the_core_it_says_how_to_get_one(name):
    for _ in _running_on("numpy"):
        with pytest.raises(RuntimeError, match=f"{name} needs the C core.*pip install"):
            getattr(seaeos, name)(*noisy(0, 6))
