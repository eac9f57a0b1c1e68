"""Give the templates a column function's signature, and its scan's settings for Python and C."""

import itertools
from collections.abc import Mapping
from typing import Any

from ..derive.columns import ColumnFunction
from ..notation import NOTHING, Argument
from ..runtime.python.profiles.scan import CHOICES, Options, ScanSettings


def with_choices_numbered(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Replace each word in the settings by the number that a scan takes: "pchip" becomes 1."""
    numbers = {n: CHOICES[n].index(v) if n in CHOICES else v for n, v in settings.items()}
    return numbers | ({"sort": int(settings["sort"])} if "sort" in settings else {})


def scan_of(column: ColumnFunction) -> tuple[dict[str, Any], Options]:
    """Return the settings of a column function's scan, and the defaults of the function's options.

    The settings are fields of ScanSettings, without the optional ones that are at their defaults.
    `kind`, `places` and `smoothness` are the names of constants.
    """
    settings = with_choices_numbered(column.settings)
    options = Options(**{name: settings.pop(name) for name in Options._fields if name in settings})
    fields: dict[str, Any] = {"kind": column.entry.scan.kind, "places": column.entry.scan.places}
    fields |= {"roles": column.roles}
    fields |= {role: ".".join(key) for role, key in column.kernels.items()}
    return fields | {
        n: v for n, v in settings.items() if v != ScanSettings._field_defaults[n]
    }, options


def parameters(column: ColumnFunction, is_stub: bool = False) -> list[str]:
    """Write each parameter of a column function for Python, with its default; in a stub, typed."""
    positional, keywords = list[str](), list[str]()
    for item in column.signature:
        kind = "Values" + " | None" * (item.default is NOTHING)
        kind = kind if isinstance(item, Argument) else item.kind
        default = "" if item.default is None else " = ..." if is_stub else f"={item.default!r}"
        found = keywords if getattr(item, "is_keyword", False) else positional
        found.append(f"{item.name}: {kind}{default}" if is_stub else item.name + default)
    return [*positional, "*", *keywords, "dim: str | None = ..." if is_stub else "dim=None"]


def by_position(column: ColumnFunction) -> list[str]:
    """Write the Python parameters of a column function that can be passed by position."""
    return list(itertools.takewhile("*".__ne__, parameters(column)))
