"""Check the unread columns of a table, so that no part of a value is dropped without notice."""

import re
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from ..errors import excerpt
from .numbers import in_plain_characters, is_number, parse_decimal
from .sheet import LABEL, Sheet


def _words(text: str) -> re.Pattern[str]:
    return re.compile(f"(?<![a-z])({'|'.join(text.split())})s?(?![a-z])")


_SIGN = _words("sign sgn")
_EXPONENT = _words(r"exponent expo? e?exp10 power pow x?10\^?")
_FACTOR = _words("scale scaling factor multiplier mult times divisor denominator")
# Such columns hold numbers of any size and sign, and none is part of the value.
_MEASURE = _words("error err uncertainty unc sd std stdev stderr sigma tolerance lat lon time")
# Such columns may hold the number of a row, a table or a page.
_REFERENCE = _words(
    "note footnote comment remark description source ref reference citation doi year table page "
    "eq eqn equation section line number nr no row id index term unit"
)
_PLUSES = {"", "+", "(+)", "plus", "pos", "positive", "1", "+1", "1.0"}
_SIGNS = {"+", "-", "(+)", "(-)", "plus", "minus", "pos", "neg", "positive", "negative"}
_NUMBER = re.compile(r"[-+(]* ?[0-9.][-+0-9.,/ ed]*\)?")
_POWER_OF_TEN = re.compile(r"[x*] ?1.*|(10 ?(\^|\*\*)|1(\.0*)?[ed][-+]?[0-9]|[ed][-+][0-9]|\^).*")


def _plain(cell: str) -> str:
    return (cell if cell.isascii() else in_plain_characters(cell)).lower()


def _could_count(cell: str) -> bool:
    return cell in _SIGNS or bool(_NUMBER.fullmatch(cell) or _POWER_OF_TEN.fullmatch(cell))


def refuse_parts_of_values(sheet: Sheet, column: str, values: Sequence[Fraction]) -> bool:
    """Refuse a column that is named for a sign, an exponent or a factor, and would change a value.

    Returns True if the column has such a name but changes nothing, so that it is safe to drop.
    Returns False if it has no such name.
    """
    if not any(kind.search(column) for kind in (_SIGN, _EXPONENT, _FACTOR)):
        return False
    cells = sheet.cells(column)
    texts = [_plain(cell).replace(",", ".") for cell in cells]
    pluses = [text in _PLUSES for text in texts]
    # A column may only repeat the signs or the exponents that the values have.
    repeats_signs = all(plus == (v > 0) for plus, v in zip(pluses, values, strict=True) if v)
    for row, written in enumerate(sheet.cells("value")):
        line, cell, text = sheet.lines[row], cells[row], texts[row]
        number = parse_decimal(text, 300).value if is_number(text) else None
        if _SIGN.search(column):
            is_idle = pluses[row] or repeats_signs or not values[row]
        elif _EXPONENT.search(column):
            own = re.search(r"[ed^]([-+]?[0-9]+)$", _plain(written))
            is_idle = number in (0, int(own[1]) if own else 0) or text == "-"
            is_idle = is_idle or not _could_count(text)
        else:
            is_idle = number == 1 or text == "-" or not _could_count(text)
        if not is_idle:
            raise sheet.error(
                line,
                f"the column {excerpt(column)} holds {excerpt(cell)}, which would change the "
                "value; write each value whole, as in -4.5e-3, and delete that column",
            )
    return True


def doubts_of(sheet: Sheet, columns: Collection[str]) -> Iterator[str]:
    """Yield a warning for each of the unread `columns` whose cells could be part of a value.

    The sheet's own warnings come first.
    """
    yield from sheet.doubts
    for column in columns:
        if column != "name" and not _is_remark(column, sheet.cells(column)):
            label = f"the column {excerpt(column)}" if column else "the unnamed first column"
            yield (
                f"{sheet.path}:{sheet.header_line}: {label} holds numbers or signs, and is not "
                "read; if they belong to the values, write each value whole, and if not, delete "
                "the column or name it 'id'"
            )


def _is_remark(column: str, cells: Sequence[str]) -> bool:
    different = set(map(_plain, set(cells)))
    if different <= {"", *_SIGNS}:
        # A dash in every row stands for "none".
        return len(different) == 1
    if _MEASURE.search(column) or (column and LABEL.fullmatch(column)):
        return True
    different -= {"", "-"}
    if all(cell.isascii() and cell.isdigit() and len(cell) < 20 for cell in different):
        # Numbers of rows do not repeat, as powers do. A data frame's may be in any order.
        if len(different) == len(cells):
            numbers = list(map(int, cells))
            if not column or numbers == list(range(numbers[0], numbers[0] + len(cells))):
                return True
        return bool(_REFERENCE.search(column))
    if _REFERENCE.search(column):
        counted = [c for c in different if _could_count(c) and not c.lstrip("(")[:1].isdigit()]
        counted += [c for c in different if c[0] == "1" and _POWER_OF_TEN.fullmatch(c)]
        return not counted or 2 * sum(map(_could_count, different)) < len(different)
    return 2 * sum(map(_could_count, different)) < len(different)
