"""Check that a variant behaves like seawater: salt and pressure must not make it lighter."""

import numpy as np

from ..derive.derivation import Derivation
from ..derive.regions import domain_points, values_at
from ..notation import D
from ..physics.accuracy import BOUSSINESQ_SLOPE, LEAST_COMPRESSION, NEVER_FALLS
from .findings import MEASUREMENT, NEARNESS, Finding, describe_point

_POINTS = 10_000


def is_boussinesq(derivation: Derivation) -> bool:
    """True if the equation is a Boussinesq form, without the compression that all water shares.

    Such a form keeps at most how compression differs from that of some reference water. In
    pressure, a small slope that is negative everywhere is more likely a slip in sign and unit.
    """
    variant = derivation.potential.variant
    if variant.state[2] in variant.absent:
        return False
    density, (_, vertical) = NEVER_FALLS
    points = domain_points(derivation.scope, variant, _POINTS, edge=11)
    slope = values_at(derivation.scope, D(density, vertical), points)
    if slope.max() >= 0:
        return bool(np.abs(slope).max() < LEAST_COMPRESSION)
    return "depth" in variant.state and bool(-slope.min() < BOUSSINESQ_SLOPE)


def seawater(derivation: Derivation) -> Finding:
    """Check that density falls with neither salinity nor pressure."""
    variant = derivation.potential.variant
    points = domain_points(derivation.scope, variant, _POINTS, edge=11)
    density, arguments = NEVER_FALLS
    remarks, faults = [], []
    for argument in arguments:
        name = derivation.scope(argument).name
        if name in variant.absent:
            remarks.append(f"is not judged by {name}")
            continue
        slope = values_at(derivation.scope, D(density, argument), points)
        if name == variant.state[2] and slope.min() < 0 and is_boussinesq(derivation):
            span = f"{slope.min():.2g} to {slope.max():.2g} kg m-3"
            remarks.append(f"is incompressible, apart from {span} for each unit of {name}")
            continue
        # Rounding may put a slope that only touches zero below it.
        falls = slope < -1e-12 * np.abs(slope[np.isfinite(slope)]).max(initial=0)
        if falls.any():
            worst = int(np.nanargmin(slope))
            place = describe_point({n: points[n][worst] for n in variant.present})
            faults.append(
                f"density falls with {name} at {falls.mean():.0%} of the points, by up to "
                f"{-slope[worst]:.3g} kg m-3 for each unit, at {place}; check the table's signs"
            )
        verb = "falls with" if falls.any() else "rises with" if slope.any() else "ignores"
        remarks.append(f"{verb} {name}")
    detail = f"density {' and '.join(remarks)}"
    return Finding("Seawater", MEASUREMENT, not faults, detail, faults, question=NEARNESS)
