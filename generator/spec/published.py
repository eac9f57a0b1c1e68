"""Read a table of published values of functions, such as those in physics/values/."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import BadInput
from .numbers import parse_decimal

# What may stand in the place of a result's digits.
NOT_GIVEN, NO_ANSWER, SOME_NUMBER = "-", "nan", "finite"


@dataclass(frozen=True)
class Published:
    """One row: a function's arguments and results, both in the function's order.

    Arguments that have a default may be left off the end.
    """

    place: str
    function: str
    arguments: tuple[float, ...]
    results: tuple[str, ...]
    source: str

    def has_digits(self, position: int) -> bool:
        return self.results[position] not in (NOT_GIVEN, NO_ANSWER, SOME_NUMBER)

    def is_met(self, position: int, value: float) -> bool:
        """Whether the value is as published, to within one unit of the last digit."""
        text = self.results[position]
        if not self.has_digits(position):
            return text == NOT_GIVEN or (value != value) == (text == NO_ANSWER)
        quoted = parse_decimal(text)
        return abs(value - float(quoted.value)) <= quoted.last_digit


def read_published(path: Path) -> list[Published]:
    rows = []
    _, *lines = csv.reader(path.read_text("utf-8").splitlines())
    for number, cells in enumerate(lines, 2):
        try:
            function, arguments, results, source = cells
            point = tuple(map(float, arguments.split()))
        except ValueError:
            raise BadInput(
                f"{path}:{number}: expected a function, its arguments, its results and a source"
            ) from None
        place = f"{path.name}:{number}"
        rows.append(Published(place, function, point, tuple(results.split()), source))
    return rows


@dataclass(frozen=True)
class PublishedCast:
    """One call of a column function. Each of `results` has one result's values, as a row's."""

    function: str
    given: dict[str, Any]
    results: list[Published]


def read_published_casts(path: Path) -> list[PublishedCast]:
    """The arguments are as in `SA=35 34.9; CT=9 8; p=0 50; A=gn`, and the results likewise."""
    casts = []
    _, *lines = csv.reader(path.read_text("utf-8").splitlines())
    for number, cells in enumerate(lines, 2):
        try:
            function, arguments, results, source = cells
            texts = dict(pair.strip().split("=") for pair in arguments.split(";"))
        except ValueError:
            raise BadInput(
                f"{path}:{number}: expected a function, NAME=VALUES for each argument, its results "
                "and a source"
            ) from None
        quoted = [
            Published(f"{path.name}:{number}", function, (), tuple(own.split()), source)
            for own in results.split(";")
        ]
        casts.append(PublishedCast(function, {n: _value(t) for n, t in texts.items()}, quoted))
    return casts


def _value(text: str) -> Any:
    """A number, a list of several, or a word."""
    try:
        first, *others = map(float, text.split())
    except ValueError:
        return text
    return [first, *others] if others else first
