"""Run a kernel on NumPy arrays, masked or not."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from . import _backend, _checks, _kinds, _masks, _numpy, _threads
from ._description import Description
from ._reading import as_array, common_shape
from ._types import Array

# Operations that one thread must have to do before waking it pays.
_WORK_PER_THREAD = 2_000_000
_DOUBLE, _SINGLE = np.dtype(np.float64), np.dtype(np.float32)
_FLOATS = (_DOUBLE, _SINGLE)


def result_dtype(kernel: Description, dtype: Any) -> Any:
    if kernel.is_condition:
        return np.dtype(bool)
    try:
        if np.dtype(dtype) in _FLOATS:
            return np.dtype(dtype)
    except TypeError:
        pass
    raise TypeError(f"{kernel.name}: dtype must be float64 or float32, not {dtype!r}")


def are_small_doubles(values: Sequence[Any], cost: int) -> bool:
    """Whether a ufunc can take the values as they are, and threads would not help."""
    shape = None
    for value in values:
        if type(value) is not float and type(value) is not int:
            if type(value) is not np.ndarray or value.dtype is not _DOUBLE:
                return False
            if shape is None and value.size * cost < 2 * _WORK_PER_THREAD:
                shape = value.shape
            elif value.shape != shape:
                return False
    return True


def evaluate(kernel: Description, values: Sequence[Any], out: Any, dtype: Any, run: Any) -> Any:
    """`run(arrays, results, dtype)` fills the results, allocating those that are None."""
    arrays = []
    masked: dict[str, Any] = {}
    for name, array in zip(kernel.arguments, values, strict=True):
        if type(array) is not np.ndarray or array.dtype not in _FLOATS:
            array = as_array(kernel.name, name, array)
            if _kinds.is_masked(array):
                masked[name] = array
        arrays.append(array)
    if kernel.limits:
        _checks.check_limits(kernel, arrays)
    if masked:
        arrays = [np.ma.getdata(array, subok=False) for array in arrays]
    given = _given_outputs(kernel, out, dtype, arrays)
    results = run(arrays, [own if own is None else np.asarray(own) for own in given], dtype)

    for index, (result, own) in enumerate(zip(results, given, strict=True)):
        if masked or _kinds.is_masked(own):
            if _kinds.is_masked(own):
                _masks.release_inputs_mask(own, masked)
            masked_by = kernel.results[index].masked_by or masked
            inputs = [masked[name] for name in masked_by if name in masked]
            fill_value = next((array._fill_value for array in masked.values()), None)
            results[index] = _masks.masked_result(np.asarray(result), own, inputs, fill_value)
        else:
            results[index] = own if own is not None else result[()] if result.ndim == 0 else result
    return kernel.pack(results)


def run_kernel(
    kernel: Description, arrays: Sequence[Array], results: list[Any], dtype: Any
) -> list[Any]:
    try:
        size = np.broadcast(*arrays).size
    except ValueError:
        size = math.prod(common_shape(kernel.name, kernel.arguments, [a.shape for a in arrays]))
    singles = 0
    for index, array in enumerate(arrays):
        singles |= (array.dtype is _SINGLE) << index
    ufunc = _backend.ufunc(kernel.key, singles)
    small = size * kernel.cost < 2 * _WORK_PER_THREAD
    if ufunc and small and dtype is None and all(own is None for own in results):
        return list(kernel.unpack(ufunc(*arrays)))
    # Only the C core has threads: NumPy's short operations would fight over the GIL.
    threads = (
        1 if small or not ufunc else min(_threads.usable(), size * kernel.cost // _WORK_PER_THREAD)
    )
    if threads == 1 or dtype is not None:
        results = allocate(arrays, results, result_dtype(kernel, dtype))
    if threads > 1:
        return list(_backend.core.run_in_threads(ufunc, (*arrays, *results), threads))
    loop = ufunc or partial(_numpy.in_blocks, kernel)
    with np.errstate(all="ignore"):
        loop(*arrays, out=tuple(results))
    return results


def _given_outputs(kernel: Description, out: Any, dtype: Any, arrays: Sequence[Array]) -> list[Any]:
    count = len(kernel.results)
    if out is None:
        return [None] * count
    given = list(out) if isinstance(out, tuple | list) else [out]
    if len(given) != count:
        raise ValueError(f"{kernel.name}: out must hold {count} array{'s' * (count > 1)}")
    allowed = (
        _FLOATS if dtype is None and not kernel.is_condition else (result_dtype(kernel, dtype),)
    )
    present = [array for array in given if array is not None]
    for array in present:
        if not isinstance(array, np.ndarray) or array.dtype.newbyteorder("=") not in allowed:
            types = " or ".join(map(str, allowed))
            raise TypeError(f"{kernel.name}: out must be a NumPy array of {types}")
        if not array.flags.writeable:
            raise ValueError(f"{kernel.name}: out is read-only")
    names = [*kernel.arguments, *["out"] * count]
    shape = common_shape(kernel.name, names, [array.shape for array in (*arrays, *present)])
    if any(array.shape != shape for array in present):
        raise ValueError(f"{kernel.name}: out must have the shape {shape}")
    return given


def allocate(arrays: Sequence[Array], given: Sequence[Any], dtype: Any) -> list[Array]:
    """The results' buffers, laid out in memory as the inputs are."""
    inputs = len(arrays)
    operands: Any = [*arrays, *given]
    flags: Any = [["readonly"]] * inputs + [["writeonly", "allocate"]] * len(given)
    dtypes = [None] * inputs + [dtype if own is None else None for own in given]
    iterator = np.nditer(operands, ["zerosize_ok"], flags, dtypes)
    return list(iterator.operands[inputs:])
