"""Casts and grids as they come: from the bottom up, with repeats, fill values and rock."""

import warnings
from functools import partial

import dask.array
import numpy as np
import official
import pandas
import pytest
import xarray
from hypothesis import given, settings
from hypothesis import strategies as st
from support import BETWEEN_LEVELS, as_tuple, assert_same, module_of, refuse_to_compute

import seaeos
from seaeos._runtime.engine import backend as _backend

nan = np.nan
S, T, P = np.array([(34.5, 34.8, 35, 34.9, 34.7), (25, 20, 12, 6, 3), (0, 50, 200, 600, 1500)])
P_I = [10, 120, 400]
height = seaeos.geo_strf_dyn_height


def after(function, *values, **options):
    return lambda *cast, **more: function(*cast, *values, **options, **more)


def of_one(function):
    return lambda SA, CT, p, **options: function(CT + 0 * SA, p, P_I, **options)


# Each takes a salinity, a temperature and a vertical. They are grouped by where the results lie.
AT_LEVELS = {
    "geo_strf_dyn_height": after(height, 150),
    "mrst": after(height, interp_method="mrst"),
    "geo_strf_steric_height": seaeos.geo_strf_steric_height,
    "geo_strf_Montgomery": after(seaeos.geo_strf_Montgomery, 0),
    "geo_strf_Cunningham": after(seaeos.geo_strf_Cunningham, 0),
    "travel_time": after(seaeos.travel_time, 30),
    "stabilise_SA_const_t": after(seaeos.stabilise_SA_const_t, 1e-5),
    "jmd95": seaeos.jmd95.geo_strf_dyn_height,
}
ELSEWHERE = {
    "geo_strf_PISH": after(seaeos.geo_strf_PISH, 150),
    "geo_strf_isopycnal": after(seaeos.geo_strf_isopycnal, 0, 26.5, 120),
    "mlp": lambda SA, CT, p, **options: seaeos.mlp(35 + 0 * SA, 10 + CT / 100, p, **options),
    "mlp_threshold": after(seaeos.mlp_threshold, p_ref=None),
    "roquet55": after(seaeos.roquet55.mlp_threshold, depth_ref=None),
    "sa_ct_interp": after(seaeos.sa_ct_interp, P_I),
    "tracer_ct_interp": after(seaeos.tracer_ct_interp, P_I),
    "pchip_interp": lambda SA, CT, p, **options: seaeos.pchip_interp(
        p, CT + 0 * SA, P_I, **options
    ),
    "tracer_interp": of_one(seaeos.tracer_interp),
    "t_interp": of_one(seaeos.t_interp),
}
IN_LAYERS = {name: getattr(seaeos, name) for name in BETWEEN_LEVELS} | {
    "nemo_eos80": seaeos.nemo_eos80.Turner_Rsubrho
}
SCANS = AT_LEVELS | ELSEWHERE
ALONG = SCANS | IN_LAYERS
MIDWAY = [name for name in IN_LAYERS if name != "Nsquared_min"]
OF_NO_SALINITY = {"tracer_ct_interp", "pchip_interp", "tracer_interp", "t_interp", "mlp"}


def runnable(name):
    if not _backend.instruction_set and name in {*official.NEED_THE_CORE, "roquet55"}:
        pytest.skip("it has no form in NumPy")
    return ALONG[name]


def said_by(call):
    """The call's results, and the text of each warning."""
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        results = as_tuple(call())
    assert all(own.category is seaeos.InputWarning for own in seen)
    assert all(own.filename == __file__ for own in seen)
    return results, [str(own.message) for own in seen]


def warned_once(words, call):
    results, texts = said_by(call)
    assert [words in text for text in texts] == [True], texts
    return results


def beside(*casts):
    """Each array of the casts, with the levels first."""
    return [np.stack(arrays, 1) for arrays in zip(*casts, strict=True)]


# Order.


@pytest.mark.parametrize("name", ALONG)
def test_levels_from_the_bottom_up(name, backend):
    function = runnable(name)
    expected, found = as_tuple(function(S, T, P)), as_tuple(function(S[::-1], T[::-1], P[::-1]))
    assert np.isfinite(expected[0]).all()
    # The steps of Nsquared_min run from each level to the next, and so change their signs.
    assert_same(tuple(r if name in ELSEWHERE else r[::-1] for r in found[:5]), expected[:5])


def test_a_stable_layer_is_stable_either_way_up_but_heights_are_not_turned(every_backend):
    assert seaeos.Turner_Rsubrho(S[::-1], T[::-1], P[::-1])[0][-1].round() == 36
    assert seaeos.Turner_Rsubrho(35, [8, 9, 10], [2, 0.3, -0.4])[0].round().tolist() == [45, 45]
    assert seaeos.Turner_Rsubrho(S[1::-1], T[1::-1], 100)[0].round() == -144
    (angle, *_) = warned_once("p is negative", lambda: seaeos.Turner_Rsubrho(S, T, -P))
    assert angle[0].round() == 36
    with pytest.raises(ValueError, match="it is -50 at level 1; if it is a height"):
        height(S, T, -P)
    assert seaeos.pchip_interp(-P, T, -125.0) == seaeos.pchip_interp(-P[::-1], T[::-1], -125.0)


@pytest.mark.parametrize("name", SCANS)
@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_repeats_are_refused_unless_they_are_to_be_sorted(name, order, backend):
    function = runnable(name)
    casts = [own[order] for own in beside((S, T, P), (S, T, np.array([0, 50, 50, 600, 1500])))]
    with pytest.raises(ValueError, match=r"in profile 1 it is 50 at level [23]; .*sort=True"):
        function(*casts)
    means = [np.array([own[0], (own[1] + own[2]) / 2, *own[3:]]) for own in (S, T)]
    for found, first, second in zip(
        *map(as_tuple, (function(*casts, sort=True), function(S, T, P))),
        as_tuple(function(*means, P[[0, 1, 3, 4]])),
        strict=True,
    ):
        if name in AT_LEVELS:
            first, second = first[order], second[[0, 1, 1, 2, 3]][order]
        np.testing.assert_allclose(found, np.stack([first, second], -1), rtol=1e-13)


@pytest.mark.parametrize("name", ALONG)
@settings(max_examples=12)
@given(seed=st.integers(0, 2**32), levels=st.integers(4, 24), gaps=st.integers(0, 6))
def test_turning_shuffling_and_padding_change_no_value(name, seed, levels, gaps, backend):
    function, random = runnable(name), np.random.default_rng(seed)
    p = np.sort(random.uniform(10, 900, (levels, 3)), axis=0)
    p[0], p[-1] = random.uniform(-0.4, 6, 3), 1000
    cast = np.array([34 + p / 900, 20 - p / 60, p]) + np.multiply.outer(
        [0.05, 0.5, 0], random.normal(size=p.shape)
    )
    expected = as_tuple(function(*cast))
    # A gap is in any one array. Only a scan bridges it unasked.
    gaps = np.where(np.eye(3)[random.integers(3, size=gaps)].T[..., None], nan, cast[:, :1])
    padded = np.hstack([cast, gaps, cast])
    for sort in (False, True):
        orders = []
        for column in range(3):
            order = np.arange(levels)[:: -1 if column else 1]
            if sort or name in SCANS:
                places = random.integers(0, levels + 1, gaps.shape[1])
                order = np.insert(order, places, levels + np.arange(gaps.shape[1]))
            # Each level comes twice in a shuffled cast.
            again = np.arange(levels) + levels + gaps.shape[1]
            orders.append(random.permutation([*order, *again]) if sort else order)
        orders = np.transpose(orders)
        found = as_tuple(function(*np.take_along_axis(padded, orders[None], 1), sort=sort))
        for mine, its in list(zip(found, expected, strict=True))[:5]:
            if name in AT_LEVELS:
                its = np.take_along_axis(np.vstack([its, nan * gaps[0], its]), orders, 0)
            elif name in IN_LAYERS and sort:
                its = np.vstack([its, np.full((len(mine) - len(its), 3), nan)])
            elif name in IN_LAYERS:
                its = np.hstack([its[:, :1], its[::-1, 1:]])
            assert_same(mine, its)


def test_sorted_layers_keep_none_of_the_levels_labels():
    cast = xarray.Dataset({"SA": ("n", S), "CT": ("n", T), "p": ("n", P)}, {"n": range(5)})
    shuffled, expected = cast.isel(n=[3, 0, 4, 1, 2]), seaeos.Nsquared(S, T, P)
    for data in (shuffled, shuffled.chunk(n=2), shuffled.to_dataframe()):
        found = seaeos.Nsquared(data.SA, data.CT, data.p, sort=True)
        assert_same(found, expected)
        assert list(getattr(found[0], "coords", ())) == []
    assert found[0].index.tolist() == [0, 1, 2, 3]


# Shapes.


@pytest.mark.parametrize("name", IN_LAYERS)
def test_one_level_gives_empty_results(name, backend):
    function, labels = IN_LAYERS[name], {"z": [5.0], "time": ("z", np.zeros(1, "M8[ns]"))}
    for kind in (
        *(list, np.ma.array, pandas.Series, dask.array.array),
        *(partial(xarray.DataArray, coords=labels, dims="z"), lambda v: np.array([v * 3])),
    ):
        cast = [kind([value]) for value in (35, 10, 5)]
        assert {np.asarray(own).shape for own in function(*cast)} == {(0, *np.shape(cast[0])[1:])}
    for p in (P[None], P, 100):
        with pytest.raises(ValueError, match=r"pass axis=1|does not vary along axis 0"):
            function(S[None], T[None], p)


def test_dask_can_learn_the_type_by_itself():
    lazy = [dask.array.from_array(own, (5, 1)) for own in beside((S, T, P), (S, T, P))]
    N2 = dask.array.map_blocks(lambda *cast: seaeos.Nsquared(*cast)[0], *lazy, chunks=(4, 1))
    assert_same(N2.compute()[:, 1], seaeos.Nsquared(S, T, P)[0])


@pytest.mark.parametrize("name", [name for name in ALONG if name != "pchip_interp"])
def test_the_wrong_axis_over_an_uneven_floor(name):
    p = np.array([200, 5000, 1500, 4000, 300, 5500])[:, None] * np.linspace(0.01, 1, 8)
    cast = 34 + p / 5000, 20 - p / 300, p
    labelled = [xarray.DataArray(own, dims=("station", "level")) for own in cast]
    for values, advice in ((cast, "axis=1"), (labelled, "dim='level'")):
        if name in SCANS:
            with pytest.raises(ValueError, match=f"monotonic along another axis.*{advice}"):
                ALONG[name](*values)
        else:
            warned_once(advice, lambda: ALONG[name](*values))  # noqa: B023
        assert advice in said_by(lambda: ALONG[name](*values, sort=True))[1][0]  # noqa: B023
    if name in SCANS:
        with pytest.raises(ValueError, match="axis=1"):
            np.asarray(as_tuple(ALONG[name](*map(dask.array.from_array, cast)))[0])
    assert not any("axis" in text for text in said_by(lambda: ALONG[name](*cast, axis=1))[1])


def test_one_position_broadcasts_against_several():
    assert_same(seaeos.distance([0, 1, 2], 30), seaeos.distance([0, 1, 2], [30] * 3))
    assert_same(
        seaeos.distance(5, xarray.DataArray([0, 1, 3])), seaeos.distance([5] * 3, [0, 1, 3])
    )
    field = [[0, 1, 3], [0, 2, 3]]
    expected = seaeos.geostrophic_velocity(field, [0, 1, 2], [30] * 3)
    assert_same(seaeos.geostrophic_velocity(field, [0, 1, 2], 30), expected)


@pytest.mark.parametrize(
    "function",
    [
        *(height, seaeos.geo_strf_steric_height, seaeos.geo_strf_Montgomery, seaeos.geo_strf_PISH),
        *(seaeos.jmd95.geo_strf_Cunningham, seaeos.mlp_threshold),
        partial(seaeos.geo_strf_isopycnal, Neutral_Density=26.5, p_Neutral_Density=300),
    ],
)
def test_a_reference_for_each_station(function, backend):
    if function is seaeos.mlp_threshold:
        runnable("mlp_threshold")
    references = np.array([600, 33.3, 2000, nan, 200])
    each = [said_by(partial(lambda r: function(S, T, P, p_ref=r), r))[0][0] for r in references]
    expected, (SA, CT) = np.stack(each, -1), (np.tile(own[:, None], 5) for own in (S, T))
    assert np.isfinite(expected).reshape(-1, 5).any(0).tolist() == [True, True, False, False, True]
    for p_ref in (
        references.tolist(),
        [references.tolist()],
        np.tile(references, (5, 1)),
        dask.array.array(references),
    ):
        assert_same(function(SA, CT, P, p_ref=p_ref), expected)
    assert_same(function(SA.T, CT.T, P, p_ref=references, axis=1), expected.T)
    frames = pandas.DataFrame(SA), pandas.DataFrame(CT)
    assert_same(function(*frames, P, p_ref=pandas.Series(references)[::-1]), expected)
    labelled = [xarray.DataArray(own, dims=("level", "station")) for own in (SA, CT)]
    by_station = xarray.DataArray(references, dims="station")
    assert_same(function(*labelled, P, p_ref=by_station), expected)
    with pytest.raises(ValueError, match="p_ref must be one number for each profile"):
        function(S, T, P, p_ref=P)


# Signs in the values.


@pytest.mark.parametrize("name", ALONG)
@pytest.mark.parametrize("fill", [-999, 1e20])
def test_one_impossible_value_in_a_grid(name, fill, backend):
    function = runnable(name)
    count = 3000 if backend != "numpy" else 3
    for position in range(2):
        if name in OF_NO_SALINITY and not (position and name in ("tracer_ct_interp", "t_interp")):
            continue
        cast = [np.tile(own[:, None], count) for own in (S, T)]
        cast[position][2, count // 2] = fill
        texts = said_by(lambda: function(*cast, P))[1]  # noqa: B023
        assert [text for text in texts if "far beyond any water" in text] == texts[:1] != []
        cast[position] = np.ma.masked_equal(cast[position], fill)
        assert said_by(lambda: function(*cast, P))[1] == []  # noqa: B023


@pytest.mark.parametrize("name", sorted(ALONG.keys() - OF_NO_SALINITY))
@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_rock_that_is_stored_as_zeros(name, order, backend):
    function, rock = runnable(name), np.array([[35, 35.1, 34.9, 0, 0], [18, 12, 6, 0, 0], P])
    cast = [own[order] for own in beside((S, T, P), rock)]
    assert "both 0 beneath seawater" in said_by(lambda: function(*cast))[1][0]
    lazy = as_tuple(function(dask.array.from_array(cast[0], (2, 1)), *cast[1:]))
    assert "both 0 beneath seawater" in said_by(lambda: lazy[0].compute(scheduler="sync"))[1][0]
    melt = np.array([[0, 30, 33, 34, 34.5], [0, -1, -1, 0, 0], P])
    assert said_by(lambda: function(*(own[order] for own in melt)))[1] == []


@pytest.mark.parametrize("function", [height, seaeos.Nsquared, seaeos.Turner_Rsubrho])
def test_a_mean_of_repeats_hides_no_fill_value(function, backend):
    p, CT = np.array([[5] * 24 + [50, 100], [-999] + [20] * 23 + [18, 15]])
    warned_once("CT has a value below", lambda: function(35, CT, p, sort=True))
    assert np.isnan(as_tuple(function(35, [10, 9], [5, 5], sort=True))[0]).all()


def test_other_kinds_of_rock(backend):
    SP = np.array([35, 35.1, 34.9, 0, 0])
    converted = SP, seaeos.CT_from_pt(SP, [18, 12, 6, 0, 0])
    warned_once("both 0 beneath seawater", lambda: height(*converted, P))
    warned_once("beneath seawater", lambda: height(*converted, [5, 50, 200, 0, 0], sort=True))
    padded = [own[:4] for own in converted] + [[5, 50, 200, 0]]
    for function in (height, seaeos.Nsquared):
        warned_once("beneath seawater", partial(lambda f: f(*padded, sort=True), function))
    warned_once("beneath seawater", lambda: seaeos.geo_strf_dyn_height_pc(*converted, 50))
    seaeos.geo_strf_dyn_height_pc(*converted, [50, 50, 50, 0, 0])


@pytest.mark.parametrize(
    "name",
    sorted(
        SCANS.keys() - {"mlp", "mlp_threshold", "roquet55", "pchip_interp", "stabilise_SA_const_t"}
    ),
)
def test_water_that_is_carried_far_up(name, backend):
    function, deep = runnable(name), (S, T, P + 3000)
    with warnings.catch_warnings(action="ignore"):
        alone = as_tuple(function(*deep))
    found = said_by(lambda: function(*beside((S, T, P), deep)))
    assert found[1]
    assert all("starts over 100 dbar below" in text for text in found[1])
    assert_same(tuple(own[..., 1] for own in found[0]), alone)
    assert said_by(lambda: function(S, T, P + 100))[1] == []


def test_a_deep_cast_is_quiet_within_its_own_levels(backend):
    assert np.isfinite(height(S, T, P + 3000, 2950)).all()
    assert np.isfinite(seaeos.sa_ct_interp(S, T, P + 3000, [2950, 4000])).all()


def test_unequal_pressures_at_neighbouring_stations(backend):
    p = np.array([[0, 100, 500, 1000], [0, 200, 700, 1000]], float).T
    velocity = partial(seaeos.geostrophic_velocity, lon=[0, 0.5], lat=[30, 30])
    field = height(35, 20 - 0.015 * p, p, 1000)
    found = warned_once("sa_ct_interp", lambda: velocity(field, p=p))
    assert np.abs(found[0]).max().round(2) == 0.87
    lazy = velocity(dask.array.from_array(field), p=dask.array.from_array(p))[0]
    warned_once("sa_ct_interp", lambda: lazy.compute(scheduler="sync"))
    velocity(field, p=p[:, :1] + [0, 3])
    velocity(np.where(p[:, :1] == p, field, nan), p=p)


def test_division_by_zero(backend):
    p = [0, 50, 50, 600, 1500]
    for function in (seaeos.Nsquared, seaeos.Nsquared_min, seaeos.roquet55.Nsquared):
        N2 = warned_once("sort=True", partial(lambda f: f(S, T, p), function))[0]
        assert np.isfinite(N2).tolist() == [True, False, True, True]
        assert np.isfinite(function(S, T, p, sort=True)[0][:3]).all()
        function(np.where(T == 20, nan, S), T, p)
    warned_once("divided by zero", lambda: seaeos.Nsquared(35, 10, np.repeat(np.arange(9e3), 2)))
    velocity = partial(seaeos.geostrophic_velocity, [[1, 2, 3]])
    warned_once("at one place", lambda: velocity([-10, 350, 5], [30, 30, 30]))
    warned_once("at one place", lambda: velocity([0, 1, 2], [89, 90, 90]))
    for lat in ([-1, 1, 2], [0, 0, 1], [2, 1, -3]):
        warned_once("equator", partial(lambda lat: velocity([0, 1, 2], lat), lat))
    assert np.isfinite(velocity([0, 1, 2], [0, 1, 2])[0]).all()


def grid(p, floors=(5, 4, 3, 0)):
    is_wet = np.arange(5)[:, None] < floors
    return (
        np.where(is_wet, S[:, None], nan),
        np.tile(T[:, None], len(floors)),
        p[:, None] + 0 * is_wet,
    )


@pytest.mark.parametrize(
    ("function", "p", "cause"),
    [
        (seaeos.mlp, P + 25, "start below 20 dbar; mlp_threshold"),
        (seaeos.mlp, P, "thinner than 20 dbar"),
        (seaeos.mlp_threshold, P + 25, "start below p_ref = 10 dbar; p_ref=None"),
        (seaeos.roquet55.mlp_threshold, P + 25, "depth_ref = 10 m; depth_ref=None"),
        (after(seaeos.mlp_threshold, threshold=9), P, "mixed to its last level"),
        (after(height, 2000), P, "no profile reaches p_ref = 2000 dbar"),
        (after(seaeos.geo_strf_PISH, [2000, 700, 300, 0]), P, "no profile reaches p_ref;"),
        (after(seaeos.geo_strf_isopycnal, 0, 27, 1800), P, "every surface lies below"),
        (after(seaeos.sa_ct_interp, [1600, 2000]), P, "every p_i lies below"),
        (after(seaeos.sa_ct_interp, [10]), P * [1, 1, nan, nan, nan], "the 3 levels"),
        (lambda SA, CT, p: seaeos.first_crossing(SA, p, 36), P, "x ever reaches x_i"),
    ],
)
def test_good_water_that_gives_no_number_at_all(function, p, cause):
    cast = grid(p)
    assert np.isnan(warned_once(cause, lambda: function(*cast))).all()
    with dask.config.set(scheduler=refuse_to_compute):
        lazy = as_tuple(function(*(dask.array.from_array(own, (2, 1)) for own in cast)))
    for scheduler in ("sync", "threads"):
        warned_once(cause, lambda: lazy[0].compute(scheduler=scheduler))  # noqa: B023
    assert said_by(lambda: function(*grid(p, floors=(0, 1, 0, 0))))[1] == []


def test_one_chunk_of_shelf_is_no_cause_to_warn():
    SA, CT, p = (dask.array.from_array(own, (5, 1)) for own in grid(P))
    assert np.isfinite(height(SA, CT, p, 1000).compute()).any(0).tolist() == [True] + [False] * 3
    # A bare p tells at once, and that warning is the only one.
    (lazy,) = warned_once("no profile reaches", lambda: height(SA, CT, P, 2000))
    assert np.isnan(lazy.compute()).all()


# Labels.


def labelled_cast():
    cast = xarray.Dataset({"SA": ("depth", S), "CT": ("depth", T)}, {"depth": P})
    return cast.assign(p=seaeos.p_from_z(-cast.depth, 30))


@pytest.mark.parametrize(
    "function",
    [
        lambda cast, at: seaeos.sa_ct_interp(cast.SA, cast.CT, cast.p, at)[0],
        lambda cast, at: seaeos.tracer_ct_interp(cast.SA, cast.CT, cast.p, at)[0],
        lambda cast, at: seaeos.pchip_interp(cast.p, cast.CT, at),
        lambda cast, at: seaeos.tracer_interp(cast.CT, cast.p, at),
        lambda cast, at: seaeos.t_interp(cast.CT, cast.p, at),
        lambda cast, at: seaeos.first_crossing(cast.p, cast.CT, at),
    ],
)
def test_as_many_targets_as_levels(function):
    cast, targets = labelled_cast(), [10, 20, 30, 40, 50]
    warned_once("a new dimension, as by xarray.DataArray(", lambda: function(cast, targets))
    warned_once("a new dimension", lambda: function(cast, cast.p / 10))
    function(cast, seaeos.p_from_z(-cast.depth, 0))
    found = cast.assign(new=function(cast, xarray.DataArray(targets, dims="p_i")))
    assert (found.new.dims, found.p_i.values.tolist()) == (("p_i",), targets)
    function(cast, targets[1:]), function(cast, cast.p), function(cast, cast.p.values)


@pytest.mark.parametrize("name", MIDWAY)
def test_results_at_the_levels(name, backend):
    function, cast = IN_LAYERS[name], labelled_cast()
    *values, middle = function(S, T, cast.p.values)
    expected = [np.interp(cast.p, middle, own, nan, nan) for own in values] + [cast.p.values]
    for data, options in (
        (cast, {}),
        (cast.chunk(depth=2), {}),
        (cast.isel(depth=slice(None, None, -1)), {}),
        (cast.isel(depth=[2, 0, 4, 3, 1]), {"sort": True}),
    ):
        found = function(data.SA, data.CT, data.p, at="levels", **options)
        assigned = cast.assign({f"result{n}": own for n, own in enumerate(found)})
        for n, its in enumerate(expected):
            np.testing.assert_allclose(assigned[f"result{n}"], its, rtol=1e-12)
    masked = function(np.ma.masked_equal(S, 34.7), T, P, at="levels", dtype="f4")[0]
    assert (masked.mask.tolist(), masked.dtype) == ([True, False, False, True, True], "f4")
    with pytest.raises(ValueError, match="at must be 'midpoints' or 'levels'"):
        function(S, T, P, at="level")


def test_an_angle_at_the_levels_goes_the_short_way_round():
    cast = [35, 34.84, 34.52], [10, 11, 12], [0, 10, 20]
    first, second = seaeos.Turner_Rsubrho(*cast)[0]
    assert first < -160 < 160 < second
    assert abs(seaeos.Turner_Rsubrho(*cast, at="levels")[0][1]) > 170


# Ordinary input.


ORDINARY = {
    "a lake": ([0, 0, 0, 0.01, -0.01], [0, 3, 3.9, 4, 4], P),
    "a fresh lake under ice": ([0] * 5, [0, 1, 2, 3, 4], P),
    "a trench": (S, T - 2, [0, 50, 200, 6000, 11_300]),
    "a float that starts above zero": (S, T, [-0.4, 50, 200, 600, 1500]),
    "a float that starts deep": (S, T, [6, 50, 200, 600, 1500]),
    "the Red Sea": (S + 6, T + 8, P),
    "land": grid(P),
    "the official casts": [official.casts()[f"{name}_chck_cast"] for name in ("SA", "CT", "p")],
}


@pytest.mark.parametrize("case", ORDINARY)
@pytest.mark.parametrize("name", sorted(ALONG.keys() - {"mlp_threshold", "roquet55"}))
def test_ordinary_casts_give_no_warning(case, name):
    assert said_by(lambda: ALONG[name](*map(np.array, ORDINARY[case])))[1] == []


def test_cmips_labels_give_no_warning():
    def variable(values, standard_name, units):
        attributes = {"standard_name": standard_name, "units": units}
        return xarray.DataArray(values, dims="lev", attrs=attributes)

    so = variable(S, "sea_water_salinity", "0.001")
    thetao = variable(T, "sea_water_potential_temperature", "degC")
    practical, lev = variable(S, "sea_water_practical_salinity", "1"), variable(P, "depth", "m")
    for salinity in (so, practical):
        for variant in map(module_of, ("poly75", "jmd95", "roquet55")):
            results = variant.Nsquared(salinity, thetao, lev), variant.rho(salinity, thetao, lev)
            assert np.isfinite([*results[0][0], *results[1]]).all()
            assert np.isfinite(variant.mlp_threshold(salinity, thetao, lev))
