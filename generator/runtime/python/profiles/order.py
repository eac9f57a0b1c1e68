"""Put the levels of profiles in order, in NumPy. The scans in C use columns/order.h for this."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..inputs.types import Array


def first_out_of_order(p: Array, any_sign: bool) -> int:
    """Return the index of the first value that goes against the profile's direction, or 0 if none.

    Heights that are passed for pressures also fall, and so do not count as running bottom up.
    """
    falls = p.size > 1 and p[0] > p[-1] and (any_sign or p[0] + p[-1] > 0)
    against = np.diff(-p if falls else p) <= 0
    return int(against.argmax()) + 1 if against.any() else 0


def in_order(arrays: Sequence[Any], axis: int) -> tuple[list[Array], Array]:
    """Sort each profile's levels by the first array, and average the levels that repeat.

    Return the sorted arrays, and the new index of each given level. Levels with a gap go to the
    end, as NaN.
    """
    levels = [np.moveaxis(array, axis, -1) for array in np.broadcast_arrays(*arrays)]
    shape, is_known = levels[0].shape, np.isfinite(levels).all(axis=0)
    key = np.where(is_known, levels[0], np.inf)
    order = np.argsort(key, kind="stable")
    key, places = np.take_along_axis(key, order, -1), np.zeros(shape, np.intp)
    np.put_along_axis(places, order[..., 1:], np.cumsum(key[..., 1:] != key[..., :-1], -1), -1)

    slots = (places + np.arange(key.size).reshape(shape)[..., :1])[is_known]
    counts = np.bincount(slots, minlength=key.size)
    means = [np.bincount(slots, own[is_known], key.size) / counts.clip(1) for own in levels]
    # A mean of equal pressures may differ from them by its rounding.
    means[0][slots] = levels[0][is_known]
    ordered = [np.where(counts, own, np.nan).reshape(shape) for own in means]
    return [np.moveaxis(own, -1, axis) for own in ordered], np.moveaxis(places, -1, axis)
