"""Send each call of a function along an axis to the code that handles its kind of arrays.

Every such function enters the runtime here, where its arguments' units are converted.
"""

import operator
from collections.abc import Sequence
from functools import partial
from typing import Any

from .. import containers
from ..inputs import kinds, preparing, warning
from . import vertical_axis
from .along import Along, Compute

_LABELLED, _UNLABELLED = ("xarray", "pandas"), {"other", "dask.array"}


def along_axis(
    along: Along, values: Sequence[Any], axis: int, dim: Any, compute: Compute
) -> tuple[Any, ...]:
    named = dict(zip(along.units, values))  # noqa: B905 - the keyword costs a twentieth of a call
    if type(axis) is not int:
        try:
            axis = operator.index(axis)
        except TypeError:
            raise TypeError(
                f"{along.name}: axis must be a whole number; name a dimension with dim"
            ) from None
    if dim is None and kinds.PLAIN.issuperset(map(type, values)):
        return _on_arrays(along, compute, axis, named)
    blamed: list[str] = []
    for name, value in named.items():
        named[name] = preparing.prepared(along.name, name, along.units[name], value, blamed)
    if not blamed:
        return _on_any_kind(along, named, axis, dim, compute)
    with warning.once_each(blamed):
        return _on_any_kind(along, named, axis, dim, compute)


def _on_any_kind(
    along: Along, named: dict[str, Any], axis: int, dim: Any, compute: Compute
) -> tuple[Any, ...]:
    libraries = {kinds.library_of(v) for v in named.values() if type(v) not in kinds.PLAIN}
    if libraries - _UNLABELLED and (
        results := _in_container(along, named, axis, dim, compute, libraries)
    ):
        return tuple(results)
    if dim is not None:
        raise TypeError(f"{along.name}: dim needs DataArrays; for other arrays use axis")
    return _on_arrays(along, compute, axis, named)


def _on_arrays(along: Along, compute: Compute, axis: int, named: dict[str, Any]) -> tuple[Any, ...]:
    axis = vertical_axis.put_on_one_axis(along, named, axis)
    results = compute(named, axis)
    return tuple(along.squeezed(results, axis) if along.places == "profiles" else results)


def _in_container(
    along: Along, named: dict[str, Any], axis: int, dim: Any, compute: Compute, libraries: set[str]
) -> Any:
    """Compute the results as xarray, pandas or polars containers, to match the arguments.

    Return None if the arguments have no labels that the results can take.
    """
    if dim is None and _labels_are_partial(along, named):
        for name, value in named.items():
            if kinds.library_of(value) in _LABELLED:
                named[name] = value.data if kinds.is_labelled(value) else value.to_numpy()
        libraries = libraries.difference(_LABELLED)
    if "xarray" in libraries:
        return containers.load("along_xarray").along_dimension(along, named, axis, dim, compute)
    on_arrays = partial(_on_arrays, along, compute, axis)
    if dim is None and any([kinds.is_pandas(named[name]) for name in along.data]):
        return containers.load("along_pandas").along_index(along, named, axis, on_arrays)
    if dim is None and "polars" in libraries:
        polars = containers.load("on_polars")
        results = on_arrays({name: polars.numbers(value) for name, value in named.items()})
        pairs = zip(results, along.results, strict=True)
        return [polars.as_series(r.name, a) if a.ndim == 1 else a for a, r in pairs]
    return None


def _labels_are_partial(along: Along, named: dict[str, Any]) -> bool:
    """True if some data without labels have more dimensions than the labelled arguments have.

    The labels cannot then label the results, as those of a cast's latitude cannot.
    """
    own: list[Any] = []
    bare_rank = 0
    for value in map(named.get, along.data):
        if kinds.library_of(value) in _LABELLED:
            own.append(value)
        else:
            bare_rank = max(bare_rank, getattr(value, "ndim", 0))
    if not bare_rank:
        return False
    dims = {dim for value in own if kinds.is_labelled(value) for dim in value.dims}
    return bool(bare_rank > max([len(dims), *(value.ndim for value in own)]))
