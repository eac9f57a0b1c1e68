"""Text filters for the templates, which wrap lines and keep a user's words from acting as code."""

import re
import textwrap
from collections.abc import Iterable, Sequence

WIDTH = 100
_REMARK_COLUMN = 36
# What definitions are written with. No linter or editor takes these for other characters.
_MATHEMATICS = "∂²³∫Σ"


def plain(text: str) -> str:
    """Reduce text to one line of printable characters, with single spaces between its words."""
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
    """Remove the outermost parentheses from a printed expression, if it begins with one."""
    return expression[1:-1] if expression.startswith("(") else expression


def literal(text: str) -> str:
    """Write text as a Python string literal in ASCII."""
    return '"' + text.encode("unicode_escape").decode().replace('"', '\\"') + '"'


def indexed(code: str, arrays: Iterable[str]) -> str:
    """Add the index (i) to each of the `arrays` in a Fortran statement, for use in a loop."""
    return re.sub(rf"(?<![\w.])({'|'.join(arrays)})\b(?!\()", r"\1(i)", code)


def inert(text: str) -> str:
    """Make text safe in a C comment: one line that cannot end or open a comment, or join the next.

    Fortran needs this too, since models pass it through the C preprocessor.
    """
    text = plain(text).replace("\\", "/")
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", text)


def comment(paragraphs: Iterable[str], prefix: str) -> str:
    """Wrap paragraphs as the lines of a C or Fortran comment, each beginning with `prefix`."""
    lines = []
    for text in map(inert, paragraphs):
        # Fortran counts bytes, and a character may take four.
        width = (WIDTH - len(prefix)) // (1 if text.isascii() else 3)
        hanging = "  " if " = " in text else ""
        lines += textwrap.wrap(text, width, subsequent_indent=hanging) or [""]
    return "\n".join((prefix + line).rstrip() for line in lines)


def paragraphs(texts: Iterable[str], indent: str, bullet: str = "") -> str:
    """Wrap each text as a paragraph for a terminal, with a hanging indent."""
    hanging = indent + " " * (len(bullet) or 4)
    return "\n".join(_filled(plain(text), indent + bullet, hanging) for text in texts)


def remarked(equation: str, remark: str) -> str:
    """Lay out an equation for a terminal, with its remark in a column beside it, or under it."""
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
    """Lay out rows of cells as a table for a terminal, with its columns aligned."""
    cells = [list(map(plain, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def c_comment(text: str, indent: int) -> str:
    """Write text as a whole C comment, /* ... */, on as few lines as it needs."""
    lines = comment([text], " " * (indent + 6)).splitlines()
    return " " * indent + "/* " + f"\n{' ' * indent} * ".join(map(str.lstrip, lines)) + " */"


def docstring(text: str, indent: int = 0) -> str:
    """Escape and wrap `text`, so that it reads back the same from inside a Python docstring.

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
    """Escape a word for a docstring, and cut it into pieces that each fit on a line.

    One character may take ten columns once it is escaped.
    """
    escaped = [
        char if char in _MATHEMATICS else char.encode("unicode_escape").decode().replace('"', '\\"')
        for char in word
    ]
    size = 40 if sum(map(len, escaped)) <= 40 else 8
    return ["".join(escaped[start : start + size]) for start in range(0, len(word), size)]


def latex(text: str) -> str:
    """Escape text for pdfLaTeX. A character that its basic fonts lack becomes a code point."""
    return "".join(
        char if char.isascii() and (char.isalnum() or char in " .,:;()=+-/*!?'")
        else rf"\texttt{{\char{ord(char)}}}" if char.isascii()
        else f"[U+{ord(char):04X}]"
        for char in plain(text)
    )  # fmt: skip
