"""The one way in for every pointwise function: see what kind of arrays came, and hand them on."""

from collections.abc import Callable, Sequence
from typing import Any

from .. import containers
from ..inputs import kinds, preparing
from ..inputs.types import Array
from . import backend, evaluation
from .description import Description

# Each of these modules of containers/ has call(kernel, values, dtype).
_HANDLERS = (
    (kinds.is_labelled, "on_xarray"),
    (kinds.is_lazy_pandas, "on_dask_frames"),
    (kinds.is_pandas, "on_pandas"),
    (kinds.is_polars, "on_polars"),
    (kinds.is_lazy, "on_dask"),
    (kinds.is_array_api, "on_array_api"),
)
_SINGLES: dict[str, "Kernel"] = {}


class Kernel(Description):
    def call(
        self, values: Sequence[Any], out: Any = None, dtype: Any = None, precision: str = "double"
    ) -> Any:
        if precision != "double":
            return self.in_precision(precision).call(values, out, dtype)
        if out is None and dtype is None:
            result = (backend.bound.get(self.key) or backend.bind(self)).direct(tuple(values))
            if result is not None:
                return result
        return self.dispatch(values, out, dtype)

    def in_precision(self, precision: str) -> "Kernel":
        if precision == "double":
            return self
        if precision != "single":
            raise ValueError(
                f"{self.name}: precision must be 'double' or 'single', not {precision!r}"
            )
        if not self.single_cost:
            raise ValueError(
                f"{self.name} has no form in single precision; for float32 results from double "
                "arithmetic, pass dtype=np.float32"
            )
        if self.key not in _SINGLES:
            _SINGLES[self.key] = self.in_single()
        return _SINGLES[self.key]

    def dispatch(self, values: Sequence[Any], out: Any, dtype: Any) -> Any:
        if not all(type(value) in kinds.PLAIN or kinds.is_float_array(value) for value in values):
            values = [
                preparing.prepared(self.name, name, unit, value)
                for (name, unit), value in zip(self.arguments.items(), values, strict=True)
            ]
            others = [value for value in values if type(value) not in kinds.PLAIN]
            for is_of_kind, module in _HANDLERS:
                if any(map(is_of_kind, others)):
                    if out is not None:
                        raise TypeError(f"{self.name}: out can be used only with NumPy inputs")
                    return containers.load(module).call(self, values, dtype)
        return evaluation.evaluate(self, values, out, dtype, self.run)

    def run(
        self, arrays: Sequence[Array], results: list[Any], dtype: Any, masks: list[Array]
    ) -> list[Any]:
        return evaluation.run_kernel(self, arrays, results, dtype, masks)


def table(*kernels: Kernel) -> dict[str, Kernel]:
    return {kernel.routine: kernel for kernel in kernels}


def explaining_absence(module: str, reasons: dict[str, tuple[str, ...]]) -> Callable[[str], Any]:
    """A module's `__getattr__`, which says why the equation lacks a function that others have."""

    def refuse(name: str) -> Any:
        why = next((f": {text}" for text, names in reasons.items() if name in names), "")
        raise AttributeError(
            f"module {module.removesuffix('._functions')!r} has no attribute {name!r}{why}",
            name=name,
        )

    return refuse
