"""The NumPy back end, which runs the kernels as plain array arithmetic."""

import importlib
from typing import Any

import numpy as np

from ..contents import PACKAGE
from ..inputs.types import Array
from .description import Description

# Small enough that a kernel's temporaries stay in cache.
_BLOCK = 8192


def named(key: str) -> Any:
    """Return the generated NumPy function of the kernel that has this key."""
    module, routine = key.split(".")
    return getattr(importlib.import_module(f"{PACKAGE}._numpy.{module}"), routine)


def in_blocks(kernel: Description, *inputs: Array, out: tuple[Array, ...]) -> None:
    function = named(kernel.key)
    working = np.float32 if kernel.is_single else np.float64
    dtypes = [working] * len(inputs) + [bool if kernel.is_condition else working] * len(out)
    flags: Any = [["readonly"]] * len(inputs) + [["writeonly"]] * len(out)
    with np.nditer(
        [*inputs, *out],
        ["buffered", "external_loop", "zerosize_ok", "copy_if_overlap"],
        flags,
        dtypes,
        casting="same_kind",
        buffersize=_BLOCK,
    ) as blocks:
        for block in blocks:
            # As one value, a broadcast input keeps what depends only on it out of the arrays.
            # NumPy 1 would do a float32 scalar's arithmetic in double.
            one = slice(1) if kernel.is_single else 0
            values = [a if a.size > 1 and a.strides[0] else a[one] for a in block[: len(inputs)]]
            results = kernel.unpack(function(*values, *kernel.looked_up(values)))
            for target, result in zip(block[len(inputs) :], results, strict=True):
                # The sign of a NaN depends on which of NumPy's loops made it.
                target[...] = (
                    result if kernel.is_condition else np.where(result == result, result, np.nan)
                )
