"""The transcendental operations: logarithms, the exponential, arctangent, sine and real powers.

For C they are written as inline arithmetic, since a call to libm would keep a loop from
vectorising.
"""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Protocol

import mpmath
import numpy as np
import sympy

from .operations import OPERATIONS, Expr, Operation

Value = Any


class Machine(Protocol):
    """The interface with which an operation's `inline` method writes its arithmetic as a program.

    The program has exactly the order given. The machine's values have + - * / and take constants.

    Call the machine for its other operations. They are abs, at_most, where, valid, nearest (whole
    number), minus_infinity, power_of_two (of a whole number), and exponent and mantissa: u =
    2^exponent * mantissa, with the mantissa within a factor sqrt(2) of 1.
    """

    def __call__(self, operation: str, *operands: Value) -> Value: ...

    def named(self, name: str, value: Value) -> Value: ...

    def series(
        self, function: Callable[[Any], Any], span: list[Any], terms: int, u: Value
    ) -> Value:
        """Approximate `function` at u by a polynomial that is near-minimax over `span`.

        The polynomial has `terms` terms. In single precision it has fewer, if fewer are enough.
        """


class Elementary(Operation):
    """The base class of transcendental operations, such as log, that C gets as inline arithmetic.

    library_call: the call that computes the operation, which is the same in Python and Fortran.
    numpy_names: the functions in that call, by their Array API names, and NumPy's name for each.
    in_single: True if the inline arithmetic serves for single precision too.
    """

    unit_power = None
    in_single: ClassVar[bool] = False
    library_call: ClassVar[str]
    numpy_names: ClassVar[Mapping[str, str]]

    @staticmethod
    def inline(do: Machine, u: Value) -> Value:
        raise NotImplementedError


def elementary_operations() -> dict[str, type[Elementary]]:
    return {code: record for code, record in OPERATIONS.items() if issubclass(record, Elementary)}


def _logarithm(do: Machine, w: Value, w_less_one: Value | None = None) -> Value:
    """Write log(w) as inline arithmetic.

    With w = 2^e m, it is e log(2) + log(m), and log(m) = 2 atanh(s) with s = (m - 1) / (m + 1).
    `w_less_one` is w - 1, from a caller that has it with more digits than w.
    """
    exponent = do.named("e", do("exponent", w))
    f = do("mantissa", w) - 1
    if w_less_one is not None:
        # Near zero, it has digits that w has lost.
        f = do("where", do("at_most", do("abs", exponent), 0), w_less_one, f)
    s = do.named("s", do.named("f", f) / (2 + f))
    square = do.named("s2", s * s)
    series = do.series(
        lambda q: (2 * mpmath.atanh(mpmath.sqrt(q)) / mpmath.sqrt(q) - 2) / q,
        [0, ((mpmath.sqrt(2) - 1) / (mpmath.sqrt(2) + 1)) ** 2],
        7,
        square,
    )
    value = do.named("value", s * (2 + square * series) + exponent * mpmath.log(2))
    value = do("where", do("at_most", w, 0), do("minus_infinity"), value)
    return do("valid", do("at_most", 0, w), value)


def _remainder(u: Value, count: Value, period: Any) -> Value:
    """Compute u - count * period with little rounding error, to reduce u to a small range.

    The period's first 32 bits go first, since their product with `count` is exact.
    """
    leading = mpmath.floor(period * 2**30) / 2**30
    return (u - count * leading) - count * (period - leading)


class Log(Elementary):
    code, counted_as = "log", "logarithm"
    library_call, numpy_names = "log({0})", {"log": "log"}
    in_sympy = staticmethod(sympy.log)
    in_numpy = np.log
    in_mpmath = staticmethod(lambda mp, u: mp.log(u))

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / self.args[0]

    @staticmethod
    def inline(do: Machine, u: Value) -> Value:
        return _logarithm(do, u)


class Log1p(Elementary):
    code, counted_as, shown = "log1p", "logarithm", "log(1 + {0})"
    library_call, numpy_names = "log1p({0})", {"log1p": "log1p"}
    in_sympy = staticmethod(lambda u: sympy.log(1 + u))
    in_numpy = np.log1p
    in_mpmath = staticmethod(lambda mp, u: mp.log1p(u))

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / (1 + self.args[0])

    @staticmethod
    def inline(do: Machine, u: Value) -> Value:
        return _logarithm(do, do.named("w", 1 + u), u)


class Exp(Elementary):
    code, counted_as = "exp", "exponential"
    library_call, numpy_names = "exp({0})", {"exp": "exp"}
    in_sympy = staticmethod(sympy.exp)
    in_numpy = np.exp
    # Without a bound, exp(exp(exp(30))) would never end.
    in_mpmath = staticmethod(lambda mp, u: mp.exp(u * mp.inf if abs(u) > 1e15 else u))

    def fdiff(self, argindex: int = 1) -> Expr:
        return self

    @staticmethod
    def inline(do: Machine, u: Value) -> Value:
        """Write exp(u) as inline arithmetic.

        exp(u) = 2^k exp(r), with r = u - k log(2) within log(2) / 2 of zero.
        """
        log2 = mpmath.log(2)
        # Beyond these the result is zero or infinite anyway.
        u = do.named("raised", do("where", do("at_most", u, -746), -746, u))
        u = do.named("bounded", do("where", do("at_most", 710, u), 710, u))
        k = do.named("k", do("nearest", u * (1 / log2)))
        r = do.named("r", _remainder(u, k, log2))
        series = do.series(lambda r: (mpmath.expm1(r) - r) / r**2, [-log2 / 2, log2 / 2], 10, r)
        # 2^k comes in two factors, since it may itself be out of range.
        half = do.named("half", do("nearest", k * 0.5))
        return (1 + (r + r * r * series)) * do("power_of_two", half) * do("power_of_two", k - half)


class Arctan(Elementary):
    code, counted_as, shown = "atan", "arctangent", "arctan({0})"
    library_call, numpy_names = "atan({0})", {"atan": "arctan"}
    in_sympy = staticmethod(sympy.atan)
    in_numpy = np.arctan
    in_mpmath = staticmethod(lambda mp, u: mp.atan(u))

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / (1 + self.args[0] ** 2)

    @staticmethod
    def inline(do: Machine, u: Value) -> Value:
        """Write atan(u) as inline arithmetic.

        With a = |u|, atan(a) = b + atan(s), where b is the nearest of 0, pi/4 and pi/2. Then s is
        a, (a - 1) / (a + 1) or -1 / a, and at most tan(pi/8).
        """
        a, largest = do.named("a", do("abs", u)), mpmath.tan(mpmath.pi / 8)
        low = do.named("low", do("at_most", a, largest))
        high = do.named("high", do("at_most", 1 / largest, a))

        def by_range(small: Value, middle: Value, large: Value) -> Value:
            return do("where", low, small, do("where", high, large, middle))

        s = do.named("s", by_range(a, a - 1, -1) / by_range(1, a + 1, a))
        square = do.named("s2", s * s)
        series = do.series(
            lambda q: (mpmath.atan(mpmath.sqrt(q)) / mpmath.sqrt(q) - 1) / q,
            [0, largest**2],
            11,
            square,
        )
        base = by_range(0, mpmath.pi / 4, mpmath.pi / 2)
        value = do.named("value", base + (s + s * square * series))
        return do("where", do("at_most", 0, u), value, -value)


class Sin(Elementary):
    code, counted_as = "sin", "sine"
    library_call, numpy_names = "sin({0})", {"sin": "sin"}
    in_sympy = staticmethod(sympy.sin)
    in_numpy = np.sin
    in_mpmath = staticmethod(lambda mp, u: mp.sin(u))

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 - 2 * SinSquared(self.args[0] / 2)

    @staticmethod
    def inline(do: Machine, u: Value) -> Value:
        """Write sin(u) as inline arithmetic.

        With n the whole number nearest to u / pi, sin(u) is sin(u - n pi), negated for odd n.
        """
        turns = do.named("turns", do("nearest", u * (1 / mpmath.pi)))
        angle = do.named("angle", _remainder(u, turns, +mpmath.pi))
        square = do.named("angle2", angle * angle)
        series = do.series(
            lambda q: (mpmath.sinc(mpmath.sqrt(q)) - 1) / q, [0, (mpmath.pi / 2) ** 2], 9, square
        )
        odd = do.named("odd", do("abs", turns - do("nearest", turns * 0.5) * 2))
        return (angle + angle * square * series) * (1 - odd * 2)


class SinSquared(Elementary):
    code, counted_as, shown = "sin_squared", "sine", "sin({0})^2"
    in_single = True
    library_call, numpy_names = "(sin({0}) ** 2)", {"sin": "sin"}
    in_sympy = staticmethod(lambda u: sympy.sin(u) ** 2)
    in_numpy = staticmethod(lambda u: np.sin(u) ** 2)
    in_mpmath = staticmethod(lambda mp, u: mp.sin(u) ** 2)

    def fdiff(self, argindex: int = 1) -> Expr:
        return Sin(2 * self.args[0])

    @staticmethod
    def inline(do: Machine, u: Value) -> Value:
        turns = do("nearest", u * (1 / mpmath.pi))
        angle = do.named("angle", u - turns * +mpmath.pi)
        square = do.named("angle2", angle * angle)
        return square * do.series(
            lambda q: mpmath.sin(mpmath.sqrt(q)) ** 2 / q, [0, (mpmath.pi / 2) ** 2], 11, square
        )


class RealPower(Operation):
    """The power u^a, for any constant exponent a.

    Unlike those of exp(a log(u)), its derivatives have their limits at u = 0.
    """

    shown, unit_power = "({0})^{1}", None
    in_sympy = staticmethod(lambda u, a: sympy.Pow(u, a, evaluate=False))
    in_numpy = np.power
    in_mpmath = staticmethod(lambda mp, u, a: mp.power(u, a))

    def _eval_derivative(self, symbol: Expr) -> Expr:
        u, a = self.args
        return a * RealPower(u, a - 1) * u.diff(symbol)


def as_in_programs(expression: Expr) -> Expr:
    """Rewrite each RealPower u^a as exp(a log(u)), since programs have no such operation."""
    powers = expression.atoms(RealPower)
    return expression.replace(RealPower, lambda u, a: Exp(a * Log(u))) if powers else expression
