"""The terms that definitions are made of, such as arguments, constants and derivatives.

SymPy's arithmetic and the engine's operations join them. A term only records what was written.
derive/scope.py turns it into steps, derive/units.py gives its unit, audit/reference.py its value in
700 bits, and display.py its text.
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
    """Make a Term class a dataclass that keeps SymPy's equality, hash and printing."""
    return dataclass(eq=False, repr=False)(cls)


class Term(sympy.AtomicExpr):  # type: ignore[misc]
    """The base class of the notation's terms. SymPy sees an atom, and rearranges nothing inside."""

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
        """The names of the arguments that the term depends on."""
        return variables_of(*self.children)

    def mistakes(self) -> Iterator[str]:
        """Yield a message for each mistake in the term. Its entry reports them, under its name."""
        return iter(())

    def at(self, **values: Expr) -> "At":
        return At(self, values)

    def of(self, variant: str) -> "Of":
        return Of(self, variant)


def terms_in(*expressions: Expr) -> list[Term]:
    """List the outermost terms in the expressions, in the order in which they were made."""
    found = {atom for expression in expressions for atom in sympy.S(expression).atoms(Term)}
    return sorted(found, key=lambda atom: atom.serial)


def walk(*expressions: Expr) -> Iterator[Term]:
    """Yield every term in the expressions, at any depth, but not in a Quantity's definition."""
    for outer in terms_in(*expressions):
        yield outer
        yield from walk(*outer.children)


def variables_of(*expressions: Expr) -> frozenset[str]:
    return frozenset(name for outer in terms_in(*expressions) for name in outer.variables)


def pure(decimal: str) -> Expr:
    """Make an exact number with no unit from decimal text: pure("0.1") is 1/10.

    A Python float would be rounded before SymPy saw it.
    """
    return sympy.Rational(Fraction(decimal))


class Limit(NamedTuple):
    """The least and greatest possible values of an argument. A value beyond them gives a warning.

    below, above: what the warning says on each side, if not its usual text.
    """

    low: float
    high: float
    below: str = ""
    above: str = ""


@term
class Argument(Term):
    """A term for an argument of the functions, such as SA, with its unit and its usual values.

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
    """A term for a number with a unit. A constant with no name is shown as its value.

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
    """Make an exact constant that has a unit and no name, as in amount(1000, "kg m-3")."""
    return Constant("", value, unit)


@term
class Potential(Term):
    """A term for the function that a variant's file gives: "v", "rho" or "g".

    `order` means the same as `Quantity.order`.
    """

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
    """A term for a field of the salinity atlas.

    The run-time library finds the field's value, and a kernel takes that as one more input.
    """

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
    """A term for one polynomial of a coefficient table in tables/."""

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
    """A term for one polynomial of the variant's table. Only a variant file's functions use it."""

    name: str
    arguments: tuple[Argument, ...]

    @property
    def variables(self) -> frozenset[str]:
        return variables_of(*self.arguments)


class Table:
    """A coefficient table in tables/, found by its name. `part` gives a polynomial as a term."""

    def __init__(self, name: str) -> None:
        self.file = built_in_table(name)

    def part(self, name: str, unit: str) -> Part:
        return Part(self.file, name, unit)

    def complex_part(self, name: str, unit: str) -> Term:
        real, imaginary = (self.part(f"{name}_{which}", unit) for which in ("re", "im"))
        return Abbreviation(name, real + sympy.I * imaginary)


class Wrapper(Term):
    """The base class of the terms that apply an operation to one expression, `inner`."""

    inner: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.inner,)


@term
class At(Wrapper):
    """The value of `inner` with some arguments set to other values, as in rho.at(p=0).

    A bare number is taken to be in the argument's unit.
    """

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
    """The value of `inner` by one built-in variant, whichever variant the function is made for."""

    inner: Expr
    variant: str


@term
class Empirical(Wrapper):
    """A term for a fitted formula, whose unit is stated and is not derived from its parts.

    Within the formula, each quantity counts as a pure number: its value in its own unit.
    """

    unit: str
    inner: Expr


@term
class Abbreviation(Wrapper):
    """A short name that stands for `inner` when a definition is shown.

    Unlike a helper it never becomes a step, and so its value may be complex.
    """

    name: str
    inner: Expr


@term
class RealPart(Wrapper):
    """The real part of the complex expression `inner`."""

    inner: Expr


class Choice(Term):
    """The base class of the terms that have several forms, of which the variant decides one."""

    def chosen(self, is_gibbs: bool, names: Mapping[str, str]) -> Expr:
        """Return the form that applies to a variant.

        `names` has the variant's names for SA, CT and p, where they differ from those.
        """
        raise NotImplementedError


@term
class ByVariable(Choice):
    """A choice of form by which variable the variant has: ByVariable({p: ..., depth: ...})."""

    forms: Mapping[Argument, Expr]

    @property
    def children(self) -> Sequence[Expr]:
        return tuple(self.forms.values())

    def chosen(self, is_gibbs: bool, names: Mapping[str, str]) -> Expr:
        own = {names.get(name, name) for name in ("SA", "CT", "p")}
        return next(form for variable, form in self.forms.items() if variable.name in own)


@term
class ByKind(Choice):
    """A choice of form by the kind of variant.

    `table` is for a variant that gives density or specific volume, and `gibbs` for one that gives
    the Gibbs function.
    """

    table: Expr
    gibbs: Expr

    @property
    def children(self) -> Sequence[Expr]:
        return (self.table, self.gibbs)

    def chosen(self, is_gibbs: bool, names: Mapping[str, str]) -> Expr:
        return self.gibbs if is_gibbs else self.table


class D(Wrapper):
    """The partial derivative of `inner` by each variable in turn, at constant other arguments.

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
    """The integral of `inner` over the argument `over`, from `start` to `end`.

    An integral over P, the pressure in Pa, still has its ends in dbar.
    """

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
    """The mean (order 0) or first moment (order 1) of `inner` across a layer of the vertical.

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
    """A placeholder for a term that could not be made. The entry that holds it reports `cause`."""

    cause: str

    def mistakes(self) -> Iterator[str]:
        yield self.cause
