"""Derive the properties that drive ocean dynamics, to compare a variant with the Gibbs function."""

import contextlib
from collections.abc import Sequence
from functools import cache

import sympy

from ..notation import Needs
from ..physics import ENTRIES, density, salinity, temperature
from ..physics.accuracy import DYNAMICS
from ..physics.potentials import table_rho, table_v
from ..spec.loader import built_in
from ..symbolic.library import Library
from ..symbolic.numeric import Points, evaluate_all
from ..symbolic.operations import Expr, NotOffered
from ..symbolic.steps import at
from .conventions import names_in_state
from .derivation import Derivation
from .scope import Scope
from .units import unit_text

# Where IAPWS-08 gives the density of seawater at pressure, with a little supercooling.
GIBBS_VALIDITY: dict[str, tuple[float, float]] = {"SA": (0, 42), "CT": (-6, 40), "p": (0, 10_000)}


def units(state: Sequence[str]) -> dict[str, str]:
    return {quantity.name: unit_text(quantity, names_in_state(state)) for quantity in DYNAMICS}


def properties(library: Library, v: Expr, state: Sequence[str]) -> dict[str, Expr]:
    """Derive density, alpha, sound speed and the rest of DYNAMICS from the specific volume `v`.

    A property is left out if it has no meaning in the variables `state`, or for this `v`.
    """
    scope = Scope(library, None, names_in_state(state), {table_v: v, table_rho: 1 / v})
    found = {}
    for quantity in DYNAMICS:
        needs = ENTRIES[quantity.name].needs
        if isinstance(needs, Needs) and needs.met_by(tuple(state), False):
            with contextlib.suppress(NotOffered):
                found[quantity.name] = scope(quantity)
    return found


@cache
def _standard() -> Derivation:
    return Derivation(built_in("exact"))


def as_teos(state: Sequence[str]) -> dict[str, Expr]:
    """Express TEOS-10's SA, CT and p in the three variables that `state` names.

    Water given by SP is taken to have Reference Composition, and a metre of depth to be a decibar.
    """
    S, T, p = map(sympy.Symbol, state)
    scope = _standard().scope
    SA = S if S.name == "SA" else scope(salinity.SR_from_SP)
    to_CT = {"pt": temperature.CT_from_pt, "t": temperature.CT_from_t}
    CT = at(scope(to_CT[T.name]), SA=SA, p=p) if T.name in to_CT else T
    return {"SA": SA, "CT": CT, "p": p}


def gibbs_properties(state: Sequence[str], points: Points) -> Points:
    standard = _standard()
    v = at(standard.scope(density.v), **as_teos(state))
    return evaluate_all(properties(standard.library, v, state), points)
