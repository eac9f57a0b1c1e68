"""Convert pint's quantities to an argument's unit, and refuse other values that carry a unit."""

from typing import Any

import numpy as np

from . import kinds

_PINT_UNITS = {
    "1": "dimensionless",
    "dbar": "decibar",
    "J kg-1": "J/kg",
    "mS cm-1": "mS/cm",
    "kg m-3": "kg/m**3",
    "m3 kg-1": "m**3/kg",
    "J kg-1 K-1": "J/kg/K",
    "s-2": "1/s**2",
    "m2 s-2": "m**2/s**2",
}
_FRACTIONS = frozenset({"percent", "permille", "ppm"})
_PRACTICAL_SALINITY = frozenset(
    {"practical_salinity_unit", "practical_salinity_units", "psu", "pss"}
)


def has_unit(value: object) -> bool:
    # astropy, unyt and quantities subclass ndarray, and would lose their unit in silence.
    subclass = isinstance(value, np.ndarray) and (hasattr(value, "unit") or hasattr(value, "units"))
    return subclass or kinds.is_quantity(value)


def magnitude(function: str, name: str, unit: str, value: Any) -> Any:
    """Convert a pint quantity to `unit` and return its plain numbers, or raise TypeError.

    To pint, psu, percent, g/kg and degrees are all pure numbers, and it would turn any of them into
    any other. So these units are told apart by the factors that they are made of.
    """
    if not (unit and kinds.is_quantity(value)):
        wanted = f" in {unit}" if unit else ""
        raise TypeError(f"{function}: {name} carries a unit; pass plain numbers{wanted}")
    made_of = {factor.lower().removesuffix("_78") for factor in value._units}
    is_practical = bool(made_of & _PRACTICAL_SALINITY)
    if name == "SP":
        if list(value._units.values()) != ([1] if is_practical else []):
            raise TypeError(f"{function}: SP must be a pure number or in psu, not in {value.units}")
        return value.magnitude
    if is_practical:
        raise TypeError(
            f"{function}: {name} is in {value.units}, which names Practical Salinity; "
            + ("convert it with SA_from_SP" if unit == "g/kg" else f"give it in {unit}")
        )
    try:
        converted = value.m_as(_PINT_UNITS.get(unit, unit))
    except TypeError as error:
        raise TypeError(f"{function}: {name} must be convertible to {unit}: {error}") from None
    if not _means_the_same(unit, value):
        found = f"is in {value.units}" if made_of else "is a pure number"
        wanted = "as a pure number" if unit == "1" else f"in {unit}"
        raise TypeError(f"{function}: {name} {found}; give it {wanted}")
    return converted


def _means_the_same(unit: str, value: Any) -> bool:
    registry, factors = value._REGISTRY, list(value._units)
    if unit == "degree":
        return bool(registry.get_root_units(value.units)[1] == registry.radian)
    if unit == "1":
        return _FRACTIONS.issuperset(factors)
    dimensions = {factor: dict(registry.get_dimensionality(factor)) for factor in factors}
    if unit == "g/kg":
        return bool(factors) and all(
            f in _FRACTIONS or d == {"[mass]": 1} for f, d in dimensions.items()
        )
    return all(dimensions.values())
