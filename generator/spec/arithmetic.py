"""Evaluate the small formulas of a variant file: its constants, ranges and reduced variables."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy

from ..errors import excerpt
from .document import FloatText, suggest
from .formula import FUNCTIONS, Apply, Tree, evaluate, parse, walk
from .numbers import parse_decimal
from .variant import ReducedVariable

_LARGEST_BITS = 2000


def parse_over(text: str, known: Collection[str], constants: Mapping[str, Fraction]) -> Tree:
    """Parse a user's formula, and refuse any unknown name or function in it.

    The formula may use only the `constants` and the names in `known`.
    """
    tree, known = parse(text, constants), [*known, *constants]
    for node in walk(tree):
        match node:
            case str() if node not in known:
                raise ValueError(f"unknown name {excerpt(node)}; {suggest(node, known)}")
            case Apply(function, (_,), ()) if function in (*FUNCTIONS, "log10"):
                pass
            case Apply(function):
                raise ValueError(
                    f"cannot use {excerpt(function + '(...)')}: "
                    + (
                        "is a * missing before the bracket?"
                        if function in known
                        else "only sqrt, exp, log10, and ln or log may be called, with one argument"
                    )
                )
    return tree


class _Exact:
    def __init__(self, constants: Mapping[str, Fraction]) -> None:
        self.constants = constants

    def number(self, value: Fraction) -> Any:
        return sympy.Rational(value)

    def name(self, name: str) -> Any:
        if name in self.constants:
            return self.number(self.constants[name])
        return sympy.Symbol(name, positive=True)

    def sqrt(self, value: Any) -> Any:
        # Unevaluated until it is squared: SymPy would factorise a large number to simplify it.
        return sympy.Pow(value, sympy.S.Half, evaluate=False)

    def apply(self, call: Apply) -> Any:
        value = evaluate(call.arguments[0], self)
        if call.function == "exp" and not value.free_symbols and abs(value.evalf()) > 500:
            raise ValueError("its value is too large or too small")
        return getattr(sympy, call.function)(value, evaluate=False)

    def power(self, value: Any, exponent: Fraction) -> Any:
        return sympy.Pow(value, sympy.Rational(exponent), evaluate=False)


def _fraction(value: Any) -> Fraction:
    if not value.is_Rational:
        value = value.evalf(60)
        if not (value.is_real and value.is_finite):
            raise ValueError(
                "it divides by zero or takes the root or logarithm of a negative number"
            )
        value = sympy.Rational(str(value))
    if max(value.p.bit_length(), value.q.bit_length()) > _LARGEST_BITS or abs(value) > 10**200:
        raise ValueError("its value is too large, too small or has too many digits")
    return Fraction(value.p, value.q)


def constant(value: object, constants: Mapping[str, Fraction]) -> Fraction:
    """Evaluate a constant of a TOML file as a fraction.

    `value` is a TOML number, or a formula in quotes that may use the earlier `constants`.
    """
    if type(value) not in (int, FloatText, str):
        raise ValueError("expected a number, or a formula in quotes")
    try:
        return parse_decimal(str(value)).value
    except ValueError:
        if not isinstance(value, str):
            raise
    return _fraction(evaluate(parse_over(str(value), (), constants), _Exact(constants)))


def interval(pair: object, constants: Mapping[str, Fraction]) -> tuple[Fraction, Fraction]:
    """Read a range that is written as [lowest, highest], and return its two ends."""
    if not isinstance(pair, list) or len(pair) != 2:
        raise ValueError("a range is [lowest, highest]")
    low, high = (constant(value, constants) for value in pair)
    if low >= high:
        raise ValueError("the lower end of the range must be below the upper")
    return low, high


def reduced_variable(
    name: str, text: str, arguments: Sequence[str], constants: Mapping[str, Fraction]
) -> ReducedVariable:
    tree = parse_over(text, arguments, constants)
    value = evaluate(tree, _Exact(constants))
    if len(value.free_symbols) != 1:
        raise ValueError(f"it must depend on exactly one of {', '.join(arguments)}")
    (symbol,) = value.free_symbols
    may_be_root = symbol.name == arguments[0] and (
        value.is_positive is not False and not value.could_extract_minus_sign()
    )
    for root in (False, True) if may_be_root else (False,):
        line = (value**2 if root else value).as_poly(symbol)
        if line is not None and line.degree() == 1:
            slope, offset = (_fraction(coefficient) for coefficient in line.all_coeffs())
            return ReducedVariable(name, symbol.name, slope, offset, root, " ".join(text.split()))
    raise ValueError(
        f"it must have the form a * {symbol.name} + b"
        + (", or be the square root of that" if symbol.name == arguments[0] else "")
    )
