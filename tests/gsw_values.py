"""What gsw gives for one of seaeos's kernels, at one point."""

import gsw
import numpy as np

from seaeos_gen.emit.targets.python_package import top_level_name
from seaeos_gen.notation import Layers

_BETWEEN_STATIONS = {
    "separation": lambda *v: gsw.distance(v[0:2], v[2:4], v[4:6]),
    "velocity": lambda *v: gsw.geostrophic_velocity(np.array([v[0:2]]), v[2:4], v[4:6], v[6])[0],
}


def gsw_values(catalog, function, arguments):
    """A number for each result, or None if gsw has no such function."""
    name, entry = top_level_name(catalog, function), function.entry
    if function.name in _BETWEEN_STATIONS:
        values = _BETWEEN_STATIONS[function.name](*arguments)
    elif not hasattr(gsw, name) or sum(entry.orders) > 2:
        return None
    elif isinstance(entry.group, Layers):
        pairs = [np.array(arguments[n : n + 2], float) for n in range(0, len(arguments) - 1, 2)]
        values = getattr(gsw, name)(*pairs, *arguments[2 * len(pairs) :])
    else:
        values = getattr(gsw, name)(*entry.orders, *arguments)
    return np.ravel(values).astype(float).tolist()
