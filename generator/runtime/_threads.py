"""How many of the C core's threads a call may use."""

import operator
import os
import sys
from types import FrameType

_DASK_EXECUTORS = ("dask.local", "distributed.worker")


def _default_count() -> int:
    own = os.environ.get("SEAEOS_NUM_THREADS", "").strip()
    if own and not (own.isdecimal() and int(own) > 0):
        raise ImportError(f"SEAEOS_NUM_THREADS is {own!r}; it must be a whole number above 0")
    # OpenMP allows a count for each level of nesting. A bad value there is not ours to refuse.
    shared = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if own or (shared.isdecimal() and int(shared) > 0):
        return int(own or shared)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


_count = _default_count()


def get_num_threads() -> int:
    """How many threads a large call may use."""
    return _count


def set_num_threads(n: int) -> None:
    """Let large calls use `n` threads. Results have the same bits for any `n`.

    The default is SEAEOS_NUM_THREADS, else OMP_NUM_THREADS, else the CPUs the process may use.
    """
    global _count
    try:
        count = operator.index(n)
    except TypeError:
        raise TypeError(f"set_num_threads: n must be a whole number, not {n!r}") from None
    if count < 1:
        raise ValueError(f"set_num_threads: n must be 1 or more, not {n}")
    _count = count


def usable() -> int:
    """The threads this call may use: one inside a Dask task, as Dask fills the cores itself."""
    if _count > 1 and "dask" in sys.modules:
        frame: FrameType | None = sys._getframe()
        while frame is not None:
            if frame.f_globals.get("__name__") in _DASK_EXECUTORS:
                return 1
            frame = frame.f_back
    return _count
