"""Check each definition against its evidence, and check that there is enough evidence.

Evidence is published values and identities. It is enough if it varies each argument of a result,
and reaches both sides of each comparison in the function's definition.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np
import sympy

from .. import physics
from ..derive.catalog import Function
from ..derive.regions import values_at
from ..emit.module import Module
from ..notation import Subject, terms
from ..notation.display import Display, in_ascii
from ..notation.quantity import Quantity, rests_on
from ..notation.solving import Solve
from ..physics import ENTRIES
from ..physics.needs import ANY_VARIANT, GIBBS
from ..pipeline import build_module
from ..spec.loader import built_in
from ..spec.published import Published, read_published
from ..symbolic.numeric import Points
from ..symbolic.operations import AtMost, Below, Expr, NotOffered
from .accuracy import Expectation, worst_error
from .findings import MEASUREMENT, Finding, describe_point, judge, result_label
from .implementations import Implementation, emitted_numpy
from .inputs import Waters, must_solve, rounding_of

VALUES = Path(physics.__file__).with_name("values")
_POINTS = 200
# An identity is evaluated as it is written, and may cancel where the code does not.
_IDENTITY_TOLERANCE = 1e-9


@cache
def published(module: str) -> dict[str, list[Published]]:
    """Load the published values for a subject or a variant, as rows under each function's name.

    The result is empty if the module has no file of values.
    """
    rows, path = defaultdict(list), VALUES / f"{module}.csv"
    for row in read_published(path) if path.exists() else ():
        rows[row.function].append(row)
    return dict(rows)


def evidence(module: Module, code: Implementation) -> Finding:
    faults, values, identities = [], 0, 0
    standard = _standard(module)
    its_code = code if standard is module else emitted_numpy(standard)
    for function in (kernel.function for kernel in standard.kernels):
        rows = published(standard.name).get(function.name, [])
        values += len(rows)
        faults += _misses(function, rows, its_code) or _gaps(standard, function, rows)
    offered = {f.name for f in standard.derivation.catalog.functions} - standard.omitted.keys()
    for name in published(standard.name).keys() - offered:
        faults.append(f"{standard.name} has no {name}, though there are values of it")

    waters = Waters(module.derivation, _POINTS)
    for function in module.of_physics:
        for position, result in enumerate(function.results):
            if not is_tied(result.quantity):
                faults.append(f"{result_label(function, position)} has no outside evidence")
            identities += len(result.quantity.identities)
            faults += _broken_identities(module, code, waters, function, position)
    detail = f"the definitions meet outside values at {values} points, and {identities} identities"
    return judge("Evidence", MEASUREMENT, detail, faults)


def _standard(module: Module) -> Module:
    """The module that the published values are for: poly75, exact, or a subject.

    It has the functions of `module` that have such values, and may be `module` itself.
    """
    home = module.derivation.catalog.home
    if isinstance(home, Subject):
        return module
    variant = built_in((GIBBS if home.is_gibbs else ANY_VARIANT).standard)
    if home is variant:
        return module
    names = [function.name for function in module.of_physics]
    known = [name for name in names if name in published(variant.name)]
    return build_module(variant, known, quiet=True, if_offered=True)


def _points(function: Function, rows: Sequence[Published]) -> Points:
    defaults = [argument.default for argument in function.entry.arguments]
    table = np.array([[*row.arguments, *defaults[len(row.arguments) :]] for row in rows], float)
    return dict(zip(function.arguments, table.reshape(-1, len(defaults)).T, strict=True))


def _misses(function: Function, rows: Sequence[Published], code: Implementation) -> list[str]:
    """A message for each result that misses a published value, about the first value it misses."""
    for row in rows:
        if len(row.arguments) > len(function.arguments) or len(row.results) != len(
            function.results
        ):
            return [f"{row.place} has not the arguments and results of {function.name}"]
    points, faults = _points(function, rows), []
    for position, values in enumerate(code(function, points) if rows else ()):
        pairs = enumerate(zip(rows, values.astype(float).tolist(), strict=True))
        faults += [
            f"{result_label(function, position)} is {value!r}, not {row.results[position]}, at "
            f"{describe_point({name: column[index] for name, column in points.items()})} "
            f"({row.source}, in {row.place})"
            for index, (row, value) in pairs
            if not row.is_met(position, value)
        ][:1]
    return faults


def _gaps(module: Module, function: Function, rows: Sequence[Published]) -> list[str]:
    """A message for each argument or branch of a function that its evidence leaves untested."""
    needs = function.entry.needs
    if not rows and not isinstance(needs, Subject) and needs.standard != module.name:
        return []  # Its values are those of another variant.
    faults, points, scope = [], _points(function, rows), module.derivation.scope
    for position, result in enumerate(function.results):
        if _has_tying_identity(result.quantity):
            continue
        given = [row.has_digits(position) for row in rows]
        tried = {name: points[name][given] for name in result.inputs or function.arguments}
        if still := [name for name, column in tried.items() if len(set(column) - {0}) < 2]:
            faults.append(
                f"{result_label(function, position)} needs an identity, or outside values at two "
                f"or more of {', '.join(still)}, other than 0"
            )
    found = (_comparisons(r.quantity, scope.is_gibbs, r.quantity) for r in function.results)
    for comparison in dict.fromkeys(comparison for own in found for comparison in own):
        outcomes = set(values_at(scope, comparison, points).astype(bool).tolist())
        if len(outcomes) < 2 and not scope(comparison).is_Rational:
            text = in_ascii(Display({}, scope.is_gibbs, {}).show(comparison))
            faults.append(f"{function.name} needs outside values on both sides of {text}")
    return list(dict.fromkeys(faults))


def _comparisons(expression: Expr, is_gibbs: bool, result: Quantity) -> Iterator[Expr]:
    """Yield each comparison in a result's definition, written in the result's own arguments.

    Other functions that the definition calls are left out, since they have evidence of their own.
    """

    def within(*inner: Expr) -> Iterator[Expr]:
        return (found for part in inner for found in _comparisons(part, is_gibbs, result))

    yield from sympy.ordered(sympy.S(expression).atoms(AtMost, Below))
    for term in terms.terms_in(expression):
        match term:
            case Quantity() if term is result or term not in _results():
                yield from within(term.definition)
            case terms.At():
                yield from (terms.At(found, term.values) for found in within(term.inner))
                yield from within(*term.values.values())
            case terms.Of():
                yield from (terms.Of(found, term.variant) for found in within(term.inner))
            case terms.Choice():
                yield from within(term.chosen(is_gibbs, {}))
            case Solve():
                known = (
                    c for c in within(term.equation) if terms.variables_of(c) <= term.variables
                )
                yield from known
            case terms.Wrapper():
                yield from within(term.inner)


def _results() -> set[Quantity]:
    return {quantity for entry in ENTRIES.values() for quantity in entry.results.values()}


@cache
def _with_values() -> set[Quantity]:
    """The set of the results that have a published value, in any module."""
    return {
        quantity
        for path in VALUES.glob("*.csv")
        for name, rows in published(path.stem).items()
        if name in ENTRIES
        for row in rows
        for position, quantity in enumerate(ENTRIES[name].results.values())
        if position < len(row.results) and row.has_digits(position)
    }


def is_tied(quantity: Quantity) -> bool:
    """True if a result is tied to an outside value, directly or by an identity in tied results."""
    return quantity in _with_values() or _has_tying_identity(quantity)


def _has_tying_identity(quantity: Quantity) -> bool:
    """True if the quantity has an identity in other results that are all tied to outside values.

    An identity that only repeats the definition counts for nothing. For an inverse, an identity
    that gives back the water's own salinity, temperature or pressure counts, if the results in its
    equation are tied.
    """
    for identity in quantity.identities:
        source = quantity.root.equation if quantity.root else identity
        results = _results()
        others = [
            term
            for term in rests_on(source)
            if isinstance(term, Quantity) and (term in results or term.evidence)
        ]
        repeats = not quantity.root and _text(identity) == _text(quantity.definition)
        if others and all(map(is_tied, others)) and not repeats:
            return True
    return False


def _text(expression: Expr) -> str:
    return Display({}, False, {}).show(expression)


def _broken_identities(
    module: Module, code: Implementation, waters: Waters, function: Function, position: int
) -> Iterator[str]:
    derivation, quantity = module.derivation, function.results[position].quantity
    for identity in quantity.identities:
        points = waters(function)
        try:
            expected = values_at(derivation.scope, identity, points)
        except NotOffered as reason:
            # A user's equation may lack something that only the identity needs.
            if derivation.variant is None or derivation.variant.is_built_in:
                yield f"the identity of {result_label(function, position)} has no value: {reason}"
            continue
        expected[~must_solve(derivation, quantity.root, points)] = np.nan
        allowance = rounding_of(derivation, quantity.root, points)
        kernel = module.kernel(function.name)
        error, where = worst_error(Expectation(kernel, position, points, expected, allowance), code)
        if error > _IDENTITY_TOLERANCE:
            yield f"by its identity, {where}"
        elif np.isnan(expected).all() and not quantity.root:
            yield f"the identity of {result_label(function, position)} is NaN everywhere"
