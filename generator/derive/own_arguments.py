"""Interpret the argument list that a variant file states for one of its own functions."""

from collections.abc import Iterator, Sequence

from ..errors import BadInput, excerpt
from ..notation.entries import Entry
from ..notation.parameters import Parameter
from ..notation.terms import Argument
from ..physics import ARGUMENTS
from ..spec.document import suggest
from ..spec.spelt_units import conversion
from ..spec.variant import OwnArgument, Variant
from .conventions import Names, own_argument

# Where the audit tries a further argument whose file gives it no range.
_USUAL_SPAN = (1, 2)


def stated_arguments(
    stated: Sequence[OwnArgument], variant: Variant, names: Names, others: Sequence[Entry]
) -> Iterator[tuple[Argument, Parameter]]:
    """For each stated argument, yield the Argument that formulas use, and how callers pass it."""
    plain = (entry for entry in others if not (entry.is_private or entry.group or entry.place))
    known = {names[own.name]: own for entry in plain for own in entry.arguments}
    taken = {*variant.constants, *variant.parts, *(v.name for v in variant.variables if v.text)}
    seen: dict[str, str] = {}
    for own in stated:
        try:
            if own.name in taken:
                raise ValueError("a constant, part or variable has this name; rename the argument")
            if own.stands_for or own.name in known:
                argument, parameter = _standing_for(own, known, variant, names)
            else:
                argument, parameter = _further(own, names)
            if seen.setdefault(parameter.stands_for, own.name) != own.name:
                raise ValueError(f"{seen[parameter.stands_for]} already stands for that")
        except ValueError as error:
            raise BadInput(f"{own.place}: argument {own.name}: {error}") from None
        yield argument, parameter


def _length(own: OwnArgument) -> str:
    return "" if own.is_per_row else "points"


def _standing_for(
    own: OwnArgument, known: dict[str, Argument], variant: Variant, names: Names
) -> tuple[Argument, Parameter]:
    """Interpret a stated argument that is one of seaeos's, perhaps with another name or unit."""
    meaning = own.stands_for or own.name
    if meaning not in known:
        raise ValueError(f"there is no argument {excerpt(meaning)}; {suggest(meaning, known)}")
    if own.span:
        raise ValueError(f"it stands for {meaning}, which has a range already")
    record = own_argument(known[meaning], names)
    try:
        unit, scale, offset = conversion(own.unit or record.unit, record.unit)
    except ValueError as error:
        raise ValueError(f"it stands for {meaning} ({record.description}), so {error}") from None
    if own.name in known and own.name != meaning:
        raise ValueError("the variant has another argument of this name; rename it")
    if own.name in variant.present and (scale != 1 or offset):
        raise ValueError(
            f"{own.name} is in {record.unit} in every formula; for {unit}, give it another name, "
            f'with stands_for = "{own.name}"'
        )
    return known[meaning], Parameter(
        own.name, "argument", meaning, record.description, unit,
        length=_length(own), scale=scale, offset=offset,
    )  # fmt: skip


def _further(own: OwnArgument, names: Names) -> tuple[Argument, Parameter]:
    """Interpret a stated argument that is new, and stands for none of the variant's arguments."""
    # The definitions of physics/ have their own uses for these names.
    inner = f"{own.name}_given" if own.name in ARGUMENTS or own.name in names else own.name
    low, high = map(float, own.span or _USUAL_SPAN)
    argument = Argument(inner, own.unit, "a further argument of the variant's file", (low, high))
    return argument, Parameter(
        own.name, "argument", inner, argument.description, own.unit, length=_length(own)
    )
