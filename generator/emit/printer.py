"""Print a program's statements. A language is a table with one pattern for each operation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..errors import BadInput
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
}
# The two ways to have log, exp and the rest.
LIBRARY_CALLS = {code: record.library_call for code, record in elementary_operations().items()}
INLINE_CALLS = {code: f"{code}_inline({{0}})" for code in elementary_operations()}


def round_once(value: Fraction) -> float:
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


@dataclass(frozen=True, eq=False)
class Printer:
    """reserved: words that its templates use, beyond the patterns' and the language's own.
    double_suffix: what must follow a literal for it to be a double. The audit checks that it does.
    fused: prints a sum with a product in it, by operation and the side that the product is on.
    shares_solvers: a solver that recurs is one procedure, and is not copied into each function.
    """

    name: str
    patterns: Mapping[str, str]
    reserved: str = ""
    literal: str = "{0}"
    negative_literal: str = "{0}"
    double_suffix: str = ""
    fused: Mapping[tuple[str, int], str] | None = None
    shares_solvers: bool = False

    def constant(self, value: Fraction) -> str:
        # repr is the shortest text that reads back as the same double.
        return (self.negative_literal if value < 0 else self.literal).format(
            repr(round_once(value))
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
        names, statements = listing(
            program, results, f"{function} {' '.join(solvers.values())} {words}"
        )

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

        lines, latest = [], ""
        for index, is_condition in statements:
            is_result = index in program.outputs
            remark = program.remarks[index] or ("The result" if is_result else "")
            shown = remark if remark != latest else ""
            lines.append(Line(names[index], value(index), shown, is_condition, is_result))
            latest = remark or latest
        return lines
