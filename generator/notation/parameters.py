"""The record of how callers pass an argument, in an edition of GSW or in a model's own list."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any


@dataclass(frozen=True)
class Parameter:
    """The description of one parameter of a generated function, or of the value that it returns.

    role: argument, order, option, result, count, switch, mask or ignored.
    stands_for: its name in seaeos. A result has its number from 1, and a switch its other function.
    type: real, integer or logical.
    length: if it is an array, what it has one value for: levels, layers or targets along a cast, or
        the points of a row.
    choices: the words that it takes, if it is such an option.
    scale, offset: seaeos's value is scale * the caller's + offset.
    """

    name: str
    role: str
    stands_for: str
    description: str
    unit: str = ""
    type: str = "real"
    length: str = ""
    default: Any = None
    is_optional: bool = False
    choices: tuple[str, ...] = ()
    scale: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    def as_passed(self, value: Any) -> Any:
        """Convert a value from seaeos's unit to the caller's unit: (value - offset) / scale."""
        return (value - float(self.offset)) / float(self.scale)
