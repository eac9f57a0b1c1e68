"""The settings of a scan down a column: those that its function fixes, and each call's options."""

from typing import Any, NamedTuple

from .. import shared

# The options that are words. A says whether neutral density or sigma2 labels the surfaces.
CHOICES = {
    "interp_method": ("linear", "pchip", "mrst"),
    "A": ("gn", "s2"),
    "criterion": ("density", "temperature"),
}


class ScanSettings(NamedTuple):
    """The fixed settings of one column function.

    roles: the positions among the function's arrays of the vertical, the first and second curves,
        the targets and their labels; -1 for one that it lacks.
    kernel: the integrand, or what else the scan evaluates down the column.
    then: a kernel that makes the result of what the scan has found.
    freezing_point: the kernel for MRST's freezing rules. With none, there are no such rules.
    holds_below: below the last level its values hold, and are not NaN.
    any_sign: the vertical is no pressure, and may have any unit and sign.
    The rest belong to one kind of scan each. The generator's notation/columns.py describes them.
    """

    kind: int
    places: int
    roles: tuple[int, int, int, int, int]
    kernel: Any = None
    then: Any = None
    freezing_point: Any = None
    fewest_levels: int = 2
    holds_below: bool = False
    any_sign: bool = False
    smoothness: int = shared.ROUGH
    excess: float = 0.0
    deepest_start: float = 0.0
    thinnest: float = 0.0
    skin: float = 0.0
    either_way: float = 0.0
    least: float = 0.0
    passes: int = 0

    @property
    def has_levels(self) -> bool:
        """True if the scan's vertical argument gives levels that must be in order."""
        return self.kind not in (shared.UNIFORM_LAYERS, shared.ON_LAYERS, shared.CROSSING)

    @property
    def has_reference(self) -> bool:
        return self.kind in (shared.INTEGRAL, shared.ON_SURFACES, shared.THRESHOLD)

    @property
    def has_labels(self) -> bool:
        """True if the scan's targets are surfaces, which are looked up in the reference cast."""
        return self.roles[shared.LABELS] >= 0

    @property
    def needs_core(self) -> bool:
        return self.kind >= shared.ROTATED


class Options(NamedTuple):
    """The options of a column function, which are one value each for a whole call.

    A word is stored as its index in CHOICES. For a caller's None, p_ref is minus infinity, and
    threshold is 0.
    """

    p_ref: float = 0.0
    max_dp: float = 1.0
    factor: float = 9.0
    threshold: float = 0.0
    interp_method: int = shared.MRST
    A: int = 0
    criterion: int = 0
    sort: int = 0
