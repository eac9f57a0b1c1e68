"""The Absolute Salinity atlas of McDougall et al. (2012): loading it, and its look-up in NumPy.

All that depends on position alone is settled here, once for each cell: the sea floor, which corners
lie across the Panama barrier, and what stands in for a corner that has no value.
"""

import importlib.util
import os
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..inputs import kinds
from ..inputs.types import Array
from . import backend
from .dispatch import Kernel

FIELDS = ("SAAR", "deltaSA")
_FILE = "saar_atlas.npz"
_SOUTH, _SPACING, _COLUMNS, _ROWS = -86, 4, 90, 44
# The line along the isthmus, and the box within which it counts: west, east, south and north.
_BARRIER = np.array(
    [[260, 272.59, 276.5, 278.65, 280.73, 292], [19.55, 13.97, 9.6, 8.1, 9.33, 3.4]]
)
_BARRIER_BOX = np.array([260, 291.999, 3.4, 19.55])
_OPEN_SEA, _PACIFIC, _ATLANTIC = range(3)


class Field(NamedTuple):
    """corners: by side of the barrier, column, row, level and corner (SW, SE, NW, NE).
    floors: for each cell, the pressure below which the value is constant.
    """

    corners: Array
    floors: Array
    levels: Array


_loaded: dict[str, Field] = {}
_loading = threading.Lock()
# A child must not inherit the lock from a thread that it does not have.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )


def find(name: str) -> Path:
    """A file of the atlas's folder, which is installed as seaeos_atlas."""
    spec = importlib.util.find_spec("seaeos_atlas")
    folders = [*map(Path, spec.submodule_search_locations or ())] if spec else []
    for folder in folders:
        if (folder / name).is_file():
            return folder / name
    raise FileNotFoundError(f"{name} of the salinity atlas is missing; install seaeos again, whole")


def field(name: str) -> Field:
    """The field, ready to be looked up. It is loaded once, however many threads ask at once."""
    if name not in _loaded:
        with _loading:
            if name not in _loaded:
                _loaded[name] = _load(name)
    return _loaded[name]


def _load(name: str) -> Field:
    path = find(_FILE)
    try:
        with np.load(path) as file:
            values, depths, levels = file[name], file["ndepth"], file["p"]
        if values.shape != (_COLUMNS + 1, _ROWS + 1, len(levels)):
            raise ValueError("it has the wrong shape")
    except Exception as error:  # A damaged archive raises many kinds.
        raise OSError(f"{path} of the salinity atlas cannot be read: {error}") from None
    count = _by_cell(depths).max(axis=-1).astype(int)
    corners = np.zeros((3, _COLUMNS, _ROWS, len(levels), 4))
    around = np.where(count[..., None, None] > 0, _by_cell(values), 0)
    corners[_OPEN_SEA] = _filled(around)

    x, y = np.meshgrid(
        _SPACING * np.arange(_COLUMNS + 1), _SOUTH + _SPACING * np.arange(_ROWS + 1), indexing="ij"
    )
    (west, south), (east, north) = (_cell(*point) for point in _BARRIER_BOX.reshape(2, 2).T)
    box = slice(west, east + 1), slice(south, north + 1)
    sides = _by_cell(_side(x, y))[box][..., None, :]
    for side in (_PACIFIC, _ATLANTIC):
        corners[side][box] = _filled(np.where(sides == side, around[box], np.nan))

    loaded = Field(corners, levels[np.maximum(count - 1, 0)], levels)
    if backend.core:
        backend.core.set_atlas(FIELDS.index(name), *loaded, _BARRIER, _BARRIER_BOX)
    return loaded


def _by_cell(nodes: Array) -> Array:
    return np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[:-1, 1:], nodes[1:, 1:]], axis=-1)


def _filled(corners: Array) -> Array:
    """A corner with no value takes the mean of those that have one, or else zero."""
    usable = ~np.isnan(corners)
    known = np.where(usable, corners, 0)
    # In this order on every machine, which a matrix product would not promise.
    total = (known[..., 0] + known[..., 1]) + (known[..., 2] + known[..., 3])
    mean = total / np.maximum(usable @ np.ones(4), 1)
    return np.where(usable, corners, mean[..., None])


def _cell(x: Any, y: Any) -> tuple[Any, Any]:
    column, row = np.intp(x / _SPACING), np.intp((y - _SOUTH) / _SPACING)
    return np.minimum(column, _COLUMNS - 1), np.minimum(row, _ROWS - 1)


def _side(x: Array, y: Array) -> Array:
    return np.where(y >= np.interp(x, *_BARRIER), _ATLANTIC, _PACIFIC)


def look_up(name: str, p: Any, lon: Any, lat: Any) -> Array:
    corners, floors, levels = field(name)
    is_known = np.isfinite(lon) & (_SOUTH <= lat) & (lat <= 90)
    x, y = np.where(is_known, lon, 0) % 360, np.where(is_known, lat, 0)
    column, row = _cell(x, y)
    west, east, south, north = _BARRIER_BOX
    side = np.where((west <= x) & (x <= east) & (south <= y) & (y <= north), _side(x, y), _OPEN_SEA)
    u, w = x / _SPACING - column, (y - _SOUTH) / _SPACING - row
    weights = ((1 - u) * (1 - w), u * (1 - w), (1 - u) * w, u * w)

    p = np.minimum(p, floors[column, row])
    level = np.clip(np.searchsorted(levels, p, side="right") - 1, 0, len(levels) - 2)
    above, below = (
        sum(weight * values[..., n] for n, weight in enumerate(weights))
        for values in (corners[side, column, row, level + step] for step in (0, 1))
    )
    share = (p - levels[level]) / (levels[level + 1] - levels[level])
    return np.where(is_known & (p > -np.inf), above + share * (below - above), np.nan)


class AtlasKernel(Kernel):
    """Its generated code takes one more input: the atlas's `field` at p, lon and lat."""

    def __init__(self, *description: Any, field: str, **options: Any) -> None:
        super().__init__(*description, **options)
        self.field = field

    def call(
        self, values: Sequence[Any], out: Any = None, dtype: Any = None, precision: str = "double"
    ) -> Any:
        try:
            field(self.field)
        except OSError as error:
            raise type(error)(f"{self.name}: {error}") from None
        return super().call(values, out, dtype, precision)

    def dispatch(self, values: Sequence[Any], out: Any, dtype: Any) -> Any:
        for name, value in self.named(values).items():
            if type(value) not in kinds.PLAIN and kinds.is_array_api(value):
                raise TypeError(f"{self.name}: {name} must be a NumPy array, to look up the atlas")
        return super().dispatch(values, out, dtype)

    def looked_up(self, values: Sequence[Any]) -> list[Any]:
        named = self.named(values)
        return [look_up(self.field, named["p"], named["lon"], named["lat"])]
