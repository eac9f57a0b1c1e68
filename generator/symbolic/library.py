"""The library that names and holds the steps of one derivation.

Equal steps are one step, so that SymPy sees them cancel.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import sympy

from .elementary import Log
from .operations import Expr, settle
from .singular import orders, split
from .steps import LOG_SLOT, RING, Call, Element, Formula, Polynomial, times_power_of_x


class Library:
    """Makes the steps of one derivation, gives each a unique name, and reuses equal steps.

    order: the names that come first among a step's parameters.
    rates: for a variable whose derivatives are per another unit, the letter for that and how many
        of it make one of the variable's, as in {"p": ("P", 10000)}.
    """

    def __init__(
        self, order: Sequence[str] = (), rates: Mapping[str, tuple[str, int]] | None = None
    ) -> None:
        self.argument_names, self.rates = order, rates or {}
        self._names: set[str] = set()
        self._steps: dict[Any, Formula | Polynomial] = {}

    def unique(self, name: str) -> str:
        candidate, count = name, 1
        while candidate in self._names:
            count += 1
            candidate = f"{name}_{count}"
        self._names.add(candidate)
        return candidate

    def argument_order(self, symbol: Expr) -> tuple[int, str]:
        known = symbol.name in self.argument_names
        return (
            self.argument_names.index(symbol.name) if known else len(self.argument_names),
            symbol.name,
        )

    def rate(self, symbol: Expr) -> tuple[str, int]:
        return self.rates.get(symbol.name, (symbol.name, 1))

    def constant(self, name: str, value: Expr, remark: str = "") -> Expr:
        """Turn a constant such as pi / 2 into a rational number.

        The name and the remark are dropped, since a program needs only the digits.
        """
        return settle(value)

    def define(self, name: str, expression: Expr, remark: str = "") -> Expr:
        """Give an expression a name, and return an equal expression in the new named steps.

        Singular factors, such as 1/x and log(x), stay outside the steps.
        """
        return sympy.Add(
            *(
                factor * self.formula(name + _tag(*orders(factor)), coefficient, remark)
                for factor, coefficient in split(sympy.S(expression)).items()
            )
        )

    def formula(self, name: str, body: Expr, remark: str = "") -> Expr:
        """Make `body` a named step, and return the step applied to its parameters.

        Where a name would add nothing, as for a symbol or a number, return the body itself.
        """
        if body.is_Atom or (isinstance(body, Call) and all(item.is_Atom for item in body.args)):
            return body
        if body not in self._steps:
            self._steps[body] = Formula(self, name, body, remark)
        return self._steps[body]()

    def polynomial(self, name: str, element: Element, axes: Sequence[Formula], origin: str) -> Expr:
        """Make a polynomial a named step, and return an equal expression that uses the step.

        `origin` tells readers what the polynomial is. The polynomial may hold 1/x and log(x), which
        stay outside the steps: g becomes g + g_over_x / x + g_log * log(x).
        """
        groups: dict[tuple[int, int], dict[tuple[int, ...], Any]] = defaultdict(dict)
        for powers, value in element.items():
            groups[min(powers[0], 0), powers[LOG_SLOT]][*powers[:LOG_SLOT], 0] = value
        x, total = axes[0](), sympy.S.Zero
        for (x_power, log_power), terms in sorted(groups.items()):
            if log_power:
                x_power = min(powers[0] for powers in terms)
            regular = times_power_of_x(RING.from_dict(terms), -x_power)
            tag = _tag(x_power, log_power)
            share = "a singular factor's coefficient in" if tag else "the regular part of"
            described = origin if len(groups) == 1 else f"{share} {origin}"
            named = self._polynomial(name + tag, regular, tuple(axes), described)
            total += named * x**x_power * Log(x) ** log_power
        return total

    def _polynomial(
        self, name: str, element: Element, axes: tuple[Formula, ...], origin: str
    ) -> Expr:
        if element.is_ground:
            return sympy.QQ.to_sympy(element.const())
        key = (frozenset(element.items()), axes)
        if key not in self._steps:
            self._steps[key] = Polynomial(self, name, element, axes, origin)
        return self._steps[key]()


def _tag(x_power: int, log_power: int) -> str:
    pole = {0: "", -1: "_over_x"}.get(min(x_power, 0), f"_over_x{-x_power}")
    return "_".join([pole, *["log"] * log_power])
