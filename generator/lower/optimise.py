"""Write out an outline's polynomials and quotients as arithmetic: the second pass of lowering.

The polynomials are nested in the order that needs the fewest operations.
"""

import itertools
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import reduce

from ..symbolic.operations import Expr
from ..symbolic.steps import ROLES, Polynomial
from .graph import Graph, move_sites
from .horner import Horner, nest, terms_of
from .outline import Solver, outline
from .program import Program

# With the vertical variable innermost, a level of constant pressure hoists most of the work.
# Another order has to save more than this share to be worth losing that.
_WORTH_OF_HOISTING = 0.06
_FEWEST_IN_HALVES = 5


def lower(
    inputs: Sequence[str],
    results: Sequence[Expr],
    shared: Collection[Solver] = (),
    given: Mapping[str, Expr] | None = None,
    for_one_point: bool = False,
) -> Program:
    """Make the program that computes `results`, with its polynomials nested in the cheapest order.

    `shared` and `given` are as in `outline`. A program `for_one_point` has shorter chains of
    operations, where that costs few more.
    """
    plan = outline(inputs, results, shared, given)

    def price(candidate: tuple[tuple[int, ...], Program]) -> float:
        order, program = candidate
        return program.cost * (1 if order[-1] == ROLES - 1 else 1 + _WORTH_OF_HOISTING)

    orders = itertools.permutations(range(ROLES))
    return min(((order, _expand(plan, order, for_one_point)) for order in orders), key=price)[1]


def unoptimised_counts(inputs: Sequence[str], results: Sequence[Expr]) -> Counter[str]:
    """Count the operations of each kind that the results would need with no optimisation.

    That is, with every polynomial summed term by term, and every quotient divided.
    """
    plan = outline(inputs, results)
    counts = plan.counts
    del counts["polynomial"], counts["quotient"]
    for operation, operands, detail in plan.instructions:
        if operation == "polynomial":
            counts["addition"] += len(detail.element) - 1
            counts["multiplication"] += sum(map(sum, detail.element))
        elif operation == "quotient":
            counts["division"] += 1
            counts["multiplication"] += len(operands) - 2
    return +counts


def _expand(plan: Program, roles: Sequence[int], for_one_point: bool) -> Program:
    """Copy the outline, with arithmetic in the place of each `polynomial` and `quotient`.

    `roles` is the nesting order, outermost first: (0, 1, 2) gives a polynomial in x whose
    coefficients are polynomials in y, and theirs in z. `moved` maps the outline's indexes to the
    new program's. The order of evaluation is the outline's, but that a polynomial may be brought
    forward, ahead of a shorter one that can then reuse its partial sums.
    """
    graph = Graph()
    horner = Horner(graph)
    order = [slot for role in roles for slot in (role + ROLES, role)]
    moved: dict[int, int] = {}
    instructions = list(enumerate(plan.instructions))
    divisors = Counter(
        divisor
        for _, (operation, operands, _) in instructions
        if operation == "quotient"
        for divisor in set(operands[1:])
    )
    longest_first = sorted(
        (item for item in instructions if item[1].operation == "polynomial"),
        key=lambda item: -len(item[1].detail.element),
    )

    def polynomial(step: Polynomial, point: Mapping[int, int]) -> int:
        if for_one_point and len(point) == 1:
            terms = {sum(powers): value for powers, value in terms_of(step).items()}
            if len(terms) >= _FEWEST_IN_HALVES and {n % 2 for n in terms} == {0, 1}:
                return horner.in_halves(terms, point[step.slots[0]], step.name)
        rows = nest(step, tuple(slot for slot in order if slot in point))
        return horner.value(rows, point, step.name)

    def polynomials_up_to(wanted: int) -> None:
        # A longer polynomial at the same point goes first: the shorter may be its derivative.
        variables = set(plan.instructions[wanted].operands)
        for index, (_, operands, step) in longest_first:
            if index not in moved and variables <= set(operands) <= moved.keys():
                point = {slot: moved[item] for slot, item in zip(step.slots, operands, strict=True)}
                graph.remark = plan.remarks[index]
                moved[index] = polynomial(step, point)
            if index == wanted:
                return

    def quotient(numerator: int, *below: int) -> int:
        # A divisor that recurs is inverted once; the others share one division.
        result, own = moved[numerator], []
        for divisor, power in Counter(below).items():
            if divisors[divisor] > 1:
                inverse = graph.emit("divide", graph.constant(1), moved[divisor])
                if divisor in plan.names:
                    graph.suggest_name(inverse, f"inverse_{plan.names[divisor]}")
                result = graph.multiply(result, graph.power(inverse, power))
            else:
                own.append(graph.power(moved[divisor], power))
        return graph.emit("divide", result, reduce(graph.multiply, own)) if own else result

    for index, (operation, operands, detail) in instructions:
        graph.remark = plan.remarks[index]
        if operation == "polynomial":
            polynomials_up_to(index)
        elif operation == "constant":
            moved[index] = graph.constant(detail)
        elif operation == "quotient":
            moved[index] = quotient(*operands)
        else:
            moved[index] = graph.emit(operation, *(moved[i] for i in operands), detail=detail)
            if operation in ("let", "input"):
                graph.names[moved[index]] = plan.names[index]
    outputs = [moved[index] for index in plan.outputs]
    return graph.finish(plan.inputs, outputs, move_sites(plan.sites, moved))
