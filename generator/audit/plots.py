"""The report's figures, as coordinates for an SVG template. Pressure runs downward."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..derive.ocean import FUNNEL_BOX, across_funnel
from ..physics.accuracy import PLOTTED
from ..symbolic.numeric import Array
from .fidelity import Errors, rms

LEFT, TOP, WIDTH, HEIGHT = 62, 10, 190, 230
_BANDS = 32


@dataclass(frozen=True)
class Panel:
    """Curves are (style, SVG points); ticks are (position, label)."""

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
    x_label: str, y_label: str, curves: Sequence[tuple[str, Array, Array]], from_zero: bool
) -> Panel:
    xs, ys = (np.concatenate([curve[axis] for curve in curves]) for axis in (1, 2))
    across, down = _ticks(0 if from_zero else xs.min(), xs.max()), _ticks(ys.min(), ys.max())

    def x(value: float) -> float:
        return round(LEFT + WIDTH * (value - across[0]) / (across[-1] - across[0]), 1)

    def y(value: float) -> float:
        return round(TOP + HEIGHT * (value - down[0]) / (down[-1] - down[0]), 1)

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


def funnel_panels() -> list[Panel]:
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
        panels.append(_panel(label, "p (dbar)", [curve], from_zero=False))
    return panels


def error_panels(errors: Errors, vertical: str) -> list[Panel]:
    edges = np.linspace(errors.vertical.min(), errors.vertical.max(), _BANDS + 1)
    band = np.minimum(np.digitize(errors.vertical, edges) - 1, _BANDS - 1)
    filled = np.unique(band)
    middles = (edges[filled] + edges[filled + 1]) / 2
    panels = []
    for name, values in errors.values.items():
        if name in (quantity.name for quantity in PLOTTED) and np.isfinite(values).all():
            largest = np.array([np.abs(values[band == n]).max() for n in filled])
            typical = np.array([rms(values[band == n]) for n in filled])
            exponent = math.floor(math.log10(largest.max() or 1))
            curves = [
                ("rms", typical / 10.0**exponent, middles),
                ("largest", largest / 10.0**exponent, middles),
            ]
            unit = f"1e{exponent} {errors.units[name]}" if exponent else errors.units[name]
            label = f"{name.replace('_', ' ')} ({unit.removesuffix(' 1')})"
            panels.append(
                _panel(label, "p (dbar)" if vertical == "p" else "depth (m)", curves, True)
            )
    return panels
