"""Prepare an argument for use: read it from its file, convert its unit, and check its attributes.

This is the first step for every argument that is more than a number or a bare array.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import checks, kinds, quantities, reading

_ATTRIBUTES = (
    "units",
    "standard_name",
    "scale_factor",
    "add_offset",
    "_FillValue",
    "missing_value",
)


def prepared(
    function: str, name: str, unit: str, value: Any, blamed: list[str] | None = None
) -> Any:
    """Return an argument ready for use: read from its file, with any unit converted and removed.

    A container such as a DataArray stays that kind of container. If the argument's attributes give
    a warning, its name is added to `blamed`.
    """
    if type(value) in kinds.PLAIN:
        return value
    if isinstance(value, (list, tuple)):
        array = reading.as_plain_array(value)
        if array is not None:
            return array
        return [prepared(function, name, unit, item, blamed) for item in value]
    attributes, library = None, kinds.library_of(value)
    if library == "xarray":
        # Not `.data`, which would read a file.
        data = getattr(getattr(value, "variable", value), "_data", None)
        if type(data) is not np.ndarray and quantities.has_unit(data):
            return value.copy(deep=False, data=quantities.magnitude(function, name, unit, data))
        attributes = value.attrs
    elif library == "pandas":
        attributes = value.attrs
    elif kinds.is_float_array(value):
        return value
    elif quantities.has_unit(value):
        return quantities.magnitude(function, name, unit, value)
    elif kinds.is_file_variable(value):
        attributes, value = _attributes_in_file(value), value[...]
    is_wrong = attributes and checks.check_attributes(function, name, unit, attributes, value)
    if is_wrong and blamed is not None:
        blamed.append(name)
    return value


def one_number(function: str, name: str, unit: str, value: Any) -> float:
    if type(value) not in (float, int):
        value = prepared(function, name, unit, value)
        if np.size(value) != 1:
            raise ValueError(f"{function}: {name} must be one number")
        value = np.ma.filled(reading.as_array(function, name, value).astype(float), np.nan).item()
    return float(value)


def _attributes_in_file(variable: Any) -> Mapping[str, Any]:
    attributes = getattr(variable, "attrs", None)
    if isinstance(attributes, Mapping):
        return attributes
    return {key: getattr(variable, key) for key in _ATTRIBUTES if hasattr(variable, key)}
