"""The target `gsw-fortran`, which writes GSW-Fortran's modules and procedures.

They are a CMake project, with a file for each procedure.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import sympy

from ...physics.constants import PUBLIC_CONSTANTS
from ..editions import native
from ..editions.interface import Interface, interfaces
from ..editions.rules import read_edition
from ..environment import render
from ..module import Module
from . import fortran
from .record import Files, Listing, Target

_EDITION, _FOLDER = "fortran", "gsw-fortran"
_PRINTER = replace(
    fortran.PRINTER,
    reserved="r8", literal="{0}_r8", negative_literal="({0}_r8)", suffix="_r8", has_runtime=True,
)  # fmt: skip
_MODULES = ("kinds", "teos10_constants", "error_functions", "version", "toolbox")
# An error value is FIRST + UNIT * (100 * the error's number + the function's).
_FIRST_ERROR, _ERROR_UNIT = 91 * 10**14, 10**11


def _numbered() -> list[str]:
    edition = read_edition(_EDITION)
    return [edition.prefix + name for name in edition.extras["numbered"].split()]


def procedures() -> list[Interface]:
    """List the functions of the Fortran edition, with GSW-Fortran's error values filled in.

    A function that has a number there returns the value of its error 1 where it has no answer.
    """
    errors = {name: _FIRST_ERROR + _ERROR_UNIT * n for n, name in enumerate(_numbered(), 101)}
    return [
        replace(own, rules=replace(own.rules, no_answer=float(errors[own.name])))
        if own.name in errors
        else own
        for own in interfaces(_EDITION)
    ]


def _needs_c(procedure: Interface) -> bool:
    return procedure.kind == "scan" or any(kernel.look_up for kernel in procedure.kernels)


def _files(package: str, modules: Sequence[Module]) -> Files:
    files: Files = {}
    for module in modules:
        files |= native.kernels_of_scans(_EDITION, module)
        code = native.point_module(_EDITION, module).printed(_PRINTER)
        for own in procedures():
            if own.kernels and own.callee.module == module.name:
                files[f"toolbox/{own.name}.f90"] = render(
                    "editions/fortran/points.f90.j2",
                    function=own,
                    code=code.only([kernel.name for kernel in own.kernels]),
                    edition=read_edition(_EDITION),
                )
    return {f"{_FOLDER}/{path}": text for path, text in files.items()}


def _constants() -> dict[str, float]:
    known = {constant.name: constant.value for constant in PUBLIC_CONSTANTS}
    formulas = read_edition(_EDITION).extras["constants"]
    return {
        name: float(sympy.sympify(formula, known, rational=True).evalf(40))
        for name, formula in formulas.items()
    }


def _package_files(package: str, listings: Sequence[Listing], of_modules: Files) -> Files:
    edition, functions = read_edition(_EDITION), procedures()
    files = native.runtime_files(listings)
    files["src/casts.c"] = render("editions/fortran/casts.c.j2", functions=functions)
    for own in (own for own in functions if own.kind == "scan"):
        files[f"toolbox/{own.name}.f90"] = render("editions/fortran/cast.f90.j2", function=own)
    for name in (*_MODULES, *edition.extras["empty_modules"].split()):
        files[f"modules/gsw_mod_{name}.f90"] = render(
            f"editions/fortran/mod_{name if name in _MODULES else 'empty'}.f90.j2",
            name=name, edition=edition, functions=functions, constants=_constants(),
            numbered=_numbered(), first_error=float(_FIRST_ERROR), error_unit=float(_ERROR_UNIT),
        )  # fmt: skip
    paths = sorted([*files, *(path.removeprefix(f"{_FOLDER}/") for path in of_modules)])
    bound = [f"toolbox/{own.name}.f90" for own in functions if _needs_c(own)]
    files["CMakeLists.txt"] = render(
        "editions/fortran/CMakeLists.txt.j2",
        edition=edition,
        native=[path for path in paths if path.endswith(".f90") and path not in bound],
        bound=bound,
        c_sources=[path for path in paths if path.endswith(".c")],
        external_names=native.external_names(listings),
    )
    return {f"{_FOLDER}/{path}": text for path, text in files.items()}


TARGET = Target(
    _FOLDER, [], _files, fortran.TARGET.comments,
    package_files=_package_files, listing=partial(native.listing, _EDITION), edition=_EDITION,
    is_default=False,
)  # fmt: skip
