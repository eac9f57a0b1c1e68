"""The operations beyond + - * / that a derivation may use, such as sqrt and comparisons.

Each class is the one record of all that the generator knows of its operation.

The operations are opaque to SymPy, whose own sqrt and log would move constants in and out of them.
Applied to constants they fold to rationals, so that a derivation holds no other kind of number.
"""

import operator
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

import numpy as np
import sympy

Expr: TypeAlias = Any
DIGITS = 60
# Far beyond any double. The digits of a number such as exp(exp(20)) would take hours to write.
_LARGEST = sympy.Float(10) ** 2000


class NotOffered(Exception):
    """Raised when a function cannot be derived for a variant, which then lacks that function.

    For example, a linear variant has no temperature of maximum density.
    """


def settle(number: Expr) -> Expr:
    """Turn a constant expression into a rational number of modest size.

    A rational that is of modest size already stays exact. Any other result is good to 60 digits.
    """
    if number.is_Rational and number.q.bit_length() < 8 * DIGITS:
        return number
    value = number.evalf(DIGITS)
    if not (value.is_real and value.is_finite):
        raise NotOffered("a constant in it is not a real number")
    if abs(value) > _LARGEST:
        raise NotOffered("a number in it is too large to compute")
    if abs(value) < 1 / _LARGEST:
        return sympy.S.Zero
    return sympy.Rational(str(value))


OPERATIONS: dict[str, type["Operation"]] = {}


class Operation(sympy.Function):  # type: ignore[misc]
    """The base class of the operations beyond + - * /. Each subclass describes one operation.

    A subclass gives the attributes below, and its derivative as SymPy's `fdiff` or
    `_eval_derivative`.

    code: its name in a program.
    counted_as: its name in operation counts.
    shown: how a definition prints it; `code(u)` if empty.
    unit_power: its operands share a unit, and the result has this power of it. With None, they
        must be pure numbers.
    in_sympy, in_numpy, in_mpmath: its forms. The last takes the mpmath context first.
    """

    is_commutative = True
    code: ClassVar[str]
    counted_as: ClassVar[str] = "comparison"
    shown: ClassVar[str] = ""
    is_condition: ClassVar[bool] = False
    unit_power: ClassVar[Expr | None] = 1
    in_sympy: ClassVar[Callable[..., Expr] | None] = None
    in_numpy: ClassVar[Callable[..., Any]]
    in_mpmath: ClassVar[Callable[..., Any]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "code" in vars(cls):
            OPERATIONS[cls.code] = cls

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr:
        if cls.in_sympy and all(argument.is_Rational for argument in arguments):
            return settle(cls.in_sympy(*arguments))
        return None


class Sqrt(Operation):
    code, counted_as, unit_power = "sqrt", "square root", sympy.S.Half
    in_sympy = staticmethod(lambda u: sympy.Pow(u, sympy.S.Half, evaluate=False))
    in_numpy = np.sqrt
    in_mpmath = staticmethod(lambda mp, u: mp.sqrt(u))

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / (2 * self)


class Magnitude(Operation):
    code, shown = "abs", "|{0}|"
    in_sympy = staticmethod(sympy.Abs)
    in_numpy = np.abs
    in_mpmath = staticmethod(lambda mp, u: abs(u))

    def fdiff(self, argindex: int = 1) -> Expr:
        return Where(AtMost(0, self.args[0]), 1, -1)


class AtMost(Operation):
    """The condition left <= right. It is false if either side is NaN."""

    code, shown, is_condition, unit_power = "at_most", "{0} <= {1}", True, 0
    in_numpy = np.less_equal
    in_mpmath = staticmethod(lambda mp, left, right: left <= right)

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr:
        if all(argument.is_Rational for argument in arguments):
            return sympy.Integer(bool(operator.le(*arguments)))
        return None


class Below(Operation):
    """The condition left < right. It is false if either side is NaN."""

    code, shown, is_condition, unit_power = "below", "{0} < {1}", True, 0
    in_numpy = np.less
    in_mpmath = staticmethod(lambda mp, left, right: left < right)

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr:
        if all(argument.is_Rational for argument in arguments):
            return sympy.Integer(bool(operator.lt(*arguments)))
        return None


class Nearest(Operation):
    """The operation that rounds its argument to the nearest whole number."""

    code, unit_power = "nearest", None
    in_sympy = staticmethod(lambda u: sympy.floor(u + sympy.S.Half))
    in_numpy = np.rint
    in_mpmath = staticmethod(lambda mp, u: mp.nint(u))

    def fdiff(self, argindex: int = 1) -> Expr:
        return sympy.S.Zero


class Both(Operation):
    code, shown, is_condition, unit_power = "both", "{0} and {1}", True, 0
    in_numpy = np.logical_and
    in_mpmath = staticmethod(lambda mp, left, right: left and right)

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr:
        left, right = arguments
        if left.is_Rational:
            return right if left else left
        return Both(right, left) if right.is_Rational else None


class Where(Operation):
    code, shown = "where", "({1} if {0}, else {2})"
    in_numpy = staticmethod(np.where)
    in_mpmath = staticmethod(lambda mp, condition, yes, no: yes if condition else no)

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr:
        condition, chosen, otherwise = arguments
        if condition.is_Rational or chosen == otherwise:
            return otherwise if condition == 0 else chosen
        return None

    def _eval_derivative(self, symbol: Expr) -> Expr:
        condition, chosen, otherwise = self.args
        return Where(condition, chosen.diff(symbol), otherwise.diff(symbol))


class Valid(Operation):
    """`Valid(condition, value)` is the value where the condition holds, and NaN elsewhere."""

    code, shown = "valid", "({1} if {0}, else NaN)"
    in_numpy = staticmethod(lambda condition, value: np.where(condition, value, np.nan))
    in_mpmath = staticmethod(lambda mp, condition, value: value if condition else mp.nan)

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr:
        condition, value = arguments
        if condition == 0:
            raise NotOffered("a solver in it does not converge")
        return value if condition == 1 else None

    def _eval_derivative(self, symbol: Expr) -> Expr:
        condition, value = self.args
        return Valid(condition, value.diff(symbol))


class Blank(Operation):
    """A term to add to a result, so that the result is NaN wherever the argument is NaN.

    Elsewhere the term is zero. It carries land, which is NaN, through a result that ignores an
    input.
    """

    code, counted_as = "blank", "addition"
    in_numpy = staticmethod(lambda value: value - value)
    in_mpmath = staticmethod(lambda mp, value: value - value)

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr:
        return sympy.S.Zero if arguments[0].is_Rational else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return sympy.S.Zero


def larger(value: Expr, bound: Expr) -> Expr:
    """The larger of `value` and `bound`. If the value is NaN, the result is the bound."""
    return Where(AtMost(bound, value), value, bound)


def smaller(value: Expr, bound: Expr) -> Expr:
    return Where(AtMost(value, bound), value, bound)


def all_of(*conditions: Expr) -> Expr:
    first, *rest = conditions
    for condition in rest:
        first = Both(first, condition)
    return first
