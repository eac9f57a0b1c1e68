"""The one way in for every function: see what kind of arrays came, and hand them on."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _arrays, _backend, _containers, _foreign
from ._description import Description

_PLAIN = frozenset({float, int, np.float64, np.float32, np.ndarray})


class Kernel(Description):
    def call(self, values: Sequence[Any], out: Any = None, dtype: Any = None) -> Any:
        if out is None and dtype is None:
            result = _backend.point_function(self.key)(values)
            if result is not None:
                return result
            if _arrays.are_small_doubles(values, self.cost) and (
                ufunc := _backend.ufunc(self.key, 0)
            ):
                return ufunc(*values)
        if not _PLAIN.issuperset(map(type, values)):
            values = [
                _containers.without_unit(self.name, name, unit, value)
                for (name, unit), value in zip(self.arguments.items(), values, strict=True)
            ]
            handler = _containers.handler_for(values) or _foreign.handler_for(values)
            if handler:
                if out is not None:
                    raise TypeError(f"{self.name}: out can be used only with NumPy inputs")
                return handler(self, values, dtype)
        return _arrays.evaluate(self, values, out, dtype)


def table(*kernels: Kernel) -> dict[str, Kernel]:
    return {kernel.name: kernel for kernel in kernels}
