"""Write polynomials as instructions, in nested Horner forms that share their work.

A polynomial is a tree of rows, each a polynomial in one variable whose coefficients are rows in
the inner ones. Rows that differ only by a factor are one object and are evaluated once, and a
row's derivatives come from its own partial sums by synthetic division.

For example, (2 + 4 z) + (3 + 6 z) y is 2 * Row(y: 1 * R, 3/2 * R), with the one R = Row(z: 1, 2).
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property

from ..symbolic.steps import RING, Polynomial
from .graph import Graph

Term = tuple[int, Fraction, "Row | None"]
Scaled = tuple[Fraction, "Row | None"]
Point = Mapping[int, int]
_HIGHEST_SHARED_DERIVATIVE = 3


class Row:
    """A polynomial in the one variable of `slot`, whose coefficients are rows in other variables.

    Each term is (power, factor, row), which means factor * row * variable^power. A row of None is
    1. The first term's factor is 1.
    """

    def __init__(self, slot: int, terms: tuple[Term, ...]) -> None:
        self.slot, self.terms = slot, terms
        inner = {slot for _, _, row in terms if row for slot in row.slots}
        self.slots: tuple[int, ...] = tuple(sorted({slot, *inner}))

    @cached_property
    def derivatives(self) -> list[Scaled]:
        """The row's first few Taylor coefficients, by its own variable.

        They are the n-th derivative over n factorial, from n = 1, each as (factor, row).
        """
        return [
            _row(
                self.slot,
                [
                    (power - order, factor * math.comb(power, order), row)
                    for power, factor, row in self.terms
                    if power >= order
                ],
            )
            for order in range(1, min(self.terms[-1][0], _HIGHEST_SHARED_DERIVATIVE) + 1)
        ]


_intern = cache(Row)


def _row(slot: int, terms: Sequence[Term]) -> Scaled:
    lowest, factor, inner = terms[0]
    if len(terms) == 1 and lowest == 0:
        return factor, inner
    return factor, _intern(slot, tuple((power, value / factor, row) for power, value, row in terms))


def nest_terms(terms: Mapping[tuple[int, ...], Fraction], order: Sequence[int]) -> Scaled:
    """Arrange a polynomial's terms as a tree of rows, and return (factor, outermost row).

    `order` lists the slots from the outermost to the innermost.
    """
    if not order:
        (value,) = terms.values()
        return value, None
    groups: dict[int, dict[tuple[int, ...], Fraction]] = defaultdict(dict)
    for powers, value in terms.items():
        groups[powers[order[0]]][powers] = value
    return _row(order[0], [(n, *nest_terms(groups[n], order[1:])) for n in sorted(groups)])


def terms_of(polynomial: Polynomial) -> dict[tuple[int, ...], Fraction]:
    return {
        powers: Fraction(int(value.numerator), int(value.denominator))
        for powers, value in polynomial.element.items()
    }


@cache
def nest(polynomial: Polynomial, order: tuple[int, ...]) -> Scaled:
    return nest_terms(terms_of(polynomial), order)


class Horner:
    """Writes the instructions that evaluate rows into a graph, and reuses earlier results.

    A `point` maps each slot to the index of that variable's value in the graph.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._evaluated: dict[object, tuple[Fraction, int]] = {}
        self._derivable: dict[object, tuple[Fraction, list[int | None], int]] = {}

    def value(self, scaled: Scaled, point: Point, name: str) -> int:
        return self.graph.scale(*self._evaluate(*scaled, point, name + "_"))

    def in_halves(self, terms: Mapping[int, Fraction], variable: int, name: str) -> int:
        """Emit a polynomial in one variable u as its even and odd halves, E(u^2) + u O(u^2).

        `terms` maps each power to its coefficient.

        At one point, a processor mostly waits for each step of Horner's rule to finish. The two
        halves run side by side, and so take little over half as long.
        """
        square = {0: self.graph.power(variable, 2)}
        halves: tuple[dict[tuple[int, ...], Fraction], ...] = ({}, {})
        for power, coefficient in terms.items():
            halves[power % 2][power // 2,] = coefficient
        even, odd = (self.value(nest_terms(half, [0]), square, name) for half in halves)
        return self.graph.add(even, self.graph.multiply(variable, odd))

    @staticmethod
    def _key(row: Row, point: Point) -> object:
        return row, tuple(point[slot] for slot in row.slots)

    def _known_scale(self, row: Row | None, point: Point) -> Fraction | None:
        if row is None:
            return None
        key = self._key(row, point)
        known = self._evaluated.get(key) or self._derivable.get(key)
        return known[0] if known else None

    def _evaluate(
        self, factor: Fraction, row: Row | None, point: Point, name: str
    ) -> tuple[Fraction, int]:
        """Emit the arithmetic for factor * row, up to a constant ratio, and return (ratio, index).

        Then factor * row = ratio * the value at that index.

        A row is computed at one scale only, the first that is asked for. Later callers get the same
        index with another ratio, which they can often fold into a constant of their own. The value
        comes from the first of: an earlier evaluation; the partial sums of a row whose derivative
        it is; Horner's rule.
        """
        if row is None:
            return Fraction(1), self.graph.constant(factor)
        key = self._key(row, point)
        if key in self._evaluated:
            scale, index = self._evaluated[key]
        elif key in self._derivable:
            scale, coefficients, order = self._derivable[key]
            index = self._taylor(coefficients, point[row.slot], order)
        else:
            scale, index = self._afresh(factor, row, point, name)
        # One multiply-add is no dearer to repeat than to rescale.
        if len(row.terms) > 2 or len(row.slots) > 1:
            self._evaluated[key] = scale, index
        return factor / scale, index

    def _afresh(self, factor: Fraction, row: Row, point: Point, name: str) -> tuple[Fraction, int]:
        """Emit a row by Horner's rule, at the scale that costs least, and return (scale, index).

        Then scale * row is the value at that index.

        If 6 R is already computed and this row is 1 + 2 R y, then scale 3 gives 3 + (6 R) y with no
        multiplication to rescale R. So the scale is that at which most inner rows are already
        known, or else `factor`. The coefficients are kept for the row's derivatives.
        """
        fits = Counter(
            known / value
            for _, value, inner in row.terms
            if (known := self._known_scale(inner, point)) is not None
        )
        scale = max(fits, key=lambda fit: (fits[fit], fit == factor), default=factor)
        variable = RING.symbols[row.slot].name
        variable = self.graph.names.get(point[row.slot], variable)[0] + variable[1:]
        coefficients: list[int | None] = [None] * (row.terms[-1][0] + 1)
        for power, value, inner in row.terms:
            label = f"{name}{variable}{power}"
            ratio, index = self._evaluate(scale * value, inner, point, label)
            coefficients[power] = self.graph.scale(ratio, self.graph.suggest_name(index, label))
        if len(row.slots) > 1:
            for order, (value, derivative) in enumerate(row.derivatives, 1):
                if derivative is not None and derivative.slot == row.slot:
                    recipe = (scale * value, coefficients, order)
                    self._derivable.setdefault(self._key(derivative, point), recipe)
        return scale, self._horner(coefficients, point[row.slot])

    def _horner(self, coefficients: Sequence[int | None], variable: int) -> int:
        graph = self.graph
        *lower, (above, total) = [(n, c) for n, c in enumerate(coefficients) if c is not None]
        for power, coefficient in reversed(lower):
            total = graph.add(
                coefficient, graph.multiply(graph.power(variable, above - power), total)
            )
            above = power
        return graph.multiply(graph.power(variable, above), total) if above else total

    def _taylor(self, coefficients: Sequence[int | None], variable: int, order: int) -> int:
        """Emit a polynomial's derivative of this `order`, over order factorial; return its index.

        This is synthetic division: Horner's rule on the partial sums of Horner's rule, `order`
        times over.
        """
        sums = list(coefficients)
        for lowest in range(order + 1):
            total = sums[-1]
            assert total is not None
            for power in reversed(range(lowest, len(sums) - 1)):
                total = self.graph.multiply(variable, total)
                if (coefficient := sums[power]) is not None:
                    total = self.graph.add(coefficient, total)
                sums[power] = total
        assert total is not None
        return total
