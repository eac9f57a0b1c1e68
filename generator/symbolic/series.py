"""Approximate a smooth function over a box by a polynomial, to below a double's rounding.

The function is interpolated at Chebyshev points in 50 digits. Coefficients too small to matter are
dropped, and the rest are multiplied out into powers of the reduced variables.
"""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import mpmath
import sympy

from .operations import Expr
from .steps import GENERATORS, RING, Call, Element, Polynomial, Variable

mp = mpmath.mp.clone()
mp.dps = 50
# As a share of the largest coefficient. It leaves room for the first two derivatives.
_NEGLIGIBLE = mp.mpf("2e-18")
_FEWEST_NODES, _MOST_NODES = 8, 32

Span = tuple[Expr, Expr]
Degrees = tuple[int, ...]


def approximate(expression: Expr, axes: Sequence[Variable], spans: Mapping[Expr, Span]) -> Element:
    """The polynomial in `axes` that approximates the expression over `spans`.

    `spans` gives the two ends of each symbol's range. Each symbol must have an axis that is a
    straight line, and not a square root.
    """
    coefficients = _chebyshev(_in_mpmath(expression, list(spans)), list(spans.values()))
    slots = {axis.parameters[0]: slot for slot, axis in enumerate(axes) if not axis.root}
    bases = []
    for symbol, (low, high) in spans.items():
        axis = axes[slots[symbol]]
        argument = (GENERATORS[slots[symbol]] - axis.offset) * (1 / axis.slope)
        u = (2 * argument - (low + high)) * (1 / sympy.Rational(high - low))
        basis = [RING.one, u]
        while len(basis) < _MOST_NODES:
            basis.append(2 * u * basis[-1] - basis[-2])
        bases.append(basis)
    total = RING.zero
    for degrees, value in coefficients.items():
        factors = (basis[degree] for basis, degree in zip(bases, degrees, strict=True))
        total += math.prod(factors) * sympy.Rational(mp.nstr(value, 25))
    return total


def _chebyshev(function: Callable[..., Any], spans: Sequence[Span]) -> dict[Degrees, Any]:
    """The function's Chebyshev coefficients, by their degrees, without the negligible ones.

    Nodes are added along an axis until its two highest degrees are negligible.
    """
    counts = [_FEWEST_NODES] * len(spans)
    while True:
        every = _interpolate(function, spans, counts)
        least = _NEGLIGIBLE * max(map(abs, every.values()))
        kept = {degrees: value for degrees, value in every.items() if abs(value) > least}
        short = [n for n, count in enumerate(counts) if any(d[n] >= count - 2 for d in kept)]
        if not short:
            return kept
        for n in short:
            counts[n] += _FEWEST_NODES
        if max(counts) > _MOST_NODES:
            raise TypeError("its series does not converge over so wide a span")


def _interpolate(
    function: Callable[..., Any], spans: Sequence[Span], counts: Sequence[int]
) -> dict[Degrees, Any]:
    """The Chebyshev coefficients of the function, from its values at `counts` nodes on each axis.

    Along an axis with n nodes, c_j = (2 / n) sum of f(cos a_k) cos(j a_k), with a_k = pi (k + 1/2)
    / n and c_0 halved.
    """
    angles = [[mp.pi * (2 * k + 1) / (2 * count) for k in range(count)] for count in counts]
    nodes = [
        [(mp.convert(low + high) + mp.convert(high - low) * mp.cos(a)) / 2 for a in own]
        for (low, high), own in zip(spans, angles, strict=True)
    ]
    grid = list(itertools.product(*map(range, counts)))
    values = {at: function(*(own[k] for own, k in zip(nodes, at, strict=True))) for at in grid}
    for n, (count, own) in enumerate(zip(counts, angles, strict=True)):
        weights = [[mp.cos(j * a) * (2 if j else 1) / count for a in own] for j in range(count)]
        values = {
            at: mp.fdot(weights[at[n]], [values[*at[:n], k, *at[n + 1 :]] for k in range(count)])
            for at in grid
        }
    return values


def _in_mpmath(expression: Expr, symbols: Sequence[Expr]) -> Callable[..., Any]:
    number = cache(lambda value: mp.mpf(int(value.numerator)) / int(value.denominator))

    @cache
    def call(step: Any, *arguments: Any) -> Any:
        if not isinstance(step, Polynomial):
            return visit(step.body, dict(zip(step.parameters, arguments, strict=True)))
        pairs = zip(step.slots, arguments, strict=True)
        variables = {slot: call(step.axes[slot], argument) for slot, argument in pairs}
        return mp.fsum(
            number(value) * mp.fprod(u ** powers[slot] for slot, u in variables.items())
            for powers, value in step.element.items()
        )

    def visit(node: Expr, point: Mapping[Expr, Any]) -> Any:
        if node.is_Atom:
            return point[node] if node.is_Symbol else number(node)
        if node.is_Pow:
            return visit(node.base, point) ** int(node.exp)
        operands = [visit(argument, point) for argument in node.args]
        if isinstance(node, Call):
            return call(node.step, *operands)
        if node.is_Add or node.is_Mul:
            return (mp.fsum if node.is_Add else mp.fprod)(operands)
        return type(node).in_mpmath(mp, *operands)

    return lambda *values: visit(expression, dict(zip(symbols, values, strict=True)))
