"""The common form for the results of any audited code, from Python, C, Fortran or a table."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...derive.catalog import Function
from ...symbolic.numeric import Array, Points
from ...symbolic.sampling import select


class Passed(NamedTuple):
    """A record of how a --call changes the arguments and the value of the audited function.

    A hint about the cause of an error must allow for these changes.

    order: our arguments, in the order in which the call passes them.
    pressure: the factor by which the call multiplies p.
    changes_value: whether the call scales or offsets the value that the function gives.
    """

    order: tuple[str, ...] = ()
    pressure: float = 1
    changes_value: bool = False


class Results(NamedTuple):
    """The values that the audited code gives for one result, with the inputs that gave them.

    `places` are the rows' lines, if the values are from a table. `name` is the audited function's
    name.
    """

    function: Function
    position: int
    inputs: Points
    values: Array
    places: Sequence[str] = ()
    name: str = ""
    passed: Passed = Passed()

    def only(self, chosen: Any) -> "Results":
        """Copy these results, keeping only the points that a mask or a slice chooses."""
        inputs, places = select(self.inputs, chosen), self.places and self.places[chosen]
        return self._replace(inputs=inputs, values=self.values[chosen], places=places)


def by_name(functions: Sequence[Function]) -> dict[str, tuple[Function, int]]:
    """Map the name of each result, and of each function, to (function, position of the result).

    A function's name stands for its first result. If several functions have a result, the one with
    the fewest results is chosen.
    """
    arguments = {name for function in functions for name in function.arguments}
    found: dict[str, tuple[Function, int]] = {}
    for function in sorted(functions, key=lambda function: len(function.results)):
        found.setdefault(function.name, (function, 0))
        for position, result in enumerate(function.results):
            if result.name not in arguments:
                found.setdefault(result.name, (function, position))
    return found
