"""The target `c`, which writes stand-alone C99: a source file and a header for each module."""

from collections.abc import Sequence

from ..environment import render
from ..module import Module
from ..printer import ARITHMETIC, INLINE_CALLS, Printer
from .record import Files, Target

COMMENTS = {".c": "/* {} */", ".h": "/* {} */"}
# The patterns that the stand-alone C shares with the C core's vector kernels.
PATTERNS = {
    **ARITHMETIC,
    **INLINE_CALLS,
    "both": "({0} & {1})",
    "exponent": "exponent_of({0})",
    "mantissa": "mantissa_of({0})",
    "power_of_two": "power_of_two({0})",
}
RESERVED = "i n math_errhandling i386"

_SCALAR = PATTERNS | {
    "abs": "fabs({0})",
    "nearest": "nearest({0})",
    "where": "({0} ? {1} : {2})",
    "valid": "({0} ? {1} : (double)NAN)",
    "minus_infinity": "-HUGE_VAL",
}
PRINTER = Printer(
    "C",
    _SCALAR,
    reserved=RESERVED,
    tests=("_is_loop || !{0}", "_is_loop || {0}"),
    call="{0}(_is_loop, {1})",
    shares_solvers=True,
    in_single={
        "patterns": _SCALAR
        | {"sqrt": "sqrtf({0})", "abs": "fabsf({0})", "valid": "({0} ? {1} : NAN)"},
        "literal": "{0}f",
        "negative_literal": "{0}f",
        "suffix": "f",
    },
)


def _files(package: str, modules: Sequence[Module]) -> Files:
    return {
        f"c/seaeos_{module.name}.{suffix}": render(
            f"c/{template}.j2", module=module, code=module.printed(PRINTER)
        )
        for module in modules
        if module.printed(PRINTER).kernels
        for suffix, template in (("h", "header.h"), ("c", "source.c"))
    }


TARGET = Target("c", [PRINTER], _files, COMMENTS)
