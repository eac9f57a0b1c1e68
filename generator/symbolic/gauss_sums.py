"""Tabulate Gauss rules for sums, which replace a sum over many points by a few weighted points.

With them, a few points stand for the whole lattice of points in a layer.
"""

from typing import Any

import numpy as np

from .numeric import Array

MOST_NODES, LONGEST_RULE = 8, 256


def gauss_rules() -> Array:
    """The table of positions and weights with which n nodes give the sum f(0) + ... + f(M - 1).

    Item [M, n - 1, 0] has the positions, and item [M, n - 1, 1] has the weights.

    The rule is exact to degree 2 n - 1. Its nodes are the roots of the discrete Chebyshev
    polynomial, found as the eigenvalues of its recurrence. With M <= n it is the sum itself.
    """
    rules = np.zeros((LONGEST_RULE + 1, MOST_NODES, 2, MOST_NODES))
    for n in range(1, MOST_NODES + 1):
        M, k = np.arange(n + 1.0, LONGEST_RULE + 1)[:, None], np.arange(1, n)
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
    """Refine rough nodes of a Gauss rule to full precision, and return them with their weights.

    Newton's method finds the roots of the last q in b[k] q[k + 1] = x q[k] - b[k - 1] q[k - 1],
    where b is `couplings`. A node's weight is 1 / (the sum of q^2), so the weights add up to 1.
    """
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
