"""The record that describes a target, which is one kind of output, such as C or Fortran."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..module import Module
from ..printer import Printer

Files = dict[str, str]


class Listing(NamedTuple):
    """The summary of one module from which a target makes the files that a package has once.

    It is plain data, so that it can be sent between processes.
    """

    heading: list[str]
    submodules: list[str]
    exports: dict[str, tuple[str, str]]
    explains_absences: bool
    contents: Any  # The Contents of c_runtime.py.


@dataclass(frozen=True)
class Target:
    """One kind of output that `--target` can name, with the functions that generate its files.

    printers: every printer that its files use. The audit proves what each of them prints.
    files: from the package's name and some modules, each file's path and text.
    comments: a one-line comment in each kind of file, by its suffix, or its name if it has none.
    has_both_precisions: its files hold a module's single form too, whatever precision is asked for.
    package_files: what a package has once, such as the run-time library. It takes the package's
        name, its modules' listings and their files.
    listing: what `package_files` must know of a module, from the package's name and the module.
    edition: the file in editions/ that chooses its functions, if it is one of GSW's editions.
    is_default: it is written when no target is named.
    """

    name: str
    printers: Sequence[Printer]
    files: Callable[[str, Sequence[Module]], Files]
    comments: Mapping[str, str]
    has_both_precisions: bool = False
    package_files: Callable[[str, Sequence[Listing], Files], Files] | None = None
    listing: Callable[[str, Module], Listing] | None = None
    edition: str = ""
    is_default: bool = True
