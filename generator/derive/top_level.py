"""List the names at the top level of the seaeos package, and the function behind each name."""

from dataclasses import dataclass
from functools import cache

from ..notation import Layers, Orders
from ..physics import SUBJECTS
from ..physics.needs import GIBBS
from ..spec.loader import built_in
from .catalog import Catalog, Function, Home
from .columns import ColumnFunction


def top_level_homes() -> list[Home]:
    """The subjects and variants whose functions are `seaeos.NAME`."""
    return [*SUBJECTS.values(), built_in("exact"), built_in("poly75")]


def top_level_name(catalog: Catalog, function: Function) -> str:
    """The function's name at the top level of seaeos: the name that gsw has, or would have."""
    name, entry = function.public_name, function.entry
    is_plain = entry.needs is GIBBS or not (catalog.variant and catalog.variant.is_gibbs)
    return name if is_plain else entry.exact_name or f"{name}_CT_exact"


@dataclass(frozen=True)
class Callee:
    """The implementation behind one public name of seaeos.

    It is a column function, a pointwise function, or all the members of a group.
    """

    name: str
    module: str
    functions: tuple[Function, ...] = ()
    column: ColumnFunction | None = None

    @property
    def group(self) -> Orders | Layers | None:
        return self.functions[0].entry.group if self.functions else None

    @property
    def kind(self) -> str:
        """The way the function is run: "point", "orders", "layers", "scan" or "stations"."""
        if self.column:
            return "scan" if self.column.is_scan else "stations"
        return type(self.group).__name__.lower() if self.group else "point"

    @property
    def summary(self) -> str:
        if isinstance(self.group, Orders):
            return f"The {self.group.of.description}, or a derivative of it"
        return (self.column or self.group or self.functions[0]).summary


@cache
def top_level() -> dict[str, Callee]:
    """Map each name at the top level of seaeos to its function. Aliases are left out."""
    found: dict[str, Callee] = {}
    for catalog in map(Catalog, top_level_homes()):
        module, members = catalog.home.name, dict[str, list[Function]]()
        for function in catalog.functions:
            if not function.is_private:
                members.setdefault(top_level_name(catalog, function), []).append(function)
        found |= {name: Callee(name, module, tuple(own)) for name, own in members.items()}
        ending = "_CT_exact" if catalog.variant and catalog.variant.is_gibbs else ""
        for column in catalog.columns:
            found[column.name + ending] = Callee(column.name + ending, module, column=column)
    return found
