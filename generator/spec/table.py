"""Read coefficient tables, where a row `part,i,j,k,value` is the term value * x^i * y^j * z^k."""

import hashlib
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from ..errors import BadInput, excerpt
from . import limits
from .names import check_identifier
from .numbers import begins_as_number, in_plain_characters, parse_decimal
from .remarks import doubts_of, refuse_parts_of_values
from .sheet import read_sheet

Powers = tuple[int, ...]
Terms = Mapping[Powers, Fraction]
COLUMNS = ("part", "i", "j", "k", "value")


class TableRow(NamedTuple):
    """One term of a coefficient table, as the file gives it.

    `name` is the coefficient's published name, if it has one.
    """

    name: str
    part: str
    powers: Powers
    value: Fraction
    digits: str


@dataclass(frozen=True)
class CoefficientTable:
    path: Path
    parts: Mapping[str, Terms]
    first_lines: Mapping[str, int]
    doubts: tuple[str, ...] = ()
    rows: tuple[TableRow, ...] = ()

    @property
    def digest(self) -> str:
        """A hash of the exact terms, whatever their order or spelling in the file."""
        rows = [
            f"{name} {powers} {value}"
            for name, terms in self.parts.items()
            for powers, value in terms.items()
        ]
        return hashlib.sha256("\n".join(rows).encode()).hexdigest()[:16]


def read_table(path: Path) -> CoefficientTable:
    sheet = read_sheet(
        path,
        limits.TABLE_BYTES,
        lambda names: len(names & set(COLUMNS)) >= 3,
        "the columns " + ", ".join(COLUMNS),
        COLUMNS.__contains__,
        _is_row,
    )
    for name in COLUMNS:
        if name not in sheet.columns:
            raise sheet.error(sheet.header_line, f"the header lacks the column {name!r}")
    for name in sheet.columns:
        # Other columns are remarks, but a letter would be the power of a fourth variable.
        if name not in COLUMNS and len(name) == 1:
            raise sheet.error(sheet.header_line, f"unknown column {name!r}; the powers are i, j, k")
    if not sheet.lines:
        raise BadInput(f"{path}: the table has no terms")
    if len(sheet.lines) > limits.TERMS:
        raise BadInput(f"{path}: {len(sheet.lines)} terms; the limit is {limits.TERMS}")

    parts: dict[str, dict[Powers, Fraction]] = {}
    first_lines: dict[str, int] = {}
    seen: dict[tuple[str, Powers], int] = {}
    sheet, values = sheet.with_decimal_points(COLUMNS[1:]), []
    names, rows = sheet.cells("name") if "name" in sheet.texts else [""] * len(sheet.lines), []
    for line, own_name, part, *cells in zip(
        sheet.lines, names, *map(sheet.cells, COLUMNS), strict=True
    ):
        try:
            check_identifier(part, "part")
            powers = tuple(map(_power, "ijk", cells))
            values.append(parse_decimal(cells[-1]).value)
        except ValueError as error:
            raise sheet.error(line, str(error)) from None
        earlier = seen.setdefault((part, powers), line)
        if earlier != line:
            raise sheet.error(line, f"duplicate term: {part} {powers} is also on line {earlier}")
        rows.append(TableRow(own_name, part, powers, values[-1], in_plain_characters(cells[-1])))
        first_lines.setdefault(part, line)
        terms = parts.setdefault(part, {})
        if values[-1]:
            terms[powers] = values[-1]
    further = [name for name in sheet.texts if name not in COLUMNS]
    unclear = [name for name in further if not refuse_parts_of_values(sheet, name, values)]
    ordered = {name: dict(sorted(parts[name].items())) for name in sorted(parts)}
    return CoefficientTable(
        path, ordered, first_lines, tuple(doubts_of(sheet, unclear)), tuple(rows)
    )


def _is_row(cells: Mapping[str, str], data: Collection[str]) -> bool:
    """True if the cells look like a row of a coefficient table, even with one number mistyped."""
    part, *numbers = (cells.get(name, "") for name in COLUMNS)
    is_word = bool(re.fullmatch(r"[^\s0-9]\S*", part))
    return is_word and len(cells) == len(data) and sum(map(begins_as_number, numbers)) >= 3


def _power(column: str, text: str) -> int:
    match = re.fullmatch(r"\+?([0-9]{1,9})(?:\.0*)?", text)
    # 008 is the tail of a number that a space has split.
    if not match or re.fullmatch(r"0[0-9]{2}", text):
        raise ValueError(f"power {column} = {excerpt(text)} is not a whole number of 0 or more")
    if int(match[1]) > limits.POWER:
        raise ValueError(f"power {column} = {match[1]} is above the limit of {limits.POWER}")
    return int(match[1])
