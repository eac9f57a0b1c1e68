"""Check that the names that a user chooses are usable in every target language."""

import keyword
import re
import sys

from ..errors import excerpt
from . import limits

_C_AND_CPP = """alignas alignof asm auto bool case catch char class const constexpr default delete
do double enum explicit export extern float friend goto inline int long mutable namespace new
noexcept nullptr operator private protected public register restrict short signed sizeof static
struct switch template this throw typedef typename typeof union unsigned using virtual void
volatile true false errno linux unix nan infinity null huge_val size_t"""
_FORTRAN = """call contains elemental end function implicit integer intent interface logical module
parameter program pure real result stop subroutine then type use"""

# Lower case, since Fortran ignores case.
RESERVED = frozenset(
    word.lower() for word in [*keyword.kwlist, *_C_AND_CPP.split(), *_FORTRAN.split()]
)
# What generated code is written with, in any target. Capitals may be C macros.
_IN_CODE = """abs all_of anint any any_of as_number at_most atan atanh below bits_of blend dp dtype
each exp exponent_of fabs fabsf fixed from_bits greater_of i i386 in int32 int64 is_beyond l
lesser_of level load log log1p magnitude madd mantissa_of mask math_errhandling memcpy merge
merge_bits msub n nearbyint nearest nmadd np number numbers o out pick power_of_two precision real32
real64 real_bits round sin splat sqrt sqrtf store transfer vec vsqrt where wp"""
_AT_TOP_LEVEL = (
    "d",
    "for_numba",
    "get_num_threads",
    "inputwarning",
    "set_num_threads",
    "show_config",
)
# A package of one of these names would hide a module it needs, or collide with other output.
_TAKEN = frozenset({"c", "fortran", "common", "seaeos", "seaeos_gen", "numpy", "setuptools"})


def check_identifier(name: str, what: str) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise ValueError(
            f"{what} {excerpt(name)} must be an ASCII letter followed by letters, digits or _"
        )
    if len(name) > limits.NAME_LENGTH:
        raise ValueError(
            f"{what} {excerpt(name)} is over the limit of {limits.NAME_LENGTH} letters"
        )


def is_free_in_code(name: str) -> bool:
    """True if a user's name can be used unchanged for a variable, in every target language."""
    is_ours = re.match(r"(?i)seaeos|(solve|point|to|loop|level|body)_|.*_inline$", name)
    is_macro = re.match(r"[A-Z]{3}|(M|FP|FE)_", name)
    return not (is_ours or is_macro or name.lower() in RESERVED | set(_IN_CODE.split()))


def check_function_name(name: str) -> None:
    check_identifier(name, "function")
    if not is_free_in_code(name.lower()) or name.lower() in _AT_TOP_LEVEL:
        raise ValueError("generated code has its own use for this name; rename the function")


def check_argument_name(name: str, function: str) -> None:
    check_identifier(name, "the name")
    # Models call a thickness dp, so the Fortran gives up its own use of that.
    is_free = is_free_in_code(name) or name.lower() == "dp"
    if not is_free or name.lower() in (function.lower(), f"{function.lower()}_array"):
        raise ValueError("generated code has its own use for this name; rename the argument")


def check_variant_name(name: str) -> None:
    check_identifier(name, "name")
    if name.endswith("_"):
        raise ValueError(f"name {name!r} must not end in _, which pip refuses")
    if name.lower() in RESERVED:
        raise ValueError(f"name {name!r} is reserved in Python, C or Fortran")
    if name.lower() in _TAKEN or name in sys.stdlib_module_names:
        raise ValueError(f"name {name!r} is reserved: another module or folder has it")
