"""xarray, Dask, pandas and pint. None is imported here unless the caller has already done so."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from . import _arrays
from ._description import Description

Handler = Callable[[Description, Sequence[Any], Any], Any]
_PINT_UNITS = {
    "dbar": "decibar",
    "J kg-1": "J/kg",
    "kg m-3": "kg/m**3",
    "J kg-1 K-1": "J/kg/K",
    "m2 s-2": "m**2/s**2",
}


def is_a(value: object, module: str, *names: str) -> bool:
    loaded = sys.modules.get(module)
    return loaded is not None and any(isinstance(value, getattr(loaded, n, ())) for n in names)


def is_labelled(value: object) -> bool:
    return is_a(value, "xarray", "DataArray", "Variable")


def is_lazy(value: object) -> bool:
    return is_a(value, "dask.array", "Array")


def is_pandas(value: object) -> bool:
    return is_a(value, "pandas", "Series", "DataFrame")


def without_unit(function: str, name: str, unit: str, value: Any) -> Any:
    """The value in the argument's unit. A unit that cannot be converted is refused."""
    if is_labelled(value):
        data = value.variable._data if hasattr(value, "variable") else value._data
        if _has_unit(data):
            return value.copy(deep=False, data=without_unit(function, name, unit, data))
    elif isinstance(value, list | tuple):
        if "pint" in sys.modules and not {*map(type, value)} <= {float, int}:
            return [without_unit(function, name, unit, item) for item in value]
    elif _has_unit(value):
        # pint would take 35 g/kg for the pure number 0.035.
        if not _is_quantity(value) or (
            unit == "1" and str(value.units) not in ("dimensionless", "percent", "%", "")
        ):
            raise TypeError(f"{function}: {name} carries a unit; pass plain numbers in {unit}")
        if unit in ("g/kg", "degree") and not value._units:
            raise TypeError(f"{function}: {name} is a pure number; give it in {unit}")
        try:
            return value.m_as(_PINT_UNITS.get(unit, "dimensionless" if unit == "1" else unit))
        except TypeError as error:
            raise TypeError(f"{function}: {name} must be convertible to {unit}: {error}") from None
    return value


def _is_quantity(value: object) -> bool:
    return is_a(value, "pint.facets.plain", "PlainQuantity")


def _has_unit(value: object) -> bool:
    # astropy, unyt and quantities subclass ndarray, and would lose their unit in silence.
    subclass = isinstance(value, np.ndarray) and (hasattr(value, "unit") or hasattr(value, "units"))
    return subclass or _is_quantity(value)


def handler_for(values: Sequence[Any]) -> Handler | None:
    for test, handler in ((is_labelled, _xarray), (is_pandas, _pandas), (is_lazy, _dask)):
        if any(map(test, values)):
            return handler
    return None


def _call(kernel: Description, dtype: Any, *values: Any) -> Any:
    return kernel.call(values, None, dtype)


def refuse_beside_xarray(function: str, named: dict[str, Any]) -> None:
    for name, value in named.items():
        if is_pandas(value) or is_a(value, "xarray", "Dataset"):
            raise TypeError(
                f"{function}: {name} is a {type(value).__name__}; beside xarray, pass a DataArray"
            )


def _xarray(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    xarray = sys.modules["xarray"]
    named = dict(zip(kernel.arguments, values, strict=True))
    refuse_beside_xarray(kernel.name, named)
    try:
        results = xarray.apply_ufunc(
            partial(_call, kernel, dtype),
            *values,
            output_core_dims=[()] * len(kernel.results),
            join=xarray.get_options()["arithmetic_join"],
            dask="allowed",
            keep_attrs="override",  # For the coordinates' sake.
        )
    except ValueError as error:
        sizes = ", ".join(
            f"{name} {dict(value.sizes) if is_labelled(value) else getattr(value, 'shape', '')}"
            for name, value in named.items()
        )
        raise ValueError(f"{kernel.name}: cannot combine {sizes}: {error}") from None
    results = kernel.unpack(results)
    for result, (name, unit, standard_name, description) in zip(
        results, kernel.results, strict=True
    ):
        result.attrs = {"long_name": description, "units": unit}
        if standard_name:
            result.attrs["standard_name"] = standard_name
        if hasattr(result, "coords"):
            result.name = name
    return kernel.pack(results)


def lazy_or_array(function: str, name: str, value: Any) -> Any:
    """As `_arrays.as_array`, but a Dask array stays one."""
    if not is_lazy(value):
        return _arrays.as_array(function, name, value)
    _arrays.check_real(function, name, value.dtype)
    return value


def _dask(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    array = sys.modules["dask.array"]
    named = zip(kernel.arguments, values, strict=True)
    operands = [lazy_or_array(kernel.name, name, value) for name, value in named]
    shapes = [operand.shape for operand in operands]
    if not any(np.isnan(shape).any() for shape in shapes):
        _arrays.common_shape(kernel.name, kernel.arguments, shapes)
    # Scalars travel in the task; a NumPy array is cut to the chunks of the others.
    rank = max(map(len, shapes))
    indexed: list[Any] = []
    for operand in operands:
        if operand.ndim == 0 and not is_lazy(operand):
            indexed += [operand, None]
        else:
            lazy = operand if is_lazy(operand) else array.from_array(operand, -1, asarray=False)
            indexed += [lazy, tuple(range(rank - operand.ndim, rank))]
    meta: Any = np.empty((0,) * rank, _arrays.result_dtype(kernel, dtype))
    if any(_arrays.is_masked(getattr(operand, "_meta", operand)) for operand in operands):
        meta = np.ma.array(meta)
    name = f"{kernel.module}-{kernel.name}"
    blocks = array.blockwise(
        partial(_call, kernel, dtype), tuple(range(rank)), *indexed, meta=meta, token=name
    )
    if len(kernel.results) == 1:
        return blocks
    # Each block is a tuple, computed once however many of its results are used.
    return tuple(
        blocks.map_blocks(_result, index, meta=meta, token=result[0])
        for index, result in enumerate(kernel.results)
    )


def _result(results: Sequence[Any], index: int) -> Any:
    return results[index]


def aligned(function: str, named: dict[str, Any]) -> tuple[dict[str, Any], list[Any]]:
    """The values, with pandas' as plain arrays on the union of their labels; and those labels."""
    tables = {name: value for name, value in named.items() if is_pandas(value)}
    first, *others = tables.values()
    try:
        for other in others:
            if other.ndim != first.ndim:
                raise ValueError("a Series and a DataFrame do not align")
            first = first.align(other)[0]
        for name, table in tables.items():
            same = all(mine.equals(its) for mine, its in zip(table.axes, first.axes, strict=True))
            tables[name] = _numbers(table if same else table.reindex_like(first))
    except ValueError as error:
        raise ValueError(f"{function}: cannot align {', '.join(tables)}: {error}") from None
    return named | tables, list(first.axes)


def with_labels(kernel: Description, results: Sequence[Any], axes: Sequence[Any]) -> Any:
    pandas, shape = sys.modules["pandas"], tuple(map(len, axes))
    if results[0].shape != shape:
        raise ValueError(
            f"{kernel.name}: {', '.join(kernel.arguments)} broadcast to {results[0].shape}, "
            f"but the labels are for {shape}"
        )
    return kernel.pack(
        [
            pandas.Series(result, *axes, name=labels[0], copy=False)
            if len(axes) == 1
            else pandas.DataFrame(result, *axes, copy=False)
            for result, labels in zip(results, kernel.results, strict=True)
        ]
    )


def _pandas(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    named, axes = aligned(kernel.name, dict(zip(kernel.arguments, values, strict=True)))
    results = _arrays.evaluate(kernel, list(named.values()), None, dtype)
    return with_labels(kernel, kernel.unpack(results), axes)


def _numbers(table: Any) -> Any:
    dtypes = [table.dtype] if table.ndim == 1 else list(table.dtypes)
    if any(hasattr(dtype, "units") for dtype in dtypes):
        return table.to_numpy(object)  # A pint column, to be refused.
    nullable = not all(isinstance(dtype, np.dtype) for dtype in dtypes)
    if nullable and all(dtype.kind in "fiu" for dtype in dtypes):
        return table.to_numpy(np.float64, na_value=np.nan)
    return table.to_numpy()
