"""Build a program one instruction at a time, so that no value is computed twice."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from .program import Instruction, Program


class Graph:
    """Collects the instructions of a program that is being built, and reuses equal instructions.

    A value is the index of its instruction. Each new instruction takes the present `remark`.
    """

    def __init__(self) -> None:
        self.instructions: list[Instruction] = []
        self.remark = ""
        self.remarks: list[str] = []
        self.names: dict[int, str] = {}
        self._indexes: dict[Instruction, int] = {}
        self._constants: dict[tuple[int, int], int] = {}

    def emit(self, operation: str, *operands: int, detail: Any = None) -> int:
        instruction = Instruction(operation, operands, detail)
        index = self._indexes.setdefault(instruction, len(self.instructions))
        if index == len(self.instructions):
            self._append(instruction)
        return index

    def _append(self, instruction: Instruction) -> None:
        self.instructions.append(instruction)
        self.remarks.append(self.remark)

    def suggest_name(self, index: int, name: str) -> int:
        if self.instructions[index].operation not in ("constant", "input"):
            self.names.setdefault(index, name)
        return index

    def constant(self, value: Fraction | int) -> int:
        # Kept apart, by whole numbers: a Fraction is slow to hash.
        index = self._constants.setdefault(value.as_integer_ratio(), len(self.instructions))
        if index == len(self.instructions):
            self._append(Instruction("constant", (), Fraction(value)))
        return index

    def _is_constant(self, index: int) -> bool:
        return self.instructions[index].operation == "constant"

    def add(self, left: int, right: int) -> int:
        operation, operands, _ = self.instructions[right]
        if operation == "negate":
            return self.emit("subtract", left, operands[0])
        operation, operands, _ = self.instructions[left]
        if operation == "negate":
            return self.emit("subtract", right, operands[0])
        return self.emit("add", left, right)

    def multiply(self, left: int, right: int) -> int:
        if self._is_constant(right) and self.instructions[right].detail in (1, -1):
            left, right = right, left
        if self._is_constant(left):
            if self.instructions[left].detail == 1:
                return right
            if self.instructions[left].detail == -1:
                return self.emit("negate", right)
        swapped = self._indexes.get(Instruction("multiply", (right, left)))
        return self.emit("multiply", left, right) if swapped is None else swapped

    def scale(self, factor: Fraction, index: int) -> int:
        if factor == 1:
            return index
        if self._is_constant(index):
            return self.constant(factor * self.instructions[index].detail)
        return self.multiply(self.constant(factor), index)

    def power(self, base: int, exponent: int) -> int:
        if exponent == 1:
            return base
        index = self.multiply(
            self.power(base, exponent // 2), self.power(base, (exponent + 1) // 2)
        )
        if base in self.names:
            self.suggest_name(index, f"{self.names[base]}_pow{exponent}")
        return index

    def finish(
        self, inputs: Sequence[str], outputs: Sequence[int], sites: Mapping[Any, int] | None = None
    ) -> Program:
        """Make the finished Program, leaving out each instruction that no output needs."""
        live = set(outputs)
        for index in reversed(range(len(self.instructions))):
            if index in live:
                live.update(self.instructions[index].operands)
        moved = {old: new for new, old in enumerate(sorted(live))}
        return Program(
            tuple(inputs),
            tuple(
                Instruction(operation, tuple(moved[index] for index in operands), detail)
                for operation, operands, detail in (self.instructions[old] for old in moved)
            ),
            tuple(moved[index] for index in outputs),
            {moved[index]: name for index, name in self.names.items() if index in live},
            move_sites(sites or {}, moved),
            tuple(self.remarks[old] for old in moved),
        )


def move_sites(sites: Mapping[Any, int], moved: Mapping[int, int]) -> dict[Any, int]:
    """Update a program's `sites` after its instructions have been renumbered.

    `moved` maps old indexes to new ones. A site whose `let` is not in `moved` is dropped.
    """

    def move(arguments: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(moved.get(item) if type(item) is int else item for item in arguments)

    return {
        (step, move(arguments)): moved[let]
        for (step, arguments), let in sites.items()
        if let in moved
    }
