"""Parse numbers exactly, in the forms in which papers and spreadsheets write them."""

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
_EXPONENT = re.compile(
    r"(?i)[x*\u00d7\u00b7\u22c5] ?10.*|[\u00d7\u00b7\u22c5]"
    r"|(\^|10\^|[ed] ?)[({]?[-+\u2212\u2013]?\d+[)}]?"
)
_SPLIT_AT_COMMA = re.compile(
    r"[-+\u2212]?([0-9]+,[0-9]+|[1-9][0-9]{0,2},[0-9]{3}\.[0-9]*)([eEdD][-+]?[0-9]+)?"
)
_BEGINS_AS_NUMBER = re.compile(r"(?i)[-+\u2010-\u2013\u2212]? ?(\.?[0-9]|nan$|inf)")


@dataclass(frozen=True)
class Decimal:
    """A written number: its exact value, and the size of one unit in its last digit."""

    value: Fraction
    last_digit: Fraction


def with_carets(text: str) -> str:
    """Rewrite each superscript in the text with a caret, so that a raised -3 becomes ^-3."""
    if text.isascii():
        return text
    return re.sub(
        f"[{_SUPERSCRIPTS}]+", lambda run: "^" + run[0].translate(_FROM_SUPERSCRIPT), text
    )


def in_plain_characters(text: str) -> str:
    """Replace the dashes, spaces, times signs and superscripts of a typeset number with ASCII."""
    return " ".join(with_carets(text).translate(_PLAIN).split())


def begins_as_number(text: str) -> bool:
    """True if the text begins like a number, and so was meant as one, even if it is mistyped."""
    return bool(_BEGINS_AS_NUMBER.match(text))


def could_continue(number: str, remark: str, delimiter: str) -> bool:
    """True if the cells `number` and `remark` could be one number that the delimiter has split."""
    if _EXPONENT.fullmatch(with_carets(remark)) or (
        delimiter == " " and remark.lower() in ("x", "e")
    ):
        return True
    if delimiter == "," and _SPLIT_AT_COMMA.fullmatch(f"{number},{remark}"):
        return True
    # A further group of digits. Between tabs, 500 and 101 may well be a pressure and a station.
    is_whole = number.lstrip("+-\u2212").isdigit()
    if delimiter == " " or not is_whole or re.match(r"0[0-9]", remark):
        in_fours = re.search(r"[.,][0-9]{4}$", number) and remark.isdigit() and delimiter == " "
        return bool(in_fours) or is_number(f"{number} {remark}".replace(",", "."))
    return False


def is_number(text: str) -> bool:
    try:
        parse_decimal(text, largest_exponent=300)
    except ValueError:
        return False
    return True


def parse_decimal(text: str, largest_exponent: int = limits.DECIMAL_EXPONENT) -> Decimal:
    """Read a number whose decimal mark is a point. Raises ValueError with the cause."""
    match = _NUMBER.fullmatch(in_plain_characters(text))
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
