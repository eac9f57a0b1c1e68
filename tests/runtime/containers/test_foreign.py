"""JAX, the Array API standard, and Numba."""

import array_api_strict
import jax
import jax.numpy as jnp
import numba
import numpy as np
import pytest
from support import arguments, as_tuple, assert_close, each_function, funnel, pointwise_functions

import seaeos

SA, CT, p = funnel(20)
TRACED = ["rho", "rho_alpha_beta", "enthalpy", "CT_from_t", "CT_from_rho", "grav", "infunnel"]

# Older releases have it among their experiments.
enable_x64 = (jax if hasattr(jax, "enable_x64") else jax.experimental).enable_x64


@pytest.fixture(autouse=True)
def _double_precision():
    with enable_x64(True):
        yield


def assert_as_numpy(results, function, values, label=""):
    for mine, expected in zip(as_tuple(results), as_tuple(function(*values)), strict=True):
        assert_close(np.from_dlpack(mine), expected, 1e-10, label)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # It computes with NumPy, which warns of NaN.
def test_every_function_needs_only_the_standard():
    for name, function in pointwise_functions(atlas=False).items():
        values = arguments(function, 5)
        results = function(array_api_strict.asarray(values[0], copy=True), *values[1:])
        assert all(r.__array_namespace__() is array_api_strict for r in as_tuple(results))
        assert_as_numpy(results, function, values, name)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # A solver's warning of float32 is one too.
@pytest.mark.skipif(np.__version__ < "2", reason="array-api-strict's devices need NumPy 2")
def test_a_device_without_float64():
    xp, device = array_api_strict, array_api_strict.Device("no_float64")
    for function, values in each_function(atlas=False):
        (first, *_) = as_tuple(
            function(xp.asarray(values[0].astype("f4"), device=device), *values[1:])
        )
        assert (first.device, first.dtype in (xp.float32, xp.bool)) == (device, True)
    rho = seaeos.rho(xp.asarray(SA.astype("f4"), device=device), CT, p)
    assert_close(
        np.from_dlpack(rho.to_device(xp.Device("CPU_DEVICE"))), seaeos.rho(SA, CT, p), 1e-6
    )


@pytest.mark.parametrize("name", ["float32", "float64"])
def test_a_librarys_own_dtype(name):
    dtype = getattr(array_api_strict, name)
    assert seaeos.rho(array_api_strict.asarray(SA), CT, p, dtype=dtype).dtype == dtype


@pytest.mark.slow
def test_pytorch():
    import torch

    class Mine(torch.Tensor):
        pass

    for function, values in each_function(atlas=False):
        results = function(torch.tensor(values[0]).as_subclass(Mine), *values[1:])
        assert all(type(result) is Mine for result in as_tuple(results))
        assert_as_numpy(results, function, values)
    single = torch.tensor(SA, dtype=torch.float32)
    for dtype in (torch.float64, torch.float32):
        assert seaeos.rho(single, CT, p, dtype=dtype).dtype == dtype
    salinity = torch.nn.Parameter(torch.tensor(SA))
    seaeos.rho(salinity, CT, p).sum().backward()
    assert_close(salinity.grad.numpy(), seaeos.rho_first_derivatives(SA, CT, p)[0], 1e-12)
    levels = np.sort(p)
    assert_as_numpy(
        seaeos.Nsquared(torch.tensor(SA), CT, levels), seaeos.Nsquared, (SA, CT, levels)
    )


@pytest.mark.slow
def test_every_function_can_be_traced():
    for function in pointwise_functions(atlas=False).values():
        shapes = as_tuple(jax.eval_shape(function, *arguments(function, 5)))
        assert {result.shape for result in shapes} == {(5,)}


@pytest.mark.parametrize("name", TRACED)
@pytest.mark.parametrize(
    "transform", [jax.jit, jax.vmap, lambda f: f], ids=["jit", "vmap", "eager"]
)
def test_jax_arrays_stay_jax(name, transform):
    function = getattr(seaeos, name)
    values = arguments(function, 20)
    results = transform(function)(*map(jnp.asarray, values))
    assert all(isinstance(result, jax.Array) for result in as_tuple(results))
    assert_as_numpy(results, function, values)


@pytest.mark.parametrize("name", ["poly75", "rational48", "exact", "jmd95"])
def test_grad_of_rho_is_the_derived_derivative(name):
    module = getattr(seaeos, name)
    gradient = jax.jit(jax.vmap(jax.grad(module.rho, (0, 1, 2))))(SA, CT, p)
    derived = module.rho_first_derivatives(SA, CT, p)
    for mine, expected, units in zip(gradient, derived, (1, 1, 1e4), strict=True):
        assert_close(mine, units * expected, 1e-12)


def test_Nsquared_under_jit():
    levels = np.sort(p)
    assert_as_numpy(
        jax.jit(seaeos.Nsquared)(SA, CT, levels, 30.0), seaeos.Nsquared, (SA, CT, levels, 30)
    )


def test_precision_in_jax():
    single = jnp.asarray(SA, jnp.float32)
    assert seaeos.rho(single, 10, 0).dtype == jnp.float64
    assert seaeos.rho(single, 10, 0, dtype=jnp.float32).dtype == jnp.float32
    with enable_x64(False):
        assert_close(seaeos.rho(single, CT, p), seaeos.rho(SA, CT, p), 1e-6)
        assert_close(seaeos.t_from_CT(single, CT, p), seaeos.t_from_CT(SA, CT, p), 1e-6)
        with pytest.warns(seaeos.InputWarning, match="jax_enable_x64"):
            seaeos.pt_from_CT(single, CT)
    with pytest.raises(TypeError, match="CT must be real"):
        seaeos.rho(single, jnp.asarray(1j), 0)


@pytest.mark.parametrize(
    "function",
    [seaeos.jmd95.rho, seaeos.rho_alpha_beta, seaeos.CT_from_t, seaeos.rational48.enthalpy],
)
def test_inside_numba(function):
    scalar = seaeos.for_numba(function)

    @numba.njit
    def each(SA, CT, p):
        return [scalar(SA[i], CT[i], p[i]) for i in range(len(SA))]

    values = np.append(SA, [0, np.nan]), np.append(CT, [4, 4]), np.append(p, [0, 0])
    assert_close(np.transpose(each(*values)), function(*values), 1e-14)


def test_numba_refuses_what_is_not_pointwise():
    with pytest.raises(TypeError, match="not a pointwise function"):
        seaeos.for_numba(seaeos.Nsquared)


@pytest.mark.parametrize("name", ["poly75", "rational48", "exact"])
def test_grad_of_enthalpy_by_pressure_is_specific_volume_at_the_surface_too(name):
    family = getattr(seaeos, name)
    gradient = jax.grad(family.enthalpy, 2)(35.0, 10.0, 0.0)
    assert float(gradient) == pytest.approx(1e4 * family.specvol(35, 10, 0), rel=1e-12)
