"""Interpolate along the curves through a column's levels, and integrate along them, in NumPy."""

from typing import Any

import numpy as np

from ..inputs.types import Array
from ..shared import (
    CLEARANCE,
    FOR_PROFILES,
    MRST,
    MRST_COSINES,
    MRST_SINES,
    PCHIP,
    SUPERCOOLING,
    WIDEST_SPACING,
)
from .scan import Options, ScanSettings


def _slopes(h: Array, m: Array) -> Array:
    """Return PCHIP's slope at each level, from the layers' widths `h` and secants `m`.

    The layers run along the last axis.
    """
    if m.shape[-1] == 1:
        return np.repeat(m, 2, axis=-1)
    above, below = m[..., :-1], m[..., 1:]
    upper, lower = 2 * h[1:] + h[:-1], h[1:] + 2 * h[:-1]
    mean = (upper + lower) / (upper / above + lower / below)

    def at_end(near: int, far: int) -> Array:
        slope = ((2 * h[near] + h[far]) * m[..., near] - h[near] * m[..., far]) / (h[near] + h[far])
        ends = np.minimum(3 * m[..., near], 0), np.maximum(3 * m[..., near], 0)
        return np.asarray(np.clip(slope, *ends))[..., None]

    inner = np.where(np.sign(above) * np.sign(below) > 0, mean, 0)
    return np.concatenate([at_end(0, 1), inner, at_end(-1, -2)], axis=-1)


def _hermite(top: Any, rise: Any, first: Array, last: Array, t: Array) -> Any:
    return top + t * (first + t * (3 * rise - 2 * first - last + t * (first + last - 2 * rise)))


def curves(scan: ScanSettings, options: Options, p: Array, y: Array, targets: Array) -> Array:
    """Interpolate each row of y from the levels p to the targets, which must lie within p."""
    method, h = options.interp_method, np.diff(p)
    k = np.clip(np.searchsorted(p, targets, side="right") - 1, 0, len(h) - 1)
    t = (targets - p[k]) / h[k]
    freezing_point = scan.freezing_point if method == MRST else None
    if freezing_point:
        freezing = freezing_point(y[0], p, 0.0)
        y = np.array([y[0], np.where(y[1] < freezing - SUPERCOOLING, freezing, y[1])])
    rise = np.diff(y)
    if method == MRST:
        level_slopes = _slopes(h, 1 / h)
        t = _hermite(0, 1, h[k] * level_slopes[k], h[k] * level_slopes[k + 1], t)
        cosines, sines = np.array([MRST_COSINES, MRST_SINES])[..., None]
        along = _slopes(np.ones_like(h), cosines * rise[1] + sines * options.factor * rise[0])
        slopes = np.array([sines * along / options.factor, cosines * along]).sum(axis=1) / 8
        found = _hermite(y[:, k], rise[:, k], slopes[:, k], slopes[:, k + 1], t)
    elif method == PCHIP:
        slopes = _slopes(h, rise / h)
        found = _hermite(y[:, k], rise[:, k], h[k] * slopes[:, k], h[k] * slopes[:, k + 1], t)
    else:
        found = y[:, k] + t * rise[:, k]
    if freezing_point:
        straight, freezing = y[:, k] + t * rise[:, k], freezing_point(found[0], targets, 0.0)
        limit = np.where(straight[1] < freezing - SUPERCOOLING, straight[1], freezing)
        found = np.where(np.isin(k, k[found[1] < limit - SUPERCOOLING]), straight, found)
    return np.where(targets == p[-1], y[:, -1:], found)


def _lattice(levels: Array, spacing: float) -> Array:
    points: Array = levels[0] + spacing * np.arange(1, (levels[-1] - levels[0]) // spacing + 1)
    points = points[points < levels[-1]]
    below = np.searchsorted(levels, points)
    clearance = CLEARANCE * spacing
    is_clear = (points >= levels[below - 1] + clearance) & (points < levels[below] - clearance)
    return np.extract(is_clear, points)


def integral(
    scan: ScanSettings, options: Options, p: Array, y: Array, start: float, fourth: Any
) -> Any:
    """Integrate the scan's kernel over p, from `start` to each level, or else to p_ref alone.

    This is a trapezoid sum that evaluates the integrand at every node.
    """
    given, marks, spacing = p, [start, options.p_ref], min(options.max_dp, WIDEST_SPACING)
    if start < p[0]:
        added = start + spacing * np.arange((p[0] - start) // spacing + 2)
        added = added[added < p[0]]
        p, y = np.concatenate([added, p]), np.hstack([np.repeat(y[:, :1], len(added), 1), y])
    nodes = p
    if np.diff(given).max() > spacing or not np.isin(marks, p).all():
        levels = np.union1d(p, marks)
        nodes = np.union1d(levels, _lattice(levels, spacing))
        y = curves(scan, options, p, y, nodes)
    f = scan.kernel(*y, nodes, *fourth)
    sums, zero = np.diff(nodes) * (f[:-1] + f[1:]) / 2, np.searchsorted(nodes, start)
    total = np.concatenate([-np.cumsum(sums[:zero][::-1])[::-1], [0], np.cumsum(sums[zero:])])
    return total[np.searchsorted(nodes, options.p_ref if scan.places == FOR_PROFILES else given)]
