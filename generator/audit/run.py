"""Run the audit of one variant, or of the functions of one subject."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

from ..derive.catalog import Home
from ..emit.module import Module
from ..errors import BadInput
from ..pipeline import build_module
from ..progress import say
from . import accuracy
from .answers import Answer, answers
from .columns import column_functions
from .conditions import conditions
from .definitions import definitions
from .fidelity import Errors, errors_from_gibbs, fidelity
from .findings import MEASUREMENT, Finding
from .implementations import Stale, Unavailable, compiled, emitted_numpy
from .ocean.errors import OceanErrors, errors_in, ocean_findings
from .ocean.reading import Hydrography
from .proofs import proofs
from .seawater import seawater
from .single import single_precision

_INTERIOR_POINTS = 12
_LEFT_OUT = "--quick leaves it out"


@dataclass(frozen=True)
class Audit:
    module: Module
    title: str
    findings: list[Finding]
    errors: list[Errors] = field(default_factory=list)
    answers: Sequence[Answer] = ()
    ocean: OceanErrors | None = None

    @property
    def failures(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.passed is False]

    @property
    def summary(self) -> str:
        passed = sum(finding.passed is True for finding in self.findings)
        unchecked = sum(len(finding.data.get("unchecked", ())) for finding in self.findings)
        text = f"{passed} passed, {len(self.failures)} failed"
        return f"{text}, {unchecked} not checked" if unchecked else text


def audit(home: Home, hydrography: Hydrography | None = None, quick: bool = False) -> Audit:
    module = build_module(home)
    ocean = errors_in(hydrography, module) if hydrography else None
    findings = list(of_the_code(module, quick))
    variant = module.derivation.variant
    if variant is None:
        return Audit(module, home.name, findings)
    errors = errors_from_gibbs(module, emitted_numpy(module))
    findings += [seawater(module.derivation), *fidelity(module, errors)]
    findings += ocean_findings(ocean, module) if ocean else ()
    return Audit(module, home.name, findings, errors, answers(variant, findings), ocean)


def of_the_code(module: Module, quick: bool) -> Iterator[Finding]:
    """Check the module's definitions and the code made from them, and yield each finding."""
    numpy = emitted_numpy(module)
    yield from definitions(module, numpy)
    yield from proofs(module)
    say(f"{module.name}: conditions over the range")
    yield from conditions(module, numpy)
    expected = accuracy.expectations(module, _INTERIOR_POINTS)
    codes, in_single, of_columns = {"NumPy": numpy}, {}, {}
    with ExitStack() as stack:
        try:
            if quick:
                raise Unavailable(_LEFT_OUT)
            label, double, single, columns = stack.enter_context(compiled(module))
            codes[label], in_single[label], of_columns[label] = double, single, columns
        except Unavailable as reason:
            yield Finding("C core", MEASUREMENT, None, f"not run: {reason}")
        except Stale as reason:
            yield Finding("C core", MEASUREMENT, False, "is stale", [str(reason)])
        except BadInput as error:
            yield Finding("C core", MEASUREMENT, False, "does not build", [str(error)])
        if expected:
            yield from (accuracy.against_reference(*pair, expected) for pair in codes.items())
        yield from column_functions(module, of_columns)
        if module.derivation.variant:
            yield accuracy.check_values(module, codes)
        if quick:
            yield Finding("Single precision", MEASUREMENT, None, f"not checked: {_LEFT_OUT}")
        else:
            yield from single_precision(module, in_single)
