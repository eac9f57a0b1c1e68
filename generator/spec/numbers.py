"""Numbers as papers and spreadsheets write them."""

import re
from dataclasses import dataclass
from fractions import Fraction

from ..errors import excerpt
from . import limits

_PLAIN = str.maketrans(
    "\u2212\u2010\u2011\u2012\u2013\u00a0\u2009\u202f\u2007\u00d7\u00b7\u22c5",
    "-----    xxx",
)
_SUPERSCRIPTS = "\u207a\u207b\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
_FROM_SUPERSCRIPT = str.maketrans(_SUPERSCRIPTS, "+-0123456789")
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)\ ?
    (?P<whole>[0-9]{1,3}(?:\ [0-9]{3})+|[0-9]*)
    (?:\.(?P<fraction>(?:[0-9]{3}\ |[0-9]{5}\ )*[0-9]*))?
    (?:\ ?[ed]\ ?(?P<exponent>[+-]?[0-9]{1,9})
      |\ ?[x*]\ ?10\ ?(?:(?:\^|\*\*)\ ?[({]?|(?=-))(?P<power>[+-]?[0-9]{1,9})[)}]?)?""",
    re.VERBOSE | re.IGNORECASE,
)


@dataclass(frozen=True)
class Decimal:
    """A written number: its exact value, and the size of one unit in its last digit."""

    value: Fraction
    last_digit: Fraction


def with_carets(text: str) -> str:
    """With ^-3 for a raised -3."""
    return re.sub(
        f"[{_SUPERSCRIPTS}]+", lambda run: "^" + run[0].translate(_FROM_SUPERSCRIPT), text
    )


def is_number(text: str) -> bool:
    try:
        parse_decimal(text, largest_exponent=300)
    except ValueError:
        return False
    return True


def parse_decimal(text: str, largest_exponent: int = limits.DECIMAL_EXPONENT) -> Decimal:
    """Read a number whose decimal mark is a point. Raises ValueError with the cause."""
    match = _NUMBER.fullmatch(" ".join(with_carets(text).translate(_PLAIN).split()))
    if not match or not (match["whole"] or match["fraction"]):
        raise ValueError(f"{excerpt(text)} is not a number")
    fraction = (match["fraction"] or "").replace(" ", "")
    digits = match["whole"].replace(" ", "") + fraction
    exponent = int(match["exponent"] or match["power"] or 0)
    if len(digits) > limits.DIGITS:
        raise ValueError(f"{excerpt(text)} has more than the limit of {limits.DIGITS} digits")
    if abs(exponent) > largest_exponent:
        raise ValueError(f"{excerpt(text)} has an exponent beyond the limit of {largest_exponent}")
    unit = Fraction(10) ** (exponent - len(fraction))
    return Decimal(int(match["sign"] + digits) * unit, unit)
