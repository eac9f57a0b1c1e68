"""Write a function's definition and range as text, for docstrings, comments and the reference."""

from collections.abc import Iterator, Mapping

import sympy

from ..notation import terms
from ..notation.display import Display, number
from ..notation.quantity import Quantity
from ..physics import ARGUMENTS, ENTRIES
from ..spec.formula import names_in, parse
from ..spec.variant import Variant
from .catalog import Catalog, Function


def definition_lines(catalog: Catalog, function: Function) -> list[str]:
    """Write a function's definition as lines of text.

    Each result has a line. Then so has each helper, symbol and constant that those lines use.
    """
    variant, display = catalog.variant, _display(catalog)
    lines = [display.definition(result.name, result.quantity) for result in function.results]
    seen: set[terms.Term] = {result.quantity for result in function.results}
    # Showing a helper's definition makes the list longer.
    for term in display.met:
        if term not in seen:
            seen.add(term)
            lines += _gloss(term, display, variant)
    lines.sort(key=lambda line: " is " in line and " solves " not in line)
    return list(dict.fromkeys(lines))


def parameter_lines(function: Function) -> list[str]:
    """Write a line for each argument that a variant file renames or converts, to explain it."""
    return [
        f"{own.stands_for} = "
        + f"{float(own.scale):g} * " * (own.scale != 1)
        + own.name
        + f" - {-float(own.offset):g}" * bool(own.offset)
        + ", as it is passed"
        for own in function.entry.parameters
        if own.name != own.stands_for or own.scale != 1 or own.offset
    ]


def identity_lines(catalog: Catalog, function: Function) -> list[str]:
    """Write the identities that the function's results satisfy, as lines of text.

    Each has its place in the TEOS-10 manual, if it has one. Definitions of their helpers follow.
    """
    display = _display(catalog)
    lines = [
        f"{result.name} = {display.show(identity.expression)}"
        + (f"  [{identity.manual}]" if identity.manual else "")
        for result in function.results
        for identity in result.quantity.evidence
        if identity.expression != getattr(result.quantity.root, "unknown", None)
    ]
    helpers = (t for t in display.met if isinstance(t, Quantity) and t.name not in ENTRIES)
    own = definition_lines(catalog, function)
    glosses = [display.definition(display.symbol(term), term) for term in helpers]
    return list(dict.fromkeys([*lines, *(line for line in glosses if line not in own)]))


def _display(catalog: Catalog) -> Display:
    variant = catalog.variant
    return Display(catalog.names, bool(variant and variant.is_gibbs), _potentials(variant))


def _potentials(variant: Variant | None) -> dict[str, str]:
    if variant is None or variant.is_gibbs:
        return {}
    formula = variant.formula_text
    if formula in variant.parts:
        formula = f"Σ {formula}_ijk x^i y^j z^k"
    return {"v": formula if variant.kind == "specvol" else f"1 / ({formula})"}


def _is_public(quantity: Quantity) -> bool:
    return quantity.name in ENTRIES and not ENTRIES[quantity.name].is_private


def _gloss(term: terms.Term, display: Display, variant: Variant | None) -> Iterator[str]:
    """Yield the lines that explain a term used in a definition, if the term needs any."""
    match term:
        case Quantity() if not _is_public(term) or term.unit == "":
            yield display.definition(display.symbol(term), term)
        case Quantity() if term.symbol != term.name:
            yield f"{term.symbol} is the {term.description}, {term.name}"
        case terms.Potential() if variant and term.name in display.potentials:
            yield from _table_lines(variant)
        case terms.Potential():
            yield f"{term.name}({', '.join(map(str, term.arguments))}) is the {term.description}"
        case terms.Abbreviation() if not term.inner.has(sympy.I):
            yield f"{term.name} = {display.show(term.inner)}"
        case terms.Abbreviation():
            display.show(term.inner)
            yield f"{term.name} is a complex coefficient"
        case terms.LookUp():
            yield f"{term.input} is the {term.description}, interpolated in the salinity atlas"
        case terms.OwnPart() if variant:
            yield from _table_lines(variant)
        case terms.Part():
            yield f"The {term.table.name} table is from {term.table.source}"
        case terms.Constant() if term.name:
            yield f"{term.name} is {number(term.value)} {term.unit}".rstrip()
        case terms.Argument() if term.per and display.name(term.name) == term.name:
            yield f"{term.name} is pressure in {term.unit}"
        case terms.Of():
            yield f"[{term.variant}] is by the variant of that name"


def _table_lines(variant: Variant) -> Iterator[str]:
    variables = [variable for variable in variant.variables if variable.text]
    for variable in sorted(variables, key=lambda variable: variable.name):
        yield f"{variable.name} = {variable.text}"
    used = {
        name
        for text in (variant.formula_text, *(v.text for v in variables))
        for name in names_in(parse(text, variant.constants))
    }
    for name, value in variant.constants.items():
        if name in used:
            yield f"{name} is {float(value):.15g}"
    for name, terms_of_part in variant.parts.items():
        yield f"{name} is the table's polynomial of {len(terms_of_part)} terms"


def bounds_text(box: Mapping[str, tuple[float, float]]) -> str:
    return ", ".join(
        f"{name} {low:g} to {high:g} {ARGUMENTS[name].unit}".removesuffix(" 1")
        for name, (low, high) in box.items()
    )


def range_text(box: Mapping[str, tuple[float, float]], variant: Variant | None) -> str:
    in_funnel = variant is not None and variant.funnel and not variant.is_gibbs
    box = {name: span for name, span in box.items() if not (variant and name in variant.absent)}
    return bounds_text(box) + ("; most accurate in the oceanographic funnel" if in_funnel else "")
