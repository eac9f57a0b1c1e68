"""Make evenly spread sample points, which are fixed so that every run makes the same choices."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from .numeric import Array, Points

Box = Mapping[str, tuple[float, float]]
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19)


def halton(count: int, base: int) -> Array:
    """The first `count` numbers of the Halton sequence, which fill (0, 1) evenly.

    For base 2 they are 1/2, 1/4, 3/4, 1/8, ...
    """
    index, value, weight = np.arange(1, count + 1), np.zeros(count), 1.0
    while index.any():
        weight /= base
        index, digit = np.divmod(index, base)
        value += weight * digit
    return value


def spread(box: Box, count: int = 500, edge: int = 5, bases: Sequence[int] = _PRIMES) -> Points:
    """Make sample points that cover the box evenly.

    They are a lattice of `edge` points a side, which holds the corners and faces, and then `count`
    Halton points.
    """
    lattice = np.array(list(itertools.product(np.linspace(0, 1, edge), repeat=len(box))))
    lattice = lattice.reshape(-1, len(box))
    return {
        name: low + (high - low) * np.concatenate([lattice[:, axis], halton(count, bases[axis])])
        for axis, (name, (low, high)) in enumerate(box.items())
    }


def join(*sets: Points) -> Points:
    return {name: np.concatenate([points[name] for points in sets]) for name in sets[0]}


def select(points: Points, chosen: Array) -> Points:
    return {name: values[chosen] for name, values in points.items()}
