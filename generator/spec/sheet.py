"""Delimited text: find the header, the delimiter and the decimal mark."""

import csv
import itertools
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import BadInput, excerpt
from .numbers import is_number, with_carets
from .text import read_text
from .typesetting import as_plain, without_rules

_DELIMITERS = ",;\t|& "
_HEADER_WITHIN_LINES = 100
# A spreadsheet's error, such as #DIV/0! or #N/A, is a bad cell and must not hide its row.
_COMMENT = re.compile(r"\s*#(?![A-Z][A-Z/0]*[!?]|N/?[AV]\b|#{2,}[,;\t])")
_EXPONENT = re.compile(
    r"(?i)[x*\u00d7\u00b7\u22c5] ?10.*|[\u00d7\u00b7\u22c5]"
    r"|(\^|10\^|[ed] ?)[({]?[-+\u2212\u2013]?\d+[)}]?"
)
_SPLIT_AT_COMMA = re.compile(
    r"[-+\u2212]?([0-9]+,[0-9]+|[1-9][0-9]{0,2},[0-9]{3}\.[0-9]*)([eEdD][-+]?[0-9]+)?"
)
_UNIT = re.compile(r"(\w+) *(?:\[([^]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


@dataclass(frozen=True)
class Record:
    line: int
    cells: dict[str, str]


@dataclass(frozen=True)
class Sheet:
    path: Path
    header_line: int
    columns: tuple[str, ...]
    rows: tuple[Record, ...]
    delimiter: str
    units: Mapping[str, str]

    def error(self, line: int, cause: str) -> BadInput:
        return BadInput(f"{self.path}:{line}: {cause}")

    def _refuse_split_numbers(self, numeric: Sequence[str]) -> None:
        """No cell that could be the rest of a number is dropped as a remark."""
        for column, following in itertools.pairwise(self.columns):
            for row in self.rows if column in numeric and following not in numeric else ():
                number, remark = row.cells[column], row.cells[following]
                if number and remark and _could_continue(number, remark, self.delimiter):
                    joined = excerpt(f"{number}{self.delimiter}{remark}")
                    raise self.error(
                        row.line,
                        f"{joined} is ambiguous: one number, or a number and a {following}; write "
                        "the number with no space, thousands separator or decimal comma in it",
                    )

    def with_decimal_points(self, numeric: Sequence[str]) -> list[Record]:
        """The rows, with decimal commas in the numeric columns turned into points."""
        self._refuse_split_numbers(numeric)
        cells = [(row.line, row.cells[column]) for row in self.rows for column in numeric]
        commas = [(line, cell) for line, cell in cells if "," in cell]
        points = [(line, cell) for line, cell in cells if "." in cell]
        if commas and points:
            line, cell = min(commas, points, key=len)[0]
            raise self.error(
                line,
                f"{excerpt(cell)}: the file mixes commas and points in numbers; "
                "use one decimal mark and no thousands separator",
            )
        unexpected = points if self.delimiter == ";" else commas
        if unexpected and all(_THOUSANDS.fullmatch(cell) for _, cell in unexpected):
            line, cell = unexpected[0]
            raise self.error(
                line,
                f"{excerpt(cell)} is ambiguous: its mark may be decimal or separate thousands; "
                "add a trailing zero or drop the separator",
            )
        return [
            Record(
                row.line, row.cells | {name: row.cells[name].replace(",", ".") for name in numeric}
            )
            for row in self.rows
        ]


def _could_continue(number: str, remark: str, delimiter: str) -> bool:
    if _EXPONENT.fullmatch(with_carets(remark)) or (
        delimiter == " " and remark.lower() in ("x", "e")
    ):
        return True
    if delimiter == "," and _SPLIT_AT_COMMA.fullmatch(f"{number},{remark}"):
        return True
    # A further group of digits. Between tabs, 500 and 101 may well be a pressure and a station.
    is_whole = number.lstrip("+-\u2212").isdigit()
    if delimiter == " " or not is_whole or re.match(r"0[0-9]", remark):
        in_fours = re.search(r"[.,][0-9]{4}$", number) and remark.isdigit() and delimiter == " "
        return bool(in_fours) or is_number(f"{number} {remark}".replace(",", "."))
    return False


def read_sheet(
    path: Path,
    limit: int,
    is_header: Callable[[set[str]], bool],
    expected: str,
    with_units: bool = False,
) -> Sheet:
    """Read the rows under the first line whose lower-cased cells satisfy `is_header`.

    `with_units`, a header may end in a unit in brackets, which the caller must then check.
    """
    lines = read_text(path, limit).split("\n")
    for index, line in enumerate(lines[:_HEADER_WITHIN_LINES]):
        for delimiter in _DELIMITERS:
            bare, units = _without_units(line) if with_units else (line, {})
            _, header = next(_records(path, [bare.lstrip("# ")], delimiter, index))
            header = [cell.lower() for cell in header]
            if is_header(set(header)):
                columns = tuple(name for name in header if name)
                repeated = [name for name in columns if columns.count(name) > 1]
                if repeated:
                    raise BadInput(f"{path}:{index + 1}: column {excerpt(repeated[0])} repeats")
                below = ["" if other == line else other for other in lines[index + 1 :]]
                records = _records(path, below, delimiter, index + 1)
                rows = tuple(_rows(path, header, records))
                return Sheet(path, index + 1, columns, rows, delimiter, units)
    raise BadInput(f"{path}: found no header line with {expected}")


def _without_units(line: str) -> tuple[str, dict[str, str]]:
    units = {name.lower(): (square or round).strip() for name, square, round in _UNIT.findall(line)}
    return _UNIT.sub(r"\1", line), units


def _records(
    path: Path, lines: list[str], delimiter: str, lines_before: int
) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
    lines = ["" if _COMMENT.match(line) else line for line in lines]
    is_typeset = delimiter in "&|"
    lines = list(map(without_rules, lines)) if is_typeset else lines
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield (
                lines_before + reader.line_num,
                [_trim(as_plain(c) if is_typeset else c) for c in cells],
            )
    except csv.Error as error:
        raise BadInput(f"{path}:{lines_before + reader.line_num}: {error}") from None


def _trim(cell: str) -> str:
    return cell.replace("\u200b", "").replace("\ufeff", "").strip()


def _rows(
    path: Path, header: list[str], records: Iterator[tuple[int, list[str]]]
) -> Iterator[Record]:
    for line, cells in records:
        # A table that ran over several pages repeats its header.
        if not any(cells) or [cell.lower() for cell in cells] == header:
            continue
        if any(cells[len(header) :]):
            raise BadInput(
                f"{path}:{line}: {len(cells)} cells under {len(header)} headers "
                "(decimal commas need semicolons or tabs between the cells)"
            )
        cells += [""] * (len(header) - len(cells))
        # Only the first column may be unnamed: it is a data frame's row label.
        stray = [
            cell for name, cell in zip(header[1:], cells[1:], strict=False) if cell and not name
        ]
        if stray:
            raise BadInput(f"{path}:{line}: {excerpt(stray[0])} stands in a column with no header")
        yield Record(line, {name: cell for name, cell in zip(header, cells, strict=False) if name})
