"""Integrate a function v over pressure p, its last axis: in closed form, or else by quadrature.

The integral is in the unit that `library.rate` gives for p. So with p in dbar, it is the integral
of v dP with P in Pa.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache

import mpmath
import numpy as np
import sympy

from .differences import difference
from .elementary import Log, Log1p
from .expansion import NotPolynomial, as_fraction
from .library import Library
from .numeric import evaluate
from .operations import DIGITS, Expr, Magnitude, NotOffered, Sqrt
from .sampling import Box, spread
from .signs import sign_over
from .steps import GENERATORS, RING, Call, Formula, Polynomial, Variable, at

p, START, WIDTH = sympy.symbols("p p_start p_width")
FULL_PRECISION = 1.5e-15
_WELL_CONDITIONED = 1e-14
_MOST_NODES = 40
# Beyond this a closed form is long and cancels, and quadrature is exact for a polynomial.
_HIGHEST_DEGREE = 12


@dataclass(frozen=True)
class PressureIntegral:
    """The integral of v over pressure, with a record of how it was derived.

    between: `between(name, start, end)` gives the integral of v dP from one pressure to another.
    conditions: the quantities that must each keep one sign, for the closed form to hold.
    working: for partial fractions, v in powers of p, the same divided out, and the integral of
        the remainder.
    primitive: the indefinite integral, if v is a polynomial.
    """

    method: str
    between: Callable[[str, Expr, Expr], Expr]
    conditions: dict[str, Expr] = field(default_factory=dict)
    working: Sequence[Expr] = ()
    numerator: Sequence[Expr] = ()
    nodes: int = 0
    reason: str = ""
    primitive: Expr | None = None


def polynomial_integral(integrand: Expr, variable: Expr) -> Expr:
    """Integrate a formula that is a polynomial in `variable`, from 0 to `variable`."""
    while calls := [call for call in integrand.atoms(Call) if call.has(variable)]:
        if not all(isinstance(call.step, Formula) for call in calls):
            raise NotPolynomial
        integrand = integrand.xreplace({c: c.step.bind(c.step.body, c.args) for c in calls})
    return sympy.factor_terms(sympy.Poly(integrand, variable).integrate().as_expr())


def integral_along_p(
    library: Library, name: str, v: Expr, axes: Sequence[Variable], box: Box
) -> PressureIntegral:
    """Integrate v over pressure, by the first of three methods that works all over the box.

    A polynomial goes term by term. A ratio goes by partial fractions, if that divides by nothing
    that reaches zero and loses no digits. All else takes the shortest quadrature that reaches full
    precision. `name` is for the integral from 0 to p.
    """
    if isinstance(v, Call) and isinstance(v.step, Polynomial):
        return _term_by_term(library, v.step)
    points = spread(box)
    try:
        closed = _partial_fractions(library, v, axes)
    except NotPolynomial:
        reason = "the integrand is not a ratio with a denominator of degree 2 or less in p"
    else:
        failed = [
            label
            for label, quantity in closed.conditions.items()
            if not sign_over(quantity, axes, box).value
        ]
        reason = f"the closed form divides by {' and '.join(failed)}, which reaches zero"
        if not failed:
            value = evaluate(closed.between(name, sympy.S.Zero, p), points) / library.rate(p)[1]
            if _error(value, _quadrature_values(v, points, _MOST_NODES)) < _WELL_CONDITIONED:
                return closed
            reason = "the closed form loses digits, or its denominator has no real roots"
    best = _quadrature_values(v, points, _MOST_NODES + 8)
    for nodes in range(2, _MOST_NODES):
        if _error(_quadrature_values(v, points, nodes), best) < FULL_PRECISION:
            # One more serves the derivatives under the integral, which converge more slowly.
            return _quadrature(library, v, nodes + 1, reason)
    raise NotOffered(f"quadrature does not reach full precision with {_MOST_NODES} nodes")


def _error(values: np.ndarray, best: np.ndarray) -> float:
    return float(np.abs(values - best).max() / np.abs(best).max())


def _term_by_term(library: Library, v: Polynomial) -> PressureIntegral:
    z = v.axes[2]
    assert isinstance(z, Variable)
    terms = {(i, j, k + 1, *rest): value / (k + 1) for (i, j, k, *rest), value in v.element.items()}
    primitive = library.polynomial(
        "H",
        RING.from_dict(terms) * (library.rate(p)[1] / z.slope),
        v.axes,
        f"the integral of {v.name} dP, term by term",
    )

    def between(name: str, start: Expr, end: Expr) -> Expr:
        return library.define(name, difference(library, primitive, {p: start}, {p: end}))

    return PressureIntegral("term by term", between, primitive=primitive)


class _Coefficient(sympy.Symbol):  # type: ignore[misc]
    """A symbol that stands for a polynomial's coefficient of one power of p.

    It has its own class, so that it never equals an argument of the same name.
    """


def _in_powers_of_p(
    library: Library, expression: Expr, axes: Sequence[Variable], letter: str
) -> list[Expr]:
    """Write the expression as a polynomial in p, and return the coefficients of p^0, p^1, ...

    They are steps named `letter`0, `letter`1, ...

    No product of polynomials is multiplied out. With K = K_0 + K_1 p and r free of p, r K gives
    [r K_0, r K_1].
    """
    z = axes[2]
    replacements = {z(): z.body}
    coefficients = {}
    for call in sorted(expression.atoms(Call), key=str):
        if isinstance(call.step, Polynomial):
            element = call.step.element.compose(GENERATORS[2], z.slope * GENERATORS[2] + z.offset)
            replacements[call] = sympy.S.Zero
            for power in range(element.degree(2) + 1):
                name = f"{call.step.name}_{power}" if p in call.args else call.step.name
                symbol = _Coefficient(name)
                coefficients[symbol] = element.coeff_wrt(GENERATORS[2], power)
                replacements[call] += symbol * p**power
    collected = expression.xreplace(replacements).as_poly(p)
    if collected is None or collected.degree() > _HIGHEST_DEGREE:
        raise NotPolynomial

    named = []
    for power, coefficient in enumerate(reversed(collected.all_coeffs())):
        # The manual writes a quadratic denominator as b0 + 2 b1 p + b2 p^2.
        scale = sympy.Integer(2 if (letter, power, collected.degree()) == ("b", 1, 2) else 1)
        name = f"{letter}{power}"
        if coefficient in coefficients:
            side = "numerator" if letter == "a" else "denominator"
            origin = f"the coefficient of p^{power} in the {side} of v"
            origin = f"half {origin}" if scale == 2 else origin
            value = library.polynomial(name, coefficients[coefficient] * (1 / scale), axes, origin)
        else:
            parts = {
                symbol: library.polynomial(
                    symbol.name,
                    coefficients[symbol],
                    axes,
                    "a part's coefficient of one power of p",
                )
                for symbol in sorted(coefficient.free_symbols & coefficients.keys(), key=str)
            }
            value = library.formula(name, sympy.factor(coefficient / scale).xreplace(parts))
        named.append(scale * value)
    return named


def _increment(primitive: Expr) -> Expr:
    """The change in `primitive` from p = START to START + WIDTH, in a form that keeps its digits.

    WIDTH is a factor of every term, or of the argument of its log1p.
    """
    logarithms = sorted(primitive.atoms(sympy.log), key=str)
    total = sympy.S.Zero
    for logarithm in logarithms:
        (argument,) = logarithm.args
        ratio = at(argument, p=START + WIDTH) / at(argument, p=START)
        total += primitive.coeff(logarithm) * Log1p(sympy.factor(ratio - 1))
    rest = primitive.xreplace(dict.fromkeys(logarithms, sympy.S.Zero))
    return total + WIDTH * sympy.expand((at(rest, p=START + WIDTH) - at(rest, p=START)) / WIDTH)


def _partial_fractions(library: Library, v: Expr, axes: Sequence[Variable]) -> PressureIntegral:
    """Integrate a ratio of polynomials in p in closed form, by division and partial fractions.

    The ratio is v = (a0 + a1 p + ...) / D, where D has degree 2 or less.

    Division gives v = q0 + q1 p + ... + (N + M p) / D, and the q's integrate term by term.

        D = b0 + b1 p               adds (N / b1) log(D).
        D = b0 + 2 b1 p + b2 p^2    has the factors (A + b2 p) (B + b2 p) / b2, where A and B are
                                    b1 -+ sqrt(b1^2 - b0 b2). N + M p = m D' + C, which adds
                                    m log(D) + C log((A + b2 p) / (B + b2 p)) / (B - A).
    """
    numerator, denominator = as_fraction(v)
    b = _in_powers_of_p(library, denominator, axes, "b")
    if len(b) > 3:
        raise NotPolynomial
    a = _in_powers_of_p(library, numerator, axes, "a")
    degree = len(b) - 1
    above, below = (sum(c * p**k for k, c in enumerate(side)) for side in (a, b))
    quotient, remainder = sympy.div(sympy.Poly(above, p), sympy.Poly(below, p))

    def named(name: str, value: Expr) -> Expr:
        return library.formula(name, sympy.expand(value))

    q = [named(f"q{k}", c) for k, c in enumerate(reversed(quotient.all_coeffs()))]
    N, M = (named(name, remainder.nth(k)) for k, name in enumerate("NM"))
    whole = sum(c * p**k for k, c in enumerate(q))
    working = [above / below, whole + (N + M * p) / below]
    primitive = of_quotient = sympy.Poly(whole, p).integrate().as_expr()
    conditions = {f"b{k}": c / (2 if (k, degree) == (1, 2) else 1) for k, c in enumerate(b)}
    if degree == 1:
        primitive += N / b[1] * sympy.log(below)
    elif degree == 2:
        b0, b1, b2 = conditions.values()
        conditions["b1^2 - b0 b2"] = b1**2 - b0 * b2
        root = library.formula("root", Sqrt(b1**2 - b0 * b2))
        A, B = library.formula("A", b1 - root), library.formula("B", b1 + root)
        # N + M p is a multiple of the denominator's slope, plus a constant.
        multiple, constant = sympy.div(sympy.Poly(N + M * p, p), sympy.Poly(below, p).diff(p))
        primitive += multiple.as_expr() * sympy.log(below)
        primitive += named("C", constant.as_expr()) * _reciprocal_of_quadratic(b2, A, B)
    of_remainder = (primitive - of_quotient).replace(sympy.log, lambda u: Log(Magnitude(u)))
    working.append(library.rate(p)[1] * of_remainder)
    thin = library.rate(p)[1] * _increment(primitive)

    def between(name: str, start: Expr, end: Expr) -> Expr:
        body = thin.xreplace({START: start, WIDTH: library.define("delta_p", end - start)})
        arguments = {
            logarithm: Log1p(library.formula("u", logarithm.args[0]))
            for logarithm in sorted(body.atoms(Log1p), key=str)
        }
        return library.formula(name, body.xreplace(arguments))

    return PressureIntegral("division and partial fractions", between, conditions, working, a)


def _reciprocal_of_quadratic(b2: Expr, A: Expr, B: Expr) -> Expr:
    """The integral over p of b2 / ((A + b2 p) (B + b2 p)), as one logarithm."""
    u, first, second = sympy.symbols("u first second")
    fractions = sympy.apart(1 / ((u + first) * (u + second)), u)
    weight = sympy.cancel(fractions * (u + first)).subs(u, -first)
    # The two weights are opposite, since the fractions must cancel at infinity.
    logarithm = sympy.log((u + first) / (u + second))
    return (weight * logarithm).xreplace({u: b2 * p, first: A, second: B})


@cache
def gauss_legendre(nodes: int) -> list[tuple[Expr, Expr]]:
    """The Gauss-Legendre rule on [0, 1], as a pair (position, weight) for each node."""
    with mpmath.workdps(DIGITS):
        positions, weights = mpmath.gauss_quadrature(nodes, "legendre")
        return [
            (sympy.Rational(str((1 + position) / 2)), sympy.Rational(str(weight / 2)))
            for position, weight in zip(positions, weights, strict=True)
        ]


def _quadrature_values(v: Expr, points: dict[str, np.ndarray], nodes: int) -> np.ndarray:
    positions, weights = np.array(gauss_legendre(nodes), dtype=float).T
    values = evaluate(v, points | {"p": positions[:, None] * points["p"]})
    integral: np.ndarray = points["p"] * (weights[:, None] * values).sum(axis=0)
    return integral


def _quadrature(library: Library, v: Expr, nodes: int, reason: str) -> PressureIntegral:
    def between(name: str, start: Expr, end: Expr) -> Expr:
        width = library.define("delta_p", end - start)
        mean = sum(
            weight * at(v, p=library.formula("p_node", start + position * width))
            for position, weight in gauss_legendre(nodes)
        )
        return library.formula(name, library.rate(p)[1] * width * library.formula("v_mean", mean))

    return PressureIntegral(
        f"Gauss-Legendre quadrature of order {nodes}", between, nodes=nodes, reason=reason
    )
