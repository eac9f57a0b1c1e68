"""Run functions between successive stations, such as the distance and the current."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..engine.description import ResultLabel
from ..engine.dispatch import Kernel
from ..inputs import kinds, preparing, reading
from ..inputs.reading import rank_of
from ..inputs.types import Values
from ..inputs.warning import warn
from . import signs, slabs, vertical_axis
from .along import Along, Block
from .dispatch import along_axis


class _KernelOfSection(Kernel):
    """A kernel of two stations that warns of pairs between which the velocity would be wrong.

    No range of values makes two stations safe, so it looks at each call, or each lazy block.
    """

    def call(
        self, values: Sequence[Any], out: Any = None, dtype: Any = None, precision: str = "double"
    ) -> Any:
        if all([isinstance(value, np.ndarray) for value in values]):
            for text in dict.fromkeys(signs.of_stations(values)):
                warn(self.name, text)
        return super().call(values, out, dtype, precision)


class Stations(Along):
    """A function of lon, lat and p that gives one result between each station and the next.

    Its kernel takes each argument at the first station and at the second.
    """

    _kind_of_kernel = Kernel

    def __init__(
        self,
        name: str,
        arguments: Mapping[str, str],
        results: Sequence[ResultLabel],
        kernel: Kernel,
    ) -> None:
        super().__init__(name, arguments, results[:1], "layers", "lon", along_too=("lat",))
        self.midpoints = Along(name, arguments, results[1:], "layers", "lon")
        self.kernel = object.__new__(self._kind_of_kernel)
        vars(self.kernel).update(vars(kernel), name=name)

    def call(self, values: Sequence[Any], axis: int, dim: Any) -> Any:
        lon, lat, p = values
        if dim is None and max(rank_of(lon), rank_of(lat)) == 1:
            has_labels = kinds.is_labelled(p) or rank_of(p) < 2
            axis, dim = -1, _dimension_of(lon, lat) if has_labels else None
        return along_axis(self, values, axis, dim, self._of_pairs)[0]

    def _of_pairs(self, arrays: dict[str, Any], axis: int) -> list[Any]:
        if max(arrays["lon"].shape[axis], arrays["lat"].shape[axis]) < 2:
            raise ValueError(
                f"{self.name}: lon and lat must have two stations or more along the axis"
            )
        ends = [end for array in arrays.values() for end in vertical_axis.ends(array, axis)]
        return [self.kernel.call(ends)]


class Section(Stations):
    """A function of a field on levels and stations that gives results between successive stations.

    It takes the field, and then lon, lat and p as Stations does. It returns the stations' midpoints
    too.
    """

    _kind_of_kernel = _KernelOfSection

    def call(self, values: Sequence[Any], axis: int, dim: Any) -> Any:
        field, lon, lat, p = values
        name, label, rank = self.name, next(iter(self.units)), rank_of(field)
        if max(rank_of(lon), rank_of(lat)) != 1:
            raise ValueError(f"{name}: lon and lat must be one-dimensional")
        stations, dims = _dimension_of(lon, lat), getattr(field, "dims", None)
        if stations is None and (rank not in (1, 2) or axis not in (-2, -1, 0, 1)):
            raise ValueError(f"{name}: {label} must have one dimension, or two with axis 0 or 1")
        if stations is not None and dims is not None and stations not in dims:
            raise ValueError(
                f"{name}: lon and lat lie along {stations!r}, which {label} lacks; rename it"
            )
        if dim is not None and dim not in set(dims or ()) - {stations}:
            raise ValueError(f"{name}: dim {dim!r} is not a vertical dimension of {label}")
        across = 1 - (axis if dim is None else field.dims.index(dim)) % 2 if rank == 2 else -1
        if rank == 2 and stations in (dims or ()):
            across = field.dims.index(stations)
        if rank == 2 and rank_of(p) == 1 and not kinds.is_labelled(p):
            p = vertical_axis.as_any_array(name, "p", preparing.prepared(name, "p", "dbar", p))
            is_vertical = (
                p.shape[0] == (getattr(field, "shape", None) or np.shape(field))[1 - across]
            )
            p = p[None, :] if is_vertical == (across == 0) else p[:, None]
        (result,) = along_axis(self, (field, lon, lat, p), across, stations, self._of_pairs)
        # The others go too, as their labels alone, so that the stations are aligned as just now.
        field, p = (_labels_beside(lon, lat, value, stations) for value in (field, p))
        return result, *along_axis(self.midpoints, (field, lon, lat, p), 0, None, self._midway)

    def _midway(self, arrays: dict[str, Any], axis: int) -> Sequence[Any]:
        return slabs.on_whole_columns(self.midpoints, _midpoints, arrays, 0)


def _labels_beside(lon: Any, lat: Any, value: Any, stations: Any) -> Any:
    """Return a placeholder for `value` that has only its labels of the stations, for aligning.

    The placeholder holds zeros. It is a plain 0 unless both the value and the positions have
    labels.
    """
    if stations in getattr(value, "indexes", ()):
        return sys.modules["xarray"].DataArray(
            np.zeros(value.sizes[stations]), {stations: value.indexes[stations]}, stations
        )
    if kinds.is_a(value, "pandas", "Series") and any(map(kinds.is_pandas, (lon, lat))):
        return sys.modules["pandas"].Series(0.0, value.index)
    return 0.0


def _dimension_of(*positions: Any) -> Any:
    return next((value.dims[0] for value in positions if getattr(value, "dims", ())), None)


def _midpoints(arrays: dict[str, Any], block: Block) -> list[Any]:
    """Return the longitudes and the latitudes midway between successive stations.

    The longitudes are first unwrapped to have no jump, and then shifted by whole turns so that
    their mean is nearest zero.
    """
    given = arrays["lon"], arrays["lat"]
    lon, lat = np.array(np.broadcast_arrays(*map(slabs.as_floats, given)), float)
    known = np.isfinite(lon)
    lon[~known] = np.nan
    if known.any():
        steps = np.diff(lon[known])
        turns = np.where(np.abs(steps) > 180, np.round(steps / 360), 0)
        lon[known] -= 360 * np.concatenate([[0], np.cumsum(turns)])
        lon -= 360 * np.round(lon[known].mean() / 360)
    results = [(values[:-1] + values[1:]) / 2 for values in (lon, lat)]
    return slabs.masked_as(arrays, results)


def unwrap(lon: Values, centered: bool = True, copy: bool = True) -> Any:
    """
    Remove the jumps of 360 degrees from the longitudes along a track.

    Parameters
    ----------
    lon : array_like
        One-dimensional, in degrees. NaN and masked values are passed over.
    centered : bool
        Whether to shift them all by whole turns, so that their mean is nearest zero.
    copy : bool
        Accepted as gsw does. The result is always a new array, masked if `lon` is.
    """
    given = reading.as_array("unwrap", "lon", lon)
    if given.ndim != 1:
        raise ValueError(f"unwrap: lon must be one-dimensional, but has the shape {given.shape}")
    track: Any = np.ma.masked_invalid(given).astype(float)
    known = ~np.ma.getmaskarray(track)
    if known.sum() > 1:
        whole = np.unwrap(track.data[known], period=360)
        track[known] = whole - (360 * np.round(whole.mean() / 360) if centered else 0)
    return track if kinds.is_masked(given) else track.filled(np.nan)
