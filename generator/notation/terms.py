"""What a definition is made of, besides SymPy's arithmetic and the engine's operations.

A term only records what was written. derive/scope.py turns it into steps, derive/units.py gives
its unit, audit/reference.py its value in 700 bits, and display.py its text.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar, dataclass_transform

import sympy

from ..spec.table_file import TableFile, built_in_table
from ..symbolic.operations import Expr

_SERIALS = itertools.count()
_Class = TypeVar("_Class")


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def term(cls: type[_Class]) -> type[_Class]:
    """A dataclass that keeps SymPy's equality, hash and printing."""
    return dataclass(eq=False, repr=False)(cls)


class Term(sympy.AtomicExpr):  # type: ignore[misc]
    """An atom to SymPy, so that nothing within it is rearranged."""

    is_commutative = True
    serial: int

    def __new__(cls, *_: Any, **__: Any) -> Any:
        new = sympy.AtomicExpr.__new__(cls)
        new.serial = next(_SERIALS)
        return new

    def _hashable_content(self) -> tuple[int]:
        return (self.serial,)

    def _sympystr(self, printer: Any) -> str:
        return str(getattr(self, "name", type(self).__name__))

    @property
    def children(self) -> Sequence[Expr]:
        return ()

    @property
    def variables(self) -> frozenset[str]:
        """The names of the arguments that it depends on."""
        return variables_of(*self.children)

    def mistakes(self) -> Iterator[str]:
        """What is wrong with it. The entry that holds it reports these, under its own name."""
        return iter(())

    def at(self, **values: Expr) -> "At":
        return At(self, values)

    def of(self, variant: str) -> "Of":
        return Of(self, variant)


def terms_in(*expressions: Expr) -> list[Term]:
    """The outermost terms, in the order in which they were made."""
    found = {atom for expression in expressions for atom in sympy.S(expression).atoms(Term)}
    return sorted(found, key=lambda atom: atom.serial)


def walk(*expressions: Expr) -> Iterator[Term]:
    """Every term, at any depth. It does not enter a named quantity's own definition."""
    for outer in terms_in(*expressions):
        yield outer
        yield from walk(*outer.children)


def variables_of(*expressions: Expr) -> frozenset[str]:
    return frozenset(name for outer in terms_in(*expressions) for name in outer.variables)


def pure(decimal: str) -> Expr:
    """A pure number, with every digit. A Python float would be rounded before SymPy saw it."""
    return sympy.Rational(Fraction(decimal))


class Limit(NamedTuple):
    """The least and greatest possible values, and what to say beyond each, if not the usual."""

    low: float
    high: float
    below: str = ""
    above: str = ""


@term
class Argument(Term):
    """An argument of the functions.

    span: the values that it usually takes.
    scale: the size against which a solver for it measures its error.
    typical: how the audit makes it from other arguments, where its span would not do.
    limits: the least and greatest values that are possible. Any value beyond them gives a warning.
    like: the argument whose unit it has, in a variant that has another in that one's place.
    per: for the pressure in Pa that derivatives are by, the argument in dbar that it measures.
    """

    name: str
    unit: str
    description: str
    span: tuple[float, float] | None = None
    scale: Expr | None = None
    default: float | None = None
    typical: Expr | None = None
    limits: Limit | None = None
    like: "Argument | None" = None
    per: "Argument | None" = None

    @property
    def variables(self) -> frozenset[str]:
        return frozenset({(self.per or self).name})


@term
class Constant(Term):
    """A number with a unit. With no name, it is shown as its value.

    closed_form: what the value stands for, if that is no fraction.
    """

    name: str
    value: Expr
    unit: str
    manual: str = ""
    closed_form: Expr | None = None

    def __post_init__(self) -> None:
        self.value = pure(self.value) if isinstance(self.value, str) else sympy.S(self.value)

    @property
    def children(self) -> Sequence[Expr]:
        return (self.value,)


def amount(value: str | int, unit: str) -> Constant:
    return Constant("", value, unit)


@term
class Potential(Term):
    """What a variant's file gives: "v", "rho" or "g". `order` is as a Quantity's."""

    name: str
    unit: str
    description: str
    arguments: tuple[Argument, ...]
    order: int = 0

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.arguments)


@term
class LookUp(Term):
    """A field of the salinity atlas. The runtime finds it, and a kernel takes it as an input."""

    name: str
    unit: str
    description: str
    arguments: tuple[Argument, ...]

    @property
    def input(self) -> str:
        return f"atlas_{self.name}"

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.arguments)


@term
class Part(Term):
    """One polynomial of a table in tables/."""

    table: TableFile
    name: str
    unit: str

    @property
    def variables(self) -> frozenset[str]:
        terms = self.table.table.parts.get(self.name, {})
        axes = enumerate(self.table.variables)
        return frozenset(axis.argument for n, axis in axes if any(powers[n] for powers in terms))

    def mistakes(self) -> Iterator[str]:
        if self.name not in self.table.table.parts:
            yield f"the table {self.table.name} has no part {self.name!r}"


@term
class OwnPart(Term):
    """One polynomial of the variant's table. Only the variant file's own functions have these."""

    name: str
    arguments: tuple[Argument, ...]

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.arguments)


class Table:
    def __init__(self, name: str) -> None:
        self.file = built_in_table(name)

    def part(self, name: str, unit: str) -> Part:
        return Part(self.file, name, unit)

    def complex_part(self, name: str, unit: str) -> Term:
        real, imaginary = (self.part(f"{name}_{which}", unit) for which in ("re", "im"))
        return Abbreviation(name, real + sympy.I * imaginary)


class Wrapper(Term):
    """A term that does something to one expression."""

    inner: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner,)


@term
class At(Wrapper):
    """At other values of some arguments. A bare number is in the argument's unit."""

    inner: Expr
    values: Mapping[str, Expr]

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner, *self.values.values())

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(self.inner).difference(self.values) | variables_of(
            *self.values.values()
        )

    def mistakes(self) -> Iterator[str]:
        for name in self.values.keys() - variables_of(self.inner):
            yield f"{name} is given a value, but {_depends(self.inner)}"


def _depends(expression: Expr) -> str:
    return f"{expression} depends only on {', '.join(sorted(variables_of(expression)))}"


@term
class Of(Wrapper):
    """By this built-in variant, whichever one the function is being made for."""

    inner: Expr
    variant: str


@term
class Empirical(Wrapper):
    """A fitted formula. Within it, each quantity is the pure number that it is in its own unit."""

    unit: str
    inner: Expr


@term
class Abbreviation(Wrapper):
    """Shown by its name. Unlike a helper it is never a step, and so may be complex."""

    name: str
    inner: Expr


@term
class RealPart(Wrapper):
    inner: Expr


class Choice(Term):
    """One of several forms, as the variant decides."""

    def chosen(self, is_gibbs: bool, names: Mapping[str, str]) -> Expr:
        """`names` are the variant's for SA, CT and p, where they are other than those."""
        raise NotImplementedError


@term
class ByVariable(Choice):
    """A form for each variable that a variant may have in one place, such as p or depth."""

    forms: Mapping[Argument, Expr]

    @property
    def children(self) -> Sequence[Expr]:
        return tuple(self.forms.values())

    def chosen(self, is_gibbs: bool, names: Mapping[str, str]) -> Expr:
        own = {names.get(name, name) for name in ("SA", "CT", "p")}
        return next(form for variable, form in self.forms.items() if variable.name in own)


@term
class ByKind(Choice):
    """One form where the variant gives density or specific volume, and one where it gives g."""

    table: Expr
    gibbs: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.table, self.gibbs)

    def chosen(self, is_gibbs: bool, names: Mapping[str, str]) -> Expr:
        return self.gibbs if is_gibbs else self.table


class D(Wrapper):
    """A partial derivative by each variable in turn, with the other arguments held constant.

    D(v, SA, h, trading=(CT, h)) takes v as a function of the quantity h in the place of CT.
    """

    def __init__(self, inner: Expr, *by: Term, trading: tuple[Argument, Term] | None = None):
        self.inner, self.by, self.trading = inner, by, trading

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner, *(self.trading or ()))

    def mistakes(self) -> Iterator[str]:
        given_up, gained = self.trading or (None, None)
        if not self.by:
            yield "a derivative is by no variable"
        for variable in (*self.by, *([given_up] if given_up else [])):
            is_there = isinstance(variable, Argument) and variable.variables <= variables_of(
                self.inner
            )
            if variable is not gained and not is_there:
                yield f"there is a derivative by {variable}, but {_depends(self.inner)}"
        if given_up in self.by:
            yield f"there is a derivative by {given_up}, which {gained} has replaced"


@term
class Integral(Wrapper):
    """Over P, the ends are in dbar."""

    inner: Expr
    over: Argument
    start: Expr
    end: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner, self.start, self.end)

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(self.inner) - self.over.variables | variables_of(self.start, self.end)

    def mistakes(self) -> Iterator[str]:
        if not self.over.variables <= variables_of(self.inner):
            yield f"there is an integral over {self.over}, but {_depends(self.inner)}"


@term
class Moment(Wrapper):
    """Across a layer of the vertical `over`: the mean for order 0, or the first moment for 1.

    That is the integral of u^order times `inner`, for u from -1/2 to 1/2, where the vertical is
    middle + u thickness. So it has a value in a layer of no thickness.
    """

    inner: Expr
    order: int
    over: Argument
    middle: Expr
    thickness: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner, self.middle, self.thickness)

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(self.inner) - self.over.variables | variables_of(*self.children[1:])


@term
class Mistake(Term):
    """Stands where a term could not be made, until the entry reports it."""

    cause: str

    def mistakes(self) -> Iterator[str]:
        yield self.cause
