"""Work out the signature that an edition gives each function, and how it maps onto seaeos's."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ...derive.catalog import Function
from ...derive.top_level import Callee, top_level
from ...notation import NOTHING, Argument, Layers
from ...notation.options import AXIS, Option
from ...notation.parameters import Parameter
from ...runtime.python.profiles.scan import CHOICES
from .rules import Edition, Rules, read_edition

_LENGTHS = {"AT_LEVELS": "levels", "AT_TARGETS": "targets", "FOR_PROFILES": ""}
_OTHERS = {
    "levels": ("count", "integer", "the number of levels"),
    "targets": ("count", "integer", "the number of places to interpolate to"),
    "switch": ("switch", "logical", "whether to use the other form of the function"),
    "mask": ("mask", "integer", "bit n asks for result n"),
    "ignored": ("ignored", "logical", "it changes nothing"),
    "in_ocean": ("result", "real", "0 far inland, where the salinity atlas has no water, else 1"),
}
_ENDS = {"_shallow": 0, "_deep": 1}


@dataclass(frozen=True)
class Interface:
    """The signature of one function in an edition of GSW, and the seaeos function that it calls.

    Its results are among its `parameters`, or else its one result is `returned`.
    """

    name: str
    callee: Callee
    parameters: tuple[Parameter, ...]
    returned: Parameter | None
    rules: Rules

    @property
    def kind(self) -> str:
        return self.callee.kind

    def having(self, *roles: str) -> list[Parameter]:
        return [own for own in self.parameters if own.role in roles]

    @property
    def inputs(self) -> list[Parameter]:
        return [own for own in self.parameters if own.role != "result"]

    @property
    def results(self) -> list[Parameter]:
        return [self.returned] if self.returned else self.having("result")

    def parameter(self, meaning: str, run: int = 0) -> Parameter | None:
        """Find the parameter that stands for seaeos's name `meaning`, or return None.

        If several do, the scan runs once for each, and `run` chooses among them.
        """
        found = [own for own in (*self.inputs, *self.results) if own.stands_for == meaning]
        return found[min(run, len(found) - 1)] if found else None

    @property
    def runs(self) -> int:
        return sum(own.stands_for == "1" for own in self.results)

    @property
    def kernels(self) -> tuple[Function, ...]:
        """The pointwise functions of seaeos that this function runs.

        A function between levels runs the last member of its group for which it has all the
        arguments. If an argument may be absent, the member that does without it follows.
        """
        functions = self.callee.functions
        if self.kind != "layers":
            return functions
        fitting = tuple(f for f in functions if all(own for own, _ in self.sources(f)))[::-1]
        may_be_absent = any(own.is_optional and own.default is None for own in self.inputs)
        return fitting if may_be_absent else fitting[:1]

    def sources(self, kernel: Function) -> Iterator[tuple[Parameter | None, int]]:
        """Yield, for each argument of the kernel, the parameter that supplies it, and an offset.

        The offset is 1 for a value at a layer's deep end, else 0.
        """
        for name in kernel.arguments:
            end = next((end for end in _ENDS if name.endswith(end) and self.kind == "layers"), "")
            yield self.parameter(name.removesuffix(end)), _ENDS.get(end, 0)

    @property
    def heading(self) -> list[str]:
        """The paragraphs of the comment above the function in generated code."""
        units = [f"{p.name} [{p.unit}]" for p in (*self.inputs, *self.results) if p.unit]
        return [f"{self.callee.summary}.", *[f"Units: {', '.join(units)}."] * bool(units)]


def _from(item: Argument | Option, length: str = "") -> Parameter:
    is_optional, default = item.default is not None, item.default
    if isinstance(item, Argument):
        role, meaning, unit, kind = "argument", item.name, item.unit, "real"
    else:
        role, meaning, unit = "option", item.sets or item.name, ""
        kind = "integer" if item.kind in ("int", "str") else "real"
    default = None if default is NOTHING else default
    choices = CHOICES.get(meaning, ())
    return Parameter(
        item.name,
        role,
        meaning,
        item.description,
        unit,
        kind,
        length,
        default,
        is_optional,
        choices,
    )


def _natural_inputs(callee: Callee) -> list[Parameter]:
    """The parameters that seaeos's Python function takes by position."""
    group = callee.group
    if column := callee.column:
        at_targets = column.entry.scan.places == "AT_TARGETS"
        on_levels = {n for n in column.roles[:3] if n >= 0} if column.is_scan else range(9)
        lengths = {
            name: "levels" if n in on_levels else "targets" if at_targets else ""
            for n, name in enumerate(column.arguments)
        }
        items = [own for own in column.signature if not getattr(own, "is_keyword", False)]
        return [_from(item, lengths.get(item.name, "")) for item in items]
    if isinstance(group, Layers):
        found = [_from(replace(own, default=None), "levels") for own in group.arguments]
        if group.optional:
            length = "levels" if group.default is None else ""
            found += [
                replace(_from(group.optional, length), default=group.default, is_optional=True)
            ]
        return [*found, _from(AXIS)]
    orders = [
        Parameter(name, "order", name, f"how many times to differentiate by {by}", type="integer")
        for name, by in callee.functions[0].orders_by.items()
    ]
    return orders + [_from(own) for own in callee.functions[0].records.values()]


def _natural_results(callee: Callee) -> list[Parameter]:
    length, results = "layers" if callee.kind in ("layers", "stations") else "", list[Any]()
    if column := callee.column:
        length, results = length or _LENGTHS[column.entry.scan.places], [*column.results]
    return [
        Parameter(
            own.name, "result", str(n), own.description,
            "" if callee.kind == "orders" else own.unit,
            "logical" if getattr(own, "is_condition", False) else "real", length,
        )
        for n, own in enumerate(results or callee.functions[0].results, 1)
    ]  # fmt: skip


def _stated(word: str, natural: list[Parameter]) -> Parameter:
    """Make the parameter for one word, NAME or NAME=MEANING, of a rule's `signature`."""
    name, _, meaning = word.partition("=")
    key, _, other = (meaning or name).partition(":")
    if key in _OTHERS:
        role, kind, description = _OTHERS[key]
        return Parameter(name, role, other or key, description, "", kind, "", None, role != "count")
    return replace(next(own for own in natural if own.stands_for == key), name=name)


def interface(edition: Edition, name: str) -> Interface:
    rules = edition.rules_for(name)
    callee = top_level()[rules.calls or name]
    inputs, results = _natural_inputs(callee), _natural_results(callee)
    is_returned = rules.returns == "result" or (len(results) == 1 and not results[0].length)
    is_returned &= not edition.returns_all
    parameters = [*inputs, *([] if is_returned else results)]
    if rules.signature:
        stated = [_stated(word, parameters) for word in rules.signature.split() if word != "..."]
        parameters = [*(parameters if "..." in rules.signature else ()), *stated]

    def finished(own: Parameter) -> Parameter:
        if own.role == "result":
            first = rules.optional_results
            own = replace(own, is_optional=bool(first and int(own.stands_for) >= first))
        elif own.stands_for in rules.defaults:
            own = replace(own, default=rules.defaults[own.stands_for], is_optional=True)
        elif own.role in ("argument", "option") and not edition.keeps_defaults:
            own = replace(own, default=None, is_optional=False)
        return replace(own, name=edition.spelt(rules.rename.get(own.name, own.name)))

    hidden = {*rules.fixed, *([] if edition.has_axis else [AXIS.name])}
    returned = replace(finished(results[0]), is_optional=False) if is_returned else None
    kept = tuple(finished(own) for own in parameters if own.stands_for not in hidden)
    return Interface(edition.prefix + edition.spelt(name), callee, kept, returned, rules)


@cache
def interfaces(name: str) -> list[Interface]:
    """List the signatures of all the functions of the edition in editions/NAME.toml."""
    edition = read_edition(name)
    return [interface(edition, function) for function in edition.functions]


def functions_run_by(name: str) -> dict[str, list[str]]:
    """List, by module, the names of the seaeos functions that the edition `name` runs."""
    keys = [(own.callee.module, f.name) for own in interfaces(name) for f in own.kernels]
    for column in filter(None, (own.callee.column for own in interfaces(name))):
        keys += [(column.module, column.name), *column.kernels.values()]
    found: dict[str, list[str]] = {}
    for module, function in sorted(set(keys)):
        found.setdefault(module, []).append(function)
    return found
