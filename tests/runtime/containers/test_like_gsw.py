"""The same awkward numbers, in each container, through gsw and through seaeos.

Where the two are allowed to differ here, docs/gsw.md says so.
"""

import warnings

import dask
import dask.array as da
import gsw
import numpy as np
import official
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from support import argument_names, as_tuple, water_for

import seaeos

COUNT = 16
FILL = 1e20
# gsw is wrong in these, or gives up on their roots; test_peers.py holds them to the truth.
DISPUTED = {
    *("CT_from_rho", "CT_maxdensity", "CT_second_derivatives", "pt_second_derivatives"),
    *("enthalpy_second_derivatives", "t_freezing_first_derivatives"),
    *("CT_freezing_first_derivatives", "CT_freezing_first_derivatives_poly"),
    *("rho_second_derivatives_wrt_enthalpy", "specvol_second_derivatives_wrt_enthalpy"),
}
# test_whole_profiles.py takes the other functions along an axis through the containers.
SHARED = {n for n in official.FUNCTIONS if hasattr(gsw, n)} - official.ALONG_AN_AXIS | {"Nsquared"}
NAMES = sorted(SHARED - DISPUTED - {"gibbs", "gibbs_ice"})
# Outside the funnel, as a faulty sensor gives them.
BEYOND = {"SA": [-0.5, 44], "SP": [-0.5, 44], "CT": [-4, 42], "t": [-4, 42], "p": [-2, 10_500]}
# Outside its own bounds, gsw gives NaN for a root that seaeos finds.
BOUNDED = {"CT_from_enthalpy", "CT_from_enthalpy_exact", "SA_from_rho"}
BOUNDED |= {"melting_ice_into_seawater", "melting_seaice_into_seawater"}
# And here it gives a number for a negative salinity.
BOUNDED |= {"melting_ice_SA_CT_ratio_poly", "melting_seaice_SA_CT_ratio_poly"}

CONTAINERS = {
    "plain": lambda a: a.filled(np.nan),
    "masked": lambda a: a,
    "pandas": lambda a: pd.Series(a.filled(np.nan), np.arange(COUNT)[::-1]),
    "xarray": lambda a: xr.DataArray(a, {"n": np.arange(COUNT)}, "n"),
    "dask": lambda a: da.from_array(a.filled(np.nan), 5),
    "masked dask": lambda a: da.from_array(a, 5, asarray=False),
}


def awkward(name, argument, seed):
    draw = np.random.default_rng([seed, *argument.encode()])
    values = water_for(getattr(seaeos, name), COUNT)[argument].copy()
    kind = draw.integers(0, 14, COUNT)
    if name == "Nsquared" and argument == "p":
        values.sort()
    elif argument in BEYOND and name not in BOUNDED:
        values[kind == 0] = draw.choice(BEYOND[argument], COUNT)[kind == 0]
    values[kind == 1], values[kind == 2] = np.nan, FILL
    return np.ma.array(values, mask=kind == 2, fill_value=FILL if seed % 2 else -999)


def same(mine, its, label):
    mine, its = (np.ma.filled(np.ma.asarray(v, float), np.nan) for v in (mine, its))
    size = np.abs(its[np.isfinite(its)]).max(initial=0)
    np.testing.assert_allclose(mine, its, rtol=0, atol=1e-9 * size, err_msg=label)


@pytest.mark.parametrize("container", CONTAINERS)
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_values_masks_and_reductions(container, seed):
    for name in NAMES:
        ours = getattr(seaeos, name)
        values = [awkward(name, argument, seed) for argument in argument_names(ours)]
        wrapped = [CONTAINERS[container](value) for value in values]
        # gsw does not keep Nsquared's container or mask NaN within Dask, and refuses Dask arrays
        # where there are several results.
        if name == "Nsquared" or "dask" in container:
            theirs = [CONTAINERS["masked" if "masked" in container else "plain"](v) for v in values]
        else:
            theirs = wrapped
        with warnings.catch_warnings(), dask.config.set(scheduler="sync"):
            warnings.simplefilter("ignore")
            expected = dask.compute(*as_tuple(getattr(gsw, name)(*theirs)))
            results = dask.compute(*as_tuple(ours(*wrapped)))
        for mine, its in zip(results, expected, strict=True):
            if name != "Nsquared":
                assert type(mine) is type(its), name
                same(mine.mean(), its.mean(), name)
                same(mine.max(), its.max(), name)
            same(mine, its, name)
            if np.ma.isMaskedArray(its):
                np.testing.assert_array_equal(mine.mask, its.mask, name)
            if container == "masked" and name not in ("Nsquared", "infunnel", "f", "t90_from_t68"):
                assert mine.fill_value == its.fill_value, name
            if isinstance(its, pd.Series):
                assert mine.index.equals(its.index)
