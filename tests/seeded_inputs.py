"""Seeded inputs for every kernel, at which most of its results are numbers. It needs only NumPy.

The spans are written here, and not read from physics/, so that no edit there can move the inputs.
"""

import importlib
import random
from functools import cache

import numpy as np

# Somewhat beyond each argument's range, so that the edges of the solvers count too. A name such as
# p_deep that is not here has the span of its first word.
SPANS = {
    "SA": (0, 45), "SP": (0, 45), "SR": (0, 45), "CT": (-4, 42), "pt": (-4, 42), "t": (-4, 42),
    "p": (0, 11_000), "depth": (0, 11_000), "z": (-11_000, 10), "lat": (-90, 90),
    "h": (-10_000, 250_000), "entropy": (-50, 550), "saturation_fraction": (0, 1),
    "Sstar": (0, 45), "SK": (0, 45), "C": (0, 70), "R": (0, 1.6), "Rt": (0, 1.3),
    "t48": (-4, 42), "t68": (-4, 42), "pt0": (-4, 42), "pw": (0, 11_000), "lon": (-200, 380),
    "Absolute_Pressure": (0, 1.1e8), "rho_ref": (990, 1075), "specvol_ref": (9.3e-4, 1.01e-3),
    "middle": (1000, 10_000), "thickness": (0, 2000),
    "geo": (-50, 50), "sea_surface_geopotential": (-20, 20),
    "sigma0": (0, 32), "sigma1": (5, 36), "sigma2": (9, 40),
    "spiciness0": (-12, 6), "spiciness1": (-12, 6), "spiciness2": (-12, 6),
    "pt0_ice": (-272, 2), "pot_enthalpy_ice": (-540_000, -330_000),
    "rho_ice": (922, 940), "specvol_ice": (1.064e-3, 1.085e-3),
    "t_Ih": (-60, 0), "t_seaice": (-9, -2), "SA_seaice": (0, 16),
    "w_Ih": (0, 0.5), "w_seaice": (0, 0.05),
    "h_bulk": (-200_000, 100_000), "h_pot_bulk": (-200_000, 100_000), "least_N2": (0, 1e-6),
}  # fmt: skip
# Other spans, for the kernels that have this word in their key.
SPANS_FOR = {
    "ice.": {"t": (-272, 2), "pt0": (-272, 2), "p": (0, 22_000), "p_ref": (0, 22_000)},
    "Baltic": {"lon": (10, 32), "lat": (53, 68)},
    "SA_freezing": {"t": (-9, -1), "CT": (-9, -1), "p": (0, 5000)},
    "pressure_freezing": {"CT": (-11, 0)},
    "melting_seaice_SA": {"p": (0, 4000)},
    "seaice_into": {"p": (0, 4000)},
    "seaice_fraction": {"p": (0, 4000)},
    "_from_specvol_ice": {"p": (0, 11_000)},
    "t_from_rho_ice": {"p": (0, 11_000)},
}
# Most of the waters whose density is an input are cold and nearly fresh, and so have two roots.
_TWO_ROOTS = {"SA": (0, 4), "CT": (0.5, 2.5), "t": (0.5, 2.5), "p": (0, 200)}


@cache
def column(name, count, span=None):
    """Python's generator, whose stream never changes. A tenth are at the low end, and a few NaN."""
    low, high = span or SPANS.get(name) or SPANS[name.partition("_")[0]]
    draw = random.Random(name).random
    values = np.array([low if draw() < 0.1 else low + (high - low) * draw() for _ in range(count)])
    values[int(100 * draw()) :: 500] = np.nan
    values.flags.writeable = False
    return values


def inputs_of(kernel, count):
    """A column for each of the kernel's arguments."""
    if "rho" in kernel.arguments:
        return _with_density(kernel, count)
    spans = {}
    for word, own in SPANS_FOR.items():
        spans |= own if word in kernel.key else {}
    return [column(name, count, spans.get(name)) for name in kernel.arguments]


def _with_density(kernel, count):
    """The density is that of some water, by a function whose bits are recorded too."""
    is_cold = np.arange(count) % 4 > 0
    water = {
        name: np.where(is_cold, column(name, count, span), column(name, count))
        for name, span in _TWO_ROOTS.items()
    }
    variant = importlib.import_module(f"seaeos.{kernel.key.partition('.')[0]}")
    density, temperature = (
        (variant.rho_t_exact, "t") if "t" in kernel.arguments else (variant.rho, "CT")
    )
    water |= {
        "rho": density(water["SA"], water[temperature], water["p"]),
        "SP": column("SP", count),
    }
    return [water[name] for name in kernel.arguments]
