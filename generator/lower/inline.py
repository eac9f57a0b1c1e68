"""Build the programs of plain arithmetic that replace log, exp and similar operations in C."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath

from ..symbolic.elementary import elementary_operations
from .graph import Graph
from .horner import Horner, nest_terms
from .program import Program

_DIGITS = 50
_ERROR_IN_SINGLE = 2**-24


class _Machine:
    """Records the arithmetic of an operation's `inline` method as instructions in a graph.

    It implements the protocol `Machine` of symbolic/elementary.py.
    """

    def __init__(self, is_single: bool, for_one_point: bool) -> None:
        self.graph, self.is_single, self.for_one_point = Graph(), is_single, for_one_point

    def index(self, value: Any) -> int:
        if isinstance(value, _Value):
            return value.index
        return self.graph.constant(Fraction(str(value)))

    def __call__(self, operation: str, *operands: Any) -> "_Value":
        return _Value(self, self.graph.emit(operation, *map(self.index, operands)))

    def named(self, name: str, value: "_Value") -> "_Value":
        self.graph.suggest_name(value.index, name)
        return value

    def series(
        self, function: Callable[[Any], Any], span: list[Any], terms: int, u: "_Value"
    ) -> "_Value":
        if self.is_single:
            errors = {n: mpmath.chebyfit(function, span, n, error=True)[1] for n in range(2, terms)}
            terms = next((n for n, error in errors.items() if error < _ERROR_IN_SINGLE), terms)
        coefficients = [Fraction(str(c)) for c in reversed(mpmath.chebyfit(function, span, terms))]
        if self.for_one_point:
            index = Horner(self.graph).in_halves(dict(enumerate(coefficients)), u.index, "series")
        else:
            rows = nest_terms({(n,): c for n, c in enumerate(coefficients)}, [0])
            index = Horner(self.graph).value(rows, {0: u.index}, "series")
        return self.named("series", _Value(self, index))


@dataclass(frozen=True)
class _Value:
    machine: _Machine
    index: int

    def __add__(self, other: Any) -> "_Value":
        return self.machine("add", self, other)

    def __radd__(self, other: Any) -> "_Value":
        return self.machine("add", other, self)

    def __sub__(self, other: Any) -> "_Value":
        return self.machine("subtract", self, other)

    def __rsub__(self, other: Any) -> "_Value":
        return self.machine("subtract", other, self)

    def __mul__(self, other: Any) -> "_Value":
        return self.machine("multiply", self, other)

    def __truediv__(self, other: Any) -> "_Value":
        return self.machine("divide", self, other)

    def __neg__(self) -> "_Value":
        return self.machine("negate", self)


@cache
def inline_program(code: str, is_single: bool = False, for_one_point: bool = False) -> Program:
    machine = _Machine(is_single, for_one_point)
    u = _Value(machine, machine.graph.emit("input", detail="u"))
    with mpmath.workdps(_DIGITS):
        result = elementary_operations()[code].inline(machine, u)
    return machine.graph.finish(["u"], [result.index])
