"""How far a variant is from the Gibbs function."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..derive.comparison import as_teos, gibbs_properties, units
from ..derive.ocean import in_funnel
from ..emit.module import Module
from ..physics.accuracy import NOT_SEAWATER, STATED_RMS
from ..symbolic.numeric import Array, Points, evaluate
from ..symbolic.sampling import select, spread
from .findings import MEASUREMENT, Finding
from .implementations import Implementation

# The manual gives one or two digits, over its own sample of the funnel.
_AGREEMENT = 1.2
_POINTS = 60_000


@dataclass(frozen=True)
class Errors:
    region: str
    vertical: Array
    values: Points
    units: dict[str, str]


def errors_from_gibbs(module: Module, code: Implementation) -> list[Errors]:
    """Over the funnel within the range, and over all the range unless fitted to the funnel."""
    variant = module.derivation.variant
    if variant is None or variant.is_gibbs:
        return []
    points = spread(variant.box, _POINTS, edge=0)
    exact = gibbs_properties(variant.state, points)
    functions = {kernel.name: kernel.function for kernel in module.kernels}
    errors = {n: code(functions[n], points)[0] - exact[n] for n in exact if n in functions}
    known = np.isfinite(exact[NOT_SEAWATER[0].name])
    inside = in_funnel({n: evaluate(value, points) for n, value in as_teos(variant.state).items()})
    regions = {"funnel": inside & known}
    if not variant.funnel:
        regions = {"whole range": known} | (regions if inside.mean() < 0.99 else {})
    return [
        Errors(
            region, points[variant.state[2]][chosen], select(errors, chosen), units(variant.state)
        )
        for region, chosen in regions.items()
        if chosen.sum() >= 100
    ]


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def fidelity(module: Module, measured: list[Errors]) -> Iterator[Finding]:
    for errors in measured:
        state = module.derivation.potential.variant.state
        in_manual = STATED_RMS.get(module.name, {}) if errors.region == "funnel" else {}
        stated = {quantity.name: value for quantity, value in in_manual.items()}
        figures, lines = {}, []
        for name, values in errors.values.items():
            figures[name] = {"rms": rms(values), "largest": float(np.abs(values).max())}
            unit = f" {errors.units[name]}".removesuffix(" 1")
            manual = f"; the manual's rms is {stated[name]:.2g}" if name in stated else ""
            line = "{name}: rms {rms:.2g}, largest {largest:.2g}".format(name=name, **figures[name])
            lines.append(line + unit + manual)
        agrees = all(
            figures.get(name, {"rms": np.inf})["rms"] <= _AGREEMENT * stated[name]
            for name in stated
        )
        detail = f"{len(errors.vertical)} evenly spread points"
        if state[0] == "SP":
            detail += ", with SA taken as Reference Salinity"
        if state[2] == "depth":
            detail += ", with 1 m taken as 1 dbar"
        check = f"Against the Gibbs function ({errors.region})"
        verdict = agrees if stated else None
        density, largest = NOT_SEAWATER
        if density.name in figures and figures[density.name]["rms"] > largest:
            verdict = False
            lines.append("this is no water's density: check the units, and density against specvol")
        yield Finding(check, MEASUREMENT, verdict, detail, lines, figures)
