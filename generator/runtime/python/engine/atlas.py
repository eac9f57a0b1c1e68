"""Load the salinity atlas and the reference cast, and look up values in the atlas with NumPy."""

import importlib.util
import os
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .. import shared
from ..inputs import kinds
from ..inputs.types import Array
from . import backend
from .dispatch import Kernel

# In the order of the C core's numbers for them.
PARTS = ("SAAR", "deltaSA", "ndepth", "reference_cast")
_LEVELS = np.array(shared.ATLAS_PRESSURES, float)
_loaded: dict[str, Array] = {}
_loading = threading.Lock()
# A child must not inherit the lock from a thread that it does not have.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )


def part(function: str, name: str) -> Array:
    """Return the array of the atlas's data that has this name in PARTS, as its file stores it.

    The array is loaded once, however many threads ask for it at the same time.
    """
    if name not in _loaded:
        with _loading:
            if name not in _loaded:
                _loaded[name] = _load(function, name)
    return _loaded[name]


def reference_cast(function: str) -> Array:
    """Return the reference cast, with a row for each level: p, SA, CT, neutral density, sigma2."""
    return part(function, "reference_cast")


def _load(function: str, name: str) -> Array:
    file = "reference_cast.csv" if name == "reference_cast" else "saar_atlas.npz"
    spec = importlib.util.find_spec("seaeos_atlas")
    paths = [Path(folder, file) for folder in spec.submodule_search_locations or ()] if spec else []
    path = next(filter(Path.is_file, paths), None)
    if path is None:
        raise FileNotFoundError(
            f"{function}: {file} of the salinity atlas is missing; install seaeos again, whole"
        )
    try:
        if name == "reference_cast":
            array: Array = np.loadtxt(path, delimiter=",", skiprows=1)
        else:
            with np.load(path) as archive:
                array = archive[name]
                if archive["p"].tolist() != _LEVELS.tolist() or archive["ndepth"].max() > len(
                    _LEVELS
                ):
                    raise ValueError("it has the wrong levels")
        if backend.core:
            backend.core.set_atlas(PARTS.index(name), array)
    except Exception as error:  # A damaged archive raises many kinds.
        raise OSError(f"{function}: {path} of the salinity atlas cannot be read: {error}") from None
    return array


def _is_atlantic(x: Any, y: Any) -> Any:
    return y >= np.interp(x, shared.BARRIER_LONGITUDES, shared.BARRIER_LATITUDES)


def look_up(nodes: Array, depths: Array, p: Any, lon: Any, lat: Any) -> Array:
    """Interpolate the atlas's field `nodes` at p, lon and lat.

    A corner of the cell that has no value, or lies across Panama, takes the other corners' mean.
    """
    south, spacing = shared.ATLAS_SOUTH, shared.ATLAS_SPACING
    is_known = np.isfinite(lon) & (south <= lat) & (lat <= 90)
    x, y = np.where(is_known, lon, 0) % 360, np.where(is_known, lat, 0)
    column = np.minimum(np.intp(x / spacing), shared.ATLAS_COLUMNS - 1)
    row = np.minimum(np.intp((y - south) / spacing), shared.ATLAS_ROWS - 1)
    u, w = x / spacing - column, (y - south) / spacing - row
    weights = ((1 - u) * (1 - w), u * (1 - w), (1 - u) * w, u * w)
    corners = [(column + east, row + north) for north in (0, 1) for east in (0, 1)]
    count = np.max([depths[corner] for corner in corners], axis=0).astype(int)
    box = shared.BARRIER_BOX
    in_box = (box[0] <= x) & (x <= box[1]) & (box[2] <= y) & (y <= box[3])
    unusable = [count == 0] * 4
    for n, (i, j) in enumerate(corners if in_box.any() else ()):
        is_across = _is_atlantic(spacing * i, south + spacing * j) != _is_atlantic(x, y)
        unusable[n] = unusable[n] | (in_box & is_across)

    def on_level(k: Any) -> Any:
        values = [
            np.where(no, np.nan, nodes[*at, k]) for at, no in zip(corners, unusable, strict=True)
        ]
        known = [np.where(own == own, own, 0) for own in values]
        usable = np.maximum(sum(own == own for own in values), 1)
        mean = ((known[0] + known[1]) + (known[2] + known[3])) / usable
        return sum(s * np.where(v == v, v, mean) for s, v in zip(weights, values, strict=True))

    p = np.minimum(p, _LEVELS[np.maximum(count - 1, 0)])
    level = np.clip(np.searchsorted(_LEVELS, p, side="right") - 1, 0, len(_LEVELS) - 2)
    above, below = on_level(level), on_level(level + 1)
    share = (p - _LEVELS[level]) / (_LEVELS[level + 1] - _LEVELS[level])
    return np.where(is_known & (p > -np.inf), above + share * (below - above), np.nan)


class AtlasKernel(Kernel):
    """A pointwise function that needs a value from the salinity atlas.

    Its generated code takes one more input: the atlas's `field` at p, lon and lat.
    """

    def __init__(self, *description: Any, field: str, **options: Any) -> None:
        super().__init__(*description, **options)
        self.field = field

    def call(
        self, values: Sequence[Any], out: Any = None, dtype: Any = None, precision: str = "double"
    ) -> Any:
        if self.field not in _loaded:
            self._arrays()
        return super().call(values, out, dtype, precision)

    def _arrays(self) -> tuple[Array, Array]:
        # The depths come first, since the core needs them to make its table of a field.
        depths = part(self.name, "ndepth")
        return part(self.name, self.field), depths

    def dispatch(self, values: Sequence[Any], out: Any, dtype: Any) -> Any:
        for name, value in self.named(values).items():
            if type(value) not in kinds.PLAIN and kinds.is_array_api(value):
                raise TypeError(f"{self.name}: {name} must be a NumPy array, to look up the atlas")
        return super().dispatch(values, out, dtype)

    def looked_up(self, values: Sequence[Any]) -> list[Any]:
        named = self.named(values)
        # The field jumps between cells, so a point is placed in double precision.
        position = (np.asarray(named[name], float) for name in ("p", "lon", "lat"))
        return [look_up(*self._arrays(), *position).astype("f4" if self.is_single else "f8")]
