"""Terms that say how to compute a quantity, not what it is.

They belong in `computed_as` and in a solver's guess. The audit's reference never reads those, and
so checks them against the definition.
"""

from collections.abc import Iterator, Mapping, Sequence

from ..symbolic.operations import Expr
from .terms import Argument, At, Term, Wrapper, pure, term, variables_of


@term
class Named(Wrapper):
    """Computed as written, under this name. `remark` is its comment in generated code."""

    name: str
    inner: Expr
    remark: str = ""


@term
class Change(Wrapper):
    """The value at `end` less that at `start`, by divided differences, which keep its digits."""

    inner: Expr
    start: Mapping[str, Expr]
    end: Mapping[str, Expr]

    @property
    def children(self) -> Sequence[Expr]:
        return (At(self.inner, self.start), At(self.inner, self.end))


@term
class Excess(Wrapper):
    """Less a constant, which is subtracted in the table's coefficients."""

    inner: Expr
    reference: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner - self.reference,)


@term
class Anomaly(Wrapper):
    """A nearly constant value less one near it, without ever rounding at the size of either.

    If it `is_brief`, it takes the fewest operations. The other form keeps released results' bits.
    """

    inner: Expr
    reference: Expr
    is_brief: bool = False

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner - self.reference,)


@term
class Series(Wrapper):
    """A polynomial that equals it to rounding, while each argument is within its span."""

    inner: Expr
    spans: Mapping[Argument, tuple[Expr, Expr]]

    def mistakes(self) -> Iterator[str]:
        if variables_of(*self.spans) != self.variables:
            yield f"a series needs a span for each of {', '.join(sorted(self.variables))}"


@term
class WithoutLogarithm(Wrapper):
    """A polynomial in the variant's variables, less its terms in log(x)."""

    inner: Expr


@term
class WithoutPoles(Wrapper):
    """With no pole in fresh water where the condition holds, since its weight there is rounding."""

    inner: Expr
    where: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner, self.where)


@term
class IfZero(Term):
    """Chooses once for each variant, by whether `test` is zero everywhere."""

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
    """The number `share` of the way from the low end of the variant's range to the high."""

    argument: Argument
    share: Expr

    def mistakes(self) -> Iterator[str]:
        if not isinstance(self.argument, Argument):
            yield f"{self.argument} is no argument, and so has no range"


def lowest(argument: Argument, margin: str = "0") -> RangeEnd:
    """The low end of the variant's range, less this share of its width."""
    return RangeEnd(argument, -pure(margin))


def highest(argument: Argument, margin: str = "0") -> RangeEnd:
    return RangeEnd(argument, 1 + pure(margin))
