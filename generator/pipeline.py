"""The whole way through. Each stage takes only what the one before it made.

stage     takes                              makes
spec      a TOML file and its table          a Variant, in exact rationals
derive    the entries of physics/, and that  named steps, one applied step for each result
lower     those steps                        a straight-line Program
emit      programs                           the text of each target's files
"""

import gc
import os
from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path

from .derive.catalog import Catalog, Function, Home, find_home
from .derive.derivation import Derivation
from .emit.module import LoweredKernel, Module
from .emit.targets import Part, assembled, part_for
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


def build_kernel(derivation: Derivation, function: Function) -> LoweredKernel:
    program = lower(function.inputs, derivation.results(function))
    return LoweredKernel(derivation, function, program)


def select_functions(derivation: Derivation, names: Collection[str]) -> list[Function]:
    """A group's name selects all of it, and so does one of a pair that works along an axis."""
    functions = derivation.catalog.functions
    known = dict.fromkeys(name for f in functions for name in (f.public_name, f.name))
    for name in names:
        if name not in known:
            hint = _where_else(name) or suggest(name, known)
            raise BadInput(f"{derivation.name} has no function {excerpt(name)}; {hint}")
    pairs = {
        f.public_name for f in functions if f.name in names and isinstance(f.entry.group, Layers)
    }
    return [f for f in functions if f.name in names or f.public_name in {*names, *pairs}]


def _where_else(name: str) -> str:
    homes = [
        home.name
        for home in top_level_homes()
        if any(name in (own.name, own.public_name) for own in Catalog(home).functions)
    ]
    return f"it is in {' and '.join(homes)}" if homes else ""


def build_module(
    home: Home,
    only: Collection[str] | None = None,
    quiet: bool = False,
    floor: bool = False,
    if_offered: bool = False,
) -> Module:
    """Each of `only` must be offered, unless it is wanted only `if_offered`."""
    derivation = Derivation(home, salinity_floor=floor)
    functions = derivation.catalog.functions if only is None else select_functions(derivation, only)
    kernels, omitted = [], {}
    for function in functions if quiet else tracked(f"{home.name}: deriving functions", functions):
        try:
            kernels.append(build_kernel(derivation, function))
        except NotOffered as reason:
            if only is not None and not if_offered:
                raise BadInput(f"{home.name} has no {function.name}: {reason}") from None
            omitted[function.name] = str(reason)
            say(f"{home.name}: no {function.name}, since {reason}")
    return Module(derivation, tuple(kernels), omitted)


def built_in_homes() -> list[Home]:
    return [*SUBJECTS.values(), *map(built_in, built_in_names())]


def top_level_homes() -> list[Home]:
    """Those whose functions are `seaeos.NAME`."""
    subjects = [subject for subject in SUBJECTS.values() if not subject.is_private]
    return [*subjects, built_in("exact"), built_in("poly75")]


def _built_in_part(name: str, targets: Sequence[str], is_single: bool, floor: bool) -> Part:
    gc.set_threshold(GARBAGE_THRESHOLD)
    module = build_module(find_home(name), quiet=True, floor=floor)
    return part_for(DISTRIBUTION, module, targets, is_single)


def _distribution(targets: Sequence[str], is_single: bool, floor: bool) -> Files:
    """The modules are independent, so each processor derives its share."""
    names = [home.name for home in built_in_homes()]
    workers = min(os.cpu_count() or 1, _MOST_WORKERS)
    part = partial(_built_in_part, targets=targets, is_single=is_single, floor=floor)
    # The Gibbs function takes longest, so it goes first.
    with in_processes(part, sorted(names, key=lambda n: n != GIBBS.standard), workers) as part_of:
        parts = [part_of(name) for name in tracked("deriving modules", names)]
    return assembled(DISTRIBUTION, parts)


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
    """A package for each variant; with no home, the whole distribution."""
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
        module = build_module(home, only, floor=floor)
        if is_single:
            _check_single(module, only)
        files |= assembled(home.name, [part_for(home.name, module, targets, is_single)])
    return files


def _origin(home: Home) -> Path:
    return home.path if isinstance(home, Variant) else Path(home.name)
