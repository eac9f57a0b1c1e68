"""The notation for a quantity that is the root of an equation, and for its solver's region."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import sympy

from ..symbolic.operations import Expr
from .terms import Argument, Term, term, variables_of


@dataclass(frozen=True)
class Box:
    """A set of sample points in a box: a lattice of `edge` points a side, and `count` more points.

    With no `bounds`, the box is the variant's range.
    """

    bounds: Mapping[Argument, tuple[Expr, Expr]] = field(default_factory=dict)
    count: int = 500
    edge: int = 5


@dataclass(frozen=True)
class Domain:
    """A set of sample points where the variant is meant to hold. `count` sets how many are drawn.

    They fill the variant's range, cut to the oceanographic funnel if it is meant only for that.
    """

    count: int


class Region:
    """The points at which a solver must converge, which decide its guess and its number of steps.

    made: arguments computed from the others, in order. One that is neither here nor in the boxes
        comes from the function that `supplies` it.
    only: a condition that narrows the points, unless it would leave none.
    """

    def __init__(
        self,
        *boxes: Box | Domain,
        made: Mapping[Argument, Expr] | None = None,
        only: Expr | None = None,
    ) -> None:
        self.boxes, self.made, self.only = boxes or (Box(),), made or {}, only


@term
class Solve(Term):
    """A term for the root of an equation: the value of `unknown` at which `equation` holds.

    For the solver, which symbolic/newton.py describes:
        start, fit: the first guess is `start`, plus the best combination of `fit` over the region.
            With no `start`, the entry must say how it is `computed_as`.
        over, bounds, order, noise, clamped: as `samples` and the rest of that file's Equation.
        only_if: elsewhere the result is NaN.

    For the audit, which starts from water of known salinity, temperature and pressure:
        valid: the waters whose own value of the unknown the solver must give back.
        near: where to look, if the root is not the water's own value. `valid` then says which
            roots the solver must find.
        conditioning: how far the rounding of the arguments may move the root.
    """

    equation: Expr
    unknown: Argument
    start: Expr | None = None
    fit: Sequence[Expr] = ()
    over: Region = field(default_factory=Region)
    bounds: tuple[Expr, Expr] | None = None
    order: float = 3
    noise: Expr = 0
    clamped: bool = False
    only_if: Expr | None = None
    valid: Expr | None = None
    near: Expr | None = None
    conditioning: Expr = 0

    @property
    def sides(self) -> tuple[Expr, Expr]:
        return self.equation.lhs, self.equation.rhs

    @property
    def residual(self) -> Expr:
        return sympy.Add(self.equation.lhs, -self.equation.rhs)

    @property
    def children(self) -> Sequence[Expr]:
        parts = (
            *(self.equation, self.start, *self.fit, *(self.bounds or ()), self.only_if),
            *(self.valid, self.near, self.conditioning, *self.over.made.values(), self.over.only),
        )
        return [part for part in parts if part is not None]

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(self.equation) - self.unknown.variables

    def mistakes(self) -> Iterator[str]:
        if not isinstance(self.equation, sympy.Eq):
            yield "write the equation as Eq(left, right)"
        elif not isinstance(self.unknown, Argument) or self.unknown.scale is None:
            yield f"the unknown {self.unknown} must be an argument that has a scale"
        elif not self.unknown.variables <= variables_of(self.equation):
            yield f"the equation does not depend on its unknown, {self.unknown}"
        else:
            guess = [self.start or 0, *self.fit, *(self.bounds or ())]
            for name in sorted(variables_of(*guess) - self.variables):
                yield f"its guess or bounds depend on {name}, which is not known"


def linear_solution(laws: Sequence[Expr], unknowns: Sequence[Expr]) -> dict[Expr, Expr]:
    """Solve the linear equations `law = 0` by Cramer's rule, with each coefficient kept as written.

    SymPy would multiply the coefficients out, so a symbol stands for each while it works.
    """
    column = sympy.Matrix(laws)
    table = column.jacobian(unknowns).row_join(column.xreplace(dict.fromkeys(unknowns, 0)))
    symbols = {entry: sympy.Dummy() for entry in table if not entry.is_Rational}
    entries = {symbol: entry for entry, symbol in symbols.items()}
    table = table.applyfunc(lambda entry: symbols.get(entry, entry))
    solution = table[:, :-1].cramer_solve(-table[:, -1])
    return dict(zip(unknowns, solution.xreplace(entries), strict=True))
