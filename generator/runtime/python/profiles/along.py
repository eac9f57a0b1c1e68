"""What every function along an axis says of its arguments and results."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..engine.description import Result

# Takes arrays without labels, all of one rank, and the axis. Gives results of that rank.
Compute = Callable[[dict[str, Any], int], Sequence[Any]]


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
    """

    def __init__(
        self,
        name: str,
        units: Mapping[str, str],
        results: Sequence[Result],
        places: str,
        vertical: str,
        *,
        along_too: tuple[str, ...] = (),
        targets: tuple[str, ...] = (),
        of_layer: tuple[str, ...] = (),
        of_profile: tuple[str, ...] = (),
        is_gradient: bool = False,
    ) -> None:
        self.name, self.units, self.results, self.places = name, units, results, places
        self.vertical, self.targets, self.is_gradient = vertical, targets, is_gradient
        self.of_layer, self.of_profile = of_layer, of_profile
        self.columnar = (vertical, *along_too, *targets)
        # The arguments that have a value at each level.
        self.data = [name for name in units if name not in targets + of_layer + of_profile]

    def length(self, arrays: Mapping[str, Any], axis: int) -> int:
        """The results' length along the axis, before they are squeezed."""
        count: int = 1
        for name in self.targets if self.places == "targets" else self.data:
            count = arrays[name].shape[axis] if count == 1 else count
        return 1 if self.places == "profiles" else count - (self.places == "layers")

    def squeezed(self, results: Sequence[Any], axis: int) -> Sequence[Any]:
        if self.places != "profiles":
            return results
        return [result[(slice(None),) * axis + (0,)] for result in results]
