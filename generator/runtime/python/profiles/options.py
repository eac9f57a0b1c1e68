"""Read and check the options of a column function, which are one value each for a whole call."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import shared
from ..inputs import preparing
from ..inputs.limits import beyond, limit_of
from ..inputs.warning import warn
from .along import Along
from .scan import CHOICES, Options
from .scanning import Scanner


def read_options(
    along: Along, scanner: Scanner, defaults: Options, given: Mapping[str, Any]
) -> Options:
    """Convert the given options to the scan's form, or raise an error that names the wrong one."""
    found: dict[str, Any] = {}
    for name, value in given.items():
        if choices := CHOICES.get(name):
            if not isinstance(value, str) or value not in choices:
                raise ValueError(f"{along.name}: {name} must be one of {choices}, not {value!r}")
            found[name] = choices.index(value)
        elif value is None and scanner.scan.kind == shared.THRESHOLD:
            found[name] = -math.inf if name == "p_ref" else 0.0
        elif name == "p_ref":
            found[name] = _reference(along, scanner, value)
        elif name == "factor":
            found[name] = _factor(along.name, scanner.scan.kind == shared.ROTATED, value)
        else:
            change = "K" if given.get("criterion") == "temperature" else "kg m-3"
            unit = change if name == "threshold" else "dbar"
            found[name] = number = preparing.one_number(along.name, name, unit, value)
            if not number > 0:
                raise ValueError(f"{along.name}: {name} must be above 0, not {number}")
    return defaults._replace(**found)


def are_several(value: Any) -> bool:
    """True if an option is an array with a number for each profile, and not a single number."""
    if isinstance(value, list | tuple | range):
        return len(value) != 1 or are_several(value[0])
    return math.prod(getattr(value, "shape", ())) != 1


def _reference(along: Along, scanner: Scanner, value: Any) -> float:
    name = scanner.names[shared.PER_COLUMN]
    number = preparing.one_number(along.name, name, along.units[along.vertical], value)
    low, high = scanner.ranges[shared.VERTICAL]
    if number < low or number > high:
        for text in beyond(name, limit_of(scanner.limits, along.vertical), np.array(number)):
            warn(along.name, text)
    if scanner.scan.kind == shared.INTEGRAL and along.places == "profiles" and number < 0:
        raise ValueError(f"{along.name}: {name} must not be negative")
    return number


def _factor(function: str, is_scale: bool, value: Any) -> float:
    """Read the option `factor`, or `scale_factor` if `is_scale`, as one finite number.

    MRST divides by its factor, so that must not be 0. The scale factor of one curve may be 0.
    """
    name = "scale_factor" if is_scale else "factor"
    number = preparing.one_number(function, name, "", value)
    if not (math.isfinite(number) and (number or is_scale)):
        wanted = "a finite number" if is_scale else "a finite number other than 0"
        raise ValueError(f"{function}: {name} must be {wanted}, not {number}")
    return number
