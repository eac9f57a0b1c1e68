"""The code behind `seaeos.symbolic`, which gives functions and tables as SymPy expressions."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import sympy

from .derive.catalog import Catalog, Function, Home, find_home
from .derive.derivation import Derivation
from .derive.top_level import top_level_homes, top_level_name
from .errors import BadInput, excerpt
from .mathematics.account import account
from .mathematics.stock import opener
from .mathematics.tables import polynomials
from .mathematics.typeset import as_latex
from .notation import Orders
from .pipeline import select_functions
from .spec.document import suggest
from .spec.loader import find
from .spec.table_file import TABLES, built_in_table
from .symbolic.operations import Expr, NotOffered


class Mathematics:
    """The mathematics of one function, as ordinary SymPy objects with exact rationals.

    Attributes:
        arguments: a Symbol for each of the function's arguments, in order.
        results: each result's expression in the arguments and the unknowns, in order.
        equations: the Eq that each unknown solves, inner ones first.
        steps: the derivation, as a list of Eq.
        units: the unit of each argument and result, by name.
    """

    def __init__(self, catalog: Catalog, function: Function) -> None:
        self._account, self._name = (
            account(catalog, function),
            f"{catalog.home.name}.{function.name}",
        )
        self.arguments: tuple[Expr, ...] = tuple(map(sympy.Symbol, function.arguments))
        self.steps: list[Expr] = [line.equation for line in self._account.lines]
        self.units = {name: argument.unit for name, argument in function.records.items()}
        self.units |= {result.name: result.unit for result in function.results}
        self._opened = opener(
            [line.equation for line in self._account.lines if line.unknown is None]
        )

    @cached_property
    def results(self) -> dict[str, Expr]:
        return {name: self._opened(symbol) for name, symbol in self._account.results.items()}

    @cached_property
    def equations(self) -> dict[Expr, Expr]:
        lines = (line for line in self._account.lines if line.unknown is not None)
        return {line.unknown: self._opened(line.equation) for line in lines}

    def __repr__(self) -> str:
        arguments, results = ", ".join(map(str, self.arguments)), ", ".join(self._account.results)
        return f"<{self._name}({arguments}) -> {results}, in {len(self.steps)} steps>"

    def _repr_latex_(self) -> str:
        """Typeset the steps in LaTeX for a notebook. A polynomial shows as its number of terms."""
        rows = [
            as_latex(line, whole=False)
            + (rf" = \text{{a polynomial of {line.terms} terms}}" if line.terms else "")
            for line in self._account.brief
        ]
        return r"$$\begin{aligned}" + r" \\ ".join(f"& {row}" for row in rows) + r"\end{aligned}$$"


@contextmanager
def _as_value_error() -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise ValueError(str(error)) from None


def function(name: str, variant: str | os.PathLike[str] | None = None) -> Mathematics:
    with _as_value_error():
        home, name = (
            _at_top_level(name) if variant is None else (find_home(os.fspath(variant)), name)
        )
        derivation = Derivation(home)
        members = select_functions(derivation, [name])
        chosen = next((own for own in members if own.name == name), members[0])
        if isinstance(chosen.entry.group, Orders) and chosen.name != name:
            raise BadInput(f"{name} takes orders; give them in the name, as in {members[1].name!r}")
        try:
            derivation.check_requirement(chosen)
            return Mathematics(derivation.catalog, chosen)
        except NotOffered as reason:
            raise BadInput(f"{home.name} has no {name}: {reason}") from None


def _at_top_level(name: str) -> tuple[Home, str]:
    """Find the variant or subject that `seaeos.NAME` comes from, and the function's name there."""
    known = {}
    for catalog in map(Catalog, top_level_homes()):
        for own in (own for own in catalog.functions if not own.is_private):
            public = top_level_name(catalog, own)
            known[public] = catalog.home, own.public_name
            if public == own.public_name:
                known |= dict.fromkeys([own.name, *own.entry.aliases], (catalog.home, own.name))
    if name not in known:
        raise BadInput(f"seaeos has no pointwise function {excerpt(name)}; {suggest(name, known)}")
    return known[name]


def table(variant: str | os.PathLike[str]) -> dict[str, Expr]:
    name = os.fspath(variant)
    with _as_value_error():
        is_table = name in (path.stem for path in TABLES.glob("*.toml"))
        return polynomials(built_in_table(name) if is_table else find(name))
