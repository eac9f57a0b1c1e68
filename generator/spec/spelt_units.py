"""Recognise units as people spell them in a header or an attribute, and convert between them.

Examples are kg/m3, kg m^-3, J/(kg K), deg C and psu.
"""

import re
from fractions import Fraction

from ..errors import excerpt
from .numbers import with_carets
from .units import in_base_units

_SPELLINGS = {
    r"(°|deg(rees?)?[ _]?)c(elsius)?\b|^(celsius|c)$|℃": "degC",
    r"kelvins?|^k$|deg(rees?)?[ _]?k\b": "K",
    r"\b(decibars?|dbars?|db)\b": "dbar",
    r"\bmet(er|re)s?\b": "m",
    r"^(ppt|\u2030|per ?mille?|parts per thousand)$": "g/kg",
    r"\bpascals?\b": "Pa",
    r"^deg(rees?)?([ _]?(n|north|e|east))?$|^°[ne]?$": "degree",
    r"^(-|none|dimensionless|unitless)$|\b(psu|pss(-?78)?)\b(\^?-1)?": "1",
}
# For each unit, others that an argument may be passed in: the scale to it, and any offset.
_CONVERSIONS = {
    "dbar": {"Pa": "1e-4", "hPa": "1e-2", "kPa": "0.1", "bar": "10", "MPa": "100"},
    "m": {"cm": "1e-2", "km": "1000"},
    "degC": {"K": "1 -273.15"},
    "g/kg": {"kg/kg": "1000"},
}


def is_same_unit(spelt: str, unit: str) -> bool:
    """True if `spelt`, a unit as a person wrote it, is the same unit as `unit`.

    A spelling that cannot be read gives False. So does K, where `unit` is degC.
    """
    text = with_carets(spelt).replace("\u2212", "-").strip()
    for pattern, plain in _SPELLINGS.items():
        text = re.sub(pattern, plain, text, flags=re.IGNORECASE)
    text = re.sub(r"\^|\*\*|[{}]", "", text)
    text = re.sub(r"/\s*\(([^()]*)\)", lambda m: "/" + "/".join(re.split(r"[ .*·]+", m[1])), text)
    text = re.sub(r"\s*/\s*", "/", re.sub(r"[.*·()]", " ", text))
    text = re.sub(r"/1\b|(?<![\w-])1\b", " ", text).strip() or "1"
    try:
        is_same = bool(in_base_units(text) == in_base_units(unit))
    except ValueError:
        return False
    return is_same and (unit != "degC" or text == "degC")


def conversion(spelt: str, unit: str) -> tuple[str, Fraction, Fraction]:
    """Find how to convert values from the unit `spelt` to `unit`, as scale * value + offset.

    Returns the plain name of the spelt unit, the scale and the offset.
    """
    others = _CONVERSIONS.get(unit, {})
    if spelt not in others and is_same_unit(spelt, unit):
        return unit, Fraction(1), Fraction(0)
    if spelt not in others:
        raise ValueError(f"its unit must be {' or '.join([unit, *others])}, not {excerpt(spelt)}")
    scale, _, offset = others[spelt].partition(" ")
    return spelt, Fraction(scale), Fraction(offset or 0)
