"""Define spiciness, and its inverses, which give SA and CT from density and spiciness.

Spiciness measures water's change in character along a surface of potential density.
"""

from sympy import Eq

from ..notation import (
    Argument,
    Box,
    D,
    Empirical,
    Named,
    Region,
    Solve,
    Table,
    amount,
    define,
    equals,
    function,
    helper,
    pure,
    result,
)
from ..symbolic.operations import AtMost, Blank, Expr, Magnitude, Valid, larger
from .arguments import ARGUMENTS, CT, SA
from .density import sigma0, sigma1, sigma2
from .inverses import CT_maxdensity
from .needs import SPICINESS
from .parabola import either_side

_table = Table("spiciness")

# fmt: off
spiciness0 = define(
    "spiciness0", (SA, CT), _table.part("spiciness0", "kg m-3"), "kg m-3",
    "spiciness referred to 0 dbar",
    needs=SPICINESS, example=(35, 10),
)
spiciness1 = define(
    "spiciness1", (SA, CT), _table.part("spiciness1", "kg m-3"), "kg m-3",
    "spiciness referred to 1000 dbar",
    needs=SPICINESS,
)
spiciness2 = define(
    "spiciness2", (SA, CT), _table.part("spiciness2", "kg m-3"), "kg m-3",
    "spiciness referred to 2000 dbar",
    needs=SPICINESS,
)

# Back to SA and CT. Along an isopycnal, spiciness is least near the temperature of maximum density,
# so cold, nearly fresh water has two roots. The warmer is taken.

_WATERS = {SA: (0, 42), CT: (-5, 40)}
_COLDEST, _WARMEST = _WATERS[CT]
_SPICINESS_NOISE, _SALINITY_ROUNDING = pure("1e-13"), pure("1e-9")


def _water_with(
    sigma: Expr, spiciness: Expr, its_sigma: Argument, its_spiciness: Argument
) -> tuple[Expr, Expr]:
    """The SA and CT of the water that has this density and spiciness."""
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
              fit=[its_sigma**n for n in range(6)], over=Region(Box(_WATERS), made=made)),
        "degC", "temperature of the least spiciness",
    )
    least = larger(turning, _COLDEST)
    waters = Region(Box(_WATERS), made=made, only=AtMost(least, CT))
    # Each step of a solver is a copy of all the above, so these guesses are fitted closely.
    guess = Named("CT_parabola", either_side(CT, least, along - its_spiciness, slope, curvature)[0])
    rise = Named("CT_rise", guess - least)
    temperature = helper(
        "CT_on_isopycnal", Solve(Eq(along, its_spiciness), unknown=CT, start=20), "degC",
        "temperature at this spiciness",
        computed_as=helper(
            "CT_spicy",
            Solve(Eq(along, its_spiciness), unknown=CT, bounds=(least, _WARMEST), over=waters,
                  fit=[rise**n * its_sigma**m for n in range(2, 6) for m in range(3)],
                  start=guess, noise=_SPICINESS_NOISE),
            "degC", "the warmer root",
        ),
    )
    found = salinity.at(CT=temperature)
    in_range = helper(
        "SA_in_range",
        Valid(AtMost(Magnitude(Empirical("1", found - 21)), 21 + _SALINITY_ROUNDING), found),
        "g/kg", "Absolute Salinity",
    )
    return in_range, temperature + Blank(in_range)


def _inverse(name: str, sigma: Expr, spiciness: Expr, pressure: int) -> None:
    arguments = its_sigma, its_spiciness = ARGUMENTS[sigma.name], ARGUMENTS[spiciness.name]
    salinity, temperature = _water_with(sigma, spiciness, *arguments)
    # What the docs state, and nothing of the solver's: it holds from 1 K above the densest water.
    stated = Region(
        Box({SA: (0, 42), CT: (-5, 40)}),
        made={its_sigma: sigma.of("poly75"), its_spiciness: spiciness},
        only=AtMost(CT_maxdensity.of("poly75").at(p=pressure) + amount(1, "K"), CT),
    )
    function(
        name, arguments, f"SA and CT from {sigma.name} and {spiciness.name}",
        result("SA", salinity, "g/kg", "Absolute Salinity", evidence=equals(SA),
               standard_name="sea_water_absolute_salinity"),
        result("CT", temperature, "degC", "Conservative Temperature", evidence=equals(CT),
               standard_name="sea_water_conservative_temperature"),
        needs=SPICINESS, range={its_sigma: (-8, 44), its_spiciness: (-26, 19)}, tried_at=stated,
        note="Both are NaN outside SA 0 to 42 and CT -5 to 40. Of two waters, it gives the warmer.",
    )


_inverse("SA_CT_from_sigma0_spiciness0", sigma0, spiciness0, 0)
_inverse("SA_CT_from_sigma1_spiciness1", sigma1, spiciness1, 1000)
_inverse("SA_CT_from_sigma2_spiciness2", sigma2, spiciness2, 2000)
# fmt: on
