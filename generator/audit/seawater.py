"""Is it seawater at all? Salt and pressure must not make it lighter."""

import numpy as np

from ..derive.derivation import Derivation
from ..derive.regions import domain_points, values_at
from ..notation import D
from ..physics.accuracy import LEAST_COMPRESSION, NEVER_FALLS
from .findings import MEASUREMENT, NEARNESS, Finding, describe_point

_POINTS = 10_000


def seawater(derivation: Derivation) -> Finding:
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
        # A Boussinesq form keeps only how compression differs from that of some reference water.
        is_left_out = slope.max() >= 0 and np.abs(slope).max() < LEAST_COMPRESSION
        if name == variant.state[2] and is_left_out and slope.min() < 0:
            span = f"{slope.min():.2g} to {slope.max():.2g} kg m-3"
            remarks.append(f"is incompressible, but for {span} for each unit of {name}")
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
