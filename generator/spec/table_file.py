"""Load the built-in coefficient tables that are not equations of state, such as that of ice.

Each is a TOML file in tables/, with a CSV file.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path

from .arithmetic import reduced_variable
from .document import TomlSection
from .loader import VARIABLES, formulas_of, read_checks, read_constants
from .table import CoefficientTable, read_table
from .variant import Check, ReducedVariable

TABLES = Path(__file__).parent.parent / "tables"
_KEYS = ("source", "table", "table_digest", "arguments", "constants", "variables", "check")


@dataclass(frozen=True, eq=False)
class TableFile:
    """A coefficient table from tables/, with the variables, constants and checks of its TOML file.

    `variables` are x, y and z, in the order of the table's powers.
    """

    name: str
    source: str
    variables: tuple[ReducedVariable, ...]
    table: CoefficientTable
    table_digest: str
    checks: tuple[Check, ...]
    constants: Mapping[str, Fraction]
    constant_formulas: Mapping[str, str]


@cache
def built_in_table(name: str) -> TableFile:
    path = TABLES / f"{name}.toml"
    top = TomlSection.read(path)
    top.allow_only(_KEYS)
    table = read_table(path.parent / top.get("table", str))
    arguments = top.get("arguments")
    constants = read_constants(top.section("constants", {}), [*arguments, *VARIABLES])
    section = top.section("variables")
    section.allow_only(VARIABLES)
    variables = []
    for column, letter in enumerate(VARIABLES):
        if any(powers[column] for terms in table.parts.values() for powers in terms):
            text = section.get(letter, str)
            with section.blame(letter):
                variables.append(reduced_variable(letter, text, arguments, constants))
        else:
            variables.append(ReducedVariable(letter, f"unused_{letter}", Fraction(1)))
    checks = (check for entry in top.sections("check") for check in read_checks(entry, constants))
    return TableFile(
        name,
        top.get("source", str),
        tuple(variables),
        table,
        top.get("table_digest", str),
        tuple(checks),
        constants,
        formulas_of(top.section("constants", {})),
    )
