"""Run each kind of scan down one column, in NumPy.

Here the scan's kernels are functions, and not keys.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import shared
from . import order
from .numpy_curves import curves, integral
from .scan import Options, ScanSettings

_STRAIGHT = Options(interp_method=shared.LINEAR)


class _Ended(Exception):
    """Raised to end the scan of a column that has no results. It holds the column's status."""


def scan_column(
    scan: ScanSettings, options: Options, inputs: Sequence[Any], results: Sequence[Any], cast: Any
) -> int:
    """Run a column function, such as an integral, down one column in NumPy, without the C core.

    It fills `results`, and returns the column's status. `inputs` has an array, or None, for each
    role in shared.py: the vertical, two curves, the targets, the labels and the column's own p_ref.
    `cast` is the reference cast, which the isopycnal streamfunctions read.
    """
    (p, *y), others = (
        np.array(np.broadcast_arrays(*(array for array in own if array is not None)), float)
        for own in (inputs[:3], inputs[3 : shared.PER_COLUMN])
    )
    if inputs[shared.PER_COLUMN] is not None:
        own = float(inputs[shared.PER_COLUMN][0])
        options = options._replace(p_ref=own if np.isfinite(own) else np.nan)
    if scan.has_labels:
        reference = [np.interp(others[1], cast[:, 3 + options.A], cast[:, n]) for n in (1, 2, 0)]
        others = np.array([others[0], *reference])
    try:
        with np.errstate(all="ignore"):
            found, status = _in_order(scan, options, p, np.array(y), others), shared.DONE
    except _Ended as ended:
        found, status = [np.nan] * len(results), ended.args[0]
    for result, values in zip(results, found, strict=True):
        result[...] = values
    return status


def _in_order(scan: ScanSettings, options: Options, p: Any, y: Any, others: Any) -> Any:
    """Put a column's levels in order, run the scan on them, and return its results.

    Results at the levels come back in the caller's order. Levels that are out of order end the
    scan, unless the option `sort` is set.
    """
    if not scan.has_levels:
        return _SCANS[scan.kind](scan, options, p, y, *others)
    kept = np.flatnonzero(np.isfinite(p) & np.isfinite(y).all(axis=0))
    if (fault := order.first_out_of_order(p[kept], scan.any_sign)) and not options.sort:
        raise _Ended(int(kept[fault]) + 1)
    (p, *y), places = order.in_order([p, *y], 0)
    found = _SCANS[scan.kind](scan, options, p, np.array(y), *others)
    return [own[places] for own in found] if scan.places == shared.AT_LEVELS else found


def _kept(scan: ScanSettings, p: Any, y: Any) -> Any:
    """Return the indexes of the levels that have no gap, or end the scan if they are too few."""
    kept = np.flatnonzero(np.isfinite(p) & np.isfinite(y).all(axis=0))
    if len(kept) < scan.fewest_levels:
        raise _Ended(shared.TOO_FEW_LEVELS)
    return kept


def _interpolation(scan: ScanSettings, options: Options, p: Any, y: Any, targets: Any) -> Any:
    kept, found = _kept(scan, p, y), np.full((len(y), len(targets)), np.nan)
    p, y = p[kept], y[:, kept]
    inside = np.minimum(targets, p[-1]) if scan.holds_below else targets
    wanted = inside <= p[-1]
    found[:, wanted] = curves(scan, options, p, y, np.maximum(inside[wanted], p[0]))
    return found


def _integral(scan: ScanSettings, options: Options, p: Any, y: Any, *fourth: Any) -> Any:
    kept, found = _kept(scan, p, y), np.full(len(p), np.nan)
    is_one = scan.places == shared.FOR_PROFILES
    start, end = 0.0 if is_one else options.p_ref, options.p_ref
    top, bottom = min(p[kept[0]], start), p[kept[-1]]
    if not (start <= end <= bottom):
        raise _Ended(shared.TOO_SHALLOW)
    if (bottom - top) / options.max_dp > shared.MOST_LATTICE_POINTS:
        raise _Ended(shared.TOO_MANY_POINTS)
    if not np.isnan(fourth).any():
        found[kept] = integral(scan, options, p[kept], y[:, kept], start, fourth)
    if is_one:
        return [found[kept[0]]]
    return [scan.then(found, *y, p) if scan.then else found]


def _mixed_layer(scan: ScanSettings, options: Options, p: Any, y: Any) -> Any:
    kept = _kept(scan, p, y)
    values = scan.kernel(*y[:, kept])
    p, values = p[kept][np.isfinite(values)], values[np.isfinite(values)]
    for start in (0, np.abs(p - scan.skin).argmin()) if any(p <= scan.deepest_start) else ():
        base = p[start:][values[start:] < values[start:].min() + scan.excess].max(initial=p[start])
        if base - p[0] >= scan.thinnest:
            return [base]
    return [np.nan]


def _uniform_layers(scan: ScanSettings, options: Options, thickness: Any, y: Any) -> Any:
    if (thickness < 0).any():
        raise _Ended(int((thickness < 0).argmax()) + 1)
    edges = np.cumsum([0, *thickness])
    across, own, middle = scan.kernel(*y, edges[:-1], edges[1:])
    return [own + np.cumsum([0, *across])[:-1], middle]


def _on_surfaces(
    scan: ScanSettings, options: Options, p: Any, y: Any, at: Any, *reference: Any
) -> Any:
    there = _interpolation(scan, _STRAIGHT, p, y, at)
    levels = np.hstack([[p, *y], [at, *there]])
    levels = levels[:, np.isfinite(levels).all(axis=0)]
    levels = levels[:, np.unique(levels[0], return_index=True)[1]]
    sums = np.array(_integral(scan._replace(then=None), options, levels[0], levels[1:]))
    return [
        scan.then(*_interpolation(scan, _STRAIGHT, levels[0], sums, at), *there, at, *reference)
    ]


def _on_layers(
    scan: ScanSettings, options: Options, thickness: Any, y: Any, index: Any, *reference: Any
) -> Any:
    sums, middle = _uniform_layers(scan, options, thickness, y)
    if not (np.isin(index, range(len(sums))) | np.isnan(index)).all():
        raise _Ended(shared.NO_SUCH_LAYER)
    layers = np.hstack([[sums, *y, middle], np.full((4, 1), np.nan)])
    there = layers[:, np.nan_to_num(index, nan=-1).astype(int)]
    return [scan.then(*there, *reference), there[-1]]


_SCANS: dict[int, Any] = {
    shared.INTERPOLATION: _interpolation,
    shared.INTEGRAL: _integral,
    shared.MIXED_LAYER: _mixed_layer,
    shared.UNIFORM_LAYERS: _uniform_layers,
    shared.ON_SURFACES: _on_surfaces,
    shared.ON_LAYERS: _on_layers,
}
