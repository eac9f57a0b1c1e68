"""The regions of water in which the docs say that the functions of freezing give an answer.

The audit tries the functions there. The numbers are typed again on purpose: a region that shared
a solver's bounds, or the points that decide its steps, would shrink with them, and hide a slip.
"""

from ..notation import Argument, Box, Empirical, Region, pure
from ..symbolic.operations import AtMost, Expr, larger
from .arguments import (
    CT,
    SA,
    SA_bulk,
    SA_seaice,
    p,
    saturation_fraction,
    share,
    t_Ih,
    t_seaice,
    w,
    w_Ih,
    w_seaice,
)

_BRINES = {SA: (0, 120), p: (0, 10_000)}
_IN_FREEZING_RANGE = AtMost(Empirical("g/kg", SA + pure("0.014") * p), 190)
_MOST_ICE = pure("0.9")

FREEZING_RANGE = Region(Box(_BRINES), only=_IN_FREEZING_RANGE)
WITH_FRAZIL = Region(Box(_BRINES | {w_Ih: (0, _MOST_ICE)}), only=_IN_FREEZING_RANGE)


def at_freezing(temperature: Argument, freezing_point: Expr) -> Region:
    """The audit's points for water at its freezing point, all over the freezing range.

    There are more points where the water is nearly fresh.
    """
    spans = _BRINES | {saturation_fraction: (0, 1)}
    boxes = Box(spans), Box(spans | {SA: (0, pure("0.05"))})
    return Region(*boxes, made={temperature: freezing_point}, only=_IN_FREEZING_RANGE)


def mixtures(bulk: Argument, enthalpy: Expr) -> Region:
    """The audit's points for mixtures of seawater and ice, whose argument `bulk` is `enthalpy`.

    `w` is the share of ice. A share below zero stands for water above freezing.
    """
    made = {SA_bulk: (1 - larger(w, 0)) * SA, bulk: enthalpy}
    box = Box(_BRINES | {w: (pure("-0.2"), _MOST_ICE)})
    return Region(box, made=made, only=_IN_FREEZING_RANGE)


def beside_ice(CT_f: Expr, t_f: Expr, saltiest: int = 120) -> Region:
    """The audit's points for ice that melts into seawater.

    The seawater is from its freezing point to 40 K above. The ice is from its own freezing point to
    100 K below.
    """
    spans = _BRINES | {SA: (0, saltiest), CT: (0, 40), t_Ih: (-100, pure("-2e-6"))}
    made = {CT: CT_f + CT, t_Ih: t_f.at(SA=0) + t_Ih}
    return Region(Box(spans | {w_Ih: (0, pure("0.4"))}), made=made, only=_IN_FREEZING_RANGE)


def beside_sea_ice(CT_f: Expr, t_f: Expr) -> Region:
    """The audit's points for sea ice that melts into seawater.

    The seawater is from its freezing point to 40 K above. The brine in the sea ice is from 3 g/kg
    saltier than the sea ice itself to 119 g/kg. There is too little of the sea ice to freeze the
    seawater as it melts.
    """
    spans = {SA: (0, 120), p: (0, 5000), CT: (0, 40), SA_seaice: (0, 15), share: (0, 1)}
    freshest = SA_seaice + 3
    made = {CT: CT_f + CT, t_seaice: t_f.at(SA=freshest + share**2 * (119 - freshest))}
    return Region(Box(spans), made=made | {w_seaice: (CT - CT_f + 1) / 200})
