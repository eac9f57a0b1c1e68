"""Prove that a lowered program computes the derived expression.

Each `let` of the program claims to be one step of the derivation. Its instructions are rebuilt
into an expression, as far back as other lets, and compared exactly with that step. The claims are
only hints: the walk starts from the derived results, and follows the derivation. A call to
a shared solver must be of the right root at the right arguments; that solver is proved by itself.
"""

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy

from ..emit.module import Procedure
from ..emit.printer import Printer
from ..lower.outline import site_key, solver_at
from ..lower.program import Program
from ..symbolic.elementary import as_in_programs
from ..symbolic.operations import OPERATIONS, Expr
from ..symbolic.steps import GENERATORS, RING, Call, Polynomial
from .identities import is_zero

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "negate": operator.neg,
}
_REBUILD = _ARITHMETIC | {"divide": operator.truediv} | OPERATIONS
_LITERAL = re.compile(r"(?<![\w.])(-?[0-9]+(?:\.[0-9]+)?e[-+][0-9]+|-?[0-9]+\.[0-9]+)(\w*)")


class Mismatch(Exception):
    """Raised if the program does not compute one of the derived steps. It holds the step's name."""


def prove_lowering(program: Program, results: Sequence[Expr], given: Mapping[str, Expr]) -> int:
    """Prove that the program computes the `results`, and return how many steps were proved.

    Raises Mismatch if it does not. `given` holds the program's inputs that stand for steps.
    """
    prover = _Prover(program)
    inputs = {
        sympy.Symbol(instruction.detail): index
        for index, instruction in enumerate(program.instructions)
        if instruction.operation == "input"
    }
    for name, call in given.items():
        key = site_key(call.step, [inputs[symbol] for symbol in call.args])
        if program.instructions[program.sites[key]].operands == (inputs[sympy.Symbol(name)],):
            prover.proved.add(key)
    for output, result in zip(program.outputs, results, strict=True):
        if prover.locate(result, inputs) != output:
            raise Mismatch(result.step.name)
    return len(prover.proved)


def _symbol(index: int) -> Expr:
    return sympy.Symbol(f"v{index}")


class _Prover:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.proved: set[Any] = set()

    def locate(self, node: Expr, bindings: dict[Expr, Any]) -> Any:
        """Return the index of the instruction that is proved to compute `node`.

        `node` is a symbol or a call of a step. A constant is returned as it is.
        """
        if not isinstance(node, Call):
            return bindings.get(node, node)
        step = node.step
        arguments = [self.locate(argument, bindings) for argument in node.args]
        key = site_key(step, arguments)
        let = self.program.sites.get(key)
        if key not in self.proved:
            if let is None or not self._holds(
                step, arguments, self.program.instructions[let].operands[0]
            ):
                raise Mismatch(step.name)
            self.proved.add(key)
        return let

    def _holds(self, step: Any, arguments: list[Any], start: int) -> bool:
        bindings = dict(zip(step.parameters, arguments, strict=True))
        operation, operands, detail = self.program.instructions[start]
        if operation == "call":
            solver = solver_at(site_key(step, arguments))
            wanted = [item for item in arguments if type(item) is int]
            wanted += [self.locate(call, bindings) for call in solver.given.values()]
            return bool(detail == solver and list(operands) == wanted)
        if isinstance(step, Polynomial):
            lets = [self.locate(variable, bindings) for variable in step.variables(step.parameters)]
            # Two slots may hold one value; then the polynomial is compared with them merged.
            generators = {let: GENERATORS[slot] for slot, let in zip(step.slots, lets, strict=True)}
            expected = step.element
            for slot, let in zip(step.slots, lets, strict=True):
                if generators[let] != GENERATORS[slot]:
                    expected = expected.compose(GENERATORS[slot], generators[let])
            try:
                return bool(
                    self._rebuild(start, generators.__getitem__, _in_ring, _ARITHMETIC) == expected
                )
            except KeyError:
                return False
        body = step.body.xreplace(
            {name: item for name, item in bindings.items() if type(item) is not int}
        )

        def located(node: Expr) -> Expr:
            if node.is_Symbol or isinstance(node, Call):
                return _symbol(self.locate(node, bindings))
            return node.func(*map(located, node.args)) if node.args else node

        return is_zero(
            self._rebuild(start, _symbol, sympy.Rational, _REBUILD) - located(as_in_programs(body))
        )

    def _rebuild(
        self,
        start: int,
        leaf: Callable[[int], Any],
        constant: Callable[[Fraction], Any],
        operations: dict[str, Callable[..., Any]],
    ) -> Any:
        known: dict[int, Any] = {}

        def value(index: int) -> Any:
            operation, operands, detail = self.program.instructions[index]
            if operation in ("let", "input"):
                return leaf(index)
            if index not in known:
                is_constant = operation == "constant"
                known[index] = (
                    constant(detail)
                    if is_constant
                    else operations[operation](*map(value, operands))
                )
            return known[index]

        return value(start)


def _in_ring(value: Fraction) -> Any:
    return RING(sympy.QQ(value.numerator, value.denominator))


def is_misprinted(procedure: Procedure, printer: Printer) -> bool:
    """True if the numbers in a procedure's printed code differ from its program's constants.

    They must be exactly equal when both are rounded to the printer's precision.
    """
    instructions = procedure.program.instructions
    constants = {
        index: _nearest(detail, printer.is_single)
        for index, (operation, _, detail) in enumerate(instructions)
        if operation == "constant"
    }
    # A negated constant is printed with its minus sign next to it.
    expected = {
        constants[operand] * (-1 if operation == "negate" else 1)
        for operation, operands, _ in instructions
        for operand in operands
        if operand in constants
    }
    text = " ".join(line.expression for line in procedure.lines).replace("(-splat(", "(-")
    printed = {
        (_nearest(Fraction(number), printer.is_single), suffix)
        for number, suffix in _LITERAL.findall(text)
    }
    return printed != {(value, printer.suffix) for value in expected}


def _nearest(value: Fraction, is_single: bool) -> float:
    if not is_single:
        return value.numerator / value.denominator
    unit = Fraction(2) ** (math.frexp(value)[1] - 24)
    return float(round(value / unit) * unit)
