"""List the functions that a variant or a subject has, in its own names and units."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..errors import BadInput, excerpt
from ..notation.columns import ColumnEntry
from ..notation.entries import Entry, Orders, Subject
from ..notation.parameters import Parameter
from ..notation.quantity import Quantity, is_condition, rests_on
from ..notation.slips import blaming
from ..notation.solving import Solve
from ..notation.terms import Argument, ByKind, ByVariable, D, LookUp, Term, terms_in, variables_of
from ..physics import COLUMN_ENTRIES, ENTRIES, SUBJECTS
from ..physics.arguments import STATE
from ..physics.needs import GIBBS
from ..spec.document import suggest
from ..spec.loader import find
from ..spec.variant import Check, Variant
from .columns import ColumnFunction, column_function
from .conventions import Names, names_for, own_argument
from .own_functions import own_entries
from .units import text_for, unit_text

# What a module of functions is made for.
Home = Variant | Subject


def find_home(name_or_path: str) -> Home:
    return SUBJECTS.get(name_or_path) or find(name_or_path)


@dataclass(frozen=True)
class Result:
    """One result of a function, with the name, unit and description that it has in one variant.

    inputs: the arguments that the result depends on, if that is not all of them. Only their gaps
        (NaN or masks) are then gaps in the result.
    """

    quantity: Quantity
    name: str
    unit: str
    description: str
    inputs: tuple[str, ...]
    standard_name: str = ""

    @property
    def order(self) -> int:
        return max(self.quantity.order, 0)

    @property
    def is_condition(self) -> bool:
        return is_condition(self.quantity)


@dataclass(frozen=True)
class Function:
    """A pointwise function as one variant or subject has it: an entry, in that variant's names."""

    entry: Entry
    arguments: tuple[str, ...]
    results: tuple[Result, ...]
    summary: str
    manual: str
    # The record of each argument, by its name, as the variant has it.
    records: Mapping[str, Argument] = field(compare=False)

    @property
    def name(self) -> str:
        return self.entry.name

    def blamed(self) -> AbstractContextManager[None]:
        """A context in which an unexpected error is reported as a slip in this function's entry."""
        return blaming(self.entry.place or self.entry.written_at, self.name)

    @property
    def is_private(self) -> bool:
        return self.entry.is_private

    @property
    def stands_alone(self) -> bool:
        """True if the function is usable without the run-time library, as in stand-alone C."""
        return not (self.is_private or self.look_up)

    @cached_property
    def look_up(self) -> LookUp | None:
        """The field of the salinity atlas that the function depends on, or None."""
        if isinstance(self.entry.needs, Subject):
            reached = rests_on(*self.entry.results.values(), methods=True)
            return next((term for term in reached if isinstance(term, LookUp)), None)
        return None

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names of the kernel's inputs, in order: the arguments, then any atlas value."""
        return (*self.arguments, self.look_up.input) if self.look_up else self.arguments

    @property
    def public_name(self) -> str:
        return self.entry.public_name

    @property
    def orders_by(self) -> dict[str, Argument]:
        """Map each parameter that gives a derivative's order to the variable that it is for.

        The result is empty unless the function is in an Orders group.
        """
        group, own = self.entry.group, variables_of(*self.entry.arguments)
        by = group.by if isinstance(group, Orders) else {}
        return {name: argument for name, argument in by.items() if argument.variables <= own}

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """How callers pass each argument, by the argument's name in seaeos.

        An argument keeps its name and unit, unless a variant file says otherwise.
        """
        plain = (
            Parameter(name, "argument", name, own.description, own.unit, length="points")
            for name, own in self.records.items()
        )
        return {own.stands_for: own for own in self.entry.parameters or plain}


def _within(entry: Entry, names: Names, variant: Variant) -> Entry | None:
    """Cut an entry down for a variant that lacks some of the three state variables.

    Those arguments are dropped, and so are the results that differentiate by them or solve for
    them. Return None if the variant cannot have the function.
    """
    lacking = {argument.name for argument in STATE if names[argument.name] in variant.absent}

    def moves_one(term: Term) -> bool:
        by = term.by if isinstance(term, D) else [term.unknown] if isinstance(term, Solve) else []
        inner = [term.definition] if isinstance(term, Quantity) else term.children
        inner = [term.chosen(variant.is_gibbs, names)] if isinstance(term, ByKind) else inner
        return not lacking.isdisjoint(variables_of(*by)) or any(map(moves_one, terms_in(*inner)))

    if not lacking:
        return entry
    lost = [q for q in entry.results.values() if moves_one(q)]
    results = {name: q for name, q in entry.results.items() if q not in lost}
    arguments = tuple(argument for argument in entry.arguments if argument.name not in lacking)
    # A function such as rho_alpha_beta is named for all its results.
    if not results or not arguments or any(quantity.name in ENTRIES for quantity in lost):
        return None
    example = [v for a, v in zip(entry.arguments, entry.example, strict=False) if a in arguments]
    return replace(entry, arguments=arguments, results=results, example=example)


def _named(entry: Entry, names: Names) -> Function:
    arguments = {a.name: names[a.name] for a in entry.arguments}
    results = tuple(
        Result(
            quantity,
            text_for(name, names),
            unit_text(quantity, names),
            text_for(quantity.description, names),
            tuple(own for name, own in arguments.items() if name in quantity.variables)
            if not arguments.keys() <= quantity.variables
            else (),
            text_for(quantity.standard_name, names),
        )
        for name, quantity in entry.results.items()
    )
    summary, manual = text_for(entry.summary, names), text_for(entry.manual, names)
    records = {names[argument.name]: own_argument(argument, names) for argument in entry.arguments}
    return Function(entry, tuple(records), results, summary, manual, records)


def _state(variant: Variant) -> tuple[str, ...]:
    return tuple(name if name in variant.present else "" for name in variant.state)


def _belongs(entry: Entry | ColumnEntry, home: Home) -> bool:
    if isinstance(entry.needs, Subject) or isinstance(home, Subject):
        return entry.needs is home
    return entry.needs.met_by(_state(home), home.is_gibbs)


def _out_of_range(entry: Entry, variant: Variant, names: Names) -> str:
    """Say why the entry's reference state is too far outside the variant's range, or return "".

    A state more than a tenth of the range outside it would be a wild extrapolation.
    """
    for argument, value in entry.refers_to.items():
        low, high = variant.box[name := names[argument.name]]
        if isinstance(value, ByVariable):
            value = value.chosen(variant.is_gibbs, names).value
        if not low - (high - low) / 10 <= value <= high + (high - low) / 10:
            return f"it refers to {name} = {float(value):g}, far outside the variant's range"
    return ""


def _gives_way(entry: Entry | ColumnEntry, variant: Variant, names: Names) -> bool:
    """True if the entry must be left out because the variant's file uses one of its names.

    Only a private entry gives way, or one that such variants gained later: the file may have used
    the name before that.
    """
    if isinstance(entry, ColumnEntry):
        ours = [entry.name]
    else:
        first_for = getattr(entry.needs, "first_for", None)
        is_first = not first_for or first_for.met_by(_state(variant), False)
        if is_first and not (entry.is_private or entry.gives_way):
            return False
        ours = [entry.name, entry.public_name, *(text_for(name, names) for name in entry.results)]
    theirs = [own.name for function in variant.functions for own in function.results]
    theirs += [function.name for function in variant.functions]
    taken = {name.lower().removesuffix("_array") for name in (*theirs, *variant.parts)}
    return any(name.lower() in taken for name in ours)


class Catalog:
    """The pointwise `functions` and the `columns` functions that one variant or subject has.

    withheld: for each function that a variant lacks though it has similar ones, the reason.
    """

    def __init__(self, home: Home) -> None:
        self.home = home
        self.variant = home if isinstance(home, Variant) else None
        self.names = names_for(self.variant)
        self.withheld: dict[str, str] = {}
        entries = [entry for entry in ENTRIES.values() if self._has(entry)]
        # What every variant has comes first.
        entries.sort(key=lambda entry: entry.needs is GIBBS)
        if variant := self.variant:
            entries = [e for own in entries if (e := _within(own, self.names, variant))]
            # One function of Python stands for a whole group, so it needs every member.
            entries = [entry for entry in entries if entry.public_name not in self.withheld]
        kernels = {entry.name for entry in entries}
        entries += own_entries(variant, self.names, entries) if variant else ()
        self.functions = tuple(map(self._function, entries))
        self.columns: list[ColumnFunction] = []
        for entry in filter(self._has, COLUMN_ENTRIES.values()):
            with blaming(entry.written_at, entry.name):
                column = column_function(entry, home, self.names)
            if lacking := [name for name in column.own_kernels if name not in kernels]:
                self.withheld[entry.name] = self.withheld[lacking[0]]
            else:
                self.columns.append(column)

    def _function(self, entry: Entry) -> Function:
        with blaming(entry.place or entry.written_at, entry.name):
            return _named(entry, self.names)

    def _has(self, entry: Entry | ColumnEntry) -> bool:
        """True if the variant or subject has the entry. If not, record any reason in `withheld`."""
        variant, why_not = self.variant, getattr(entry.needs, "why_not", None)
        if variant is None:
            return _belongs(entry, self.home)
        if not _belongs(entry, variant):
            reason = why_not(_state(variant)) if why_not else ""
        elif _gives_way(entry, variant, self.names):
            reason = f"the variant's file has its own use for a name of {entry.name}"
        elif not (
            isinstance(entry, Entry) and (reason := _out_of_range(entry, variant, self.names))
        ):
            return True
        if reason:
            self.withheld[getattr(entry, "public_name", entry.name)] = reason
        return False

    def in_own_names(self, argument: Argument) -> Argument:
        return own_argument(argument, self.names)

    def range_of(self, function: Function) -> dict[str, tuple[float, float]]:
        """The (low, high) range in which the function is valid, for each variable that has one.

        It is the variant's range; or for a subject's function, the entry's.
        """
        if self.variant is None:
            entry = function.entry
            spans = {a.name: entry.range.get(a, a.span) for a in entry.arguments}
            return {name: span for name, span in spans.items() if span}
        own = self.variant.arguments
        names = own if own[1] in function.arguments else self.variant.state
        return dict(zip(names, self.variant.box.values(), strict=True))

    def source_of(self, check: Check) -> tuple[Function, int] | None:
        """Find the function that a check value tests, and the position of the result in it.

        Return None if the check tests a part of the table. Raise BadInput if nothing matches.
        """
        variant = self.variant
        assert variant
        options: list[tuple[tuple[str, ...], tuple[Function, int] | None]] = [
            (function.arguments, (function, position))
            for function in self.functions
            for position, result in enumerate(function.results)
            if check.quantity == result.name or (check.quantity == function.name and not position)
        ]
        if check.quantity in variant.parts:
            options.append((tuple(n for n in variant.arguments if n not in variant.absent), None))
        if not options:
            known = dict.fromkeys(
                [*(r.name for f in self.functions for r in f.results), *variant.parts]
            )
            raise BadInput(
                f"{check.place}: unknown key {excerpt(check.quantity)} in a check; "
                + suggest(check.quantity, known)
            )
        for names, source in options:
            if set(names) <= check.at.keys() <= {*names, *variant.arguments}:
                return source
        raise BadInput(
            f"{check.place}: a check of {check.quantity} must be at {', '.join(options[0][0])}, "
            f"not at {excerpt(', '.join(check.at))}"
        )
