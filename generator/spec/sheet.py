"""Read a delimited text file into columns, finding its header, delimiter and decimal mark."""

import itertools
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import BadInput, excerpt
from . import limits
from .numbers import could_continue
from .records import IsRow, Layout
from .text import read_text

Track = Callable[[str, Sequence[int]], Iterable[int]]
# No text has this character, so it can part the cells of a column.
SEPARATOR = "\0"
# The names of columns that number or place a row.
LABEL = re.compile(
    r"(|unnamed: 0|label|name|term|row|no|station|case|cast|id|index|lat|lon|time|[ijkn])s?\.?"
)
_DELIMITERS = ",;\t|& "
_HEADER_WITHIN_LINES = 100
_BLOCK = 20_000
_UNIT = re.compile(r"\b(\w++) *+(?:\[([^][]*+)\]|\(((?:[^()]|\([^()]*+\))*+)\))")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SHAPE = str.maketrans("23456789", "11111111")
_TERM_NAME = re.compile(r"[A-Za-z][0-9]+")


@dataclass(frozen=True)
class Sheet:
    """The cells of a delimited text file, stored as text by column.

    lines: each row's line in the file.
    texts: each column's cells in one string, which is small and quick to search. An unnamed first
        column, such as a data frame's row labels, has the name "".
    """

    path: Path
    header_line: int
    lines: Sequence[int]
    texts: Mapping[str, str]
    delimiter: str
    units: Mapping[str, str]
    doubts: Sequence[str]

    @property
    def columns(self) -> list[str]:
        return [name for name in self.texts if name]

    def cells(self, column: str) -> list[str]:
        return self.texts[column].split(SEPARATOR) if self.lines else []

    def error(self, line: int, cause: str) -> BadInput:
        return BadInput(f"{self.path}:{line}: {cause}")

    def with_decimal_points(self, numeric: Sequence[str]) -> "Sheet":
        """Copy the sheet, and turn decimal commas into points in the `numeric` columns.

        A number whose mark is ambiguous is refused.
        """
        for column, following in itertools.pairwise(self.columns):
            if column in numeric and following not in numeric:
                self._refuse_split_numbers(column, following)
        counts = {mark: sum(self.texts[name].count(mark) for name in numeric) for mark in ",."}
        if all(counts.values()):
            line, cell = self._first_with(min(counts, key=counts.__getitem__), numeric)
            raise self.error(
                line,
                f"{excerpt(cell)}: the file mixes commas and points in numbers; "
                "use one decimal mark and no thousands separator",
            )
        unexpected = "." if self.delimiter == ";" else ","
        marked = (cell for name in numeric for cell in self.cells(name) if unexpected in cell)
        if counts[unexpected] and all(map(_THOUSANDS.fullmatch, marked)):
            line, cell = self._first_with(unexpected, numeric)
            raise self.error(
                line,
                f"{excerpt(cell)} is ambiguous: its mark may be decimal or separate thousands; "
                "add a trailing zero or drop the separator",
            )
        pointed = {name: self.texts[name].replace(",", ".") for name in numeric}
        return replace(self, texts={**self.texts, **pointed})

    def _first_with(self, mark: str, columns: Sequence[str]) -> tuple[int, str]:
        rows = {
            name: text.count(SEPARATOR, 0, text.index(mark))
            for name in columns
            if mark in (text := self.texts[name])
        }
        name = min(rows, key=rows.__getitem__)
        return self.lines[rows[name]], self.cells(name)[rows[name]]

    def _refuse_split_numbers(self, column: str, following: str) -> None:
        """Refuse a row whose cell in `following` could be the rest of the number in `column`.

        That cell would otherwise be dropped as a remark.
        """

        def is_split(number: str, remark: str) -> bool:
            # Papers have terms named d0 and e1.
            if following == "name" and self.delimiter != " " and _TERM_NAME.fullmatch(remark):
                return False
            return bool(number and remark) and could_continue(number, remark, self.delimiter)

        # With ones for the digits 2 to 9, a million rows have few different pairs.
        shapes = (self.texts[n].translate(_SHAPE).split(SEPARATOR) for n in (column, following))
        if not any(itertools.starmap(is_split, set(zip(*shapes, strict=True)))):
            return
        for line, *pair in zip(self.lines, self.cells(column), self.cells(following), strict=True):
            if is_split(*pair):
                raise self.error(
                    line,
                    f"{excerpt(self.delimiter.join(pair))} is ambiguous: one number, or a number "
                    f"and a {following}; write the number with no space, thousands separator or "
                    "decimal comma in it",
                )


def read_sheet(
    path: Path,
    limit: int,
    is_header: Callable[[set[str]], bool],
    expected: str,
    is_data: Callable[[str], bool],
    is_row: IsRow,
    with_units: bool = False,
    track: Track = lambda stage, items: items,
) -> Sheet:
    """Read a delimited text file into a Sheet.

    The header is the first line whose lower-cased cells satisfy `is_header`. `is_data` says which
    columns the caller reads, and `is_row` is as in Layout. If `with_units` is true, a column's name
    may end in a unit in brackets, which the caller must then check.
    """
    lines = read_text(path, limit).replace("\u200b", "").replace("\ufeff", "").split("\n")
    for number, line in enumerate(lines[:_HEADER_WITHIN_LINES], 1):
        if len(line) > limits.TABLE_BYTES:
            raise BadInput(f"{path}:{number}: the line is too long to be a title or a header")
        bare, units = _without_units(line) if with_units else (line, {})
        for delimiter in _DELIMITERS:
            _, cells = next(Layout(path, delimiter).records([bare.lstrip("# ")], number - 1))
            header = [cell.strip().lower() for cell in cells]
            if is_header(set(header)):
                header = _checked(header, f"{path}:{number}")
                data = set(filter(is_data, header))
                is_free = not (header[0] in data or LABEL.fullmatch(header[0]))
                layout = Layout(path, delimiter, header, data, is_row, is_free)
                below = itertools.chain.from_iterable(_blocks(lines, number, path.name, track))
                rows, texts = _columns(layout, layout.records(below, number), len(cells))
                return Sheet(path, number, rows, texts, delimiter, units, layout.doubts)
    raise BadInput(f"{path}: found no header line with {expected}")


def _blocks(lines: list[str], header_line: int, name: str, track: Track) -> Iterator[list[str]]:
    """Yield the lines below the header in blocks, with each repeat of the header made empty."""
    header = lines[header_line - 1]
    for start in track(f"{name}: reading blocks", range(header_line, len(lines), _BLOCK)):
        yield ["" if line == header else line for line in lines[start : start + _BLOCK]]


def _without_units(line: str) -> tuple[str, dict[str, str]]:
    units = {name.lower(): (square or round).strip() for name, square, round in _UNIT.findall(line)}
    return _UNIT.sub(r"\1", line), units


def _checked(header: list[str], place: str) -> list[str]:
    """Refuse a header with too many or repeated columns, and return it without empty end cells.

    A spreadsheet leaves such cells at the end of a line.
    """
    width = max(position for position, name in enumerate(header, 1) if name)
    if width > limits.COLUMNS:
        raise BadInput(f"{place}: {width} columns; the limit is {limits.COLUMNS}")
    for name, count in Counter(header).items():
        if name and count > 1:
            raise BadInput(f"{place}: column {excerpt(name)} repeats")
    return header[:width]


def _columns(
    layout: Layout, records: Iterator[tuple[int, list[str]]], headers: int
) -> tuple[Sequence[int], dict[str, str]]:
    """Gather the records into columns, and return the `lines` and the `texts` of a Sheet.

    `headers` is the number of cells in the header line, including empty ones.
    """
    header, width = layout.header, len(layout.header)
    unnamed = [position for position, name in enumerate(header) if position and not name]
    positions = [position for position in range(width) if position not in unnamed]
    lines = array("q")
    pieces: dict[str, list[str]] = {header[position]: [] for position in positions}
    line = -1
    while line:
        line, block, flat = 0, [], []
        for line, cells in itertools.islice(records, _BLOCK):
            if len(cells) != width or unnamed:
                if not any(map(str.strip, cells)):
                    continue
                cells = _fitted(layout, line, cells, unnamed, headers)
            block.append(line)
            flat += cells
        columns = [list(map(str.strip, flat[position::width])) for position in positions]
        # A table that ran over several pages repeats its header.
        if not {"", header[-1]}.isdisjoint(map(str.lower, columns[-1])):
            kept = [
                any(row) and (row[-1].lower() != header[-1] or [*map(str.lower, row)] != [*pieces])
                for row in zip(*columns, strict=True)
            ]
            block = list(itertools.compress(block, kept))
            columns = [list(itertools.compress(column, kept)) for column in columns]
        if block:
            lines.extend(block)
            for own, column in zip(pieces.values(), columns, strict=True):
                own.append(SEPARATOR.join(column))
    return lines, {name: SEPARATOR.join(own) for name, own in pieces.items()}


def _fitted(
    layout: Layout, line: int, cells: list[str], unnamed: list[int], headers: int
) -> list[str]:
    """Pad or trim a row to one cell for each column, and refuse a filled cell that has no header.

    Only the first column may have filled cells and no name.
    """
    width = len(layout.header)
    if len(cells) > headers and any(map(str.strip, cells[headers:])):
        raise BadInput(
            f"{layout.path}:{line}: {len(cells)} cells under {headers} headers "
            "(decimal commas need semicolons or tabs between the cells)"
        )
    cells += [""] * (width - len(cells))
    for cell in filter(str.strip, [cells[position] for position in unnamed] + cells[width:]):
        raise BadInput(
            f"{layout.path}:{line}: {excerpt(cell.strip())} stands in a column with no header"
        )
    return cells[:width]
