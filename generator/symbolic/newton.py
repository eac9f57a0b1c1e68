"""Build solvers for equations, each with a fixed number of Newton or Halley steps.

The number is fixed because a loop with no exit vectorises and can be traced.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy

from .library import Library
from .numeric import Array, Points, evaluate
from .operations import AtMost, Both, Expr, Magnitude, NotOffered, Valid, Where, larger, smaller
from .singular import with_limits
from .steps import Root, Stage

MOST_STEPS = 8
# By order of convergence: a last step below this share of the unknown's scale leaves an error
# below 1e-13 of it.
_LAST_STEP = {
    3: sympy.Rational(4, 10**5),
    2: sympy.Rational(3, 10**7),
    1.5: sympy.Rational(2, 10**9),
}
_PAST_BOUND = sympy.Rational(1, 10**11)
# As a share of the unknown's scale. Single precision rounds by about as much.
_ERROR_IN_SINGLE = 3e-8


@dataclass(frozen=True)
class Equation:
    """An equation `residual = 0`, and what is known of its root.

    label: what the comments in generated code call the unknown.
    samples: arguments over which the solver must converge.
    scale: the size of the unknown, of which the root is found to 1e-13.
    start, basis: the first guess is `start` plus a least-squares combination of `basis`.
    order: 3 takes Halley's steps; 2 and 1.5 take Newton's (1.5 where the curvature is unbounded).
    noise: a residual this small is rounding, and counts as zero. A double root needs it.
    clamped: a root beyond a bound gives the bound, where it would otherwise give NaN.
    """

    name: str
    label: str
    unknown: Expr
    residual: Expr
    samples: Points
    start: Expr
    scale: Expr
    basis: Sequence[Expr] = ()
    order: float = 3
    bounds: tuple[Expr, Expr] | None = None
    noise: Expr = 0
    clamped: bool = False


class SolvedRoot(Root):
    """A Root step that keeps its Equation, so that it can be solved again in single precision."""

    def __init__(
        self, library: Library, body: Expr, equation: Equation, method: str, iterations: int
    ) -> None:
        name, unknown, residual = equation.name, equation.unknown, equation.residual
        super().__init__(library, name, body, unknown, residual, method, iterations)
        self.equation = equation


def solve(library: Library, equation: Equation, known_roots: Array | None = None) -> Expr:
    """Build a solver for the equation, as a Root step whose body is a fixed number of iterations.

    With f the residual, an iteration subtracts f / f' (Newton) or f f' / (f'^2 - f f'' / 2)
    (Halley), and then applies the bounds. The number of iterations is chosen here, in NumPy:

    1. Iterate from `start` to convergence on the samples, and fit the basis to what `start` missed.
    2. Iterate from that guess, and count the steps that the slowest sample needs.

    The last iteration gives NaN unless its own step was small, so no unconverged number gets out.

    With `known_roots` at the samples, the solver is for single precision. It then takes only as
    many steps as bring it within that precision of them.
    """
    name, unknown = equation.name, equation.unknown

    def named(suffix: str, body: Expr) -> Expr:
        return library.formula(f"{name}_{suffix}", with_limits(sympy.S(body)))

    def bounded(suffix: str, value: Expr) -> Expr:
        if equation.bounds is None:
            return named(suffix, value)
        raised = named("raised", larger(named("free", value), equation.bounds[0]))
        return named(suffix, smaller(raised, equation.bounds[1]))

    residual = named("residual", equation.residual)
    slope = named("slope", equation.residual.diff(unknown))
    if slope == 0:
        raise NotOffered(f"its equation does not depend on {unknown}")
    step = residual / slope
    if equation.order == 3:
        curvature = equation.residual.diff(unknown).diff(unknown)
        step = residual * slope / (slope**2 - residual * curvature / 2)
    if equation.noise != 0:
        step = Where(AtMost(Magnitude(residual), equation.noise), 0, step)
    step = named("step", step)
    improved = bounded("next", unknown - step)

    def is_close(limit: Expr) -> Expr:
        if equation.clamped:
            return AtMost(Magnitude(improved - unknown), limit)
        # Newton's quotient is the test: Halley's step also vanishes where only the slope does.
        close = AtMost(Magnitude(residual), limit * Magnitude(slope) + equation.noise)
        if equation.bounds is None:
            return close
        cut_off = Magnitude(improved - named("free", unknown - step))
        return Both(close, AtMost(cut_off, _PAST_BOUND * equation.scale))

    limit = _LAST_STEP[equation.order] * equation.scale
    # Half the limit on the samples leaves room for the points between them.
    settled = is_close(limit / 2)
    guess = equation.start
    if equation.basis:
        roots, history = _iterate(
            equation, bounded("start", guess), improved, settled, 2 * MOST_STEPS
        )
        guess += _fit(equation, roots, history[-1])
    guess = bounded("guess", guess)
    if known_roots is None:
        count = steps_needed(_iterate(equation, guess, improved, settled, MOST_STEPS)[1])
    else:
        count, last_step = _steps_in_single(equation, guess, improved, known_roots)
        limit = max(limit, sympy.Rational(f"{last_step:.2g}"))

    last = improved if equation.clamped else named("checked", Valid(is_close(limit), improved))
    method = "Halley" if equation.order == 3 else "Newton"

    def stage(body: Expr, remark: str) -> Expr:
        remark = f"{remark} for {equation.label}"
        return body if body.is_Atom else Stage(library, f"{name}_stage", body, remark)()

    value = stage(guess, "First guess")
    for number in range(1, count + 1):
        iteration = stage(
            improved if number < count else last, f"{method} step {number} of {count}"
        )
        value = iteration.xreplace({unknown: value})
    if value.is_Rational:
        return value
    return SolvedRoot(library, value, equation, method, count)()


def solve_in_single(library: Library, root: SolvedRoot, rewritten: Callable[[Expr], Expr]) -> Expr:
    """Build a shorter solver for `root`, which is accurate only to single precision.

    `rewritten` puts each expression of the equation in its form for single precision. If it saves a
    step, the first guess also fits each term of its basis times each argument.
    """
    given = root.equation
    if given.bounds or given.noise != 0:
        raise NotOffered("its solver needs double precision")
    residual, start, *basis = map(
        rewritten, map(sympy.S, (given.residual, given.start, *given.basis))
    )
    terms = basis or [start]
    products = (term * argument for term in terms for argument in root.parameters)
    equations = [
        replace(given, residual=residual, start=start, basis=own)
        for own in (basis, list(dict.fromkeys([*terms, *products])))
    ]
    roots = evaluate(root(), given.samples)

    def steps(equation: Equation) -> int:
        # In a library of its own, so that a trial uses up no names.
        trial = Library(library.argument_names, library.rates)
        return int(solve(trial, equation, roots).step.iterations)

    return solve(library, min(equations, key=steps), roots)


def _steps_in_single(
    equation: Equation, guess: Expr, improved: Expr, roots: Array
) -> tuple[int, float]:
    """Count the solver's steps for single precision, and find how large the last step may be.

    The steps must bring the guess to the known `roots`. A step s leaves an error K s^order. The
    samples give K, and so the step that leaves twice the error that they are allowed.
    """
    allowed = _ERROR_IN_SINGLE * float(equation.scale)
    is_found, value = np.isfinite(roots), evaluate(guess, equation.samples)
    for count in range(1, MOST_STEPS + 1):
        before, value = value, evaluate(improved, equation.samples | {equation.unknown.name: value})
        # A smaller error than the initial one would be the rounding of the known roots.
        error = abs(value - roots)[is_found].max(initial=1e-13 * float(equation.scale))
        if error <= allowed:
            step = abs(value - before)[is_found].max(initial=0)
            return count, float(step * (2 * allowed / error) ** (1 / equation.order))
    raise NotOffered("its solver does not converge in single precision")


def steps_needed(history: Sequence[Array]) -> int:
    """The number of steps after which the solver has converged at every sample that has a root.

    `history` tells, for each step, which samples have settled. A sample that has not settled at the
    last step is taken to have no root.
    """
    return next(count for count, done in enumerate(history, 1) if done[history[-1]].all())


def _iterate(
    equation: Equation, guess: Expr, improved: Expr, settled: Expr, count: int
) -> tuple[Array, list[Array]]:
    """Run up to `count` iterations of the solver at the equation's samples, in NumPy.

    Return the last iterate at each sample, and for each step, which samples that step found
    settled.
    """
    value, history = evaluate(guess, equation.samples), []
    for _ in range(count):
        points = equation.samples | {equation.unknown.name: value}
        history.append(evaluate(settled, points).astype(bool))
        value = evaluate(improved, points)
        if history[-1].all():
            break
    return value, history


def _fit(equation: Equation, roots: Array, found: Array) -> Expr:
    """Fit a correction to the first guess, as a least-squares combination of the basis.

    The correction takes `start` towards `roots`, at the samples that `found` marks.
    """
    if found.sum() < len(equation.basis):
        return sympy.S.Zero
    matrix = np.column_stack([evaluate(term, equation.samples)[found] for term in equation.basis])
    sizes = np.abs(matrix).max(axis=0) + np.finfo(float).tiny
    target = (roots - evaluate(sympy.S(equation.start), equation.samples))[found]
    weights = np.linalg.lstsq(matrix / sizes, target, rcond=1e-9)[0]
    scale = float(equation.scale)
    # Rounded far above the noise of any linear-algebra library, so that the output is repeatable.
    rounded = [round(float(weight) / scale, 5) * scale for weight in weights]
    return sympy.Add(
        *(
            sympy.Rational(f"{weight / size:.4e}") * term
            for weight, size, term in zip(rounded, sizes, equation.basis, strict=True)
        )
    )
