"""Run a scan down every column of NumPy arrays, in the C core or in NumPy."""

import importlib
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ..engine import backend, thread_count
from ..inputs.types import Array
from .scan_rules import DIRECTIONS, MOST_LATTICE_POINTS, NO_MEMORY, TOO_MANY_POINTS, Scan
from .slabs import Columns

_MOST_NODES, _LONGEST_RULE = 8, 256
# Levels and targets that one thread must have before waking it pays.
_VALUES_PER_THREAD = 4000


@cache
def _gauss_rules() -> Array:
    """For the sum of f(0) ... f(M - 1): by M, by the number of nodes n, the positions and weights.

    The rule is exact to degree 2 n - 1. Its nodes are the roots of the discrete Chebyshev
    polynomial, found as the eigenvalues of its recurrence. With M <= n it is the sum itself.
    """
    rules = np.zeros((_LONGEST_RULE + 1, _MOST_NODES, 2, _MOST_NODES))
    for n in range(1, _MOST_NODES + 1):
        M, k = np.arange(n + 1.0, _LONGEST_RULE + 1)[:, None], np.arange(1, n)
        recurrence = np.zeros((len(M), n, n))
        recurrence[:, k, k - 1] = np.sqrt(k**2 * (M**2 - k**2) / (4 * (4 * k**2 - 1)))
        # LAPACK's last bits differ between machines, so it gives only the start.
        start = np.round(1024 * np.linalg.eigvalsh(recurrence)) / 1024
        roots, shares = _polished(start, recurrence[:, k, k - 1])
        rules[n + 1 :, n - 1, :, :n] = np.stack([roots + (M - 1) / 2, M * shares], 1)
        for terms in range(n + 1):
            rules[terms, n - 1, :, :terms] = np.arange(terms), np.ones(terms)
    return rules


def _polished(roots: Array, couplings: Array) -> tuple[Array, Array]:
    """By Newton's method on b[k] q[k + 1] = x q[k] - b[k - 1] q[k - 1]; and each 1 / sum of q^2."""
    squares: Any = 0
    for _ in range(5):
        before, value, slope_before, slope = 0 * roots, 0 * roots + 1, 0 * roots, 0 * roots
        squares, behind = 0, np.zeros(1)
        for ahead in (*couplings.T[..., None], np.ones(1)):
            squares = squares + value * value
            slope_before, slope = slope, (value + roots * slope - behind * slope_before) / ahead
            before, value, behind = value, (roots * value - behind * before) / ahead, ahead
        roots = roots - value / slope
    return roots, 1 / squares


def run(
    columns: Columns, scan: Scan, p: Array, curves: Sequence[Array], targets: Array | None = None
) -> tuple[list[Array], Array]:
    """The results and each column's status. The columns run along the last axis.

    Raises ValueError for the first column that breaks a rule.
    """
    levels = np.broadcast_shapes(*(array.shape[-1:] for array in (p, *curves)))
    given = [p, *curves] + ([] if targets is None else [targets])
    shape = np.broadcast_shapes(*(array.shape[:-1] for array in given))
    p, *curves = (np.broadcast_to(array, shape + levels) for array in (p, *curves))
    if targets is not None:
        targets = np.broadcast_to(targets, shape + targets.shape[-1:])
    if scan.integrand is None and targets is not None:
        results = [np.empty_like(curve, float, shape=targets.shape) for curve in curves]
    else:
        results = [np.empty_like(curves[0], float, shape=shape + ((1,) if scan.to_end else levels))]
    statuses = np.zeros(shape, np.intc)

    if backend.instruction_set:
        work = (p.size + results[0].size) // _VALUES_PER_THREAD
        backend.core.scan(
            backend.instruction_set, min(thread_count.usable(), work) if work > 1 else 1, scan,
            DIRECTIONS, _gauss_rules() if scan.integrand else np.empty(0), statuses,
            p, *[*curves, None][:2], targets, *[*results, None][:2],
        )  # fmt: skip
    else:
        _in_numpy(scan, p, curves, targets, results, statuses)
    failed = (statuses > 0) | (statuses <= TOO_MANY_POINTS)
    if failed.any():
        _refuse(columns, scan, p, statuses, failed)
    return results, statuses


def _in_numpy(
    scan: Scan,
    p: Array,
    curves: Sequence[Array],
    targets: Any,
    results: list[Array],
    statuses: Array,
) -> None:
    scan_column = importlib.import_module(".numpy_scans", __package__).scan_column
    for result in results:
        result[...] = np.nan
    with np.errstate(all="ignore"):
        for index in np.ndindex(statuses.shape):
            statuses[index] = scan_column(
                scan,
                p[index].astype(float),
                np.array([curve[index] for curve in curves], float),
                np.empty(0) if targets is None else targets[index].astype(float),
                [result[index] for result in results],
            )


def _refuse(columns: Columns, scan: Scan, p: Array, statuses: Array, failed: Array) -> None:
    index = np.unravel_index(failed.argmax(), statuses.shape)
    status, name, where = statuses[index], columns.vertical, columns.describe(index)
    if status == NO_MEMORY:
        raise MemoryError(f"{columns.function}: there is no memory for {where}")
    if status == TOO_MANY_POINTS:
        deepest = np.nanmax(np.where(np.isfinite(p[index]), p[index], np.nan))
        raise ValueError(
            f"{columns.function}: {where} needs more than the limit of {MOST_LATTICE_POINTS:,} "
            f"steps of {scan.spacing:g} dbar, between {scan.reference:g} and {name} = {deepest:g}; "
            "mask its fill values, or raise max_dp"
        )
    raise ValueError(
        f"{columns.function}: {name} must increase, but in {where} it is {p[index][status]:g} at "
        f"level {status}, no more than at the level above; sort the levels, and drop repeats"
    )
