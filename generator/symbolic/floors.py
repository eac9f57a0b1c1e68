"""Raise salinity to a least value, the floor, before a function uses it.

This is for models whose salinity undershoots, or is zero on land.

A floor is arithmetic, u + max(low - u, 0) with max(d, 0) = (d + |d|) / 2. That leaves u exact above
the floor, and has no branch through which a compiler could take a root of the value below.
"""

from collections.abc import Iterable, Iterator

import sympy

from .elementary import RealPower
from .library import Library
from .operations import Expr, Magnitude, Sqrt
from .steps import Call, Formula, Polynomial, Variable

LEAST_ROOT = sympy.Rational(1, 10**4)
# Above -offset by more than single precision rounds.
_MARGIN = sympy.Rational(1, 1000)


def _at_least(library: Library, name: str, value: Expr, low: Expr) -> Expr:
    remark = f"{name}, or {float(low):g} if it is less"
    gap = library.formula(f"{name}_gap", low - value, remark)
    shortfall = library.formula(f"{name}_shortfall", (gap + Magnitude(gap)) / 2, remark)
    return library.formula(f"{name}_floored", value + shortfall, remark)


def floored_root(library: Library, x: Call) -> Expr:
    """The variable x = sqrt(a S), kept above zero so that 1 / x and log(x) are finite.

    It is sqrt(a) max(sqrt(S), LEAST_ROOT).
    """
    assert isinstance(x.step, Variable)
    return _at_least(library, x.step.name, x, Sqrt(x.step.slope) * LEAST_ROOT)


def with_floor(library: Library, expression: Expr, salinities: Iterable[Expr]) -> Expr:
    """Replace each salinity S in the expression with max(S, low), so that its roots are real.

    `low` is 0. But if every square root of salinity is of S + offset, `low` is just above -offset.
    If the expression has a RealPower, `low` is LEAST_ROOT^2.
    """
    salinities = list(salinities)
    names = {salinity.name.partition("_")[0] for salinity in salinities}
    steps = list(_steps(expression, set()))
    roots = (v for v in steps if isinstance(v, Variable) and v.root)
    roots = (v for v in roots if v.parameters[0].name in names)
    low = max((-v.offset / v.slope for v in roots if v.slope > 0), default=sympy.S.Zero)
    low += _MARGIN if low else 0
    if any(step.body.has(RealPower) for step in steps):
        # Such a power is taken through a logarithm.
        low = LEAST_ROOT**2
    return expression.xreplace({S: _at_least(library, S.name, S, low) for S in salinities})


def _steps(expression: Expr, seen: set[object]) -> Iterator[Formula]:
    for step in {call.step for call in expression.atoms(Call)} - seen:
        seen.add(step)
        if isinstance(step, Polynomial):
            yield from _steps(sympy.Tuple(*step.variables(step.parameters)), seen)
        else:
            yield step
            yield from _steps(step.body, seen)
