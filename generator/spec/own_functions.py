"""The [functions] of a variant file. derive/own_functions.py gives their formulas a meaning."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from ..errors import excerpt
from . import limits
from .document import Section
from .formula import parse
from .names import check_function_name, check_identifier
from .variant import OwnFunction, OwnResult


def read_functions(functions: Section, constants: Mapping[str, Fraction]) -> Iterator[OwnFunction]:
    for name in functions.values:
        with functions.blame(name):
            check_function_name(name)
            if not isinstance(functions.values[name], dict) or not functions.values[name]:
                raise ValueError(f'write its results under [functions.{name}], as name = "formula"')
        section, results = functions.section(name), dict[str, OwnResult]()
        for result in (_result(section, key, constants) for key in section.values):
            first = results.setdefault(result.name.lower(), result)
            if first is not result:
                raise section.error(
                    result.name, f"{result.name} is {first.name} to Fortran, which ignores case"
                )
        yield OwnFunction(name, functions.place(name), tuple(results.values()))


def _result(section: Section, name: str, constants: Mapping[str, Fraction]) -> OwnResult:
    value, unit = section.values[name], ""
    if isinstance(value, dict):
        details = section.section(name)
        details.allow_only(("formula", "unit"))
        value, unit = details.get("formula", str), details.get("unit", str, "")
    with section.blame(name):
        check_identifier(name, "result")
        if not isinstance(value, str):
            raise ValueError('expected a formula in quotes, or { formula = "...", unit = "..." }')
        if len(unit) > limits.NAME_LENGTH or not unit.isprintable():
            raise ValueError(
                f"the unit {excerpt(unit)} must be one line of up to {limits.NAME_LENGTH} letters"
            )
        return OwnResult(name, section.place(name), parse(value, constants), " ".join(unit.split()))
