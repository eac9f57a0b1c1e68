"""What a target is."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..module import Module
from ..printer import Printer

Files = dict[str, str]


@dataclass(frozen=True)
class Target:
    """printers: every printer that its files use. The audit proves what each of them prints.
    files: from the package's name and its modules, each file's path and text.
    comments: a one-line comment in each kind of file, by suffix.
    """

    name: str
    printers: Sequence[Printer]
    files: Callable[[str, Sequence[Module]], Files]
    comments: Mapping[str, str]
