"""Run the generator's stages in order, from a variant's file to the text of the generated files.

Each stage takes only what the one before it made.

stage     takes                              makes
spec      a TOML file and its table          a Variant, in exact rationals
derive    the entries of physics/, and that  named steps, one applied step for each result
lower     those steps                        a straight-line Program
emit      programs                           the text of each target's files
"""

import gc
import os
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from pathlib import Path

from .derive.catalog import Catalog, Function, Home, find_home
from .derive.columns import ColumnFunction
from .derive.derivation import Derivation
from .derive.top_level import top_level_homes
from .derive.units import refuse_wrong_units
from .emit.editions.interface import functions_run_by
from .emit.kernel import LoweredKernel
from .emit.module import Module
from .emit.targets import TARGETS, ModuleFiles, assembled, part_for
from .emit.targets.python import DISTRIBUTION
from .emit.targets.record import Files
from .errors import BadInput, excerpt
from .lower.optimise import lower
from .notation import Layers
from .physics import SUBJECTS
from .physics.needs import GIBBS
from .progress import say, tracked
from .spec.document import suggest
from .spec.loader import built_in, built_in_names
from .spec.variant import Variant
from .symbolic.operations import NotOffered
from .workers import in_processes

# A derivation makes millions of small objects and little garbage.
GARBAGE_THRESHOLD = 200_000
_MOST_WORKERS = 4
# For each module, the names of the functions that are wanted of it, or None for all.
_Wanted = Mapping[str, Collection[str] | None]


def build_kernel(derivation: Derivation, function: Function) -> LoweredKernel:
    with function.blamed():
        program = lower(function.inputs, derivation.results(function))
    return LoweredKernel(derivation, function, program)


def select_functions(derivation: Derivation, names: Collection[str]) -> list[Function]:
    """Find the pointwise functions that have these names. Raise BadInput for an unknown name.

    A group's name selects all its members. So does the name of one member of a Layers group.
    """
    functions = derivation.catalog.functions
    known = dict.fromkeys(name for f in functions for name in (f.public_name, f.name))
    for name in names:
        if name not in known:
            raise BadInput(_no_function(derivation.catalog, name, known))
    pairs = {
        f.public_name for f in functions if f.name in names and isinstance(f.entry.group, Layers)
    }
    return [f for f in functions if f.name in names or f.public_name in {*names, *pairs}]


def _no_function(catalog: Catalog, name: str, known: Collection[str]) -> str:
    """The error message for a function that the catalog lacks, with the reason or a hint."""
    start, columns = f"{catalog.home.name} has no", [column.name for column in catalog.columns]
    if name in catalog.withheld:
        return f"{start} function {name!r}, since {catalog.withheld[name]}"
    if name in columns:
        return f"{start} pointwise function {name!r}; it is a function of whole columns"
    homes = [
        other.home.name
        for other in map(Catalog, top_level_homes())
        if any(name in (own.name, own.public_name) for own in other.functions)
        or any(name == own.name for own in other.columns)
    ]
    hint = f"it is in {' and '.join(homes)}" if homes else suggest(name, [*known, *columns])
    return f"{start} function {excerpt(name)}; {hint}"


def build_module(
    home: Home,
    only: Collection[str] | None = None,
    quiet: bool = False,
    floor: bool = False,
    if_offered: bool = False,
    checks_units: bool = False,
) -> Module:
    """Derive and lower the functions of a variant or a subject: all, or those named in `only`.

    A name in `only` that cannot be derived is an error; with `if_offered`, it is just left out.
    With `checks_units`, a wrong unit is an error. The audit reports it as a finding instead.
    """
    derivation = Derivation(home, salinity_floor=floor)
    functions: Sequence[Function] = derivation.catalog.functions
    columns = [own for own in derivation.catalog.columns if only is None or own.name in only]
    if only is not None:
        names = [name for name in only if all(name != column.name for column in columns)]
        functions = select_functions(
            derivation, [*names, *(name for column in columns for name in column.own_kernels)]
        )
    if checks_units:
        of_physics = (own for own in functions if not own.entry.place)
        results = (result.quantity for own in of_physics for result in own.results)
        refuse_wrong_units(derivation.variant, results)
    kernels, omitted = [], {}
    for function in functions if quiet else tracked(f"{home.name}: deriving functions", functions):
        try:
            kernels.append(build_kernel(derivation, function))
        except NotOffered as reason:
            if only is not None and not if_offered:
                raise BadInput(f"{home.name} has no {function.name}: {reason}") from None
            omitted[function.name] = str(reason)
            say(f"{home.name}: no {function.name}, since {reason}")
    for column in columns:
        for name in filter(omitted.__contains__, column.own_kernels):
            omitted[column.name] = omitted[name]
    offered = tuple(column for column in columns if column.name not in omitted)
    return Module(derivation, tuple(kernels), omitted, offered)


def borrowed_modules(columns: Sequence[ColumnFunction]) -> list[Module]:
    """Build the other modules whose kernels these column functions run, with only those kernels."""
    names: dict[str, list[str]] = {}
    for column in columns:
        for module, name in column.kernels.values():
            if module != column.module:
                names.setdefault(module, []).append(name)
    return [build_module(find_home(home), own, quiet=True) for home, own in names.items()]


def built_in_homes() -> list[Home]:
    return [*SUBJECTS.values(), *map(built_in, built_in_names())]


def _built_in_part(
    name: str, wanted: _Wanted, targets: Sequence[str], is_single: bool, floor: bool
) -> ModuleFiles:
    gc.set_threshold(GARBAGE_THRESHOLD)
    module = build_module(find_home(name), wanted[name], True, floor, checks_units=True)
    return part_for(DISTRIBUTION, module, targets, is_single)


def _of_built_in(
    wanted: _Wanted, targets: Sequence[str], is_single: bool = False, floor: bool = False
) -> Files:
    """Generate the targets' files for the `wanted` built-in modules, in several processes."""
    names = list(wanted)
    workers = min(os.cpu_count() or 1, _MOST_WORKERS)
    part = partial(_built_in_part, wanted=wanted, targets=targets, is_single=is_single, floor=floor)
    # The Gibbs function takes longest, so it goes first.
    with in_processes(part, sorted(names, key=lambda n: n != GIBBS.standard), workers) as part_of:
        parts = [part_of(name) for name in tracked("deriving modules", names)]
    return assembled(DISTRIBUTION, parts, targets)


def _distribution(targets: Sequence[str], is_single: bool, floor: bool) -> Files:
    """Generate the files of the whole seaeos distribution, which has every built-in module.

    A target that is one of GSW's editions gets only the functions that it runs.
    """
    files: Files = {}
    if others := [name for name in targets if not TARGETS[name].edition]:
        everything = dict.fromkeys(home.name for home in built_in_homes())
        files = _of_built_in(everything, others, is_single, floor)
    for name in (name for name in targets if name not in others):
        files |= _of_built_in(functions_run_by(TARGETS[name].edition), [name])
    return files


def _check_single(module: Module, only: Collection[str] | None) -> None:
    single = module.single
    for name, reason in single.omitted.items():
        if only is not None or not single.kernels:
            raise BadInput(f"--precision single: {module.name} has no {name}, since {reason}")


def generate(
    homes: Sequence[Home],
    targets: Sequence[str],
    only: Collection[str] | None = None,
    is_single: bool = False,
    floor: bool = False,
) -> Files:
    """Generate the text of the targets' files, by path. Nothing is written to disk.

    Each variant or subject in `homes` gets a package. With no homes, the result is the whole
    seaeos distribution.
    """
    if not homes:
        return _distribution(targets, is_single, floor)
    seen: dict[str, Home] = {}
    for home in homes:
        first = seen.setdefault(home.name.lower(), home)
        if _origin(first).resolve() != _origin(home).resolve():
            raise BadInput(
                f"{_origin(home)}: the name {home.name!r} is also that of {_origin(first)}"
            )
    files: Files = {}
    for home in seen.values():
        module = build_module(home, only, floor=floor, checks_units=True)
        if is_single:
            _check_single(module, only)
        files |= package_of(module, targets, is_single)
    return files


def package_of(module: Module, targets: Sequence[str], is_single: bool = False) -> Files:
    """Generate the files of a package for one module.

    A target that has the run-time library also gets the kernels of other modules that this
    module's column functions run.
    """
    with_runtime = [name for name in targets if TARGETS[name].package_files]
    if (
        module.columns
        and not with_runtime
        and not any(k.function.stands_alone for k in module.kernels)
    ):
        raise BadInput(
            f"{module.columns[0].name} needs the run-time library; its targets are python and "
            "c-library"
        )
    parts = [part_for(module.name, module, targets, is_single)]
    for other in borrowed_modules(module.columns) if with_runtime else ():
        parts.append(part_for(module.name, other, with_runtime))
    return assembled(module.name, parts, targets)


def _origin(home: Home) -> Path:
    return home.path if isinstance(home, Variant) else Path(home.name)
