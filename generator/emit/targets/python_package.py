"""The target `python`, and the files that a package has only once: its top level and runtime/."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from ...derive.top_level import top_level_name
from ...physics.constants import PUBLIC_CONSTANTS
from ..environment import render
from ..module import Module
from . import c, gsw_python
from .c_runtime import c_library, contents_of, copy_of_runtime
from .python import DISTRIBUTION, NUMPY, VECTOR_C, api_module, module_files
from .record import Files, Listing, Target


def listing(package: str, module: Module) -> Listing:
    return Listing(
        module.heading,
        [module.name] if api_module(package, module) == module.name else [],
        exports(package, module),
        bool(module.absences),
        contents_of(module),
    )


def package_files(package: str, listings: Sequence[Listing], of_modules: Files) -> Files:
    is_whole = package == DISTRIBUTION
    files = {
        f"_runtime/{path}": text
        for path, text in copy_of_runtime("python").items()
        if is_whole or not path.startswith("as_gsw/")
    }
    sources = [
        text
        for path, text in sorted((files | of_modules).items())
        if path.startswith(("_runtime/binding/", f"{package}/_csrc/"))
    ]
    in_c, fingerprint = c_library([listing.contents for listing in listings], sources)
    files |= {f"_csrc/{path}": text for path, text in in_c.items()}
    files["_numpy/__init__.py"] = '"""The kernels as plain array arithmetic."""\n'
    context = {"package": package, "listings": listings, "fingerprint": fingerprint}
    files["_runtime/contents.py"] = render("python/contents.py.j2", **context)
    gsw_modules = gsw_python.submodules() if is_whole else {}
    files["__init__.py"] = render(
        "python/init.py.j2",
        exports=_in_order({name: pair for own in listings for name, pair in own.exports.items()}),
        submodules=[*(name for own in listings for name in own.submodules), *gsw_modules],
        constants=PUBLIC_CONSTANTS if is_whole else {},
        **context,
    )
    for name, submodule in gsw_modules.items():
        files[f"{name}.py"] = render("python/submodule.py.j2", name=name, submodule=submodule)
    files["py.typed"] = ""
    if is_whole:
        files["symbolic.py"] = render("python/symbolic.py.j2")
        files |= gsw_python.files()
    else:
        folders = sorted({".".join(PurePosixPath(package, path).parts[:-1]) for path in files})
        for name in ("pyproject.toml", "setup.py"):
            files[name] = render(f"python/{name}.j2", folders=folders, **context)
    return {f"{package}/{path}": text for path, text in files.items()}


def exports(package: str, module: Module) -> dict[str, tuple[str, str]]:
    """Map each name that the module gives the package's top level to its (module, name) source.

    In seaeos the names are gsw's: a plain name is poly75's function, and exact's form of that
    function has the ending _CT_exact.
    """
    source, variant = api_module(package, module), module.derivation.variant
    if package != DISTRIBUTION:
        return {name: (source, name) for name in module.names if module.name == package}
    if module.name == "poly75" or not variant:
        return {name: (source, name) for name in module.names}
    if module.name != "exact":
        return {}
    found = {f"{own.name}_CT_exact": (source, own.name) for own in module.columns}
    for name, function in module.public.items():
        if name not in function.entry.aliases:
            found[top_level_name(module.derivation.catalog, function)] = (source, name)
    return found


def _in_order(found: dict[str, tuple[str, str]]) -> dict[str, tuple[str, str]]:
    return dict(sorted(found.items(), key=lambda item: (item[1], item[0])))


TARGET = Target(
    "python", [NUMPY, VECTOR_C], module_files, c.COMMENTS,
    has_both_precisions=True, package_files=package_files, listing=listing,
)  # fmt: skip
