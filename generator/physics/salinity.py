"""The scales of salinity."""

from ..notation import define, official
from .arguments import SP, SR
from .constants import uPS
from .needs import COMMON

# fmt: off
SR_from_SP = define(
    "SR_from_SP", (SP,), uPS * SP, "g/kg", "Reference Salinity", result="SR",
    needs=COMMON, manual="section 2.4", evidence=official("SR_from_SP", "34.6851457"),
    standard_name="sea_water_reference_salinity", example=(35,),
)
SP_from_SR = define(
    "SP_from_SR", (SR,), SR / uPS, "1", "Practical Salinity", result="SP",
    needs=COMMON, manual="section 2.4", evidence=official("SP_from_SR", "34.5223580"),
    standard_name="sea_water_practical_salinity",
)
# fmt: on
