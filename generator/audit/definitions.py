"""Check that the definitions themselves are right. Every other check takes them as given."""

from collections.abc import Iterator

import numpy as np

from ..derive.units import UnitCheck
from ..emit.module import Module
from ..notation.display import listed
from ..notation.quantity import Quantity, rests_on
from ..notation.terms import Part
from ..physics import ENTRIES
from ..spec.table_file import TableFile
from ..spec.variant import Check, Variant
from .accuracy import check_values, misses
from .evidence import evidence
from .findings import MEASUREMENT, PROOF, SOURCE, Finding, judge
from .implementations import Implementation
from .precise import number, table_part
from .reference import Reference


def definitions(module: Module, code: Implementation) -> Iterator[Finding]:
    quantities = [r.quantity for function in module.of_physics for r in function.results]
    units = UnitCheck(module.derivation.variant)
    for quantity in quantities:
        units.check(quantity)
    detail = f"{len(units.checked)} definitions have their stated units, with dbar and Pa distinct"
    yield judge("Units", PROOF, detail, list(units.faults.values()))
    yield evidence(module, code)
    yield from _tables(module, quantities)


def source_faults(module: Module) -> list[str]:
    """A message for each way in which a variant's table misses its digest or its check values.

    The module needs no kernels.
    """
    findings = [*_tables(module, []), check_values(module, {})]
    return [fault for finding in findings for fault in finding.faults]


def _tables(module: Module, quantities: list[Quantity]) -> Iterator[Finding]:
    """Check the digests of the coefficient tables, and the check values of those in tables/.

    The tables are the variant's own, and each one in tables/ that the `quantities` read.
    """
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
    """Compute in multiprecision the value that one of a table's checks is about.

    A check is of one of the table's parts, or of a quantity that is made of them.
    """
    point = {name: number(value) for name, value in check.at.items()}
    if check.quantity in table.table.parts:
        return table_part(table, check.quantity)(
            [point.get(v.argument, 0) for v in table.variables]
        )
    found = Reference(None).value(named[check.quantity], point)
    return np.nan if found is None else found
