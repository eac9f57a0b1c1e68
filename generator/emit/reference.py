"""The API reference, from the entries. Run as a module, it prints docs/api.md."""

import sys

from ..derive.catalog import Catalog, Home
from ..derive.derivation import Derivation
from ..derive.wording import bounds_text, definition_lines
from ..physics import ARGUMENTS, ENTRIES, SUBJECTS
from ..physics.needs import GEOSTROPHY, GIBBS
from ..spec.loader import built_in, built_in_names
from .environment import render
from .examples import example_of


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
        if not any(function.entry.orders) and (function.entry.needs is GIBBS or not only_gibbs)
    ]


def api_reference() -> str:
    taken = {
        argument.name
        for entry in ENTRIES.values()
        for argument in entry.arguments
        if entry.needs is not GEOSTROPHY
    }
    models = [v for v in map(built_in, built_in_names()) if v.state != ("SA", "CT", "p")]
    taken |= {name for variant in models for name in variant.state}
    standard, exact = built_in("poly75"), built_in("exact")
    return render(
        "docs/api.md.j2",
        arguments={name: argument for name, argument in ARGUMENTS.items() if name in taken},
        family=_section(standard),
        family_range=bounds_text(standard.box),
        gibbs=_section(exact, only_gibbs=True),
        gibbs_range=bounds_text(dict(zip(exact.arguments, exact.box.values(), strict=True))),
        subjects=[
            (subject, _section(subject)) for subject in SUBJECTS.values() if not subject.is_private
        ],
        models=[(variant, Catalog(variant), bounds_text(variant.box)) for variant in models],
    )


if __name__ == "__main__":
    sys.stdout.buffer.write(api_reference().encode())
