"""The target `gsw-c`, which writes a library with GSW-C's interface, as a CMake project."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..editions import native
from ..editions.interface import interfaces
from ..environment import render
from ..module import Module
from . import c
from .record import Files, Listing, Target

_EDITION, _FOLDER = "c", "gsw-c"
_PRINTER = replace(c.PRINTER, has_runtime=True)


def _files(package: str, modules: Sequence[Module]) -> Files:
    files: Files = {}
    for module in modules:
        files |= native.kernels_of_scans(_EDITION, module)
        if functions := native.in_module(_EDITION, module):
            own = native.point_module(_EDITION, module)
            files[f"src/{module.name}.c"] = render(
                "editions/c/points.c.j2",
                module=own,
                code=own.printed(_PRINTER),
                functions=functions,
            )
    return {f"{_FOLDER}/{path}": text for path, text in files.items()}


def _package_files(package: str, listings: Sequence[Listing], of_modules: Files) -> Files:
    functions = interfaces(_EDITION)
    files = native.runtime_files(listings)
    files["gswteos-10.h"] = render("editions/c/header.h.j2", functions=functions)
    files["src/casts.c"] = render("editions/c/casts.c.j2", functions=functions)
    files["GNUmakefile"] = render("editions/c/GNUmakefile.j2")
    paths = [*files, *(path.removeprefix(f"{_FOLDER}/") for path in of_modules)]
    files["CMakeLists.txt"] = render(
        "editions/c/CMakeLists.txt.j2",
        sources=sorted(path for path in paths if path.endswith(".c")),
        external_names=native.external_names(listings),
    )
    return {f"{_FOLDER}/{path}": text for path, text in files.items()}


TARGET = Target(
    _FOLDER, [], _files, c.COMMENTS,
    package_files=_package_files, listing=partial(native.listing, _EDITION), edition=_EDITION,
    is_default=False,
)  # fmt: skip
