"""The language-neutral program that every target prints."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ..symbolic.operations import OPERATIONS

_FREE = frozenset({"input", "constant", "let", "negate", "minus_infinity"})
_COUNTED_AS = {
    "add": "addition",
    "subtract": "addition",
    "multiply": "multiplication",
    "divide": "division",
}


def is_condition(operation: str) -> bool:
    return operation in OPERATIONS and OPERATIONS[operation].is_condition


def _counted_as(operation: str) -> str:
    if operation in OPERATIONS:
        return OPERATIONS[operation].counted_as
    return _COUNTED_AS.get(operation, operation)


class Instruction(NamedTuple):
    """One operation of a program, with its operands.

    operands: the indexes of the earlier instructions whose values it takes.
    detail: a constant's exact value, an input's name, the Solver of a `call`, or what a `let`
        stands for.

    A `let` only names its operand; it marks where a step of the derivation ends.
    """

    operation: str
    operands: tuple[int, ...] = ()
    detail: Any = None


@dataclass(frozen=True)
class Program:
    """A list of instructions, with no branch or loop, that computes outputs from named inputs.

    sites: for each (step, arguments), the index of the `let` that holds the step's value. An
        argument is an index or a constant.
    remarks: for each instruction, the remark of the step that it is part of.
    """

    inputs: tuple[str, ...]
    instructions: tuple[Instruction, ...]
    outputs: tuple[int, ...]
    names: Mapping[int, str]
    sites: Mapping[Any, int]
    remarks: tuple[str, ...]

    @cached_property
    def uses(self) -> Counter[int]:
        operands = (index for instruction in self.instructions for index in instruction.operands)
        return Counter(operands) + Counter(self.outputs)

    @cached_property
    def fused(self) -> dict[int, int]:
        """Choose the additions and subtractions that become fused multiply-adds.

        The result maps the index of each to the position, 0 or 1, of the operand that is the
        product. This is decided here and not by a compiler, so that every loop of a kernel rounds
        alike.
        """
        sums: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for index, (operation, operands, _) in enumerate(self.instructions):
            if operation in ("add", "subtract") and operands[0] != operands[1]:
                for position, operand in enumerate(operands):
                    if self.instructions[operand].operation == "multiply":
                        sums[operand].append((index, position))
        fused: dict[int, int] = {}
        # A product disappears if every use of it is a sum that has not yet taken another.
        for product in sorted(sums, key=lambda product: (self.uses[product], -product)):
            users = dict(sums[product])
            if len(users) == self.uses[product] and not users.keys() & fused.keys():
                fused |= users
        return fused

    @cached_property
    def fused_products(self) -> set[int]:
        return {self.instructions[index].operands[side] for index, side in self.fused.items()}

    @cached_property
    def _counted(self) -> list[tuple[int, str]]:
        return [
            (index, "multiply-add" if index in self.fused else _counted_as(operation))
            for index, (operation, _, _) in enumerate(self.instructions)
            if operation not in _FREE and index not in self.fused_products
        ]

    @cached_property
    def counted(self) -> frozenset[int]:
        return frozenset(index for index, _ in self._counted)

    @property
    def cost(self) -> int:
        return len(self._counted)

    @property
    def counts(self) -> Counter[str]:
        return Counter(kind for _, kind in self._counted)

    def cost_with_fixed(self, name: str) -> int:
        """How many operations stay inside a loop over which the input `name` is constant."""
        varies: list[bool] = []
        for operation, operands, detail in self.instructions:
            varies.append(
                detail != name if operation == "input" else any(varies[i] for i in operands)
            )
        return sum(varies[index] for index, _ in self._counted)

    def spreads_nan(self, name: str) -> bool:
        """True if every output is sure to be NaN wherever the input `name` is NaN."""
        # Each value's fate there: NaN if it is a number, and false if it is a condition.
        doomed: list[bool] = []
        for operation, operands, detail in self.instructions:
            found = [doomed[index] for index in operands]
            if operation == "where":
                doomed.append(found[2] and (found[0] or found[1]))
            else:
                doomed.append(detail == name if operation == "input" else any(found))
        return all(doomed[index] for index in self.outputs)

    @cached_property
    def operations(self) -> frozenset[str]:
        return frozenset(instruction.operation for instruction in self.instructions)


def describe(counts: Counter[str]) -> str:
    kinds = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    return ", ".join(f"{count} {kind}s" if count > 1 else f"1 {kind}" for kind, count in kinds)
