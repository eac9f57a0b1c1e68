"""Build the masked results of a call that has masked inputs.

With any masked input, a result is masked wherever it is not a finite number.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..inputs import kinds
from ..inputs.types import Array


def release_inputs_mask(out: Any, inputs: Mapping[str, Any]) -> None:
    """Give `out` a mask of its own, if it shares the mask of an input but not that input's data.

    Any other sharing stays, so that a slice still sets its parent's mask.
    """
    if any(
        np.shares_memory(out.mask, array.mask) and not np.shares_memory(out.data, array.data)
        for array in inputs.values()
    ):
        out._mask, out._sharedmask = out.mask.copy(), False


def masked_result(result: Array, out: Any, masks: list[Any], fill_value: Any) -> Any:
    """Apply the inputs' `masks` to a result, and return it masked wherever it is not finite.

    `result` is changed in place: under the masks it becomes NaN, or False for a condition. If `out`
    is given, it holds that data and is returned; a plain `out` gets no mask.
    """
    is_condition = result.dtype == bool
    hidden = np.zeros_like(result, dtype=bool)
    for mask in masks:
        hidden |= mask
    np.copyto(result, result.dtype.type(0 if is_condition else np.nan), where=hidden)
    if out is not None and not kinds.is_masked(out):
        return out
    if not is_condition:
        np.logical_not(np.isfinite(result, out=hidden), out=hidden)
    if out is not None:
        out.mask = hidden
        return out
    return with_mask(result, hidden, None if is_condition else fill_value)


def with_nan(array: Any) -> Array:
    """Return a masked array's values as a plain array, with NaN under the mask.

    The values are doubles, unless the array is float32.
    """
    data = np.array(array, np.float32 if array.dtype.char == "f" else float)
    np.copyto(data, np.nan, where=array._mask)
    return data


def with_mask(result: Array, mask: Array, fill_value: Any) -> Any:
    # A view is several times as quick as np.ma.array.
    masked: Any = result.view(np.ma.MaskedArray)
    masked._mask, masked._sharedmask = mask, False
    if fill_value is not None:
        # A double's fill may be too large for float32.
        with np.errstate(over="ignore"):
            masked.fill_value = fill_value
    return masked
