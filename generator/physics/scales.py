"""Define conversions to and from other scales of temperature, pressure and height."""

from ..notation import Empirical, define, pure
from .arguments import Absolute_Pressure, depth, p, t48, z
from .constants import P0, PA_PER_DBAR, T68_PER_T90, absolute_pressure
from .needs import COMMON

# fmt: off
t90_from_t48 = define(
    "t90_from_t48", (t48,),
    Empirical("degC", t48 - pure("4.4e-6") * t48 * (100 - t48)) / T68_PER_T90, "degC",
    "temperature (ITS-90)", result="t90",
    needs=COMMON,
)
Abs_Pressure_from_p = define(
    "Abs_Pressure_from_p", (p,), absolute_pressure, "Pa", "absolute pressure",
    result="Absolute_Pressure", needs=COMMON,
)
p_from_Abs_Pressure = define(
    "p_from_Abs_Pressure", (Absolute_Pressure,), (Absolute_Pressure - P0) / PA_PER_DBAR, "dbar",
    "sea pressure", result="p", needs=COMMON,
    standard_name="sea_water_pressure_due_to_sea_water",
)
depth_from_z = define(
    "depth_from_z", (z,), -z, "m", depth.description, result="depth",
    needs=COMMON, standard_name="depth",
)
z_from_depth = define(
    "z_from_depth", (depth,), -depth, "m", z.description, result="z",
    needs=COMMON,
)
# fmt: on
