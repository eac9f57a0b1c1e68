"""Define the latent heats: of melting ice into seawater, and of evaporating seawater into air."""

from ..notation import D, Table, define, helper
from .arguments import CT, SA, p, t
from .freezing import BRINES, t_air_free
from .gibbs import enthalpy_t_exact
from .ice import h_ice
from .needs import FREEZING
from .temperature import CT_from_pt

# fmt: off
h_water = helper(
    "h_water", enthalpy_t_exact - SA * D(enthalpy_t_exact, SA), "J kg-1",
    "partial specific enthalpy of water in seawater",
)
latentheat_melting = define(
    "latentheat_melting", (SA, p), h_water.of("exact").at(t=t_air_free) - h_ice.at(t=t_air_free),
    "J kg-1", "latent heat of melting of ice into air-free seawater",
    needs=FREEZING, range=BRINES, manual="section 3.34", example=(35, 0),
)

latentheat_evap_CT = define(
    "latentheat_evap_CT", (SA, CT), Table("evaporation").part("latentheat_evap", "J kg-1"),
    "J kg-1", "latent heat of evaporation at the surface", result="latentheat_evap",
    needs=FREEZING, range={CT: (0, 40)}, manual="section 3.39", example=(35, 20),
)
latentheat_evap_t = define(
    "latentheat_evap_t", (SA, t), latentheat_evap_CT.at(CT=CT_from_pt.of("exact").at(pt=t)),
    "J kg-1", latentheat_evap_CT.description, result="latentheat_evap",
    needs=FREEZING, range={t: (0, 40)}, manual="section 3.39",
)
# fmt: on
