"""The definitions of all the functions, by subject. docs/extending.md says how to add one.

The generated code, the docstrings, the API reference and the audit all come from these entries.
The published values that the audit holds them to are in values/.
Equation and section numbers are those of the TEOS-10 manual (IOC, SCOR and IAPSO, 2010).
"""

from importlib import import_module
from pathlib import Path

from ..notation.columns import COLUMN_ENTRIES
from ..notation.entries import ENTRIES
from ..notation.slips import slips_in

__all__ = ["ARGUMENTS", "COLUMN_ENTRIES", "ENTRIES", "SUBJECTS"]

# Importing a file registers its functions. These come first, in the order that generated code lists
# them. Any other file of this folder follows, so a new one needs no mention here.
_FIRST = """
    gibbs temperature density enthalpy salinity height ice freezing funnel inverses stability
    conductivity spiciness gases anomalies streamfunctions sections interpolation mixed_layer
    internal_energy in_situ solution scales isopycnals ice_inverses freezing_inverses latent_heat
    frazil melting stabilising"""
_FOLDER = Path(__file__).parent

with slips_in(_FOLDER):
    for _name in (*_FIRST.split(), *(path.stem for path in sorted(_FOLDER.glob("[a-z]*.py")))):
        import_module(f"{__name__}.{_name}")
    from .arguments import ARGUMENTS
    from .needs import SUBJECTS
