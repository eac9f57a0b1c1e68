"""Check the conditions that the closed forms and the solvers need, over the whole range."""

from collections.abc import Iterator

import numpy as np
import sympy

from ..derive.catalog import Function
from ..derive.conventions import is_salinity
from ..derive.derivation import Derivation
from ..derive.solvers import residual_of
from ..emit.module import Module
from ..notation.solving import Solve
from ..physics.enthalpy import pressure_integral
from ..symbolic.elementary import Log1p
from ..symbolic.expansion import inline
from ..symbolic.numeric import Array, Points, evaluate
from ..symbolic.sampling import spread
from ..symbolic.signs import Sign, sign_over
from ..symbolic.singular import with_limits
from .findings import MEASUREMENT, PROOF, Finding, describe_point, judge, result_label
from .implementations import Implementation
from .inputs import Waters, must_solve, rounding_of

_POINTS = 10_000
# How far from its root a solver may end, as a share of the unknown's scale.
_MISS = 5e-13


def conditions(module: Module, code: Implementation) -> Iterator[Finding]:
    derivation = module.derivation
    if derivation.variant:
        yield _signs("Poles", "over the range, ", derivation.potential.signs)
    if derivation.integral and derivation.integral.conditions:
        signs = {
            name: sign_over(value, derivation.potential.axes, derivation.potential.box)
            for name, value in derivation.integral.conditions.items()
        }
        yield _signs("Closed form", "", signs)
        yield from _logarithms(module)
    waters = Waters(derivation, _POINTS, edge=11)
    yield _finite(module, code, waters)
    yield from _solvers(module, code, waters)


def _signs(check: str, start: str, signs: dict[str, Sign]) -> Finding:
    detail = "; ".join(
        f"{name} {'>' if sign.value > 0 else '<'} 0 ({sign.least:.3g} to {sign.greatest:.3g})"
        for name, sign in signs.items()
    )
    faults = [
        f"{name} reaches zero near {s.nearest_zero}" for name, s in signs.items() if not s.value
    ]
    kind = PROOF if all(sign.proved for sign in signs.values()) else MEASUREMENT
    return judge(check, kind, start + detail, faults)


def _logarithms(module: Module) -> Iterator[Finding]:
    points = spread(module.derivation.potential.box, _POINTS, edge=11)
    logarithms = inline(module.derivation.scope(pressure_integral)).atoms(Log1p)
    ranges = sorted(
        (float(values.min()), float(values.max()))
        for values in (evaluate(sympy.S.One + call.args[0], points) for call in logarithms)
    )
    if ranges:
        detail = "their arguments run over " + " and ".join(
            f"{a:.2f} to {b:.2f}" for a, b in ranges
        )
        if module.name == "rational48":
            detail += " (the manual says 0.4 to 1.0 and 1.0 to 3.5)"
        faults = [f"an argument falls to {low:.3g}" for low, _ in ranges if not low > 0]
        yield judge("Logarithms", MEASUREMENT, detail, faults)


def _first(state: Points, names: tuple[str, ...], bad: Array) -> str:
    index = int(bad.argmax())
    return f"at {bad.sum()} points, such as {describe_point({n: state[n][index] for n in names})}"


def _finite(module: Module, code: Implementation, waters: Waters) -> Finding:
    """Check that every result of every kernel is finite over the range.

    There are two exceptions: some limits in fresh water are infinite, and some equations have no
    root.
    """
    faults, fewest = [], np.inf
    for function in (kernel.function for kernel in module.kernels):
        points = waters(function)
        fresh = np.any([points[name] == 0 for name in function.arguments if is_salinity(name)], 0)
        for position, values in enumerate(code(function, points)):
            root, fewest = function.results[position].quantity.root, min(fewest, len(values))
            bad = np.isnan(values) | (np.isinf(values) & ~fresh)
            if bad.any() and (root is None or root.valid is None):
                where = _first(points, function.arguments, bad)
                faults.append(f"{result_label(function, position)} is not finite {where}")
    detail = f"every result is finite at {fewest} points or more, except for limits in fresh water"
    return judge("Denominators", MEASUREMENT, detail, faults)


def distance_from_root(derivation: Derivation, root: Solve, points: Points, guess: Array) -> Array:
    """Estimate how far `guess` is from the root at each point, by the length of a Newton step."""
    unknown, residual = derivation.scope(root.unknown), residual_of(derivation.scope, root)
    step = with_limits(residual) / with_limits(residual.diff(unknown))
    distance: Array = np.abs(evaluate(step, points | {unknown.name: guess}))
    return distance


def within_range(derivation: Derivation, function: Function, root: Solve, values: Array) -> Array:
    box = derivation.catalog.range_of(function)
    low, high = box.get(derivation.scope(root.unknown).name, (-np.inf, np.inf))
    inside: Array = (low <= values) & (values <= high)
    return inside


def _solvers(module: Module, code: Implementation, waters: Waters) -> Iterator[Finding]:
    """Check that each result that comes from a solver is the root of its equation.

    Where the sample water's own value solves the equation, an inverse must give that value back.
    Elsewhere, as for the potential temperature at another pressure, its answer must be a root.
    """
    derivation, faults = module.derivation, []
    for function in (kernel.function for kernel in module.kernels):
        for position, result in enumerate(function.results):
            if (root := result.quantity.root) is None:
                continue
            points = waters(function)
            found, own = (
                code(function, points)[position],
                points[derivation.scope(root.unknown).name],
            )
            allowed = _MISS * float(root.unknown.scale or 0) + rounding_of(derivation, root, points)
            misses = distance_from_root(derivation, root, points, found)
            if root.near is None:
                is_root = distance_from_root(derivation, root, points, own) <= allowed
                misses = np.where(is_root, np.abs(found - own), misses)
                wanted = must_solve(derivation, root, points)
            else:
                wanted = within_range(derivation, function, root, found)
            if (bad := wanted & ~(misses <= allowed)).any():
                worst = misses[bad].max()
                how = "gives NaN" if np.isnan(worst) else f"is off by up to {worst:.1e}"
                where = _first(points, function.arguments, bad)
                faults.append(f"{result_label(function, position)} {how}, missing its root {where}")
    if roots := dict.fromkeys(root for kernel in module.kernels for root in kernel.roots):
        steps = ", ".join(f"{root.name} ({root.iterations} {root.method})" for root in roots)
        yield judge("Solvers", MEASUREMENT, f"every inverse finds its root; steps: {steps}", faults)
