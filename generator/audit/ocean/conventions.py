"""Interpret a netCDF variable's unit, direction and missing values, by the CF conventions."""

import importlib
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import BadInput
from ...spec.spelt_units import is_same_unit
from ...symbolic.numeric import Array

SALINITY = "g/kg"
_PACKING = ("scale_factor", "add_offset", "_Unsigned")
# netCDF writes this where nothing was written, if the variable has no _FillValue.
_DEFAULT_FILL = 9.969209968386869e36
# Units that files spell in ways that UDUNITS misreads: it takes C for a coulomb.
_OFTEN_MISSPELT = ("degC", "K", "dbar", "Pa", "m", "degree", SALINITY)


def library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise BadInput(
            '--ocean needs xarray, netCDF4 and cf-units: pip install "seaeos[xarray]"'
        ) from None


def conversion(label: str, unit: str) -> tuple[float, float] | None:
    """The factor and offset that convert from a file's unit, `label`, to `unit`.

    The result is None if there is no such conversion.
    """
    # Practical Salinity is a number near 35, whether its label is psu, 1 or 1e-3.
    is_number = re.fullmatch(r"1(\.0*)?", label) or (
        is_same_unit(label, "1") and not is_mass_ratio(label)
    )
    if not label or (is_number and unit == SALINITY):
        return 1, 0
    label = next((plain for plain in _OFTEN_MISSPELT if is_same_unit(label, plain)), label)
    if label == unit:
        return 1, 0
    cf_units = library("cf_units")
    try:
        with cf_units.suppress_errors():
            theirs, ours = cf_units.Unit(label), cf_units.Unit(unit)
            zero, one, two = theirs.convert(np.arange(3.0), ours)
    except ValueError:
        return None
    # UDUNITS also converts a reciprocal, and takes an angle for a pure number.
    is_linear = np.isfinite(zero) and np.isclose(two - one, one - zero)
    if not is_linear or ("rad" in theirs.definition) != ("rad" in ours.definition):
        return None
    # Its factors have rounding errors, where most are exact decimals.
    return float(f"{one - zero:.12g}"), float(f"{zero:.12g}")


def is_mass_ratio(label: str) -> bool:
    """Whether a unit of salinity names a mass, as kg/kg does."""
    return bool(re.search(r"(?<![a-z])k?g(?![a-z])|gram", label))


def is_upward(attributes: Mapping[Any, Any]) -> bool:
    """True if a vertical coordinate's attributes say that it increases upward, as a height does."""
    is_height = re.match(r"height|altitude", str(attributes.get("standard_name", "")).strip())
    direction = str(attributes.get("positive", "up" if is_height else "down"))
    return direction.strip().lower().startswith("up")


class Validity:
    """The rules that tell a netCDF variable's data from its missing or invalid values.

    xarray has already unpacked the variable, and masked its _FillValue.
    """

    def __init__(self, variable: Any) -> None:
        self._variable = variable
        stated = {**variable.encoding, **variable.attrs}
        self._missing = self._numbers([stated.get("missing_value"), _DEFAULT_FILL])
        ends: list[Any] = list(np.ravel(stated.get("valid_range", ())))
        ends = ends if len(ends) == 2 else [stated.get("valid_min"), stated.get("valid_max")]
        self._bounds = []
        for is_least, end in zip((True, False), ends, strict=True):
            is_turned = self._is_packed(end) and stated.get("scale_factor", 1) < 0
            self._bounds += [(is_least != is_turned, bound) for bound in self._numbers([end])]

    def _is_packed(self, number: Any) -> bool:
        """True if a number from an attribute, such as valid_min, is packed like the stored values.

        CF gives these attributes the packed type, but many files give them the unpacked one.
        """
        encoding = self._variable.encoding
        is_whole, stored = np.asarray(number).dtype.kind in "iu", encoding.get("dtype")
        is_like = is_whole or (stored is not None and stored.kind == "f")
        return is_like and not encoding.keys().isdisjoint(_PACKING)

    def _numbers(self, attributes: list[Any]) -> list[Any]:
        """Extract the attributes' numbers, unpacked and rounded exactly as the data values are."""
        found, own = [], self._variable
        for number in (n for value in attributes if value is not None for n in np.ravel(value)):
            # An attribute that is no number says nothing.
            with suppress(ValueError, TypeError), np.errstate(all="ignore"):
                if self._is_packed(number):
                    packing = {key: own.encoding[key] for key in _PACKING if key in own.encoding}
                    stored = np.array([number]).astype(own.encoding["dtype"])
                    if stored[0] != number and "_Unsigned" not in packing:
                        continue
                    xarray = library("xarray")
                    number = xarray.decode_cf(xarray.Dataset({"v": ("n", stored, packing)})).v[0]
                found.append(
                    own.dtype.type(float(number)) if own.dtype.kind == "f" else float(number)
                )
        return found

    def masked(self, values: Array) -> Array:
        """Convert the values to doubles, with NaN in the place of each missing or invalid value."""
        invalid = np.isin(values, self._missing)
        for is_least, bound in self._bounds:
            invalid |= values < bound if is_least else values > bound
        return np.where(invalid, np.nan, values.astype(float))
