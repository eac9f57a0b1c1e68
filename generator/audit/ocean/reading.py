"""Find the salinity, temperature, pressure and position in a netCDF file; read them in blocks."""

import itertools
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import BadInput, excerpt
from ...progress import tracked
from ...spec.document import suggest
from ...symbolic.numeric import Array, Points
from .conventions import SALINITY, Validity, conversion, is_mass_ratio, is_upward, library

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
_UNITS = {
    **dict.fromkeys(KINDS["salinity"], SALINITY),
    **dict.fromkeys(KINDS["temperature"], "degC"),
    **{"p": "dbar", "depth": "m", "lon": "degree", "lat": "degree"},
}
_BLOCK = 200_000


class Hydrography:
    """A user's netCDF file of ocean data, from which the water can be read a block at a time.

    names: the file's variable for each of our names, such as SA or lat.
    northward: the dimension along which latitude changes, if the file is a grid.
    """

    def __init__(self, path: Path, given: Sequence[str]) -> None:
        self.path, self.dataset = path, _opened(path)
        options = self._options(given)
        self.names: dict[str, str] = {}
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
            self.names.update(found)
        variables = [self.dataset.variables[theirs] for theirs in self.names.values()]
        self.sizes = dict(max(variables, key=lambda variable: variable.ndim).sizes)
        for theirs, variable in zip(self.names.values(), variables, strict=True):
            if variable.dtype.kind not in "fiu" or not self.sizes.keys() >= set(variable.dims):
                raise self.error(f"{theirs} is not numbers on the dimensions {list(self.sizes)}")
        self._validity = dict(zip(self.names, map(Validity, variables), strict=True))
        self.northward = self._northward()
        self._scales = {name: self._scale(name) for name in self.names}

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
        """Find the file's variables by their CF standard names, as pairs (our name, file's name).

        CF also knows a longitude or a latitude by its unit alone.
        """
        by_unit = {"lon": r"degrees?_?e(ast)?", "lat": r"degrees?_?n(orth)?"}
        return [
            (name, theirs)
            for theirs, variable in self.dataset.variables.items()
            for name, standard_names in ours.items()
            if str(variable.attrs.get("standard_name", "")).strip() in standard_names
            or re.fullmatch(by_unit.get(name, "(?!)"), str(variable.attrs.get("units")).lower())
            if not any(theirs == v.attrs.get("bounds") for v in self.dataset.variables.values())
        ]

    def _scale(self, name: str) -> tuple[float, float]:
        """The factor and offset that convert a variable from the file's unit to seaeos's."""
        theirs, unit = self.names[name], _UNITS[name]
        attributes = self.dataset.variables[theirs].attrs
        label = str(attributes.get("units", "")).strip()
        if (found := conversion(label, unit)) is None:
            raise self.error(
                f"{theirs} is in {excerpt(label)}, which UDUNITS cannot convert to {unit}"
            )
        factor, offset = found
        # Files have both 35 and 0.035 under these labels, so the values decide.
        if unit == SALINITY and is_mass_ratio(label) and factor == 1000:
            factor = 1 if self._has_salinity_above(name, 1) else 1000
        elif name == "SA" and label in ("1", "1.0"):
            factor = 1 if self._has_salinity_above(name, 0.05) else 1000
        return -factor if name == "depth" and is_upward(attributes) else factor, offset

    def _has_salinity_above(self, name: str, least: float) -> bool:
        """True if the variable has a value above `least` that is too small to be a fill value."""
        blocks = tracked(f"{self.path.name}: checking the unit", self.blocks, only_if_slow=True)
        parts = (self._part(name, block).values for block in blocks)
        return any(((least < values) & (values < 50)).any() for values in parts)

    def _part(self, name: str, block: Mapping[Any, slice]) -> Any:
        """Read one block of one variable, in the file's unit, with NaN where it has no data."""
        theirs = self.names[name]
        try:
            part = self.dataset.variables[theirs].isel(block, missing_dims="ignore")
            part = part.to_base_variable().load()
        except (OSError, RuntimeError, ValueError) as error:
            raise self.error(f"cannot read {theirs}: {error}") from None
        return part.copy(data=self._validity[name].masked(part.values))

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
        """The blocks in which to read the file, each as slices by dimension.

        Each block has all of the northward dimension, and about _BLOCK points at most.
        """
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
        """Read one block of every variable, with the names and the units of seaeos.

        The arrays all have one shape, with the northward dimension first.
        """
        dims = sorted(self.sizes, key=lambda dim: dim != self.northward)

        def columns() -> Iterator[Array]:
            for name in self.names:
                part = self._part(name, block)
                factor, offset = self._scales[name]
                values = part.set_dims(dict.fromkeys(dims, 1) | dict(part.sizes)).values
                yield np.atleast_1d(values) * factor + offset

        return dict(zip(self.names, np.broadcast_arrays(*columns()), strict=True))


def _opened(path: Path) -> Any:
    xarray = library("xarray")
    if not path.is_file():
        raise BadInput(f"{path}: there is no such file")
    try:
        # xarray warns of a missing_value that is not the _FillValue, which CF allows.
        with warnings.catch_warnings(action="ignore", category=xarray.SerializationWarning):
            return xarray.open_dataset(
                path, cache=False, decode_times=False, decode_timedelta=False
            )
    except Exception as error:  # Each engine raises its own kinds.
        cause = str(error).partition("\n")[0].partition(". ")[0]
        raise BadInput(f"{path}: cannot read it as netCDF: {cause}") from None
