"""Terms that say how to compute a quantity, not what it is.

They belong in `computed_as` and in a solver's guess. The audit's reference never reads those, and
so checks them against the definition.
"""

from collections.abc import Iterator, Mapping, Sequence

from ..symbolic.operations import Expr
from .terms import Argument, At, Term, Wrapper, pure, term, variables_of


@term
class Named(Wrapper):
    """A term that makes `inner` a step of its own, computed as written and called `name`.

    `remark` is the step's comment in generated code.
    """

    name: str
    inner: Expr
    remark: str = ""


@term
class Change(Wrapper):
    """The difference of `inner` between two states: inner(end) - inner(start).

    It is computed by divided differences, which keep its digits when the states are close.
    """

    inner: Expr
    start: Mapping[str, Expr]
    end: Mapping[str, Expr]

    @property
    def children(self) -> Sequence[Expr]:
        return (At(self.inner, self.start), At(self.inner, self.end))


@term
class Excess(Wrapper):
    """The difference `inner` - `reference`, for a constant reference.

    The constant is subtracted in the table's coefficients, so that the result keeps its digits.
    """

    inner: Expr
    reference: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner - self.reference,)


@term
class Anomaly(Wrapper):
    """The difference `inner` - `reference`, where `inner` is nearly constant and near `reference`.

    It is computed without ever rounding at the size of either value. With `is_brief` it takes the
    fewest operations. The other form keeps the bits of released results.
    """

    inner: Expr
    reference: Expr
    is_brief: bool = False

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner - self.reference,)


@term
class Series(Wrapper):
    """A polynomial that equals `inner` to rounding, while each argument is within its span."""

    inner: Expr
    spans: Mapping[Argument, tuple[Expr, Expr]]

    def mistakes(self) -> Iterator[str]:
        if variables_of(*self.spans) != self.variables:
            yield f"a series needs a span for each of {', '.join(sorted(self.variables))}"


@term
class WithoutLogarithm(Wrapper):
    """The polynomial `inner`, in the variant's variables, without its terms in log(x)."""

    inner: Expr


@term
class WithoutPoles(Wrapper):
    """The value of `inner`, with its poles in fresh water left out where the condition holds.

    Use it where a pole's coefficient is truly zero, and would be computed as a rounding error.
    """

    inner: Expr
    where: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner, self.where)


@term
class IfZero(Term):
    """A choice of `then` if `test` is zero everywhere, else of `otherwise`.

    The choice is made once for each variant, and not at run time.
    """

    test: Expr
    then: Expr
    otherwise: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.test, self.then, self.otherwise)

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(self.then, self.otherwise)


@term
class RangeEnd(Term):
    """A value placed by the variant's range of an argument: low + share * (high - low)."""

    argument: Argument
    share: Expr

    def mistakes(self) -> Iterator[str]:
        if not isinstance(self.argument, Argument):
            yield f"{self.argument} is no argument, and so has no range"


def lowest(argument: Argument, margin: str = "0") -> RangeEnd:
    """The low end of the variant's range of `argument`, less `margin` times the range's width."""
    return RangeEnd(argument, -pure(margin))


def highest(argument: Argument, margin: str = "0") -> RangeEnd:
    """The high end of the variant's range of `argument`, plus `margin` times the range's width."""
    return RangeEnd(argument, 1 + pure(margin))
