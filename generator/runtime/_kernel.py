"""The one way in for every pointwise function: see what kind of arrays came, and hand them on."""

import importlib
from collections.abc import Sequence
from typing import Any

from . import _arguments, _arrays, _backend, _checks, _kinds
from ._description import Description
from ._types import Array

# Each module has call(kernel, values, dtype), and loads when its kind is first met.
_HANDLERS = (
    (_kinds.is_labelled, "._on_xarray"),
    (_kinds.is_lazy_pandas, "._on_dask_frames"),
    (_kinds.is_pandas, "._on_pandas"),
    (_kinds.is_polars, "._on_polars"),
    (_kinds.is_lazy, "._on_dask"),
    (_kinds.is_array_api, "._foreign"),
)


class Kernel(Description):
    def call(self, values: Sequence[Any], out: Any = None, dtype: Any = None) -> Any:
        if out is None and dtype is None:
            result = _backend.point_function(self.key)(values)
            if result is None and _arrays.are_small_doubles(values, self.cost):
                ufunc = _backend.ufunc(self.key, 0)
                result = ufunc(*values) if ufunc else None
            if result is not None:
                if self.limits:
                    _checks.check_limits(self, values)
                return result
        return self.dispatch(values, out, dtype)

    def dispatch(self, values: Sequence[Any], out: Any, dtype: Any) -> Any:
        if not _kinds.PLAIN.issuperset(map(type, values)):
            values = [
                _arguments.prepared(self.name, name, unit, value)
                for (name, unit), value in zip(self.arguments.items(), values, strict=True)
            ]
            others = [value for value in values if type(value) not in _kinds.PLAIN]
            for is_of_kind, module in _HANDLERS:
                if any(map(is_of_kind, others)):
                    if out is not None:
                        raise TypeError(f"{self.name}: out can be used only with NumPy inputs")
                    return importlib.import_module(module, __package__).call(self, values, dtype)
        return _arrays.evaluate(self, values, out, dtype, self.run)

    def run(self, arrays: Sequence[Array], results: list[Any], dtype: Any) -> list[Any]:
        return _arrays.run_kernel(self, arrays, results, dtype)


def table(*kernels: Kernel) -> dict[str, Kernel]:
    return {kernel.routine: kernel for kernel in kernels}
