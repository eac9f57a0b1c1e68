"""Generate the C that the MATLAB and R editions share: one gateway, and its table of functions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePosixPath
from typing import NamedTuple

from ...notation.parameters import Parameter
from ...runtime.python.compiling import compiler
from ..environment import render
from ..module import Module
from ..targets.c_library import atlas_source
from ..targets.c_runtime import c_library, contents_of
from ..targets.python import kernel_sources
from ..targets.record import Files, Listing
from .interface import Interface, interfaces
from .native import RUNTIME
from .rules import Guard

# With debugging information, tracking the variables of a long kernel takes most of the build.
_GCC_OPTIONS = ("O2", "fp-contract=off", "no-trapping-math", "no-var-tracking-assignments")


class Form(NamedTuple):
    """One kernel or scan that the gateway can run for a function, and where its inputs come from.

    sources: a pair for each input. The first number is the argument's position. The second is 1 if
        the value is taken at the next level or station, else 0.
    orders: the orders of the derivative that it gives, if the function takes orders.
    """

    name: str
    sources: list[tuple[int, int]]
    orders: Sequence[int] = ()


@dataclass(frozen=True)
class GatewayRow:
    """One function of an edition, as the gateway's table and the language's own files need it."""

    function: Interface

    def place(self, meaning: str) -> int:
        """The position of the input that stands for seaeos's name `meaning`, or -1 if none does."""
        meanings = [own.stands_for for own in self.function.inputs]
        return meanings.index(meaning) if meaning in meanings else -1

    @property
    def results(self) -> list[Parameter]:
        """The results in seaeos's order, in which the gateway gives them."""
        return sorted(self.function.results, key=lambda own: own.stands_for)

    @property
    def guards(self) -> list[Guard]:
        return [own for own in self.function.rules.guards if self.place(own.on) >= 0]

    def shape(self, parameter: Parameter) -> str:
        """Name the rule by which an argument's shape must fit the leading argument's shape.

        The names, such as "expands" and "one", are those of `Rules.shapes`.
        """
        function, column = self.function, self.function.callee.column
        if stated := function.rules.shapes.get(parameter.stands_for):
            return stated
        if column and parameter.length == "targets":
            return "surfaces" if column.roles[4] >= 0 else "targets"
        is_pointwise = function.kind in ("point", "orders") and parameter.role != "order"
        return "expands" if is_pointwise or parameter.length else "one"

    @cached_property
    def forms(self) -> list[Form]:
        function, column = self.function, self.function.callee.column
        if column and column.is_scan:
            sources = [(self.place(name), 0) for name in column.arguments]
            return [Form(f"{column.module}.{column.name}", sources)]
        if column:
            sources = [(self.place(name), end) for name in column.arguments for end in (0, 1)]
            return [Form(".".join(column.kernels["kernel"]), sources)]
        # An ignored argument follows the kernel's own inputs, so that its guard sees it.
        ignored = [(self.place(own.stands_for), 0) for own in function.having("ignored")]
        return [
            Form(
                f"{function.callee.module}.{kernel.name}",
                [(self.place(own.stands_for), end) for own, end in function.sources(kernel) if own]
                + ignored,
                kernel.entry.orders if function.kind == "orders" else (),
            )
            for kernel in function.kernels
        ]

    @property
    def settings(self) -> dict[str, int]:
        """The values of the function's integer fields in C's `struct function`, by field name."""
        function, column = self.function, self.function.callee.column
        found = {
            "orders": len(function.having("order")),
            "largest_leads": function.rules.largest_leads,
            "fewest_levels": function.rules.fewest_levels,
            "is_condition": self.results[0].type == "logical",
            "lon": self.place("lon"),
            "lat": self.place("lat"),
        }
        if column and column.is_scan:
            vertical, _, _, targets, _ = (self.forms[0].sources[n][0] for n in column.roles)
            like = {"levels": vertical, "targets": targets}.get(self.results[0].length, -1)
            found |= {"vertical": vertical, "like": like}
        return found

    def help(self, parameter: Parameter) -> str:
        """Write the help text of an argument or a result, with its unit, guards and default."""
        text = self.function.rules.help.get(parameter.stands_for, parameter.description)
        text = text[0].upper() + text[1:] + (f" [{parameter.unit}]." if parameter.unit else ".")
        for guard in (own for own in self.guards if own.on == parameter.stands_for):
            text += f" {guard.sentence}" if guard.sentence else ""
        if parameter.default is not None and not parameter.choices:
            text += f" The default is {parameter.default}."
        return text

    @property
    def notes(self) -> list[str]:
        """The paragraphs that end the function's help text."""
        callee = self.function.callee
        entry = callee.column.entry if callee.column else callee.functions[0].entry
        notes = [f"TEOS-10 manual, {entry.manual}."] if entry.manual else []
        # The note of a column function speaks of Python's axis and keywords.
        notes += [entry.note] if entry.note and not callee.column else []
        return [*notes, f"It is the function {callee.name} of seaeos, whose manual defines it."]

    @property
    def example(self) -> list[float]:
        """The argument values for an example call. The list is empty if the entry gives none."""
        function = self.function
        given = function.kernels[0].entry.example if function.kind == "point" else ()
        return [float(value) for value in given]


def rows(edition: str) -> list[GatewayRow]:
    return [GatewayRow(function) for function in interfaces(edition)]


def _in_double(module: Module) -> Module:
    return replace(module, has_single=False)


def listing(package: str, module: Module) -> Listing:
    return Listing([], [], {}, False, contents_of(_in_double(module)))


def kernel_files(folder: str, package: str, modules: Sequence[Module]) -> Files:
    return {
        f"{folder}/src/{RUNTIME}/{name}": text
        for module in modules
        for name, text in kernel_sources(_in_double(module)).items()
    }


def sources(edition: str, listings: Sequence[Listing]) -> Files:
    """Generate the files of an edition's src/, except the kernels and the language's own C.

    A build compiles each C file at its top. These choose their own instruction sets, since neither
    `mex` nor R has a portable way to give one file other flags than the rest.
    """
    library, _ = c_library([own.contents for own in listings], [])
    library["atlas/data.c"] = atlas_source(has_fields=True, has_cast=True)
    files = {f"{RUNTIME}/{path}": text for path, text in library.items()}
    for name in ("gateway.h", "gateway.c"):
        files[f"{RUNTIME}/{name}"] = render(f"editions/gateway/{name}.j2")
    files[f"{RUNTIME}/table.c"] = render("editions/gateway/table.c.j2", rows=rows(edition))

    def unit(source: str, isa: str, options: Sequence[str] = ()) -> Files:
        features = [flag.removeprefix("-m") for flag in compiler.X86_FLAGS.get(isa, ())]
        text = render(
            "editions/gateway/unit.c.j2",
            source=f"{RUNTIME}/{source}.c", isa=isa, features=features,
            options=[*_GCC_OPTIONS, *options],
        )  # fmt: skip
        return {f"{PurePosixPath(source).name}_{isa}.c": text}

    for isa in ("baseline", *compiler.X86_FLAGS):
        scheduling = [flag[2:] for flag in compiler.GCC_SCHEDULING if isa != "baseline"]
        for table in (name for own in listings for name in own.contents.kernel_tables):
            files |= unit(f"kernels_{table}", isa, scheduling)
        for source in compiler.LOOPS:
            files |= unit(source, isa, ["O3"])
    for source in (*compiler.SHARED, "seaeos", "gateway", "table", "atlas/data"):
        files |= unit(source, "baseline")
    return files
