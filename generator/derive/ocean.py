"""Test whether points lie in the oceanographic funnel, and place points within it."""

from functools import cache

from ..notation import At
from ..physics import funnel
from ..symbolic.numeric import Array, Points
from .conventions import new_library
from .regions import values_at
from .scope import Scope

FUNNEL_BOX = funnel.BOX


@cache
def _scope() -> Scope:
    return Scope(new_library())


def in_funnel(points: Points) -> Array:
    return values_at(_scope(), funnel.sampled, points)


def across_funnel(SA_share: Array, CT_share: Array, pressure: Array) -> Points:
    """Place points in the funnel, at these pressures and these shares of its width in SA and CT.

    A share of 0 is on the fresh or the cold wall, and 1 is on the salty or the warm wall.
    """
    (_, saltiest), (_, hottest), _ = FUNNEL_BOX.values()
    low = values_at(_scope(), funnel.freshest, {"p": pressure})
    points = {"SA": low + SA_share * (saltiest - low), "p": pressure}
    low = values_at(_scope(), funnel.nearly_coldest, points)
    high = values_at(_scope(), At(funnel.warmest, {"CT": int(hottest)}), points)
    return {"SA": points["SA"], "CT": low + CT_share * (high - low), "p": pressure}
