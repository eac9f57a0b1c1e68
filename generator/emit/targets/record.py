"""What a target is."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..module import Module
from ..printer import Printer

Files = dict[str, str]


@dataclass(frozen=True)
class Target:
    """printers: every printer that its files use. The audit proves what each of them prints.
    files: from the package's name and some modules, each file's path and text.
    comments: a one-line comment in each kind of file, by suffix.
    has_both_precisions: its files hold a module's single form too, whatever precision is asked for.
    """

    name: str
    printers: Sequence[Printer]
    files: Callable[[str, Sequence[Module]], Files]
    comments: Mapping[str, str]
    has_both_precisions: bool = False
