"""Signs that an argument is not what the function takes: in its attributes, or in its values.

A large array is judged by a sample, and a lazy one is never read.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..engine import backend
from ..engine.description import Limit
from . import kinds
from .types import Array
from .warning import warn

# A prime, so that the sample seldom falls in step with an array's rows.
_SAMPLE = 251


class _Mislabel(NamedTuple):
    """A unit that files give in the place of the right one.

    The label is taken to be stale unless the largest magnitude lies between `least` and `most`.
    """

    spellings: str
    remedy: str
    least: float = 0
    most: float = math.inf


_SWAPPED = "check the order of the arguments"
# In dbar. A pressure sensor's drift does not reach this, nor does a vacuum.
LEAST_PRESSURE = -20
_PACKING = {"scale_factor": 1, "add_offset": 0}
_METRES = ("m", "meter", "meters", "metre", "metres")
_DEGREES = "(°|deg|degrees?)?"
_MISLABELS = {
    "degC": (
        _Mislabel(f"{_DEGREES}(k|kelvins?)", "subtract 273.15", least=150),
        _Mislabel(f"{_DEGREES}(f|fahrenheit)", "subtract 32 and divide by 1.8", least=25),
        _Mislabel("g/?kg(-1)?|psu|pss-?78", _SWAPPED, least=33),
    ),
    "dbar": (
        _Mislabel("pa|pascals?|n/?m-?2", "divide by 10000", least=12_000),
        _Mislabel("hpa|hectopascals?|mbars?|millibars?", "divide by 100"),
        _Mislabel("kpa|kilopascals?", "divide by 10"),
        _Mislabel("bars?", "multiply by 10", most=1200),
        _Mislabel("mpa|megapascals?", "multiply by 100", most=120),
        _Mislabel("atm|atmospheres?", "multiply by 10.1325", most=1200),
        _Mislabel("psi[ag]?", "multiply by 0.689476"),
    ),
    "Pa": (
        _Mislabel("hpa|hectopascals?|mbars?|millibars?", "multiply by 100", most=1.2e6),
        _Mislabel("dbars?|decibars?", "multiply by 10000", most=12_000),
    ),
    "m": (
        _Mislabel("cm|centimet(er|re)s?", "divide by 100", least=12_000),
        _Mislabel("km|kilomet(er|re)s?", "multiply by 1000", most=12),
    ),
    "mS cm-1": (
        _Mislabel("(s|siemens|mhos?)(/|per)?(m|met(er|re))(-1)?", "multiply by 10", most=10),
        _Mislabel("(u|\u00b5|\u03bc|micro)(s|siemens)(/|per)?cm(-1)?", "divide by 1000", least=100),
    ),
    "g/kg": (
        _Mislabel("kg/?kg(-1)?", "multiply by 1000", most=0.15),
        _Mislabel("(°|deg|degrees?)c|(degrees?)?celsius", _SWAPPED, most=32),
    ),
    "kg m-3": (_Mislabel("g/?cm-?3|kg/?(l|l-1|dm-?3)", "multiply by 1000", most=2),),
    "m3 kg-1": (_Mislabel("cm3/?g(-1)?|(l|dm3)/?kg(-1)?", "divide by 1000", least=0.5),),
    "J kg-1": (_Mislabel("kj/?kg(-1)?", "multiply by 1000", most=700),),
    "degree": (_Mislabel("rad|radians?", "convert it to degrees", most=6.3),),
}


@lru_cache(maxsize=256)
def _mislabel(unit: str, label: str) -> _Mislabel | None:
    spelt = re.sub(r"[\s_.^*]", "", label.lower())
    return next((m for m in _MISLABELS.get(unit, ()) if re.fullmatch(m.spellings, spelt)), None)


def sample(array: Array) -> Array:
    """Its finite, unmasked values: of a large array, some spread evenly through it."""
    chosen = array
    if array.size > 16 * _SAMPLE:
        chosen = array.flat[:: array.size // _SAMPLE | 1]
    values = np.asarray(chosen)
    finite: Array = values[np.isfinite(values) & ~getattr(chosen, "_mask", np.False_)]
    return finite


def _in_memory(value: Any) -> Array | None:
    """A sample of a container's numbers, or None if it is lazy, or all gaps there."""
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
) -> None:
    """Nothing is ever converted on an attribute, since xarray's arithmetic leaves stale ones."""
    for text in _faults(unit, attributes, value):
        warn(function, f"{name} {text}")
    if unit == "dbar" and str(attributes.get("units")) in _METRES:
        check_sign_of_pressure(function, name, _in_memory(value))


def check_sign_of_pressure(function: str, name: str, values: Any) -> None:
    if _may_pass(values, LEAST_PRESSURE, math.inf) and values.dtype.kind in "fi":
        seen = sample(values)
        if 2 * np.count_nonzero(seen < LEAST_PRESSURE) > seen.size:
            warn(function, f"{name} is mostly negative; for a height z, pass p_from_z(z, lat)")


def _faults(unit: str, attributes: Mapping[Any, Any], value: Any) -> Iterator[str]:
    label = attributes.get("units")
    label = label.decode(errors="replace") if isinstance(label, bytes) else label
    if isinstance(label, str) and (wrong := _mislabel(unit, label)):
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


def check_limits(function: str, limits: Sequence[Limit], values: Sequence[Any]) -> None:
    """The values are numbers or NumPy arrays. Both ends of a layer give one warning."""
    texts = []
    for position, low, high, text in limits:
        seen = sample(np.asanyarray(values[position]))
        if seen.size and (float(seen.min()) < low or float(seen.max()) > high):
            texts.append(text)
    for text in dict.fromkeys(texts):
        warn(function, text)


def check_latitude(function: str, lat: Any) -> None:
    if _may_pass(lat, -90, 90) and np.ma.filled((lat < -90) | (lat > 90), False).any():
        raise ValueError(f"{function}: lat must be from -90 to 90")


def _may_pass(values: Any, low: float, high: float) -> bool:
    """Whether it is a NumPy array, and one quick look in C does not find it within the limits."""
    extremes = backend.core and backend.core.extremes(values)
    return extremes[0] < low or extremes[1] > high if extremes else isinstance(values, np.ndarray)
