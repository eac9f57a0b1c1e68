"""Let Ctrl-C and SIGTERM stop the command, but only where it can still clean up."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

_SIGNALS = [s for s in signal.Signals if s.name in ("SIGINT", "SIGTERM", "SIGHUP")]


@dataclass
class _State:
    received: int = 0
    is_deferred: bool = False


_state = _State()


class Stopped(KeyboardInterrupt):
    """The exception raised when a signal stops the command. Its argument is the signal's number."""


def _stop_if_asked() -> None:
    # A second Ctrl-C must not break off the cleaning up after the first.
    if _state.received and not _state.is_deferred and not isinstance(sys.exception(), Stopped):
        raise Stopped(_state.received)


def _receive(number: int, frame: object) -> None:
    _state.received = _state.received or number
    _stop_if_asked()


def _signal_again() -> None:
    if _state.received:
        signal.raise_signal(_state.received)


@contextmanager
def on_signals() -> Iterator[None]:
    """Within the block, turn SIGINT, SIGTERM and SIGHUP into the exception Stopped.

    A signal that is ignored, as under nohup, stays ignored.
    """
    is_main = threading.current_thread() is threading.main_thread()
    caught = [s for s in _SIGNALS if is_main and signal.getsignal(s) not in (signal.SIG_IGN, None)]
    report = sys.unraisablehook

    def repeat(event: Any) -> None:
        # Python discards what is raised in a finaliser, so the signal has to come again.
        if isinstance(event.exc_value, Stopped):
            threading.Timer(0.05, _signal_again).start()
        else:
            report(event)

    earlier = {number: signal.signal(number, _receive) for number in caught}
    sys.unraisablehook = repeat
    try:
        yield
    except Exception:
        # A library may have turned Stopped into an error of its own, as an import does.
        _stop_if_asked()
        raise
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
        sys.unraisablehook, _state.received = report, 0


@contextmanager
def deferred(is_deferred: bool = True) -> Iterator[None]:
    """Delay any Stopped exception until the block ends. With False, allow it in an inner block."""
    before, _state.is_deferred = _state.is_deferred, is_deferred
    try:
        _stop_if_asked()
        yield
    finally:
        _state.is_deferred = before
    _stop_if_asked()
