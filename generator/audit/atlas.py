"""Look up values in the salinity atlas, as an independent reference for the audit.

It works one point at a time, from the raw nodes. It shares no code with the runtime's look-up,
which the audit checks against it.
"""

import bisect
import math
from functools import cache
from typing import Any

import numpy as np

from ..spec.atlas_folder import atlas_array

_ISTHMUS = ((260, 272.59, 276.5, 278.65, 280.73, 292), (19.55, 13.97, 9.6, 8.1, 9.33, 3.4))


@cache
def _nodes(name: str) -> Any:
    return atlas_array(name).tolist()


def _is_atlantic(x: float, y: float) -> bool:
    return bool(y >= np.interp(x, *_ISTHMUS))


def look_up(name: str, p: float, lon: float, lat: float) -> float:
    if not (math.isfinite(lon) and -86 <= lat <= 90 and p > -math.inf):
        return math.nan
    x, levels = lon % 360, _nodes("p")
    i, j = min(int(x / 4), 89), min(int((lat + 86) / 4), 43)
    u, w = x / 4 - i, (lat + 86) / 4 - j
    weights = {
        (i + a, j + b): (u if a else 1 - u) * (w if b else 1 - w) for a in (0, 1) for b in (0, 1)
    }
    count = max(_nodes("ndepth")[a][b] for a, b in weights)
    if not count:
        return 0.0
    p = min(p, levels[count - 1])
    k = min(max(bisect.bisect_right(levels, p) - 1, 0), 43)
    near = list(weights)
    if 260 <= x <= 291.999 and 3.4 <= lat <= 19.55:
        near = [(a, b) for a, b in near if _is_atlantic(4 * a, 4 * b - 86) == _is_atlantic(x, lat)]

    def on_level(level: int) -> float:
        usable = {(a, b): v for a, b in near if not math.isnan(v := _nodes(name)[a][b][level])}
        mean = sum(usable.values()) / len(usable) if usable else 0.0
        return float(sum(weight * usable.get(corner, mean) for corner, weight in weights.items()))

    above, below = on_level(k), on_level(k + 1)
    return float(above + (p - levels[k]) / (levels[k + 1] - levels[k]) * (below - above))
