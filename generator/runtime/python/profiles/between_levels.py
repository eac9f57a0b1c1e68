"""Functions of the layers between successive levels, such as the buoyancy frequency."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..engine import masking
from ..engine.dispatch import Kernel
from ..inputs import checks, kinds
from . import vertical_axis
from .along import Along
from .dispatch import along_axis

# Up to this size, a copy with NaN under its mask is quicker than slices of a masked array.
_LARGEST_FILLED = 1 << 16


class Layers(Along):
    """Its kernel takes X_shallow and X_deep for an argument X, or else X for the whole layer."""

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

    def call(
        self, values: Sequence[Any], axis: int, dim: Any, out: Any, dtype: Any, precision: str
    ) -> Any:
        if out is not None and any(map(kinds.is_labelled, values)):
            raise TypeError(f"{self.name}: out can be used only with NumPy inputs")
        kernel = self.kernel if precision == "double" else self.kernel.in_precision(precision)
        compute = partial(self._of_layers, kernel, out, dtype)
        return along_axis(self, values, axis, dim, compute)

    def _of_layers(
        self, kernel: Kernel, out: Any, dtype: Any, arrays: dict[str, Any], axis: int
    ) -> Any:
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


def _are_short(arrays: dict[str, Any]) -> bool:
    return all([isinstance(a, np.ndarray) and a.size <= _LARGEST_FILLED for a in arrays.values()])
