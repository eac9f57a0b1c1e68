"""Functions between levels: cut profiles into shallow and deep ends, for a pointwise kernel."""

import itertools
import operator
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _arrays, _containers, _foreign
from ._description import Description

_ENDS = (slice(None, -1), slice(1, None))


def between_levels(
    function: str,
    kernel: Description,
    values: Sequence[Any],
    axis: int,
    dim: Any,
    out: Any,
    dtype: Any,
) -> tuple[Any, Any]:
    units = {name.rpartition("_")[0]: unit for name, unit in kernel.arguments.items()}
    named = {
        name: _containers.without_unit(function, name, unit, value)
        for (name, unit), value in zip(units.items(), values, strict=False)
    }
    try:
        axis = operator.index(axis)
    except TypeError:
        raise TypeError(
            f"{function}: axis must be a whole number; name a dimension with dim"
        ) from None
    if any(map(_containers.is_labelled, named.values())):
        return _labelled(function, kernel, named, axis, dim, out, dtype)
    if dim is not None:
        raise TypeError(f"{function}: dim needs DataArrays; for other arrays use axis")
    if not any(map(_containers.is_pandas, named.values())):
        N2, p_mid = kernel.call(_ends(function, _unlabelled(function, named), axis), out, dtype)
        return N2, p_mid
    named, axes = _containers.aligned(function, named)
    results = kernel.call(_ends(function, _unlabelled(function, named), axis), out, dtype)
    axis %= len(axes)
    axes[axis] = axes[axis][:-1]  # Each layer takes the label of its shallow end.
    N2, p_mid = _containers.with_labels(kernel, results, axes)
    return N2, p_mid


def _unlabelled(function: str, named: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value
        if _foreign.namespace_of(value)
        else _containers.lazy_or_array(function, name, value)
        for name, value in named.items()
    }


def _ends(function: str, arrays: dict[str, Any], axis: int) -> list[Any]:
    rank = max(array.ndim for array in arrays.values())
    if not -rank <= axis < rank:
        raise ValueError(f"{function}: axis {axis} is out of range for {rank}-dimensional input")
    axis %= rank
    if arrays["p"].ndim == 1:
        arrays["p"] = arrays["p"][(slice(None),) + (None,) * (rank - axis - 1)]
    _arrays.common_shape(function, arrays, [tuple(array.shape) for array in arrays.values()])
    _check_levels(function, arrays["p"], axis - rank + arrays["p"].ndim, f"axis {axis}")
    _check_latitude(function, arrays.get("lat"))
    ends = []
    for array in arrays.values():
        own_axis = axis - rank + array.ndim
        whole = own_axis < 0 or array.shape[own_axis] == 1
        ends += [array if whole else array[(slice(None),) * own_axis + (end, ...)] for end in _ENDS]
    return ends


def _check_latitude(function: str, lat: Any) -> None:
    if isinstance(lat, np.ndarray) and np.ma.filled(np.abs(lat) > 90, False).any():
        raise ValueError(f"{function}: lat must be from -90 to 90")


def _check_levels(function: str, p: Any, axis: int, where: str) -> None:
    """Lazy and traced pressures are judged by their shape alone."""
    varies = axis >= 0 and p.shape[axis] != 1
    if varies and isinstance(p, np.ndarray) and p.size:
        levels = np.moveaxis(p, axis, 0)
        equal = False
        for shallow, deep in itertools.pairwise(levels):
            if np.ma.filled((shallow < deep) | (shallow > deep), False).any():
                return
            equal = equal or bool(np.ma.filled(shallow == deep, False).any())
        varies = not equal
    if not varies:
        raise ValueError(f"{function}: p does not vary along {where}")


def _labelled(
    function: str,
    kernel: Description,
    named: dict[str, Any],
    axis: int,
    dim: Any,
    out: Any,
    dtype: Any,
) -> tuple[Any, Any]:
    xarray = sys.modules["xarray"]
    _containers.refuse_beside_xarray(function, named)
    labelled = {n: xarray.DataArray(v) for n, v in named.items() if _containers.is_labelled(v)}
    dims = list(dict.fromkeys(name for value in labelled.values() for name in value.dims))
    if dim is None and -len(dims) <= axis < len(dims):
        dim = dims[axis]
    if dim not in dims:
        wrong = f"axis {axis}" if dim is None else f"dim {dim!r}"
        raise ValueError(f"{function}: {wrong} is not among the dimensions {dims}")
    for name, value in _unlabelled(
        function, {n: v for n, v in named.items() if n not in labelled}
    ).items():
        if value.ndim > len(dims):
            raise ValueError(f"{function}: {name} has more dimensions than {dims}")
        own = [dim] if name == "p" and value.ndim == 1 else dims[len(dims) - value.ndim :]
        bare = xarray.DataArray(value, dims=own)
        labelled[name] = bare.squeeze([d for d in own if bare.sizes[d] == 1])
    try:
        join = xarray.get_options()["arithmetic_join"]
        arrays = xarray.align(*(labelled[name] for name in named), join=join, copy=False)
    except ValueError as error:
        sizes = ", ".join(f"{name} {dict(labelled[name].sizes)}" for name in named)
        raise ValueError(f"{function}: cannot combine {sizes}: {error}") from None
    p = arrays[2]
    _check_levels(
        function,
        p.data,
        p.dims.index(dim) if dim in p.dims else -1,
        f"{dim!r}; set dim to the vertical dimension",
    )

    _check_latitude(function, arrays[3].data if arrays[3:] else None)
    ends, midpoints = [], {}
    for array in arrays:
        along = {name: c.variable for name, c in array.coords.items() if dim in c.dims}
        for name, coordinate in along.items():
            if coordinate.dtype.kind in "fiu" and name not in midpoints:
                shallow, deep = (coordinate.to_base_variable().isel({dim: end}) for end in _ENDS)
                midpoints[name] = shallow / 2 + deep / 2
                midpoints[name].attrs = {k: v for k, v in coordinate.attrs.items() if k != "bounds"}
        bare = array.drop_vars(along)
        ends += [bare.isel({dim: end}, missing_dims="ignore") for end in _ENDS]
    N2, p_mid = kernel.call(ends, out, dtype)
    return N2.assign_coords(midpoints), p_mid.assign_coords(midpoints)
