"""What every kind of other code is reduced to."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...derive.catalog import Function
from ...symbolic.numeric import Array, Points
from ...symbolic.sampling import select


class Passed(NamedTuple):
    """What a --call does on the way to their function and back, which a hint must allow for.

    order: our arguments, in the order in which it passes them.
    pressure: the factor by which it multiplies p.
    changes_value: whether it scales or offsets the value that their function gives.
    """

    order: tuple[str, ...] = ()
    pressure: float = 1
    changes_value: bool = False


class Results(NamedTuple):
    """Their values of one result. `places` are a table's lines; `name` is their function's."""

    function: Function
    position: int
    inputs: Points
    values: Array
    places: Sequence[str] = ()
    name: str = ""
    passed: Passed = Passed()

    def only(self, chosen: Any) -> "Results":
        """The same at some of its points, which a mask or a slice chooses."""
        inputs, places = select(self.inputs, chosen), self.places and self.places[chosen]
        return self._replace(inputs=inputs, values=self.values[chosen], places=places)


def by_name(functions: Sequence[Function]) -> dict[str, tuple[Function, int]]:
    """Each result, under its own name or its function's, in the shortest function that has it."""
    arguments = {name for function in functions for name in function.arguments}
    found: dict[str, tuple[Function, int]] = {}
    for function in sorted(functions, key=lambda function: len(function.results)):
        found.setdefault(function.name, (function, 0))
        for position, result in enumerate(function.results):
            if result.name not in arguments:
                found.setdefault(result.name, (function, position))
    return found
