"""Decide how many of the C core's threads a call may use."""

import importlib
import operator
import os
import sys
import threading
from types import FrameType
from typing import Any

from ..contents import FINGERPRINT, PACKAGE, VERSION
from . import processors

_DASK_EXECUTORS = ("dask.local", "distributed.worker")


def _count_from_environment() -> int | None:
    own = os.environ.get("SEAEOS_NUM_THREADS", "").strip()
    if own and not (own.isdecimal() and int(own) > 0):
        raise ImportError(f"SEAEOS_NUM_THREADS is {own!r}; it must be a whole number above 0")
    # OpenMP allows a count for each level of nesting. A bad value there is not ours to refuse.
    shared = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if own or (shared.isdecimal() and int(shared) > 0):
        return int(own or shared)
    return None


_chosen = _count_from_environment()
# The limit on the count that threadpoolctl has set for the moment, if any.
_limit: int | None = None


def _unlimited() -> int:
    if _chosen is not None:
        return _chosen
    # Whoever starts workers means to fill the cores with them.
    processes = sys.modules.get("multiprocessing.process")
    return 1 if processes and processes.parent_process() else processors.available()


def get_num_threads() -> int:
    """Return the number of threads that a large call may use."""
    return _limit or _unlimited()


def set_num_threads(n: int) -> None:
    """Let large calls use `n` threads. Results have the same bits for any `n`.

    The default is SEAEOS_NUM_THREADS, else OMP_NUM_THREADS, else one in a multiprocessing worker,
    else PYTHON_CPU_COUNT, else the CPUs that the process's affinity and CPU quota allow.
    """
    global _chosen, _limit
    try:
        count = operator.index(n)
    except TypeError:
        raise TypeError(f"set_num_threads: n must be a whole number, not {n!r}") from None
    if count < 1:
        raise ValueError(f"set_num_threads: n must be 1 or more, not {n}")
    _chosen, _limit = count, None


def usable() -> int:
    """Return the number of threads that the present call may use.

    Inside a Dask task that is one, as Dask fills the cores itself.
    """
    count = get_num_threads()
    if count > 1 and "dask" in sys.modules:
        frame: FrameType | None = sys._getframe()
        while frame is not None:
            if frame.f_globals.get("__name__") in _DASK_EXECUTORS:
                return 1
            frame = frame.f_back
    return count


def is_main() -> bool:
    """True if the current thread is the main one, which Python gives signals to."""
    return threading.get_ident() == threading.main_thread().ident


def offer_to_threadpoolctl() -> None:
    """Register the core with threadpoolctl, if installed, so that it can limit the core's threads.

    This cannot wait for a later call, since threadpoolctl may be used before this package is.
    """
    try:
        threadpoolctl = importlib.import_module("threadpoolctl")
        base: Any = threadpoolctl.LibController
        register = threadpoolctl.register
    except (ImportError, AttributeError):
        return

    class Controller(base):  # type: ignore[misc]
        user_api, internal_api = "seaeos", PACKAGE
        filename_prefixes, check_symbols = ("_core",), (f"seaeos_core_{FINGERPRINT}",)

        def get_num_threads(self) -> int:
            return get_num_threads()

        def set_num_threads(self, num_threads: int) -> None:
            # It ends a limit by setting the old count, which must not then pass for a choice.
            global _limit
            _limit = None if num_threads == _unlimited() else num_threads

        def get_version(self) -> str:
            return VERSION

    register(Controller)
