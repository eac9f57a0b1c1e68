"""Format an audit as text, as JSON, or as an HTML page that needs no network."""

import json
import math
import textwrap
from collections.abc import Sequence
from typing import Any

from ..emit.environment import render
from ..mathematics.tables import TableListing, tables_of
from . import plots
from .explain import Explanation
from .run import Audit

FIRST_LINE = "<!DOCTYPE html><!-- An audit report written by seaeos. -->"


def as_text(audit: Audit, *, brief: bool) -> str:
    """Format an audit as plain text. With `brief`, the checks that passed are left out."""
    shown = [finding for finding in audit.findings if not (brief and finding.passed)]
    answers = (
        textwrap.fill(f"{a.question} {a.text}", 100, initial_indent="  ", subsequent_indent=" " * 4)
        for a in audit.answers
    )
    return "\n".join([audit.title, *map(str, shown), *answers, f"  {audit.summary}"])


def _finite(value: Any) -> Any:
    """Replace each NaN or infinity in a value or a nested dict with text, as JSON has neither."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def as_json(audits: Sequence[Audit]) -> str:
    document = {
        "passed": not any(audit.failures for audit in audits),
        "variants": [
            {
                "name": audit.module.name,
                "passed": not audit.failures,
                "answers": [answer._asdict() for answer in audit.answers],
                "findings": [
                    {
                        "check": finding.check,
                        "question": finding.question,
                        "kind": finding.kind,
                        "passed": finding.passed,
                        "detail": finding.detail,
                        "lines": list(finding.faults),
                        "data": _finite(dict(finding.data)),
                    }
                    for finding in audit.findings
                ],
            }
            for audit in audits
        ],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def as_html(audits: Sequence[Audit]) -> str:
    sections = [
        {
            "audit": audit,
            "errors": [(errors.region, plots.error_panels(errors)) for errors in audit.errors],
            "ocean": audit.ocean and plots.ocean_figures(audit.ocean, audit.errors),
            "explanations": list(map(Explanation, audit.module.kernels)),
            "listings": list(map(TableListing, tables_of(audit.module.derivation.catalog))),
        }
        for audit in audits
    ]
    page = render(
        "audit/report.html.j2", sections=sections, funnel=plots.funnel_panels(), plots=plots
    )
    return f"{FIRST_LINE}\n{page}"
