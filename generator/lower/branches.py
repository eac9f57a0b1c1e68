"""Find the long computations that only one side of a `where` needs, so that code can skip them.

A program has no branches. But code may skip such a stretch where its point, or each point of its
vector, takes the other side, as most skip the scale for nearly fresh water. The bits are the same
either way.
"""

from collections import Counter
from typing import NamedTuple

from ..symbolic.elementary import elementary_operations
from .inline import inline_program
from .program import Program

# A test costs little, but one that goes either way at random costs about this many operations.
_WORTH_A_TEST = 60
_COST_OF_DIVISION = 10


class Branch(NamedTuple):
    """A stretch of instructions that only one side of a `where` needs.

    choice: the index of the `where`.
    condition, wanted_if: the stretch is needed where the value at `condition` equals `wanted_if`.
    value: the index of the stretch's result.
    members: the indexes of the stretch's instructions.
    """

    choice: int
    condition: int
    wanted_if: bool
    value: int
    members: frozenset[int]


def skippable_branches(program: Program) -> list[Branch]:
    """Find the branches that cost so much that code should test whether it can skip them.

    Each branch comes before the branches that are nested in it.
    """
    found: list[Branch] = []
    for index, (operation, operands, _) in reversed(list(enumerate(program.instructions))):
        if operation == "where":
            for value, wanted_if in ((operands[1], True), (operands[2], False)):
                members = _needed_only_by(program, value)
                if sum(_weight(program, m) for m in members & program.counted) >= _WORTH_A_TEST:
                    found.append(Branch(index, operands[0], wanted_if, value, members))
    return found


def _weight(program: Program, index: int) -> int:
    operation = program.instructions[index].operation
    if operation == "call":
        return _WORTH_A_TEST
    if operation in elementary_operations():
        return inline_program(operation).cost
    return _COST_OF_DIVISION if operation in ("divide", "sqrt") else 1


def _needed_only_by(program: Program, value: int) -> frozenset[int]:
    """The instructions that serve only to compute `value`, for a single use of that value.

    The set is empty if `value` has another use.
    """
    lost, members = Counter([value]), set()
    for index in reversed(range(value + 1)):
        operands = program.instructions[index].operands
        if operands and index in lost and lost[index] == program.uses[index]:
            members.add(index)
            lost.update(operands)
    return frozenset(members)
