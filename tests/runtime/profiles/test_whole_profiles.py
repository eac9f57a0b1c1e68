"""Integrals and interpolation down profiles, stability and sections."""

import dask.array
import every_result
import gsw
import numpy as np
import pandas
import pint
import pytest
import xarray
from support import WITH_ODD_CASTS, as_tuple, assert_same, refuse_to_compute

import seaeos
from seaeos._runtime.engine import backend as _backend

nan, inf = np.nan, np.inf
S, T, P = np.array([(34.5, 34.8, 35, 34.9, 34.7), (25, 20, 12, 6, 3), (0, 50, 200, 600, 1500)])
METHODS = ("linear", "pchip", "mrst")
height = seaeos.geo_strf_dyn_height


def profiles(levels, deepest, count=8, noise=0.01, gaps=0.1, top=22):
    """Levels first. Pressures are whole tenths of a dbar, because gsw rounds them."""
    random = np.random.default_rng(levels)
    steps = np.linspace(1, 8, levels)[:, None] * random.uniform(0.5, 1.5, (levels, count))
    p = np.round(deepest * np.cumsum(steps, 0) / steps.sum(0), 1)
    CT = 2 + (top - 2) * np.exp(-p / 600) + random.normal(0, 5 * noise, p.shape)
    SA = 34.8 + 0.7 * np.exp(-p / 400) + random.normal(0, noise, p.shape)
    SA[1:-1][random.random(p[2:].shape) < gaps] = nan
    return SA, CT, p


def assert_near(actual, expected, tolerance):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "shape",
    [
        (70, 2000),
        (12, 6131),
        (50, 5500, 8, 0.1),
        (9, 8000, 8, 1.0),
        (400, 2000),
        (30, 900, 8, 0.1, 0.1, -2),
    ],
)
@WITH_ODD_CASTS
def test_height_is_the_sum_that_gsw_takes(method, shape, every_backend):
    state = profiles(*shape)
    for p_ref, max_dp in ((0, 1), (700.5, 1), (800, 0.25), (0, 25)):
        options = {"p_ref": p_ref, "max_dp": max_dp, "interp_method": method}
        expected = gsw.geo_strf_dyn_height(*state, **options)
        assert np.isfinite(expected).mean() > 0.7
        assert_near(height(*state, **options), expected, 1e-9)


@pytest.mark.parametrize("top", [22, -2.5])
def test_interpolation_agrees_with_gsw(top, every_backend):
    SA, CT, p = profiles(30, 900, noise=0.1, top=top)
    p_i = np.arange(0, 1000, 2.5)
    for name in ("sa_ct_interp", "tracer_ct_interp"):
        expected = getattr(gsw, name)(SA, CT, p, np.tile(p_i[:, None], p.shape[1]))
        pairs = zip(getattr(seaeos, name)(SA, CT, p, p_i), expected, strict=True)
        for ours, theirs in pairs:
            assert_near(ours, theirs, 1e-11)
    assert_near(seaeos.pchip_interp(p, SA, p_i), gsw.pchip_interp(p, SA, p_i), 1e-12)


@WITH_ODD_CASTS
def test_stability_and_sections_agree_with_gsw(backend):
    SA, CT, p = profiles(30, 3000)
    SA[3], CT[3] = SA[2], CT[2]
    lon, lat = np.linspace(170, 200, 8) % 360 - 360 * (np.arange(8) > 3), np.linspace(-40, -9, 8)
    for name, values in (
        ("geo_strf_steric_height", (SA, CT, p, 1000)),
        ("Turner_Rsubrho", (SA, CT, p)),
        ("IPV_vs_fNsquared_ratio", (SA, CT, p, 1000)),
        ("distance", (lon, lat, p)),
        ("geostrophic_velocity", (height(SA, CT, p), lon, lat, p)),
    ):
        pairs = zip(*(as_tuple(getattr(m, name)(*values)) for m in (seaeos, gsw)), strict=True)
        for ours, theirs in pairs:
            np.testing.assert_allclose(ours, theirs, rtol=1e-9, err_msg=name)


def test_water_above_the_first_level_is_that_of_the_first(backend):
    expected = [
        (-17.784481739091, 13.665761309495),
        (-16.684778424026, 12.789976959847),
        (-16.525268733194, 12.738697424508),
    ]
    for method, pair in zip(METHODS, expected, strict=True):
        down, up = (height(S, T, P + 10, p_ref, interp_method=method) for p_ref in (0, 1000.5))
        assert_near((down[-1], up[0]), pair, 1e-9)


def changed(array, index, value):
    return np.where(np.arange(len(array)) == index, value, array)


def CT_at(p_i, p=P, levels=5):
    return seaeos.sa_ct_interp(S[:levels], T[:levels], p[:levels], p_i)[1]


def twice(array):
    return np.stack([array, array], 1)


def mrst(p, p_ref=0):
    return height(S[: len(p)], T[: len(p)], p, p_ref, interp_method="mrst")


# Each expected value is given to the digits shown.
WHERE_GSW_IS_WRONG = [
    (lambda: height(S, T, changed(P, 4, inf)), [*height(S[:4], T[:4], P[:4]), nan], 9),
    (lambda: CT_at([-1, 0, 50, 200]), [25, 25, 20, 12], 12),
    (lambda: CT_at([10, 100, nan, nan]), [24.067, 16.437, nan, nan], 3),
    (lambda: CT_at([10, 10.0004, 100]), [24.067, 24.067, 16.437], 3),
    (lambda: CT_at([10, 100], changed(P, 2, 50.0004)), [24.972, 10.359], 3),
    (lambda: seaeos.sa_ct_interp(twice(S), twice(T), P, [10])[1], [[24.067, 24.067]], 3),
    (lambda: seaeos.sa_ct_interp(twice(S).T, T, P, [10], axis=-1)[1], [[24.067]] * 2, 3),
    (lambda: CT_at([10], levels=3), [24.067], 3),
    (lambda: mrst(P[:3])[2], -5.517043, 6),
    (lambda: mrst(changed(P, 0, 5.0004))[4], -16.020520, 6),
    (lambda: mrst([3.9999999, 50.5, 200.5, 600.5, 1500.5], 1000)[0], 12.622436, 6),
    (lambda: height(S, T, changed(P, 0, 2.1), max_dp=0.3)[4], -16.168752, 6),
    (
        lambda: height(SA=np.ma.masked_equal(changed(S, 2, 99999), 99999), CT=T, p=P)[4],
        -16.931785,
        6,
    ),
    (lambda: height([*S, nan], [*T, nan], [*P, 0])[4:], [-16.086818, nan], 6),
    (lambda: height(S, T, P, 0.4, max_dp=500)[0], 0.019964, 6),
    (lambda: seaeos.pchip_interp(P, T, [nan]), [nan], 9),
    (lambda: seaeos.pchip_interp(P, twice(T) * [1, nan], P[::2]), twice(T[::2]) * [1, nan], 12),
    (lambda: seaeos.Turner_Rsubrho(twice(S[:2]), twice(T[:2]), [0, 2000])[0], [[36.52] * 2], 2),
    (
        lambda: seaeos.geostrophic_velocity(twice([0, 1, 2]), [0, 1, 5], [30] * 3, axis=1)[0],
        twice([0.1424, 0.0356]),
        4,
    ),
    (
        lambda: seaeos.geostrophic_velocity([[0, 1, 2]] * 2, [0, 1, 5], [30] * 3, [0, 10])[0],
        [[0.1424, 0.0356]] * 2,
        4,
    ),
    (lambda: seaeos.distance([0, 180], [-12, 12]), [20015086.796], 3),
    (
        lambda: seaeos.distance([[0, 0], [1, 2]], [[0, 0], [0, 0]], axis=-2),
        [[111194.9, 222389.9]],
        1,
    ),
]


@pytest.mark.parametrize(("call", "expected", "digits"), WHERE_GSW_IS_WRONG)
def test_where_gsw_is_wrong(call, expected, digits, backend):
    assert np.shape(call()) == np.shape(expected)
    assert_near(call(), expected, 0.5 * 10.0**-digits)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        *((lambda H=H: height(S, T, P, max_dp=H), "max_dp must be above 0") for H in (0, -1, nan)),
        (lambda: height(S, T, P, max_dp=1e-300), "limit of 1,000,000 steps"),
        (lambda: height(S, T, changed(P, 4, 9.96921e36)), "limit of 1,000,000 steps"),
        (lambda: height(S, T, P, -1e30), "limit of 1,000,000 steps"),
        (lambda: height(S, T, P, interp_method="cubic"), "interp_method must be one of"),
        (lambda: height(S, T, [0, 250, nan, 200, 1500]), "the profile it is 200 at level 3"),
        (lambda: height(twice(S), twice(T), twice(P) * [1, -1]), "profile 1 it is -50 at level 1"),
        (lambda: height(twice(S).T, twice(T).T, P), "pass axis=1"),
        (lambda: seaeos.pchip_interp([1, 0, 2], [10, 20, 5], [0.25]), "x must increase"),
        (lambda: seaeos.mlp(S, T, P[[4, 2, 3, 1, 0]]), "p must increase"),
        (lambda: seaeos.geo_strf_dyn_height_pc(S, T, -P), "delta_p is negative .* layer 1"),
        (lambda: seaeos.geo_strf_isopycnal_pc(S, T, P, 27, 5), "from 0 to 4"),
        (lambda: seaeos.geo_strf_isopycnal(S, T, P, 0, 27, 500, "s0"), "A must be"),
        (lambda: seaeos.distance([0], [0]), "two stations"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*p_ref is negative")
def test_what_is_refused(call, message, backend):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_reference_that_no_profile_reaches_warns(backend):
    with pytest.warns(seaeos.InputWarning, match="no profile reaches"):
        assert np.isnan(height(S, T, P, 2000)).all()
    result = height(twice(S), twice(T), twice(P) * [1, 2], 2000)
    assert np.isnan(result).all(0).tolist() == [True, False]


def test_short_profiles_leave_the_others_alone(every_backend):
    SA = np.where(np.arange(5)[:, None] < np.arange(6), S[:, None], nan)
    for method in METHODS:
        result = height(SA, T[:, None], P, interp_method=method)
        assert np.isfinite(result).sum(0).tolist() == [0, 0, 2, 3, 4, 5]
        assert_same(result[:, 5], height(S, T, P, interp_method=method))
    result = seaeos.sa_ct_interp(SA, T[:, None], P, [10])[0]
    assert np.isfinite(result[0]).tolist() == [False] * 3 + [True] * 3
    assert height(np.empty((5, 0)), np.empty((5, 0)), P).shape == (5, 0)


@WITH_ODD_CASTS
def test_the_mixed_layer(backend):
    p = [0, 4, 10, 30, 60, 100]
    assert seaeos.mlp(35, [20, 20, 20, 20, 19.5, 10], p) == 60
    assert seaeos.mlp(35, [25, 20, 20, 20, 15, 10], p) == 30
    assert np.isnan(seaeos.mlp(35, [25, 20, 20, 15, 12, 10], p))
    assert np.isnan(seaeos.mlp(35, [20] * 6, np.add(p, 21)))


# Each takes SA, CT and p, and then these.
ALONG = {
    "geo_strf_dyn_height": (500,),
    "geo_strf_steric_height": (500,),
    "geo_strf_Montgomery": (500,),
    "geo_strf_Cunningham": (500,),
    "geo_strf_PISH": (500,),
    "travel_time": (30,),
    "geo_strf_dyn_height_pc": (),
    "geo_strf_isopycnal": (0, 26.5, 300),
    "geo_strf_isopycnal_pc": (26.5, 0),
    "mlp": (),
    "mlp_threshold": (),
    "stabilise_SA_const_t": (1e-5,),
    "isopycnal_vs_ntp_CT_ratio": (),
    "sa_ct_interp": ([10, 400, 2000],),
    "tracer_ct_interp": ([10, 400, 2000],),
    "Turner_Rsubrho": (),
    "IPV_vs_fNsquared_ratio": (),
    "Nsquared_min": (),
}
# Each takes two of them, and then its targets.
OF_TWO = {
    "tracer_interp": lambda SA, CT, p, **more: seaeos.tracer_interp(SA, p, [10, 400], **more),
    "t_interp": lambda SA, CT, p, **more: seaeos.t_interp(SA, p, [10, 400], **more),
    "first_crossing": lambda SA, CT, p, **more: seaeos.first_crossing(SA, p, [35, 35.2], **more),
}


@pytest.mark.parametrize("name", [*ALONG, *OF_TWO])
def test_every_container_gives_the_same(name):
    def call(*state, **options):
        function = OF_TWO.get(name) or getattr(seaeos, name)
        return as_tuple(function(*state, *ALONG.get(name, ()), **options))

    SA, CT, p = profiles(40, 900, count=6)
    p = p[:, 0]
    expected = call(SA, CT, p)
    assert np.isfinite(expected[0]).any()
    assert_same(tuple(result.T for result in call(SA.T, CT.T, p, axis=-1)), expected)
    assert_same(call(pandas.DataFrame(SA), pandas.DataFrame(CT), p), expected)
    singles = SA.astype("f4"), CT.astype(">f4")
    assert_same(call(*singles, p), call(*(array.astype(float) for array in singles), p))

    hidden = np.ma.array(np.nan_to_num(SA, nan=1e20), mask=np.isnan(SA))
    masked = call(hidden, CT, p)[0]
    assert_same(masked.filled(nan), expected[0])
    assert_same(masked.mask, np.isnan(expected[0]))

    labelled = [xarray.DataArray(a.T, {"cast": range(6)}, ("cast", "z")) for a in (SA, CT)]
    with dask.config.set(scheduler=refuse_to_compute):
        lazy = call(*(array.chunk(cast=4, z=7) for array in labelled), p, dim="z")
    assert lazy[0].chunks[0] == (4, 2)
    for results in (call(*labelled, p, dim="z"), lazy):
        assert_same(tuple(result.values.T for result in results), expected)
        assert results[0].cast.values.tolist() == list(range(6))


def test_labels_and_units():
    SA, CT = (xarray.DataArray(twice(a), {"p": P}, ("p", "cast")) for a in (S, T))
    result = height(SA, CT, SA.p)
    assert (result.name, result.units, result.dims) == ("dynamic_height", "m2 s-2", SA.dims)
    assert seaeos.sa_ct_interp(SA, CT, SA.p, [5, 15])[0].p.values.tolist() == [5, 15]
    assert seaeos.pchip_interp(SA.p, CT, [5]).attrs == {}
    bars = pint.Quantity(P / 10, "bar"), pint.Quantity(60, "bar")
    assert_near(np.asarray(height(S, T, *bars)), height(S, T, P, 600), 1e-12)


def test_a_series_lies_along_the_axis_of_a_frame():
    SA, CT = (pandas.DataFrame(twice(values)) for values in (S, T))
    result = height(SA, CT, pandas.Series(P))
    assert_same(result, twice(height(S, T, P)))
    lon, lat = pandas.Series([0, 1]), pandas.Series([30, 30])
    tilted = result * [1, 2]
    expected = seaeos.geostrophic_velocity(tilted.values, lon.values, lat.values)
    assert_same(seaeos.geostrophic_velocity(tilted, lon, lat), expected)
    with pytest.raises(ValueError, match="p must have the DataFrame's labels"):
        height(SA, CT, pandas.Series(P, P))


@pytest.mark.parametrize("options", [{}, {"axis": -1}, {"dim": "z"}])
def test_labelled_surfaces_along_the_vertical_are_all_kept(options):
    labels, pressures, layers = [26, 26.5, 27], [100, 300, 500], [0, 2, 4]
    for function, values in (
        (seaeos.geo_strf_isopycnal, (S, T, P, 0, labels, pressures)),
        (seaeos.geo_strf_isopycnal_pc, (S, T, P, labels, layers)),
    ):
        labelled = [xarray.DataArray(v, dims="z") if np.ndim(v) else v for v in values]
        assert as_tuple(function(*values))[0].shape == (3,)
        assert_same(function(*labelled, **options), function(*values))


def test_a_lazy_error_names_the_profile_among_all():
    p = dask.array.from_array(P[:, None] * [1, 1, 1, -1], (2, 2))
    with pytest.raises(ValueError, match="profile 3 it is -50"):
        height(S[:, None], T[:, None], p).compute()


def test_any_number_of_threads_gives_the_same_bits():
    state, before, results = profiles(70, 2000, count=501), seaeos.get_num_threads(), []
    try:
        for count in (1, 2, 5):
            seaeos.set_num_threads(count)
            results.append((height(*state), *seaeos.sa_ct_interp(*state, np.arange(0, 2000, 9))))
    finally:
        seaeos.set_num_threads(before)
    for result in results[1:]:
        assert_same(result, results[0])


@pytest.mark.parametrize("levels", [2, 3, 70, 301])
@pytest.mark.parametrize("columns", [slice(None), slice(None, None, 2), slice(None, None, -1)])
@WITH_ODD_CASTS
def test_the_layout_in_memory_changes_no_bit(levels, columns):
    state, results = profiles(levels, 2000, count=70), []
    for order in "CF":
        own = [np.asarray(values, order=order)[:, columns] for values in state]
        results.append((height(*own), *seaeos.sa_ct_interp(*own, np.arange(0, 2000, 9))))
    assert np.isfinite(results[0][0]).any()
    assert_same(*results)


def test_a_lattice_point_at_the_very_clearance_is_judged_as_gsw_does(every_backend):
    assert_near(height(S, T, [-0.4, 5, 9.61, 600, 1500], max_dp=10)[4], -12.26600597, 1e-8)
    random = np.random.default_rng(0)
    for max_dp in (1, 10):
        top = random.integers(-9, 0, 200) / 10
        p = top + max_dp * (np.arange(5)[:, None] * 7 + random.choice([-1e-3, 1e-3], (5, 200)))
        state = S[:, None] + 0 * p, T[:, None] + 0 * p, np.vstack([top, p[1:].round(3)])
        assert_near(
            height(*state, max_dp=max_dp), gsw.geo_strf_dyn_height(*state, max_dp=max_dp), 1e-9
        )


def test_a_gap_spoils_all_that_describes_the_lesser_level(every_backend):
    results = seaeos.Nsquared_min(changed(S, 2, nan), T, P)
    spoilt = [np.isnan(values).tolist() == [False, True, True, False] for values in results]
    assert spoilt == [True] * 6 + [False] * 2


def test_the_walls_of_the_funnel_are_inside_it(every_backend):
    SA, p = np.linspace(0, 42, 1001), np.linspace(0, 500, 1001)
    assert seaeos.infunnel(0, 10, 500)
    for library in (seaeos, gsw):
        freezing = library.CT_freezing(SA, p, 0)
        assert seaeos.infunnel(SA, freezing, p).all()
        assert not seaeos.infunnel(SA, freezing - 1e-10, p).any()
    p = np.arange(500, 6501.0)
    assert seaeos.infunnel((p - 500) / 200, (9500 - p) / 300, p).all()
    assert not seaeos.infunnel((p - 500) / 200 - 1e-10, 5, p).any()


@pytest.mark.skipif("avx512" not in _backend.core.instruction_sets, reason="it needs two widths")
@WITH_ODD_CASTS
def test_bits_do_not_depend_on_the_width_of_the_vectors():
    chosen, found = _backend.instruction_set, []
    for name in ("avx2", "avx512", chosen):
        _backend.use(name)
        found.append([every_result.digest(values) for _, values in every_result.whole_columns()])
    assert found[0] == found[1]
