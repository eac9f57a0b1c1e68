"""Split a table's lines into cells, so that no row is lost in a remark or taken for a comment."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import BadInput, excerpt
from .numbers import begins_as_number
from .typesetting import as_plain, without_rules

IsRow = Callable[[Mapping[str, str], Collection[str]], bool]
# A spreadsheet's error, such as #DIV/0! or #N/A, is a bad cell and must not hide its row.
_COMMENT = re.compile(r"\s*#(?![A-Z][A-Z/0]*[!?]|N/?[AV]\b|#{2,}[,;\t])")
_QUOTED_CELL = r'(?<![^{0}]) *+"((?:[^"]|"")*+)" *+(?![^{0}])'


@dataclass(frozen=True)
class Layout:
    """The format of one table file, with the methods that split its lines into cells.

    data: the columns that are read.
    is_row: whether a line's cells in those columns were meant as a row, even if one is mistyped.
    begins_with_remark: whether the first column holds free text, which may begin with a #.
    doubts: the warnings that reading has given.
    """

    path: Path
    delimiter: str
    header: Sequence[str] = ()
    data: Collection[str] = ()
    is_row: IsRow = lambda cells, data: False
    begins_with_remark: bool = False
    doubts: list[str] = field(default_factory=list)

    def records(self, lines: Iterable[str], lines_before: int) -> Iterator[tuple[int, list[str]]]:
        """Split the lines into records, and yield each record's last line number and its cells.

        The cells may still have spaces around them.
        """
        is_typeset, width = self.delimiter in "&|", len(self.header)
        is_latex, reach = self.delimiter == "&", max(map(self.header.index, self.data), default=0)
        taken: list[str] = []
        unfinished = ""

        def prepared() -> Iterator[str]:
            for number, line in enumerate(lines, lines_before + 1):
                text = " ".join(line.split()) if self.delimiter == " " else line
                # Within quotes, nothing is a comment.
                if is_typeset and (is_latex or not taken):
                    text = without_rules(text, is_latex)
                taken.append(text)
                if "#" in text and len(taken) == 1 and _COMMENT.match(text):
                    self._doubt_comment(number, text)
                    text = ""
                yield text

        reader = csv.reader(prepared(), delimiter=self.delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                number = lines_before + reader.line_num
                if len(taken) > 1 or (0 < len(cells) < width and '"' in taken[0]):
                    self._refuse_rows_in_quotes(number - len(taken) + 1, taken, cells)
                if unfinished or len(cells) <= reach:
                    unfinished = self._refuse_broken_row(number, unfinished, "".join(taken))
                taken.clear()
                yield number, list(map(as_plain, cells)) if is_typeset else cells
        except csv.Error as error:
            first = lines_before + reader.line_num - len(taken) + 1
            self._refuse_rows_in_quotes(first, taken, [])
            raise BadInput(f"{self.path}:{first}: {error}") from None

    def _is_row(self, cells: Sequence[str]) -> bool:
        plain = map(as_plain if self.delimiter in "&|" else str.strip, cells)
        read = {n: cell for n, cell in zip(self.header, plain, strict=False) if n in self.data}
        # A quote after a number is the end of a remark that has numbers in it.
        ends_remark = any(cell[1:].endswith('"') for cell in read.values())
        return not ends_remark and self.is_row(read, self.data)

    def _is_row_alone(self, line: str) -> bool:
        """True if this one line is a data row, when some or all of its quotes are read as text."""
        if self.delimiter not in line:
            return False
        unquoted = re.sub(
            _QUOTED_CELL.format(re.escape(self.delimiter)),
            lambda cell: cell[1].replace(self.delimiter, "."),
            line,
        )
        return any(
            self._is_row(cells) for text in {line, unquoted} for cells in self._readings(text)
        )

    def _readings(self, line: str) -> Iterator[list[str]]:
        """Yield each possible way to split the line into cells.

        The first is the plain split. If that gives too many cells, each remark column in turn is
        taken to hold the extra ones.
        """
        yield (cells := line.split(self.delimiter))
        if (extra := len(cells) - len(self.header)) > 0:
            for position, name in enumerate(self.header):
                if name and name not in self.data:
                    yield cells[:position] + cells[position + extra :]

    def _unfinished(self, earlier: str, line: str) -> str:
        """The start of a row that may go on in the next line, because this line ends in a remark.

        The result is "" if there is no such row. `earlier` is the result for the line before.
        """
        for text in (earlier + line, line):
            position = text.count(self.delimiter)
            reached = self.header[: position + 1]
            if position < len(self.header) and any(name not in self.data for name in reached):
                return text[: text.rfind(self.delimiter) + 1]
        return ""

    def _refuse_broken_row(self, number: int, earlier: str, line: str) -> str:
        """Refuse a row that a remark without quotes has broken over several lines.

        Neither half of such a row would be checked. Returns the start of any row that is still
        unfinished.
        """
        if not _COMMENT.match(line) and self._is_row_alone(line):
            return ""
        fits = (earlier + line).count(self.delimiter) < len(self.header)
        if earlier and (fits or not begins_as_number(line)) and self._is_row_alone(earlier + line):
            raise BadInput(
                f"{self.path}:{number}: this line goes on with the row above it; put a remark of "
                "several lines in quotes"
            )
        return earlier if _COMMENT.match(line) else self._unfinished(earlier, line)

    def _refuse_rows_in_quotes(self, first: int, lines: list[str], cells: list[str]) -> None:
        rows, earlier = [], ""
        for number, line in enumerate(lines, first):
            if self._is_row_alone(line) or (earlier and self._is_row_alone(earlier + line)):
                rows.append(number)
                earlier = ""
            else:
                earlier = self._unfinished(earlier, line)
        if len(rows) > self._is_row(cells):
            raise BadInput(
                f'{self.path}:{first}: a quote (") on this line opens a remark that would swallow '
                f"the row on line {rows[len(rows) > 1]}; remove the quote, and write a ditto mark "
                "out in words"
            )

    def _doubt_comment(self, number: int, line: str) -> None:
        """Warn of a comment line that could also be a row whose first remark begins with #.

        A row that is commented out looks the same. If a digit follows the #, the line is refused.
        """
        if not (self.begins_with_remark and self._is_row_alone(line)):
            return
        doubt = (
            f"{self.path}:{number}: {excerpt(line)} could be a comment, or a row whose "
            f"{self.header[0]} begins with #; put that cell in quotes, or delete the line"
        )
        # Such as #3, which is far more likely the number of a row.
        if re.match(r"\s*#[0-9]", line):
            raise BadInput(doubt)
        self.doubts.append(f"{doubt}. It is taken for a comment")
