"""A table of inputs and results, written by a program in any language."""

import re
from pathlib import Path

import numpy as np

from ..derive.catalog import Function
from ..emit.module import LoweredKernel, Module
from ..errors import BadInput, excerpt
from ..spec import limits
from ..spec.document import suggest
from ..spec.numbers import parse_decimal
from ..spec.sheet import Sheet, read_sheet
from ..symbolic.numeric import Array, Points

Column = tuple[LoweredKernel, int, Points, Array, list[str]]
# Any other unknown column may be a misspelt result, which must not go unchecked in silence.
_LABELS = re.compile(
    r"(note|comment|remark|source|label|name|station|case|cast|id|index|lat|lon|time|[ijkn])s?"
)
_NOT_FINITE = {"nan", "inf", "infinity"}


def read_values(path: Path, module: Module) -> list[Column]:
    """For each column of results: its kernel, position, inputs, values and their places."""
    functions = [kernel.function for kernel in module.kernels]
    arguments = {name.lower(): name for function in functions for name in function.arguments}
    results: dict[str, tuple[Function, int]] = {}
    for function in sorted(functions, key=lambda function: len(function.results)):
        results.setdefault(function.name.lower(), (function, 0))
        for position, result in enumerate(function.results):
            if result.name.lower() not in arguments:
                results.setdefault(result.name.lower(), (function, position))
    known = arguments.keys() | results.keys()
    variant, example = module.derivation.variant, min(functions, key=lambda f: len(f.name))
    state = ", ".join(variant.state if variant else example.arguments)
    sheet = read_sheet(
        path,
        limits.VALUES_BYTES,
        lambda names: len(names & known) >= 2,
        f"{state} and a result such as {example.name}",
    )
    columns = [name for name in sheet.columns if not _LABELS.fullmatch(name)]
    for name in columns:
        if name not in known:
            spelt = [*arguments.values(), *(f.results[i].name for f, i in results.values())]
            raise sheet.error(
                sheet.header_line,
                f"{module.name} has nothing named {excerpt(name)}; "
                + suggest(name, dict.fromkeys(spelt)),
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
        kernel = module.kernels[functions.index(function)]
        found.append((kernel, position, inputs, numbers[name][given], places))
    used = {name.lower() for *_, inputs, _, _ in found for name in (*inputs, *state.split(", "))}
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
