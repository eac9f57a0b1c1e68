"""Make expressions give their true limits at zero salinity, where 1/x and log(x) are infinite.

Here x is a reduced variable, sqrt(a S). The factors 1/x and log(x) are never hidden inside a named
step. They stay in the open, where SymPy cancels them: g_S = a + b log(x) and S = x^2 make S g_S =
x^2 a + x^2 b log(x). What is left at the end is arranged to give the true limit.
"""

from collections import defaultdict
from collections.abc import Callable

import sympy

from .elementary import Log
from .operations import AtMost, Expr, Magnitude, Where
from .steps import Call, Variable

ONE = sympy.S.One


def _is_vanishing(expression: Expr) -> bool:
    return (
        isinstance(expression, Call)
        and isinstance(expression.step, Variable)
        and expression.step.vanishes
    )


def _is_factor(expression: Expr) -> bool:
    inner = expression.args[0] if isinstance(expression, sympy.Pow | Log) else expression
    return _is_vanishing(inner)


def _collect(expression: Expr) -> dict[Expr, Expr]:
    """Group the expression by its powers of x and log(x), and map each to its coefficient.

    Nothing else is multiplied out: (a + b / x) (c + x) is {1: a c + b, x: a, 1/x: b c}.
    """
    if _is_factor(expression):
        return {expression: ONE}
    if expression.is_Pow and expression.exp > 0:
        operands = [expression.base] * int(expression.exp)
    elif expression.is_Add or expression.is_Mul:
        operands = expression.args
    else:
        return {ONE: expression}
    pieces = [_collect(operand) for operand in operands]
    if all(list(piece) == [ONE] for piece in pieces):
        return {ONE: expression}
    terms = list(pieces[0].items())
    for piece in pieces[1:]:
        if expression.is_Add:
            terms += piece.items()
        else:
            terms = [(f * g, a * b) for f, a in terms for g, b in piece.items()]
    collected: dict[Expr, Expr] = defaultdict(lambda: sympy.S.Zero)
    for factor, coefficient in terms:
        collected[factor] += coefficient
    return collected


def orders(factor: Expr) -> tuple[int, int]:
    """The exponents (m, n) of a factor x^m log(x)^n."""
    powers = factor.as_powers_dict()
    return (
        int(sum(power for base, power in powers.items() if _is_vanishing(base))),
        int(sum(power for base, power in powers.items() if isinstance(base, Log))),
    )


def split(expression: Expr) -> dict[Expr, Expr]:
    """Split the expression by its singular factors, such as 1/x, and map each to its coefficient.

    The coefficients are regular at x = 0, and the regular part has the factor 1. So a + x b + c / x
    is {1: a + x b, 1/x: c}. An expression with no singular factor is {1: expression}.
    """
    parts = {ONE: sympy.S.Zero}
    for factor, coefficient in _collect(expression).items():
        x_power, log_power = orders(factor)
        if x_power >= 0 and not log_power:
            parts[ONE] += factor * coefficient
        elif coefficient != 0:
            parts[factor] = coefficient
    return parts if len(parts) > 1 else {ONE: expression}


def without_poles_where(condition: Expr, expression: Expr) -> Expr:
    """Rewrite the expression so that its singular terms vanish where the condition holds.

    The coefficient of each singular term is made exactly zero there.
    """
    weight = Where(condition, 0, 1)
    parts = split(expression).items()
    return sum(factor * value * (1 if factor == 1 else weight) for factor, value in parts)


def with_limits(expression: Expr, floor: Callable[[Call], Expr] | None = None) -> Expr:
    """Rearrange the expression so that it gives its limit at x = 0, and not inf - inf or 0 * inf.

    a + b / x + c / x^2 becomes a + (b + c / x) / x, in which the strongest pole decides the sign.
    x^n log(x) takes the logarithm of 1 at x = 0. A pole whose coefficient is zero there gives zero.
    With a `floor`, floor(x) replaces x in the poles and logarithms, and so nothing is infinite.
    """
    parts = split(expression)
    if len(parts) == 1:
        return expression
    (x,) = {call for factor in parts for call in factor.atoms(Call) if _is_vanishing(call)}

    def times(coefficient: Expr, infinite: Expr) -> Expr:
        if floor:
            return coefficient * infinite.xreplace({x: floor(x)})
        if coefficient.is_Rational:
            return sympy.Mul(coefficient, infinite)
        return Where(AtMost(Magnitude(coefficient) + x, 0), 0, coefficient * infinite)

    by_depth: dict[int, Expr] = defaultdict(lambda: sympy.S.Zero)
    for factor, coefficient in parts.items():
        x_power, log_power = orders(factor)
        if x_power > 0:
            safe = floor(x) if floor else Where(AtMost(x, 0), 1, x)
            by_depth[0] += coefficient * x**x_power * Log(safe) ** log_power
        else:
            by_depth[-x_power] += (
                times(coefficient, Log(x) ** log_power) if log_power else coefficient
            )
    value = by_depth[max(by_depth)]
    for depth in reversed(range(max(by_depth))):
        value = by_depth[depth] + times(value, 1 / x)
    return value
