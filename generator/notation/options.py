"""The options of column functions, such as `axis` and `p_ref`. The scans know each of them."""

from dataclasses import dataclass, replace
from typing import Any


class _Nothing:
    def __repr__(self) -> str:
        return "None"


# As a default, this is Python's None. A default of None means that the argument must be given.
NOTHING: Any = _Nothing()


@dataclass(frozen=True)
class Option:
    """An argument of a column function that has no value for each level, such as `axis`.

    default: if it is None, the caller must give the argument.
    sets: the option's name in the run-time library's Options, if that differs from `name`.
    """

    name: str
    kind: str
    description: str
    default: float | str | None = None
    sets: str = ""
    is_keyword: bool = False

    def __call__(self, default: float | str) -> "Option":
        return replace(self, default=default)


# fmt: off
AXIS = Option("axis", "int", "The axis along which the levels lie", 0)
P_REF = Option(
    "p_ref", "Values", "The reference sea pressure [dbar]: one number, or one for each profile"
)
MAX_DP = Option("max_dp", "float", "The spacing of the lattice [dbar]", 1.0)
INTERP_METHOD = Option(
    "interp_method", "str", "The curve between levels: 'pchip', 'linear' or 'mrst'", "pchip"
)
FACTOR = Option(
    "factor", "float", "The change in the second curve that counts as one unit of the first", 9.0
)
LABEL = Option("A", "str", "What labels a surface: 'gn', neutral density; or 's2', sigma2", "gn")
SORT = Option(
    "sort", "bool", "Whether to order each profile's levels, and average its repeats", False,
    is_keyword=True,
)
SCALE_FACTOR = Option(
    "scale_factor", "float", "The share of the greatest step that counts as one level", 0.33,
    sets="factor",
)
CRITERION = Option(
    "criterion", "str", "What must change: 'density' or 'temperature'", "density"
)
THRESHOLD = Option(
    "threshold", "float | None", "How much it must change, in kg m-3 or in K", NOTHING
)
START = Option(
    "p_ref", "Values | None",
    "The {vertical} that changes count from: one number, one for each profile, or None for each "
    "profile's first level", 10,
)
POSITION = tuple(
    Option(name, "Values | None", f"The {word} of each profile [degree]", NOTHING, is_keyword=True)
    for name, word in (("lon", "longitude"), ("lat", "latitude"))
)
# fmt: on
