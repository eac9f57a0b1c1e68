"""A table of inputs and results, written by a program in any language."""

import re
from pathlib import Path

import numpy as np

from ...derive.catalog import Catalog
from ...errors import BadInput, excerpt
from ...physics import ARGUMENTS
from ...spec import limits
from ...spec.document import suggest
from ...spec.numbers import parse_decimal
from ...spec.sheet import Sheet, read_sheet
from ...spec.spelt_units import is_same_unit
from .results import Results, by_name

# Any other unknown column may be a misspelt result, which must not go unchecked in silence.
_LABELS = re.compile(
    r"(note|comment|remark|source|label|name|station|case|cast|id|index|lat|lon|time|[ijkn])s?"
)
_NOT_FINITE = {"nan", "inf", "infinity"}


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
    sheet = read_sheet(
        path,
        limits.VALUES_BYTES,
        lambda names: len(names & known) >= 2,
        f"{state} and a result such as {example.name}",
        with_units=True,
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
    rows = sheet.with_decimal_points(columns)
    if not rows or not results.keys() & set(columns):
        raise BadInput(f"{path}: there are no results to check")
    numbers = {
        name: np.array([_number(sheet, row.line, name, row.cells[name]) for row in rows])
        for name in columns
    }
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
        given = np.array([bool(row.cells[name]) for row in rows])
        for row in (row for row in rows if row.cells[name]):
            for argument in function.arguments:
                if not row.cells[argument.lower()]:
                    raise sheet.error(row.line, f"{name} is given, but {argument} is empty")
        if not given.any():
            raise sheet.error(sheet.header_line, f"the column {name} is empty")
        inputs = {argument: numbers[argument.lower()][given] for argument in function.arguments}
        places = [f"{path}:{row.line}" for row in rows if row.cells[name]]
        found.append(Results(function, position, inputs, numbers[name][given], places))
    used = {name.lower() for own in found for name in (*own.inputs, *state.split(", "))}
    for name in sorted(set(columns) - used - results.keys()):
        raise sheet.error(
            sheet.header_line,
            f"{arguments[name]} is an argument, but of no result here; name a result for its "
            "function, such as enthalpy or t_from_CT",
        )
    return found


def _number(sheet: Sheet, line: int, column: str, text: str) -> float:
    if not text or text.lower().removeprefix("-").removeprefix("+") in _NOT_FINITE:
        return float(text or "nan")
    try:
        return float(parse_decimal(text, largest_exponent=300).value)
    except (ValueError, OverflowError) as error:
        raise sheet.error(line, f"{column}: {error}") from None
