"""Choose the points at which audited code is compared, within the valid range and --range."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ...derive.catalog import Function
from ...derive.conventions import is_salinity
from ...derive.derivation import Derivation
from ...derive.wording import bounds_text
from ...errors import BadInput, excerpt
from ...notation.terms import variables_of
from ...physics import ARGUMENTS
from ...spec.document import suggest
from ...symbolic.numeric import Array, Points
from ...symbolic.sampling import Box, select
from ..inputs import Waters

POINTS = 2000
# If the limits leave too few of the points, this many times as many are drawn.
_OVERSAMPLING = (1, 4, 32)


class Sample:
    """A source of points for a comparison: call it with a function to get that function's points.

    `limits` are the bounds that --range gives.
    """

    def __init__(self, derivation: Derivation, functions: Sequence[Function], limits: Box) -> None:
        self.derivation, self.limits = derivation, limits

        @cache
        def waters(count: int) -> Waters:
            # A variant's faces count too, such as the surface. A subject's edges are its solvers'.
            edge = 3 if derivation.variant else 0
            return Waters(derivation, count, edge, functions=functions, limits=limits)

        self._waters = waters

    def __call__(self, function: Function) -> Points:
        # In a Gibbs function's range of t, water of the warmest CT lies beyond it at depth.
        own = self.derivation.catalog.range_of(function) if self.derivation.variant else {}
        own = {name: span for name, span in own.items() if name in function.arguments}
        for factor in _OVERSAMPLING:
            points = self._waters(factor * POINTS)(function)
            # Libraries differ by convention in fresh water, where some limits are infinite.
            is_salt = [points[name] != 0 for name in points if is_salinity(name)]
            inside = [is_within(points, own), is_within(points, self.limits), *is_salt]
            (chosen,) = np.nonzero(np.all(inside, axis=0))
            if len(chosen) > POINTS / 2:
                break
        if not len(chosen):
            raise BadInput(f"--range: {function.name} has no water with {bounds_text(self.limits)}")
        return select(points, chosen[:POINTS])


def check_limits(limits: Box, functions: Sequence[Function]) -> None:
    """Refuse a limit of --range that would narrow nothing."""
    known = [own for f in functions for name in f.arguments for own in sorted(_limited_as(name))]
    for name in limits.keys() - known:
        hint = suggest(name, dict.fromkeys(known))
        raise BadInput(f"--range: nothing that is compared takes {excerpt(name)}; {hint}")


def is_within(points: Points, limits: Box) -> Array:
    """A mask of the points that are within the limits.

    A limit on p also holds for related arguments, such as p_deep.
    """
    inside = np.ones(len(next(iter(points.values()))), bool)
    for name, values in points.items():
        for limited in _limited_as(name) & limits.keys():
            low, high = limits[limited]
            inside &= (low <= values) & (values <= high)
    return inside


def _limited_as(name: str) -> set[str]:
    """The names under which a limit of --range applies to the argument `name`.

    They are the argument itself, and any argument of the same unit that its typical values are made
    of.
    """
    argument = ARGUMENTS.get(name)
    if argument is None or argument.typical is None:
        return {name}
    sources = variables_of(argument.typical)
    return {name, *(other for other in sources if ARGUMENTS[other].unit == argument.unit)}
