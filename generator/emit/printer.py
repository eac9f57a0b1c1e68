"""Print a program's statements. A language is a table with one pattern for each operation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import mpmath
import numpy as np

from ..errors import BadInput
from ..lower.branches import skippable_branches
from ..lower.outline import Solver
from ..lower.program import Program
from ..symbolic.elementary import elementary_operations
from .statements import listing

ARITHMETIC = {
    "add": "({0} + {1})",
    "subtract": "({0} - {1})",
    "multiply": "({0} * {1})",
    "divide": "({0} / {1})",
    "negate": "(-{0})",
    "blank": "({0} - {0})",
    "let": "{0}",
    "sqrt": "sqrt({0})",
    "abs": "abs({0})",
    "at_most": "({0} <= {1})",
    "below": "({0} < {1})",
}
# The two ways to have log, exp and the rest.
LIBRARY_CALLS = {code: record.library_call for code, record in elementary_operations().items()}
INLINE_CALLS = {code: f"{code}_inline({{0}})" for code in elementary_operations()}


def round_once(value: Fraction, is_single: bool = False) -> float:
    """The nearest double; or the double with the fewest digits that rounds to the nearest float."""
    if is_single:
        nearest = mpmath.libmp.from_rational(*value.as_integer_ratio(), 24, "n")
        return float(np.format_float_scientific(np.float32(mpmath.libmp.to_float(nearest))))
    try:
        return float(value)
    except OverflowError:
        raise BadInput("a derived coefficient is too large for double precision") from None


@dataclass(frozen=True)
class Line:
    """`name = expression`. It has a remark only where a new step of the derivation begins."""

    name: str
    expression: str
    remark: str
    is_condition: bool
    is_result: bool
    # The first line of a stretch that may be skipped has its test, and the name of its last line.
    test: str = ""
    yields: str = ""
    is_skippable: bool = False


@dataclass(frozen=True, eq=False)
class Printer:
    """reserved: words that its templates use, beyond the patterns' and the language's own.
    suffix: what must follow a literal for it to have its precision. The audit checks that it does.
    fused: prints a sum with a product in it, by operation and the side that the product is on.
    tests: for a vector, whether a condition is false at some point, and whether it is true at some.
        With them, a long stretch is skipped where no point needs it.
    has_runtime: it also prints the functions that are of no use without runtime/.
    shares_solvers: a solver that recurs is one procedure, and is not copied into each function.
    in_single: the fields that differ in single precision, if the language has that.
    """

    name: str
    patterns: Mapping[str, str]
    reserved: str = ""
    literal: str = "{0}"
    negative_literal: str = "{0}"
    suffix: str = ""
    fused: Mapping[tuple[str, int], str] | None = None
    tests: tuple[str, str] | None = None
    has_runtime: bool = False
    shares_solvers: bool = False
    in_single: Mapping[str, Any] | None = None
    is_single: bool = False

    @cached_property
    def single(self) -> "Printer":
        assert self.in_single is not None
        return replace(self, is_single=True, **self.in_single)

    def constant(self, value: Fraction) -> str:
        # repr is the shortest text that reads back as the same double.
        return (self.negative_literal if value < 0 else self.literal).format(
            repr(round_once(value, self.is_single))
        )

    def lines(
        self,
        program: Program,
        function: str,
        results: Sequence[str],
        solvers: Mapping[Solver, str] | None = None,
    ) -> list[Line]:
        """`solvers` names the procedures that the program may call."""
        solvers = solvers or {}
        words = " ".join([self.reserved, *self.patterns.values(), *(self.fused or {}).values()])
        branches = skippable_branches(program) if self.tests else []
        taken = " ".join([function, *solvers.values(), words, *(self.tests or ())])
        names, statements = listing(program, results, taken, branches)
        within = {member: branch for branch in branches for member in branch.members}

        def operand(index: int) -> str:
            return names.get(index) or value(index)

        def value(index: int) -> str:
            operation, operands, detail = program.instructions[index]
            if operation == "constant":
                return self.constant(detail)
            if operation == "call":
                return f"{solvers[detail]}({', '.join(map(operand, operands))})"
            if self.fused and index in program.fused:
                side = program.fused[index]
                parts = (*program.instructions[operands[side]].operands, operands[1 - side])
                return self.fused[operation, side].format(*map(operand, parts))
            return self.patterns[operation].format(*map(operand, operands))

        lines, latest, current = [], "", None
        for index, is_condition in statements:
            is_result = index in program.outputs
            remark = program.remarks[index] or ("The result" if is_result else "")
            shown = remark if remark != latest else ""
            line = Line(names[index], value(index), shown, is_condition, is_result)
            if self.tests and (branch := within.get(index)):
                line = replace(line, is_skippable=True)
                if branch is not current:
                    test = self.tests[branch.wanted_if].format(names[branch.condition])
                    line = replace(line, test=test, yields=names[branch.value])
            lines.append(line)
            latest, current = remark or latest, within.get(index)
        return lines
