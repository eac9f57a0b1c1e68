"""Run the kernels on the arrays of Array API libraries such as JAX, and compile them for Numba."""

import importlib
import math
import sys
import types
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from ..contents import PACKAGE
from ..engine import evaluation, numpy_kernels
from ..engine.description import Description
from ..inputs import kinds, reading, warning


def _rebound(function: Any, replacements: dict[str, Any]) -> Any:
    """Return a copy of a function in which global names, such as sqrt and log, are replaced."""
    return types.FunctionType(function.__code__, function.__globals__ | replacements)


def namespace_of(value: Any) -> Any:
    """Return the value's Array API namespace, or None if it has none or is a NumPy array."""
    if not kinds.is_array_api(value):
        return None
    if hasattr(value, "__array_namespace__"):
        return value.__array_namespace__()
    try:
        return importlib.import_module("array_api_compat").array_namespace(value)
    except ModuleNotFoundError:
        raise TypeError(f"{type(value)} needs the package array-api-compat") from None


@cache
def _in_namespace(function: Any, xp: Any) -> Any:
    def where(condition: Any, chosen: Any, otherwise: Any) -> Any:
        # The standard wants an array for at least one of the two.
        if isinstance(chosen, float) and isinstance(otherwise, float):
            chosen = xp.full_like(condition, chosen, dtype=xp.float32)
        return xp.where(condition, chosen, otherwise)

    # The kernels call NumPy's ufuncs under their Array API names.
    ufuncs = (name for name, value in function.__globals__.items() if isinstance(value, np.ufunc))
    return _rebound(function, {name: getattr(xp, name) for name in ufuncs} | {"where": where})


def call(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    leader = next(value for value in values if namespace_of(value))
    xp = namespace_of(leader)
    # JAX places a constant by itself, and its tracers have no device.
    device = {} if xp.__name__.startswith("jax") else {"device": leader.device}
    # Some devices have no float64, and JAX has none until it is switched on.
    offered = xp.__array_namespace_info__().dtypes(kind="real floating", **device)
    double = "float64" in offered and not kernel.is_single
    if not double and kernel.single_cost:
        kernel = kernel.in_single()
    working = xp.float64 if double else xp.float32
    if kernel.iterates and not (double or kernel.is_single or kernel.is_condition):
        warning.warn(
            kernel.name,
            f"{next(iter(kernel.arguments))} and the rest are in float32, in which its solver may "
            "give NaN; use a device that has float64, or in JAX, set jax_enable_x64",
            warning.PrecisionWarning,
        )
    arrays = []
    for name, value in zip(kernel.arguments, values, strict=True):
        if namespace_of(value) is None:
            array = reading.as_array(kernel.name, name, value).astype(float if double else "f4")
            value = xp.asarray(np.ma.filled(array, math.nan), dtype=working, **device)
        elif namespace_of(value) is not xp:
            raise TypeError(f"{kernel.name}: {name} is from another array library than the rest")
        elif xp.isdtype(value.dtype, "complex floating"):
            raise TypeError(f"{kernel.name}: {name} must be real numbers, not complex numbers")
        arrays.append(xp.astype(value, working, copy=False))
    shape = reading.common_shape(
        kernel.name, kernel.arguments, [tuple(array.shape) for array in arrays]
    )
    results = kernel.unpack(_in_namespace(numpy_kernels.named(kernel.key), xp)(*arrays))
    results = [r if r.shape == shape else xp.broadcast_to(r, shape) for r in results]
    own = {id(xp.float32): np.float32, id(xp.float64): np.float64}
    if dtype is not None:
        wanted = evaluation.result_dtype(kernel, own.get(id(dtype), dtype)).name
        results = [xp.astype(r, offered[wanted]) if wanted in offered else r for r in results]
    return kernel.pack(results)


def _choose(condition: bool, chosen: float, otherwise: float) -> float:
    return chosen if condition else otherwise


@cache
def for_numba(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a pointwise function of this package for scalars, to be called inside `numba.njit`.

    The compiled function takes every argument by position, those with defaults too.
    """
    module = sys.modules.get(getattr(function, "__module__", ""))
    kernel = getattr(module, "_KERNELS", {}).get(getattr(function, "__name__", ""))
    if hasattr(kernel, "field"):
        raise TypeError(f"for_numba: {function.__name__} looks up the atlas, which Numba cannot")
    if kernel is None:
        raise TypeError(f"for_numba: {function!r} is not a pointwise function of {PACKAGE}")
    numba = importlib.import_module("numba")
    scalar = _rebound(numpy_kernels.named(kernel.key), {"where": numba.njit(_choose)})
    # Inlined, so that the caller's loop can vectorise.
    compiled: Callable[..., Any] = numba.njit(scalar, error_model="numpy", inline="always")
    return compiled
