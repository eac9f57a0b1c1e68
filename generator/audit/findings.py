"""The Finding, which records the outcome of one check of an audit, and helpers that word it."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..derive.catalog import Function

PROOF, MEASUREMENT = "proof", "measurement"
# The three questions that an audit keeps apart.
CODE = "Is the code faithful to the table?"
SOURCE = "Is the table tied to its source?"
NEARNESS = "How near is it to TEOS-10?"


@dataclass(frozen=True)
class Finding:
    """The outcome of one check of an audit.

    `passed` is None for a figure that has no bound to meet. `faults` say what failed.
    """

    check: str
    kind: str
    passed: bool | None
    detail: str
    faults: Sequence[str] = ()
    data: Mapping[str, Any] = field(default_factory=dict)
    question: str = CODE

    @property
    def verdict(self) -> str:
        return {True: "pass", False: "FAIL", None: "note"}[self.passed]

    def __str__(self) -> str:
        lines = [(f"  {self.verdict}  {self.kind:12} ", f"{self.check}: {self.detail}")]
        lines += [(" " * 21 + "- ", fault) for fault in self.faults]
        return "\n".join(
            textwrap.fill(
                text, 100, initial_indent=start, subsequent_indent=" " * 23, break_on_hyphens=False
            )
            for start, text in lines
        )


def judge(
    check: str, kind: str, detail: str, faults: Sequence[str], question: str = CODE
) -> Finding:
    shown = [*faults[:12], f"and {len(faults) - 12} more"] if len(faults) > 12 else faults
    return Finding(check, kind, not faults, detail, shown, question=question)


def describe_point(point: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {float(value):.10g}" for name, value in point.items())


def result_label(function: Function, position: int) -> str:
    if len(function.results) == 1:
        return function.name
    return f"{function.results[position].name} of {function.name}"
