"""The target `fortran`, which writes each module as Fortran 2008 elemental procedures."""

from collections.abc import Sequence
from dataclasses import replace

from ..environment import render
from ..module import Module
from ..printer import ARITHMETIC, LIBRARY_CALLS, Printer
from .record import Files, Target

PRINTER = Printer(
    "Fortran",
    {
        **ARITHMETIC,
        **LIBRARY_CALLS,
        "nearest": "anint({0})",
        "both": "({0} .and. {1})",
        "where": "merge({1}, {2}, {0})",
        "valid": "merge({1}, nan, {0})",
    },
    reserved="blend dp i int64 n",
    literal="{0}_dp",
    negative_literal="({0}_dp)",
    suffix="_dp",
    tests=(".not. {0}", "{0}"),
    shares_solvers=True,
    in_single={
        "reserved": "blend i int32 n wp",
        "literal": "{0}_wp",
        "negative_literal": "({0}_wp)",
        "suffix": "_wp",
    },
)


_WITHOUT_DP = replace(
    PRINTER,
    reserved="blend i int64 n wp",
    literal="{0}_wp",
    negative_literal="({0}_wp)",
    suffix="_wp",
)


def _printer_for(module: Module) -> Printer:
    """Choose the module's printer. It names the real kind wp if an argument is named dp."""
    has_dp = any("dp" in map(str.lower, kernel.arguments) for kernel in module.kernels)
    return _WITHOUT_DP if has_dp else PRINTER


def _files(package: str, modules: Sequence[Module]) -> Files:
    return {
        f"fortran/seaeos_{module.name}.f90": render(
            "fortran/module.f90.j2",
            module=module,
            code=module.printed(printer),
            kind=printer.suffix[1:],
        )
        for module in modules
        for printer in [_printer_for(module)]
        if module.printed(printer).kernels
    }


TARGET = Target("fortran", [PRINTER], _files, {".f90": "! {}"})
