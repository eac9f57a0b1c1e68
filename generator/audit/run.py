"""Run the audit of one variant, or of the functions of one subject."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, redirect_stdout
from dataclasses import dataclass, field

from ..derive.catalog import Home
from ..emit.module import Module
from ..emit.targets.python import DISTRIBUTION
from ..errors import BadInput
from ..pipeline import build_module, top_level_homes
from ..progress import say
from . import accuracy
from .against import against
from .conditions import conditions
from .definitions import definitions
from .fidelity import Errors, errors_from_gibbs, fidelity
from .findings import MEASUREMENT, Finding
from .implementations import Stale, Unavailable, compiled, emitted_numpy
from .proofs import proofs
from .single import single_precision

_INTERIOR_POINTS = 12


@dataclass(frozen=True)
class Audit:
    module: Module
    title: str
    findings: list[Finding]
    errors: list[Errors] = field(default_factory=list)

    @property
    def failures(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.passed is False]

    @property
    def summary(self) -> str:
        passed = sum(finding.passed is True for finding in self.findings)
        return f"{passed} passed, {len(self.failures)} failed"


def audit(home: Home) -> Audit:
    module = build_module(home)
    numpy = emitted_numpy(module)
    findings = [*definitions(module, numpy), *proofs(module)]
    say(f"{home.name}: conditions over the range")
    findings += conditions(module, numpy)
    expected = accuracy.expectations(module, _INTERIOR_POINTS)
    codes, in_single = {"NumPy": numpy}, {}
    with ExitStack() as stack:
        try:
            label, *both = stack.enter_context(compiled(module))
            codes[label], in_single[label] = both
        except Unavailable as reason:
            findings.append(Finding("C core", MEASUREMENT, None, f"not run: {reason}"))
        except Stale as reason:
            findings.append(Finding("C core", MEASUREMENT, False, "is stale", [str(reason)]))
        except BadInput as error:
            findings.append(Finding("C core", MEASUREMENT, False, "does not build", [str(error)]))
        findings += [accuracy.against_reference(*pair, expected) for pair in codes.items()]
        if module.derivation.variant:
            findings.append(accuracy.check_values(module, codes))
        findings += single_precision(module, in_single)
    errors = errors_from_gibbs(module, numpy)
    return Audit(module, home.name, [*findings, *fidelity(module, errors)], errors)


def audit_other(homes: Sequence[Home], target: str, tolerance: float) -> Iterator[Audit]:
    """With no homes, all that the top level of seaeos has, under the names that it has there."""
    unmatched = []
    for module in map(build_module, homes or top_level_homes()):
        # What another's module prints must not get into the JSON.
        with redirect_stdout(sys.stderr):
            findings = against(module, target, tolerance, at_top_level=not homes)
        if findings:
            yield Audit(module, f"{target} against {module.name}", findings)
        else:
            unmatched.append(module)
        if unmatched and (homes or len(unmatched) == len(top_level_homes())):
            owner = module.name if homes else DISTRIBUTION
            raise BadInput(
                f"--against: {target} has no function named like one of {owner}'s, "
                f"such as {module.kernels[0].name}"
            )
