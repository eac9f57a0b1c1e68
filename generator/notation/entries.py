"""Define and register pointwise functions. An entry holds all that is known of one function."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypedDict, Unpack

from ..symbolic.operations import Expr
from .evidence import Identity, equals
from .parameters import Parameter
from .quantity import Quantity, Text, mistakes_in
from .slips import Slip, place_being_run
from .solving import Region
from .terms import Argument, D, Potential, Term, variables_of


@dataclass(frozen=True)
class Needs:
    """The condition that a variant must meet to have a function.

    met_by: takes the names of the variant's three variables, and whether it is a Gibbs function.
    standard: the variant that the official check values are of.
    why_not: takes those names, and tells a user why the variant lacks the function.
    first_for: the variants that have always had the function. The file of any other may have
        given its name to something else, and then keeps that.
    """

    met_by: Callable[[tuple[str, ...], bool], bool]
    standard: str
    why_not: Callable[[tuple[str, ...]], str] | None = None
    first_for: "Needs | None" = None


def unless(why_not: Callable[[tuple[str, ...]], str], standard: str, first_for: Needs) -> Needs:
    """Make a Needs that a variant meets unless `why_not` returns a reason against the variant."""
    return Needs(lambda state, is_gibbs: not why_not(state), standard, why_not, first_for)


@dataclass(frozen=True)
class Subject:
    """A module of functions that belong to no variant."""

    name: str
    heading: str


@dataclass(frozen=True)
class Requirement:
    """A condition on a variant's values, which the variant must meet to have a function.

    everywhere: the condition must hold over all of the variant's range, and not just in some of it.
    otherwise: the reason that a user is given if the condition fails.
    """

    condition: Expr
    everywhere: bool
    otherwise: str


def everywhere(condition: Expr, otherwise: str) -> Requirement:
    """Require that the condition holds over all of a variant's range.

    A variant that fails lacks the function, and `otherwise` is the reason that a user is given.
    """
    return Requirement(condition, True, otherwise)


def somewhere(condition: Expr, otherwise: str) -> Requirement:
    """Require that the condition holds in at least some part of a variant's range.

    A variant that fails lacks the function, and `otherwise` is the reason that a user is given.
    """
    return Requirement(condition, False, otherwise)


@dataclass(frozen=True)
class Orders:
    """A group of entries for all the derivatives of a potential, served by one Python function.

    That function takes the orders of the derivative first, as in gibbs(1, 0, 0, SA, t, p).
    """

    name: str
    of: Potential | Quantity
    by: Mapping[str, Argument]
    highest: int


@dataclass(frozen=True)
class Layers:
    """A group of entries served by one Python function, which works on each two successive levels.

    Its members take X_shallow and X_deep for each argument X. If there is an `optional` argument,
    either it has a `default` and is one value for the layer, or one member has it and one has not.
    One that `is_gradient` divides by the layer's thickness, and so refuses a constant pressure.
    If its results hold midway between the levels, and it gives that place last, it `is_midway`.
    """

    name: str
    summary: str
    arguments: tuple[Argument, ...]
    optional: Argument | None = None
    default: float | None = None
    without_optional: str = ""
    is_gradient: bool = False
    is_midway: bool = True


@dataclass(frozen=True, eq=False)
class Entry:
    """The record of one pointwise function: its arguments, its results and all that is known of it.

    needs: what a variant must be to have it, or the subject whose module it is in.
    requires, refers_to: what else a variant must meet, and the fixed state that its range must
        reach.
    range: for a subject's function, where it holds, if not over its arguments' usual spans.
    tried_at: for a subject's function, the audit's points, if it is not defined all over `range`.
    manual: the place in the TEOS-10 manual.
    on_purpose: where it differs on purpose from the manual or from GSW, for `explain`.
    aliases: its other names, in a variant on SA, CT and p.
    exact_name: the name that gsw gives the Gibbs function's form of it, if not NAME_CT_exact.
    supplies: the argument of other functions that its result can stand for.
    in_single: it has a form in single precision too. A function that other variants compute with
        no solver has none in a variant where it needs one.
    is_private: it is only a kernel, for a column function to run.
    gives_way: it is newer than some users' files, which keep their own use of its name.
    place: for a function that a variant file adds, the file and line.
    parameters: how callers pass its arguments, if that file states it.
    written_at: its file and line in physics/.
    example: arguments for the example in its docstring.
    """

    name: str
    arguments: tuple[Argument, ...]
    summary: str
    results: Mapping[str, Quantity]
    needs: Needs | Subject
    requires: Requirement | None = None
    refers_to: Mapping[Argument, Expr] = field(default_factory=dict)
    range: Mapping[Argument, tuple[float, float]] = field(default_factory=dict)
    tried_at: Region | None = None
    manual: Text = ""
    note: str = ""
    on_purpose: str = ""
    aliases: Sequence[str] = ()
    exact_name: str = ""
    supplies: Argument | None = None
    example: Sequence[float] = ()
    in_single: bool = False
    is_private: bool = False
    gives_way: bool = False
    group: Orders | Layers | None = None
    orders: tuple[int, ...] = ()
    place: str = ""
    parameters: Sequence[Parameter] = ()
    written_at: str = field(default_factory=place_being_run)

    @property
    def topic(self) -> str:
        """The name of the file in physics/ that holds the entry, without ".py"."""
        return Path(self.written_at.rpartition(":")[0]).stem

    @property
    def public_name(self) -> str:
        """The name of the Python function that serves the entry: its group's name, or its own."""
        return self.group.name if self.group else self.name


class _AboutEntry(TypedDict, total=False):
    requires: Requirement
    refers_to: Mapping[Argument, Expr]
    range: Mapping[Argument, tuple[float, float]]
    tried_at: Region
    manual: Text
    note: str
    on_purpose: str
    aliases: Sequence[str]
    exact_name: str
    supplies: Argument
    example: Sequence[float]
    in_single: bool
    is_private: bool
    gives_way: bool
    group: Orders | Layers
    orders: tuple[int, ...]


class _AboutQuantity(TypedDict, total=False):
    symbol: str
    label: str
    standard_name: Text
    named_at_zero: tuple[Argument, ...]
    reference_attribute: str
    computed_as: Expr
    verbatim: bool
    stated_order: int
    cancels: Expr


class _About(_AboutEntry, _AboutQuantity, total=False):
    pass


ENTRIES: dict[str, Entry] = {}


def _register(entry: Entry) -> None:
    used = variables_of(*entry.results.values())
    slips = [*mistakes_in(entry.requires.condition if entry.requires else 0)]
    if not isinstance(entry.needs, Needs | Subject):
        slips.append(f"needs must be one of physics/needs.py, and not {entry.needs!r}")
    if entry.name in ENTRIES:
        slips.append("there is already a function of this name")
    if used != variables_of(*entry.arguments):
        slips.append(f"its arguments are not those of its results: {', '.join(sorted(used))}")
    if entry.example and len(entry.example) != len(entry.arguments):
        slips.append(f"its example must have {len(entry.arguments)} arguments")
    for cause in slips:
        raise Slip(f"{entry.name}: {cause}")
    ENTRIES[entry.name] = entry


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def _listed(evidence: Identity | Sequence[Identity]) -> Sequence[Identity]:
    return evidence if isinstance(evidence, Sequence) else (evidence,)


def helper(
    name: str,
    definition: Expr,
    unit: Text,
    description: str,
    arguments: tuple[Argument, ...] = (),
    **about: Unpack[_AboutQuantity],
) -> Quantity:
    """Define a named quantity that other definitions use, and that is not a public function."""
    return Quantity(name, definition, unit, description, arguments, **about)


def result(
    name: str,
    definition: Expr,
    unit: Text,
    description: str,
    *,
    evidence: Identity | Sequence[Identity] = (),
    **about: Unpack[_AboutQuantity],
) -> Quantity:
    """Define one result of a function that has several results. Pass it to `function`."""
    return Quantity(name, definition, unit, description, evidence=_listed(evidence), **about)


def partial(
    name: str, derivative: D, evidence: Identity | Sequence[Identity] = (), **about: Expr
) -> Quantity:
    """Define a result that is a plain partial derivative. Its unit and description are derived."""
    named = dict.fromkeys(
        f"{{{by.name}}}" if isinstance(by, Argument) else by.symbol for by in derivative.by
    )
    ordinal = ("", "second ", "third ")[len(derivative.by) - 1]
    description = f"{ordinal}derivative of {derivative.inner.description} by {' and '.join(named)}"
    if derivative.trading:
        description += ", with {1.name} in the place of {0}".format(*derivative.trading)
    return Quantity(name, derivative, None, description, evidence=_listed(evidence), **about)


def function(
    name: str,
    arguments: tuple[Argument, ...],
    summary: str,
    *results: Quantity,
    needs: Needs | Subject,
    **about: Unpack[_AboutEntry],
) -> Entry:
    """Define and register a public function with several results."""
    _register(Entry(name, arguments, summary, {r.name: r for r in results}, needs, **about))
    return ENTRIES[name]


def define(
    name: str,
    arguments: tuple[Argument, ...],
    definition: Expr,
    unit: Text,
    description: str,
    *,
    needs: Needs | Subject,
    evidence: Identity | Sequence[Identity] = (),
    summary: str = "",
    result: str = "",
    **about: Unpack[_About],
) -> Quantity:
    """Define and register a public function with one result, and return that result's Quantity.

    The result's name is `result`, or else the function's name.

    The other keywords are the fields of Quantity and Entry.
    """
    own: dict[str, Expr] = {k: v for k, v in about.items() if k in _AboutQuantity.__annotations__}
    rest: dict[str, Expr] = {k: v for k, v in about.items() if k not in own}
    if unknown := rest.keys() - _AboutEntry.__annotations__.keys():
        raise Slip(f"{name}: an entry has no {', '.join(sorted(unknown))}")
    quantity = Quantity(
        name, definition, unit, description, arguments, evidence=_listed(evidence), **own
    )
    summary = summary or _sentence(description)
    _register(Entry(name, arguments, summary, {result or name: quantity}, needs, **rest))
    return quantity


def all_derivatives(group: Orders, *, same_as: Term, needs: Needs | Subject, **about: Any) -> None:
    """Define a function for each derivative in the group, named by its orders, as NAME_102.

    The evidence for each function is that it equals the same derivative of `same_as`.
    """
    of = group.of
    for orders in itertools.product(range(group.highest + 1), repeat=len(group.by)):
        by = [v for v, order in zip(group.by.values(), orders, strict=True) for _ in range(order)]
        if len(by) > group.highest:
            continue
        name = "_".join([of.name, *(variable.name for variable in by)])
        quantity = (
            partial(name, D(of, *by), equals(D(same_as, *by)))
            if by
            else Quantity(name, of, of.unit, of.description, evidence=[equals(same_as)])
        )
        member = f"{group.name}_{''.join(map(str, orders))}"
        summary = _sentence(quantity.description)
        about |= {"group": group, "orders": orders}
        function(member, of.arguments, summary, quantity, needs=needs, **about)
