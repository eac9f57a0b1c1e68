"""The programs that stand in C for log, exp and the other elementary operations."""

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


class _Machine:
    """The `Machine` that each operation's `inline` is written for."""

    def __init__(self) -> None:
        self.graph = Graph()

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
        coefficients = reversed(mpmath.chebyfit(function, span, terms))
        rows = nest_terms({(n,): Fraction(str(c)) for n, c in enumerate(coefficients)}, [0])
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
def inline_program(code: str) -> Program:
    machine = _Machine()
    u = _Value(machine, machine.graph.emit("input", detail="u"))
    with mpmath.workdps(_DIGITS):
        result = elementary_operations()[code].inline(machine, u)
    return machine.graph.finish(["u"], [result.index])
