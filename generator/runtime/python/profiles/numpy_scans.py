"""Run a scan in NumPy, a column at a time, when there is no C core."""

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
    """Scan every column of a slab, as the core's `scan` does, and fill the results.

    `arrays` has an array or None for each role, and then the results. Return each status that
    occurs, with the first column that has it.
    """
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
