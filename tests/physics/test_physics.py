"""The entries of physics/: their slips and units, and derivatives of every kind."""

import numpy as np
import pytest
import sympy
from support import VARIANTS
from sympy import Eq

from seaeos_gen.audit.reference import Reference
from seaeos_gen.derive.catalog import Catalog, find_home
from seaeos_gen.derive.derivation import Derivation
from seaeos_gen.derive.regions import values_at
from seaeos_gen.derive.units import UnitCheck
from seaeos_gen.notation import D, Integral, Solve, Table, amount, define, helper
from seaeos_gen.notation.slips import Slip
from seaeos_gen.physics import ENTRIES, SUBJECTS
from seaeos_gen.physics import arguments as given
from seaeos_gen.physics.arguments import CT, SA, STATE, P, lat, p, t, z
from seaeos_gen.physics.constants import P0
from seaeos_gen.physics.density import kappa, rho, v
from seaeos_gen.physics.enthalpy import h
from seaeos_gen.physics.gibbs import rho_t_exact
from seaeos_gen.physics.height import grav, p_from_z
from seaeos_gen.physics.needs import ANY_VARIANT, SA_CT_P
from seaeos_gen.physics.salinity import SAAR
from seaeos_gen.spec.loader import built_in
from seaeos_gen.symbolic.elementary import Log
from seaeos_gen.symbolic.operations import Magnitude


@pytest.fixture(autouse=True)
def _forget_new_entries():
    before = dict(ENTRIES)
    yield
    ENTRIES.clear()
    ENTRIES.update(before)


@pytest.mark.parametrize(
    ("definition", "cause"),
    [
        (rho * sympy.Symbol("pp"), "pp is neither an argument nor a quantity"),
        (rho.at(pp=0) * p, "pp is given a value, but rho depends only on CT, SA, p"),
        (rho.at(P=0), "P is given a value"),
        (rho(SA, CT), r"rho takes \(SA, CT, p\), but is given 2 arguments"),
        (rho(SA, CT, 0), "it takes SA, CT, p, but its definition depends on CT, SA$"),
        (D(v, t), "a derivative by t, but specvol depends only on CT, SA, p"),
        (D(v.at(p=0), P) * p, "a derivative by P"),
        (D(v, h), "a derivative by enthalpy"),
        (D(v, CT, trading=(CT, h)), "a derivative by CT, which enthalpy has replaced"),
        (D(v), "by no variable"),
        (Integral(v, z, 0, p), "an integral over z"),
        (0.5 * rho, "is a float"),
        (sympy.sqrt(rho), "is SymPy's own"),
        (sympy.exp(rho), "is SymPy's own"),
        (rho * Table("ice").part("g1", "1"), "the table ice has no part 'g1'"),
        (rho_t_exact, "its definition depends on SA, p, t"),
        (Solve(Eq(rho, 1000), unknown=t, start=0), "does not depend on its unknown, t"),
        (Solve(Eq(rho, t), unknown=t), "needs a start"),
        (Solve(Eq(rho, t), unknown=t, start=lat), "depend on lat, which is not known"),
        (1 + Solve(Eq(rho, t), unknown=t, start=0), "must be a whole definition"),
    ],
)
def test_a_slip_raises_at_once_and_names_the_entry(definition, cause):
    with pytest.raises(Slip, match=f"^mine: .*{cause}"):
        define("mine", STATE, definition, "1", "a trial", needs=SA_CT_P)
    assert "mine" not in ENTRIES


@pytest.mark.parametrize(
    ("name", "about", "cause"),
    [
        ("rho", {}, "already a function"),
        ("mine", {"manuel": "section 2"}, "has no manuel"),
        ("mine", {"example": (35, 10)}, "must have 3 arguments"),
    ],
)
def test_a_slip_in_the_rest_of_an_entry(name, about, cause):
    with pytest.raises(Slip, match=f"^{name}: .*{cause}"):
        define(name, STATE, 1 / v, "kg m-3", "a trial", needs=SA_CT_P, **about)


def test_an_entry_that_needs_more_than_it_says():
    define("mine", STATE, rho_t_exact.at(t=CT), "kg m-3", "a trial", needs=ANY_VARIANT)
    derivation = Derivation(built_in("jmd95"))
    with pytest.raises(Slip, match="mine: jmd95 gives no specific Gibbs energy"):
        derivation.results(derivation.catalog.functions[-1])


@pytest.mark.parametrize("definition", [SAAR.at(p=0) * p, D(SAAR, p)])
def test_the_atlas_cannot_be_moved_in_silence(definition):
    define("mine", SAAR.arguments, definition, "1", "a trial", needs=SUBJECTS["salinity"])
    derivation = Derivation(SUBJECTS["salinity"])
    with pytest.raises(Slip, match="mine: the atlas can be read only at"):
        derivation.results(derivation.catalog.functions[-1])


@pytest.mark.parametrize("name", [*SUBJECTS, *VARIANTS])
def test_every_definition_has_its_stated_unit(name):
    catalog = Catalog(find_home(name))
    check = UnitCheck(catalog.variant)
    for function in catalog.functions:
        for own in function.results:
            check.check(own.quantity)
    assert (check.faults, len(check.checked) >= len(catalog.functions)) == ({}, True)


@pytest.mark.parametrize(
    ("definition", "unit", "cause"),
    [
        (kappa, "dbar-1", "but dbar-1 is 1/dbar"),
        (D(v, p) / v, "Pa-1", "is in 1/dbar"),
        (h - (P0 + p) * v, "J kg-1", "adds"),
        (rho - 1000, "kg m-3", "adds"),
        (SA * rho, "kg m-3", "is in g/m"),
        (Log(rho), "1", "takes log of"),
        (rho.at(p=amount(0, "Pa")), "kg m-3", "confuses"),
        (Integral(v, p, 0, p), "J kg-1", "is in dbar"),
        (Solve(Eq(v, given.rho), unknown=CT, start=0), "degC", "equates"),
    ],
)
def test_a_wrong_unit_is_found(definition, unit, cause):
    check = UnitCheck(built_in("poly75"))
    check.check(helper("mine", definition, unit, "a trial"))
    (fault,) = check.faults.values()
    assert fault.startswith("mine: its definition")
    assert cause in fault


@pytest.mark.parametrize(
    "definition",
    [
        D(v, P, trading=(CT, h)),
        D(rho, P, SA, trading=(CT, h)),
        D(rho(SA, CT, 0), CT),
        D(p_from_z, z),
        D(grav, lat),
        D(grav, lat, lat, lat),
        D(Magnitude(CT - 20) * rho, CT),
    ],
    ids=["v_P_wrt_h", "rho_P_SA_wrt_h", "at p = 0", "a guarded root", "sin2", "sin", "abs"],
)
def test_derivatives_that_no_function_takes_yet(definition):
    point = {"SA": 34.7, "CT": 5.3, "p": 808.0, "z": -801.8, "lat": 11.0}
    point |= {"geo_strf_dyn_height": 0.0, "sea_surface_geopotential": 0.0}
    variant, quantity = built_in("poly75"), helper("mine", definition, "1", "a trial")
    derived = values_at(
        Derivation(variant).scope, quantity, {name: np.array([x]) for name, x in point.items()}
    )
    truth = float(Reference(variant).value(quantity, point))
    assert derived == pytest.approx(truth, rel=1e-11, abs=0)
