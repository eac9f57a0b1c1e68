"""Read a file as text, whatever its encoding and its line endings."""

import codecs
import re
from pathlib import Path

from ..errors import BadInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, limit: int) -> str:
    """Read a text file of at most `limit` bytes, and turn every line ending into a newline."""
    try:
        if path.exists() and not path.is_file():
            raise BadInput(f"{path}: not a regular file")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise BadInput(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise BadInput(f"{path}: larger than the limit of {limit:,} bytes")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise BadInput(f"{path}: a workbook or archive, not text; save it as CSV")
    text = _decode(path, data)
    if "\0" in text:
        raise BadInput(f"{path}: not a text file")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r\r" in text:
        text = re.sub(r"(?<!\r)\r++\n", "\n", text)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(path: Path, data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) // 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise BadInput(f"{path}: byte {error.start} is not valid {encoding}") from None
    # Windows code pages agree on ASCII and on the dashes that can stand in a number.
    return data.decode("cp1252", errors="replace")
