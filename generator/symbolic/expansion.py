"""Multiply an expression out into a single polynomial, if the expression is a polynomial."""

from collections.abc import Sequence

import sympy

from .elementary import Log
from .operations import Expr
from .steps import (
    GENERATORS,
    LOG_SLOT,
    RING,
    Call,
    Element,
    Formula,
    Polynomial,
    Root,
    Variable,
    times_power_of_x,
)

_MOST_PRODUCTS = 50_000


class NotPolynomial(Exception):
    """Raised when an expression is no polynomial in the reduced variables, or too large a one."""


def inline(expression: Expr) -> Expr:
    """Replace each formula step with its body, leaving only polynomials, variables and roots."""
    if isinstance(expression, Call):
        step = expression.step
        if isinstance(step, Formula) and not isinstance(step, Variable | Root):
            return inline(step.bind(step.body, expression.args))
        return expression
    if expression.is_Atom:
        return expression
    return expression.func(*(inline(argument) for argument in expression.args))


def expand(
    expression: Expr, axes: Sequence[Variable], longest_factor: int = 10_000, growth: int = 1000
) -> Element:
    """Multiply the expression out into one polynomial in `axes`, or raise NotPolynomial.

    Of any two factors, the shorter may have at most `longest_factor` terms: a product of two long
    polynomials is cheaper to evaluate as it stands. Nor may a product have `growth` terms more than
    twice its longest factor.
    """
    leaves = {Log(axes[0]()): GENERATORS[LOG_SLOT]}
    for axis, generator in zip(axes, GENERATORS, strict=False):
        leaves[axis()] = generator
        leaves[axis.parameters[0]] = (generator ** (1 + axis.root) - axis.offset) * (1 / axis.slope)

    def convert(node: Expr) -> Element:
        if node in leaves:
            return leaves[node]
        if node.is_Rational:
            return RING(node)
        if node.is_Add:
            return sum((convert(term) for term in node.args), RING.zero)
        if node.is_Pow and node.base == axes[0]():
            return times_power_of_x(RING.one, int(node.exp))
        if node.is_Pow and node.exp < 0 and axes[0].vanishes and node.base in axes[0].parameters:
            return times_power_of_x(RING(axes[0].slope ** -node.exp), 2 * int(node.exp))
        if node.is_Mul or (node.is_Pow and node.exp > 0):
            product, longest = RING.one, 0
            for factor in node.args if node.is_Mul else [node.base] * int(node.exp):
                other = convert(factor)
                sizes = len(product), len(other)
                if min(sizes) > longest_factor or sizes[0] * sizes[1] > _MOST_PRODUCTS:
                    raise NotPolynomial
                product, longest = product * other, max(longest, len(other))
                if len(product) > 2 * longest + growth:
                    raise NotPolynomial
            return product
        if isinstance(node, Call) and node.args == node.step.parameters:
            step = node.step
            if isinstance(step, Polynomial) and step.axes == tuple(axes):
                return step.element
        raise NotPolynomial

    return convert(inline(expression))


def as_fraction(expression: Expr) -> tuple[Expr, Expr]:
    """Write the expression as one fraction, and return its numerator and denominator.

    Any constant factor goes in the numerator.
    """
    numerator, denominator = sympy.together(inline(expression)).as_numer_denom()
    scale, denominator = denominator.as_coeff_Mul()
    return numerator / scale, denominator
