"""Integrals over pressure: what the streamfunctions share."""

import importlib
import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..contents import PACKAGE
from ..engine.description import Description, Result
from ..inputs import checks, kinds, preparing
from ..inputs.types import Array
from ..inputs.warning import warn
from . import dispatch, scans
from .interpolation import FREEZING_POINT
from .scan_rules import DONE, METHODS, TOO_SHALLOW, Scan
from .slabs import Columns, by_columns
from .vertical_axis import Along

UNITS = {"SA": "g/kg", "CT": "degC", "p": "dbar", "delta_p": "dbar", "lat": "degree"}


def kernel(name: str, module: str = "_geostrophy") -> Description:
    """One that physics/ defines."""
    found: Description = importlib.import_module(f".{module}", PACKAGE)._KERNELS[name]
    return found


def scan_of(
    function: str, integrand: str, p_ref: Any, max_dp: Any = 1.0, method: Any = "mrst"
) -> Scan:
    reference = preparing.one_number(function, "p_ref", "dbar", p_ref)
    spacing = preparing.one_number(function, "max_dp", "dbar", max_dp)
    if reference < checks.LEAST_PRESSURE:
        warn(function, "p_ref is negative; for a height z, pass p_from_z(z, lat)")
    if not spacing > 0:
        raise ValueError(f"{function}: max_dp must be above 0, not {spacing}")
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"{function}: interp_method must be one of {METHODS}, not {method!r}")
    return Scan(
        METHODS.index(method),
        freezing_point=FREEZING_POINT,
        integrand=kernel(integrand).key,
        reference=reference,
        end=reference,
        # An infinite spacing means no lattice, and so does this one, which arithmetic can take.
        spacing=min(spacing, 1e100),
    )


def integral(
    scan: Scan, columns: Columns, SA: Array, CT: Array, p: Array, fourth: Array | None = None
) -> Sequence[Array]:
    results, statuses = scans.run(columns, scan, p, [SA, CT], fourth)
    # One chunk of a lazy array may be all shelf, and so says nothing of the rest.
    if not columns.offsets and (statuses == TOO_SHALLOW).any() and not (statuses == DONE).any():
        _warn_of_reference(columns.function, scan)
    return results


def _warn_of_reference(function: str, scan: Scan) -> None:
    if not math.isnan(scan.end):
        warn(
            function,
            f"p_ref is {scan.end:g} dbar, which no profile reaches, so every result is NaN; "
            "choose one that is no deeper than their last levels",
        )


def along_profiles(
    function: str,
    result: Result,
    scan: Scan,
    named: dict[str, Any],
    axis: int,
    dim: Any,
    of_columns: Any = integral,
) -> Any:
    """`of_columns` takes the scan, and then as `OfColumns` does."""
    places = "profiles" if scan.to_end else "levels"
    of_profile = tuple(named.keys() & {"lat"})
    along = Along(function, UNITS, [result], places, of_profile=of_profile)

    def compute(arrays: dict[str, Any], axis: int) -> list[Any]:
        p = arrays["p"]
        is_lazy = any(map(kinds.is_lazy, arrays.values()))
        if (
            is_lazy
            and p.ndim > 1
            and isinstance(p, np.ndarray)
            and not np.ma.filled(p >= scan.end, False).any()
        ):
            _warn_of_reference(function, scan)
        return by_columns(along, partial(of_columns, scan), arrays, axis)

    return dispatch.along_axis(along, named, axis, dim, compute)[0]
