"""Read a variant's TOML file and its table, and check them, to give a Variant."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

from ..errors import BadInput, excerpt
from . import limits
from .arithmetic import constant, interval, parse_over, reduced_variable
from .document import FloatText, TomlSection, suggest
from .formula import names_in
from .names import check_identifier, check_variant_name
from .numbers import is_number, parse_decimal
from .own_functions import read_functions
from .table import CoefficientTable, Terms, read_table
from .variant import BUILT_IN, Check, ReducedVariable, Variant

FORMAT = 1
_KINDS = ("density", "specvol", "gibbs")
_KEYS = (
    *("format", "name", "source", "salinity", "temperature", "vertical", "table", "table_digest"),
    *_KINDS,
    *("funnel", "constants", "variables", "range", "check", "functions", "base", "cited"),
)
_KEYS_WITH_BASE = ("format", "name", "source", "base", "constants", "check", "functions")
_ARGUMENTS = {
    "salinity": ("SA", "SP"),
    "temperature": ("CT", "pt", "t"),
    "vertical": ("p", "depth"),
}
VARIABLES = ("x", "y", "z")


def built_in_names() -> list[str]:
    return sorted(path.stem for path in BUILT_IN.glob("*.toml"))


@cache
def built_in(name: str) -> Variant:
    return load(BUILT_IN / f"{name}.toml")


def find(name_or_path: str) -> Variant:
    """Load the variant that a command-line argument names: a built-in variant, or a file."""
    names = built_in_names()
    if name_or_path in names:
        return built_in(name_or_path)
    path = Path(name_or_path)
    if not path.suffix and len(path.parts) <= 1:
        raise BadInput(
            f"{excerpt(name_or_path)} is neither a built-in variant nor a .toml file; "
            + (
                f"did you mean '{path}.toml'?"
                if os.path.isfile(f"{path}.toml")
                else suggest(name_or_path, names)
            )
        )
    return load(path)


def load(path: Path, built_on_it: tuple[Path, ...] = ()) -> Variant:
    top = TomlSection.read(path)
    version = top.get("format", int)
    if version > FORMAT:
        raise top.error(
            "format", f"format {version} is newer than this seaeos reads ({FORMAT}); upgrade seaeos"
        )
    if version < 1:
        raise top.error("format", f"there is no format {version}; write format = {FORMAT}")
    top.allow_only(_KEYS)
    _refuse_misplaced_keys(top)
    name = top.get("name", str)
    try:
        check_variant_name(name)
    except ValueError as error:
        raise top.error("name", str(error)) from None
    source, cited = (_free_text(top, key) for key in ("source", "cited"))
    if "base" in top.values:
        return _on_base(top, name, source, (*built_on_it, path.resolve()))

    arguments, present = _arguments(top)
    kind = _kind(top, present)
    funnel = top.get("funnel", bool, False)
    if funnel and kind != "gibbs" and present != ("SA", "CT", "p"):
        raise top.error("funnel", "the funnel is defined only for SA, CT and p")

    taken = [*present, *VARIABLES, "sqrt", "log"]
    constants = read_constants(top.section("constants", {}), taken)
    table = CoefficientTable(path, {}, {})
    if "table" in top.values:
        table = read_table(path.parent / top.get("table", str).replace("\\", "/"))
    bounds = _range(top.section("range"), present, constants)
    variables = _variables(top.section("variables", {}), arguments, constants, table, bounds)
    for part, line in table.first_lines.items():
        if part in taken or part in constants:
            raise BadInput(f"{table.path}:{line}: the name {part!r} is taken; rename the part")

    text = top.get(kind, str)
    known = [*table.parts, *present, *(v.name for v in variables if v.argument in present)]
    with top.blame(kind):
        formula = parse_over(text, known, constants)
    doubts = table.doubts + tuple(
        f"{top.place(kind)}: {own.name} is not in [variables], and is taken for {own.argument}; "
        f"define it there, or write {own.argument}"
        for own in variables
        if own.name in names_in(formula) and own.name not in top.get("variables", dict, {})
    )
    for part, line in table.first_lines.items():
        if part not in names_in(formula):
            raise BadInput(f"{table.path}:{line}: part {part!r} is not used by {kind} in {path}")

    return Variant(
        path=path,
        name=name,
        source=source,
        arguments=arguments,
        kind=kind,
        formula=formula,
        formula_text=" ".join(text.split()),
        formula_place=top.place(kind),
        constants=constants,
        variables=variables,
        table=table,
        parts={part: _by_role(terms, variables) for part, terms in table.parts.items()},
        range={name: bounds.get(name, (Fraction(0), Fraction(0))) for name in arguments},
        absent=frozenset(arguments) - set(present),
        funnel=funnel,
        checks=_checks(top, constants),
        table_digest=top.get("table_digest", str, None),
        functions=tuple(read_functions(top.section("functions", {}), constants)),
        doubts=doubts,
        cited=cited,
        constant_formulas=formulas_of(top.section("constants", {})),
    )


def _free_text(top: TomlSection, key: str) -> str:
    text: str = top.get(key, str, "")
    if len(text) > limits.SOURCE_LENGTH:
        raise top.error(key, f"{key} is over the limit of {limits.SOURCE_LENGTH} characters")
    return text


def formulas_of(constants: TomlSection) -> dict[str, str]:
    """The formula text of each constant, by name. Constants that are plain numbers are left out."""
    texts = {name: " ".join(str(value).split()) for name, value in constants.values.items()}
    return {name: text for name, text in texts.items() if not is_number(text)}


def _refuse_misplaced_keys(top: TomlSection) -> None:
    """Refuse a top-level key that was written below a [header] by mistake.

    In TOML, a key that follows a [header] belongs to that table.
    """
    has_formula = not top.values.keys().isdisjoint((*_KINDS, "base"))
    tables = [top.section(name, {}) for name in ("range", "variables")]
    # A constant or a check may be called density, if the file has its formula.
    tables += [] if has_formula else [top.section("constants", {}), *top.sections("check")]
    for table in tables:
        for key in table.values:
            if key in _KEYS and key not in top.values:
                raise table.error(
                    key, f"{key} follows a [header], and so falls within it; move it above them all"
                )


def _on_base(top: TomlSection, name: str, source: str, chain: tuple[Path, ...]) -> Variant:
    """Load the variant that `base` names, and add this file's constants, checks and functions.

    `chain` holds the files that are being loaded, so that a circle of bases is detected.
    """
    for key in top.values:
        if key not in _KEYS_WITH_BASE:
            raise top.error(key, f"{key} comes from the base, and cannot stand beside it")
    text = top.get("base", str)
    path = top.path.parent / text.replace("\\", "/")
    if text in built_in_names():
        base = built_in(text)
    elif not os.path.isfile(path):
        hint = suggest(text, built_in_names())
        raise top.error("base", f"{excerpt(text)} is neither a built-in variant nor a file; {hint}")
    elif path.resolve() in chain or len(chain) > limits.BASES:
        raise top.error("base", "the bases go round in a circle, or are nested too deeply")
    else:
        base = load(path, chain)
    taken = [*base.arguments, *VARIABLES, *base.parts, *base.constants]
    constants = read_constants(top.section("constants", {}), taken, base.constants)
    return replace(
        base,
        path=top.path,
        name=name,
        source=source or base.source,
        constants=constants,
        checks=base.checks + _checks(top, constants),
        functions=(*base.functions, *read_functions(top.section("functions", {}), constants)),
    )


def _checks(top: TomlSection, constants: Mapping[str, Fraction]) -> tuple[Check, ...]:
    return tuple(c for entry in top.sections("check") for c in read_checks(entry, constants))


def _arguments(top: TomlSection) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The names of a variant's three arguments, and the names of those that its equation has.

    The three are salinity, temperature and vertical. The equation has an argument if a key names
    it, or if the file uses it.
    """
    texts = [*(top.values.get(kind) for kind in _KINDS), *top.get("variables", dict, {}).values()]
    used = {word for text in texts if isinstance(text, str) for word in re.findall(r"\w+", text)}
    used |= top.get("range", dict).keys()
    used -= top.get("constants", dict, {}).keys()
    arguments, present = [], []
    for key, options in _ARGUMENTS.items():
        is_there = key in top.values or not used.isdisjoint(options)
        has_default = key == "vertical" or not is_there
        arguments.append(top.choice(key, options, options[0] if has_default else ...))
        present += arguments[-1:] if is_there else []
    if not present:
        raise top.error("range", "give the range of a salinity, a temperature or a pressure")
    return tuple(arguments), tuple(present)


def _kind(top: TomlSection, arguments: tuple[str, ...]) -> str:
    kinds = [kind for kind in _KINDS if kind in top.values]
    if len(kinds) != 1:
        raise top.error(
            kinds[-1] if kinds else "table", "give exactly one of density, specvol and gibbs"
        )
    if kinds[0] == "gibbs" and arguments not in (("SA", "t", "p"), ("t", "p")):
        raise top.error("gibbs", "a Gibbs function takes SA, t and p, or t and p alone")
    return kinds[0]


def read_constants(
    section: TomlSection, taken: Sequence[str], earlier: Mapping[str, Fraction] | None = None
) -> dict[str, Fraction]:
    constants = dict(earlier or {})
    for name, value in section.values.items():
        with section.blame(name):
            check_identifier(name, "constant")
            if name in taken:
                raise ValueError("this name is taken; rename the constant")
            constants[name] = constant(value, constants)
    return constants


def _range(
    section: TomlSection, arguments: Sequence[str], constants: Mapping[str, Fraction]
) -> dict[str, tuple[Fraction, Fraction]]:
    if "depth" in section.values and "depth" not in arguments:
        raise section.error("depth", 'a range of depth needs vertical = "depth"')
    section.allow_only(arguments)
    bounds = {}
    for name in arguments:
        pair = section.get(name)
        with section.blame(name):
            bounds[name] = interval(pair, constants)
    return bounds


def _variables(
    section: TomlSection,
    arguments: Sequence[str],
    constants: Mapping[str, Fraction],
    table: CoefficientTable,
    bounds: Mapping[str, tuple[Fraction, Fraction]],
) -> tuple[ReducedVariable, ...]:
    section.allow_only(VARIABLES)
    by_argument: dict[str, ReducedVariable] = {}
    spare = []
    for column, name in enumerate(VARIABLES):
        used = any(powers[column] for terms in table.parts.values() for powers in terms)
        if not used and name not in section.values:
            spare.append(name)
            continue
        text = section.get(name, str)
        with section.blame(name):
            variable = reduced_variable(name, text, list(bounds), constants)
            if variable.argument in by_argument:
                raise ValueError(f"another variable already stands for {variable.argument}")
            ends = [variable.slope * end + variable.offset for end in bounds[variable.argument]]
            if variable.root and min(ends) < 0:
                raise ValueError(f"the root is not real over the range of {variable.argument}")
        by_argument[variable.argument] = variable
    return tuple(
        by_argument.get(argument) or ReducedVariable(spare.pop(0), argument, Fraction(1))
        for argument in arguments
    )


def _by_role(terms: Terms, variables: Sequence[ReducedVariable]) -> Terms:
    columns = [VARIABLES.index(variable.name) for variable in variables]
    return {tuple(powers[column] for column in columns): value for powers, value in terms.items()}


def read_checks(entry: TomlSection, constants: Mapping[str, Fraction]) -> Iterator[Check]:
    point = entry.section("at")
    at = {}
    for name, value in point.values.items():
        with point.blame(name):
            at[name] = constant(value, constants)
    quantities = [key for key in entry.values if key not in ("at", "tolerance")]
    if not quantities:
        raise entry.error("at", "this check states no value")
    tolerances = entry.get("tolerance", default={})
    if isinstance(tolerances, dict):
        entry.section("tolerance", {}).allow_only(quantities)
    else:
        tolerances = dict.fromkeys(quantities, tolerances)
    for quantity in quantities:
        with entry.blame(quantity):
            if type(entry.values[quantity]) not in (str, int, FloatText):
                raise ValueError("expected a number")
            expected = parse_decimal(str(entry.values[quantity]))
        tolerance = expected.last_digit / 2
        if quantity in tolerances:
            with entry.blame("tolerance"):
                tolerance = constant(tolerances[quantity], constants)
                if tolerance < 0:
                    raise ValueError("it must not be negative")
        digits = str(entry.values[quantity])
        yield Check(entry.place(quantity), at, quantity, expected.value, tolerance, digits)
