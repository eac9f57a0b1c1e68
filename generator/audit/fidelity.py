"""Measure how far a variant is from the TEOS-10 Gibbs function."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ..derive.comparison import GIBBS_VALIDITY, as_teos, gibbs_properties, units
from ..derive.ocean import in_funnel
from ..emit.module import Module
from ..notation.display import listed
from ..physics.accuracy import NOT_SEAWATER, OFFSET_WITH_DEPTH, STATED_RMS
from ..spec.variant import Variant
from ..symbolic.numeric import Array, Points, evaluate
from ..symbolic.sampling import select, spread
from .findings import MEASUREMENT, NEARNESS, Finding
from .implementations import Implementation
from .seawater import is_boussinesq

# The manual gives one or two digits, over its own sample of the funnel.
_AGREEMENT = 1.2
_POINTS = 60_000
_LEVELS = 64
MEAN_REMOVED = "with each depth's mean removed"
_KINDS = ("salinity", "temperature", "pressure")


@dataclass(frozen=True)
class Errors:
    """A variant's errors from the Gibbs function, at sample points of one region.

    means: for a Boussinesq form, the mean error at each point's depth, which `values` leave out.
    """

    region: str
    vertical_name: str
    vertical: Array
    values: Points
    units: dict[str, str]
    means: Points


def errors_from_gibbs(module: Module, code: Implementation) -> list[Errors]:
    """Measure a variant's errors from the Gibbs function, in up to two regions.

    One is the part of the funnel within the variant's range. The other is the whole range, unless
    the variant was fitted to the funnel.
    """
    variant = module.derivation.variant
    if variant is None or variant.is_gibbs:
        return []
    box, share = _within_validity(variant)
    if not share:
        return []
    points = spread(box, _POINTS, edge=0)
    vertical, centred = variant.state[2], is_boussinesq(module.derivation)
    if centred:
        # The points lie on levels, so that each level has a mean.
        levels = np.linspace(*box[vertical], _LEVELS)
        points[vertical] = levels[np.abs(points[vertical][:, None] - levels).argmin(axis=1)]
    exact = gibbs_properties(variant.state, points)
    functions = {kernel.name: kernel.function for kernel in module.kernels}
    errors = {n: code(functions[n], points)[0] - exact[n] for n in exact if n in functions}
    known = np.isfinite(exact[NOT_SEAWATER[0].name])
    inside = in_funnel({n: evaluate(value, points) for n, value in as_teos(variant.state).items()})
    regions = {"funnel": inside & known}
    if not variant.funnel:
        regions = {"whole range" if share == 1 else "valid range": known} | (
            regions if inside.mean() < 0.99 else {}
        )
    found = []
    for region, chosen in regions.items():
        if chosen.sum() >= 100:
            own, heights = select(errors, chosen), points[vertical][chosen]
            offset = [quantity.name for quantity in OFFSET_WITH_DEPTH] if centred else []
            means = {name: _level_means(heights, own[name]) for name in offset}
            own |= {name: own[name] - mean for name, mean in means.items()}
            found.append(Errors(region, vertical, heights, own, units(variant.state), means))
    return found


def _level_means(vertical: Array, values: Array) -> Array:
    """For each point, the mean of the values on its level."""
    _, level = np.unique(vertical, return_inverse=True)
    means: Array = (np.bincount(level, values) / np.bincount(level))[level]
    return means


def _within_validity(variant: Variant) -> tuple[dict[str, tuple[float, float]], float]:
    """Cut the variant's range to the part where the Gibbs function is valid.

    Returns that part, and its share of the whole range.
    """
    box, share = dict(variant.box), 1.0
    for name, (least, most) in zip(variant.state, GIBBS_VALIDITY.values(), strict=True):
        low, high = box[name]
        box[name] = start, end = max(low, least), min(high, most)
        share *= max(end - start, 0) / (high - low) if high > low else 1
    return box, share


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def error_line(name: str, figures: Mapping[str, float], unit: str) -> str:
    line = f"{name}: rms {figures['rms']:.2g}, largest {figures['largest']:.2g}"
    return line if unit == "1" else f"{line} {unit}"


def fidelity(module: Module, measured: list[Errors]) -> Iterator[Finding]:
    for errors in measured:
        variant = module.derivation.potential.variant
        state = variant.present
        in_manual = STATED_RMS.get(module.name, {}) if errors.region == "funnel" else {}
        stated = {quantity.name: value for quantity, value in in_manual.items()}
        figures, lines = {}, []
        for name, values in errors.values.items():
            figures[name] = {"rms": rms(values), "largest": float(np.abs(values).max())}
            manual = f"; the manual's rms is {stated[name]:.2g}" if name in stated else ""
            lines.append(error_line(name, figures[name], errors.units[name]) + manual)
        agrees = all(
            figures.get(name, {"rms": np.inf})["rms"] <= _AGREEMENT * stated[name]
            for name in stated
        )
        detail = f"{len(errors.vertical)} evenly spread points"
        if (share := _within_validity(variant)[1]) < 1:
            detail += f", in the {100 * share:.3g}% of the range where the Gibbs function is valid"
        if variant.absent:
            lacking = (n for n, own in zip(_KINDS, variant.state, strict=True) if own not in state)
            detail += f", at zero {' and '.join(lacking)}"
        if "SP" in state:
            detail += ", with SA taken as Reference Salinity"
        if "depth" in state:
            detail += ", with 1 m taken as 1 dbar"
        check = f"Against the Gibbs function ({errors.region})"
        verdict = agrees if stated else None
        name, largest = NOT_SEAWATER[0].name, NOT_SEAWATER[1]
        if errors.means:
            detail += f"; as a Boussinesq form, its {listed(errors.means)} are {MEAN_REMOVED}"
            figures[name] |= {"rms of the means": rms(errors.means[name])}
        if name in figures and rms(errors.values[name] + errors.means.get(name, 0)) > largest:
            verdict = False
            lines.append("this is no water's density: check the units, and density against specvol")
        yield Finding(check, MEASUREMENT, verdict, detail, lines, figures, NEARNESS)
