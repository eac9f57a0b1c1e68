"""Derive the mean and the first moment of a function across a layer, with no loss of digits.

For a layer with the middle m and the thickness D, along the vertical p:

    M0 = (1 / D) * the integral of f dp
    M1 = (1 / D^2) * the integral of (p - m) f dp

Both come from the Taylor series of f about m, integrated term by term. So nothing is divided by D,
and nothing cancels in a thin layer. A polynomial's series ends. That of a ratio of polynomials is
cut where the rest is below rounding in any layer within the range. All else takes quadrature.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
import sympy

from .integrals import gauss_legendre
from .library import Library
from .numeric import Points, evaluate
from .operations import Expr, NotOffered
from .steps import RING, Call, Formula, Polynomial, Root, Variable

# As a share of the largest moment.
_NEGLIGIBLE = 2e-14
_MOST_TERMS, _MOST_NODES = 30, 40
_ZERO, _U = sympy.S.Zero, sympy.Symbol("u")


def _weight(power: int) -> Expr:
    """The weight of the Taylor term (p - m)^power in a moment of the layer.

    The term adds weight * (D / 2)^power to M0 if the power is even, and to M1 if it is odd.
    """
    mean = sympy.Poly(_U ** (power + power % 2), _U).integrate()
    return (mean(1) - mean(-1)) / (4 if power % 2 else 2)


def _quotient(above: Sequence[Any], ratios: Sequence[Any], first: Any, name: Any) -> Iterator[Any]:
    """Yield the Taylor coefficients of the quotient f = N / Q, without end.

    They follow from N = Q f. `above` and `ratios` are the coefficients of N and Q, divided by Q(m).
    `first` is f(m), and `name(k, value)` may make each later coefficient a named step.
    """
    series = [first]
    for k in itertools.count(1):
        yield series[-1]
        known = sum(q * f for q, f in zip(ratios[1:], reversed(series), strict=False))
        series.append(name(k, (above[k] if k < len(above) else 0) - known))


class Layer:
    """Derives the mean and the first moment of expressions across one layer.

    `moments(expression)` gives both, and `methods` gathers how they were derived.

    vertical: the symbol along which the layer has its thickness.
    points: values of the integrand's other symbols, at which the series must converge.
    span: the range of the vertical.
    """

    def __init__(
        self,
        library: Library,
        vertical: Expr,
        middle: Expr,
        thickness: Expr,
        points: Points,
        span: tuple[float, float],
    ) -> None:
        self.library, self.vertical, self.middle = library, vertical, middle
        # The series are in the library's rate for the vertical, which is per Pa for p.
        self.rate = library.rate(vertical)[1]
        self._half = self.rate * thickness / 2
        self.half = library.formula("half_thickness", self._half, "Half the layer's thickness")
        # The whole range is the hardest layer, since it comes nearest to every pole.
        self.points = points | {vertical.name: np.array(sum(span) / 2)}
        self.widest = self.rate * (span[1] - span[0]) / 2
        self.methods: dict[str, None] = {}
        self.moments = cache(self._moments)

    def is_polynomial(self, node: Expr) -> bool:
        """Whether the expression is a polynomial in the vertical."""
        node = self._opened(node)
        if not node.has(self.vertical) or node.is_Symbol:
            return True
        if isinstance(node, Call):
            is_plain = isinstance(node.step, Polynomial) or not getattr(node.step, "root", True)
            return is_plain and all(
                a == self.vertical or not a.has(self.vertical) for a in node.args
            )
        is_arithmetic = node.is_Add or node.is_Mul or (node.is_Pow and node.exp > 0)
        return is_arithmetic and all(map(self.is_polynomial, node.args))

    def _midway(self, node: Expr) -> Expr:
        return node.xreplace({self.vertical: self.middle})

    def _opened(self, node: Expr) -> Expr:
        """The expression, with each formula that depends on the vertical written out."""
        if node.is_Atom or not node.has(self.vertical):
            return node
        if not isinstance(node, Call):
            return node.func(*map(self._opened, node.args))
        step = node.step
        if isinstance(step, Formula) and not isinstance(step, Variable | Root):
            return self._opened(step.bind(step.body, node.args))
        return node

    def _moments(self, node: Expr) -> tuple[Expr, Expr]:
        """The mean M0 and the first moment M1 of an expression. Both are linear in it."""
        node = self._opened(node)
        if not node.has(self.vertical):
            return node, _ZERO
        if self.is_polynomial(node):
            self.methods["the integrand's Taylor series about the middle, which ends"] = None
            return self._summed([self._midway(term) for term in self._series(node)])
        if node.is_Add:
            means, moments = zip(*map(self.moments, node.args), strict=True)
            return sympy.Add(*means), sympy.Add(*moments)
        factor, varying = node.as_independent(self.vertical, as_Add=False)
        if factor != 1:
            mean, moment = self.moments(varying)
            return factor * mean, factor * moment
        return self._of_ratio(node) or self._by_quadrature(node)

    def _series(self, polynomial: Expr) -> list[Expr]:
        series = [polynomial]
        while (slope := series[-1].diff(self.vertical)) != 0:
            series.append(slope / (self.rate * len(series)))
        return series

    def _summed(self, series: Sequence[Expr]) -> tuple[Expr, Expr]:
        square = self.library.formula("half_thickness2", self.half**2)
        sums = [_ZERO, _ZERO]
        for power in reversed(range(1, len(series))):
            sums[power % 2] = _weight(power) * series[power] + square * sums[power % 2]
        return series[0] + square * sums[0], self.half * sums[1]

    def _of_ratio(self, node: Expr) -> tuple[Expr, Expr] | None:
        sides = sympy.fraction(node)
        if not all(map(self.is_polynomial, sides)):
            sides = sympy.fraction(sympy.together(node))
        if not all(map(self.is_polynomial, sides)):
            return None
        above, below = map(self._series, sides)
        if not (count := self._terms_needed(above, below)):
            return None
        text = f"the integrand's Taylor series about the middle, to the power {count - 1}"
        self.methods[text] = None
        above, below = ([self._midway(term) for term in side] for side in (above, below))
        named = self.library.define
        first = named("taylor0", above[0] / below[0])
        if len(below) == 2 and len(above) <= 2:
            return self._geometric(above[1:], below, first, count)
        series = _quotient(
            [term / below[0] for term in above],
            [named(f"ratio{k}", term / below[0]) for k, term in enumerate(below)],
            first,
            lambda k, value: named(f"taylor{k}", value, "The Taylor series about the middle"),
        )
        return self._summed(list(itertools.islice(series, count)))

    def _geometric(
        self, rise: Sequence[Expr], below: Sequence[Expr], first: Expr, count: int
    ) -> tuple[Expr, Expr]:
        """The moments M0 and M1 of a ratio of two polynomials of degree 1 or less.

        From the second term on, each term of the Taylor series is the same share of the one before,
        so that one polynomial serves for both moments.
        """
        named, times = self.library.define, _weight(2) / _weight(1)
        reach = named("reach", times * self._half / below[0], "The thickness over the denominator")
        second = (sum(rise) - below[1] * first) * reach
        share = named("share", below[1] * reach, "The denominator's change across the layer")
        weights = self._in_square(share, [_weight(k) / times**k for k in range(1, count, 2)])
        moment = named("moment", second * weights)
        return first - share * moment, moment

    def _in_square(self, value: Expr, coefficients: Sequence[Expr]) -> Expr:
        """The sum of coefficients[n] * value^(2 n), as a polynomial step."""
        axis = Variable(self.library, "square", "square", Fraction(1))
        element = sum(own * RING.gens[0] ** n for n, own in enumerate(coefficients))
        series = self.library.polynomial("series", RING(element), [axis] * 3, "the terms' weights")
        return series.xreplace({axis.parameters[0]: self.library.formula("ratio_square", value**2)})

    def _terms_needed(self, above: Sequence[Expr], below: Sequence[Expr]) -> int:
        """How many terms the Taylor series of a ratio needs; or 0 if it converges too slowly."""
        top, bottom = (
            [evaluate(term, self.points) * self.widest**k for k, term in enumerate(side)]
            for side in (above, below)
        )
        with np.errstate(all="ignore"):
            top, bottom = ([term / bottom[0] for term in side] for side in (top, bottom))
            series = _quotient(top, bottom, top[0], lambda _, value: value)
            sizes = [
                _largest(f) * float(_weight(k))
                for k, f in zip(range(_MOST_TERMS), series, strict=False)
            ]
        count = 1 + max(
            k for k, size in enumerate(sizes) if not size < _NEGLIGIBLE * max(sizes[1:3])
        )
        # It ends on an even power, so that each moment has as many terms.
        return count | 1 if count < _MOST_TERMS - 3 else 0

    def _by_quadrature(self, node: Expr) -> tuple[Expr, Expr]:
        """The moments M0 and M1 by Gauss-Legendre quadrature, with enough nodes for all digits.

        M1 is integrated by parts, so that nothing cancels. With u = (p - m) / D, it is D / 2 times
        the integral of (1/4 - u^2) f' du.
        """

        def sums(nodes: int, at: Callable[[Expr, Expr], Any], number: Any) -> list[Any]:
            rule = [(2 * position - 1, weight) for position, weight in gauss_legendre(nodes)]
            primitive = sympy.integrate(-_U, (_U, -1, _U)) / 2
            return [
                sum(number(w) * at(node, u) for u, w in rule),
                sum(number(w * primitive.subs(_U, u)) * at(slope, u) for u, w in rule),
            ]

        def numerically(f: Expr, u: Expr) -> Any:
            place = self.points[self.vertical.name] + float(u) * self.widest / self.rate
            return evaluate(f, self.points | {self.vertical.name: place})

        def as_steps(f: Expr, u: Expr) -> Expr:
            place = self.library.formula("node", self.middle + u * self.half / self.rate)
            # Without a name for each node, the audit would put all the quotients over one divisor.
            return self.library.formula("at_node", f.xreplace({self.vertical: place}))

        slope = node.diff(self.vertical) / self.rate
        best, size = sums(_MOST_NODES + 8, numerically, float), _largest(numerically(node, _ZERO))
        for nodes in range(2, _MOST_NODES):
            mean, moment = np.subtract(sums(nodes, numerically, float), best)
            if _largest(mean) <= _NEGLIGIBLE * size / 10 and _largest(
                moment
            ) <= _NEGLIGIBLE * _largest(best[1]):
                self.methods[f"Gauss-Legendre quadrature of order {nodes + 1}"] = None
                mean, moment = sums(nodes + 1, as_steps, sympy.S)
                return mean, self.half * moment
        raise NotOffered(f"quadrature does not reach full precision with {_MOST_NODES} nodes")


def _largest(values: Any) -> float:
    """The largest magnitude among the finite values.

    A limit in fresh water may be infinite, and is then passed over.
    """
    return float(np.abs(values)[np.isfinite(values)].max(initial=0))
