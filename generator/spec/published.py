"""Read a table of published values of functions, such as those in physics/values/."""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import BadInput
from .numbers import parse_decimal

# What may stand in the place of a result's digits.
NOT_GIVEN, NO_ANSWER, SOME_NUMBER = "-", "nan", "finite"


@dataclass(frozen=True)
class Published:
    """One row of a table of published values: a function's arguments and its expected results.

    Both are in the function's order. Arguments that have a default may be left off the end.
    """

    place: str
    function: str
    arguments: tuple[float, ...]
    results: tuple[str, ...]
    source: str

    def has_digits(self, position: int) -> bool:
        return self.results[position] not in (NOT_GIVEN, NO_ANSWER, SOME_NUMBER)

    def is_met(self, position: int, value: float) -> bool:
        """True if `value` matches the published result, to within one unit of the last digit."""
        text = self.results[position]
        if not self.has_digits(position):
            return text == NOT_GIVEN or (value != value) == (text == NO_ANSWER)
        quoted = parse_decimal(text)
        return abs(value - float(quoted.value)) <= quoted.last_digit


def _rows(
    path: Path, read_arguments: Callable[[str], Any], expected: str
) -> Iterator[tuple[str, str, Any, str, str]]:
    """Yield the place, function name, arguments, results and source of each row of a CSV file.

    Only the arguments are parsed, by `read_arguments`. The rest stay as text.
    """
    _, *lines = csv.reader(path.read_text("utf-8").splitlines())
    for number, cells in enumerate(lines, 2):
        try:
            function, text, results, source = cells
            arguments = read_arguments(text)
        except ValueError:
            raise BadInput(
                f"{path}:{number}: expected a function, {expected}, its results and a source"
            ) from None
        yield f"{path.name}:{number}", function, arguments, results, source


def read_published(path: Path) -> list[Published]:
    rows = _rows(path, lambda text: tuple(map(float, text.split())), "its arguments")
    return [
        Published(place, function, point, tuple(results.split()), source)
        for place, function, point, results, source in rows
    ]


@dataclass(frozen=True)
class PublishedCast:
    """One published call of a column function: its arguments and its expected results.

    Each item of `results` is for one result of the function, and holds its values along the cast.
    """

    function: str
    given: dict[str, Any]
    results: list[Published]


def read_published_casts(path: Path) -> list[PublishedCast]:
    """Read a CSV file of published calls of column functions.

    The arguments are written as in `SA=35 34.9; CT=9 8; p=0 50; A=gn`. The results are also
    separated by semicolons, but have no names.
    """
    casts, rows = [], _rows(path, _named_values, "NAME=VALUES for each argument")
    for place, function, given, results, source in rows:
        quoted = [
            Published(place, function, (), tuple(own.split()), source) for own in results.split(";")
        ]
        casts.append(PublishedCast(function, given, quoted))
    return casts


def _named_values(text: str) -> dict[str, Any]:
    pairs = (pair.strip().split("=") for pair in text.split(";"))
    return {name: _value(values) for name, values in pairs}


def _value(text: str) -> Any:
    """Parse an argument's text as one number or a list of numbers. A word is returned as it is."""
    try:
        first, *others = map(float, text.split())
    except ValueError:
        return text
    return [first, *others] if others else first
