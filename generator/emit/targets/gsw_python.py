"""Generate the subpackage seaeos.gsw, which has GSW-Python's interface."""

from typing import NamedTuple

from ..editions.interface import interfaces
from ..editions.rules import read_edition
from ..environment import render
from .record import Files

_EDITION = "python"


class Submodule(NamedTuple):
    """The names in one of gsw's submodules. editions/python.toml says what each list is."""

    functions: list[str]
    helpers: list[str] = []  # noqa: RUF012
    in_seaeos_too: list[str] = []  # noqa: RUF012
    all_but: list[str] | None = None


def submodules() -> dict[str, Submodule]:
    return {
        name: Submodule(**{key: words.split() for key, words in table.items()})
        for name, table in read_edition(_EDITION).extras["submodules"].items()
    }


def files() -> Files:
    """Generate the files of seaeos.gsw and its support, by their paths in the seaeos package."""
    context = {"edition": read_edition(_EDITION), "functions": interfaces(_EDITION)}
    found = {
        path: render(f"editions/python/{template}.py.j2", **context)
        for path, template in (
            ("gsw/__init__.py", "init"),
            ("gsw/_functions.py", "functions"),
            ("gsw/_utilities.py", "utilities"),
            ("_as_gsw/gsw/__init__.py", "stand_in"),
            ("_as_gsw/sitecustomize.py", "sitecustomize"),
            ("__main__.py", "main"),
        )
    }
    return found | {
        f"gsw/{name}.py": render("editions/python/submodule.py.j2", name=name, submodule=submodule)
        for name, submodule in submodules().items()
    }
