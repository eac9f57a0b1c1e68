"""Turn an equation in physics/, written with `Solve`, into a solver of the symbolic engine."""

from ..notation.solving import Solve
from ..spec.variant import Variant
from ..symbolic.library import Library
from ..symbolic.newton import Equation, solve
from ..symbolic.operations import Expr, Valid
from .regions import Bind, region_points


def residual_of(bind: Bind, root: Solve) -> Expr:
    left, right = map(bind, root.sides)
    return left - right


def derive_root(
    bind: Bind, library: Library, variant: Variant | None, root: Solve, name: str
) -> Expr:
    assert root.unknown.scale
    unknown = bind(root.unknown)
    equation = Equation(
        name=name,
        label=unknown.name,
        unknown=unknown,
        residual=residual_of(bind, root),
        start=bind(root.start),
        basis=[bind(term) for term in root.fit],
        bounds=(bind(root.bounds[0]), bind(root.bounds[1])) if root.bounds else None,
        samples=region_points(bind, variant, root.over, root.variables),
        scale=root.unknown.scale,
        order=root.order,
        noise=root.noise,
        clamped=root.clamped,
    )
    found = solve(library, equation)
    if root.only_if is None:
        return found
    return library.formula(f"{name}_accepted", Valid(bind(root.only_if), found), "NaN if refused")
