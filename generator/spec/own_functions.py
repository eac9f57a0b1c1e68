"""Read the [functions] table of a variant file, in which users define their own functions.

derive/own_functions.py gives the formulas a meaning.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from ..errors import BadInput, excerpt
from . import limits
from .arithmetic import interval
from .document import TomlSection
from .formula import parse
from .names import check_argument_name, check_function_name, check_identifier
from .variant import OwnArgument, OwnFunction, OwnResult


def read_functions(
    functions: TomlSection, constants: Mapping[str, Fraction]
) -> Iterator[OwnFunction]:
    for name in functions.values:
        with functions.blame(name):
            check_function_name(name)
            if not isinstance(functions.values[name], dict) or not functions.values[name]:
                raise ValueError(f'write its results under [functions.{name}], as name = "formula"')
        section, results = functions.section(name), dict[str, OwnResult]()
        # A result may be named "arguments" too, but is no list.
        states_arguments = isinstance(section.values.get("arguments"), list)
        keys = [key for key in section.values if not (states_arguments and key == "arguments")]
        if not keys:
            raise functions.error(name, f'{name} has no result; write one as name = "formula"')
        for result in (_result(section, key, constants) for key in keys):
            first = results.setdefault(result.name.lower(), result)
            if first is not result:
                raise section.error(
                    result.name, f"{result.name} is {first.name} to Fortran, which ignores case"
                )
        arguments = _arguments(section, name, constants) if states_arguments else ()
        yield OwnFunction(name, functions.place(name), tuple(results.values()), arguments)


def _arguments(
    section: TomlSection, function: str, constants: Mapping[str, Fraction]
) -> tuple[OwnArgument, ...]:
    found: dict[str, OwnArgument] = {}
    items = section.values["arguments"]
    if not items or not all(isinstance(item, str | dict) for item in items):
        raise section.error(
            "arguments", 'list one or more, each as "NAME" or { name = "NAME", ... }'
        )
    for details in section.within(
        "arguments", [{"name": i} if isinstance(i, str) else i for i in items]
    ):
        details.allow_only(("name", "stands_for", "unit", "per_row", "range"))
        name, place = details.get("name", str), f"{details.path}:{details.start + 1}"
        try:
            check_argument_name(name, function)
            if name.lower() in found:
                raise ValueError(f"{found[name.lower()].name} has this name; Fortran ignores case")
            span = (
                interval(details.values["range"], constants) if "range" in details.values else None
            )
            unit = _unit(details.get("unit", str, ""))
        except ValueError as error:
            raise BadInput(f"{place}: argument {excerpt(name)}: {error}") from None
        found[name.lower()] = OwnArgument(
            name, place, details.get("stands_for", str, ""), unit,
            details.get("per_row", bool, False), span,
        )  # fmt: skip
    return tuple(found.values())


def _unit(text: str) -> str:
    if len(text) > limits.NAME_LENGTH or not text.isprintable():
        raise ValueError(
            f"the unit {excerpt(text)} must be one line of up to {limits.NAME_LENGTH} letters"
        )
    return " ".join(text.split())


def _result(section: TomlSection, name: str, constants: Mapping[str, Fraction]) -> OwnResult:
    value, unit = section.values[name], ""
    if isinstance(value, dict):
        details = section.section(name)
        details.allow_only(("formula", "unit"))
        value, unit = details.get("formula", str), details.get("unit", str, "")
    with section.blame(name):
        check_identifier(name, "result")
        if not isinstance(value, str):
            raise ValueError('expected a formula in quotes, or { formula = "...", unit = "..." }')
        return OwnResult(name, section.place(name), parse(value, constants), _unit(unit))
