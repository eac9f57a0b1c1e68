"""Spiciness: a measure of water's change in character along a surface of potential density."""

from typing import Any

from sympy import Eq

from ..notation import (
    Argument,
    Box,
    D,
    Empirical,
    Region,
    Solve,
    Table,
    amount,
    define,
    exact,
    function,
    helper,
    official,
    result,
)
from ..symbolic.operations import AtMost, Blank, Expr, Magnitude, Valid, larger
from .arguments import ARGUMENTS, CT, SA
from .density import sigma0, sigma1, sigma2
from .needs import SPICINESS
from .parabola import either_side

_table = Table("spiciness")

# fmt: off
spiciness0 = define(
    "spiciness0", (SA, CT), _table.part("spiciness0", "kg m-3"), "kg m-3",
    "spiciness referred to 0 dbar",
    needs=SPICINESS, evidence=official("spiciness0", "0.186514201"), example=(35, 10),
)
spiciness1 = define(
    "spiciness1", (SA, CT), _table.part("spiciness1", "kg m-3"), "kg m-3",
    "spiciness referred to 1000 dbar",
    needs=SPICINESS, evidence=official("spiciness1", "0.349268170"),
)
spiciness2 = define(
    "spiciness2", (SA, CT), _table.part("spiciness2", "kg m-3"), "kg m-3",
    "spiciness referred to 2000 dbar",
    needs=SPICINESS, evidence=official("spiciness2", "0.506297385"),
)

# Back to SA and CT. Along an isopycnal, spiciness is least near the temperature of maximum density,
# so cold, nearly fresh water has two roots. The warmer is taken.

_WATERS = {SA: (0, 42), CT: (-5, 40)}
_COLDEST, _WARMEST = _WATERS[CT]
_SPICINESS_NOISE, _SALINITY_ROUNDING = exact("1e-13"), exact("1e-9")


def _water_with(
    sigma: Expr, spiciness: Expr, its_sigma: Argument, its_spiciness: Argument
) -> tuple[Expr, Expr, Region]:
    """SA, CT, and waters at which to try them."""
    made = {its_sigma: sigma.of("poly75"), its_spiciness: spiciness}
    salinity = helper(
        "SA_on_isopycnal",
        Solve(Eq(sigma.of("poly75"), its_sigma), unknown=SA, start=its_sigma,
              fit=(1, its_sigma, CT, CT**2, CT * its_sigma),
              over=Region(Box(_WATERS | {SA: (-8, 60)}), made=made)),
        "g/kg", "salinity at this density",
    )
    along = helper("along", spiciness.at(SA=salinity), "kg m-3", "spiciness along the isopycnal")
    slope, curvature = D(along, CT), D(along, CT, CT)
    turning = helper(
        "CT_least",
        Solve(Eq(slope, 0), unknown=CT, order=2, start=4 - its_sigma / 4,
              fit=(1, its_sigma, its_sigma**2), over=Region(Box(_WATERS), made=made)),
        "degC", "temperature of the least spiciness",
    )
    least = larger(turning, _COLDEST)
    waters = Region(Box(_WATERS), made=made, only=AtMost(least, CT))
    temperature = helper(
        "CT_on_isopycnal", Solve(Eq(along, its_spiciness), unknown=CT, start=20), "degC",
        "temperature at this spiciness",
        computed_as=helper(
            "CT_spicy",
            Solve(Eq(along, its_spiciness), unknown=CT, bounds=(least, _WARMEST), over=waters,
                  start=either_side(CT, least, along - its_spiciness, slope, curvature)[0],
                  noise=_SPICINESS_NOISE),
            "degC", "the warmer root",
        ),
    )
    found = salinity.at(CT=temperature)
    in_range = helper(
        "SA_in_range",
        Valid(AtMost(Magnitude(Empirical("1", found - 21)), 21 + _SALINITY_ROUNDING), found),
        "g/kg", "Absolute Salinity",
    )
    well_posed = Region(Box(_WATERS), made=made, only=AtMost(least + amount(1, "K"), CT))
    return in_range, temperature + Blank(in_range), well_posed


def _inverse(name: str, sigma: Expr, spiciness: Expr, *evidence: Any) -> None:
    arguments = its_sigma, its_spiciness = ARGUMENTS[sigma.name], ARGUMENTS[spiciness.name]
    salinity, temperature, tried_at = _water_with(sigma, spiciness, *arguments)
    function(
        name, arguments, f"SA and CT from {sigma.name} and {spiciness.name}",
        result("SA", salinity, "g/kg", "Absolute Salinity", evidence=evidence[0],
               standard_name="sea_water_absolute_salinity"),
        result("CT", temperature, "degC", "Conservative Temperature", evidence=evidence[1],
               standard_name="sea_water_conservative_temperature"),
        needs=SPICINESS, range={its_sigma: (-8, 44), its_spiciness: (-26, 19)}, tried_at=tried_at,
        note="Both are NaN outside SA 0 to 42 and CT -5 to 40. Of two waters, it gives the warmer.",
    )


_inverse("SA_CT_from_sigma0_spiciness0", sigma0, spiciness0,
         official("SA_spicsig0", "34.6940658"), official("CT_spicsig0", "5.32041359"))
_inverse("SA_CT_from_sigma1_spiciness1", sigma1, spiciness1,
         official("SA_spicsig1", "34.6940658"), official("CT_spicsig1", "5.32041359"))
_inverse("SA_CT_from_sigma2_spiciness2", sigma2, spiciness2,
         official("SA_spicsig2", "34.6940658"), official("CT_spicsig2", "5.32041359"))
# fmt: on
