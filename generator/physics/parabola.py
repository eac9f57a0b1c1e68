"""Make first guesses for an equation that has a root on each side of a turning point.

Near the turning point the slope vanishes and Newton's method would fly off. So the guesses are the
roots of the parabola, depth + slope x + curvature x^2 / 2, that touches the residual there:
x = -2 depth / reach and x = -reach / curvature, with reach = slope + sqrt(discriminant).
"""

from ..notation import Argument, At, Named
from ..symbolic.operations import Expr, Sqrt, larger, smaller


def either_side(
    unknown: Argument, turning: Expr, residual: Expr, slope: Expr, curvature: Expr
) -> tuple[Expr, Expr]:
    """The first guesses for the two roots of `residual`: above `turning`, and below it.

    `turning` is the turning point. It may instead be a bound at which the slope is positive.
    """
    depth, rise, bend = (
        Named(
            f"parabola_{n}", At(value, {unknown.name: turning}), "The parabola at the turning point"
        )
        for n, value in enumerate((smaller(residual, 0), larger(slope, 0), curvature))
    )
    reach = Named("parabola_reach", rise + Sqrt(larger(rise**2 - 2 * depth * bend, 0)))
    return turning - 2 * depth / reach, turning - reach / bend
