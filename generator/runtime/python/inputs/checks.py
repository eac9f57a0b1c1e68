"""Check an argument's attributes for signs of a wrong unit, a wrong variable or undecoded data.

A units attribute may be stale, so a sample of the values must confirm it. A lazy array is never
read. The check of a latitude's range is here too.
"""

import math
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..engine import backend
from . import kinds
from .types import Array
from .warning import warn

# A prime, so that the sample seldom falls in step with an array's rows.
_SAMPLE = 251


class _Mislabel(NamedTuple):
    """A wrong unit that data files often give for an argument, and the advice for converting it.

    The units attribute is taken to be stale unless the largest magnitude of the values lies between
    `least` and `most`.
    """

    spellings: str
    remedy: str
    least: float = 0
    most: float = math.inf


_SWAPPED = "check the order of the arguments"
_PACKING = {"scale_factor": 1, "add_offset": 0}
_DEGREES = "(°|deg|degrees?)?"
_CELSIUS = "(°|deg|degrees?)c|(degrees?)?celsius"
_SALINITY = "g/?kg(-1)?|psu|pss-?78"
_FEET = "ft|feet|foot|fathoms?"
_RADIANS = _Mislabel("rad|radians?", "convert it to degrees", most=6.3)
# By an argument's name, or else by its unit.
_MISLABELS = {
    "SP": (
        _Mislabel("kg/?kg(-1)?", "multiply by 1000", most=0.15),
        _Mislabel(_CELSIUS, _SWAPPED, most=32),
    ),
    **dict.fromkeys(
        ("R", "Rt"),
        (_Mislabel("[mu]?s/?c?m(-1)?", "it is no ratio; see SP_from_C", least=1.7),),
    ),
    "lat": (_Mislabel("degrees?e(ast)?", _SWAPPED), _RADIANS),
    "degree": (_RADIANS,),
    "degC": (
        _Mislabel(f"{_DEGREES}(k|kelvins?)", "subtract 273.15", least=150),
        _Mislabel(f"{_DEGREES}(f|fahrenheit)", "subtract 32 and divide by 1.8", least=25),
        _Mislabel(_SALINITY, _SWAPPED, least=33),
    ),
    "dbar": (
        _Mislabel("pa|pascals?|n/?m-?2", "divide by 10000", least=12_000),
        _Mislabel("hpa|hectopascals?|mbars?|millibars?", "divide by 100"),
        _Mislabel("kpa|kilopascals?", "divide by 10"),
        _Mislabel("bars?", "multiply by 10", most=1200),
        _Mislabel("mpa|megapascals?", "multiply by 100", most=120),
        _Mislabel("atm|atmospheres?", "multiply by 10.1325", most=1200),
        _Mislabel("psi[ag]?", "multiply by 0.689476"),
        _Mislabel("cm|centimet(er|re)s?", "divide by 100, and see p_from_z", least=12_000),
        _Mislabel("km|kilomet(er|re)s?", "multiply by 1000, and see p_from_z", most=12),
        _Mislabel(_FEET, "convert it to metres, and see p_from_z"),
        _Mislabel(f"{_CELSIUS}|{_SALINITY}", _SWAPPED, most=45),
    ),
    "Pa": (
        _Mislabel("hpa|hectopascals?|mbars?|millibars?", "multiply by 100", most=1.2e6),
        _Mislabel("dbars?|decibars?", "multiply by 10000", most=12_000),
    ),
    "m": (
        _Mislabel("cm|centimet(er|re)s?", "divide by 100", least=12_000),
        _Mislabel("km|kilomet(er|re)s?", "multiply by 1000", most=12),
        _Mislabel(_FEET, "convert it to metres"),
    ),
    "mS cm-1": (
        _Mislabel("(s|siemens|mhos?)(/|per)?(m|met(er|re))(-1)?", "multiply by 10", most=10),
        _Mislabel("(u|\u00b5|\u03bc|micro)(s|siemens)(/|per)?cm(-1)?", "divide by 1000", least=100),
        _Mislabel(
            "(conductivity)?ratio|1|dimensionless|unitless",
            "multiply by 42.914, or use SP_from_R",
            most=2,
        ),
    ),
    "g/kg": (
        _Mislabel("kg/?kg(-1)?", "multiply by 1000", most=0.15),
        _Mislabel(_CELSIUS, _SWAPPED, most=32),
    ),
    "kg m-3": (_Mislabel("g/?cm-?3|kg/?(l|l-1|dm-?3)", "multiply by 1000", most=2),),
    "m3 kg-1": (_Mislabel("cm3/?g(-1)?|(l|dm3)/?kg(-1)?", "divide by 1000", least=0.5),),
    "J kg-1": (_Mislabel("kj/?kg(-1)?", "multiply by 1000", most=700),),
}
_VARIABLES = {
    "sea_water_temperature": "in-situ temperature",
    "sea_water_potential_temperature": "potential temperature",
    "sea_water_conservative_temperature": "Conservative Temperature",
    "sea_water_absolute_salinity": "Absolute Salinity",
    "sea_water_reference_salinity": "Reference Salinity",
    "sea_water_preformed_salinity": "Preformed Salinity",
}
_IN_SITU, _POTENTIAL, _CONSERVATIVE, *_IN_GRAMS = _VARIABLES
# CF's standard names that an argument must not have. Practical Salinity may stand for SA, and
# potential temperature for CT: arithmetic passes those labels on, and CMIP's are meant so.
_OTHER_VARIABLES = {
    "t": (_POTENTIAL, _CONSERVATIVE),
    "pt": (_IN_SITU, _CONSERVATIVE),
    "pt0": (_IN_SITU, _CONSERVATIVE),
    "CT": (_IN_SITU,),
    "SP": _IN_GRAMS,
}


@lru_cache(maxsize=256)
def _mislabel(name: str, unit: str, label: str) -> _Mislabel | None:
    spelt = re.sub(r"[\s_.^*]", "", label.lower())
    known = _MISLABELS.get(name) or _MISLABELS.get(unit, ())
    return next((own for own in known if re.fullmatch(own.spellings, spelt)), None)


def sample(array: Array) -> Array:
    """Return the finite, unmasked values of an array, or an evenly spread sample if it is large."""
    chosen = array
    if array.size > 16 * _SAMPLE:
        chosen = array.flat[:: array.size // _SAMPLE | 1]
    values = np.asarray(chosen)
    finite: Array = values[np.isfinite(values) & ~getattr(chosen, "_mask", np.False_)]
    return finite


def _in_memory(value: Any) -> Array | None:
    """Return a sample of a container's numbers, or None if it is lazy or the sample is all gaps."""
    if kinds.is_labelled(value):
        value = value.data
    elif kinds.is_pandas(value):
        value = value.iloc[:: max(1, len(value) // _SAMPLE)].to_numpy(na_value=np.nan)
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "fiu":
        return None
    values = sample(value)
    return values if values.size else None


def check_attributes(
    function: str, name: str, unit: str, attributes: Mapping[Any, Any], value: Any
) -> bool:
    """Warn of each mistake that an argument's attributes reveal, and return True if there is any.

    Values are never converted because of an attribute, since xarray's arithmetic leaves stale ones.
    """
    texts = list(_faults(name, unit, attributes, value))
    for text in texts:
        warn(function, f"{name} {text}")
    return bool(texts)


def _text(attributes: Mapping[Any, Any], key: str) -> str:
    text = attributes.get(key, "")
    return (text.decode(errors="replace") if isinstance(text, bytes) else str(text)).strip()


def _faults(name: str, unit: str, attributes: Mapping[Any, Any], value: Any) -> Iterator[str]:
    if (variable := _text(attributes, "standard_name")) in _OTHER_VARIABLES.get(name, ()):
        yield (
            f"has the standard_name of {_VARIABLES[variable]}, which is another variable; "
            "convert it, or if that is done, correct the attribute"
        )
    if wrong := _mislabel(name, unit, label := _text(attributes, "units")):
        values = _in_memory(value)
        if values is None or wrong.least < float(np.abs(values, dtype=float).max()) <= wrong.most:
            yield (
                f"has the units attribute {label!r}, but is taken as {unit}; {wrong.remedy}, "
                "or if that is done, correct the attribute"
            )
    # Packed values are whole numbers.
    is_whole = getattr(getattr(value, "dtype", None), "kind", "") in ("i", "u")
    if is_whole and any(
        np.any(attributes.get(key, same) != same) for key, same in _PACKING.items()
    ):
        yield "has scale_factor or add_offset, and is still packed; decode it as you open the file"
        return
    fills = [np.asarray(attributes[k]) for k in ("_FillValue", "missing_value") if k in attributes]
    fills = [fill for fill in fills if fill.dtype.kind in "fiu"]
    values = _in_memory(value) if fills else None
    if values is not None and any((values == np.reshape(fill, (-1, 1))).any() for fill in fills):
        yield "holds its fill value, which is taken for a number; mask it as you open the file"


def check_latitude(function: str, lat: Any) -> None:
    if _may_pass(lat, -90, 90) and np.ma.filled((lat < -90) | (lat > 90), False).any():
        raise ValueError(f"{function}: lat must be from -90 to 90")


def _may_pass(values: Any, low: float, high: float) -> bool:
    """True if `values` is a NumPy array that may hold a value below `low` or above `high`.

    It is False for an array only if one quick look in C finds all the values within the limits.
    """
    extremes = backend.core and backend.core.extremes(values)
    return extremes[0] < low or extremes[1] > high if extremes else isinstance(values, np.ndarray)
