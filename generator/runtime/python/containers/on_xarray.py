"""Run a pointwise function on xarray's DataArrays and Variables.

A result gets its own name and attributes, and not those of an input.
"""

import math
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..engine.description import Description, ResultLabel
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
    """Compute the results without aligning, if the first DataArray has all the labels.

    Otherwise return None.
    """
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
    """Return the values as bare arrays that broadcast on the dimensions of the DataArray `first`.

    Return None unless each value is a number, or a DataArray in memory whose labels `first` has
    too.
    """
    arrays: list[Any] = []
    for value in values:
        if isinstance(value, float | int):
            arrays.append(value)
            continue
        data = getattr(value.variable, "_data", None) if _shows_its_labels(value) else None
        if type(data) is not np.ndarray:
            return None
        if value is not first and not has_labels_of(first, value):
            return None
        if value.dims != first.dims:
            order = [value.dims.index(dim) for dim in first.dims if dim in value.dims]
            places = [slice(None) if dim in value.dims else None for dim in first.dims]
            data = data.transpose(order)[(*places, ...)]
        arrays.append(data)
    return arrays


def _shows_its_labels(value: Any) -> bool:
    """True if the value is a DataArray with the private attributes that make a short call quick."""
    is_plain = type(value) is sys.modules["xarray"].DataArray
    return is_plain and hasattr(value, "_coords") and hasattr(value, "_indexes")


def has_labels_of(first: Any, other: Any) -> bool:
    if not (_shows_its_labels(first) and _shows_its_labels(other)):
        return False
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


def labelled(array: Any, result: ResultLabel, named: Mapping[str, Any]) -> Any:
    """Give a result's array its name and attributes, in place, and return the array.

    It gets a CF standard name only if that name is true for these arguments.
    """
    attributes = {"long_name": result.description, "units": result.unit}
    array.attrs = {key: text for key, text in attributes.items() if text}
    if hasattr(type(array), "coords"):
        array.name = result.name
    references = [_one_value(named[name]) for name in result.at_zero]
    if result.standard_name and all(value == 0 for value in references):
        array.attrs["standard_name"] = result.standard_name
    elif result.reference and references[0] is not None:
        # Not a coordinate, which would spread to every variable of a Dataset.
        array.attrs["standard_name"] = result.standard_name
        array.attrs[result.reference] = references[0]
        array.attrs[f"{result.reference}_units"] = "dbar"
    return array


def _one_value(value: Any) -> float | None:
    """Return the one number that all of an argument's elements equal.

    Return None if the elements differ or are NaN, or if the argument is lazy or large.
    """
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
