"""Fit a polynomial to specific volume, then measure its errors at points not used in the fit."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..derive.comparison import gibbs_properties, properties
from ..derive.conventions import axis, new_library
from ..derive.ocean import across_funnel, in_funnel
from ..derive.potential import table_element
from ..errors import BadInput
from ..progress import say, tracked
from ..spec.table import Powers
from ..spec.variant import ReducedVariable
from ..symbolic.numeric import Array, Points, evaluate_all
from ..symbolic.sampling import join, select, spread
from .basis import Basis
from .request import MOST_TERMS, Request
from .selection import Problem

STATE = ("SA", "CT", "p")
DIGITS = 17
_CANDIDATES = [t for t in itertools.product(range(14), range(11), range(8)) if sum(t) <= 13]
# x is sqrt(SA + offset), or with None, linear in SA. Which needs fewest terms depends on the range.
_OFFSETS = (None, 24, 6, 1, Fraction(1, 10))
# The share of the tolerance kept in hand for the gaps between the test points.
_MARGIN = 0.01


@dataclass(frozen=True)
class Fit:
    variables: tuple[ReducedVariable, ...]
    terms: dict[Powers, Fraction]
    rms: dict[str, float]
    largest: dict[str, float]
    tested_at: int

    def meets(self, tolerance: float | None) -> bool:
        return tolerance is None or self.largest["rho"] <= (1 - _MARGIN) * tolerance


def fitted_properties(
    variables: Sequence[ReducedVariable], terms: Mapping[Powers, Fraction], points: Points
) -> Points:
    library = new_library()
    axes = [axis(library, variable) for variable in variables]
    v = library.polynomial("v", table_element(terms), axes, "the fit")
    return evaluate_all(properties(library, v, STATE), points)


def within(request: Request, shares: Sequence[Array]) -> Points:
    """Turn fractions from 0 to 1, along SA, CT and p, into points of the region to be fitted."""
    SA, CT, p = (
        low + share * (high - low)
        for share, (low, high) in zip(shares, request.box.values(), strict=True)
    )
    return (
        across_funnel(shares[0], shares[1], p) if request.funnel else {"SA": SA, "CT": CT, "p": p}
    )


def _lattice(request: Request, sides: Sequence[int]) -> Points:
    """A grid of points over the region to be fitted, with `sides` points along SA, CT and p.

    The grid includes the faces and corners, and is denser near them, where a fit errs most.
    """
    shares = [(1 - np.cos(np.linspace(0, np.pi, side))) / 2 for side in sides]
    if request.funnel:
        shares[2] = np.append(shares[2], 499.999 / request.box["p"][1])  # The funnel's shoulder.
    return within(request, [share.ravel() for share in np.meshgrid(*shares)])


def _uniform(request: Request, count: int, unseen: bool) -> Points:
    count *= 3 if request.funnel else 1
    points = spread(request.box, count, edge=0, bases=(7, 11, 13) if unseen else (2, 3, 5))
    return select(points, in_funnel(points)) if request.funnel else points


def _with_exact(points: Points) -> tuple[Points, Points]:
    exact = gibbs_properties(STATE, points)
    if not all(np.isfinite(values).all() for values in exact.values()):
        raise BadInput("the Gibbs function cannot be evaluated over all of this range; narrow it")
    return points, exact


def _bases(request: Request) -> list[Basis]:
    if request.like:
        (terms,) = request.like.parts.values()
        return [Basis(request.like.variables, request.box, list(terms))]
    ends = {name: [Fraction(repr(end)) for end in pair] for name, pair in request.box.items()}
    x, y, z = (
        ReducedVariable(name, argument, 2 / (high - low), -(high + low) / (high - low))
        for name, (argument, (low, high)) in zip("xyz", ends.items(), strict=True)
    )
    saltiest = ends["SA"][1]
    choices = [
        x
        if offset is None
        else ReducedVariable("x", "SA", 1 / (saltiest + offset), offset / (saltiest + offset), True)
        for offset in _OFFSETS
    ]
    return [Basis((choice, y, z), request.box, _CANDIDATES) for choice in choices]


def _attempt(
    request: Request, problem: Problem, goal: float | None
) -> tuple[tuple[float, ...], dict[Powers, float]]:
    """Choose and fit the terms of one basis, and return a rank and each chosen term's weight.

    A lower rank means a better fit.
    """
    if goal and not (request.like or request.terms):
        chosen, weights, _ = problem.fewest_within(goal, MOST_TERMS)
    else:
        chosen = list(range(len(problem.basis.terms)))
        if request.terms:
            *_, chosen = problem.growing(request.terms)
        weights, _ = problem.levelled(chosen, goal or np.inf)
    weights = problem.tamed(chosen, weights)
    largest = float(problem.errors(chosen, weights).max())
    rank = (max(largest, goal or np.inf), len(chosen), problem.misfit(chosen, weights))
    return rank, {problem.basis.terms[n]: float(w) for n, w in zip(chosen, weights, strict=True)}


def _table(basis: Basis, weights: Mapping[Powers, float]) -> dict[Powers, Fraction]:
    exact = {term: Fraction(weight) for term, weight in weights.items()}
    return {
        term: Fraction(f"{float(value):.{DIGITS - 1}e}")
        for term, value in basis.monomials(exact).items()
    }


def fit(request: Request) -> Fit:
    say("sampling the Gibbs function")
    # A bound on the largest error needs the edges; an rms error needs an even spread.
    seen = (
        _lattice(request, (19, 15, 11))
        if request.tolerance
        else _uniform(request, 6000, unseen=False)
    )
    training = _with_exact(seen)
    even = _uniform(request, 30_000, unseen=True)
    unseen, exact = _with_exact(join(even, _lattice(request, (60, 48, 32))))
    problems = [Problem(basis, request.box, *training) for basis in _bases(request)]

    goal = request.tolerance and (1 - 3 * _MARGIN) * request.tolerance
    while True:
        attempts = [
            (*_attempt(request, problem, goal), problem)
            for problem in tracked("trying forms", problems)
        ]
        rank, weights, best = min(attempts, key=lambda attempt: attempt[0])
        terms = _table(best.basis, weights)
        fitted = fitted_properties(best.basis.variables, terms, unseen)
        errors = {name: np.abs(values - exact[name]) for name, values in fitted.items()}
        result = Fit(
            best.basis.variables,
            terms,
            {name: float(np.sqrt(np.mean(e[: len(even["p"])] ** 2))) for name, e in errors.items()},
            {name: float(e.max()) for name, e in errors.items()},
            len(unseen["p"]),
        )
        if result.meets(request.tolerance) or not (goal and request.tolerance) or rank[0] > goal:
            return result
        # It met the goal where it was fitted, but not between those points.
        goal *= (1 - 3 * _MARGIN) * request.tolerance / result.largest["rho"]
