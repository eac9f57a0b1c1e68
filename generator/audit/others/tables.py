"""Read a user's table of inputs and results, which a program in any language may have written."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...derive.catalog import Catalog
from ...errors import BadInput, excerpt
from ...physics import ARGUMENTS
from ...progress import say, tracked
from ...spec import limits
from ...spec.document import suggest
from ...spec.numbers import begins_as_number, parse_decimal
from ...spec.remarks import doubts_of
from ...spec.sheet import SEPARATOR, Sheet, read_sheet
from ...spec.spelt_units import is_same_unit
from ...symbolic.numeric import Array
from .results import Results, by_name

# Any other unknown column may be a misspelt result, which must not go unchecked in silence.
_LABELS = re.compile(
    r"(note|comment|remark|source|label|name|station|case|cast|id|index|lat|lon|time|[ijkn])s?"
)
_NOT_FINITE = {"nan", "inf", "infinity"}
# A cell that float() reads as parse_decimal does, and within its limits.
_PLAIN = r"[-+]?+(?:(?:[0-9]{1,20}+\.?+|\.(?=[0-9]))[0-9]{0,40}+(?:e[-+]?+0?[0-9][0-9]?+)?|nan)"
_PLAIN_CELL = re.compile(_PLAIN)
_PLAIN_COLUMN = re.compile(f"(?:(?:{_PLAIN})?{SEPARATOR})*+")


@dataclass(frozen=True)
class Places(Sequence[str]):
    """The place of each row of a table, as "file:line".

    Each text is made only on request, since there may be a million rows.
    """

    path: Path
    lines: Array

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: Any) -> Any:
        lines = self.lines[index]
        return Places(self.path, lines) if np.ndim(lines) else f"{self.path}:{lines}"


def read_values(path: Path, catalog: Catalog) -> list[Results]:
    functions = catalog.functions
    arguments = {name.lower(): name for function in functions for name in function.arguments}
    results = {name.lower(): source for name, source in reversed(by_name(functions).items())}
    results = {
        name: (function, position)
        for name, (function, position) in reversed(results.items())
        if name not in arguments or name == function.name.lower()
    }
    known = arguments.keys() | results.keys()
    variant, example = catalog.variant, min(functions, key=lambda f: len(f.name))
    state = ", ".join(variant.present if variant else example.arguments)

    def is_row(cells: Mapping[str, str], data: Collection[str]) -> bool:
        """True if the cells look like a row of arguments and a result. One may be mistyped."""
        needed = max(1, sum(name not in results for name in data))
        return len(cells) > needed and sum(map(begins_as_number, cells.values())) >= needed

    sheet = read_sheet(
        path,
        limits.VALUES_BYTES,
        lambda names: len(names & known) >= 2,
        f"{state} and a result such as {example.name}",
        lambda name: name in known and not _LABELS.fullmatch(name),
        is_row,
        with_units=True,
        track=lambda stage, blocks: tracked(stage, blocks, only_if_slow=len(blocks) < 10),
    )
    columns = [name for name in sheet.columns if not _LABELS.fullmatch(name)]
    for name in columns:
        if name not in known:
            spelt = [*arguments.values(), *(f.results[i].name for f, i in results.values())]
            raise sheet.error(
                sheet.header_line,
                f"{catalog.home.name} has nothing named {excerpt(name)}; "
                + suggest(name, dict.fromkeys(spelt)),
            )
    for name, spelt_unit in sheet.units.items():
        if name in columns:
            function, position = results.get(name, (None, 0))
            unit = function.results[position].unit if function else ARGUMENTS[arguments[name]].unit
            if spelt_unit != unit and not is_same_unit(spelt_unit, unit):
                raise sheet.error(
                    sheet.header_line,
                    f"{arguments.get(name, name)} is in {excerpt(spelt_unit)}, but must be in "
                    f"{unit or 'the unit that its variant file states'}; convert the column",
                )
    sheet = sheet.with_decimal_points(columns)
    if not sheet.lines or not results.keys() & set(columns):
        raise BadInput(f"{path}: there are no results to check")
    for doubt in doubts_of(sheet, [name for name in sheet.texts if name not in columns]):
        say(f"seaeos: warning: {doubt}")
    lines, numbers, filled = np.array(sheet.lines), {}, {}
    for name in tracked(f"{path.name}: reading columns", columns, only_if_slow=True):
        numbers[name], filled[name] = _numbers(sheet, name)
    found = []
    for name in (name for name in columns if name in results):
        function, position = results[name]
        lacking = [argument for argument in function.arguments if argument.lower() not in columns]
        if (
            lacking
            and name in arguments
            and any(name in results[c][0].arguments for c in columns if c in results)
        ):
            continue  # rho is here only as the input of an inverse.
        if lacking:
            raise sheet.error(sheet.header_line, f"{name} needs a column for {', '.join(lacking)}")
        given = filled[name]
        gaps = given & ~np.array([filled[argument.lower()] for argument in function.arguments])
        if gaps.any():
            row, column = np.argwhere(gaps.T)[0]
            empty = function.arguments[column]
            raise sheet.error(lines[row], f"{name} is given, but {empty} is empty")
        if not given.any():
            raise sheet.error(sheet.header_line, f"the column {name} is empty")
        inputs = {argument: numbers[argument.lower()][given] for argument in function.arguments}
        places = Places(path, lines[given])
        found.append(Results(function, position, inputs, numbers[name][given], places))
    used = {name.lower() for own in found for name in (*own.inputs, *state.split(", "))}
    for name in sorted(set(columns) - used - results.keys()):
        raise sheet.error(
            sheet.header_line,
            f"{arguments[name]} is an argument, but of no result here; name a result for its "
            "function, such as enthalpy or t_from_CT",
        )
    return found


def _numbers(sheet: Sheet, column: str) -> tuple[Array, Array]:
    """Parse a column, and return its numbers and a mask of the cells that are not empty."""
    text = sheet.texts[column].lower().replace("d", "e").replace("\u2212", "-")
    cells = text.split(SEPARATOR)
    if _PLAIN_COLUMN.fullmatch(text + SEPARATOR):
        numbers = (float(cell or "nan") for cell in cells)
    else:
        numbers = (
            float(cell) if _PLAIN_CELL.fullmatch(cell) else _number(sheet, line, column, written)
            for line, cell, written in zip(sheet.lines, cells, sheet.cells(column), strict=True)
        )
    # A written number is exact, so it has no negative zero.
    return np.fromiter(numbers, float) + 0.0, np.fromiter(map(bool, cells), bool)


def _number(sheet: Sheet, line: int, column: str, text: str) -> float:
    if not text or text.lower().removeprefix("-").removeprefix("+") in _NOT_FINITE:
        return float(text or "nan")
    try:
        return float(parse_decimal(text, largest_exponent=300).value)
    except (ValueError, OverflowError) as error:
        raise sheet.error(line, f"{column}: {error}") from None
