"""Run a kernel on NumPy arrays, masked or not."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..inputs import kinds
from ..inputs.reading import as_array, common_shape
from ..inputs.types import Array
from . import backend, masking, numpy_kernels, thread_count
from .description import Description

# NumPy 1 iterates over no more.
_MOST_OPERANDS = 32
_DOUBLE, _SINGLE = np.dtype(np.float64), np.dtype(np.float32)
_FLOATS = (_DOUBLE, _SINGLE)
_GAP = np.array(np.nan)


def result_dtype(kernel: Description, dtype: Any) -> Any:
    if kernel.is_condition:
        return np.dtype(bool)
    if dtype is None:
        return _SINGLE if kernel.is_single else _DOUBLE
    try:
        if np.dtype(dtype) in _FLOATS:
            return np.dtype(dtype)
    except TypeError:
        pass
    raise TypeError(f"{kernel.name}: dtype must be float64 or float32, not {dtype!r}")


def evaluate(kernel: Description, values: Sequence[Any], out: Any, dtype: Any, run: Any) -> Any:
    """Compute a kernel's results on NumPy arrays, with the handling of masks, `out` and warnings.

    `run` does the arithmetic. It is called as `run_kernel` is, but without the first argument.
    """
    arrays = []
    masked: dict[str, Any] = {}
    for name, array in zip(kernel.arguments, values, strict=True):
        if not kinds.is_float_array(array):
            array = as_array(kernel.name, name, array)
        if kinds.is_masked(array):
            masked[name] = array
        arrays.append(array)
    masks, count, with_masks = [], len(kernel.results), arrays
    if masked:
        arrays = [np.asarray(array) for array in arrays]
        masks = [np.asarray(array._mask) for array in masked.values()]
    given = _given_outputs(kernel, out, dtype, arrays)
    results = [own if own is None else np.asarray(own) for own in given]
    # An input that a result overwrites cannot be looked at afterwards.
    is_lost = [False] * len(arrays) if out is None else _overwritten(arrays, results)
    if any(is_lost):
        kernel.look_at([a if lost else _GAP for a, lost in zip(with_masks, is_lost, strict=True)])
    results, is_suspect = run(arrays, results, dtype, masks)
    if is_suspect:
        kernel.look_at([_GAP if lost else a for a, lost in zip(with_masks, is_lost, strict=True)])

    fill_value = next((array._fill_value for array in masked.values()), None)
    if len(results) > count:
        pairs = zip(results[:count], results[count:], strict=True)
        return kernel.pack([masking.with_mask(*pair, fill_value) for pair in pairs])
    for index, (result, own) in enumerate(zip(results, given, strict=True)):
        if masked or kinds.is_masked(own):
            if kinds.is_masked(own):
                masking.release_inputs_mask(own, masked)
            masked_by = kernel.results[index].masked_by or masked
            inputs = [masked[name].mask for name in masked_by if name in masked]
            results[index] = masking.masked_result(np.asarray(result), own, inputs, fill_value)
        else:
            results[index] = own if own is not None else result[()] if result.ndim == 0 else result
    return kernel.pack(results)


def _overwritten(arrays: Sequence[Array], results: Sequence[Any]) -> list[bool]:
    given = [own for own in results if own is not None]
    return [any(np.may_share_memory(own, array) for own in given) for array in arrays]


def run_kernel(
    kernel: Description, arrays: Sequence[Array], results: list[Any], dtype: Any, masks: list[Array]
) -> tuple[list[Any], bool]:
    """Run a kernel on the current back end. Return its results, and True if an input is suspect.

    The arrays in `results` are filled, and those that are None are allocated. If the core applies
    the inputs' `masks` as it goes, the list has each result's mask after the results.
    """
    try:
        size = np.broadcast(*arrays).size
    except ValueError:
        size = math.prod(common_shape(kernel.name, kernel.arguments, [a.shape for a in arrays]))
    wanted = result_dtype(kernel, dtype)
    callee = backend.bind(kernel).callee
    if callee is None:
        # Without threads: NumPy's short operations would fight over the GIL.
        results = allocate(arrays, results, wanted)
        with np.errstate(all="ignore"):
            numpy_kernels.in_blocks(kernel, *arrays, out=tuple(results))
        return results, True
    shares = size * kernel.cost // backend.WORK_PER_THREAD
    threads = min(thread_count.usable(), shares) if shares > 1 else 1
    operands = (*arrays, *results)
    masks = masks if len(operands) + len(masks) + len(results) <= _MOST_OPERANDS else []
    if masks:
        is_new = not kernel.is_condition and all(own is None for own in results)
        applies_masks = is_new and not any(result.masked_by for result in kernel.results)
        operands = (*operands, *masks, *results * applies_masks)
    takes_signals = shares > 1 and thread_count.is_main()
    filled, is_suspect = backend.core.run(
        callee, operands, len(masks), wanted == _SINGLE, threads, takes_signals
    )
    filled = filled[len(arrays) :]
    return filled[: len(results)] + filled[len(results) + len(masks) :], is_suspect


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
    """Return an array for each result: the given one, or a new one laid out as the inputs are."""
    inputs = len(arrays)
    operands: Any = [*arrays, *given]
    flags: Any = [["readonly"]] * inputs + [["writeonly", "allocate"]] * len(given)
    dtypes = [None] * inputs + [dtype if own is None else None for own in given]
    iterator = np.nditer(operands, ["zerosize_ok"], flags, dtypes)
    return list(iterator.operands[inputs:])
