"""Convert a file's water to TEOS-10's variables, and compute its true properties.

The installed seaeos package does both.
"""

import importlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...emit.targets.python import DISTRIBUTION
from ...physics import density
from ...physics.constants import uPS
from ...symbolic.numeric import Array, Points

MIDDLE_LATITUDE = 45


def _teos() -> Any:
    return importlib.import_module(DISTRIBUTION)


def completed(given: Points) -> Points:
    """Add to the given water whichever of SA, SP, CT, pt, t and p it lacks.

    With no position, the water is taken to have Reference Composition.
    """
    teos, water = _teos(), dict(given)
    if "p" not in water:
        z = -np.where(water["depth"] >= -5, water["depth"], np.nan)
        water["p"] = teos.p_from_z(z, water.get("lat", MIDDLE_LATITUDE))
    p = water["p"]
    place = (p, water["lon"], water["lat"]) if {"lon", "lat"} <= water.keys() else None
    if "SA" in water:
        SA = water["SA"]
        water["SP"] = teos.SP_from_SA(SA, *place) if place else teos.SP_from_SR(SA)
    else:
        SP = water["SP"]
        SA = water["SA"] = teos.SA_from_SP(SP, *place) if place else teos.SR_from_SP(SP)
    if "t" in water:
        water["CT"] = teos.CT_from_t(SA, water["t"], p)
    elif "pt" in water:
        water["CT"] = teos.CT_from_pt(SA, water["pt"])
    return at_pressure(water, p)


def at_pressure(water: Points, p: Array) -> Points:
    """Move the water to the pressure `p` without exchanging heat, and return its new variables.

    A metre of a variant's depth is taken for a decibar.
    """
    teos, SA, CT = _teos(), water["SA"], water["CT"]
    moved = {"p": p, "depth": p, "pt": teos.pt_from_CT(SA, CT), "t": teos.t_from_CT(SA, CT, p)}
    return water | moved


def true_density(water: Points, of_reference_salinity: bool = False) -> Array:
    teos = _teos()
    SA = teos.SR_from_SP(water["SP"]) if of_reference_salinity else water["SA"]
    values: Array = teos.rho_t_exact(SA, water["t"], water["p"])
    return values


def true_properties(water: Points, state: Sequence[str]) -> Points:
    """Compute the water's density, alpha, beta and sound speed from the Gibbs function.

    alpha and beta are derivatives by the variant's own variables, which `state` names.
    """
    teos, in_situ = _teos(), (water["SA"], water["t"], water["p"])
    alpha, beta = {
        "CT": (teos.alpha_wrt_CT_t_exact, teos.beta_const_CT_t_exact),
        "pt": (teos.alpha_wrt_pt_t_exact, teos.beta_const_pt_t_exact),
        "t": (teos.alpha_wrt_t_exact, teos.beta_const_t_exact),
    }[state[1]]
    return {
        density.rho.name: true_density(water),
        density.alpha.name: alpha(*in_situ),
        density.beta.name: beta(*in_situ) * (float(uPS.value) if state[0] == "SP" else 1),
        density.sound_speed.name: teos.sound_speed_t_exact(*in_situ),
    }


def distances(first: Points, second: Points) -> Array:
    """The distance in metres from each first point to its second, negative if that is southward."""
    lon, lat = (
        np.stack([own.get(n, 0 * own["lat"]) for own in (first, second)]) for n in ("lon", "lat")
    )
    along: Array = _teos().distance(lon, lat, axis=0)[0] * np.sign(lat[1] - lat[0])
    return along
