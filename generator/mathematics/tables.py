"""Present a table of coefficients as polynomials in SymPy, or as lines of text for a reader."""

import itertools
from dataclasses import dataclass
from fractions import Fraction

import sympy

from ..derive.catalog import Catalog
from ..notation.quantity import rests_on
from ..notation.terms import Part
from ..spec.table import TableRow
from ..spec.table_file import TableFile
from ..spec.variant import Variant
from ..symbolic.operations import Expr

Source = Variant | TableFile


def polynomials(source: Source) -> dict[str, Expr]:
    """Each part of the table as a SymPy expression in physical arguments, by the part's name.

    The reduced variables x, y and z are replaced with their formulas.
    """
    variables = {}
    for variable in source.variables:
        line = sympy.Rational(variable.slope) * sympy.Symbol(variable.argument) + variable.offset
        variables[variable.name] = sympy.sqrt(line) if variable.root else line
    x, y, z = (variables[name] for name in sorted(variables))
    return {
        part: sympy.Add(*(sympy.Rational(c) * x**i * y**j * z**k for (i, j, k), c in terms.items()))
        for part, terms in source.table.parts.items()
    }


def tables_of(catalog: Catalog) -> list[Source]:
    """The tables that a catalog uses: a variant's own, or those that a subject's functions read."""
    if catalog.variant:
        return [catalog.variant]
    reached = rests_on(*(r.quantity for function in catalog.functions for r in function.results))
    return list(dict.fromkeys(term.table for term in reached if isinstance(term, Part)))


@dataclass(frozen=True)
class TableListing:
    """The text of a table of coefficients, as `explain --table` and the report print it."""

    source: Source

    @property
    def credit(self) -> str:
        """A line that names the table's publication, and the place in it that gives the formula."""
        source = self.source.source.strip() or "no stated source"
        return f"{self.source.name}, from {source}. {getattr(self.source, 'cited', '')}".strip()

    @property
    def form(self) -> list[str]:
        """Lines for the variant's formula, the variables and the constants, as in their file."""
        source = self.source
        variables = sorted(source.variables, key=lambda variable: variable.name)
        return [
            *([f"{source.kind} = {source.formula_text}"] if isinstance(source, Variant) else []),
            *(f"{variable.name} = {variable.text}" for variable in variables if variable.text),
            *(
                f"{name} = {source.constant_formulas.get(name) or _short(value)}"
                for name, value in source.constants.items()
            ),
        ]

    @property
    def rows(self) -> list[list[str]]:
        """The cells of the printed table: a header row, and then a row for each coefficient.

        The column of names is left out if no coefficient has a name.
        """
        rows = self.source.table.rows
        cells = [["name", "part", "i", "j", "k", "term", "value"]]
        cells += [[r.name, r.part, *map(str, r.powers), _term(r), r.digits] for r in rows]
        return [own if any(row.name for row in rows) else own[1:] for own in cells] if rows else []

    @property
    def checks(self) -> list[str]:
        """Lines that list the table's check values: one for each point, then one for each value."""
        lines = []
        for at, checks in itertools.groupby(self.source.checks, lambda check: check.at):
            lines.append(
                "At " + ", ".join(f"{name} = {_short(value)}" for name, value in at.items())
            )
            lines += [
                f"  {c.quantity} = {c.digits}, within {float(c.tolerance):.3g}" for c in checks
            ]
        return lines


def _short(value: Fraction) -> str:
    return repr(float(value)).removesuffix(".0")


def _term(row: TableRow) -> str:
    factors = zip("xyz", row.powers, strict=True)
    return " ".join(f"{name}^{n}" if n > 1 else name for name, n in factors if n) or "1"
