"""Look for signs of mistakes in the inputs and the results of a function along an axis.

The functions here give the text of any warning. The core only screens the values as it passes, so
on ordinary water none of this runs. The arrays have NaN for their gaps.
"""

import threading
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .. import shared
from ..inputs.limits import in_blocks
from .along import Block
from .scan import Options, ScanSettings

# A salinity raises a suspicion from zero down, since rock may be stored so.
LEAST_QUIET_SALINITY = float(np.finfo(np.float32).tiny)
SALINITIES = ("SA", "SP")
_SEAWATER = 1
# In K. A zero that has been converted from t or pt is no longer quite zero.
_NEAR_ZERO = 0.5
# In dbar, between the same level of two stations.
_SAME_LEVEL = 5
# How far the best of the profiles has come, in the order of the scans' own tests.
NO_WATER, TOO_FEW, TOO_SHALLOW, TOO_DEEP, NOT_FOUND, FOUND = range(6)
_NOT_FOUND = {
    shared.INTERPOLATION: "every {targets} lies below the last level of its profile",
    shared.ROTATED: "every {targets} lies below the last level of its profile",
    shared.CROSSING: "no profile's {p} ever reaches {targets}",
    shared.MIXED_LAYER: "every mixed layer is thinner than {scan.thinnest:g} {unit}; {threshold}",
    shared.THRESHOLD: "no profile changes by the threshold: each is mixed to its last level",
    shared.UNIFORM_LAYERS: "the first layer of every profile is a gap",
    shared.ON_SURFACES: "every surface lies below the last level of its profile",
    shared.ON_LAYERS: "every chosen layer is a gap, or lies beneath one",
}
_counting = threading.Lock()


def _least(values: Any, axis: int) -> Any:
    return np.fmin.reduce(values, axis, keepdims=True, initial=np.nan)


def _greatest(values: Any, axis: int) -> Any:
    return np.fmax.reduce(values, axis, keepdims=True, initial=np.nan)


def rock(names: Sequence[str], salt: Any, warmth: Any, p: Any, axis: int) -> Iterator[str]:
    """Yield a warning's text if salinity and temperature are 0 beneath seawater, as rock may be."""
    if not (salt == 0).any():
        return
    zeros = np.where((salt == 0) & (np.abs(warmth) < _NEAR_ZERO), p, np.nan)
    sea = _least(np.where(salt > _SEAWATER, p, np.nan), axis)
    # A file may pad the pressures with zeros too. Melt water at p = 0 is next to the top level.
    rank, others = np.cumsum(p == p, axis), np.where(zeros == zeros, np.nan, p)
    top = _least(np.where(others == _least(others, axis), rank, np.nan), axis)
    is_padded = (zeros == 0) & (np.abs(rank - top) > 1) & (sea == sea)
    if (_greatest(zeros, axis) > sea).any() or is_padded.any():
        yield (
            f"{' and '.join(names)} are both 0 beneath seawater, which is taken for fresh water; "
            "if that is rock, make it NaN or mask it"
        )


def of_layers(names: Sequence[str], is_gradient: bool, ends: Sequence[Any]) -> Iterator[str]:
    """Yield a warning's text for rock stored as zeros, and for a gradient between equal levels.

    `names` are those of the salinity, the temperature and the vertical. The shallow and deep ends
    of these three come first in `ends`.
    """
    for block in in_blocks(*ends[:6]):
        has_zero = (block[0] == 0).any() or (block[1] == 0).any()
        is_salt = has_zero and ((block[0] > _SEAWATER).any() or (block[1] > _SEAWATER).any())
        if not (is_salt or (is_gradient and (block[4] == block[5]).any())):
            continue
        salt, warmth, p = np.array(np.broadcast_arrays(*block)).reshape(3, 2, -1)
        yield from rock(names[:2], salt, warmth, p, 0)
        if is_gradient and ((p[0] == p[1]) & np.isfinite([*salt, *warmth, *p]).all(0)).any():
            yield (
                f"two successive levels have the same {names[2]}, so their layer is divided by "
                "zero; pass sort=True to average such repeats, and make any padding NaN"
            )


def of_stations(ends: Sequence[Any]) -> Iterator[str]:
    """Yield a warning's text for each reason why the velocity between two stations would be wrong.

    `ends` holds the streamfunction, lon, lat and p, each at the first station and at the second.
    """
    for lon, next_lon, lat, next_lat in in_blocks(*ends[2:6]):
        with np.errstate(invalid="ignore"):
            if not ((lat * next_lat <= 0) | (lat == next_lat)).any():
                continue
            is_one_place = (((next_lon - lon) % 360 == 0) | (abs(lat) == 90)) & (lat == next_lat)
        if is_one_place.any():
            yield (
                "two successive stations are at one place, so the velocity between them is "
                "divided by zero; leave one out, or average them"
            )
        if ((np.sign(lat) * np.sign(next_lat) < 0) | ((lat == 0) & (next_lat == 0))).any():
            yield (
                "two successive stations lie on or astride the equator, where the velocity is "
                "divided by an f of zero, and geostrophy fails"
            )
    # The pressures alone are often few, and then settle it.
    for arrays in (ends[6:], (*ends[6:], *ends[:2])):
        if ends[6] is ends[7] or not any(_are_apart(*block) for block in in_blocks(*arrays)):
            return
    yield (
        f"p differs by over {_SAME_LEVEL} dbar between successive stations, which makes a false "
        "current; put the casts on common pressures with sa_ct_interp first, or for a "
        "streamfunction on another surface, leave p out"
    )


def _are_apart(p: Any, next_p: Any, *others: Any) -> bool:
    with np.errstate(invalid="ignore"):
        gap = np.abs(p - next_p) + sum(0 * own for own in others)
    return bool((gap > _SAME_LEVEL).any())


class Columns:
    """A slab of scanned columns, to be examined for suspect input or for why it gave no number.

    `names` and `arrays` have one item for each role, as the scan had them.
    """

    def __init__(
        self,
        scan: ScanSettings,
        options: Options,
        names: Sequence[str],
        arrays: Sequence[Any],
        axis: int,
    ) -> None:
        self.scan, self.names, self.arrays, self.axis = scan, names, arrays, axis
        is_level: Any = True
        for array in arrays[:3]:
            is_level = is_level & (array is None or np.isfinite(array))
        self.p = np.where(is_level, arrays[0], np.nan)
        self.top, self.bottom = _least(self.p, axis), _greatest(self.p, axis)
        has_own = scan.has_reference and names[shared.PER_COLUMN]
        self.p_ref = arrays[shared.PER_COLUMN] if has_own else options.p_ref

    def signs(self, result: Any) -> Iterator[str]:
        """Yield a warning's text for rock stored as zeros, and for top water carried far upward."""
        scan, axis, (_, salt, warmth, targets, *_) = self.scan, self.axis, self.arrays
        if self.names[1] in SALINITIES:
            p = self.p
            if not scan.has_levels:
                p = np.where(p > 0, np.nancumsum(p, axis), np.nan)
            yield from rock(self.names[1:3], salt, warmth, p, axis)
        reached: dict[str, Any] = {}
        if scan.kind in (shared.INTEGRAL, shared.ON_SURFACES):
            from_surface = scan.places == shared.FOR_PROFILES or self.names[3] == "lat"
            reached = {"the surface": 0} if from_surface else {"p_ref": self.p_ref}
        if scan.places == shared.AT_TARGETS and scan.has_levels and not scan.any_sign:
            reached[self.names[3]] = _least(targets, axis)
        has_result = np.isfinite(result).any(axis, keepdims=True)
        for name, place in reached.items():
            if (has_result & (self.top > np.maximum(place, 0) + shared.FARTHEST_CARRIED)).any():
                yield (
                    f"a profile starts over {shared.FARTHEST_CARRIED} dbar below {name}, and its "
                    "top water is taken to reach up to there; leave out such profiles, or stay "
                    "within their levels"
                )

    def progress(self) -> int:
        """Return the furthest stage, from NO_WATER to NOT_FOUND, that any column's scan reached.

        This is for a slab in which no column has given a number.
        """
        scan, count = self.scan, np.isfinite(self.p).sum(self.axis, keepdims=True)
        # One level is no profile, and a gap in another argument explains itself.
        is_water = (self.top < self.bottom if scan.has_levels else count > 1) & ~np.isnan(
            self.p_ref
        )
        reduce = np.all if scan.kind == shared.STABILISING else np.any
        for array in self.arrays[3:]:
            is_water = is_water & (
                array is None or reduce(np.isfinite(array), self.axis, keepdims=True)
            )
        deepest = {shared.MIXED_LAYER: scan.deepest_start, shared.THRESHOLD: self.p_ref}
        start = deepest.get(scan.kind, np.inf)
        tests = {
            NO_WATER: ~is_water,
            TOO_FEW: count < scan.fewest_levels,
            TOO_SHALLOW: scan.has_reference & (self.bottom < self.p_ref),
            TOO_DEEP: np.isfinite(start) & (self.top > start),
        }
        stages = np.select(np.broadcast_arrays(*tests.values()), list(tests), NOT_FOUND)
        return int(stages.max(initial=NO_WATER))


def why_no_number(stage: int, scan: ScanSettings, names: Sequence[str], p_ref: float | None) -> str:
    """Return the text of a warning that says why every result of a call is NaN.

    `stage` is how far the best profile came. `p_ref` is None if each profile has its own.
    """
    unit, reference = ("m" if names[0] == "depth" else "dbar"), f"{names[0]}_ref"
    first_level = f"{reference}=None starts from each profile's first level"
    threshold = f"mlp_threshold has no such rule, and there {first_level}"
    remedy = "choose one that is no deeper than their last levels"
    value = "" if p_ref is None else f" = {p_ref:g} {unit}"
    if stage == TOO_FEW:
        cause = f"no profile has the {scan.fewest_levels} levels that it needs"
    elif stage == TOO_SHALLOW:
        remedy = first_level if scan.kind == shared.THRESHOLD else remedy
        cause = f"no profile reaches {reference}{value}; {remedy}"
    elif stage == TOO_DEEP and scan.kind == shared.THRESHOLD:
        cause = f"the profiles start below {reference}{value}; {first_level}"
    elif stage == TOO_DEEP:
        cause = f"the profiles start below {scan.deepest_start:g} {unit}; {threshold}"
    else:
        cause = _NOT_FOUND.get(scan.kind, "the equation has no value for this water").format(
            p=names[0], targets=names[3], scan=scan, unit=unit, threshold=threshold
        )
    return f"every result is NaN, since {cause}"


class Tally:
    """Gathers the progress of a lazy call's blocks, to warn only if no block gives a number.

    One block alone may be all shelf. Blocks that are computed in other processes have copies of the
    tally, and so never give a verdict.
    """

    def __init__(self, has_warned: bool = False) -> None:
        self.has_warned = has_warned
        self.stages: dict[tuple[int, ...], int] = {}

    def verdict(self, block: Block, stage: int) -> int:
        """Record one block's stage, and return the best stage of all blocks once the last has come.

        Until then, or if the call has warned already, return FOUND, which gives no warning.
        """
        with _counting:
            self.stages[block.starts] = stage
            if self.has_warned or len(self.stages) < block.among:
                return FOUND
            stages, self.stages = self.stages, {}
        return max(stages.values())
