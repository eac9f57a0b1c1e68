"""Find the hydrography in a netCDF file, and read it a block at a time as SA, CT and p."""

import importlib
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import BadInput, excerpt
from ...spec.document import suggest
from ...spec.spelt_units import is_same_unit
from ...symbolic.numeric import Array, Points

# For each kind of variable, its CF standard names under each of our names.
KINDS: Mapping[str, Mapping[str, Sequence[str]]] = {
    "salinity": {
        "SA": ("sea_water_absolute_salinity",),
        "SP": ("sea_water_practical_salinity", "sea_water_salinity"),
    },
    "temperature": {
        "CT": ("sea_water_conservative_temperature",),
        "pt": ("sea_water_potential_temperature",),
        "t": ("sea_water_temperature",),
    },
    "pressure or depth": {
        "p": ("sea_water_pressure", "sea_water_pressure_due_to_sea_water"),
        "depth": ("depth", "depth_below_geoid"),
    },
    "longitude": {"lon": ("longitude",)},
    "latitude": {"lat": ("latitude",)},
}
_OPTIONAL = ("longitude", "latitude")
# The units that a variable may have, each with the factor and offset that make it ours.
_PARTS_PER_THOUSAND = dict.fromkeys(("g/kg", "1", "1e-3", "0.001", "ppt"), (1, 0))
_UNITS: Mapping[str, Mapping[str, tuple[float, float]]] = {
    "salinity": _PARTS_PER_THOUSAND,
    "temperature": {"degC": (1, 0), "K": (1, -273.15)},
    "p": {"dbar": (1, 0), "Pa": (1e-4, 0), "kPa": (0.1, 0), "bar": (10, 0), "MPa": (100, 0)},
    "depth": {"m": (1, 0), "cm": (0.01, 0), "centimeters": (0.01, 0), "km": (1000, 0)},
    "longitude": {"degree": (1, 0)},
    "latitude": {"degree": (1, 0)},
}
_BLOCK = 200_000


class Hydrography:
    """names: the file's variable for each of ours.
    northward: the dimension along which latitude changes, if the file is a grid.
    """

    def __init__(self, path: Path, given: Sequence[str]) -> None:
        self.path, self.dataset = path, _opened(path)
        options = self._options(given)
        self.names: dict[str, str] = {}
        self._scales: dict[str, tuple[float, float]] = {}
        for kind, ours in KINDS.items():
            found = [(n, options[n]) for n in ours if n in options] or self._by_cf_name(ours)
            if len(found) > 1 or not (found or kind in _OPTIONAL):
                listed = " and ".join(f"{theirs} ({name})" for name, theirs in found)
                raise self.error(
                    (
                        f"the {kind} could be {listed}"
                        if found
                        else f"no variable has a CF standard_name of {kind}"
                    )
                    + "; choose with "
                    + " or ".join(f"--var {name}=NAME" for name in ours)
                )
            for name, theirs in found:
                self.names[name], self._scales[name] = theirs, self._scale(kind, name, theirs)
        variables = [self.dataset.variables[theirs] for theirs in self.names.values()]
        self.sizes = dict(max(variables, key=lambda variable: variable.ndim).sizes)
        for theirs, variable in zip(self.names.values(), variables, strict=True):
            if variable.dtype.kind not in "fiu" or not self.sizes.keys() >= set(variable.dims):
                raise self.error(f"{theirs} is not numbers on the dimensions {list(self.sizes)}")
        self.northward = self._northward()

    def error(self, cause: str) -> BadInput:
        return BadInput(f"{self.path}: {cause}")

    def _options(self, given: Sequence[str]) -> dict[str, str]:
        options = {}
        for name, _, theirs in (text.partition("=") for text in given):
            known = [name for ours in KINDS.values() for name in ours]
            if name not in known or name in options:
                raise BadInput(f"--var {excerpt(name)}: give each once; {suggest(name, known)}")
            if theirs not in self.dataset.variables:
                hint = suggest(theirs, list(map(str, self.dataset.variables)))
                raise self.error(f"--var {name}: there is no variable {excerpt(theirs)}; {hint}")
            options[name] = theirs
        return options

    def _by_cf_name(self, ours: Mapping[str, Sequence[str]]) -> list[tuple[str, str]]:
        """CF also knows a longitude or a latitude by its unit alone."""
        by_unit = {"lon": r"degrees?_?e(ast)?", "lat": r"degrees?_?n(orth)?"}
        return [
            (name, theirs)
            for theirs, variable in self.dataset.variables.items()
            for name, standard_names in ours.items()
            if str(variable.attrs.get("standard_name", "")).strip() in standard_names
            or re.fullmatch(by_unit.get(name, "(?!)"), str(variable.attrs.get("units")).lower())
            if not any(theirs == v.attrs.get("bounds") for v in self.dataset.variables.values())
        ]

    def _scale(self, kind: str, name: str, theirs: str) -> tuple[float, float]:
        attributes = self.dataset.variables[theirs].attrs
        label, options = str(attributes.get("units", "")).strip(), _UNITS.get(name) or _UNITS[kind]
        known = (u for u in options if not label or label == u or is_same_unit(label, u))
        if (unit := next(known, None)) is None:
            raise self.error(f"{theirs} is in {excerpt(label)}; expected {' or '.join(options)}")
        factor, offset = options[unit]
        return -factor if name == "depth" and attributes.get("positive") == "up" else factor, offset

    def _northward(self) -> Any:
        if "lat" not in self.names:
            return None
        lat = self.dataset.variables[self.names["lat"]]
        lon = self.dataset.variables.get(self.names.get("lon"))
        if lat.ndim == 2 and min(lat.shape) > 1:
            steps = [np.nanmean(np.abs(np.diff(lat.values, axis=axis))) for axis in range(2)]
            return lat.dims[int(np.argmax(steps))]
        # Stations, each with its own longitude, are no grid.
        is_axis = lat.ndim == 1 and lat.size > 1 and (lon is None or lon.dims != lat.dims)
        return lat.dims[0] if is_axis else None

    @property
    def blocks(self) -> list[dict[Any, slice]]:
        """Each has all of the northward dimension, and about _BLOCK points at most."""
        room, steps = _BLOCK // self.sizes.get(self.northward, 1), {}
        for dim in (dim for dim in reversed(self.sizes) if dim != self.northward):
            steps[dim] = max(1, min(room, self.sizes[dim]))
            room //= steps[dim]
        dims = list(reversed(steps))
        starts = itertools.product(*(range(0, self.sizes[dim], steps[dim]) for dim in dims))
        return [
            {d: slice(s, s + steps[d]) for d, s in zip(dims, own, strict=True)} for own in starts
        ]

    def read(self, block: Mapping[Any, slice]) -> Points:
        """In our names and units, all of one shape, with the northward dimension first."""
        dims = sorted(self.sizes, key=lambda dim: dim != self.northward)

        def columns() -> Iterator[Array]:
            for name, theirs in self.names.items():
                variable = self.dataset.variables[theirs]
                try:
                    part = variable.isel(block, missing_dims="ignore").load()
                except (OSError, RuntimeError, ValueError) as error:
                    raise self.error(f"cannot read {theirs}: {error}") from None
                factor, offset = self._scales[name]
                values = part.set_dims(dict.fromkeys(dims, 1) | dict(part.sizes)).values
                yield np.atleast_1d(values.astype(float)) * factor + offset

        return dict(zip(self.names, np.broadcast_arrays(*columns()), strict=True))


def _opened(path: Path) -> Any:
    try:
        xarray = importlib.import_module("xarray")
    except ImportError:
        raise BadInput('--ocean needs xarray and netCDF4: pip install "seaeos[xarray]"') from None
    if not path.is_file():
        raise BadInput(f"{path}: there is no such file")
    try:
        return xarray.open_dataset(path, cache=False, decode_times=False, decode_timedelta=False)
    except Exception as error:  # Each engine raises its own kinds.
        cause = str(error).partition("\n")[0].partition(". ")[0]
        raise BadInput(f"{path}: cannot read it as netCDF: {cause}") from None
