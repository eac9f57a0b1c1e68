"""The basis functions of a fit, which are products of Chebyshev polynomials over the range.

They keep the least squares well conditioned. A set of terms that holds every divisor of each of
its monomials spans the same functions in either basis, so the fit converts back exactly.
"""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache

import numpy as np
import sympy
from numpy.polynomial import chebyshev, polynomial

from ..spec.table import Powers
from ..spec.variant import ReducedVariable
from ..symbolic.numeric import Array, Points
from ..symbolic.sampling import Box


@cache
def divisors(term: Powers) -> frozenset[Powers]:
    return frozenset(itertools.product(*(range(power + 1) for power in term)))


@cache
def _chebyshev_in_powers(degree: int, centre: Fraction, radius: Fraction) -> list[Fraction]:
    u = sympy.Symbol("u")
    scaled = sympy.Poly((u - sympy.Rational(centre)) / sympy.Rational(radius), u)
    expanded = sympy.chebyshevt_poly(degree, u, polys=True).compose(scaled)
    return [Fraction(c.p, c.q) for c in reversed(expanded.all_coeffs())]


def _reduce(variable: ReducedVariable, values: Array) -> tuple[Array, Array]:
    """Evaluate a reduced variable, and its derivative, at these values of its argument."""
    line = float(variable.slope) * values + float(variable.offset)
    if not variable.root:
        return line, np.full_like(line, float(variable.slope))
    with np.errstate(divide="ignore"):
        return np.sqrt(line), float(variable.slope) / (2 * np.sqrt(line))


class Basis:
    def __init__(
        self, variables: Sequence[ReducedVariable], box: Box, terms: Sequence[Powers]
    ) -> None:
        self.variables, self.terms = tuple(variables), list(terms)
        # Terms with gaps, taken from another variant, have to stay monomials.
        self.is_chebyshev = all(divisors(term) <= set(terms) for term in terms)
        self.centres, self.radii, self._largest = [], [], []
        for variable in variables:
            low, high = _reduce(variable, np.array(box[variable.argument]))[0]
            self._largest.append(max(abs(low), abs(high)))
            self.centres.append(Fraction(f"{(low + high) / 2:.8f}" if self.is_chebyshev else 0))
            self.radii.append(Fraction(f"{abs(high - low) / 2:.8g}" if self.is_chebyshev else 1))

    def columns(self, points: Points) -> list[Array]:
        """Evaluate the basis functions, and their derivatives, at the points.

        Returns four matrices: the values, then the derivatives by SA, CT and p. Each has a row for
        each point and a column for each term.
        """
        vander, derive = (
            (chebyshev.chebvander, chebyshev.chebder)
            if self.is_chebyshev
            else (polynomial.polyvander, polynomial.polyder)
        )
        values, slopes = [], []
        for axis, powers in enumerate(np.array(self.terms).T):
            reduced, slope = _reduce(self.variables[axis], points[self.variables[axis].argument])
            centre, radius, degree = (
                float(self.centres[axis]),
                float(self.radii[axis]),
                max(powers.max(), 1),
            )
            table = vander((reduced - centre) / radius, degree)
            values.append(table[:, powers])
            derivatives = table[:, :-1] @ derive(np.eye(degree + 1))
            with np.errstate(invalid="ignore"):
                slopes.append(derivatives[:, powers] * (slope / radius)[:, None])
        x, y, z = values
        return [x * y * z, slopes[0] * y * z, x * slopes[1] * z, x * y * slopes[2]]

    def _expansion(self, term: Powers) -> dict[Powers, Fraction]:
        """Expand one basis function into monomials, and return the coefficient of each monomial."""
        if not self.is_chebyshev:
            return {term: Fraction(1)}
        x, y, z = map(_chebyshev_in_powers, term, self.centres, self.radii)
        return {(i, j, k): x[i] * y[j] * z[k] for i, j, k in divisors(term)}

    def monomials(self, weights: Mapping[Powers, Fraction]) -> dict[Powers, Fraction]:
        total: dict[Powers, Fraction] = defaultdict(Fraction)
        for term, weight in weights.items():
            for powers, value in self._expansion(term).items():
                total[powers] += weight * value
        return dict(total)

    def monomial_sizes(self, chosen: Sequence[int]) -> Array:
        """The matrix that turns the chosen terms' weights into the sizes of the fit's monomials.

        A monomial's size is its coefficient times its largest magnitude in the range.
        """
        terms = [self.terms[n] for n in chosen]
        rows = np.array(
            [[float(e.get(row, 0)) for row in terms] for e in map(self._expansion, terms)]
        )
        sizes: Array = (rows * np.prod(np.power(self._largest, terms), axis=1)).T
        return sizes
