"""What a scan down a column is told: by its function's entry, and by each call."""

from typing import Any, NamedTuple

from ..shared import MRST, ROUGH

# The options that are words. A says whether neutral density or sigma2 labels the surfaces.
CHOICES = {"interp_method": ("linear", "pchip", "mrst"), "A": ("gn", "s2")}


class Scan(NamedTuple):
    """The fixed settings of one column function.

    roles: the positions among the function's arrays of the vertical, the first and second curves,
        the targets and their labels; -1 for one that it lacks.
    kernel: the integrand, or what else the scan evaluates down the column.
    then: a kernel that makes the result of what the scan has found.
    freezing_point: the kernel for MRST's freezing rules. With none, there are no such rules.
    holds_below: below the last level its values hold, and are not NaN.
    to_end: the one result is the integral from 0 to p_ref, and not that from p_ref to each level.
    excess, deepest_start, thinnest, skin: see `mixed_layer` in the generator's notation.
    """

    kind: int
    roles: tuple[int, int, int, int, int]
    kernel: Any = None
    then: Any = None
    freezing_point: Any = None
    fewest_levels: int = 2
    holds_below: bool = False
    to_end: bool = False
    smoothness: int = ROUGH
    excess: float = 0.0
    deepest_start: float = 0.0
    thinnest: float = 0.0
    skin: float = 0.0


class Options(NamedTuple):
    """The arguments that are one value for a whole call. The last two index their CHOICES."""

    p_ref: float = 0.0
    max_dp: float = 1.0
    factor: float = 9.0
    interp_method: int = MRST
    A: int = 0
