"""Coefficient tables: a row `part,i,j,k,value` is the term value * x^i * y^j * z^k."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from ..errors import BadInput, excerpt
from . import limits
from .names import check_identifier
from .numbers import parse_decimal
from .sheet import read_sheet

Powers = tuple[int, ...]
Terms = Mapping[Powers, Fraction]
COLUMNS = ("part", "i", "j", "k", "value")


@dataclass(frozen=True)
class Table:
    path: Path
    parts: Mapping[str, Terms]
    first_lines: Mapping[str, int]

    @property
    def digest(self) -> str:
        """A hash of the exact terms, whatever their order or spelling in the file."""
        rows = [
            f"{name} {powers} {value}"
            for name, terms in self.parts.items()
            for powers, value in terms.items()
        ]
        return hashlib.sha256("\n".join(rows).encode()).hexdigest()[:16]


def read_table(path: Path) -> Table:
    sheet = read_sheet(
        path,
        limits.TABLE_BYTES,
        lambda names: len(names & set(COLUMNS)) >= 3,
        "the columns " + ", ".join(COLUMNS),
    )
    for name in COLUMNS:
        if name not in sheet.columns:
            raise sheet.error(sheet.header_line, f"the header lacks the column {name!r}")
    for name in sheet.columns:
        # Other columns are remarks, but a letter would be the power of a fourth variable.
        if name not in COLUMNS and len(name) == 1:
            raise sheet.error(sheet.header_line, f"unknown column {name!r}; the powers are i, j, k")
    if not sheet.rows:
        raise BadInput(f"{path}: the table has no terms")
    if len(sheet.rows) > limits.TERMS:
        raise BadInput(f"{path}: {len(sheet.rows)} terms; the limit is {limits.TERMS}")

    parts: dict[str, dict[Powers, Fraction]] = {}
    first_lines: dict[str, int] = {}
    seen: dict[tuple[str, Powers], int] = {}
    for row in sheet.with_decimal_points(COLUMNS[1:]):
        part = row.cells["part"]
        try:
            check_identifier(part, "part")
            powers = tuple(_power(name, row.cells[name]) for name in "ijk")
            value = parse_decimal(row.cells["value"]).value
        except ValueError as error:
            raise sheet.error(row.line, str(error)) from None
        earlier = seen.setdefault((part, powers), row.line)
        if earlier != row.line:
            raise sheet.error(
                row.line, f"duplicate term: {part} {powers} is also on line {earlier}"
            )
        first_lines.setdefault(part, row.line)
        terms = parts.setdefault(part, {})
        if value:
            terms[powers] = value
    ordered = {name: dict(sorted(parts[name].items())) for name in sorted(parts)}
    return Table(path, ordered, first_lines)


def _power(column: str, text: str) -> int:
    match = re.fullmatch(r"\+?([0-9]{1,9})(?:\.0*)?", text)
    # 008 is the tail of a number that a space has split.
    if not match or re.fullmatch(r"0[0-9]{2}", text):
        raise ValueError(f"power {column} = {excerpt(text)} is not a whole number of 0 or more")
    if int(match[1]) > limits.POWER:
        raise ValueError(f"power {column} = {match[1]} is above the limit of {limits.POWER}")
    return int(match[1])
