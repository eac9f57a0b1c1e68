"""What every function along an axis says of its arguments and results."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ..engine.description import ResultLabel

# Takes arrays without labels, all of one rank, and the axis. Gives results of that rank.
Compute = Callable[[dict[str, Any], int], Sequence[Any]]
_FIELDS = (
    *("name", "units", "results", "places", "vertical", "along_too", "targets"),
    *("of_layer", "of_profile", "is_gradient", "is_scan", "sorts"),
)


class Block(NamedTuple):
    """Where a block of a lazy array starts along each axis, and how many blocks it is among."""

    starts: tuple[int, ...] = ()
    among: int = 1


class Along:
    """A function along an axis.

    units: each argument's name, in order, with its unit.
    places: where its results lie: at the "levels", in the "layers" between them, at the "targets",
        or one for each of the "profiles".
    vertical, along_too: the arguments that lie along the axis if they are one-dimensional.
    targets: so do these, which have a length of their own along it.
    of_layer: arguments that broadcast against the layers, and not the levels.
    of_profile: arguments that need not have the axis.
    is_gradient: it divides by the change in the vertical.
    is_scan: it refuses levels that are out of order, unless it `sorts` them.
    """

    def __init__(
        self,
        name: str,
        units: Mapping[str, str],
        results: Sequence[ResultLabel],
        places: str,
        vertical: str,
        *,
        along_too: tuple[str, ...] = (),
        targets: tuple[str, ...] = (),
        of_layer: tuple[str, ...] = (),
        of_profile: tuple[str, ...] = (),
        is_gradient: bool = False,
        is_scan: bool = False,
        sorts: bool = False,
    ) -> None:
        self.name, self.units, self.results, self.places = name, units, results, places
        self.vertical, self.targets, self.is_gradient = vertical, targets, is_gradient
        self.of_layer, self.of_profile = of_layer, of_profile
        self.along_too, self.is_scan, self.sorts = along_too, is_scan, sorts
        self.columnar = (vertical, *along_too, *targets)
        # The arguments that have a value at each level.
        self.data = [name for name in units if name not in targets + of_layer + of_profile]

    def varied(self, **changes: Any) -> "Along":
        """The same function, as one call's options make it."""
        return Along(**{name: getattr(self, name) for name in _FIELDS} | changes)

    def levels(self, arrays: Mapping[str, Any], axis: int, names: Sequence[str] = ()) -> int:
        """The length along the axis that the data, or the arguments so named, broadcast to."""
        count: int = 1
        for name in names or self.data:
            count = arrays[name].shape[axis] if count == 1 else count
        return count

    def length(self, arrays: Mapping[str, Any], axis: int) -> int:
        """The results' length along the axis, before they are squeezed."""
        count = self.levels(arrays, axis, self.targets if self.places == "targets" else ())
        return 1 if self.places == "profiles" else max(count - (self.places == "layers"), 0)

    def squeezed(self, results: Sequence[Any], axis: int) -> Sequence[Any]:
        if self.places != "profiles":
            return results
        return [result[(slice(None),) * axis + (0,)] for result in results]
