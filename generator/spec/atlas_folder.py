"""Read the data files of the salinity atlas, whose folder is installed as seaeos_atlas."""

import importlib.util
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import BadInput

# In the order in which the run-time library numbers them.
FIELDS = ("SAAR", "deltaSA")


def atlas_file(name: str) -> Path:
    spec = importlib.util.find_spec("seaeos_atlas")
    folders = [
        *(spec.submodule_search_locations or () if spec else ()),
        Path(__file__).parents[2] / "atlas",
    ]
    for path in (Path(folder, name) for folder in folders):
        if path.is_file():
            return path
    raise BadInput(f"{name} of the salinity atlas is missing; install seaeos again, whole")


@cache
def atlas_array(name: str) -> Any:
    """Load one array of the salinity atlas by its name.

    The name "reference_cast" gives the rows of the reference cast.
    """
    if name == "reference_cast":
        return np.loadtxt(atlas_file("reference_cast.csv"), delimiter=",", skiprows=1)
    with np.load(atlas_file("saar_atlas.npz")) as file:
        return file[name]
