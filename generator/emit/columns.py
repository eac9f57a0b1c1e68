"""What the templates print of a column function: its signature, and its scan in Python and in C."""

from typing import Any

from ..derive.columns import ColumnFunction
from ..notation import Argument
from ..runtime.python.profiles.scan import LABELS, METHODS, Options, Scan


def scan_of(column: ColumnFunction) -> tuple[dict[str, Any], Options]:
    """The fields of its Scan that are not at their defaults, and its options' defaults.

    `kind` and `smoothness` are the names of constants.
    """
    settings = dict(column.settings)
    for name, choices in (("interp_method", METHODS), ("A", LABELS)):
        settings |= {name: choices.index(settings[name])} if name in settings else {}
    options = Options(**{name: settings.pop(name) for name in Options._fields if name in settings})
    fields = {"kind": column.entry.scan.kind, "roles": column.roles}
    fields |= {role: ".".join(key) for role, key in column.kernels.items()}
    return fields | {n: v for n, v in settings.items() if v != Scan._field_defaults[n]}, options


def parameters(column: ColumnFunction, is_stub: bool = False) -> list[str]:
    """Each of the Python function's parameters, with its default."""
    found = []
    for item in column.signature:
        kind = "Values" if isinstance(item, Argument) else item.kind
        default = "" if item.default is None else " = ..." if is_stub else f"={item.default!r}"
        found.append(f"{item.name}: {kind}{default}" if is_stub else item.name + default)
    return [*found, "*", "dim: str | None = ..." if is_stub else "dim=None"]
