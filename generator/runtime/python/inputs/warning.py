"""Issue the warnings about a call's arguments, so that they always point at the caller's line.

All of them belong to one category, InputWarning.
"""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any

from ..contents import PACKAGE

# A file, a line and a module.
Origin = tuple[str, int, str]


class InputWarning(UserWarning):
    """A warning that an argument is probably not what the function takes.

    The result is computed all the same.
    """

    __module__ = PACKAGE


class PrecisionWarning(InputWarning, RuntimeWarning):
    """A warning that single precision is not enough for the function."""


_deferred: ContextVar[Origin | None] = ContextVar("origin", default=None)
_explained: ContextVar[list[str] | None] = ContextVar("explained", default=None)
_shown: dict[str, dict[Any, Any]] = {}


def _callers_frame() -> FrameType:
    """Return the frame that called into the package, whatever libraries the call went through."""
    frame: FrameType | None = sys._getframe()
    caller = sys._getframe()
    while frame is not None:
        if f"{frame.f_globals.get('__package__')}.".startswith(f"{PACKAGE}.") and frame.f_back:
            caller = frame.f_back
        frame = frame.f_back
    return caller


def origin() -> Origin:
    frame = _callers_frame()
    return frame.f_code.co_filename, frame.f_lineno, frame.f_globals.get("__name__", "")


@contextmanager
def on_behalf_of(line: Origin | None) -> Iterator[None]:
    """Make the warnings inside this context point at the given line of source.

    A lazy task uses this, since its warnings belong to the line that asked for the task.
    """
    token = _deferred.set(line)
    try:
        yield
    finally:
        _deferred.reset(token)


@contextmanager
def once_each(blamed: Sequence[str] = ()) -> Iterator[None]:
    """Suppress repeated warnings inside this context, so that one mistake gives one warning.

    Warnings about the arguments named in `blamed` are suppressed too, as they have had one already.
    """
    token = _explained.set([*(_explained.get() or ()), *(f"{name} " for name in blamed)])
    try:
        yield
    finally:
        _explained.reset(token)


def warn(function: str, text: str, category: type[Warning] = InputWarning) -> None:
    """Issue a warning that points at the caller's line, unless `once_each` suppresses it.

    A text about one argument must begin with that argument's name.
    """
    if (explained := _explained.get()) is not None:
        if text.startswith(tuple(explained)):
            return
        explained.append(text)
    file, line, module = _deferred.get() or origin()
    warnings.warn_explicit(
        f"{function}: {text}", category, file, line, module, _shown.setdefault(file, {})
    )
