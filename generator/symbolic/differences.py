"""Rewrite the difference of two close values, so that it loses no digits to cancellation.

f(end) - f(start) is rewritten by the rules of differentiation, with divided differences in the
place of derivatives, so that it comes out proportional to the change in the arguments. With d(u)
for u1 - u0:

    d(u + w)   = d(u) + d(w)
    d(u w)     = d(u) w1 + u0 d(w)
    d(1 / u)   = -d(u) / (u0 u1)
    d(sqrt(u)) = d(u) / (sqrt(u0) + sqrt(u1))
    d(log(u))  = log1p(d(u) / u0)
    d(P(u))    = d(u) (P(u1) - P(u0)) / (u1 - u0), whose quotient is again a polynomial

Only the arguments themselves, roots, and operations with no rule here are really subtracted.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import sympy

from .elementary import Log, Log1p
from .expansion import NotPolynomial, as_fraction, expand
from .library import Library
from .operations import Expr, Operation, Sqrt
from .steps import (
    GENERATORS,
    RING,
    ROLES,
    Formula,
    Polynomial,
    Root,
    Variable,
    slot_parameter,
)


def difference(
    library: Library, expression: Expr, start: Mapping[Expr, Expr], end: Mapping[Expr, Expr]
) -> Expr:
    """The change in the expression from `start` to `end`, in a form that keeps its digits.

    `start` and `end` each map symbols to the values that replace them.
    """

    def change(node: Expr) -> Expr:
        before, after = node.xreplace(start), node.xreplace(end)
        if before == after:
            return sympy.S.Zero
        if node.is_Symbol:
            return library.define(f"delta_{node.name}", after - before, f"Change in {node.name}")
        if node.is_Add:
            return sympy.Add(*map(change, node.args))
        if node.is_Mul:
            return product(*node.as_two_terms())
        if node.is_Pow and node.exp < 0:
            return -change(1 / node) * before * after
        if node.is_Pow:
            return product(node.base, node / node.base)
        if isinstance(node, Log):
            return Log1p(change(node.args[0]) / before.args[0])
        if isinstance(node, Log1p):
            return Log1p(change(node.args[0]) / (1 + before.args[0]))
        if isinstance(node, Sqrt):
            return root(change(node.args[0]), before + after)
        if isinstance(node, Operation):
            return after - before
        step = node.step
        if isinstance(step, Polynomial):
            total = polynomial(step, node)
        elif isinstance(step, Root):
            total = after - before
        elif isinstance(step, Variable) and step.root:
            total = root(step.slope * change(node.args[0]), before + after)
        else:
            total = change(step.bind(step.body, node.args))
        return library.define(f"delta_{step.name}", total, f"Change in {step.name}")

    def product(left: Expr, right: Expr) -> Expr:
        return change(left) * right.xreplace(end) + left.xreplace(start) * change(right)

    def root(change_of_square: Expr, sum_of_roots: Expr) -> Expr:
        return change_of_square / library.formula("sum_of_roots", sum_of_roots)

    def polynomial(step: Polynomial, call: Expr) -> Expr:
        # Move one argument at a time from start to end.
        point = {
            parameter: argument.xreplace(start)
            for parameter, argument in zip(step.parameters, call.args, strict=True)
        }
        total = sympy.S.Zero
        for slot, parameter, argument in zip(step.slots, step.parameters, call.args, strict=True):
            moved = change(step.axes[slot](argument))
            if moved != 0:
                point[slot_parameter(step.axes, slot + ROLES)] = point[parameter]
                point[parameter] = argument.xreplace(end)
                total += moved * _divided_difference(step, slot).xreplace(point)
        return total

    return change(expression)


def _divided_difference(step: Polynomial, slot: int) -> Expr:
    """The divided difference (P(u) - P(u_from)) / (u - u_from), as a new polynomial step.

    P is `step`, and u is its variable in `slot`. The division is done term by term.
    """
    terms: dict[tuple[int, ...], Any] = defaultdict(int)
    for powers, value in step.element.items():
        for power in range(powers[slot]):
            spread = list(powers)
            spread[slot], spread[slot + ROLES] = power, powers[slot] - 1 - power
            terms[tuple(spread)] += value
    name = f"{step.name}_slope_{step.axes[slot].name}"
    origin = f"the divided difference in {step.axes[slot].name} of {step.origin}"
    return step.library.polynomial(name, RING.from_dict(terms), step.axes, origin)


def excess(
    library: Library, expression: Expr, reference: Expr, axes: tuple[Variable, ...], middle: Expr
) -> Expr:
    """Compute expression - reference without cancellation, by subtracting in the coefficients.

    For N / D that is (N - reference D) / D, whose numerator is one polynomial with small terms.
    `middle` is a value of the first axis's argument in the middle of its range.
    """
    numerator, denominator = as_fraction(expression)
    try:
        element = expand(numerator - reference * denominator, axes)
    except NotPolynomial:
        return expression - reference
    x = axes[0]
    variables: tuple[Formula, ...] = axes
    if x.root and not x.vanishes:
        # Far from x = 0 the powers of x cancel heavily; those of x - centre do not.
        centre = sympy.Rational(round(16 * x(middle)), 16)
        element = element.compose(GENERATORS[0], GENERATORS[0] + centre)
        variables = (library.formula(f"{x.name}_centred", x() - centre).step, *axes[1:])
    surplus = library.polynomial(
        "excess", element, variables, f"the numerator of the excess over {reference}"
    )
    if numerator.is_Rational:
        return reference * surplus / library.formula("remainder", numerator - surplus)
    return surplus / denominator
