"""Adapt the entry of a column function to one variant or subject: its names and its kernels."""

from dataclasses import dataclass, replace
from typing import Any

from ..notation.columns import ColumnEntry, KernelOf, Output
from ..notation.entries import Subject
from ..notation.options import AXIS, NOTHING, POSITION, Option
from ..notation.terms import Argument
from ..physics import ARGUMENTS
from ..spec.variant import Variant
from .conventions import Names
from .units import text_for


@dataclass(frozen=True)
class ColumnFunction:
    """A function of whole columns as one variant or subject has it, in that variant's names.

    kernels: for each role in the scan, the kernel's module and name.
    settings: the scan's fixed settings, and its options' defaults, by their names in runtime/.
    """

    entry: ColumnEntry
    module: str
    signature: tuple[Argument | Option, ...]
    results: tuple[Output, ...]
    summary: str
    definition: list[str]
    kernels: dict[str, tuple[str, str]]
    settings: dict[str, Any]

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def arguments(self) -> dict[str, Argument]:
        return {item.name: item for item in self.signature if isinstance(item, Argument)}

    @property
    def options(self) -> dict[str, str]:
        """Map the name of each option, except `axis`, to its name in the run-time library."""
        options = [item for item in self.signature if isinstance(item, Option)]
        return {own.name: own.sets or own.name for own in options if own.name != AXIS.name}

    @property
    def own_kernels(self) -> list[str]:
        return [name for module, name in self.kernels.values() if module == self.module]

    @property
    def is_scan(self) -> bool:
        """True if the function runs down columns; False if it runs between stations."""
        return self.entry.scan.kind.isupper()

    @property
    def roles(self) -> tuple[int, ...]:
        """The positions among the array arguments of the vertical, two curves, targets and labels.

        A role that no argument has gets -1.
        """
        arguments = self.entry.arguments
        if not (roles := self.entry.scan.roles):
            first, second, vertical, *others = arguments
            roles = (vertical, first, second, *reversed(others))
        return tuple(arguments.index(own) if own else -1 for own in [*roles, None, None][:5])

    @property
    def units(self) -> str:
        pairs = [(name, argument.unit) for name, argument in self.arguments.items()]
        pairs += [(result.name, str(result.unit)) for result in self.results]
        return "Units: " + ", ".join(f"{name} [{unit}]" for name, unit in pairs if unit) + "."


def column_function(entry: ColumnEntry, home: Variant | Subject, names: Names) -> ColumnFunction:
    def module_of(kernel: KernelOf) -> str:
        needs = kernel.entry.needs
        return kernel.variant or (needs.name if isinstance(needs, Subject) else home.name)

    scan, variant = entry.scan, home if isinstance(home, Variant) else None
    kernels = {role: (module_of(own), own.entry.name) for role, own in scan.kernels.items()}
    if (names["SA"], names["CT"]) != ("SA", "CT"):
        # The freezing point is known only in TEOS-10's variables.
        kernels.pop("freezing_point", None)
    settings = {
        own.sets or name: 0.0 if own.default in (None, NOTHING) else own.default
        for name, own in entry.options.items()
        if name != AXIS.name and own not in POSITION
    }
    settings |= scan.settings
    if "smoothness" in settings:
        settings["smoothness"] = _smoothness(variant) if settings["smoothness"] else "ROUGH"

    results = tuple(
        replace(own, unit=text_for(own.unit, names), description=text_for(own.description, names))
        for own in entry.results
    )
    words = {role: name for role, (_, name) in kernels.items()} | names
    words |= {
        "unit": str(results[0].unit),
        "start": names["p_ref"] if "p_ref" in entry.options else "0",
    }
    definition = [line.format(results[0].name, **words) for line in scan.formula]
    if "freezing_point" in kernels:
        definition.append(f"The freezing rules of MRST use {words['freezing_point']}.")
    signature = tuple(_in_own_names(item, names) for item in entry.signature)
    summary = text_for(entry.summary, names)
    return ColumnFunction(
        entry, home.name, signature, results, summary, definition, kernels, settings
    )


def _in_own_names(item: Argument | Option, names: Names) -> Argument | Option:
    name = names[item.name]
    if isinstance(item, Option):
        description = text_for(item.description, names)
        return Option(
            name, item.kind, description, item.default, item.sets or item.name, item.is_keyword
        )
    return ARGUMENTS.get(name, item) if name != item.name else item


def _smoothness(variant: Variant | None) -> str:
    """Name the smoothness that an integral may assume of the variant's specific volume.

    Nothing is assumed of a user's equation, so its integrals visit every lattice point.
    """
    if variant and not variant.is_built_in:
        return "ROUGH"
    salinity = variant.variables[0] if variant else None
    return "SMOOTH_ABOVE_ZERO" if salinity and salinity.root and not salinity.offset else "SMOOTH"
