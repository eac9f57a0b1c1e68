"""Measure emitted code against the multiprecision reference, and against check values."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import sympy

from ..derive.catalog import Function, Result
from ..derive.derivation import Derivation
from ..derive.regions import values_at
from ..emit.kernel import LoweredKernel
from ..emit.module import Module
from ..lower.trial import size_of_terms
from ..notation.quantity import Quantity
from ..physics.needs import ANY_VARIANT
from ..progress import tracked
from ..spec.variant import Check
from ..symbolic.numeric import Array, Points
from ..symbolic.operations import Where
from .findings import MEASUREMENT, SOURCE, Finding, describe_point, judge, result_label
from .implementations import Implementation
from .inputs import Waters, must_solve, rounding_of, with_look_up
from .precise import Number, mp, number
from .reference import Reference

# The error allowed, by order of derivative, as a share of the result's largest magnitude.
TOLERANCES = (1e-13, 1e-12, 1e-10, 1e-10)
# A check value with 16 digits came from someone's double precision.
_DOUBLE_ROUNDING, _ROUNDING_OF_TERMS = 1e-15, 1e-14
# What the reference's differences leave of a true zero is far below this.
_LEFT_OF_ZERO = 1e-55


@dataclass(frozen=True)
class Expectation:
    """The values that one result of a kernel should have at the points `inputs`.

    `values` is NaN where there is nothing to compare. `allowance` is the absolute error that is
    forgiven at each point.
    """

    kernel: LoweredKernel
    position: int
    inputs: Points
    values: Array
    allowance: Array

    @property
    def function(self) -> Function:
        return self.kernel.function

    @property
    def result(self) -> Result:
        return self.function.results[self.position]


def expectations(module: Module, interior: int) -> list[Expectation]:
    """Compute the multiprecision reference values of every result of the module's kernels.

    The points are the corners of the range, and `interior` points within it.
    """
    derivation = module.derivation
    reference, waters = Reference(derivation.variant), Waters(derivation, interior, corners=True)
    found = []
    for kernel in tracked(f"{module.name}: multiprecision reference", module.kernels):
        inputs = waters(kernel.function)
        for position, result in enumerate(kernel.function.results):
            values = _true_values(derivation, reference, result, inputs)
            allowance = rounding_of(derivation, result.quantity.root, inputs)
            allowance = allowance + _rounding_of_terms(derivation, result, inputs)
            allowance = allowance + _either_side_of_ties(derivation, reference, result, inputs)
            found.append(Expectation(kernel, position, inputs, values, allowance))
    return found


def _rounding_of_terms(derivation: Derivation, result: Result, inputs: Points) -> Array:
    """The error to forgive in a result that is a plain difference, for the rounding of its terms.

    In a narrow range, that rounding is a large share of the result. The standard variant's range is
    wide, so it is forgiven none.
    """
    is_allowed = result.quantity.cancels is not None and derivation.name != ANY_VARIANT.standard
    size = values_at(derivation.scope, result.quantity.cancels if is_allowed else 0, inputs)
    return np.array(_ROUNDING_OF_TERMS * np.abs(size))


def _either_side_of_ties(
    derivation: Derivation, reference: Reference, result: Result, inputs: Points
) -> Array:
    """The error to forgive where a result chooses a branch by comparing two equal quantities.

    Rounding may then give either branch. For example, with a linear density, both levels of every
    layer have the same N2.
    """
    allowance = np.zeros(())
    for term in sympy.Add.make_args(result.quantity.definition):
        compared = term.args[0].args if isinstance(term, Where) else ()
        if compared and all(isinstance(side, Quantity) for side in compared):
            first, second = (_at(reference, side, inputs, np.array(True)) for side in compared)
            gap = values_at(derivation.scope, term.args[1] - term.args[2], inputs)
            is_tie = np.abs(first - second) < TOLERANCES[0] * np.abs(first)
            allowance = allowance + np.where(is_tie, np.abs(gap), 0)
    return allowance


def _at(reference: Reference, quantity: Quantity, points: Points, wanted: Array) -> Array:
    rows = zip(*np.broadcast_arrays(wanted, *points.values()), strict=True)
    states = (dict(zip(points, row, strict=True)) if w else None for w, *row in rows)
    return np.array([state and reference.value(quantity, state) for state in states], float)


def _true_values(
    derivation: Derivation, reference: Reference, result: Result, inputs: Points
) -> Array:
    """Compute the multiprecision reference value of a result at each point.

    The value is NaN where the result is a root that its entry does not claim to find.
    """
    at, root = partial(_at, reference, result.quantity), result.quantity.root
    if root is None or root.near is None:
        return at(inputs, must_solve(derivation, root, inputs))
    unknown, start = (
        derivation.scope(root.unknown).name,
        values_at(derivation.scope, root.near, inputs),
    )
    values = at(inputs | {unknown: start}, np.isfinite(start))
    return np.where(must_solve(derivation, root, inputs | {unknown: values}), values, np.nan)


def magnitude_of(kernel: LoweredKernel, position: int, inputs: Points, values: Array) -> float:
    """The size that errors in a result are measured against: its largest finite magnitude.

    No result is taken for zero just because it is small. But if it is within the rounding of its
    own terms at every point, those terms cancel to zero, and their size is returned instead.
    """
    terms = size_of_terms(kernel.program, with_look_up(kernel.function, inputs))[position]
    known = np.isfinite(values)
    sizes, terms = np.abs(values[known]), np.broadcast_to(terms, values.shape)[known]
    is_zero = (sizes <= _DOUBLE_ROUNDING * terms)[np.isfinite(terms)]
    largest = terms[np.isfinite(terms)] if is_zero.size and is_zero.all() else sizes
    return float(largest.max(initial=0))


def relative_errors(expected: Expectation, values: Array) -> Array:
    """The error of each value beyond its allowance, as a share of the result's largest magnitude.

    An infinite limit must be met exactly.
    """
    magnitude = magnitude_of(expected.kernel, expected.position, expected.inputs, expected.values)
    with np.errstate(all="ignore"):
        excess = np.maximum(np.abs(values - expected.values) - expected.allowance, 0)
        errors = np.where(excess == 0, 0, excess / magnitude)
    errors[np.isnan(expected.values) | (values == expected.values)] = 0
    errors[(values == 0) & (np.abs(expected.values) < _LEFT_OF_ZERO)] = 0
    return np.where(np.isnan(errors), np.inf, errors)


def worst_error(expected: Expectation, code: Implementation) -> tuple[float, str]:
    """Run the code, and return its largest relative error and a message that says where that is."""
    function = expected.function
    values = code(function, expected.inputs)[expected.position]
    errors = relative_errors(expected, values)
    index = int(errors.argmax())
    point = {name: expected.inputs[name][index] for name in function.arguments}
    return errors[index], (
        f"{result_label(function, expected.position)} is {float(values[index])!r}, not "
        f"{float(expected.values[index])!r}, at {describe_point(point)}"
    )


def against_reference(label: str, code: Implementation, expected: list[Expectation]) -> Finding:
    faults, worst = [], [0.0] * 3
    for item in expected:
        (error, where), order = worst_error(item, code), min(item.result.order, 2)
        worst[order] = max(worst[order], error)
        if error > TOLERANCES[order]:
            faults.append(where)
        root, unknown = item.result.quantity.root, int(np.isnan(item.values).sum())
        if unknown > len(item.values) / 4 and (root is None or root.valid is None):
            name = result_label(item.function, item.position)
            faults.append(f"the reference has no value of {name} at {unknown} points")
    figures = ", ".join(
        f"{error:.1e} in {what} (limit {limit:g})"
        for error, what, limit in zip(
            worst, ("values", "first derivatives", "second"), TOLERANCES, strict=False
        )
    )
    fewest = min(len(item.values) for item in expected)
    detail = f"{len(expected)} results at {fewest} points or more; worst {figures}"
    return judge(f"Multiprecision reference ({label})", MEASUREMENT, detail, faults)


def misses(check: Check, value: Number, rounding: float = 0) -> str:
    """A message that says how the value misses the check value, or "" if the value meets it.

    `rounding` is a further relative error to forgive.
    """
    allowed = max(float(check.tolerance), _DOUBLE_ROUNDING * abs(check.expected))
    if abs(value - number(check.expected)) <= allowed + rounding * abs(check.expected):
        return ""
    return (
        f"is {float(value)!r}, not {float(check.expected)!r} within {allowed:.1e}, "
        f"at {describe_point(check.at)}"
    )


def check_values(module: Module, codes: Mapping[str, Implementation]) -> Finding:
    """Check the variant's table and its code against the check values in the variant file.

    The table, evaluated in multiprecision, must meet each value as stated. The code is also
    forgiven its own rounding.
    """
    variant = module.derivation.potential.variant
    if not variant.checks:
        return Finding(
            "Check values", MEASUREMENT, None, "the variant states none", question=SOURCE
        )
    reference, faults = Reference(variant), []
    for check in variant.checks:
        for source, value, rounding in _evaluations(module, codes, reference, check):
            if miss := misses(check, value, rounding):
                faults.append(f"{check.place}: {check.quantity} by {source} {miss}")
                break
    return judge(
        "Check values", MEASUREMENT, f"{len(variant.checks)} from the variant file", faults, SOURCE
    )


def _evaluations(
    module: Module, codes: Mapping[str, Implementation], reference: Reference, check: Check
) -> Iterator[tuple[str, Number, float]]:
    """Compute a check's quantity from the table, and then with each implementation in `codes`.

    Each item is a label for what computed it, the value, and the relative rounding to forgive.
    """
    state = {name: number(value) for name, value in check.at.items()}
    source = module.derivation.catalog.source_of(check)
    if source is None:
        assert reference.potential
        point = [state.get(name, mp.zero) for name in reference.potential.variant.arguments]
        value = reference.potential.parts[check.quantity](point)
        yield "the table", np.nan if mp.im(value) else value, 0
        return
    function, position = source
    if function.name in module.omitted:
        yield "the table", np.nan, 0
        return
    result = function.results[position]
    root = result.quantity.root
    start = {reference.names[root.unknown.name]: number(check.expected)} if root else {}
    exact = reference.value(result.quantity, start | state)
    yield "the table", np.nan if exact is None else exact, 0
    inputs = {name: np.array([float(value)]) for name, value in state.items()}
    is_built = any(kernel.function is function for kernel in module.kernels)
    for label, code in codes.items() if is_built else ():
        yield label, float(code(function, inputs)[position][0]), TOLERANCES[result.order]
