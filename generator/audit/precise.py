"""Evaluate tables, a variant's formula, integrals and roots in 700 bits, for the reference."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath

from ..physics.constants import T0
from ..spec.formula import Apply, evaluate
from ..spec.table import Terms
from ..spec.table_file import TableFile
from ..spec.variant import ReducedVariable, Variant

mp = mpmath.mp.clone()
mp.prec = 700
Number = Any
OfPoint = Callable[[Sequence[Number]], Number]

_CONVERGED = mp.ldexp(1, -330)
_NODES = 48


class NoRoot(Exception):
    pass


@cache
def number(value: Any) -> Number:
    """Convert a Fraction or a SymPy rational to a 700-bit number."""
    return mp.mpf(int(value.numerator)) / int(value.denominator)


@cache
def _quadrature_rule() -> list[tuple[Number, Number]]:
    # Enough bits that a term that cancels an integral, as in an incompressible u_P, leaves zero.
    with mp.workprec(220):
        return list(zip(*mp.gauss_quadrature(_NODES, "legendre"), strict=True))


def integrate(function: Callable[[Number], Number], start: Number, end: Number) -> Number:
    middle, half = (start + end) / 2, (end - start) / 2
    return half * mp.fsum(w * function(middle + half * x) for x, w in _quadrature_rule())


def secant(residual: Callable[[Number], Number], start: Number, step: Number) -> Number:
    old, new, old_residual = start, start + step, residual(start)
    for _ in range(40):
        new_residual = residual(new)
        if new_residual == old_residual or mp.im(new_residual):
            break
        step = new_residual * (new - old) / (new_residual - old_residual)
        old, old_residual, new = new, new_residual, new - step
        if abs(step) < _CONVERGED:
            return new
    raise NoRoot


@cache
def _reduced(variable: ReducedVariable, argument: Number) -> Number:
    line = number(variable.slope) * argument + number(variable.offset)
    return mp.sqrt(line) if variable.root else line


def _polynomial(terms: Terms, variables: Sequence[ReducedVariable], last: int) -> OfPoint:
    """Make a function that evaluates the polynomial `terms` at a point, in 700 bits.

    `last` is the index of the one variable that moves in a solve. The sums over the other two
    variables are cached.
    """
    exact = [(powers, number(value)) for powers, value in terms.items()]
    first, second = (axis for axis in range(3) if axis != last)
    power = cache(pow)

    @cache
    def collapsed(one: Number, other: Number) -> list[Number]:
        a, b = _reduced(variables[first], one), _reduced(variables[second], other)
        sums = defaultdict(list)
        for powers, value in exact:
            sums[powers[last]].append((value * power(a, powers[first]), power(b, powers[second])))
        return [mp.fdot(sums[n]) for n in range(max(sums, default=0), -1, -1)]

    return lambda point: mp.polyval(
        collapsed(point[first], point[second]), _reduced(variables[last], point[last])
    )


def table_part(table: TableFile, name: str) -> OfPoint:
    return _polynomial(table.table.parts[name], table.variables, last=2)


@dataclass(frozen=True)
class _Leaves:
    """The Algebra with which a variant's formula is evaluated in 700 bits."""

    name: Callable[[str], Number]
    log: Callable[[Number], Number]
    number: Callable[[Fraction], Number] = number
    sqrt: Callable[[Number], Number] = mp.sqrt

    def apply(self, call: Apply) -> Number:
        return (mp.exp if call.function == "exp" else self.log)(evaluate(call.arguments[0], self))

    def power(self, value: Number, exponent: Fraction) -> Number:
        return mp.power(value, number(exponent))


class PrecisePotential:
    """A variant's potential, evaluated in 700 bits from its formula and its table.

    Use `g` for a Gibbs function, and otherwise `v` and `rho`. Each takes the variant's three
    arguments.
    """

    def __init__(self, variant: Variant) -> None:
        self.variant = variant
        self.parts = {
            name: _polynomial(terms, variant.variables, last=1 if variant.is_gibbs else 2)
            for name, terms in variant.parts.items()
        }
        self.g, self.v = cache(self._g), cache(self._v)
        self._log_weight = cache(self._weight_of_logarithm)

    def _formula(self, *point: Number, has_log_x: bool = True) -> Number:
        variant = self.variant

        def name(name: str) -> Number:
            if name in self.parts:
                return self.parts[name](point)
            for variable, value in zip(variant.variables, point, strict=True):
                if name in (variable.argument, variable.name):
                    return value if name == variable.argument else _reduced(variable, value)
            return number(variant.constants[name])

        def logarithm(value: Number) -> Number:
            is_of_x = not has_log_x and value == _reduced(variant.variables[0], point[0])
            return mp.zero if is_of_x else mp.log(value)

        return evaluate(variant.formula, _Leaves(name, logarithm))

    def _v(self, *point: Number) -> Number:
        value = self._formula(*point)
        return 1 / value if self.variant.kind == "density" else value

    def rho(self, *point: Number) -> Number:
        return 1 / self.v(*point)

    def _g(self, SA: Number, t: Number, p: Number) -> Number:
        """Evaluate the Gibbs function at one point.

        The factor of log(x) is made exactly proportional to SA (T0 + t), as IAPWS-08 intends.
        """
        regular = self._formula(SA, t, p, has_log_x=False)
        return regular + self._log_weight(SA) * (number(T0.value) + t)

    def _weight_of_logarithm(self, SA: Number) -> Number:
        if not SA:
            return mp.zero
        cold, warm = (
            self._formula(SA, mp.mpf(t), mp.zero)
            - self._formula(SA, mp.mpf(t), mp.zero, has_log_x=False)
            for t in (0, 1)
        )
        return warm - cold
