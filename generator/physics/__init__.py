"""Every function's definition, by subject. docs/internals.md says how to add one.

The generated code, the docstrings, the API reference and the audit all come from these entries.
The published values that the audit holds them to are in values/.
Equation and section numbers are those of the TEOS-10 manual (IOC, SCOR and IAPSO, 2010).
"""

# isort: skip_file
# Importing a subject registers its functions, in the order that generated code lists them.
from ..notation.columns import COLUMN_ENTRIES
from ..notation.entries import ENTRIES
from . import gibbs, temperature, density, enthalpy
from . import salinity, height, ice, freezing, funnel, inverses, stability
from . import conductivity, spiciness, gases
from . import anomalies, streamfunctions, sections, interpolation, mixed_layer
from . import internal_energy, in_situ, solution, scales, isopycnals
from . import ice_inverses, freezing_inverses, latent_heat, frazil, melting, stabilising
from .arguments import ARGUMENTS
from .needs import SUBJECTS

__all__ = [
    "ARGUMENTS",
    "COLUMN_ENTRIES",
    "ENTRIES",
    "SUBJECTS",
    "anomalies",
    "conductivity",
    "density",
    "enthalpy",
    "frazil",
    "freezing",
    "freezing_inverses",
    "funnel",
    "gases",
    "gibbs",
    "height",
    "ice",
    "ice_inverses",
    "in_situ",
    "internal_energy",
    "interpolation",
    "inverses",
    "isopycnals",
    "latent_heat",
    "melting",
    "mixed_layer",
    "salinity",
    "scales",
    "sections",
    "solution",
    "spiciness",
    "stabilising",
    "stability",
    "streamfunctions",
    "temperature",
]
