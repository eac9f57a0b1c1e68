"""Run a kernel on NumPy arrays, masked or not."""

import math
import numbers
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from . import _backend, _numpy, _threads
from ._description import Description
from ._types import Array

# Operations that one thread must have to do before waking it pays.
_WORK_PER_THREAD = 2_000_000
_DOUBLE, _SINGLE = np.dtype(np.float64), np.dtype(np.float32)
_FLOATS = (_DOUBLE, _SINGLE)
_NOT_REAL = {"U": "text", "S": "text", "T": "text", "c": "complex numbers"}


def check_real(function: str, name: str, dtype: Any) -> None:
    if dtype.kind not in "fiub":
        found = _NOT_REAL.get(dtype.kind, f"values of type {dtype}")
        raise TypeError(f"{function}: {name} must be real numbers, not {found}")


def as_array(function: str, name: str, value: Any) -> Array:
    """A real array, masked if it came so, and not copied if it need not be."""
    array: Array
    if is_masked(value) and value is not np.ma.masked:
        array = value
    else:
        try:
            array = (
                _stacked(value)
                if "numpy.ma" in sys.modules and _holds_mask(value)
                else np.asarray(value)
            )
        except (TypeError, ValueError) as error:
            raise ValueError(f"{function}: {name} is not an array of numbers: {error}") from None
    if array.dtype.kind == "O" and all(_is_real(item) for item in array.flat):
        return array.astype(np.float64)
    check_real(function, name, array.dtype)
    return array.astype(np.float64) if array.dtype.itemsize > 8 else array


def _holds_mask(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return not {*map(type, value)} <= {float, int} and any(map(_holds_mask, value))
    return is_masked(value)


def _stacked(value: Any) -> Any:
    if isinstance(value, list | tuple) and _holds_mask(value):
        return np.ma.stack([_stacked(item) for item in value])
    return np.ma.array(np.nan, mask=True) if value is np.ma.masked else np.ma.array(value)


def _is_real(item: object) -> bool:
    decimal = isinstance(item, numbers.Number) and not isinstance(item, numbers.Complex)
    return decimal or isinstance(item, numbers.Real)


def is_masked(value: object) -> bool:
    return (
        type(value) is not np.ndarray and "numpy.ma" in sys.modules and np.ma.isMaskedArray(value)
    )


def result_dtype(kernel: Description, dtype: Any) -> Any:
    if kernel.is_condition:
        return np.dtype(bool)
    try:
        if np.dtype(dtype) in _FLOATS:
            return np.dtype(dtype)
    except TypeError:
        pass
    raise TypeError(f"{kernel.name}: dtype must be float64 or float32, not {dtype!r}")


def common_shape(function: str, names: Any, shapes: Sequence[tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in zip(names, shapes, strict=False))
        raise ValueError(f"{function}: these shapes do not broadcast together: {listed}") from None


def are_small_doubles(values: Sequence[Any], cost: int) -> bool:
    """Whether a ufunc can take the values as they are, and threads would not help."""
    shape = None
    for value in values:
        if type(value) is not float:
            if type(value) is not np.ndarray or value.dtype is not _DOUBLE:
                return False
            if shape is None and value.size * cost < 2 * _WORK_PER_THREAD:
                shape = value.shape
            elif value.shape != shape:
                return False
    return True


def evaluate(kernel: Description, values: Sequence[Any], out: Any, dtype: Any) -> Any:
    arrays, masks = [], {}
    for name, array in zip(kernel.arguments, values, strict=True):
        if type(array) is not np.ndarray or array.dtype not in _FLOATS:
            array = as_array(kernel.name, name, array)
            if is_masked(array):
                masks[name] = np.ma.getmask(array)
                array = np.ma.getdata(array, subok=False)
        arrays.append(array)
    try:
        size = np.broadcast(*arrays).size
    except ValueError:
        size = math.prod(common_shape(kernel.name, kernel.arguments, [a.shape for a in arrays]))

    singles = 0
    for index, array in enumerate(arrays):
        singles |= (array.dtype is _SINGLE) << index
    ufunc = _backend.ufunc(kernel.key, singles)
    small = size * kernel.cost < 2 * _WORK_PER_THREAD
    if ufunc and small and out is None and dtype is None and not masks:
        return ufunc(*arrays)
    given = _given_outputs(kernel, out, dtype, arrays)
    results: list[Any] = [own if own is None else np.asarray(own) for own in given]
    # Only the C core has threads: NumPy's short operations would fight over the GIL.
    threads = (
        1 if small or not ufunc else min(_threads.usable(), size * kernel.cost // _WORK_PER_THREAD)
    )
    if threads == 1 or dtype is not None:
        results = _allocate(arrays, results, result_dtype(kernel, dtype))
    if threads > 1:
        results = _backend.core.run_in_threads(ufunc, (*arrays, *results), threads)
    else:
        loop = ufunc or partial(_numpy.in_blocks, kernel)
        with np.errstate(all="ignore"):
            loop(*arrays, out=tuple(results))
    for index, (name, *_) in enumerate(kernel.results):
        relevant = [masks[n] for n in kernel.masked_by.get(name, masks) if n in masks]
        results[index] = _finish(results[index], given[index], relevant if masks else None)
    return kernel.pack(results)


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


def _allocate(arrays: Sequence[Array], given: Sequence[Any], dtype: Any) -> list[Array]:
    """The results' buffers, laid out in memory as the inputs are."""
    inputs = len(arrays)
    operands: Any = [*arrays, *given]
    flags: Any = [["readonly"]] * inputs + [["writeonly", "allocate"]] * len(given)
    dtypes = [None] * inputs + [dtype if own is None else None for own in given]
    iterator = np.nditer(operands, ["zerosize_ok"], flags, dtypes)
    return list(iterator.operands[inputs:])


def _finish(result: Array, own: Any, masks: Sequence[Any] | None) -> Any:
    if masks is None and not is_masked(own):
        return own if own is not None else result[()] if result.ndim == 0 else result
    mask = np.zeros_like(result, dtype=bool)
    for part in masks or ():
        mask |= part
    np.copyto(result, result.dtype.type(0 if result.dtype == bool else np.nan), where=mask)
    if own is None:
        return np.ma.array(result, mask=mask, copy=False, shrink=False)
    if is_masked(own):
        own.mask = mask
    return own
