"""Streamfunctions of uniform layers and of isopycnal surfaces, and the mixed layer."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

import numpy as np

from ..engine import atlas
from ..engine.description import Result
from ..inputs import kinds
from ..inputs.types import Array, Values
from . import dispatch, scans
from .integrals import UNITS, integral, kernel, scan_of
from .scan_rules import METHODS, Scan
from .slabs import Columns, by_columns
from .streamfunctions import DYNAMIC_HEIGHT
from .vertical_axis import Along

_LINEAR = Scan(METHODS.index("linear"))
_LABELS = {"gn": "gamma_n", "s2": "sigma2"}
_P_MID = Result(
    "p_mid", "dbar", "sea pressure midway through the layer", "sea_water_pressure_due_to_sea_water"
)
# The mixed layer: its excess density in kg m-3; in dbar, how deep the first level may be, how thick
# the layer must be, and the level above which a fresh or warm skin is left out.
_MIXED_EXCESS, _DEEPEST_START, _THINNEST, _SKIN = 0.3, 20, 20, 5


def geo_strf_dyn_height_pc(
    SA: Values, CT: Values, delta_p: Values, axis: int = 0, *, dim: str | None = None
) -> tuple[Any, Any]:
    """Dynamic height [m2 s-2] and pressure [dbar] in the middle of each uniform layer.

    `delta_p` [dbar] is each layer's thickness, from the surface down. The height is exact, and zero
    at the surface. A gap makes its layer NaN, and all below it.
    """
    along = Along("geo_strf_dyn_height_pc", UNITS, [DYNAMIC_HEIGHT, _P_MID], "levels", "delta_p")
    compute = partial(by_columns, along, _stacked)
    named = {"SA": SA, "CT": CT, "delta_p": delta_p}
    height, p_mid = dispatch.along_axis(along, named, axis, dim, compute)
    return height, p_mid


def _stacked(columns: Columns, SA: Array, CT: Array, delta_p: Array) -> list[Array]:
    SA, CT, delta_p = np.broadcast_arrays(SA, CT, delta_p)
    if (delta_p < 0).any():
        *index, level = np.argwhere(delta_p < 0)[0]
        where = f"{columns.describe(index)}, at layer {level}"
        raise ValueError(f"{columns.function}: delta_p is negative in {where}")
    bottom = np.cumsum(delta_p, -1, float)
    top = np.concatenate([np.zeros_like(bottom[..., :1]), bottom[..., :-1]], -1)
    across, height, p_mid = kernel("uniform_layer").call([SA, CT, top, bottom])
    height[..., 1:] += np.cumsum(across[..., :-1], -1)
    return [height, p_mid]


@cache
def _reference_cast() -> Array:
    return np.genfromtxt(atlas.find("reference_cast.csv"), delimiter=",", names=True)


def _label_column(function: str, A: Any) -> str:
    if not isinstance(A, str) or A not in _LABELS:
        raise ValueError(f"{function}: A must be 'gn' or 's2', not {A!r}")
    try:
        _reference_cast()
    except OSError as error:
        raise type(error)(f"{function}: {error}") from None
    return _LABELS[A]


def _on_surface(column: str, label: Array, *height_and_state: Array) -> list[Array]:
    cast = _reference_cast()
    reference = [np.interp(label, cast[column], cast[name]) for name in ("SA", "CT", "p")]
    return [kernel("isopycnal").call([*height_and_state, *reference])]


def _along_surfaces(
    name: str,
    results: list[Result],
    data: dict[str, Any],
    surfaces: dict[str, Any],
    axis: int,
    dim: Any,
) -> Along:
    """Surfaces with an axis of their own replace the levels. Else there is one for each profile."""
    units = UNITS | dict(zip(surfaces, ("", "dbar" if "p" in data else ""), strict=True))
    vertical, names = list(data)[-1], tuple(surfaces)
    if any(map(kinds.is_labelled, data.values())):
        dims = list(dict.fromkeys(d for value in data.values() for d in getattr(value, "dims", ())))
        rank = len(dims)
        if dim is None and isinstance(axis, int | np.integer) and -rank <= axis < rank:
            dim = dims[axis]
        known = set(dims) - {dim}
        has_axis = any(
            set(value.dims) - known if kinds.is_labelled(value) else np.ndim(value) >= rank
            for value in surfaces.values()
        )
    else:
        has_axis = max(map(np.ndim, surfaces.values())) >= max(map(np.ndim, data.values()))
    if has_axis:
        return Along(name, units, results, "targets", vertical, targets=names)
    return Along(name, units, results, "profiles", vertical, of_profile=names)


def geo_strf_isopycnal(
    SA: Values,
    CT: Values,
    p: Values,
    p_ref: float,
    Neutral_Density: Values,
    p_Neutral_Density: Values,
    A: str = "gn",
    axis: int = 0,
    *,
    dim: str | None = None,
) -> Any:
    """The streamfunction on density surfaces [m2 s-2], of McDougall and Klocker (2010).

    Each surface has a label `Neutral_Density` [kg m-3, less 1000], which with A='s2' is sigma2, and
    lies at `p_Neutral_Density` [dbar]. Give one for each profile; or several, along the axis. The
    rest are as for `geo_strf_dyn_height`, which it takes by 'mrst'.
    """
    name, data = "geo_strf_isopycnal", {"SA": SA, "CT": CT, "p": p}
    surfaces = {"Neutral_Density": Neutral_Density, "p_Neutral_Density": p_Neutral_Density}
    along = _along_surfaces(name, list(kernel("isopycnal").results), data, surfaces, axis, dim)
    function = partial(_isopycnal, scan_of(name, "height_per_dbar", p_ref), _label_column(name, A))
    compute = partial(by_columns, along, function)
    return dispatch.along_axis(along, data | surfaces, axis, dim, compute)[0]


def _isopycnal(
    scan: Scan,
    column: str,
    columns: Columns,
    SA: Array,
    CT: Array,
    p: Array,
    label: Array,
    at: Array,
) -> list[Array]:
    """The surfaces become levels, on straight lines between the others."""
    label, at = np.broadcast_arrays(label, at)
    state = [*scans.run(columns, _LINEAR, p, [SA, CT], at)[0]]
    state.append(np.broadcast_to(at, state[0].shape))
    shape = (*state[0].shape[:-1], max(array.shape[-1] for array in (SA, CT, p)))
    SA, CT, p = (
        np.concatenate([np.broadcast_to(old, shape), new], -1)
        for old, new in zip((SA, CT, p), state, strict=True)
    )
    p = np.where(np.isfinite(SA + CT + p), p, np.nan)
    order = np.argsort(p, -1, kind="stable")
    SA, CT, p = (np.take_along_axis(array, order, -1) for array in (SA, CT, p))
    p[..., 1:][p[..., 1:] == p[..., :-1]] = np.nan
    (height,) = integral(scan, columns, SA, CT, p)
    (on_surfaces,), _ = scans.run(columns, _LINEAR, p, [height], at)
    return _on_surface(column, label, on_surfaces, *state)


def geo_strf_isopycnal_pc(
    SA: Values,
    CT: Values,
    delta_p: Values,
    gamma_n: Values,
    layer_index: Values,
    A: str = "gn",
    axis: int = 0,
    *,
    dim: str | None = None,
) -> tuple[Any, Any]:
    """`geo_strf_isopycnal` [m2 s-2] and pressure [dbar], in the middle of chosen layers.

    The layers are those of `geo_strf_dyn_height_pc`. `layer_index` counts them from 0, and
    `gamma_n` is each one's label. Give one for each profile; or several, along the axis.
    """
    name, data = "geo_strf_isopycnal_pc", {"SA": SA, "CT": CT, "delta_p": delta_p}
    surfaces = {"gamma_n": gamma_n, "layer_index": layer_index}
    along = _along_surfaces(name, [*kernel("isopycnal").results, _P_MID], data, surfaces, axis, dim)
    compute = partial(by_columns, along, partial(_isopycnal_layers, _label_column(name, A)))
    streamfunction, p_mid = dispatch.along_axis(along, data | surfaces, axis, dim, compute)
    return streamfunction, p_mid


def _isopycnal_layers(
    column: str, columns: Columns, SA: Array, CT: Array, delta_p: Array, label: Array, index: Array
) -> list[Array]:
    height, p_mid = _stacked(columns, SA, CT, delta_p)
    label, index = np.broadcast_arrays(label, index)
    count, is_gap = height.shape[-1], np.isnan(index)
    if not (np.isin(index, range(count)) | is_gap).all():
        raise ValueError(
            f"{columns.function}: layer_index must be whole numbers from 0 to {count - 1}"
        )
    shape = (*np.broadcast_shapes(height.shape[:-1], index.shape[:-1]), count)
    chosen = np.where(is_gap, 0, index).astype(np.intp)
    values = [
        np.where(is_gap, np.nan, np.take_along_axis(np.broadcast_to(array, shape), chosen, -1))
        for array in (height, SA, CT, p_mid)
    ]
    return [*_on_surface(column, label, *values), values[-1]]


def mlp(SA: Values, CT: Values, p: Values, axis: int = 0, *, dim: str | None = None) -> Any:
    """The mixed layer's pressure [dbar], one number for each profile.

    It is the deepest level whose potential density is within 0.3 kg m-3 of the least. If that is
    under 20 dbar below the first, it is sought again from the level nearest 5 dbar. It is NaN if it
    is still that thin, or if the profile starts below 20 dbar.
    """
    along = Along(
        "mlp", UNITS, [Result("mlp", "dbar", "sea pressure of the mixed layer")], "profiles"
    )
    compute = partial(by_columns, along, _mixed_layer)
    return dispatch.along_axis(along, {"SA": SA, "CT": CT, "p": p}, axis, dim, compute)[0]


def _mixed_layer(columns: Columns, SA: Array, CT: Array, p: Array) -> list[Array]:
    # A scan to no targets refuses pressures out of order.
    scans.run(columns, _LINEAR, p, [SA, CT], np.empty((1,) * (p.ndim - 1) + (0,)))
    density = kernel("sigma0", "poly75").call([SA, CT])
    p = np.where(np.isfinite(density + p), p, np.nan)

    def least(values: Array) -> Any:
        return np.fmin.reduce(values, -1, keepdims=True, initial=np.nan)

    def base(levels: Array) -> Any:
        densities = np.where(np.isnan(levels), np.nan, density)
        deepest = -least(np.where(densities < least(densities) + _MIXED_EXCESS, -levels, np.nan))
        return np.where(deepest - least(p) >= _THINNEST, deepest, np.nan)

    distance = np.abs(p - _SKIN)
    below_skin = np.where(p >= least(np.where(distance == least(distance), p, np.nan)), p, np.nan)
    first = base(p)
    found = np.where(np.isnan(first), base(below_skin), first)
    return [np.where(least(p) <= _DEEPEST_START, found, np.nan).astype(float)]
