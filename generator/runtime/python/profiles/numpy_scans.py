"""Every scan in NumPy, a column at a time, for when there is no C core."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import shared
from ..engine import atlas, numpy_kernels
from .numpy_columns import scan_column
from .scan import Options, ScanSettings


def scan_slab(
    scan: ScanSettings, options: Options, arrays: Sequence[Any], axis: int
) -> dict[int, int]:
    """As the core's `scan`: the arrays are one for each role, or None, and then the results."""
    keys = {role: getattr(scan, role) for role in ("kernel", "then", "freezing_point")}
    kernels: dict[str, Any] = {r: key and numpy_kernels.named(key) for r, key in keys.items()}
    scan, statuses = scan._replace(**kernels), dict[int, int]()
    cast = atlas.reference_cast("a scan") if scan.has_labels else None
    lines: list[Any] = [
        array if array is None else np.moveaxis(array, axis, -1) for array in arrays
    ]
    inputs, results = lines[: shared.ROLES], lines[shared.ROLES :]
    across = results[0].shape[:-1]
    inputs = [a if a is None else np.broadcast_to(a, across + a.shape[-1:]) for a in inputs]
    for column, index in enumerate(np.ndindex(across)):
        own = [array if array is None else array[index] for array in inputs]
        status = scan_column(scan, options, own, [result[index] for result in results], cast)
        statuses.setdefault(status, column)
    return statuses
