"""A column function: its options are read, and then its scan runs down every column."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .. import containers
from ..engine.description import Result
from ..inputs import kinds, preparing
from ..inputs.limits import Limits, limit_of
from ..inputs.reading import rank_of
from ..inputs.warning import warn
from ..shared import INTEGRAL, INTERPOLATION, MIXED_LAYER, ON_LAYERS, ON_SURFACES
from . import slabs
from .along import Along
from .dispatch import along_axis
from .scan import CHOICES, Options, Scan


class ColumnFunction(Along):
    def __init__(
        self,
        key: str,
        arguments: Mapping[str, str],
        results: Sequence[Result],
        scan: Scan,
        options: Options,
        limits: Limits,
    ) -> None:
        self.key, self.scan, self.options = key, scan, options
        self.limits = limits
        names = list(arguments)
        vertical, others = names[scan.roles[0]], tuple(names[max(scan.roles[:3]) + 1 :])
        self.has_surfaces = scan.kind in (ON_SURFACES, ON_LAYERS)
        described = key.partition(".")[2], arguments, results
        # Its arguments besides the levels' are either targets, or one number for each profile.
        self.by_profile = Along(*described, "profiles", vertical, of_profile=others)
        if scan.kind == INTERPOLATION or self.has_surfaces:
            super().__init__(*described, "targets", vertical, targets=others)
        else:
            places = "profiles" if scan.kind == MIXED_LAYER or scan.to_end else "levels"
            super().__init__(*described, places, vertical, of_profile=others)

    def call(self, values: Sequence[Any], axis: int, dim: Any, **given: Any) -> Any:
        options = self.options
        if given:
            options = options._replace(**{n: self._option(n, v) for n, v in given.items()})
        along: Along = self
        if self.has_surfaces:
            along = self if self._surfaces_have_axis(values, axis, dim) else self.by_profile
        results = along_axis(along, values, axis, dim, partial(self._compute, along, options))
        if not self.results[0].unit:
            _name_as(values[self.scan.roles[1]], results[0])
        return results if len(results) > 1 else results[0]

    def _option(self, name: str, value: Any) -> Any:
        if choices := CHOICES.get(name):
            if not isinstance(value, str) or value not in choices:
                raise ValueError(f"{self.name}: {name} must be one of {choices}, not {value!r}")
            return choices.index(value)
        number = preparing.one_number(self.name, name, "" if name == "factor" else "dbar", value)
        if name == "p_ref" and number < limit_of(self.limits, "p").low:
            warn(self.name, "p_ref is negative; for a height z, pass p_from_z(z, lat)")
        if name == "p_ref" and self.scan.to_end and number < 0:
            raise ValueError(f"{self.name}: p_ref must not be negative")
        if name == "max_dp" and not number > 0:
            raise ValueError(f"{self.name}: max_dp must be above 0, not {number}")
        if name == "factor" and not (math.isfinite(number) and number):
            raise ValueError(
                f"{self.name}: factor must be a finite number other than 0, not {number}"
            )
        return number

    def _surfaces_have_axis(self, values: Sequence[Any], axis: int, dim: Any) -> bool:
        """Surfaces with an axis of their own replace the levels. Else each profile has one."""
        data, surfaces = values[: len(self.data)], values[len(self.data) :]
        if not any(map(kinds.is_labelled, data)):
            return max(map(rank_of, surfaces)) >= max(map(rank_of, data))
        dims = list(dict.fromkeys(d for value in data for d in getattr(value, "dims", ())))
        if dim is None and isinstance(axis, int | np.integer) and -len(dims) <= axis < len(dims):
            dim = dims[axis]
        known = set(dims) - {dim}
        return any(
            set(value.dims) - known if kinds.is_labelled(value) else rank_of(value) >= len(dims)
            for value in surfaces
        )

    def _compute(
        self, along: Along, options: Options, arrays: dict[str, Any], axis: int
    ) -> Sequence[Any]:
        run = partial(slabs.scan_columns, along, self.key, self.scan, options, self.limits, axis)
        others = [name for name, array in arrays.items() if not isinstance(array, np.ndarray)]
        if not others:
            return run(arrays, ())
        for name in others:
            if not kinds.is_lazy(arrays[name]):
                raise TypeError(f"{self.name}: {name} must be a NumPy or Dask array")
        # One chunk may be all shelf, and so says nothing of the rest. But a bare p does.
        p = arrays[self.vertical]
        is_bare = self.scan.kind == INTEGRAL and self.vertical not in others and p.ndim > 1
        if is_bare and not np.ma.filled(p >= options.p_ref, False).any():
            slabs.warn_of_reference(self.name, options)
        return list(containers.load("along_dask").by_blocks(along, run, arrays, axis))


def _name_as(source: Any, result: Any) -> None:
    """A result with no unit of its own is still the same quantity as the curve that it is on."""
    if hasattr(result, "attrs") and hasattr(source, "attrs"):
        result.attrs = dict(source.attrs)
        if getattr(source, "name", None) is not None and hasattr(type(result), "name"):
            result.name = source.name
