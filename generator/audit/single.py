"""Prove and measure the single-precision forms of a module's kernels."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ..derive.single import SingleDerivation
from ..emit.module import Module
from ..lower.trial import SINGLE_TOLERANCES, share_lost
from ..symbolic.expansion import inline
from ..symbolic.operations import Expr
from ..symbolic.steps import Call
from .findings import MEASUREMENT, PROOF, Finding, judge, result_label
from .identities import is_zero
from .implementations import Implementation, emitted_numpy
from .inputs import Waters
from .proofs import literals, lowering

_POINTS = 20_000


def single_precision(module: Module, codes: Mapping[str, Implementation]) -> Iterator[Finding]:
    """Prove and measure the module's single-precision kernels, and yield each finding.

    `codes` are the compiled kernels. They and the single-precision NumPy code are measured against
    the NumPy code in double precision.
    """
    single = module.single
    if not single.kernels:
        return
    yield _forms(module)
    for finding in (lowering(single), literals(single)):
        yield replace(finding, check=f"{finding.check} in single precision")
    waters, double = Waters(module.derivation, _POINTS, edge=11), emitted_numpy(module)
    for label, code in {"NumPy": emitted_numpy(single), **codes}.items():
        errors, faults, worst = {}, [], [0.0] * len(SINGLE_TOLERANCES)
        for function in (kernel.function for kernel in single.kernels):
            given = waters(function)
            points = {name: given[name].astype("f4") for name in function.arguments}
            widened = {name: values.astype("f8") for name, values in points.items()}
            pairs = zip(code(function, points), double(function, widened), strict=True)
            for position, (values, expected) in enumerate(pairs):
                name, order = result_label(function, position), function.results[position].order
                lost, finite = share_lost(values, expected), np.isfinite(expected)
                errors[name] = float(np.abs(values[finite] - expected[finite]).max())
                worst[order] = max(worst[order], lost)
                if lost > SINGLE_TOLERANCES[order] or values.dtype != np.float32:
                    faults.append(f"{name} is off by {lost:.1e} of its size, as {values.dtype}")
        detail = (
            f"{len(errors)} results at {len(values)} points; worst {worst[0]:.1e} in values (limit "
            f"{SINGLE_TOLERANCES[0]:g}), {worst[1]:.1e} in first derivatives (limit "
            f"{SINGLE_TOLERANCES[1]:g})"
        )
        finding = judge(f"Single precision ({label})", MEASUREMENT, detail, faults)
        yield replace(finding, data={"largest errors": errors})


def _forms(module: Module) -> Finding:
    """Prove that each form in single precision equals its double form.

    Each new polynomial, and each new solver's equation, is proved by itself. It then stands for
    what it equals.
    """
    single = module.single.derivation
    assert isinstance(single, SingleDerivation)
    claims, faults, meanings = single.centring.claims, [], {}
    for call, equals in claims.items():
        if not all(is_zero(call - claim, open_polynomials=True) for claim in equals):
            faults.append(f"the polynomial {call.step.name} is not what it stands for")
        # An old polynomial that equals it is written in the same way, so that the two cancel.
        first, *others = sorted(equals, key=lambda claim: -len(claim.atoms(Call)))
        meanings[call.step] = first
        for offset, old in (claim.as_coeff_Add() for claim in others):
            meanings |= {old.step: first - offset} if isinstance(old, Call) else {}
    meanings |= {new.step: old() for old, new in single.centring.roots.items()}
    other = single.for_derivatives if single.variant else single.double
    if other is not single.double and not is_zero(
        other.potential.v - single.double.potential.v, open_polynomials=True
    ):
        faults.append("the form that is differentiated is not the variant's")

    def as_claimed(expression: Expr) -> Expr:
        def in_old_steps(node: Expr) -> Expr:
            if not isinstance(node, Call):
                return node.func(*map(in_old_steps, node.args)) if node.args else node
            arguments = [as_claimed(argument) for argument in node.args]
            return node.step.bind(meanings.get(node.step, node.step()), arguments)

        return in_old_steps(inline(expression))

    def are_equal(new: Expr, old: Expr) -> bool:
        return is_zero(as_claimed(new) - as_claimed(old)) or is_zero(
            new - old, open_polynomials=True
        )

    for old, new in single.centring.roots.items():
        if not are_equal(new.step.residual, old.residual):
            faults.append(f"the solver {new.step.name} has another equation")
    for function in (kernel.function for kernel in module.single.kernels):
        for position, centred in enumerate(single.results(function)):
            if not are_equal(centred, single.source(function, position)):
                faults.append(f"{result_label(function, position)} differs")
    detail = f"every result, in {len(claims)} recentred polynomials, equals its plain form"
    return judge("Forms in single precision", PROOF, detail, faults)
