"""Make the API reference from the entries. Run as a module, it writes the pages in a folder."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..derive.catalog import Catalog, Home
from ..derive.columns import ColumnFunction
from ..derive.derivation import Derivation
from ..derive.wording import bounds_text, definition_lines
from ..physics import ARGUMENTS, ENTRIES, SUBJECTS
from ..physics.constants import PUBLIC_CONSTANTS
from ..physics.needs import GIBBS
from ..spec.loader import built_in, built_in_names
from .environment import render
from .examples import example_of

_FAMILIES = ("poly75", "rational48", "exact")


@dataclass(frozen=True)
class _Page:
    name: str
    title: str
    introduction: str
    items: list[dict[str, object]]
    columns: Sequence[tuple[ColumnFunction, list[str]]] = ()


def _section(home: Home, only_gibbs: bool = False) -> list[dict[str, object]]:
    derivation = Derivation(home)
    catalog = derivation.catalog
    return [
        {
            "function": function,
            "definition": definition_lines(catalog, function),
            "range": "" if catalog.variant else bounds_text(catalog.range_of(function)),
            "example": example_of(derivation, function),
        }
        for function in catalog.functions
        if not (any(function.entry.orders) or function.is_private)
        and (function.entry.needs is GIBBS or not only_gibbs)
    ]


def _columns(home: Home) -> list[tuple[ColumnFunction, list[str]]]:
    """Pair each column function with the definitions of its private kernels.

    Those kernels have no entry of their own on any page.
    """
    catalog = Catalog(home)
    private = {
        own.name: definition_lines(catalog, own) for own in catalog.functions if own.is_private
    }
    return [
        (own, [*dict.fromkeys(line for name in own.own_kernels for line in private.get(name, ()))])
        for own in catalog.columns
    ]


def _pages() -> list[_Page]:
    standard, exact = built_in("poly75"), built_in("exact")
    in_situ = dict(zip(exact.arguments, exact.box.values(), strict=True))
    family = (
        "`seaeos.poly75`, `seaeos.rational48` and `seaeos.exact` each have all of these, "
        "but that `exact` has no `rho_anomaly` or `specvol_anomaly`. "
        "`seaeos.NAME` is `poly75`'s, and `seaeos.NAME_CT_exact` is `exact`'s. They are valid for "
        f"{bounds_text(standard.box)}, and the two fits are most accurate in the oceanographic "
        "funnel (`infunnel`). The definitions and examples here are `poly75`'s. In `exact`, v is "
        "∂g/∂P and h is `enthalpy_t_exact`, both at `t_from_CT`."
    )
    gibbs = f"These are in `seaeos` and `seaeos.exact`. They are valid for {bounds_text(in_situ)}."
    return [
        _Page(
            "family", "The family on SA, CT and p", family, _section(standard), _columns(standard)
        ),
        _Page("gibbs", "From the Gibbs function", gibbs, _section(exact, only_gibbs=True)),
        *(
            _Page(
                name,
                name.capitalize(),
                f"{subject.heading} These are in `seaeos`"
                + (f"; in C and Fortran, in `seaeos_{name}`." if items else "."),
                items,
                _columns(subject),
            )
            for name, subject in SUBJECTS.items()
            for items in [_section(subject)]
        ),
    ]


def api_reference() -> dict[str, str]:
    """Make the Markdown text of each page of the API reference, by the page's path in docs/."""
    taken = {
        argument.name
        for entry in ENTRIES.values()
        for argument in entry.arguments
        if not entry.is_private
    }
    models = [v for v in map(built_in, built_in_names()) if v.name not in _FAMILIES]
    taken |= {name for variant in models for name in variant.state}
    pages = _pages()
    index = render(
        "docs/api.md.j2",
        pages=pages,
        arguments={name: argument for name, argument in ARGUMENTS.items() if name in taken},
        constants=PUBLIC_CONSTANTS,
        models=[(variant, Catalog(variant), bounds_text(variant.box)) for variant in models],
    )
    return {"api.md": index} | {
        f"api/{page.name}.md": render("docs/subject.md.j2", page=page) for page in pages
    }


if __name__ == "__main__":
    for name, text in api_reference().items():
        Path(sys.argv[1], name).parent.mkdir(exist_ok=True)
        Path(sys.argv[1], name).write_bytes(text.encode())
