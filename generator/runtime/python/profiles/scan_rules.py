"""What a scan down a column is told, and how it can end. _csrc/columns.h has the same."""

from typing import NamedTuple

import numpy as np

METHODS = ("linear", "pchip", "mrst")
MOST_LATTICE_POINTS = 1_000_000
# A positive status is the level at which pressure failed to increase.
DONE, TOO_FEW_LEVELS, TOO_SHALLOW, TOO_MANY_POINTS, NO_MEMORY = 0, -1, -2, -3, -4
# MRST's sixteen directions: cosines, then sines.
DIRECTIONS = np.array([function(np.arange(16) * np.pi / 16) for function in (np.cos, np.sin)])


class Scan(NamedTuple):
    """With no `integrand` it interpolates; with one, it integrates over pressure from `reference`.

    holds_below: below the last level its values hold, and are not NaN.
    factor: MRST's weight of the first curve against the second.
    freezing_point, integrand: the keys of kernels.
    end: one more node. With `to_end`, the one result is the integral there.
    spacing: that of the lattice on which the trapezoid rule is applied.
    """

    method: int
    fewest_levels: int = 2
    holds_below: bool = False
    factor: float = 9.0
    freezing_point: str | None = None
    integrand: str | None = None
    reference: float = 0.0
    end: float = 0.0
    spacing: float = 1.0
    to_end: bool = False
