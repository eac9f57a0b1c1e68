"""Compute the report's figures, as coordinates for an SVG template. Pressure runs downward."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..derive.ocean import FUNNEL_BOX, across_funnel
from ..physics.accuracy import PLOTTED
from ..symbolic.numeric import Array
from .fidelity import Errors, rms
from .ocean.errors import BAND, Bands, OceanErrors

LEFT, TOP, WIDTH, HEIGHT = 62, 10, 190, 230
_BANDS = 32
# A style, and the two coordinates of its points.
Curve = tuple[str, Array, Array]


@dataclass(frozen=True)
class Panel:
    """One plot of a figure, in SVG coordinates.

    Each curve is (style, SVG points), and each tick is (position, label).
    """

    x_label: str
    y_label: str
    curves: list[tuple[str, str]]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]


def _ticks(low: float, high: float) -> list[float]:
    rough = (high - low or 1) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    first = math.floor(low / step + 1e-9)
    return [n * step for n in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]


def _panel(
    x_label: str, y_label: str, curves: Sequence[Curve], from_zero: bool, is_upward: bool = False
) -> Panel:
    xs, ys = (np.concatenate([curve[axis] for curve in curves]) for axis in (1, 2))
    across, down = _ticks(0 if from_zero else xs.min(), xs.max()), _ticks(ys.min(), ys.max())

    def x(value: float) -> float:
        return round(LEFT + WIDTH * (value - across[0]) / (across[-1] - across[0]), 1)

    def y(value: float) -> float:
        share = (value - down[0]) / (down[-1] - down[0])
        return round(TOP + HEIGHT * (1 - share if is_upward else share), 1)

    return Panel(
        x_label,
        y_label,
        [
            (style, " ".join(f"{x(a)},{y(b)}" for a, b in zip(u, v, strict=True)))
            for style, u, v in curves
        ],
        [(x(value), f"{value:g}") for value in across],
        [(y(value), f"{value:g}") for value in down],
    )


def funnel_panels(more: Mapping[str, Sequence[Curve]] | None = None) -> list[Panel]:
    levels = np.sort(np.append(np.linspace(*FUNNEL_BOX["p"], 81), 499.9))
    ones = np.ones_like(levels)
    fresh_and_warm, salty_and_cold = (
        across_funnel(0 * ones, ones, levels),
        across_funnel(ones, 0 * ones, levels),
    )
    panels = []
    for label, name in (("SA (g/kg)", "SA"), ("CT (\u00b0C)", "CT")):
        outline = [*fresh_and_warm[name], *salty_and_cold[name][::-1]]
        curve = ("region", np.array(outline), np.concatenate([levels, levels[::-1]]))
        panels.append(
            _panel(label, "p (dbar)", [curve, *(more or {}).get(name, ())], from_zero=False)
        )
    return panels


def _against_pressure(name: str, unit: str, vertical: str, curves: Sequence[Curve]) -> Panel:
    exponent = _exponent(np.concatenate([curve[1] for curve in curves]))
    unit = f"1e{exponent} {unit}" if exponent else unit
    label = f"{name.replace('_', ' ')} ({unit.removesuffix(' 1')})"
    scaled = [(style, values / 10.0**exponent, levels) for style, values, levels in curves]
    return _panel(label, "p (dbar)" if vertical == "p" else "depth (m)", scaled, True)


def _exponent(values: Array) -> int:
    return math.floor(math.log10(np.abs(values).max() or 1))


def _error_curves(errors: Errors) -> dict[str, list[Curve]]:
    """The curves of each plotted quantity's rms error and largest error, against the vertical.

    An equation with no vertical argument has no curves.
    """
    if not np.ptp(errors.vertical):
        return {}
    edges = np.linspace(errors.vertical.min(), errors.vertical.max(), _BANDS + 1)
    band = np.minimum(np.digitize(errors.vertical, edges) - 1, _BANDS - 1)
    filled = np.unique(band)
    middles = (edges[filled] + edges[filled + 1]) / 2
    return {
        name: [
            ("rms", np.array([rms(values[band == n]) for n in filled]), middles),
            ("largest", np.array([np.abs(values[band == n]).max() for n in filled]), middles),
        ]
        for name, values in errors.values.items()
        if name in (quantity.name for quantity in PLOTTED) and np.isfinite(values).all()
    }


def error_panels(errors: Errors) -> list[Panel]:
    return [
        _against_pressure(name, errors.units[name], errors.vertical_name, curves)
        for name, curves in _error_curves(errors).items()
    ]


def _by_band(style: str, bands: Bands, values: Array) -> Curve:
    filled = np.flatnonzero(bands.count)
    return style, values[filled], BAND * filled


def ocean_figures(ocean: OceanErrors, measured: Sequence[Errors]) -> dict[str, list[Panel]]:
    """Make the report's figures of a user's ocean file: its water, and the variant's errors there.

    They are the TEOS-10 manual's Figures K.1 and K.2 with lines added for the file, and its Figure
    A.30.1.
    """
    spans = {
        name: [_by_band("ocean", bands, ends) for ends in (bands.least, bands.greatest)]
        for name, bands in ocean.water.items()
    }
    of_funnel = _error_curves(measured[-1]) if measured else {}
    errors = []
    for name, bands in ocean.errors.items():
        if bands.count.any():
            typical = np.sqrt(bands.squares / np.maximum(bands.count, 1))
            curves = [
                *of_funnel.get(name, ()),
                _by_band("ocean", bands, typical),
                _by_band("ocean dashed", bands, np.maximum(bands.greatest, -bands.least)),
            ]
            errors.append(_against_pressure(name, ocean.units[name], "p", curves))
    gradient = []
    _, true, error = ocean.dots[np.isfinite(ocean.dots).all(axis=1)].T
    if true.size:
        across, up = _exponent(true), _exponent(error)
        labels = f"gradient (1e{across} kg m-4)", f"its error (1e{up} kg m-4)"
        dots = ("dots", true / 10.0**across, error / 10.0**up)
        gradient = [_panel(*labels, [dots], from_zero=False, is_upward=True)]
    return {"water": funnel_panels(spans), "errors": errors, "gradient": gradient}
