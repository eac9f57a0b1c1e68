"""The kinds of step that only a derivation for readers has, and the library that holds them."""

from collections.abc import Sequence

import sympy

from ..symbolic.library import Library
from ..symbolic.operations import Expr, settle
from ..symbolic.singular import orders
from ..symbolic.steps import (
    LOG_SLOT,
    Call,
    Element,
    Formula,
    Namer,
    Polynomial,
    Step,
    implicit_slope,
)


class Number(Formula):
    """A step for a constant, which SymPy then cannot merge with the numbers around it.

    A constant with no name is shown as its value.
    """

    def __init__(self, library: Namer, name: str, value: Expr, remark: str = "") -> None:
        super().__init__(library, name or "number", settle(value), remark)
        self.exactly, self.is_named = value, bool(name)


class Opaque(Step):
    """The base class of steps that have no formula, so that constant arguments simplify nothing."""

    def fold(self, arguments: Sequence[Expr]) -> Expr:
        return None


class Field(Opaque):
    """A step for a field of the salinity atlas: a function that is known only by its values."""


class Unknown(Opaque):
    """A step that an equation defines: the value of `unknown` at which the two `sides` are equal.

    It is shown as `label`.
    """

    def __init__(
        self,
        library: Namer,
        name: str,
        label: str,
        unknown: Expr,
        sides: Sequence[Expr],
        remark: str,
    ) -> None:
        known = sympy.Tuple(*sides).free_symbols - {unknown}
        super().__init__(library, name, sorted(known, key=library.argument_order), remark)
        self.unknown, self.sides, self.label = unknown, sympy.Tuple(*sides), label

    def _derive(self, index: int, name: str, units: int) -> Expr:
        left, right = self.sides
        return implicit_slope(self, left - right, self.unknown, index, name, units)


class Accumulated(Opaque):
    """A step that is the integral of `integrand` over `variable`, left as an integral.

    The limits are `ends`, or else 0 and the value of `variable`.
    """

    def __init__(
        self,
        library: Namer,
        name: str,
        integrand: Expr,
        variable: Expr,
        remark: str,
        ends: tuple[Expr, Expr] | None = None,
    ) -> None:
        self.ends = ends or (sympy.S.Zero, variable)
        symbols = integrand.free_symbols - {variable} | self.ends[1].free_symbols
        super().__init__(library, name, sorted(symbols, key=library.argument_order), remark)
        self.integrand, self.variable = integrand, variable

    def _derive(self, index: int, name: str, units: int) -> Expr:
        if self.parameters[index] == self.variable:
            return self.integrand / units
        slope = self.integrand.diff(self.parameters[index]) / units
        remark = f"{self.remark_on_derivative(index)}, under the integral sign"
        return slope and Accumulated(self.library, name, slope, self.variable, remark, self.ends)()


class Sum(Formula):
    """A step that adds a polynomial and its terms in log(x) or 1/x, under one name.

    Each derivative is again a Sum, and so is named after the whole.
    """

    def _derive(self, index: int, name: str, units: int) -> Expr:
        slope = self.body.diff(self.parameters[index]) / units
        return slope and Sum(self.library, name, slope, self.remark_on_derivative(index))()


class PlainLibrary(Library):
    """A library whose steps are for people to read, and not for generated code.

    Factors such as 1/x and log(x) stay inside the named steps, where a Library leaves them outside
    for the sake of limits.

    order: for each step's name, its place in the order in which the steps were made.
    """

    def __init__(self, like: Library) -> None:
        super().__init__(like.argument_names, like.rates)
        self.order: dict[str, float] = {}
        self._numbers: dict[tuple[str, Expr], Number] = {}

    def unique(self, name: str) -> str:
        name = super().unique(name)
        self.order[name] = len(self.order)
        return name

    def define(self, name: str, expression: Expr, remark: str = "") -> Expr:
        return self.formula(name, sympy.S(expression), remark)

    def constant(self, name: str, value: Expr, remark: str = "") -> Expr:
        if (name, value) not in self._numbers:
            self._numbers[name, value] = Number(self, name, value, remark)
        return self._numbers[name, value]()

    def polynomial(self, name: str, element: Element, axes: Sequence[Formula], origin: str) -> Expr:
        if element and element.is_ground:
            return self.constant(name, sympy.QQ.to_sympy(element.const()), origin)
        if not any(powers[0] < 0 or powers[LOG_SLOT] for powers in element):
            return super().polynomial(name, element, axes, origin)
        total = super().polynomial(f"{name}_poly", element, axes, name)
        for addend in sympy.Add.make_args(total):
            for call in (own for own in sympy.Mul.make_args(addend) if isinstance(own, Call)):
                power, logarithms = orders(addend / call)
                factor = " ".join([f"x^{power}"] * bool(power) + ["log(x)"] * logarithms)
                about = f"the factor of {factor} in" if factor else "the plain terms of"
                if isinstance(call.step, Polynomial):
                    call.step.origin = f"{about} {name}"
        return Sum(self, name, total, origin)()
