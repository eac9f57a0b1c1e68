"""Cut a vector kernel's loop into several passes over a few vectors at a time.

A solver is one long chain, in which each operation waits for the one before. A processor looks only
a hundred or so operations ahead, and so finds nothing else to do. In a shorter loop it reaches the
next points, and overlaps their chains. The operations, and so the bits, are the same.
"""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from ..lower.inline import inline_program
from ..lower.program import Program
from ..symbolic.elementary import elementary_operations
from .printer import Line

# Each operation's latency in cycles, about as on today's processors. Any other takes one.
_WAITS = {"add": 3, "subtract": 3, "multiply": 3, "divide": 13, "sqrt": 20, "let": 0}
_MULTIPLY_ADD = 4
_SHORTEST_CHAIN, _LONGEST_CHAIN = 30, 60
# A longer kernel has enough independent work of its own, and would keep too many values.
_MOST_OPERATIONS = 300
_MOST_KEPT = 16


class Pass(NamedTuple):
    """One of the loops that a kernel is cut into.

    inputs: the kernel's inputs that the loop reads.
    takes: the values that it loads from earlier passes, each with the number of its storage slot.
    keeps: the values that it stores for later passes, likewise.
    """

    lines: Sequence[Line]
    inputs: list[str]
    takes: dict[str, int]
    keeps: dict[str, int]


def passes_of(program: Program, lines: Sequence[Line], results: Sequence[str]) -> list[Pass]:
    reads = [
        set(re.findall(r"\w+", f"{line.expression} {[test for test, _ in line.opens]}"))
        for line in lines
    ]
    reads[-1] |= set(results)
    last_read = {name: position for position, names in enumerate(reads) for name in names}

    def live_at(cut: int) -> list[Line]:
        return [line for line in lines[:cut] if last_read.get(line.name, 0) >= cut]

    def can_cut(cut: int) -> bool:
        live = live_at(cut)
        is_in_stretch = lines[cut].depth > len(lines[cut].opens)
        return not (is_in_stretch or len(live) > _MOST_KEPT or any(v.is_condition for v in live))

    cuts = [0]
    while program.cost <= _MOST_OPERATIONS:
        chains = _chains(program, lines, cuts[-1])
        if chains[len(lines)] < _SHORTEST_CHAIN + _LONGEST_CHAIN:
            break
        places = [
            cut
            for cut, chain in chains.items()
            if _SHORTEST_CHAIN <= chain <= chains[len(lines)] - _SHORTEST_CHAIN and can_cut(cut)
        ]
        if not places:
            break
        near = [cut for cut in places if chains[cut] <= _LONGEST_CHAIN] or places[:1]
        cuts.append(min(reversed(near), key=lambda cut: len(live_at(cut))))

    passes, slots = [], dict[str, int]()
    for start, end in itertools.pairwise([*cuts, len(lines)]):
        words = set[str]().union(*reads[start:end])
        takes = {name: slot for name, slot in slots.items() if name in words}
        live = [line.name for line in live_at(end)]
        slots = {name: slot for name, slot in slots.items() if name in live}
        free = (slot for slot in itertools.count() if slot not in slots.values())
        keeps = {name: next(free) for name in live if name not in slots}
        slots |= keeps
        inputs = [name for name in program.inputs if name in words]
        passes.append(Pass(lines[start:end], inputs, takes, keeps))
    return passes


def _chains(program: Program, lines: Sequence[Line], start: int) -> dict[int, int]:
    """Measure, for each place to cut, the longest chain of operations from line `start` to there.

    Each operation in a chain waits for the one before. The lengths are in processor cycles.
    """
    # Earlier passes have finished, and a stretch that may be skipped mostly is.
    known = {line.instruction: 0 for n, line in enumerate(lines) if n < start or line.depth}
    ends = (_finish(program, line.instruction, known) for line in lines[start:])
    return dict(enumerate(itertools.accumulate(ends, max), start + 1))


def _finish(program: Program, index: int, known: dict[int, int]) -> int:
    """The cycle in which this instruction's value is ready."""
    if index not in known:
        operation, operands, _ = program.instructions[index]
        if operation in elementary_operations():
            inline = inline_program(operation)
            wait = _finish(inline, inline.outputs[0], {})
        elif index in program.fused_products:
            wait = 0
        else:
            wait = _MULTIPLY_ADD if index in program.fused else _WAITS.get(operation, 1)
        known[index] = max((_finish(program, i, known) + wait for i in operands), default=0)
    return known[index]
