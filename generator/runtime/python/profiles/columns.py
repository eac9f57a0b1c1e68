"""Run a column function: read its options, and then run its scan down every column."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .. import shared
from ..engine import backend
from ..engine.description import ResultLabel
from ..inputs import kinds
from ..inputs.limits import Limits, limit_of
from ..inputs.reading import rank_of
from ..inputs.warning import warn
from . import scanning, signs, slabs
from .along import Along
from .dispatch import along_axis
from .options import are_several, read_options
from .scan import Options, ScanSettings

_PLACES = {
    shared.AT_LEVELS: "levels",
    shared.AT_TARGETS: "targets",
    shared.FOR_PROFILES: "profiles",
}
# The options that may be one number for each profile, with their units.
_POSITION = {"lon": "degree", "lat": "degree"}


class DownColumns(Along):
    """A function of whole columns, which runs one scan down each profile."""

    def __init__(
        self,
        key: str,
        arguments: Mapping[str, str],
        results: Sequence[ResultLabel],
        scan: ScanSettings,
        options: Options,
        limits: Limits,
    ) -> None:
        self.scan, self.options = scan, options
        names = ["" if n < 0 else list(arguments)[n] for n in scan.roles]
        others = tuple(name for name in arguments if name in names[shared.TARGETS :])
        # How the arguments that have no value at each level lie on the axis.
        kind: dict[str, Any] = {
            "targets" if scan.places == shared.AT_TARGETS else "of_profile": others
        }
        if scan.kind == shared.STABILISING:
            kind = {"of_layer": others, "along_too": others}
        if scan.kind == shared.CROSSING:
            kind["along_too"] = (names[shared.FIRST],)
        name, places = key.partition(".")[2], _PLACES[scan.places]
        super().__init__(name, arguments, results, places, names[0], is_scan=True, **kind)

        names += _POSITION if scan.kind == shared.STABILISING else [f"{names[0]}_ref", ""]
        ranges = [limit_of(limits, name)[:2] for name in names]
        if names[shared.FIRST] in signs.SALINITIES:
            ranges[shared.FIRST] = signs.LEAST_QUIET_SALINITY, ranges[shared.FIRST][1]
        self.scanner = scanning.Scanner(key, scan, limits, tuple(names), tuple(ranges))

    def call(
        self, values: Sequence[Any], axis: int, dim: Any, sort: bool = False, **given: Any
    ) -> Any:
        along: Along = self
        options, scan = self.options, self.scan
        if scan.needs_core:
            backend.require_core(self.name)
        if scan.has_labels or scan.kind == shared.CROSSING:
            along = self if self._targets_have_axis(values, axis, dim) else self._by_profile()
        if scan.kind == shared.STABILISING:
            along, values = self._with_limit(values, given.pop("lon"), given.pop("lat"))
        elif "p_ref" in given and are_several(given["p_ref"]):
            along = _with_more(along, {f"{self.vertical}_ref": self.units[self.vertical]})
            values = [*values, given.pop("p_ref")]
        if given:
            options = read_options(self, self.scanner, options, given)
        if sort:
            along, options = along.varied(sorts=True), options._replace(sort=1)
        results = along_axis(along, values, axis, dim, partial(self._compute, along, options))
        if not self.results[0].unit:
            _name_as(values[scan.roles[shared.FIRST]], results[0])
        return results if len(results) > 1 else results[0]

    def _with_limit(self, values: Sequence[Any], lon: Any, lat: Any) -> tuple[Along, Sequence[Any]]:
        """Return the description and the arguments of a stabilising call, for its kind of limit.

        The limit on a layer's stability is given, or comes from lon and lat, or is the scan's
        default.
        """
        *values, limit = values
        if (lon is None) != (lat is None) or not (limit is None or lon is None):
            raise TypeError(
                f"{self.name}: give {self.of_layer[0]}, or lon and lat, or none of them"
            )
        if limit is not None:
            return self, [*values, limit]
        along = self.varied(units={n: self.units[n] for n in self.data}, of_layer=(), along_too=())
        return (
            (along, values) if lon is None else (_with_more(along, _POSITION), [*values, lon, lat])
        )

    def _by_profile(self) -> Along:
        return self.varied(places="profiles", targets=(), of_profile=self.targets)

    def _targets_have_axis(self, values: Sequence[Any], axis: int, dim: Any) -> bool:
        """True if the target surfaces have an axis of their own, to replace the axis of levels.

        Otherwise each profile has one surface.
        """
        data, surfaces = values[: len(self.data)], values[len(self.data) :]
        if self.scan.kind == shared.CROSSING and not kinds.is_labelled(surfaces[0]):
            return rank_of(surfaces[0]) > 0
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
        is_lazy = not all([isinstance(array, np.ndarray) for array in arrays.values()])
        tally = signs.Tally(self._warns_at_once(options, arrays)) if is_lazy else None
        run = partial(scanning.scan_columns, self.scanner, along, options, axis, tally)
        return slabs.on_whole_columns(along, run, arrays, axis)

    def _warns_at_once(self, options: Options, arrays: dict[str, Any]) -> bool:
        """Warn before a lazy call is computed if no profile reaches p_ref, and return True if so.

        This needs a p that is in memory beside the lazy data. It then works on any scheduler.
        """
        p, names = arrays[self.vertical], self.scanner.names
        if not self.scan.has_reference or names[shared.PER_COLUMN] in arrays:
            return False
        deepest = np.nan
        if isinstance(p, np.ndarray):
            deepest = np.fmax.reduce(slabs.as_floats(p), None, initial=np.nan)
        if is_too_shallow := bool(deepest < options.p_ref):
            warn(self.name, signs.why_no_number(signs.TOO_SHALLOW, self.scan, names, options.p_ref))
        return is_too_shallow


def _with_more(along: Along, units: Mapping[str, str]) -> Along:
    """Return a copy of `along` with more arguments, each being one number for each profile."""
    return along.varied(units={**along.units, **units}, of_profile=(*along.of_profile, *units))


def _name_as(source: Any, result: Any) -> None:
    """Copy the name and the attributes of `source` to `result`.

    A result with no unit of its own is still the same quantity as the curve that it is on.
    """
    if hasattr(result, "attrs") and hasattr(source, "attrs"):
        result.attrs = dict(source.attrs)
        if getattr(source, "name", None) is not None and hasattr(type(result), "name"):
            result.name = source.name
