"""Filters that wrap code, and keep a user's words inert wherever they are written."""

import re
import textwrap
from collections.abc import Iterable, Sequence

WIDTH = 100
_REMARK_COLUMN = 36
# What definitions are written with. No linter or editor takes these for other characters.
_MATHEMATICS = "∂²³∫Σ"


def plain(text: str) -> str:
    """One line of printable characters."""
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def wrap(code: str, indent: int = 0, continuation: str = "") -> str:
    """Break a line of code at the spaces that follow its operators and commas."""
    limit = WIDTH - len(continuation)
    first, *pieces = re.split(r"(?<=[-+*/,?:&=.;|]) ", code)
    lines = [" " * indent + first]
    for piece in pieces:
        if len(lines[-1]) + 1 + len(piece) > limit:
            lines.append(" " * (indent + 4) + piece)
        else:
            lines[-1] += f" {piece}"
    return f"{continuation}\n".join(lines)


def bare(expression: str) -> str:
    """Without its outermost parentheses."""
    return expression[1:-1] if expression.startswith("(") else expression


def literal(text: str) -> str:
    """A Python string literal in ASCII."""
    return '"' + text.encode("unicode_escape").decode().replace('"', '\\"') + '"'


def indexed(code: str, arrays: Iterable[str]) -> str:
    """A Fortran statement as it stands in a loop over the arrays."""
    return re.sub(rf"(?<![\w.])({'|'.join(arrays)})\b(?!\()", r"\1(i)", code)


def inert(text: str) -> str:
    """One line that cannot end or open a C comment, or splice the next line.

    Fortran needs this too, since models pass it through the C preprocessor.
    """
    text = plain(text).replace("\\", "/")
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", text)


def comment(paragraphs: Iterable[str], prefix: str) -> str:
    """Lines of a C or Fortran comment."""
    lines = []
    for text in map(inert, paragraphs):
        # Fortran counts bytes, and a character may take four.
        width = (WIDTH - len(prefix)) // (1 if text.isascii() else 3)
        hanging = "  " if " = " in text else ""
        lines += textwrap.wrap(text, width, subsequent_indent=hanging) or [""]
    return "\n".join((prefix + line).rstrip() for line in lines)


def paragraphs(texts: Iterable[str], indent: str, bullet: str = "") -> str:
    """Each text as wrapped lines for a terminal, whose later lines hang under the first."""
    hanging = indent + " " * (len(bullet) or 4)
    return "\n".join(_filled(plain(text), indent + bullet, hanging) for text in texts)


def remarked(equation: str, remark: str) -> str:
    """An equation for a terminal, with its remark in a column beside it, or else under it."""
    text, margin = _filled(equation, "  ", " " * 6), " " * _REMARK_COLUMN
    if not remark:
        return text
    start = f"{text:{_REMARK_COLUMN}}" if len(text) < _REMARK_COLUMN - 1 else ""
    lines = _filled(plain(remark), f"{start or margin}# ", f"{margin}# ")
    return lines if start else f"{text}\n{lines}"


def _filled(text: str, first: str, later: str) -> str:
    return textwrap.fill(
        text, WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )


def columns(rows: Sequence[Sequence[str]]) -> str:
    """A table for a terminal, with its cells in line."""
    cells = [list(map(plain, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def c_comment(text: str, indent: int) -> str:
    """A comment of its own, as short as the text allows."""
    lines = comment([text], " " * (indent + 6)).splitlines()
    return " " * indent + "/* " + f"\n{' ' * indent} * ".join(map(str.lstrip, lines)) + " */"


def docstring(text: str, indent: int = 0) -> str:
    """Lines that read back as `text` inside a Python docstring.

    A word too long for a line is broken with a backslash, which Python joins again.
    """
    lines, margin = [], " " * indent
    line = margin
    for word in plain(text).split():
        separator = " " if line.strip() else ""
        for count, piece in enumerate(_escaped_pieces(word)):
            if len(line) + 1 + len(piece) > WIDTH - 4 and line.strip():
                lines.append(f"{line}\\" if count else line)
                line, separator = ("" if count else margin), ""
            line += separator + piece
            separator = ""
    return "\n".join([*lines, line])


def _escaped_pieces(word: str) -> list[str]:
    """Pieces short enough for a line, though a character may take ten once it is escaped."""
    escaped = [
        char if char in _MATHEMATICS else char.encode("unicode_escape").decode().replace('"', '\\"')
        for char in word
    ]
    size = 40 if sum(map(len, escaped)) <= 40 else 8
    return ["".join(escaped[start : start + size]) for start in range(0, len(word), size)]


def latex(text: str) -> str:
    """Text for pdfLaTeX. What its basic fonts lack is written as a code point."""
    return "".join(
        char if char.isascii() and (char.isalnum() or char in " .,:;()=+-/*!?'")
        else rf"\texttt{{\char{ord(char)}}}" if char.isascii()
        else f"[U+{ord(char):04X}]"
        for char in plain(text)
    )  # fmt: skip
