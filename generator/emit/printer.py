"""Print a program's statements. A language is a table with one pattern for each operation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import mpmath
import numpy as np

from ..errors import BadInput
from ..lower.branches import Branch, skippable_branches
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
# The product has no parentheses of its own, since gfortran will not fuse across them.
_PLAIN_SUMS = {
    ("add", 0): "({0} * {1} + {2})",
    ("add", 1): "({2} + {0} * {1})",
    ("subtract", 0): "({0} * {1} - {2})",
    ("subtract", 1): "({2} - {0} * {1})",
}
# The two ways to have log, exp and the rest.
LIBRARY_CALLS = {code: record.library_call for code, record in elementary_operations().items()}
INLINE_CALLS = {code: f"{code}_inline({{0}})" for code in elementary_operations()}


def round_once(value: Fraction, is_single: bool = False) -> float:
    """Round an exact fraction to the nearest double, or with `is_single` to the nearest float32.

    A float32 is returned as the double with the fewest digits that rounds to it.
    """
    if is_single:
        nearest = mpmath.libmp.from_rational(*value.as_integer_ratio(), 24, "n")
        return float(np.format_float_scientific(np.float32(mpmath.libmp.to_float(nearest))))
    try:
        return float(value)
    except OverflowError:
        raise BadInput("a derived coefficient is too large for double precision") from None


@dataclass(frozen=True)
class Line:
    """One printed statement, `name = expression`.

    It has a remark only where a new step of the derivation begins.
    """

    name: str
    expression: str
    remark: str
    is_condition: bool
    is_result: bool
    instruction: int
    # How many stretches that may be skipped it is within.
    depth: int = 0
    # For each stretch that begins here, the outermost first: its test, and its last line's name.
    opens: Sequence[tuple[str, str]] = ()
    closes: bool = False


@dataclass(frozen=True, eq=False)
class Printer:
    """A printer of programs in one language, which has a text pattern for each operation.

    reserved: words that its templates use, beyond the patterns' and the language's own.
    suffix: what must follow a literal for it to have its precision. The audit checks that it does.
    fused: prints a sum with a product in it, by operation and the side that the product is on.
    tests: whether a condition is false at some point, and whether it is true at some. With them, a
        long stretch is skipped where no point needs it.
    call: a call to a shared solver, from its name and its arguments.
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
    fused: Mapping[tuple[str, int], str] = field(default_factory=lambda: _PLAIN_SUMS)
    tests: tuple[str, str] | None = None
    call: str = "{0}({1})"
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
        """Print a program as the statements of the procedure `function`, which sets `results`.

        `solvers` names the procedures that the program may call.
        """
        solvers = solvers or {}
        words = " ".join([self.reserved, *self.patterns.values(), *self.fused.values()])
        branches = skippable_branches(program) if self.tests else []
        taken = " ".join([function, *solvers.values(), words, *(self.tests or ())])
        names, statements = listing(program, results, taken, branches)

        def operand(index: int) -> str:
            return names.get(index) or value(index)

        def value(index: int) -> str:
            operation, operands, detail = program.instructions[index]
            if operation == "constant":
                return self.constant(detail)
            if operation == "call":
                return self.call.format(solvers[detail], ", ".join(map(operand, operands)))
            if index in program.fused:
                side = program.fused[index]
                parts = (*program.instructions[operands[side]].operands, operands[1 - side])
                return self.fused[operation, side].format(*map(operand, parts))
            return self.patterns[operation].format(*map(operand, operands))

        lines, latest, current = [], "", list[Branch]()
        for index, is_condition in statements:
            is_result = index in program.outputs
            remark = program.remarks[index] or ("The result" if is_result else "")
            shown = remark if remark != latest else ""
            line = Line(names[index], value(index), shown, is_condition, is_result, index)
            within = [branch for branch in branches if index in branch.members]
            if self.tests and within:
                opens = [
                    (self.tests[own.wanted_if].format(names[own.condition]), names[own.value])
                    for own in within
                    if own not in current
                ]
                line = replace(
                    line, depth=len(within), opens=opens, closes=index == within[-1].value
                )
            lines.append(line)
            latest, current = remark or latest, within
        return lines
