"""Run `seaeos audit --against`, which checks a user's code against the modules of seaeos.

Only the functions that are checked are derived.
"""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from pathlib import Path

from ...derive.catalog import Catalog, Function, Home
from ...derive.derivation import Derivation
from ...derive.top_level import top_level_homes, top_level_name
from ...emit.targets.python import DISTRIBUTION
from ...errors import BadInput
from ...physics.accuracy import NOT_SEAWATER
from ...pipeline import build_module
from ...progress import tracked
from ...symbolic.sampling import Box
from ..findings import MEASUREMENT, Finding
from ..run import Audit
from .calls import ForeignCall, parse_call, suggestion
from .comparison import Comparison
from .in_python import CannotCall, PythonCode
from .in_source import SUFFIXES, SourceCode
from .results import by_name
from .sample import Sample, check_limits
from .tables import read_values
from .wild_rows import rows_to_compare

Code = PythonCode | SourceCode
_MOST_NAMED = 12


def is_table(target: str) -> bool:
    """True if the target of --against is a table of results, and not code.

    Any file that is not source code counts, such as fort.10.
    """
    suffix = Path(target).suffix.lower()
    is_data = os.path.isfile(target) and suffix not in (".py", *SUFFIXES)
    return is_data or suffix in (".csv", ".tsv", ".txt", ".dat")


def audit_others(
    homes: Sequence[Home], target: str, calls: Sequence[str], tolerance: float, limits: Box
) -> Iterator[Audit]:
    """Check a user's code or table, `target`, and yield an audit for each variant or subject.

    If `homes` is empty, the code is checked against all the top-level functions of seaeos, under
    the names that they have there.
    """
    if is_table(target):
        yield from (_of_table(home, target, tolerance, limits) for home in homes)
        return
    # What their module prints must not get into the JSON.
    with redirect_stdout(sys.stderr):
        code = (SourceCode if Path(target).suffix.lower() in SUFFIXES else PythonCode)(target)
    plans = [_Plan(home, code, calls, not homes) for home in homes or top_level_homes()]
    busy = [plan for plan in plans if plan.calls or plan.named]
    if not busy or (homes and len(busy) < len(plans)):
        plan = next(plan for plan in reversed(plans) if plan not in busy)
        hint = f"; try {plan.suggestions(code.names)[0]}" if code.names and homes else ""
        raise BadInput(
            f"--against: {target} has no function named like one of "
            f"{plan.home.name if homes else DISTRIBUTION}'s, such as {plan.functions[0].name}{hint}"
        )
    check_limits(limits, [function for plan in busy for function in plan.wanted])
    checked: set[str] = set()
    for plan in busy:
        checked = set() if homes else checked
        with redirect_stdout(sys.stderr):
            comparison, findings = plan.run(tolerance, limits, checked)
        has_failed = any(finding.passed is False for finding in findings)
        if isinstance(code, SourceCode) and (how := code.how_compiled(has_failed)):
            findings.append(Finding("Compiled", MEASUREMENT, None, how))
        left = [name for name in code.names if name not in checked]
        if left and (homes or plan is busy[-1]):
            findings.append(_not_checked(left, plan.suggestions(left)))
        yield Audit(comparison.module, f"{target} against {plan.home.name}", findings)


def _of_table(home: Home, target: str, tolerance: float, limits: Box) -> Audit:
    columns = read_values(Path(target), Catalog(home))
    module = build_module(home, [column.function.name for column in columns], quiet=True)
    check_limits(limits, [column.function for column in columns])
    comparison, findings = Comparison(module, tolerance, {}), []
    for column in tracked(f"{home.name}: comparing columns", columns, only_if_slow=True):
        rows, notes = rows_to_compare(column, comparison.waters(column.function), limits)
        findings += [comparison.finding(rows), *notes]
    return Audit(module, f"{target} against {home.name}", findings)


def _not_checked(names: Sequence[str], suggestions: Sequence[str]) -> Finding:
    more = f", and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    lines = [f"to check it: {text}" for text in suggestions]
    if more:
        # It is a library of other subjects too, whose arguments cannot be guessed.
        lines = ["to check one: --call 'RESULT = FUNCTION(ARGUMENTS)'"]
    detail = ", ".join(names[:_MOST_NAMED]) + more
    return Finding("Not checked", MEASUREMENT, None, detail, lines, {"unchecked": list(names)})


class _Plan:
    """The list of a user's functions to check against one module, and the means to check them.

    A function is matched to ours by a --call, or else by its name.
    """

    def __init__(self, home: Home, code: Code, calls: Sequence[str], at_top_level: bool) -> None:
        self.home, self.code, catalog = home, code, Catalog(home)
        self.functions = [f for f in catalog.functions if not (f.is_private or f.entry.parameters)]
        self.state = catalog.variant.state if catalog.variant else None
        self.calls = [parse_call(text, self.functions) for text in calls]
        # In a module that has _CT_exact functions, as gsw does, those are the Gibbs function's.
        is_like_gsw = at_top_level or any(name.endswith("_CT_exact") for name in code.names)
        called = {code.find(call.name) for call in self.calls}
        self.named: list[tuple[Function, str]] = []
        for function in self.functions:
            own = top_level_name(catalog, function) if is_like_gsw else function.public_name
            is_callable = isinstance(code, PythonCode) or not function.entry.group
            if is_callable and (name := code.find(own)) and name not in called:
                self.named.append((function, name))

    @property
    def wanted(self) -> list[Function]:
        return [*(f for f, _ in self.named), *(f for call in self.calls for f in call.functions)]

    def suggestions(self, names: Sequence[str]) -> list[str]:
        state, code = self.state or ("...",) * 3, self.code
        return [
            suggestion(
                name,
                self.functions,
                state,
                code.form_of(name) if isinstance(code, SourceCode) else None,
            )
            for name in names
        ]

    def run(
        self, tolerance: float, limits: Box, checked: set[str]
    ) -> tuple[Comparison, list[Finding]]:
        """Check the planned functions, and return the Comparison that was used and the findings.

        The name of each user's function that is checked is added to `checked`.
        """
        module = build_module(self.home, [f.name for f in self.wanted], quiet=True, if_offered=True)
        comparison, findings = Comparison(module, tolerance, limits), []
        for call in self.calls:
            findings += self._by_call(comparison, call)
            checked.add(self.code.find(call.name) or call.name)
        offered = [pair for pair in self.named if pair[0].name not in module.omitted]
        for function, name in tracked(f"{module.name}: comparing functions", offered):
            findings += self._by_name(comparison, function, name)
            checked.add(name)
        return comparison, findings

    def _by_call(self, comparison: Comparison, call: ForeignCall) -> list[Finding]:
        for function in call.functions:
            if reason := comparison.module.omitted.get(function.name):
                raise call.error(f"{self.home.name} has no {function.name}: {reason}")
        inputs = comparison.waters(call.functions[0])
        if any(name not in inputs for f in call.functions for name in f.arguments):
            raise call.error("its results must all take the same arguments")
        try:
            return list(map(comparison.finding, self.code.by_call(call, inputs)))
        except CannotCall as error:
            return [Finding(call.name, MEASUREMENT, False, f"fails as {call.text}", [str(error)])]

    def _by_name(self, comparison: Comparison, function: Function, name: str) -> list[Finding]:
        # A library may stop at second derivatives.
        is_optional = sum(function.entry.orders) > 2
        try:
            found = self.code.by_name(name, function, comparison.waters(function))
        except CannotCall as error:
            detail = f"cannot be called as {name}({', '.join(function.arguments)})"
            lines = [str(error), "if it takes other arguments, say so with --call"]
            return (
                [] if is_optional else [Finding(function.name, MEASUREMENT, False, detail, lines)]
            )
        if is_optional and all((own.values != own.values).all() for own in found):
            return []
        return list(map(comparison.finding, found))


def points_table(home: Home, limits: Box) -> str:
    """The audit's input points as CSV text, with an empty density column for other code to fill."""
    derivation = Derivation(home)
    assert derivation.variant
    functions = derivation.catalog.functions
    function, _ = by_name(functions)[NOT_SEAWATER[0].name]
    check_limits(limits, [function])
    points = Sample(derivation, [function], limits)(function)
    rows = zip(*(points[name].tolist() for name in function.arguments), strict=True)
    lines = [",".join(map(repr, row)) + "," for row in rows]
    return "\n".join([",".join([*function.arguments, function.name]), *lines, ""])
