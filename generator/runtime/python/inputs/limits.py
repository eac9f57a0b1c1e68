"""Check every value of an argument against that argument's limits.

The core screens each block while it is in cache. Only if that raises a suspicion, or there is no
core, do the functions here read the values again, to say what is wrong.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from .types import Array

_BLOCK = 1 << 13
_REMEDY = "check its unit and the order of the arguments, and mask any fill value"


class ValueLimit(NamedTuple):
    """The least and greatest values that an argument can have.

    `below` and `above`, if not empty, replace the usual warning for a value beyond that limit.
    """

    low: float = -math.inf
    high: float = math.inf
    below: str = ""
    above: str = ""


# For each argument's name, the fields of its ValueLimit.
Limits = Mapping[str, tuple[Any, ...]]


def limit_of(limits: Limits, name: str) -> ValueLimit:
    return ValueLimit(*limits.get(name, ()))


def in_blocks(*arrays: Any) -> Iterator[list[Array]]:
    """Broadcast the arrays together, and yield their values a few thousand points at a time.

    A point that is masked in any of the arrays is NaN in all of them.
    """
    masks = [getattr(array, "_mask", np.False_) for array in arrays]
    hidden = [mask for mask in masks if mask.ndim or mask]
    operands = [*map(np.asarray, arrays), *hidden]
    if not hidden and 0 < operands[0].size <= _BLOCK and len({a.shape for a in operands}) == 1:
        yield [array.astype(float, copy=False).ravel() for array in operands]
        return
    types = [float] * len(arrays) + [bool] * len(hidden)
    flags: Any = ["buffered", "external_loop", "zerosize_ok"]
    for block in np.nditer(operands, flags, None, types, casting="unsafe", buffersize=_BLOCK):
        values: list[Any] = list(block) if len(operands) > 1 else [block]
        for mask in values[len(arrays) :]:
            values = [np.where(mask, np.nan, own) for own in values[: len(arrays)]]
        yield values


def beyond(name: str, limit: ValueLimit, array: Any) -> Iterator[str]:
    """Yield the text of a warning for each limit, low or high, that an unmasked value is beyond."""
    # Dask learns a result's type by a call on one or two ones.
    if limit == ValueLimit() or (array.ndim and array.size <= 2 and (array == 1).all()):
        return
    too_low = too_high = False
    for (values,) in in_blocks(array):
        too_low = too_low or np.fmin.reduce(values) < limit.low
        too_high = too_high or np.fmax.reduce(values) > limit.high
    for is_so, advice, side in (
        (too_low, limit.below, f"below {limit.low:g}"),
        (too_high, limit.above, f"above {limit.high:g}"),
    ):
        if is_so:
            yield f"{name} {advice or f'has a value {side}, far beyond any water; {_REMEDY}'}"
