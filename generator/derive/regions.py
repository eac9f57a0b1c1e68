"""Make the points at which to try a solver or a function, with a value for each argument."""

import itertools
from collections.abc import Callable, Iterable

import numpy as np
import sympy

from ..notation.solving import Box, Domain, Region
from ..notation.terms import variables_of
from ..physics import ARGUMENTS, ENTRIES
from ..physics.funnel import sampled
from ..spec.variant import Variant
from ..symbolic.numeric import Array, Points, evaluate
from ..symbolic.operations import Expr
from ..symbolic.sampling import halton, join, select, spread
from ..symbolic.singular import with_limits

# The type of a Scope, which translates an expression in terms to one in steps.
Bind = Callable[[Expr], Expr]


def values_at(bind: Bind, expression: Expr, points: Points) -> Array:
    return np.array(evaluate(with_limits(bind(expression)), points))


def domain_points(bind: Bind, variant: Variant, count: int = 500, edge: int = 5) -> Points:
    """Sample points where the variant is meant to hold: its range, or the funnel within that."""
    if not variant.funnel:
        return spread(variant.box, count, edge)
    points = spread(variant.box, 5 * count, edge)
    return select(points, values_at(bind, sampled, points))


def with_arguments(bind: Bind, points: Points, names: Iterable[str]) -> Points:
    """Add to the points a value for each argument in `names` that they lack.

    A value comes from the function that supplies the argument, else from its typical value, else
    from its span. A supplied value, such as rho, is of the same water as the point, so that an
    inverse function has the point as its root.
    """
    suppliers = {e.supplies: next(iter(e.results.values())) for e in ENTRIES.values() if e.supplies}
    points, bases = dict(points), filter(sympy.isprime, itertools.count(23))

    def add(name: str) -> None:
        argument = ARGUMENTS[name]
        if (own := bind(argument).name) in points:
            return
        source = suppliers.get(argument, argument.typical)
        if source is not None:
            for other in sorted(variables_of(source)):
                add(other)
            points[own] = values_at(bind, source, points)
        elif argument.span:
            low, high = argument.span
            points[own] = low + (high - low) * halton(len(next(iter(points.values()))), next(bases))
        else:
            raise TypeError(f"nothing supplies {name}, and it has no typical value or span")

    for name in sorted(names):
        add(name)
    return points


def region_points(
    bind: Bind, variant: Variant | None, region: Region, names: Iterable[str]
) -> Points:
    def of_box(box: Box | Domain) -> Points:
        if isinstance(box, Box) and box.bounds:
            bounds = {
                bind(argument).name: (float(bind(low)), float(bind(high)))
                for argument, (low, high) in box.bounds.items()
            }
            return spread(bounds, box.count, box.edge)
        if variant is None:
            raise TypeError("it belongs to no variant, so its solver needs a Region with bounds")
        if isinstance(box, Domain):
            return domain_points(bind, variant, box.count)
        return spread(variant.box, box.count, box.edge)

    points = join(*map(of_box, region.boxes))
    for argument, source in region.made.items():
        points[bind(argument).name] = values_at(bind, source, points)
    points = with_arguments(bind, points, names)
    if region.only is not None:
        chosen = values_at(bind, region.only, points).astype(bool)
        points = select(points, chosen) if chosen.any() else points
    return points
