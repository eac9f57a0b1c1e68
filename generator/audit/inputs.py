"""Choose the points at which to try each function, with a value for each of its arguments."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy

from ..derive.catalog import Function
from ..derive.derivation import Derivation
from ..derive.regions import domain_points, region_points, values_at, with_arguments
from ..errors import BadInput
from ..notation.solving import Box, Region, Solve
from ..notation.terms import variables_of
from ..physics import ARGUMENTS
from ..symbolic.numeric import Array, Points
from ..symbolic.sampling import Box as Limits
from ..symbolic.sampling import halton, join, select, spread
from .atlas import look_up


class Waters:
    """A source of sample points: call it with a function to get values for the arguments.

    The points are `count` evenly spread ones, and a lattice with `edge` points on a side.
    The points lie in the variant's domain, or in the range of a function that has no variant. With
    `corners`, they are the corners of the whole range and exactly `count` within the domain.
    With `functions`, it serves only those. With `limits`, the boxes that it draws from are cut to
    them; an argument that is computed from others may still lie outside.
    """

    def __init__(
        self,
        derivation: Derivation,
        count: int,
        edge: int = 0,
        corners: bool = False,
        functions: Sequence[Function] = (),
        limits: Limits | None = None,
    ) -> None:
        self.derivation, self.count, self.limits = derivation, count, limits or {}
        self.edge = 2 if corners else edge
        self.shared: Points = {}
        if variant := derivation.variant:
            pairs = zip(variant.arguments, variant.box.items(), strict=True)
            variant = replace(variant, range={own: self._cut(*span) for own, span in pairs})
            if corners:
                inner = domain_points(derivation.scope, variant, 4 * count, edge=0)
                points = join(spread(variant.box, 0, edge=2), select(inner, np.arange(count)))
            else:
                points = domain_points(derivation.scope, variant, count, edge)
            names = {name for f in functions or derivation.catalog.functions for name in _needed(f)}
            self.shared = with_arguments(derivation.scope, points, names & ARGUMENTS.keys())

    def __call__(self, function: Function) -> Points:
        if self.shared:
            return self.shared | self._further(function)
        spans = self.derivation.catalog.range_of(function)
        region = function.entry.tried_at or Region(Box({ARGUMENTS[n]: s for n, s in spans.items()}))
        boxes = [self._resized(box, region) for box in region.boxes if isinstance(box, Box)]
        region = Region(*boxes, made=region.made, only=region.only)
        points = region_points(self.derivation.scope, None, region, _needed(function))
        return with_look_up(function, points)

    def _further(self, function: Function) -> Points:
        """Sample values for the function's extra arguments, which a variant file has defined."""
        count = len(next(iter(self.shared.values())))
        bases = filter(sympy.isprime, itertools.count(101))
        spans = {
            n: own.span for n, own in function.records.items() if n not in ARGUMENTS and own.span
        }
        return {
            n: low + (high - low) * halton(count, next(bases)) for n, (low, high) in spans.items()
        }

    def _cut(self, name: str, span: tuple[Any, Any]) -> tuple[Any, Any]:
        least, most = self.limits.get(name, span)
        low, high = max(span[0], least), min(span[1], most)
        if low > high:
            raise BadInput(f"--range: {name} is tried only from {span[0]:g} to {span[1]:g}")
        return low, high

    def _resized(self, box: Box, region: Region) -> Box:
        # The lattice is kept to about the size of one in three dimensions.
        edge = min(self.edge, max(2, int(self.edge ** (3 / len(box.bounds)))))
        bounds = {
            argument: tuple(
                map(sympy.Rational, self._cut(argument.name, (float(low), float(high))))
            )
            for argument, (low, high) in box.bounds.items()
            if argument.name in self.limits and argument not in region.made
        }
        return Box({**box.bounds, **bounds}, self.count, edge)


def with_look_up(function: Function, points: Points) -> Points:
    """Add the atlas's value at each point to the points, if the function's kernel takes it."""
    term = function.look_up
    if term is None or term.input in points:
        return points
    rows = zip(*(points[argument.name].tolist() for argument in term.arguments), strict=True)
    precision = np.result_type(*(points[argument.name] for argument in term.arguments), np.float32)
    return points | {term.input: np.array([look_up(term.name, *row) for row in rows], precision)}


def _needed(function: Function) -> set[str]:
    """The names of the variables that need sample values, for a function to be checked.

    They are its arguments, the unknowns that it solves for, and the variables of its identities.
    """
    names = {argument.name for argument in function.entry.arguments}
    for result in function.results:
        root = result.quantity.root
        names |= variables_of(*result.quantity.identities, root.unknown if root else 0)
    return names


def must_solve(derivation: Derivation, root: Solve | None, points: Points) -> Array:
    """A mask of the points at which the entry says that the solver must find its root."""
    condition = 1 if root is None or root.valid is None else root.valid
    return values_at(derivation.scope, condition, points).astype(bool)


def rounding_of(derivation: Derivation, root: Solve | None, points: Points) -> Array:
    """How far the rounding of the arguments may move a solver's root, at each point.

    It is 0 if `root` is None.
    """
    return values_at(derivation.scope, root.conditioning if root else 0, points)
