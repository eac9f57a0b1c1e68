"""The one category of warning about a call, which always points at the caller's line."""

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
    """An argument is probably not what the function takes. The result is computed all the same."""

    __module__ = PACKAGE


class PrecisionWarning(InputWarning, RuntimeWarning):
    """Single precision is not enough for the function."""


_deferred: ContextVar[Origin | None] = ContextVar("origin", default=None)
_explained: ContextVar[list[str] | None] = ContextVar("explained", default=None)
_shown: dict[str, dict[Any, Any]] = {}


def _callers_frame() -> FrameType:
    """The frame that called into the package, whatever libraries the call has gone through."""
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
    """For a lazy task, whose warnings belong to the line that asked for it."""
    token = _deferred.set(line)
    try:
        yield
    finally:
        _deferred.reset(token)


@contextmanager
def once_each(blamed: Sequence[str] = ()) -> Iterator[None]:
    """Within this, one mistake gives one warning: none is repeated, and none is about an argument
    that is `blamed` already."""
    token = _explained.set([*(_explained.get() or ()), *(f"{name} " for name in blamed)])
    try:
        yield
    finally:
        _explained.reset(token)


def warn(function: str, text: str, category: type[Warning] = InputWarning) -> None:
    """A text about one argument begins with that argument's name."""
    if (explained := _explained.get()) is not None:
        if text.startswith(tuple(explained)):
            return
        explained.append(text)
    file, line, module = _deferred.get() or origin()
    warnings.warn_explicit(
        f"{function}: {text}", category, file, line, module, _shown.setdefault(file, {})
    )
