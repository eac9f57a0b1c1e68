"""The audit's proofs: the checks that can be made in exact arithmetic."""

import itertools
from collections.abc import Iterator

import sympy

from ..derive.derivation import Derivation
from ..emit.module import Module
from ..emit.targets import TARGETS
from ..notation import D
from ..notation.display import listed
from ..physics.arguments import P
from ..physics.constants import PA_PER_DBAR
from ..physics.density import v
from ..physics.enthalpy import pressure_integral
from ..physics.potentials import g
from ..progress import tracked
from ..symbolic.elementary import Log, Log1p
from ..symbolic.expansion import inline
from ..symbolic.operations import Expr, Sqrt
from .findings import MEASUREMENT, PROOF, Finding, judge
from .identities import is_zero
from .lowering import Mismatch, is_misprinted, prove_lowering

p = sympy.Symbol("p")


def proofs(module: Module) -> Iterator[Finding]:
    derivation = module.derivation
    yield lowering(module)
    yield literals(module)
    if derivation.variant:
        yield _mixed_derivatives(derivation)
    if derivation.integral or derivation.scope.is_gibbs:
        yield from _integral(derivation)


def lowering(module: Module) -> Finding:
    """Prove that every program of the module computes the expression that was derived.

    The programs are each kernel's, its form with calls to shared solvers, and those solvers'.
    """
    claims = [
        (s.root.name, program, [s.result], s.given) for s, program in module.shared.solvers.items()
    ]
    for kernel, calling in zip(module.kernels, module.shared.programs, strict=True):
        results = list(module.derivation.results(kernel.function))
        claims.append((kernel.name, kernel.program, results, {}))
        if calling is not kernel.program:
            claims.append((kernel.name, calling, results, {}))
    steps, wrong = 0, []
    for name, program, results, given in tracked(f"{module.name}: proving programs", claims):
        try:
            steps += prove_lowering(program, results, given)
        except Mismatch as step:
            wrong.append(f"{name} does not compute its step {step}")
    detail = f"{len(claims)} programs, rebuilt in {steps} steps, equal what was derived"
    return judge("Lowering", PROOF, detail, wrong)


def literals(module: Module) -> Finding:
    printers = [printer for target in TARGETS.values() for printer in target.printers]
    printers = [p for p in printers if p.in_single is not None or not module.is_single]
    faults = [
        f"{procedure.name}, in {printer.name}"
        for printer in printers
        for printed in [module.printed(printer)]
        for procedure in (*printed.solvers, *printed.kernels)
        if is_misprinted(procedure, printer.single if module.is_single else printer)
    ]
    names = listed(printer.name for printer in printers)
    return judge("Literals", PROOF, f"in {names}, each is its exact constant rounded once", faults)


def _mixed_derivatives(derivation: Derivation) -> Finding:
    variant = derivation.potential.variant
    potentials = {v.symbol: (derivation.scope(v), variant.state)}
    if variant.is_gibbs:
        potentials[g.name] = (derivation.scope(g), variant.arguments)
    names, faults = [], []
    for name, (value, arguments) in potentials.items():
        for one, other in itertools.combinations(map(sympy.Symbol, arguments), 2):
            names.append(f"{name}_{one}_{other}")
            mismatch = value.diff(one).diff(other) - value.diff(other).diff(one)
            if not (is_zero(mismatch) or is_zero(mismatch, open_polynomials=True)):
                faults.append(f"{names[-1]} is not {name}_{other}_{one}")
    return judge("Mixed derivatives", PROOF, f"{', '.join(names)} commute", faults)


def _integral(derivation: Derivation) -> Iterator[Finding]:
    scope, integral = derivation.scope, derivation.integral
    if integral and integral.nodes:
        detail = (
            f"not provable: the integral is by {integral.method}, since {integral.reason}. "
            "Its error is measured against the multiprecision reference"
        )
        yield Finding("h_P = v", MEASUREMENT, None, detail)
        return
    method = f"integration ({integral.method})" if integral else "g - (T0 + t) g_t"
    holds = is_zero(scope(D(pressure_integral, P) - v), open_polynomials=True)
    yield judge("h_P = v", PROOF, f"with h from {method}", [] if holds else ["they differ"])
    if integral and "b2" in integral.conditions and len(integral.numerator) <= 4:
        a, b = [*integral.numerator, 0, 0, 0][:4], list(integral.conditions.values())[:3]
        h = inline(scope(pressure_integral)).replace(Log1p, lambda u: Log(1 + u))
        holds = is_zero(h - _manual_integral(*a, *b))
        detail = "the derived integral equals the manual's closed form"
        yield judge("Eqn. (A.30.6)", PROOF, detail, [] if holds else ["they differ"])


def _manual_integral(*coefficients: Expr) -> Expr:
    """The TEOS-10 manual's closed form for the pressure integral of specific volume.

    It is Eqns. (A.30.4) and (A.30.6), less cp0 CT. It serves only for comparison; no code comes
    from it.
    """
    a0, a1, a2, a3, b0, b1, b2 = coefficients
    pascals = PA_PER_DBAR.value
    N = pascals * (a0 + 2 * a3 * b0 * b1 / b2**2 - a2 * b0 / b2)
    M = pascals * (a1 + 4 * a3 * b1**2 / b2**2 - a3 * b0 / b2 - 2 * a2 * b1 / b2)
    A, B = b1 - Sqrt(b1**2 - b0 * b2), b1 + Sqrt(b1**2 - b0 * b2)
    return inline(
        pascals * (a2 / b2 - 2 * a3 * b1 / b2**2) * p
        + pascals * a3 / (2 * b2) * p**2
        + M / (2 * b2) * Log(1 + 2 * b1 / b0 * p + b2 / b0 * p**2)
        + (N - b1 / b2 * M) / (B - A) * Log(1 + p * b2 / A * (B - A) / (B + b2 * p))
    )
