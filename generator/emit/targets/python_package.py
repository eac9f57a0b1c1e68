"""What a Python package has once, whatever its modules: its top level and a copy of runtime/."""

import hashlib
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from ...derive.catalog import Catalog, Function
from ...errors import BadInput
from ...physics.constants import PUBLIC_CONSTANTS
from ...physics.geostrophy import BUILT_ON_THEM
from ...physics.gsw_modules import GSW_MODULES, ONLY_IN_SUBMODULE
from ...physics.needs import GEOSTROPHY, GIBBS
from ..environment import RUNTIME, render
from ..module import Module
from .python import DISTRIBUTION, api_module, precisions
from .record import Files

# NumPy 1 iterates over no more arrays at once.
_MOST_OPERANDS = 32


class Listing(NamedTuple):
    """All that the package needs to know of a module. It can be sent between processes."""

    heading: list[str]
    submodules: list[str]
    kernel_tables: list[str]
    exports: dict[str, tuple[str, str]]
    most_inputs: int
    most_outputs: int


def listing(package: str, module: Module) -> Listing:
    functions = [kernel.function for kernel in module.kernels]
    for function in functions:
        if len(function.arguments) + len(function.results) > _MOST_OPERANDS:
            raise BadInput(
                f"{function.name} has over {_MOST_OPERANDS} arguments and results, which is the "
                "most that NumPy takes; split it, or leave python out of --target"
            )
    return Listing(
        module.heading,
        [module.name] if api_module(package, module) == module.name else [],
        [form.name for form in precisions(module)],
        exports(package, [module]),
        max((len(function.inputs) for function in functions), default=1),
        max((len(function.results) for function in functions), default=1),
    )


def copy_of_runtime(language: str, folder: str) -> Files:
    """The hand-written files of runtime/c or runtime/python, by their paths in this folder."""
    return {
        f"{folder}/{path.relative_to(RUNTIME / language).as_posix()}": path.read_text("utf-8")
        for path in sorted((RUNTIME / language).rglob("*"))
        if path.suffix in (".py", ".c", ".h")
    }


def package_files(package: str, listings: Sequence[Listing], of_modules: Files) -> Files:
    is_whole = package == DISTRIBUTION
    files = copy_of_runtime("python", "_runtime") | copy_of_runtime("c", "_csrc")
    files = {path: text for path, text in files.items() if is_whole or "/columns/" not in path}
    files["_numpy/__init__.py"] = '"""The kernels as plain array arithmetic."""\n'
    sources = sorted(pair for pair in (files | of_modules).items() if pair[0][-2:] in (".c", ".h"))
    fingerprint = hashlib.sha256("".join(text for _, text in sources).encode()).hexdigest()[:32]
    context = {"package": package, "listings": listings, "fingerprint": fingerprint}
    files["_csrc/contents.h"] = render("python/contents.h.j2", **context)
    files["_runtime/contents.py"] = render("python/contents.py.j2", **context)
    gsw_modules = GSW_MODULES if is_whole else {}
    files["__init__.py"] = render(
        "python/init.py.j2",
        exports=_in_order({name: pair for own in listings for name, pair in own.exports.items()}),
        submodules=[*(name for own in listings for name in own.submodules), *gsw_modules],
        constants=PUBLIC_CONSTANTS if is_whole else {},
        **context,
    )
    for name, names in gsw_modules.items():
        own = ONLY_IN_SUBMODULE.get(name, {})
        files[f"{name}.py"] = render("python/submodule.py.j2", name=name, names=names, own=own)
    files["py.typed"] = ""
    if is_whole:
        files["symbolic.py"] = render("python/symbolic.py.j2")
    if not is_whole:
        folders = sorted({".".join(PurePosixPath(package, path).parts[:-1]) for path in files})
        for name in ("pyproject.toml", "setup.py"):
            files[name] = render(f"python/{name}.j2", folders=folders, **context)
    return {f"{package}/{path}": text for path, text in files.items()}


def exports(package: str, modules: Sequence[Module]) -> dict[str, tuple[str, str]]:
    """Each name at the package's top level, with the module and the name it comes from.

    In seaeos they are gsw's: the family is poly75's, and exact's has the ending _CT_exact.
    """
    found: dict[str, tuple[str, str]] = {}
    for module in modules:
        if module.derivation.catalog.home is GEOSTROPHY:
            found |= {name: (own, name) for own, names in BUILT_ON_THEM.items() for name in names}
        source = api_module(package, module)
        for name, function in module.public.items():
            if package != DISTRIBUTION or module.name == "poly75" or not module.derivation.variant:
                found[name] = (source, name)
            elif module.name == "exact" and name not in function.entry.aliases:
                found[top_level_name(module.derivation.catalog, function)] = (source, name)
    return _in_order(found)


def top_level_name(catalog: Catalog, function: Function) -> str:
    """The name that gsw has for it, or would have."""
    name, entry = function.public_name, function.entry
    is_plain = entry.needs is GIBBS or not (catalog.variant and catalog.variant.is_gibbs)
    return name if is_plain else entry.exact_name or f"{name}_CT_exact"


def _in_order(found: dict[str, tuple[str, str]]) -> dict[str, tuple[str, str]]:
    return dict(sorted(found.items(), key=lambda item: (item[1], item[0])))
