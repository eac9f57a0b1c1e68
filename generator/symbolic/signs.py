"""Prove that a quantity keeps one sign over a box of its arguments.

A polynomial lies between its least and greatest Bernstein coefficients. Where those differ in
sign, the box is halved. All of it is in whole numbers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from .expansion import NotPolynomial, expand
from .numeric import evaluate
from .operations import Expr
from .sampling import Box, spread
from .steps import ROLES, Element, Variable

_MOST_BOXES = 400
_MOST_COEFFICIENTS = 40_000


@dataclass(frozen=True)
class Sign:
    """What is known of a quantity's sign over a box of its arguments.

    value: 1 or -1; or 0 if the quantity reaches zero, or comes too near zero to tell.
    proved: True if the sign is proved, and not only seen at sample points.
    least, greatest: the extreme values at the sample points.
    nearest_zero: the sample point where the quantity is nearest to zero, as text.
    """

    value: int
    proved: bool
    least: float
    greatest: float
    nearest_zero: str


def sign_over(expression: Expr, axes: Sequence[Variable], box: Box) -> Sign:
    points = spread(box, 2000, edge=9)
    values = evaluate(sympy.S(expression), points)
    value = 1 if (values > 0).all() else -1 if (values < 0).all() else 0
    nearest = int(np.argmin(np.nan_to_num(np.abs(values))))
    proved = False
    if value:
        try:
            element = expand(value * expression, axes)
            proved = _is_positive(element, [_interval(axis, box) for axis in axes])
            value *= proved
        except NotPolynomial:
            pass
    place = ", ".join(f"{name} = {column[nearest]:.4g}" for name, column in points.items())
    return Sign(value, proved, float(values.min()), float(values.max()), place)


def _interval(axis: Variable, box: Box) -> tuple[Fraction, Fraction]:
    """The range of a reduced variable over the box, rounded outwards to short rationals."""
    ends = [axis(sympy.Rational(str(end))) for end in box[axis.parameters[0].name]]
    grid = sympy.Integer(2) ** (24 - math.ceil(math.log2(max(map(abs, ends)) or 1)))
    low, high = sympy.floor(min(ends) * grid) / grid, sympy.ceiling(max(ends) * grid) / grid
    return Fraction(low.p, low.q), Fraction(high.p, high.q)


def _is_positive(element: Element, intervals: Sequence[tuple[Fraction, Fraction]]) -> bool:
    """True if the polynomial is proved to be positive all over the box of `intervals`.

    The proof halves the box until every Bernstein coefficient on every piece is positive.
    """
    shape = [element.degree(slot) + 1 for slot in range(ROLES)]
    if math.prod(shape) > _MOST_COEFFICIENTS or any(
        powers[0] < 0 or any(powers[ROLES:]) for powers in element
    ):
        raise NotPolynomial
    coefficients: Any = np.zeros(shape, dtype=object)
    for powers, value in element.clear_denoms()[1].items():
        coefficients[powers[:ROLES]] = int(value)
    for axis, (low, high) in enumerate(intervals):
        matrix = _to_bernstein(shape[axis] - 1, low, high)
        coefficients = np.moveaxis(np.tensordot(matrix, coefficients, (1, axis)), 0, axis)

    pending = [coefficients]
    for _ in range(_MOST_BOXES):
        current = pending.pop()
        if current.min() <= 0:
            if current.max() <= 0:
                return False
            steepest = max(
                (axis for axis in range(ROLES) if shape[axis] > 1),
                key=lambda axis, values=current: np.abs(np.diff(values, axis=axis)).max(),  # type: ignore[misc]
            )
            pending += _halves(current, steepest)
        if not pending:
            return True
    return False


def _to_bernstein(degree: int, low: Fraction, high: Fraction) -> Any:
    """The matrix that turns coefficients of powers into Bernstein coefficients on [low, high].

    It is multiplied by a positive number, so that its entries are whole.
    """
    size = range(degree + 1)
    rows = [
        [
            sum(
                math.comb(row, j)
                * math.comb(degree - row, power - j)
                * high**j
                * low ** (power - j)
                for j in range(power + 1)
            )
            / Fraction(math.comb(degree, power))
            for power in size
        ]
        for row in size
    ]
    scale = math.lcm(*(entry.denominator for row in rows for entry in row))
    return np.array([[int(entry * scale) for entry in row] for row in rows], dtype=object)


def _halves(coefficients: Any, axis: int) -> list[Any]:
    """The Bernstein coefficients on each half of a box that is cut in two along `axis`.

    This is De Casteljau's subdivision, scaled so that the numbers stay whole.
    """
    level = np.moveaxis(coefficients, axis, 0)
    left, right = [], []
    for remaining in reversed(range(len(level))):
        left.append(level[0] * 2**remaining)
        right.append(level[-1] * 2**remaining)
        level = level[:-1] + level[1:]
    return [np.moveaxis(np.array(half), 0, axis) for half in (left, right[::-1])]
