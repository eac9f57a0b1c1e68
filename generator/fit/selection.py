"""Solve the least-squares problem of a fit, and choose which terms the polynomial has."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..physics.constants import PA_PER_DBAR
from ..symbolic.numeric import Array, Points
from ..symbolic.sampling import Box
from .basis import Basis, divisors

# An error in a derivative counts as the density error that it builds up over this share of the
# range. These shares balance the errors as the published 75-term fit does.
_SHARES = {"SA": 1 / 28, "CT": 1 / 7, "p": 1 / 6}
_LINEAR = ((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1))
_LOOK_AHEAD = 2
_LEVELLING_ROUNDS = 15


def _triangle(rows: Array) -> Array:
    factor: Any = np.linalg.qr(rows, mode="r")
    return np.asarray(factor)


class Problem:
    """The least-squares problem of fitting specific volume and its derivatives in one basis.

    Each row is scaled to be a density error in kg/m3. A selection, such as `chosen`, is a list of
    indexes into the basis's terms.
    """

    def __init__(self, basis: Basis, box: Box, points: Points, exact: Points) -> None:
        self.basis = basis
        v, to_density = exact["specvol"], exact["rho"][:, None] ** 2
        slopes = (
            -exact["beta"] * v,
            exact["alpha"] * v,
            -int(PA_PER_DBAR.value) * (v / exact["sound_speed"]) ** 2,
        )
        blocks = [
            to_density * np.column_stack([columns, target])
            for columns, target in zip(basis.columns(points), (v, *slopes), strict=True)
        ]
        self.density = blocks[0]
        # The largest sum of the monomials' sizes that leaves v and its anomalies 13 good digits.
        self._largest_sum = 1.5 * v.max() + 120 * np.ptp(v)
        lengths = [_SHARES[name] * (high - low) for name, (low, high) in box.items()]
        rows = np.vstack(
            [length * block for length, block in zip(lengths, blocks[1:], strict=True)]
        )
        # A triangular factor stands for all the rows; the last column is the target.
        self._derivatives = _triangle(rows[np.isfinite(rows).all(axis=1)])
        self._all = _triangle(np.vstack([self.density, self._derivatives]))

    @staticmethod
    def _solve(rows: Array) -> Array:
        sizes = np.linalg.norm(rows[:, :-1], axis=0)
        weights: Array = np.linalg.lstsq(rows[:, :-1] / sizes, rows[:, -1], rcond=1e-13)[0] / sizes
        return weights

    def least_squares(self, chosen: Sequence[int]) -> Array:
        return self._solve(self._all[:, [*chosen, -1]])

    def misfit(self, chosen: Sequence[int], weights: Array) -> float:
        return float(np.linalg.norm(self._all[:, chosen] @ weights - self._all[:, -1]))

    def errors(self, chosen: Sequence[int], weights: Array) -> Array:
        errors: Array = np.abs(self.density[:, chosen] @ weights - self.density[:, -1])
        return errors

    def levelled(self, chosen: Sequence[int], goal: float) -> tuple[Array, float]:
        """Fit the chosen terms so as to bring the largest density error down towards `goal`.

        The method is Lawson's reweighting. Returns the best weights found, and their largest
        density error.
        """
        density, derivatives = self.density[:, [*chosen, -1]], self._derivatives[:, [*chosen, -1]]
        emphasis, tried = np.ones(len(density)), []
        weights = self.least_squares(chosen)
        for _ in range(_LEVELLING_ROUNDS):
            errors = self.errors(chosen, weights)
            tried.append((weights, float(errors.max())))
            if errors.max() <= goal:
                break
            emphasis *= errors + errors.max() / 20
            emphasis /= emphasis.mean()
            weights = self._solve(np.vstack([np.sqrt(emphasis)[:, None] * density, derivatives]))
        return min(tried, key=lambda attempt: attempt[1])

    def tamed(self, chosen: Sequence[int], weights: Array) -> Array:
        """Adjust the weights so that the monomials do not cancel enough to lose digits in doubles.

        Such cancelling comes with more terms than a narrow range needs, so a penalty on the
        monomials' sizes costs little accuracy.
        """
        sizes = self.basis.monomial_sizes(chosen)
        rows = self._all[:, [*chosen, -1]]
        for exponent in np.arange(-10, 6, 0.5):
            if np.abs(sizes @ weights).sum() <= self._largest_sum:
                break
            penalty = np.column_stack([10**exponent * sizes, np.zeros(len(sizes))])
            weights = self._solve(np.vstack([rows, penalty]))
        return weights

    def growing(self, most: int) -> Iterator[list[int]]:
        """Yield ever larger selections of terms, up to `most` terms.

        Each step adds the group of terms that removes the most misfit for each term added.
        """
        terms = self.basis.terms
        index = {term: n for n, term in enumerate(terms)}
        rest, chosen = self._all.copy(), list[int]()
        addition = [index[term] for term in _LINEAR]
        while True:
            for n in addition:
                direction = rest[:, n] / np.linalg.norm(rest[:, n])
                rest -= np.outer(direction, direction @ rest)
            chosen = chosen + addition
            yield chosen
            have = {terms[n] for n in chosen}
            # A term brings its divisors with it, so one that helps little cannot block the next.
            lacking = (divisors(term) - have for term in terms)
            room = min(_LOOK_AHEAD, most - len(chosen))
            groups = [
                sorted(index[t] for t in group) for group in lacking if 0 < len(group) <= room
            ]
            if not groups:
                return
            gains = [
                np.sum((rest[:, -1] @ np.linalg.qr(rest[:, g])[0]) ** 2) / len(g) for g in groups
            ]
            addition = groups[int(np.argmax(gains))]

    def without_least_useful(self, chosen: Sequence[int]) -> list[int] | None:
        terms = self.basis.terms
        needed = {*_LINEAR, *(d for n in chosen for d in divisors(terms[n]) if d != terms[n])}
        # Dropping a term raises the squared misfit by its weight squared over its variance.
        inverse = np.linalg.pinv(_triangle(self._all[:, chosen]))
        losses = self.least_squares(chosen) ** 2 / np.sum(inverse**2, axis=1)
        spare = [
            (loss, n) for loss, n in zip(losses, chosen, strict=True) if terms[n] not in needed
        ]
        return [n for n in chosen if n != min(spare)[1]] if spare else None

    def fewest_within(self, goal: float, most: int) -> tuple[list[int], Array, float]:
        """Search for a small selection of terms whose largest density error is within `goal`.

        Returns the selection, its weights and its largest error. If `most` terms are not enough, it
        returns the nearest miss.
        """
        for chosen in self.growing(most):
            if self.errors(chosen, self.least_squares(chosen)).max() <= goal:
                break
        best = (chosen, *self.levelled(chosen, goal))
        while best[2] <= goal and (fewer := self.without_least_useful(best[0])):
            attempt = (fewer, *self.levelled(fewer, goal))
            if attempt[2] > goal:
                break
            best = attempt
        return best
