"""Every function of gsw on one cast, where the cost of the call itself counts most."""

import inspect
import warnings

import gsw
import numpy as np
from measure import at_least, casts, gains, table

import seaeos

LEVELS = (2, 50, 1000)
# Arguments that are one number for a whole cast.
_NUMBERS = {
    "lon": 150.0, "lat": 30.0, "p_ref": 10.0, "saturation_fraction": 0.5, "t_Ih": -10.0,
    "w_Ih": 0.01, "w_seaice": 0.001, "SA_seaice": 5.0, "t_seaice": -5.0,
    "geo_strf_dyn_height": 0.0, "sea_surface_geopotential": 0.0,
}  # fmt: skip
_ORDERS = {"ns": 1, "nt": 0, "np": 0}
_BETWEEN_STATIONS = ("distance", "geostrophic_velocity")
SCALARS = {"Python's": float, "NumPy's": np.float64, "arrays of one": lambda v: np.array([v])}


def _cast(levels):
    """A value of each argument at each level."""
    SA, CT, p = (casts(1, levels, 2000)[name][0] for name in ("SA", "CT", "p"))
    p = p - p[0]
    values = dict.fromkeys(("SA", "SP", "SR", "SK", "Sstar", "SA_bulk", "C", "tracer", "y"), SA)
    values |= dict.fromkeys(("CT", "t", "pt", "pt0", "t68"), CT)
    values |= dict.fromkeys(("p", "p_deep", "x", "pw"), p) | {"p_shallow": p / 2, "z": -p}
    values |= dict.fromkeys(("p_i", "xi"), 0.9 * p) | {"Rt": SA / 35}
    values |= dict.fromkeys(("h", "h_bulk", "h_pot_bulk"), seaeos.enthalpy(SA, CT, p))
    values |= {"rho": seaeos.rho(SA, CT, p), "entropy": seaeos.entropy_from_CT(SA, CT)}
    return values | {"pt0_ice": -CT, "pot_enthalpy_ice": seaeos.enthalpy_ice(-CT, 0)}


def values_for(name, levels, scalar=float):
    """A value of each argument, by name, at which this function has an answer."""
    values = _cast(levels) | {key: scalar(value) for key, value in _NUMBERS.items()} | _ORDERS
    if "ice" in name or name.startswith("SA_freezing"):
        values["t"] = -values["t"] / 20 - 1
    if name.startswith(("SA_freezing", "pressure_freezing")):
        values["CT"] = -values["CT"] / 20 - 2
    if name.endswith("Baltic"):
        values |= {"lon": scalar(20.0), "lat": scalar(58.0)}
    return values


def _arguments(name, levels, scalar):
    """Both libraries take them by position."""
    values = values_for(name, levels, scalar)
    if name in _BETWEEN_STATIONS:
        # A cast for each of two stations.
        field = np.stack([values["CT"], values["CT"] + 1], 1)
        position = np.array([150.0, 151]), np.array([30.0, 31])
        return position if name == "distance" else (field, *position)
    parameters = inspect.signature(getattr(seaeos, name)).parameters.values()
    names = [own.name for own in parameters if own.kind == own.POSITIONAL_OR_KEYWORD]
    return [values[key] for key in names if key in values]


def every_function():
    """The slowest are measured again, since among so many a single turn may be disturbed."""
    names = sorted(n for n in seaeos.__all__ if inspect.isfunction(getattr(gsw, n, None)))
    rows = []
    for levels in LEVELS:
        cases = {}
        for name, (kind, scalar) in ((n, own) for n in names for own in SCALARS.items()):
            values = _arguments(name, levels, scalar)
            has_scalar = any(np.size(value) == 1 and type(value) is not int for value in values)
            if (has_scalar or scalar is float) and _both_take(name, values):
                cases[name, kind] = getattr(gsw, name), getattr(seaeos, name), *values
        first = {case: gains(*own, rounds=3, least=2e-4)[0] for case, own in cases.items()}
        slowest = sorted(first, key=first.get)[:12]
        first |= {case: gains(*cases[case], rounds=15, least=0.002)[0] for case in slowest}
        name, _ = worst = min(slowest, key=first.get)
        mean = np.exp(np.mean(np.log(list(first.values()))))
        count = len({name for name, _ in cases})
        rows.append([levels, count, f"{mean:.2g}", first[worst], f"`{name}`"])
        at_least(1, f"Every function on one cast of {levels} levels, the least", first[worst])
    table(["levels of one cast", "functions", "mean, x gsw", "the least, x gsw", "which"], rows)


def _both_take(name, values):
    """gsw refuses a few of these calls, and has no number for a few more, as for MRST on two
    levels. seaeos must take the rest with no warning."""
    with warnings.catch_warnings(action="ignore"):
        try:
            results = getattr(gsw, name)(*values)
        except (RuntimeError, TypeError, ValueError):
            return False
    if name.endswith("_interp") and np.isnan(results).all():
        return False
    with warnings.catch_warnings(action="error"):
        getattr(seaeos, name)(*values)
    return True
