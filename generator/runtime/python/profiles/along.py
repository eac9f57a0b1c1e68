"""The description of arguments and results that every function along an axis has."""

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
    """The place of one block in a lazy array.

    starts: the index at which the block starts along each axis.
    among: the number of blocks in the whole array.
    """

    starts: tuple[int, ...] = ()
    among: int = 1


class Along:
    """The description of a function along an axis: how its arguments and results lie on the axis.

    units: each argument's name, in order, with its unit.
    places: where the results lie: at the "levels", in the "layers" between them, at the "targets",
        or one for each of the "profiles".
    vertical, along_too: the arguments that lie along the axis if they are one-dimensional.
    targets: arguments that lie along the axis too, but have a length of their own along it.
    of_layer: arguments that broadcast against the layers, and not the levels.
    of_profile: arguments that need not have the axis.
    is_gradient: the function divides by the change in the vertical.
    is_scan: the function refuses levels that are out of order, unless it `sorts` them.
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
        """Return a copy of this description with the changes that one call's options make."""
        return Along(**{name: getattr(self, name) for name in _FIELDS} | changes)

    def levels(self, arrays: Mapping[str, Any], axis: int, names: Sequence[str] = ()) -> int:
        """Return the length along the axis that the data, or the arguments named, broadcast to."""
        count: int = 1
        for name in names or self.data:
            count = arrays[name].shape[axis] if count == 1 else count
        return count

    def length(self, arrays: Mapping[str, Any], axis: int) -> int:
        """Return the results' length along the axis, before they are squeezed."""
        count = self.levels(arrays, axis, self.targets if self.places == "targets" else ())
        return 1 if self.places == "profiles" else max(count - (self.places == "layers"), 0)

    def squeezed(self, results: Sequence[Any], axis: int) -> Sequence[Any]:
        if self.places != "profiles":
            return results
        return [result[(slice(None),) * axis + (0,)] for result in results]
