"""Split a formula with logarithms into a polynomial and a rest, so that the two hardly cancel.

In T log(T / T0) - T, each term is far larger than their sum. With log(u) written as
log(u0) + log1p(u / u0 - 1), where u0 is u at zero arguments, the large parts are polynomials, and
cancel exactly in the coefficients.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

import sympy

from .elementary import Log, Log1p
from .expansion import NotPolynomial, expand
from .library import Library
from .operations import Expr
from .steps import LOG_SLOT, RING, Element, Variable

_GROWTH = 10**6


def polynomial_and_rest(
    library: Library, name: str, formula: Expr, axes: Sequence[Variable]
) -> tuple[Element, Expr]:
    """Split the formula into a polynomial in `axes` and a rest, whose sum is the formula.

    The polynomial may have terms in log(x).
    """
    centred, meanings = {}, {}
    for logarithm in sorted(formula.atoms(Log), key=str):
        with suppress(NotPolynomial):
            inner = expand(logarithm.args[0], axes)
            is_plain = all(powers[0] >= 0 and not powers[LOG_SLOT] for powers in inner)
            if is_plain and inner.const() > 0:
                origin = "a logarithm's argument, over its constant term and less 1"
                excess = library.polynomial("u", inner * (1 / inner.const()) - 1, axes, origin)
                meanings[symbol := sympy.Dummy()] = Log1p(excess)
                centred[logarithm] = Log(sympy.QQ.to_sympy(inner.const())) + symbol

    factors: dict[Expr, Element] = defaultdict(lambda: RING.zero)
    rest = sympy.S.Zero
    for term in sympy.Add.make_args(formula):
        try:
            for power, factor in _by_logarithms(term.xreplace(centred), list(meanings), axes):
                factors[power] += factor
        except NotPolynomial:
            rest += term
    for power in (power for power in factors if power != 1):
        origin = f"the factor of a logarithm in {name}"
        factor = library.polynomial(f"{name}_factor", factors[power], axes, origin)
        rest += factor * power.xreplace(meanings)
    return factors[sympy.S.One], rest


def _by_logarithms(
    term: Expr, logarithms: Sequence[Expr], axes: Sequence[Variable]
) -> list[tuple[Expr, Element]]:
    """Write a term as a sum of polynomials, each multiplied by a product of `logarithms`.

    Return a pair (product, polynomial) for each product.
    """
    if not term.has(*logarithms):
        return [(sympy.S.One, expand(term, axes, growth=_GROWTH))]
    factor, varying = term.as_independent(*logarithms, as_Add=False)
    if (collected := varying.as_poly(*logarithms)) is None:
        raise NotPolynomial
    return [
        (sympy.prod(map(pow, logarithms, powers)), expand(factor * own, axes, growth=_GROWTH))
        for powers, own in collected.terms()
    ]
