"""Read a TOML file, so that each error message can name the line that is at fault."""

import difflib
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import BadInput, excerpt
from . import limits
from .text import read_text

_KINDS = {str: "text in quotes", int: "a whole number", bool: "true or false", dict: "a table"}


@dataclass(frozen=True)
class FloatText:
    """A TOML float that is kept as the text in the file, so that no digit is lost."""

    text: str

    def __str__(self) -> str:
        return self.text.replace("_", "")


def suggest(name: str, known: Collection[str]) -> str:
    """A hint for the message about an unknown name: the closest known name, or a list of them."""
    by_lower_case = {option.lower(): option for option in known}
    close = difflib.get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.75)
    if close:
        return f"did you mean {by_lower_case[close[0]]!r}?"
    shown = list(known)[:15]
    return "expected one of " + ", ".join(shown) + (", ..." if len(known) > len(shown) else "")


@dataclass(frozen=True)
class TomlSection:
    """One table of a TOML file, with methods that read its keys and report errors by line.

    `lines` are the lines of the whole file, and `start` is the index at which the table begins.
    """

    path: Path
    lines: list[str]
    values: Mapping[str, Any]
    start: int = 0
    where: str = ""

    def __post_init__(self) -> None:
        for key, value in self.values.items():
            if isinstance(value, dict | list) and len(value) > limits.ENTRIES:
                raise self.error(
                    key, f"{excerpt(key)} has {len(value)} entries; the limit is {limits.ENTRIES}"
                )

    @classmethod
    def read(cls, path: Path) -> "TomlSection":
        text = read_text(path, limits.VARIANT_BYTES)
        try:
            return cls(path, text.split("\n"), tomllib.loads(text, parse_float=FloatText))
        except ValueError as error:
            raise BadInput(f"{path}: not valid TOML: {error}") from None
        except RecursionError:
            raise BadInput(f"{path}: its arrays or tables nest too deeply") from None

    def _line_index(self, key: str) -> int:
        pattern = re.compile(rf"""(^|[{{,.])\s*\[*["']?{re.escape(key)}["']?\s*[=\].]""")
        for index in range(self.start, len(self.lines)):
            if pattern.search(self.lines[index].partition("#")[0]):
                return index
        return self.start

    def place(self, key: str) -> str:
        return f"{self.path}:{self._line_index(key) + 1}"

    def error(self, key: str, cause: str) -> BadInput:
        return BadInput(f"{self.place(key)}: {cause}")

    @contextmanager
    def blame(self, key: str) -> Iterator[None]:
        """Turn a ValueError within the `with` block into a BadInput at the line of `key`."""
        try:
            yield
        except ValueError as error:
            raise self.error(key, f"{key}: {error}") from None

    def allow_only(self, known: Collection[str]) -> None:
        for key in self.values:
            if key not in known:
                raise self.error(key, f"unknown key {excerpt(key)}; {suggest(key, known)}")

    def get(self, key: str, kind: type = object, default: Any = ...) -> Any:
        if key not in self.values:
            if default is ...:
                raise BadInput(
                    f"{self.path}:{self.start + 1}: the key {key!r} is missing{self.where}"
                )
            return default
        if kind is not object and type(self.values[key]) is not kind:
            raise self.error(key, f"{key} must be {_KINDS[kind]}")
        return self.values[key]

    def choice(self, key: str, options: Collection[str], default: Any = ...) -> str:
        value: str = self.get(key, str, default)
        if value not in options:
            raise self.error(key, f"{key} is {excerpt(value)}; expected {' or '.join(options)}")
        return value

    def section(self, key: str, default: Any = ...) -> "TomlSection":
        return TomlSection(
            self.path,
            self.lines,
            self.get(key, dict, default),
            self._line_index(key),
            f" from {key}",
        )

    def within(self, key: str, tables: Sequence[Mapping[str, Any]]) -> Iterator["TomlSection"]:
        """Yield a section for each of the `tables`, which are the items of the list under `key`.

        Each section starts at the line that has the table's name.
        """
        start = self._line_index(key)
        for table in tables:
            quoted = re.compile(rf"""["']{re.escape(str(table.get("name")))}["']""")
            lines = range(start, len(self.lines))
            start = next((index for index in lines if quoted.search(self.lines[index])), start)
            yield TomlSection(self.path, self.lines, table, start, f" from one of the {key}")

    def sections(self, key: str) -> Iterator["TomlSection"]:
        entries = self.values.get(key, [])
        if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
            raise self.error(key, f"write each {key} under its own [[{key}]]")
        header = re.compile(rf"\s*\[\[\s*{key}\s*\]\]")
        starts = (index for index, line in enumerate(self.lines) if header.match(line))
        for entry in entries:
            yield TomlSection(self.path, self.lines, entry, next(starts, self.start))
