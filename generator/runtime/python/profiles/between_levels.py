"""Run functions of the layers between successive levels, such as the buoyancy frequency."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..engine import evaluation, masking
from ..engine.dispatch import Kernel
from ..inputs import checks, kinds, warning
from ..inputs.limits import beyond, limit_of
from . import order, signs, slabs, vertical_axis
from .along import Along, Block
from .dispatch import along_axis

# Up to this size, a copy with NaN under its mask is quicker than slices of a masked array.
_LARGEST_FILLED = 1 << 16
# Where the ends of the vertical are among a kernel's inputs.
_VERTICAL_ENDS = 4


class BetweenLevels(Along):
    """A function that applies a kernel to each layer between two successive levels.

    For an argument X, the kernel takes X_shallow and X_deep, or else one X for the whole layer.
    """

    def __init__(self, kernel: Kernel, is_gradient: bool) -> None:
        units = {
            name.removesuffix("_shallow"): unit
            for name, unit in kernel.arguments.items()
            if not name.endswith("_deep")
        }
        of_layer = tuple(name for name in units if name in kernel.arguments)
        super().__init__(
            kernel.name, units, kernel.results, "layers", list(units)[2],
            of_layer=of_layer, is_gradient=is_gradient,
        )  # fmt: skip
        self.kernel = kernel
        kernel.quiet_from = dict.fromkeys(list(kernel.arguments)[:2], signs.LEAST_QUIET_SALINITY)
        kernel.distinct = _VERTICAL_ENDS if is_gradient else -1
        kernel.other_signs = partial(signs.of_layers, list(units)[:3], is_gradient)

    def call(
        self,
        values: Sequence[Any],
        axis: int,
        dim: Any,
        out: Any,
        dtype: Any,
        precision: str,
        sort: bool,
        at: str = "midpoints",
    ) -> Any:
        if out is not None and any(map(kinds.is_labelled, values)):
            raise TypeError(f"{self.name}: out can be used only with NumPy inputs")
        kernel = self.kernel if precision == "double" else self.kernel.in_precision(precision)
        if at == "midpoints" and not sort:
            return along_axis(self, values, axis, dim, partial(self._of_layers, kernel, out, dtype))
        if at not in ("midpoints", "levels"):
            raise ValueError(f"{self.name}: at must be 'midpoints' or 'levels', not {at!r}")
        if out is not None:
            raise TypeError(f"{self.name}: out cannot be used with sort or at")
        along = self.varied(sorts=bool(sort))
        if at == "levels":
            *others, middle = self.results
            own = middle._replace(
                name=self.vertical, description=middle.description.partition(" mid")[0]
            )
            along = along.varied(places="levels", results=[*others, own])
        wanted = evaluation.result_dtype(kernel, dtype)

        def compute(arrays: dict[str, Any], axis: int) -> Sequence[Any]:
            run = partial(self._of_columns, along, wanted, axis)
            return slabs.on_whole_columns(along, run, arrays, axis, wanted)

        return along_axis(along, values, axis, dim, compute)

    def as_numpy_broadcasts(self, values: Sequence[Any], axis: int) -> tuple[Any, ...]:
        """Compute the layers' results from NumPy arrays that broadcast by NumPy's rules, as in gsw.

        A one-dimensional p gets no special treatment.
        """
        arrays = dict(zip(self.units, values, strict=True))
        rank = max(array.ndim for array in values)
        axis = vertical_axis.from_the_first(self.name, axis, rank)
        arrays = {name: vertical_axis.with_rank(array, rank) for name, array in arrays.items()}
        return tuple(self._of_layers(self.kernel, None, None, arrays, axis))

    def _of_columns(
        self, along: Along, dtype: Any, axis: int, arrays: dict[str, Any], block: Block
    ) -> Sequence[Any]:
        """Compute the results for the options `sort` and `at`, which need whole columns."""
        results = slabs.allocate(along, arrays, axis, arrays[self.data[0]], dtype)
        count = self.levels(arrays, axis)
        ordered = [n for n in self.data if n != self.vertical and arrays[n].shape[axis] == count]
        with warning.once_each():
            for _, parts, found in slabs.each_slab(arrays, results, axis):
                given, places = parts[self.vertical], None
                if along.sorts:
                    # A mean would hide what is wrong with one of its levels.
                    for text in self._signs_in_levels(parts, axis):
                        warning.warn(self.name, text)
                    levels, places = order.in_order([given, *map(parts.get, ordered)], axis)
                    parts |= dict(zip([self.vertical, *ordered], levels, strict=True))
                values = list(self._of_layers(self.kernel, None, None, parts, axis))
                if along.places == "levels":
                    p = np.broadcast_to(parts[self.vertical], found[0].shape)
                    pairs = zip(values[:-1], self.results, strict=False)
                    values = [_at_levels(own, result.unit, p, axis) for own, result in pairs]
                    if places is not None:
                        values = [np.take_along_axis(own, places, axis) for own in values]
                    values.append(given)
                for result, own in zip(found, values, strict=True):
                    result[...] = own
        return slabs.masked_as(arrays, results)

    def _signs_in_levels(self, arrays: dict[str, Any], axis: int) -> Iterator[str]:
        for name in self.data:
            yield from beyond(name, limit_of(self.kernel.limits, f"{name}_deep"), arrays[name])
        salt, warmth, p = np.broadcast_arrays(*(arrays[name] for name in self.data[:3]))
        yield from signs.rock(self.data[:2], salt, warmth, p, axis)

    def _of_layers(
        self, kernel: Kernel, out: Any, dtype: Any, arrays: dict[str, Any], axis: int
    ) -> Any:
        if arrays[self.vertical].shape[axis] == 1 == self.levels(arrays, axis):
            # One level has no layer. Beside longer arrays, it would stand for every level.
            none = (slice(None),) * axis + (slice(0), ...)
            arrays = {name: array[none] for name, array in arrays.items()}
        if "lat" in arrays:
            checks.check_latitude(self.name, arrays["lat"])
        ends: list[Any] = []
        masked = None
        for name, array in arrays.items():
            if type(array) is not np.ndarray and (
                masked is not None or (out is None and _are_short(arrays))
            ):
                masked = array if masked is None else masked
                array = masking.with_nan(array)
            if name in self.of_layer:
                ends.append(array)
            elif axis == 0 and type(array) is np.ndarray:
                ends += (array[:-1], array[1:]) if len(array) != 1 else (array, array)
            else:
                ends += vertical_axis.ends(array, axis)
        results = kernel.call(ends, out, dtype)
        if masked is None:
            return results
        return [masking.with_mask(own, ~np.isfinite(own), masked._fill_value) for own in results]


def _at_levels(values: Any, unit: str, p: Any, axis: int) -> Any:
    """Interpolate the layers' values to the levels, linearly in p between the layers' midpoints.

    The first and last levels get NaN.
    """
    result = np.full(p.shape, np.nan)
    values, steps = (
        np.moveaxis(values, axis, 0),
        np.diff(np.moveaxis(p, axis, 0).astype(float), axis=0),
    )
    with np.errstate(all="ignore"):
        both = steps[:-1] + steps[1:]
        share, change = np.where(both == 0, 0.5, steps[:-1] / both), values[1:] - values[:-1]
        if unit == "degree":
            change -= 360 * np.round(change / 360)
        inner = values[:-1] + share * change
        if unit == "degree":
            inner -= 360 * np.round(inner / 360)
    np.moveaxis(result, axis, 0)[1:-1] = inner
    return result


def _are_short(arrays: dict[str, Any]) -> bool:
    return all([isinstance(a, np.ndarray) and a.size <= _LARGEST_FILLED for a in arrays.values()])
