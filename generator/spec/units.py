"""Parse units in the UDUNITS notation, such as "J kg-1 K-1", into products of base units.

A multiple of a unit counts as another unit: dbar is not Pa, and g is not kg. A formula has to
convert.
"""

import re
from collections import Counter
from functools import cache
from typing import Any

import sympy

_BASES = ("kg", "g", "m", "s", "K", "dbar", "degree", "mS", "cm", "mol", "umol", "nmol", "L", "atm")
_MADE_OF = {"degC": "K", "J": "kg m2 s-2", "Pa": "kg m-1 s-2"}
_FACTOR = re.compile(r"(/?)([A-Za-z]+)(-?[0-9]+)?")


def factors(text: str) -> Counter[str]:
    """Parse a unit into the power of each factor: "g/kg K-1" gives g: 1, kg: -1 and K: -1."""
    if _FACTOR.sub("", text).strip() not in ("", "1"):
        raise ValueError(f"cannot read the unit {text!r}")
    powers: Counter[str] = Counter()
    for divides, name, power in _FACTOR.findall(text):
        powers[name] += int(power or 1) * (-1 if divides else 1)
    return powers


def written(powers: Counter[str]) -> str:
    parts = [name if power == 1 else f"{name}{power}" for name, power in powers.items() if power]
    return " ".join(parts) or "1"


@cache
def in_base_units(text: str) -> Any:
    """Express a unit as a product of powers of the base units, which are SymPy symbols."""
    product = sympy.S.One
    for name, power in factors(text).items():
        if name not in _BASES and name not in _MADE_OF:
            raise ValueError(f"unknown unit {name!r} in {text!r}")
        unit = (
            in_base_units(_MADE_OF[name]) if name in _MADE_OF else sympy.Symbol(name, positive=True)
        )
        product *= unit**power
    return product
