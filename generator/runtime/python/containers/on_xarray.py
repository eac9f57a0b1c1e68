"""xarray's DataArrays and Variables. A result has its own name and attributes."""

import math
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..engine.description import Description, Result
from ..inputs import kinds


def call(kernel: Description, values: Sequence[Any], dtype: Any) -> Any:
    xarray, named = sys.modules["xarray"], kernel.named(values)
    results = _within_first(kernel, values, dtype)
    if results is None:
        refuse_other_labels(kernel.name, named)
        try:
            aligned = xarray.apply_ufunc(
                partial(_on_data, kernel, dtype),
                *values,
                output_core_dims=[()] * len(kernel.results),
                join=xarray.get_options()["arithmetic_join"],
                dask="allowed",
                keep_attrs="override",  # For the coordinates' sake.
            )
        except ValueError as error:
            raise cannot_combine(kernel.name, named, error) from None
        results = kernel.unpack(aligned)
    pairs = zip(results, kernel.results, strict=True)
    return kernel.pack([labelled(array, result, named) for array, result in pairs])


def _within_first(kernel: Description, values: Sequence[Any], dtype: Any) -> Sequence[Any] | None:
    """The results, if the first DataArray has all the labels, so that nothing needs aligning."""
    first: Any = next((value for value in values if not isinstance(value, float | int)), None)
    arrays = within_labels_of(first, values)
    if arrays is None:
        return None
    results = [
        first.copy(deep=False, data=np.asarray(array))
        for array in kernel.unpack(kernel.call(arrays, None, dtype))
    ]
    for result in results:
        result.encoding = {}
    return results


def within_labels_of(first: Any, values: Sequence[Any]) -> list[Any] | None:
    """The values on the dimensions of `first`, if each is a number, or a DataArray in memory with
    no labels but its own."""
    kind, arrays = sys.modules["xarray"].DataArray, []
    for value in values:
        if isinstance(value, float | int):
            arrays.append(value)
            continue
        if type(value) is not kind or type(data := value.variable._data) is not np.ndarray:
            return None
        if value is not first and not has_labels_of(first, value):
            return None
        if value.dims != first.dims:
            order = [value.dims.index(dim) for dim in first.dims if dim in value.dims]
            places = [slice(None) if dim in value.dims else None for dim in first.dims]
            data = data.transpose(order)[(*places, ...)]
        arrays.append(data)
    return arrays


def has_labels_of(first: Any, other: Any) -> bool:
    sizes = dict(zip(first.dims, first.shape, strict=True))
    if len(sizes) < first.ndim or [sizes.get(dim) for dim in other.dims] != [*other.shape]:
        return False
    # The public `coords` and `xindexes` take longer than all the rest of a short call.
    for name, coordinate in other._coords.items():
        own, index = first._indexes.get(name), other._indexes.get(name)
        if index is None:
            is_same = first._coords.get(name) is coordinate
        else:
            is_same = own is index or (type(own) is type(index) and own.equals(index))
        if not is_same:
            return False
    return True


def _on_data(kernel: Description, dtype: Any, *values: Any) -> Any:
    return kernel.call(values, None, dtype)


def refuse_other_labels(function: str, named: Mapping[str, Any]) -> None:
    for name, value in named.items():
        if kinds.is_pandas(value) or kinds.is_a(value, "xarray", "Dataset"):
            raise TypeError(
                f"{function}: {name} is a {type(value).__name__}; beside xarray, pass a DataArray"
            )


def cannot_combine(function: str, named: Mapping[str, Any], cause: Exception) -> ValueError:
    sizes = ", ".join(
        f"{name} {dict(value.sizes) if kinds.is_labelled(value) else getattr(value, 'shape', '')}"
        for name, value in named.items()
    )
    return ValueError(f"{function}: cannot combine {sizes}: {cause}")


def labelled(array: Any, result: Result, named: Mapping[str, Any]) -> Any:
    """With a CF standard name only where that is true at these arguments."""
    attributes = {"long_name": result.description, "units": result.unit}
    array.attrs = {key: text for key, text in attributes.items() if text}
    is_data_array = hasattr(array, "coords")
    if is_data_array:
        array.name = result.name
    references = [_one_value(named[name]) for name in result.at_zero]
    if result.standard_name and all(value == 0 for value in references):
        array.attrs["standard_name"] = result.standard_name
    elif result.coordinate and is_data_array and references[0] is not None:
        array.attrs["standard_name"] = result.standard_name
        # The value is in its name, so that results for two references can share a Dataset.
        name = f"{result.coordinate}_{references[0]:.10g}".replace(".", "p").replace("-", "m")
        attributes = {"standard_name": result.coordinate, "units": "dbar"}
        array = array.assign_coords({name: ((), references[0], attributes)})
        array.encoding["coordinates"] = " ".join(
            str(c) for c in array.coords if c not in array.dims
        )
    return array


def _one_value(value: Any) -> float | None:
    """The number that it holds everywhere; None if there are several, or it is lazy or large."""
    if isinstance(value, float | int):
        return None if math.isnan(value) else float(value)
    data = value.data if kinds.is_labelled(value) else value
    if not isinstance(data, list | tuple | np.generic | np.ndarray):
        return None
    values: Any = (
        np.ma.filled(np.ma.asarray(data, float), np.nan) if np.size(data) <= 10_000 else None
    )
    if values is None or not values.size or not (values == values.flat[0]).all():
        return None
    return float(values.flat[0])
