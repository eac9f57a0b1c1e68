"""Tell the symbolic engine about the physical variables, and map them to a variant's names."""

from collections.abc import Sequence
from dataclasses import replace

from ..notation import Argument
from ..physics.arguments import ARGUMENTS, LEVELS
from ..physics.constants import PA_PER_DBAR
from ..spec.variant import ReducedVariable, Variant
from ..symbolic.library import Library
from ..symbolic.steps import Variable


class Names(dict[str, str]):
    """A map from a variable's name in physics/ to its name in a variant.

    A name that is not in the map stays as it is.
    """

    def __missing__(self, name: str) -> str:
        return name


def is_salinity(name: str) -> bool:
    return name.partition("_")[0] in ("SA", "SP")


def new_library() -> Library:
    return Library(
        order=("SA", "SP", "CT", "pt", "t", "p", "depth"),
        rates={"p": ("P", int(PA_PER_DBAR.value))},
    )


def axis(library: Library, variable: ReducedVariable, name: str = "") -> Variable:
    return Variable(
        library,
        name or variable.name,
        variable.argument,
        variable.slope,
        variable.offset,
        variable.root,
    )


def names_in_state(state: Sequence[str], own_temperature: str = "") -> Names:
    """Map the names in physics/ to those of a variant whose three variables are `state`.

    For (SP, pt, depth): SA becomes SP, CT and T become pt, p and P become depth, and SA_deep
    becomes SP_deep. The key `vertical` gives the vertical coordinate in words.
    """
    salinity, temperature, vertical = state
    names = {"SA": salinity, "CT": temperature, "p": vertical}
    at_levels = {
        f"{name}_{level}": f"{own}_{level}"
        for name, own in names.items()
        for level in LEVELS
        if f"{own}_{level}" in ARGUMENTS
    }
    return Names(
        names | at_levels,
        T=own_temperature or temperature,
        P="P" if vertical == "p" else vertical,
        vertical="sea pressure" if vertical == "p" else vertical,
    )


def own_argument(argument: Argument, names: Names) -> Argument:
    """The argument as a variant has it: SP for SA, or a thickness in metres and not in dbar."""
    if argument.like:
        own = own_argument(argument.like, names)
        return argument if own is argument.like else replace(argument, unit=own.unit)
    return argument if names[argument.name] == argument.name else ARGUMENTS[names[argument.name]]


def names_for(variant: Variant | None) -> Names:
    if variant is None:
        return names_in_state(("SA", "CT", "p"))
    return names_in_state(variant.state, variant.arguments[1])
