"""Report a mistake in physics/ by its file, line and cause, in the place of a traceback."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import BadInput
from ..symbolic.operations import NotOffered


class Slip(BadInput):
    """The error for a mistake in an entry of physics/. The message names the entry and cause."""


def place_being_run() -> str:
    """The file and line of the top-level statement that is now running, as FILE:LINE."""
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    return f"{frame.f_code.co_filename}:{frame.f_lineno}"


def _cause(error: Exception) -> str:
    """The error's message, after its kind if the message alone would not say what is wrong."""
    is_plain = type(error) in (Slip, TypeError, ValueError)
    return str(error) if is_plain else f"{type(error).__name__}: {error}"


@contextmanager
def slips_in(folder: Path) -> Iterator[None]:
    """While the files of this folder are imported, report any error at the line that led to it."""
    try:
        yield
    except SyntaxError as error:
        raise Slip(f"{error.filename}:{error.lineno}: {error.msg}") from error
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        *_, last = (own for own in frames if Path(own.filename).parent == folder)
        raise Slip(f"{last.filename}:{last.lineno}: {_cause(error)}") from error


@contextmanager
def blaming(place: str, name: str) -> Iterator[None]:
    """While an entry is used, report any unexpected error as a slip in it, at `place`."""
    try:
        yield
    except (BadInput, NotOffered, OSError, MemoryError):
        raise
    except Exception as error:
        raise Slip(f"{place}: {name}: {_cause(error)}") from error
