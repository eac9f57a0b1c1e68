"""One column's scan in NumPy. It evaluates the integrand at every node, as the definition does."""

import importlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..contents import PACKAGE
from ..inputs.types import Array
from .scan_rules import (
    DIRECTIONS,
    DONE,
    METHODS,
    MOST_LATTICE_POINTS,
    TOO_FEW_LEVELS,
    TOO_MANY_POINTS,
    TOO_SHALLOW,
    Scan,
)

_SUPERCOOLING = 0.1  # K: what the freezing rules let pass
_CLEARANCE = 1e-3  # A lattice point this share of the spacing from a level gives way to it.


def _kernel(key: str) -> Any:
    module, name = key.split(".")
    return getattr(importlib.import_module(f"{PACKAGE}._numpy.{module}"), name)


def _slopes(h: Array, m: Array) -> Array:
    """PCHIP's, from the layers' widths and secants, which run along the last axis."""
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


def _curves(scan: Scan, p: Array, y: Array, targets: Array) -> Array:
    """The rows of y at targets that lie within p."""
    method, h = METHODS[scan.method], np.diff(p)
    k = np.clip(np.searchsorted(p, targets, side="right") - 1, 0, len(h) - 1)
    t = (targets - p[k]) / h[k]
    freezing_point = (
        _kernel(scan.freezing_point) if method == "mrst" and scan.freezing_point else None
    )
    if freezing_point:
        freezing = freezing_point(y[0], p, 0.0)
        y = np.array([y[0], np.where(y[1] < freezing - _SUPERCOOLING, freezing, y[1])])
    rise = np.diff(y)
    if method == "mrst":
        level_slopes = _slopes(h, 1 / h)
        t = _hermite(0, 1, h[k] * level_slopes[k], h[k] * level_slopes[k + 1], t)
        cosines, sines = DIRECTIONS[..., None]
        along = _slopes(np.ones_like(h), cosines * rise[1] + sines * scan.factor * rise[0])
        slopes = np.array([sines * along / scan.factor, cosines * along]).sum(axis=1) / 8
        curves = _hermite(y[:, k], rise[:, k], slopes[:, k], slopes[:, k + 1], t)
    elif method == "pchip":
        slopes = _slopes(h, rise / h)
        curves = _hermite(y[:, k], rise[:, k], h[k] * slopes[:, k], h[k] * slopes[:, k + 1], t)
    else:
        curves = y[:, k] + t * rise[:, k]
    if freezing_point:
        straight, freezing = y[:, k] + t * rise[:, k], freezing_point(curves[0], targets, 0.0)
        limit = np.where(straight[1] < freezing - _SUPERCOOLING, straight[1], freezing)
        curves = np.where(np.isin(k, k[curves[1] < limit - _SUPERCOOLING]), straight, curves)
    return np.where(targets == p[-1], y[:, -1:], curves)


def _lattice(levels: Array, spacing: float) -> Array:
    points: Array = levels[0] + spacing * np.arange(1, (levels[-1] - levels[0]) // spacing + 1)
    points = points[points < levels[-1]]
    below = np.searchsorted(levels, points)
    clearance = np.minimum(levels[below] - points, points - levels[below - 1])
    return np.extract(clearance > _CLEARANCE * spacing, points)


def _integral(scan: Scan, p: Array, y: Array, fourth: Array) -> Any:
    """At each level, or at the scan's end."""
    assert scan.integrand
    given, marks = p, [scan.reference, scan.end]
    if scan.reference < p[0]:
        added = scan.reference + scan.spacing * np.arange(
            (p[0] - scan.reference) // scan.spacing + 2
        )
        added = added[added < p[0]]
        p, y = np.concatenate([added, p]), np.hstack([np.repeat(y[:, :1], len(added), 1), y])
    nodes = p
    if np.diff(given).max() > scan.spacing or not np.isin(marks, p).all():
        levels = np.union1d(p, marks)
        nodes = np.union1d(levels, _lattice(levels, scan.spacing))
        y = _curves(scan, p, y, nodes)
    f = _kernel(scan.integrand)(*y, nodes, *fourth)
    sums, start = np.diff(nodes) * (f[:-1] + f[1:]) / 2, np.searchsorted(nodes, scan.reference)
    integral = np.concatenate([-np.cumsum(sums[:start][::-1])[::-1], [0], np.cumsum(sums[start:])])
    return integral[np.searchsorted(nodes, scan.end if scan.to_end else given)]


def scan_column(scan: Scan, p: Array, y: Array, targets: Array, results: Sequence[Array]) -> int:
    """The results are NaN to begin with. Returns the status."""
    kept = np.flatnonzero(np.isfinite(p) & np.isfinite(y).all(axis=0))
    p, y = p[kept], y[:, kept]
    if (falls := np.diff(p) <= 0).any():
        return int(kept[falls.argmax() + 1])
    if len(p) < scan.fewest_levels:
        return TOO_FEW_LEVELS
    if scan.integrand is None:
        inside = np.minimum(targets, p[-1]) if scan.holds_below else targets
        wanted = inside <= p[-1]
        for result, values in zip(
            results, _curves(scan, p, y, np.maximum(inside[wanted], p[0])), strict=True
        ):
            result[wanted] = values
        return DONE
    top = min(p[0], scan.reference)
    if not (scan.reference <= p[-1] and top <= scan.end <= p[-1]):
        return TOO_SHALLOW
    if (p[-1] - top) / scan.spacing > MOST_LATTICE_POINTS:
        return TOO_MANY_POINTS
    results[0][0 if scan.to_end else kept] = _integral(scan, p, y, targets)
    return DONE
