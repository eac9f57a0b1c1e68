"""Run a column function's scan on NumPy arrays, slab by slab, and give its warnings and errors."""

import importlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import shared
from ..engine import atlas, backend, thread_count
from ..inputs.limits import Limits, beyond, limit_of
from ..inputs.warning import warn
from . import signs, slabs, vertical_axis
from .along import Along, Block
from .scan import Options, ScanSettings

# Levels and results that one thread must have before waking it pays.
_VALUES_PER_THREAD = 4000
_HARMLESS = frozenset({shared.DONE, shared.TOO_FEW_LEVELS, shared.TOO_SHALLOW, shared.NOT_STABLE})


class Scanner(NamedTuple):
    """A column function's scan, together with the names and the limits of its arguments.

    names: for each role, the name of the argument that may have that role; or "".
    ranges: for each role, the range of values that raise no suspicion in the core.
    """

    key: str
    scan: ScanSettings
    limits: Limits
    names: tuple[str, ...]
    ranges: tuple[tuple[float, float], ...]


def scan_columns(
    scanner: Scanner,
    along: Along,
    options: Options,
    axis: int,
    tally: signs.Tally | None,
    arrays: dict[str, Any],
    block: Block,
) -> list[Any]:
    """Scan every column of the arrays, give any warnings, and return the results.

    With a `tally`, the arrays are one block of a lazy call.
    """
    scan, given, texts = scanner.scan, arrays, list[str]()
    if scan.has_labels:
        atlas.reference_cast(along.name)
    for name in along.of_profile:
        arrays = arrays | {name: _one_for_each_profile(along.name, name, arrays[name], axis)}
    if scan.kind == shared.INTEGRAL and (name := scanner.names[shared.TARGETS]):
        # Beyond its limits, the integrand's fourth argument is a gap.
        limit, fourth = limit_of(scanner.limits, name), slabs.as_floats(arrays[name])
        if texts := list(beyond(name, limit, fourth)):
            arrays[name] = np.where((fourth < limit.low) | (fourth > limit.high), np.nan, fourth)
    results = slabs.allocate(along, arrays, axis, arrays[scanner.names[shared.FIRST]], float)
    stage = signs.NO_WATER
    for slab, parts, found in slabs.each_slab(arrays, results, axis):
        own = [parts.get(name) for name in scanner.names]
        statuses, is_suspect, has_number = _scan_slab(scanner, options, own + found, axis)
        for status, column in statuses.items():
            if status not in _HARMLESS:
                starts = [[part.start or 0 for part in slab], block.starts]
                raise _refusal(scanner, along, options, status, own + found, axis, column, starts)
        if is_suspect:
            texts += _signs(scanner, options, parts, found[0], axis)
        if shared.NOT_STABLE in statuses:
            texts.append(
                f"a profile is still not stable after up to {scan.passes} passes, and is returned "
                "as the last pass left it"
            )
        if has_number:
            stage = signs.FOUND
        elif stage != signs.FOUND and found[0].size:
            stage = max(stage, _looked_at(scanner, options, parts, axis).progress())
    for text in dict.fromkeys(texts):
        warn(along.name, text)
    # A value that has just been blamed is cause enough.
    stage = signs.NO_WATER if texts and stage != signs.FOUND else stage
    stage = tally.verdict(block, stage) if tally else stage
    if signs.NO_WATER < stage < signs.FOUND:
        p_ref = None if scanner.names[shared.PER_COLUMN] in arrays else options.p_ref
        warn(along.name, signs.why_no_number(stage, scan, scanner.names, p_ref))
    return slabs.masked_as(given, results)


def _scan_slab(
    scanner: Scanner, options: Options, arrays: list[Any], axis: int
) -> tuple[dict[int, int], bool, bool]:
    """Scan one slab of columns on the current back end, and fill the results, last in `arrays`.

    Return the first column that has each status; whether any input is suspect; and whether any
    result is a number.
    """
    if not backend.instruction_set:
        in_numpy = importlib.import_module(".numpy_scans", __package__).scan_slab
        statuses = in_numpy(scanner.scan, options, arrays, axis)
        return statuses, True, not np.isnan(arrays[shared.ROLES :]).all()
    length = arrays[-1].shape[axis]
    work = arrays[-1].size // (length or 1) * (arrays[shared.VERTICAL].shape[axis] + length)
    shares = work // _VALUES_PER_THREAD
    threads = min(thread_count.usable(), shares) if shares > 1 else 1
    bound = backend.bind_scan(scanner.key, scanner.ranges)
    found: tuple[dict[int, int], bool, bool] = backend.core.scan(
        bound, options, tuple(arrays), axis, threads, thread_count.is_main()
    )
    return found


def _looked_at(
    scanner: Scanner, options: Options, parts: Mapping[str, Any], axis: int
) -> signs.Columns:
    names = [name if name in parts else "" for name in scanner.names]
    return signs.Columns(scanner.scan, options, names, [parts.get(name) for name in names], axis)


def _signs(
    scanner: Scanner, options: Options, parts: Mapping[str, Any], result: Any, axis: int
) -> Iterator[str]:
    for name, array in parts.items():
        # To a scan, an infinity is a gap.
        finite = np.where(np.isinf(array), np.nan, array)
        yield from beyond(name, limit_of(scanner.limits, name), finite)
    yield from _looked_at(scanner, options, parts, axis).signs(result)


def _one_for_each_profile(function: str, name: str, array: Any, axis: int) -> Any:
    """Reduce an argument to one number for each profile, with a length of one along the axis.

    The argument may repeat that number down the column. If it varies there, raise ValueError.
    """
    if array.shape[axis] == 1:
        return array
    given = slabs.as_floats(array)
    most, least = (u.reduce(given, axis, keepdims=True, initial=np.nan) for u in (np.fmax, np.fmin))
    if (most > least).any():
        raise ValueError(f"{function}: {name} must be one number for each profile")
    return most


def _refusal(
    scanner: Scanner,
    along: Along,
    options: Options,
    status: int,
    arrays: Sequence[Any],
    axis: int,
    column: int,
    starts: Sequence[Sequence[int]],
) -> Exception:
    """Build the exception that explains why the scan refused one column of a slab.

    The `starts` add up to the slab's position in the whole array.
    """
    shape, name = [*arrays[-1].shape], along.vertical
    shape[axis] = 1
    index = np.array(np.unravel_index(column, shape))
    place = np.delete(index + sum(np.array(own) for own in starts if own), axis).tolist()
    where = f"profile {place[0] if len(place) == 1 else tuple(place)}" if place else "the profile"
    shape[axis] = max(array.shape[axis] for array in arrays[:3] if array is not None)
    p = np.broadcast_to(arrays[0], shape)[(*index[:axis], slice(None), *index[axis + 1 :])]
    if status == shared.NO_MEMORY:
        return MemoryError(f"{along.name}: there is no memory for {where}")
    if status == shared.NO_SUCH_LAYER:
        text = f"{scanner.names[shared.TARGETS]} must be whole numbers from 0 to {len(p) - 1}"
    elif status == shared.TOO_MANY_POINTS:
        text = (
            f"{where} needs more than the limit of {shared.MOST_LATTICE_POINTS:,} steps of "
            f"{options.max_dp:g} dbar, from p_ref and with {name} down to "
            f"{p[np.isfinite(p)].max():g}; mask its fill values, or raise max_dp"
        )
    elif not scanner.scan.has_levels:
        text = f"{name} is negative in {where}, at layer {status - 1}"
    else:
        remedy = "pass sort=True to order the levels and average the repeats"
        if advice := vertical_axis.other_axis(arrays[shared.VERTICAL], axis):
            remedy = f"{advice}; or else {remedy}"
        elif p[status - 1] < 0 and not scanner.scan.any_sign:
            remedy = "if it is a height or a fill value, convert or mask it; or else " + remedy
        text = (
            f"{name} must increase throughout or decrease throughout, but in {where} it is "
            f"{p[status - 1]:g} at level {status - 1}; {remedy}"
        )
    return ValueError(f"{along.name}: {text}")
