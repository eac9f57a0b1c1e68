"""Masked results. With any masked input, a result is masked wherever it is not a finite number."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..inputs import kinds
from ..inputs.types import Array


def release_inputs_mask(out: Any, inputs: Mapping[str, Any]) -> None:
    """Give `out` a mask of its own, if it has borrowed that of an input which it is not a view of.

    Any other sharing stays, so that a slice still sets its parent's mask.
    """
    if any(
        np.shares_memory(out.mask, array.mask) and not np.shares_memory(out.data, array.data)
        for array in inputs.values()
    ):
        out._mask, out._sharedmask = out.mask.copy(), False


def masked_result(result: Array, out: Any, masks: list[Any], fill_value: Any) -> Any:
    """`result` is the data, which goes NaN under the inputs' `masks`. `out` may hold it."""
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
    """A masked array's values, with NaN under its mask. They are doubles unless it is float32."""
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
