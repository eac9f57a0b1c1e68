"""Agreement with gsw over the funnel, and with independent packages for the models' equations."""

import inspect
import itertools

import fastjmd95
import gsw
import neutralocean.eos.jmd95
import neutralocean.eos.jmdfwg06
import neutralocean.eos.polyTEOS10bsq
import numpy as np
import official
import pytest
import seawater
import xeos
from official import IN_GSW, SHARED
from support import (
    WITH_IMPOSSIBLE_VALUES,
    argument_names,
    arguments,
    as_tuple,
    assert_close,
    funnel,
    water,
)

import seaeos
from seaeos_gen.audit.accuracy import TOLERANCES
from seaeos_gen.audit.reference import Reference, built_in_reference
from seaeos_gen.physics import ENTRIES

pytestmark = pytest.mark.usefixtures("backend")

IN_TEST_WHOLE_PROFILES = {
    *("geo_strf_dyn_height", "geo_strf_steric_height"),
    *("pchip_interp", "sa_ct_interp", "tracer_ct_interp"),
    *("Turner_Rsubrho", "IPV_vs_fNsquared_ratio", "distance", "geostrophic_velocity"),
}
# gsw types its enthalpy's coefficients to 11 digits, so it agrees with its own specvol no better.
AGREEMENT = 2e-11
# How far off gsw is where docs/gsw.md says it is. seaeos is then held to the truth.
GSW_ERRORS = {
    ("enthalpy_second_derivatives", 0): 0.2,
    ("specvol_second_derivatives_wrt_enthalpy", 0): 1e-3,
    ("rho_second_derivatives_wrt_enthalpy", 0): 1e-3,
    ("CT_maxdensity", 0): 1e-6,
    ("t_freezing_first_derivatives", 0): 1e-5,
    ("t_freezing_first_derivatives", 1): 2e-5,
    ("CT_freezing_first_derivatives", 0): 1e-5,
    ("CT_freezing_first_derivatives", 1): 2e-5,
    ("CT_freezing_first_derivatives_poly", 0): 1e-4,
    **{
        (f"{T}_second_derivatives", n): 1e-3 if n == 0 else 1e-6
        for T in ("CT", "pt")
        for n in range(3)
    },
}


@pytest.mark.parametrize("name", SHARED)
def test_agrees_with_gsw(name):
    ours, theirs = getattr(seaeos, name), getattr(gsw, name)
    names = argument_names(ours)
    assert names == [n for n in inspect.signature(theirs).parameters if n != "kwargs"]
    values = arguments(ours, 3000)
    by_position = as_tuple(ours(*values))
    np.testing.assert_array_equal(
        as_tuple(ours(**dict(zip(names, values, strict=True)))), by_position
    )
    with np.errstate(invalid="ignore"):
        expected = as_tuple(theirs(*values))
    for position, (mine, its) in enumerate(zip(by_position, expected, strict=True)):
        if name == "CT_from_rho":
            mine = np.where(np.isnan(its), np.nan, mine)
        assert_close(mine, its, GSW_ERRORS.get((name, position), AGREEMENT))
        if (name, position) in GSW_ERRORS:
            assert np.abs(mine - its).max() > AGREEMENT * np.abs(its).max()
            assert_true_where_gsw_is_worst(name, position, names, values, mine, its)


def assert_true_where_gsw_is_worst(name, position, names, values, mine, its):
    entry = ENTRIES[name]
    standard = getattr(entry.needs, "standard", None)
    reference = built_in_reference(standard) if standard else Reference(None)
    quantity = list(entry.results.values())[position]
    for index in np.argsort(np.abs(mine - its))[-4:]:
        point = {"CT": its[index]} | {n: v[index] for n, v in zip(names, values, strict=True)}
        error = abs(mine[index] - reference.value(quantity, point))
        assert error <= TOLERANCES[quantity.order] * np.abs(its).max()


def test_every_function_of_gsw_is_here_and_compared():
    wanted = IN_GSW - {"indexer", "masked_array_support", "match_args_return"}
    assert wanted - set(official.FUNCTIONS) == set()
    apart = {"gibbs", "gibbs_ice", "infunnel", "Nsquared", *IN_TEST_WHOLE_PROFILES}
    assert wanted == {*SHARED, *apart}
    for name in wanted:
        ours, theirs = (inspect.signature(getattr(m, name)).parameters for m in (seaeos, gsw))
        by_position = [key for key, p in ours.items() if p.kind == p.POSITIONAL_OR_KEYWORD]
        assert by_position == [key for key in theirs if key != "kwargs"], name


@pytest.mark.parametrize("name", sorted(IN_TEST_WHOLE_PROFILES))
def test_functions_along_an_axis_are_called_as_in_gsw(name):
    ours, theirs = (
        [(p.name, p.default) for p in inspect.signature(getattr(m, name)).parameters.values()]
        for m in (seaeos, gsw)
    )
    assert ours[: len(theirs)] == theirs


def test_gibbs_agrees_with_gsw():
    state = [water(3000)[name] for name in ("SA", "t", "p")]
    for orders in itertools.product(range(3), repeat=3):
        if sum(orders) <= 2:
            assert_close(seaeos.gibbs(*orders, *state), gsw.gibbs(*orders, *state), 1e-13)


def test_gibbs_ice_agrees_with_gsw():
    state = [water(3000, "ice")[name] for name in ("t", "p")]
    nt, np_ = np.indices((3, 3)).reshape(2, 9, 1)
    for mine, its in zip(
        seaeos.gibbs_ice(nt, np_, *state), gsw.gibbs_ice(nt, np_, *state), strict=True
    ):
        assert_close(mine, its, 1e-13)
    assert seaeos.gibbs_ice(np=1, nt=0, p=0, t=-5) == pytest.approx(seaeos.specvol_ice(-5, 0))


@WITH_IMPOSSIBLE_VALUES
def test_infunnel_agrees_with_gsw():
    box = np.random.default_rng(2).uniform((-2, -4, -100), (44, 45, 8500), (20_000, 3)).T
    np.testing.assert_array_equal(seaeos.infunnel(*box), gsw.infunnel(*box).astype(bool))


@pytest.mark.parametrize("axis", [0, 1, -1])
@pytest.mark.parametrize("lat", [None, -40.0, np.linspace(-80, 80, 6)])
def test_Nsquared_agrees_with_gsw(axis, lat):
    SA, CT, p = funnel(120).reshape(3, 4, 5, 6)
    p = np.sort(p, axis=axis)
    expected = gsw.Nsquared(SA, CT, p, lat=lat, axis=axis)
    for results in (
        seaeos.Nsquared(SA, CT, p, lat, axis),
        seaeos.Nsquared(p=p, CT=CT, SA=SA, axis=axis, lat=lat),
    ):
        for mine, its in zip(results, expected, strict=True):
            np.testing.assert_allclose(mine, its, rtol=1e-10)


def from_xeos(name):
    return lambda SP, pt, p: xeos.equation_of_state(name).rho(pt, SP, p)


@pytest.mark.parametrize(
    ("name", "oracle"),
    [
        ("jmd95", fastjmd95.rho),
        ("jmd95", neutralocean.eos.jmd95.rho),
        ("jackett06", neutralocean.eos.jmdfwg06.rho),
        ("roquet55", neutralocean.eos.polyTEOS10bsq.rho),
        ("eos80", seawater.dens),
        ("mdjwf03", from_xeos("mdjwf")),
        ("wright97_full", from_xeos("wright97-full")),
        ("wright97_reduced", from_xeos("wright97-reduced")),
    ],
)
@pytest.mark.filterwarnings("ignore:.*outside the documented valid range")
def test_model_density_agrees_with_an_independent_package(name, oracle):
    box = np.random.default_rng(3).uniform((0, -2, 0), (40, 40, 8000), (500, 3))
    expected = [oracle(*point) for point in box]
    np.testing.assert_allclose(getattr(seaeos, name).rho(*box.T), expected, rtol=0, atol=5e-12)
