"""Define the conversions between Practical, Reference, Absolute and Preformed Salinity."""

from typing import Any

from ..notation import (
    Constant,
    Empirical,
    LookUp,
    amount,
    define,
    function,
    helper,
    pure,
    result,
)
from ..symbolic.operations import AtMost, Below, Blank, Expr, Nearest, Valid, Where, all_of
from .arguments import SA, SP, SR, Sstar, lat, lon, p
from .constants import SSO, uPS
from .needs import COMMON, SALINITY

# fmt: off
SR_from_SP = define(
    "SR_from_SP", (SP,), uPS * SP, "g/kg", "Reference Salinity", result="SR",
    needs=COMMON, standard_name="sea_water_reference_salinity", example=(35,), in_single=True,
)
SP_from_SR = define(
    "SP_from_SR", (SR,), SR / uPS, "1", "Practical Salinity", result="SP",
    needs=COMMON, standard_name="sea_water_practical_salinity",
)

# In the open ocean the composition comes from the atlas of McDougall et al. (2012).

_ATLAS: Any = {"needs": SALINITY, "range": {lat: (-86, 90)}}
_R = LookUp("SAAR", "1", "Absolute Salinity Anomaly Ratio", (p, lon, lat))
_r = Constant("r", "0.35", "1")

SAAR = define(
    "SAAR", (p, lon, lat), _R, "1", "Absolute Salinity Anomaly Ratio", **_ATLAS,
)
deltaSA_atlas = define(
    "deltaSA_atlas", (p, lon, lat),
    LookUp("deltaSA", "g/kg", "Absolute Salinity Anomaly", (p, lon, lat)), "g/kg",
    "Absolute Salinity Anomaly of the atlas", **_ATLAS,
)
Fdelta = define(
    "Fdelta", (p, lon, lat), (1 + _r) * _R / (1 - _r * _R), "1",
    "ratio of Absolute to Preformed Salinity, less one", **_ATLAS,
)

# In the Baltic it comes from the salt that rivers bring (Feistel et al., 2010).

east = helper(
    "east", Empirical("degree", lon - 360 * Nearest(lon / 360)), "degree",
    "longitude from -180 to 180",
)
western_shore = helper(
    "western_shore",
    Empirical("degree", Where(AtMost(lat, 59), 7 + (59 - lat) * pure("5.6") / 9,
                              7 + (lat - 59) * 19 / 10)),
    "degree", "western limit of the Baltic",
)
in_Baltic = helper(
    "in_Baltic",
    all_of(Below(50, lat), Below(lat, 69), Below(7, east), AtMost(western_shore, east),
           AtMost(east, Empirical("degree", 95 - lat))),
    "1", "whether the position is in the Baltic",
)
_RIVERS = amount("0.087", "g/kg")
_baltic_SA = _RIVERS + (SSO - _RIVERS) * SP / 35


def _baltic_SP(salinity: Expr) -> Expr:
    return 35 * (salinity - _RIVERS) / (SSO - _RIVERS)


def _by_sea(baltic: Expr, elsewhere: Expr) -> Expr:
    """Choose the value `baltic` at a position in the Baltic, and `elsewhere` at any other.

    A pressure that is NaN gives NaN in the Baltic too.
    """
    return Where(in_Baltic, baltic + Blank(_R), elsewhere)


_BALTIC: Any = {
    "needs": SALINITY, "range": {lon: (15, 25), lat: (55, 62)},
    "note": "It holds in all of the Baltic, and is NaN elsewhere.",
}
SA_from_SP_Baltic = define(
    "SA_from_SP_Baltic", (SP, lon, lat), Valid(in_Baltic, _baltic_SA), "g/kg", "Absolute Salinity",
    result="SA", summary="Absolute Salinity from Practical Salinity, in the Baltic", **_BALTIC,
    standard_name="sea_water_absolute_salinity",
)
SP_from_SA_Baltic = define(
    "SP_from_SA_Baltic", (SA, lon, lat), Valid(in_Baltic, _baltic_SP(SA)), "1",
    "Practical Salinity",
    result="SP", summary="Practical Salinity from Absolute Salinity, in the Baltic", **_BALTIC,
    standard_name="sea_water_practical_salinity",
)

# Conversions, anywhere.

SA_from_SP = define(
    "SA_from_SP", (SP, p, lon, lat), _by_sea(_baltic_SA, uPS * SP * (1 + _R)), "g/kg",
    "Absolute Salinity", result="SA", summary="Absolute Salinity from Practical Salinity", **_ATLAS,
    standard_name="sea_water_absolute_salinity", in_single=True,
)
SP_from_SA = define(
    "SP_from_SA", (SA, p, lon, lat), _by_sea(_baltic_SP(SA), SA / (uPS * (1 + _R))), "1",
    "Practical Salinity", result="SP", summary="Practical Salinity from Absolute Salinity",
    **_ATLAS, standard_name="sea_water_practical_salinity",
)
Sstar_from_SP = define(
    "Sstar_from_SP", (SP, p, lon, lat), _by_sea(_baltic_SA, uPS * SP * (1 - _r * _R)), "g/kg",
    "Preformed Salinity", result="Sstar", summary="Preformed Salinity from Practical Salinity",
    **_ATLAS, standard_name="sea_water_preformed_salinity",
)
function(
    "SA_Sstar_from_SP", (SP, p, lon, lat),
    "Absolute and Preformed Salinity from Practical Salinity",
    *(result(name, own, "g/kg", own.description, standard_name=own.standard_name)
      for name, own in (("SA", SA_from_SP), ("Sstar", Sstar_from_SP))),
    **_ATLAS,
)
SP_from_Sstar = define(
    "SP_from_Sstar", (Sstar, p, lon, lat),
    _by_sea(_baltic_SP(Sstar), Sstar / (uPS * (1 - _r * _R))), "1",
    "Practical Salinity", result="SP", summary="Practical Salinity from Preformed Salinity",
    **_ATLAS, standard_name="sea_water_practical_salinity",
)
SA_from_Sstar = define(
    "SA_from_Sstar", (Sstar, p, lon, lat), Sstar * (1 + _R) / (1 - _r * _R), "g/kg",
    "Absolute Salinity", result="SA", summary="Absolute Salinity from Preformed Salinity", **_ATLAS,
    standard_name="sea_water_absolute_salinity",
)
Sstar_from_SA = define(
    "Sstar_from_SA", (SA, p, lon, lat), SA * (1 - _r * _R) / (1 + _R), "g/kg",
    "Preformed Salinity", result="Sstar", summary="Preformed Salinity from Absolute Salinity",
    **_ATLAS, standard_name="sea_water_preformed_salinity",
)
deltaSA_from_SP = define(
    "deltaSA_from_SP", (SP, p, lon, lat), _by_sea(_baltic_SA - uPS * SP, uPS * SP * _R), "g/kg",
    "Absolute Salinity Anomaly", result="deltaSA",
    summary="Absolute Salinity Anomaly from Practical Salinity", **_ATLAS,
)
# fmt: on
