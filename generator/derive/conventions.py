"""What the engine is told of the physics, and what a variant calls the family's variables."""

from collections.abc import Sequence

from ..physics.constants import PA_PER_DBAR
from ..spec.variant import ReducedVariable, Variant
from ..symbolic.library import Library
from ..symbolic.steps import Variable


class Names(dict[str, str]):
    """A variant's name for each variable. Most keep their own."""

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
    """For (SP, pt, depth): SA is SP, CT and T are pt, and p and P are depth."""
    salinity, temperature, vertical = state
    return Names(
        SA=salinity,
        CT=temperature,
        T=own_temperature or temperature,
        p=vertical,
        P="P" if vertical == "p" else vertical,
    )


def names_for(variant: Variant | None) -> Names:
    if variant is None:
        return names_in_state(("SA", "CT", "p"))
    return names_in_state(variant.state, variant.arguments[1])
