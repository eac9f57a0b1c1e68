"""Sum up an audit's findings as the answers to three separate questions."""

from collections.abc import Sequence
from typing import NamedTuple

from ..physics.accuracy import NOT_SEAWATER
from ..spec.variant import Variant
from .fidelity import MEAN_REMOVED
from .findings import CODE, NEARNESS, SOURCE, Finding


class Answer(NamedTuple):
    """The answer to one of the audit's three questions. `verdict` is "pass", "FAIL" or "note"."""

    question: str
    verdict: str
    text: str


def answers(variant: Variant, findings: Sequence[Finding]) -> list[Answer]:
    found = []
    for question in (CODE, SOURCE, NEARNESS):
        own = [finding for finding in findings if finding.question == question]
        if failed := [finding.check for finding in own if finding.passed is False]:
            start = "It is not near enough" if question == NEARNESS else "No"
            found.append(Answer(question, "FAIL", f"{start}: see {', '.join(failed)}."))
        elif question == CODE:
            passed = sum(finding.passed is True for finding in own)
            found.append(Answer(question, "pass", f"Yes, by {passed} checks."))
        elif question == NEARNESS:
            found.append(Answer(question, "note", _nearness(variant, own)))
        elif count := len(variant.checks):
            text = f"Yes, by {count} check value{'s' if count > 1 else ''}."
            found.append(Answer(question, "pass", text))
        else:
            text = "Nothing ties the table to its source: add a [[check]] with a published value."
            found.append(Answer(question, "note", text))
    return found


def _nearness(variant: Variant, findings: Sequence[Finding]) -> str:
    name = NOT_SEAWATER[0].name
    figures = [
        "{rms:.2g} kg m-3 rms, and {largest:.2g} at the worst point tried".format(
            **finding.data[name]
        )
        + f" ({finding.check.partition('(')[2]}"
        for finding in findings
        if name in finding.data
    ]
    if figures:
        text = f"differs by {'; by '.join(figures)}."
        means = [
            own["rms of the means"]
            for f in findings
            if "rms of the means" in (own := f.data.get(name, {}))
        ]
        if not means:
            return f"Density {text}"
        return (
            f"It is taken for a Boussinesq form: {MEAN_REMOVED}, density {text} Those means are "
            f"{means[0]:.2g} kg m-3 rms; if it should be compressible, check the unit of pressure."
        )
    if variant.is_gibbs and variant.is_built_in:
        return "It is the standard's own Gibbs function."
    return "Not measured: it is a Gibbs function, or lies outside the standard's validity."
