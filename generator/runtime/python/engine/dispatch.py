"""Send each call of a pointwise function to the code that handles its kind of arrays.

Every pointwise function enters the runtime here.
"""

from collections.abc import Callable, Sequence
from typing import Any

from .. import containers
from ..inputs import kinds, preparing, warning
from ..inputs.limits import Limits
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
    """A generated pointwise function, which can be called on numbers or on any kind of array."""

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
        if all(type(value) in kinds.PLAIN or kinds.is_float_array(value) for value in values):
            return evaluation.evaluate(self, values, out, dtype, self.run)
        blamed: list[str] = []
        values = [
            preparing.prepared(self.name, name, unit, value, blamed)
            for (name, unit), value in zip(self.arguments.items(), values, strict=True)
        ]
        if not blamed:
            return self._in_container(values, out, dtype)
        with warning.once_each(blamed):
            return self._in_container(values, out, dtype)

    def _in_container(self, values: Sequence[Any], out: Any, dtype: Any) -> Any:
        others = [value for value in values if type(value) not in kinds.PLAIN]
        for is_of_kind, module in _HANDLERS:
            if any(map(is_of_kind, others)):
                if out is not None:
                    raise TypeError(f"{self.name}: out can be used only with NumPy inputs")
                return containers.load(module).call(self, values, dtype)
        return evaluation.evaluate(self, values, out, dtype, self.run)

    def run(
        self, arrays: Sequence[Array], results: list[Any], dtype: Any, masks: list[Array]
    ) -> tuple[list[Any], bool]:
        return evaluation.run_kernel(self, arrays, results, dtype, masks)


def table(limits: Limits, *kernels: Kernel) -> dict[str, Kernel]:
    """Return a table of a module's kernels by name.

    Each kernel that has no limits of its own is given `limits`, those of the module's arguments.
    """
    for kernel in kernels:
        kernel.limits = kernel.limits if kernel.has_own_limits else limits
    return {kernel.routine: kernel for kernel in kernels}


def explaining_absence(module: str, reasons: dict[str, tuple[str, ...]]) -> Callable[[str], Any]:
    """Make a module's `__getattr__`, whose error says why this equation lacks a function.

    `reasons` maps each explanation to the names of functions that only other equations have.
    """

    def refuse(name: str) -> Any:
        why = next((f": {text}" for text, names in reasons.items() if name in names), "")
        raise AttributeError(
            f"module {module.removesuffix('._functions')!r} has no attribute {name!r}{why}",
            name=name,
        )

    return refuse
