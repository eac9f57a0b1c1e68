"""Make each solver that recurs a procedure, so that programs call it and hold no copy of it.

A call hides the solver's polynomials from its caller, which may then compute some of them again.
So the C core does not share, and the stand-alone targets, which people read, do.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..symbolic.operations import Expr
from ..symbolic.steps import Root
from .optimise import lower
from .outline import Solver, solver_at
from .program import Program

# A solver within another is met once in each of the outer steps.
_MOST_COPIES = 3


@dataclass(frozen=True)
class Shared:
    """A set of programs, and the solvers that they call as shared procedures.

    solvers: the program of each solver. A solver comes before its callers.
    programs: the calling programs, in the order given to `share_solvers`.
    """

    solvers: dict[Solver, Program]
    programs: list[Program]


def share_solvers(programs: Sequence[tuple[Program, Sequence[Expr]]]) -> Shared:
    """Rebuild the programs so that they call each solver that recurs, and hold no copy of it.

    Each item is a program with the results that it computes, from which it is lowered again.
    """
    # A program's sites are in the order of their ends, so an inner solver comes first.
    held = [
        Counter(solver_at(site) for site in program.sites if isinstance(site[0], Root))
        for program, _ in programs
    ]
    solvers: dict[Solver, Program] = {}
    for solver, users in Counter(solver for own in held for solver in own).items():
        if users > 1 or any(own[solver] > _MOST_COPIES for own in held):
            solvers[solver] = lower(
                solver.arguments, [solver.result], solvers, solver.given, for_one_point=True
            )
    calling = [
        lower(program.inputs, results, solvers, for_one_point=True)
        if solvers.keys() & own.keys()
        else program
        for (program, results), own in zip(programs, held, strict=True)
    ]
    return Shared(solvers, calling)
