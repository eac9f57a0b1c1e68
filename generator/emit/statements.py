"""Cut a program into named statements."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..lower.branches import Branch
from ..lower.program import Program, is_condition
from ..spec.names import RESERVED

_MACRO_LIKE = re.compile(r"[A-Z]{3}|(M|FP|FE)_")
_MOST_INLINED = 20
_LONGEST_NAME = 48


class Statement(NamedTuple):
    instruction: int
    is_condition: bool


class _Namer:
    """A maker of variable names that are distinct and unreserved, even if case is ignored."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(RESERVED) | {name.lower() for name in taken}
        self.parts = Counter[str]()

    def __call__(self, wish: str) -> str:
        wish = re.sub("(?i)^seaeos", "part", wish)[:_LONGEST_NAME]
        if _MACRO_LIKE.match(wish):
            wish = wish.lower()
        name, count = wish, 1
        while name.lower() in self.taken:
            count += 1
            name = f"{wish}_{count}"
        self.taken.add(name.lower())
        return name

    def part_of(self, owner: str) -> str:
        """Make the next name for an intermediate value of `owner`: v_01, v_02 and so on for v.

        These differ from v_2, which would be a second value named v.
        """
        self.parts[owner] += 1
        return self(f"{owner[: _LONGEST_NAME - 4]}_{self.parts[owner]:02}")


def listing(
    program: Program, results: Sequence[str], taken: str, branches: Sequence[Branch] = ()
) -> tuple[dict[int, str], list[Statement]]:
    """Choose which values of a program get a statement, and name them.

    Return the names by instruction, and the statements in order. No new name is a word of `taken`.

    A value gets a statement if it is a result or a named step, is used more than once, or is too
    long to read. Any other is printed where it is used. The statements of each of `branches` stand
    together, just before the choice that needs them.
    """
    instructions = program.instructions
    # A product is printed within each sum that it fuses with, so its factors may be used often.
    repeated = {
        factor
        for product in program.fused_products
        if program.uses[product] > 1
        for factor in instructions[product].operands
    }
    repeated |= {
        index for branch in branches for index in (branch.choice, branch.condition, branch.value)
    }
    # An unnamed value takes its name from the first named one that needs it.
    owners: dict[int, str] = dict(zip(program.outputs, results, strict=True))
    for index in reversed(range(len(instructions))):
        owner = program.names.get(index) or owners.get(index, "")
        owners.update(dict.fromkeys(instructions[index].operands, owner))

    pointers = (f"to_{name}" for name in results)
    namer = _Namer([*re.findall(r"\w+", taken), *program.inputs, *results, *pointers])
    ends = {branch.value for branch in branches}
    names: dict[int, str] = {}
    statements = []
    sizes: list[int] = []
    conditions: set[int] = set()
    for index, (operation, operands, detail) in enumerate(instructions):
        sizes.append(1 + sum(sizes[i] for i in operands if i not in names) if operands else 0)
        if is_condition(operation) or (operation == "let" and operands[0] in conditions):
            conditions.add(index)
        if operation == "input":
            names[index] = detail
            continue
        if index in program.outputs:
            names[index] = results[program.outputs.index(index)]
        elif not operands or index in program.fused_products:
            continue
        elif operation == "let" and operands[0] in names and index not in ends:
            names[index] = names[operands[0]]
            continue
        elif index in program.names:
            names[index] = namer(program.names[index])
        elif program.uses[index] > 1 or index in repeated or sizes[index] > _MOST_INLINED:
            names[index] = namer.part_of(owners[index])
        else:
            continue
        statements.append(Statement(index, index in conditions))

    def place(statement: Statement) -> list[tuple[int, int]]:
        index = statement.instruction
        within = [
            (b.choice, n - len(branches)) for n, b in enumerate(branches) if index in b.members
        ]
        return [*within, (index, 0)]

    return names, sorted(statements, key=place)
