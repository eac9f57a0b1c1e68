"""Whether the definitions themselves are right. Every other check takes them as given."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..derive.catalog import Function
from ..derive.regions import values_at
from ..derive.units import UnitCheck
from ..emit.module import Module
from ..notation import Subject
from ..notation.display import Display, listed
from ..notation.evidence import Value
from ..notation.quantity import Quantity, rests_on
from ..notation.terms import Part
from ..physics import ARGUMENTS, ENTRIES
from ..spec.numbers import parse_decimal
from ..spec.table_file import TableFile
from ..spec.variant import Check, Variant
from ..symbolic.operations import Expr
from .accuracy import Expectation, check_values, misses, worst_error
from .findings import MEASUREMENT, PROOF, SOURCE, Finding, judge, result_label
from .implementations import Implementation
from .inputs import Waters, must_solve, rounding_of
from .precise import number, table_part
from .reference import Reference, built_in_reference

_POINTS = 200
# An identity is evaluated as it is written, and may cancel where the code does not.
_IDENTITY_TOLERANCE = 1e-9


def definitions(module: Module, code: Implementation) -> Iterator[Finding]:
    quantities = [r.quantity for function in _of_physics(module) for r in function.results]
    units = UnitCheck(module.derivation.variant)
    for quantity in quantities:
        units.check(quantity)
    detail = f"{len(units.checked)} definitions have their stated units, with dbar and Pa distinct"
    yield judge("Units", PROOF, detail, list(units.faults.values()))
    yield _evidence(module, code)
    yield from _tables(module, quantities)


def source_faults(module: Module) -> list[str]:
    """Where a variant's table misses its own digest or check values. It needs no kernels."""
    findings = [*_tables(module, []), check_values(module, {})]
    return [fault for finding in findings for fault in finding.faults]


def _of_physics(module: Module) -> list[Function]:
    """A variant file's own functions are right by definition, and its parts have no units."""
    return [kernel.function for kernel in module.kernels if not kernel.function.entry.place]


def is_tied(quantity: Quantity) -> bool:
    """Whether it has an outside value, or an identity in quantities that are tied to one.

    An identity that is the definition over again counts for nothing. One that gives back the
    water's own salinity, temperature or pressure counts for an inverse of what is tied.
    """
    if any(isinstance(item, Value) for item in quantity.evidence):
        return True
    for identity in quantity.identities:
        source = quantity.root.equation if quantity.root else identity
        others = [t for t in rests_on(source) if isinstance(t, Quantity) and t.evidence]
        repeats = not quantity.root and _text(identity) == _text(quantity.definition)
        if others and all(map(is_tied, others)) and not repeats:
            return True
    return False


def _text(expression: Expr) -> str:
    return Display({}, False, {}).show(expression)


def _evidence(module: Module, code: Implementation) -> Finding:
    derivation, faults, values, identities = module.derivation, [], 0, 0
    waters = Waters(derivation, _POINTS)
    for function in _of_physics(module):
        for position, result in enumerate(function.results):
            quantity, label = result.quantity, result_label(function, position)
            if not is_tied(quantity):
                faults.append(f"{label} has no outside evidence")
            for value in (item for item in quantity.evidence if isinstance(item, Value)):
                values += 1
                if miss := _misses_value(function, quantity, value):
                    faults.append(f"{label} {miss} ({value.source})")
            for identity in quantity.identities:
                identities += 1
                points = waters(function)
                expected = values_at(derivation.scope, identity, points)
                expected[~must_solve(derivation, quantity.root, points)] = np.nan
                allowance = rounding_of(derivation, quantity.root, points)
                error, where = worst_error(
                    Expectation(function, position, points, expected, allowance), code
                )
                if error > _IDENTITY_TOLERANCE:
                    faults.append(f"by its identity, {where}")
    detail = f"the definitions meet {values} outside values and {identities} identities"
    return judge("Evidence", MEASUREMENT, detail, faults)


def _misses_value(function: Function, quantity: Quantity, value: Value) -> str:
    """The definition is tried on the variant that the value is of, whichever is being audited."""
    needs = function.entry.needs
    reference = (
        Reference(None) if isinstance(needs, Subject) else built_in_reference(needs.standard)
    )
    point = {a.name: a.bottle for a in ARGUMENTS.values() if a.bottle is not None} | dict(value.at)
    if quantity.root and quantity.root.near is not None:
        point[quantity.root.unknown.name] = float(value.digits)
    found, quoted = reference.value(quantity, point), parse_decimal(value.digits)
    at = {a.name: Fraction(point[a.name]) for a in function.entry.arguments}
    check = Check("", at, quantity.name, quoted.value, quoted.last_digit / 2)
    return misses(check, np.nan if found is None else found)


def _tables(module: Module, quantities: list[Quantity]) -> Iterator[Finding]:
    """The variant's own table, and each of tables/ that a definition reads."""
    reached = rests_on(*quantities, methods=True)
    tables = list(dict.fromkeys(term.table for term in reached if isinstance(term, Part)))
    variant = module.derivation.variant
    pinned: list[Variant | TableFile] = [variant] if variant and variant.table_digest else []
    pinned += tables
    if pinned:
        faults = [
            f"{file.table.path} has the digest {file.table.digest}, not {file.table_digest!r}"
            for file in pinned
            if file.table.digest != file.table_digest
        ]
        names = listed(file.name for file in pinned)
        yield judge(
            "Table", PROOF, f"every digit of {names} is as table_digest records", faults, SOURCE
        )
    if tables:
        checks = [(table, check) for table in tables for check in table.checks]
        everything = rests_on(*(q for entry in ENTRIES.values() for q in entry.results.values()))
        named = {term.name: term for term in everything if isinstance(term, Quantity)}
        faults = [
            f"{check.place}: {check.quantity} {miss}"
            for table, check in checks
            if (miss := misses(check, _of_table(table, check, named)))
        ]
        detail = f"{len(checks)} of {listed(table.name for table in tables)}"
        yield judge("Tables' check values", MEASUREMENT, detail, faults, SOURCE)


def _of_table(table: TableFile, check: Check, named: dict[str, Quantity]) -> object:
    """A check is of one of the table's parts, or of a quantity that is made of them."""
    point = {name: number(value) for name, value in check.at.items()}
    if check.quantity in table.table.parts:
        return table_part(table, check.quantity)(
            [point.get(v.argument, 0) for v in table.variables]
        )
    found = Reference(None).value(named[check.quantity], point)
    return np.nan if found is None else found
