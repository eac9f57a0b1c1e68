"""Arrays of profiles: putting them on one axis, and the signs that it is the wrong one."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..engine.description import Result
from ..inputs import checks, kinds, reading
from ..inputs.warning import warn

SHALLOW, DEEP = slice(None, -1), slice(1, None)
# How many times more p must change along another axis for that one to be suggested.
_FAR_MORE = 4
_SAMPLED_LEVELS, _SAMPLED_PROFILES = 64, 16


# Takes arrays without labels, all of one rank, and the axis. Gives results of that rank.
Compute = Callable[[dict[str, Any], int], Sequence[Any]]


class Along(NamedTuple):
    """A function along an axis.

    places: where its results lie: at the "levels", in the "layers" between them, at the "targets",
        or one for each of the "profiles".
    vertical, along_too: the arguments that lie along the axis if they are one-dimensional.
    targets: so do these, which have a length of their own along it.
    of_layer: arguments that broadcast against the layers, and not the levels.
    of_profile: arguments that need not have the axis.
    is_gradient: it divides by the change in p.
    """

    name: str
    units: Mapping[str, str]
    results: Sequence[Result]
    places: str = "levels"
    vertical: str = "p"
    along_too: tuple[str, ...] = ()
    targets: tuple[str, ...] = ()
    of_layer: tuple[str, ...] = ()
    of_profile: tuple[str, ...] = ()
    is_gradient: bool = False

    @property
    def columnar(self) -> tuple[str, ...]:
        return (self.vertical, *self.along_too, *self.targets)

    def data(self, names: Mapping[str, Any]) -> list[str]:
        """The arguments that have a value at each level."""
        return [n for n in names if n not in self.targets + self.of_layer + self.of_profile]

    def length(self, arrays: Mapping[str, Any], axis: int) -> int:
        """That of the results along the axis, before they are squeezed."""
        names = self.targets if self.places == "targets" else self.data(arrays)
        count: int = max(arrays[name].shape[axis] for name in names)
        return {"profiles": 1, "layers": count - 1}.get(self.places, count)

    def squeezed(self, results: Sequence[Any], axis: int) -> list[Any]:
        first = (slice(None),) * axis + (0,)
        return [result[first] if self.places == "profiles" else result for result in results]


def as_any_array(function: str, name: str, value: Any) -> Any:
    if kinds.is_a(value, "polars", "Expr"):
        raise TypeError(f"{function}: {name} is an expression; a profile must be a Series")
    return value if kinds.is_array_api(value) else reading.lazy_or_array(function, name, value)


def on_one_axis(along: Along, arrays: dict[str, Any], axis: int) -> tuple[dict[str, Any], int]:
    """The arrays, all of one rank, and the axis counted from the first."""
    function, data = along.name, along.data(arrays)
    rank = max(array.ndim for name, array in arrays.items() if name not in along.of_profile)
    if not -rank <= axis < rank:
        raise ValueError(f"{function}: axis {axis} is out of range for {rank}-dimensional input")
    axis %= rank
    is_column = arrays[along.vertical].ndim == 1 < rank
    for name, array in arrays.items():
        if array.ndim > rank:
            raise ValueError(f"{function}: {name} has more dimensions than the profiles")
        if array.ndim == 1 and name in along.columnar:
            arrays[name] = array[(slice(None),) + (None,) * (rank - axis - 1)]
        elif name in along.of_profile and array.ndim < rank:
            arrays[name] = _with_rank(array, rank - 1)[(slice(None),) * axis + (None, ...)]
    given = {name: tuple(array.shape) for name, array in arrays.items()}
    arrays = {name: _with_rank(array, rank) for name, array in arrays.items()}
    if is_column and along.vertical != "lon":
        _check_column(along, {name: arrays[name] for name in data}, given, axis)
    check_levels(along, arrays, axis, [f"axis={n}" for n in range(rank)])
    if not any(size != size for shape in given.values() for size in shape):
        reading.common_shape(function, data, [given[name] for name in data])
        if len(data) < len(arrays):
            # The others have lengths of their own along the axis.
            across = [array.shape[:axis] + array.shape[axis + 1 :] for array in arrays.values()]
            reading.common_shape(f"{function}, off its axis", arrays, across)
    return arrays, axis


def _with_rank(array: Any, rank: int) -> Any:
    return array if array.ndim == rank else array[(None,) * (rank - array.ndim) + (...,)]


def _check_column(
    along: Along, arrays: Mapping[str, Any], given: Mapping[str, tuple[int, ...]], axis: int
) -> None:
    """A 1-D p must not stretch one level of data, or fail to fit, when it fits another axis."""
    count = arrays[along.vertical].shape[axis]
    others = [name for name in arrays if name != along.vertical]
    shapes = [arrays[name].shape for name in others]
    fits = [n for n in range(len(shapes[0])) if any(shape[n] == count for shape in shapes)]
    if count > 1 and fits and axis not in fits:
        listed = ", ".join(f"{name} {given[name]}" for name in others)
        raise ValueError(
            f"{along.name}: {along.vertical} has {count} levels, but along axis {axis} the data do "
            f"not: {listed}; pass axis={fits[-1]}"
        )


def check_levels(
    along: Along, arrays: Mapping[str, Any], axis: int, hints: Sequence[str], where: str = ""
) -> None:
    """`hints` say how to choose each axis. A lazy or traced p is judged by its shape alone."""
    function, where = along.name, where or f"axis {axis}"
    for name, array in arrays.items():
        if math.isnan(array.shape[axis]):
            raise ValueError(
                f"{function}: the size of {name} along {where} is unknown; "
                "call compute_chunk_sizes() on it first"
            )
    if along.vertical != "p":
        return
    p = arrays["p"]
    checks.check_sign_of_pressure(function, "p", p)
    changes = [float(size > 1) for size in p.shape]
    if isinstance(p, np.ndarray) and sum(changes) > 1:
        changes = [_typical_change(p, n) for n in range(p.ndim)]
    best = int(np.argmax(changes))
    advice = f"if that is the vertical, pass {hints[best]}"
    other = f"; it does along another: {advice}" if best != axis and changes[best] else ""
    # A scan gives NaN for a lone level, and names the level at which two pressures are equal.
    has_no_layer = along.places == "layers" and along.length(arrays, axis) == 0
    if (other or along.is_gradient or has_no_layer) and not _varies(p, axis):
        raise ValueError(f"{function}: p does not vary along {where}{other}")
    if isinstance(p, np.ndarray) and changes[best] > _FAR_MORE * changes[axis] and best != axis:
        warn(function, f"p varies far more along another axis than along {where}; {advice}")


def _varies(p: Any, axis: int) -> bool:
    """False if two neighbours are equal and none differ. With nothing but gaps, it may vary."""
    if p.shape[axis] == 1:
        return False
    equal = False
    if isinstance(p, np.ndarray) and p.size:
        for shallow, deep in itertools.pairwise(np.moveaxis(p, axis, 0)[:, None]):
            if np.ma.filled((shallow < deep) | (shallow > deep), False).any():
                return True
            equal = equal or bool(np.ma.filled(shallow == deep, False).any())
    return not equal


def _typical_change(p: Any, axis: int) -> float:
    """The change from the first value along the axis to the last, on average over a sample."""
    if p.shape[axis] < 2 or not p.size:
        return 0
    lines = np.moveaxis(p, axis, -1)
    count = lines.size // lines.shape[-1]
    places = np.unique(np.arange(_SAMPLED_PROFILES) * count // _SAMPLED_PROFILES)
    chosen = lines[..., :: max(1, lines.shape[-1] // _SAMPLED_LEVELS)]
    values = np.ma.filled(chosen[np.unravel_index(places, lines.shape[:-1])].astype(float), np.nan)
    # Fill values that nobody has masked are gaps too.
    known = np.abs(values) < 20_000
    values, known = values[known.sum(axis=1) > 1], known[known.sum(axis=1) > 1]
    rows = np.arange(len(values))
    change = values[rows, -1 - known[:, ::-1].argmax(axis=1)] - values[rows, known.argmax(axis=1)]
    # With no two values in any line, nothing can be said against this axis.
    return float(np.abs(change).mean()) if len(values) else np.nan


def units_at_levels(arguments: Mapping[str, str]) -> dict[str, str]:
    """A kernel's arguments and their units, with one X in the place of X_shallow and X_deep."""
    return {
        name.removesuffix("_shallow"): unit
        for name, unit in arguments.items()
        if not name.endswith("_deep")
    }


def check_latitude(function: str, lat: Any) -> None:
    if isinstance(lat, np.ndarray) and np.ma.filled(np.abs(lat) > 90, False).any():
        raise ValueError(f"{function}: lat must be from -90 to 90")


def ends(array: Any, axis: int) -> tuple[Any, Any]:
    """Each layer's shallow end and its deep end. A lazy pair keeps the array's chunks."""
    if array.shape[axis] == 1:
        return array, array
    shallow, deep = (array[(slice(None),) * axis + (end, ...)] for end in (SHALLOW, DEEP))
    return shallow, deep.rechunk({axis: shallow.chunks[axis]}) if kinds.is_lazy(deep) else deep
