"""Parse arithmetic formulas into trees, and evaluate the trees. No user's text is run as code."""

import operator
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from ..errors import excerpt
from . import limits
from .numbers import parse_decimal, with_carets

Tree: TypeAlias = "Fraction | str | Chain | Power | Apply"


@dataclass(frozen=True)
class Chain:
    """A sum or a product in a formula's tree.

    It holds the first operand, then (operator, operand) pairs: a - b is Chain("a", (("-", "b"),)).
    """

    first: Tree
    rest: tuple[tuple[str, Tree], ...]

    @property
    def is_sum(self) -> bool:
        return self.rest[0][0] in "+-"


@dataclass(frozen=True)
class Power:
    base: Tree
    exponent: Fraction


@dataclass(frozen=True)
class Apply:
    function: str
    arguments: tuple[Tree, ...]
    keywords: tuple[tuple[str, Tree], ...]


class Algebra(Protocol):
    """The methods with which `evaluate` computes a formula's numbers, names, powers and calls."""

    def number(self, value: Fraction) -> Any: ...
    def name(self, name: str) -> Any: ...
    def sqrt(self, value: Any) -> Any: ...
    def power(self, value: Any, exponent: Fraction) -> Any:
        """Raise `value` to an exponent that is not a multiple of 1/2."""

    def apply(self, call: Apply) -> Any: ...


_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_TOKEN = re.compile(
    r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?|[A-Za-z][A-Za-z0-9_]*|\*\*|[-+*/^(),=])"
)
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u00d7\u00b7[]{}", "--**()()")
_ALIASES = {"ln": "log"}
# What a formula may call, besides sqrt and log10. `log` is the natural logarithm.
FUNCTIONS = ("exp", "log")


def evaluate(tree: Tree, algebra: Algebra) -> Any:
    match tree:
        case Fraction():
            return algebra.number(tree)
        case str():
            return algebra.name(tree)
        case Chain(first, rest):
            value = evaluate(first, algebra)
            for symbol, operand in rest:
                value = _OPERATORS[symbol](value, evaluate(operand, algebra))
            return value
        case Power(base, exponent):
            value = evaluate(base, algebra)
            if exponent.denominator > 2:
                return algebra.power(value, exponent)
            return (
                algebra.sqrt(value) if exponent.denominator == 2 else value
            ) ** exponent.numerator
        # A file may have a function of its own by this name.
        case Apply("log10", (operand,), ()) if "log10" not in getattr(algebra, "functions", ()):
            above, below = (Apply("log", (own,), ()) for own in (operand, Fraction(10)))
            return algebra.apply(above) / algebra.apply(below)
        case Apply():
            return algebra.apply(tree)


def walk(tree: Tree) -> Iterator[Tree]:
    yield tree
    for child in _children(tree):
        yield from walk(child)


def names_in(tree: Tree) -> list[str]:
    return [node for node in walk(tree) if isinstance(node, str)]


def _children(tree: Tree) -> list[Tree]:
    match tree:
        case Chain(first, rest):
            return [first, *(operand for _, operand in rest)]
        case Power(base, _):
            return [base]
        case Apply(_, arguments, keywords):
            return [*arguments, *(value for _, value in keywords)]
    return []


def _degree(tree: Tree) -> int:
    """The largest number of factors that a term can have when the formula is multiplied out.

    This bounds the work of multiplying it out.
    """
    degrees = [_degree(child) for child in _children(tree)]
    if isinstance(tree, Power):
        count = abs(tree.exponent.numerator) if tree.exponent.denominator <= 2 else 1
        return degrees[0] * max(1, count)
    if isinstance(tree, Chain) and not tree.is_sum:
        return sum(degrees)
    return max(degrees, default=1)


def parse(text: str, constants: Mapping[str, Fraction] | None = None) -> Tree:
    """Parse the text of a formula into a tree, or raise a ValueError that gives the cause.

    An exponent may use the `constants`.
    """
    if len(text) > limits.FORMULA_LENGTH:
        raise ValueError(f"the formula is over the limit of {limits.FORMULA_LENGTH} characters")
    parser = _Parser(with_carets(text).translate(_TYPOGRAPHY).rstrip(), constants or {})
    tree = parser.sum()
    parser.expect("")
    if _degree(tree) > limits.FORMULA_DEGREE:
        raise ValueError(
            f"the formula's powers and products exceed the limit of degree {limits.FORMULA_DEGREE}"
        )
    return tree


class _Parser:
    def __init__(self, text: str, constants: Mapping[str, Fraction]) -> None:
        self.constants = constants
        self.tokens: list[tuple[int, str]] = []
        position = 0
        while position < len(text):
            match = _TOKEN.match(text, position)
            if not match:
                rest = text[position:].lstrip()
                raise ValueError(
                    f"unexpected {excerpt(rest[0])} at character {len(text) - len(rest) + 1}"
                )
            self.tokens.append((match.start(1) + 1, match[1]))
            position = match.end()
        self.tokens += [(len(text) + 1, "")] * 2
        self.index = 0
        self.depth = 0

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.index + ahead][1]

    def take(self) -> str:
        self.index += 1
        return self.peek(-1)

    def unexpected(self) -> ValueError:
        column, token = self.tokens[self.index]
        if not token:
            return ValueError("the formula ends too early")
        before = self.peek(-1) if self.index else "+"
        is_product = (before[-1].isalnum() or before[-1] in ".)") and (
            token[0].isalnum() or token[0] in ".("
        )
        hint = "; is a * missing before it?" if is_product else ""
        return ValueError(f"unexpected {excerpt(token)} at character {column}{hint}")

    def expect(self, token: str) -> None:
        if self.peek() != token:
            raise self.unexpected()
        self.take()

    def sum(self) -> Tree:
        first, rest = self.product(), []
        while self.peek() in ("+", "-"):
            rest.append((self.take(), self.product()))
        return Chain(first, tuple(rest)) if rest else first

    def product(self) -> Tree:
        first, rest = self.signed(), []
        while self.peek() in ("*", "/"):
            rest.append((self.take(), self.signed()))
        return Chain(first, tuple(rest)) if rest else first

    def signed(self) -> Tree:
        if self.depth > limits.FORMULA_NESTING:
            raise ValueError(f"the formula nests deeper than the limit of {limits.FORMULA_NESTING}")
        self.depth += 1
        if self.peek() in ("+", "-"):
            sign, tree = self.take(), self.signed()
            if sign == "-":
                tree = -tree if isinstance(tree, Fraction) else Chain(Fraction(0), (("-", tree),))
        else:
            tree = self.power()
        self.depth -= 1
        return tree

    def power(self) -> Tree:
        base = self.atom()
        if self.peek() not in ("^", "**"):
            return base
        self.take()
        exponent = self.constant(self.signed())
        if abs(exponent) > limits.POWER:
            raise ValueError(f"an exponent is above the limit of {limits.POWER}")
        return Power(base, exponent)

    def constant(self, tree: Tree) -> Fraction:
        match tree:
            case Fraction():
                return tree
            case str() if tree in self.constants:
                return self.constants[tree]
            case Chain(first, rest):
                value = self.constant(first)
                for symbol, operand in ((s, self.constant(item)) for s, item in rest):
                    if symbol == "/" and not operand:
                        raise ValueError("an exponent divides by zero")
                    value = _OPERATORS[symbol](value, operand)
                return value
        raise ValueError(
            "an exponent must be made of numbers and constants, with + - * /; "
            "for a^b with a variable b, write exp(b * ln(a))"
        )

    def atom(self) -> Tree:
        start = self.peek()[:1]
        if start == "(":
            self.take()
            tree = self.sum()
            self.expect(")")
            return tree
        if start.isdigit() or start == ".":
            return parse_decimal(self.take()).value
        if not start.isalpha():
            raise self.unexpected()
        name = self.take()
        return self.call(name) if self.peek() == "(" else name

    def call(self, function: str) -> Tree:
        arguments: list[Tree] = []
        keywords: list[tuple[str, Tree]] = []
        while self.peek() == ("," if arguments or keywords else "("):
            self.take()
            if self.peek(1) == "=":
                name = self.take()
                self.take()
                keywords.append((name, self.sum()))
            else:
                arguments.append(self.sum())
        self.expect(")")
        if function == "sqrt" and len(arguments) == 1 and not keywords:
            return Power(arguments[0], Fraction(1, 2))
        return Apply(_ALIASES.get(function, function), tuple(arguments), tuple(keywords))
