"""Choose between the C core and NumPy, and among the core's instruction sets."""

import importlib
import os
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..contents import FINGERPRINT, PACKAGE, VERSION
from .description import Description
from .thread_count import get_num_threads, offer_to_threadpoolctl

# Operations that one thread must have to do before waking it pays.
WORK_PER_THREAD = 2_000_000
# pip would otherwise install again the wheel that it built the last time.
_REMEDY = (
    "With a C compiler on the path, install it again by `pip install --force-reinstall "
    "--no-deps --no-cache-dir`, or run `seaeos generate --compile`"
)


def _load_core() -> tuple[Any, str]:
    """Import the compiled core. Return the core and "", or None and why it is not used."""
    choice = os.environ.get("SEAEOS_BACKEND", "").strip().lower()
    if choice == "numpy":
        return None, "SEAEOS_BACKEND=numpy"
    if choice not in ("", "c"):
        raise ImportError(f"SEAEOS_BACKEND is {choice!r}; it must be 'c' or 'numpy'")
    try:
        loaded = importlib.import_module("._core", PACKAGE)
        if loaded.fingerprint.endswith(FINGERPRINT):
            return loaded, ""
        reason = "its C core was built from older sources"
    except ModuleNotFoundError:
        reason = "its C core was not built"
    except ImportError as error:
        reason = f"its C core does not load ({error})"
    if choice == "c":
        raise ImportError(f"SEAEOS_BACKEND=c, but {PACKAGE} cannot run: {reason}. {_REMEDY}.")
    warnings.warn(
        f"{PACKAGE} is using its slower NumPy back end, because {reason}. {_REMEDY}; "
        "or set SEAEOS_BACKEND=numpy to silence this.",
        RuntimeWarning,
        stacklevel=1,
    )
    return None, reason


core, _reason = _load_core()
instruction_set: str | None = None


class Bound(NamedTuple):
    """The handles by which Python runs one kernel of the C core.

    callee: the kernel, as `core.run` takes it.
    direct: computes the results from a tuple of numbers, lists and short arrays. For anything else
        it returns None.
    """

    callee: Any
    direct: Callable[[Any], Any]


# The kernels bound so far, by key. A short call looks here first, to save calling `bind`.
bound: dict[str, Bound] = {}


def bind(kernel: Description) -> Bound:
    """Return the handles for running this kernel in the C core, and keep them for later calls.

    On the NumPy back end the callee is None.
    """
    if kernel.key not in bound:
        longest = 2 * WORK_PER_THREAD // max(kernel.cost, 1)
        ranges, distinct = kernel.screen()
        bound[kernel.key] = (
            Bound(*core.bind(kernel.key, instruction_set, longest, tuple(ranges), distinct))
            if instruction_set
            else Bound(None, lambda values: None)
        )
    return bound[kernel.key]


@cache
def bind_scan(key: str, ranges: tuple[tuple[float, float], ...]) -> Any:
    return core.bind_scan(key, instruction_set, ranges)


def require_core(function: str) -> None:
    """Raise RuntimeError unless the C core is in use, for a function that has no form in NumPy."""
    if not instruction_set:
        reason = _reason or "it is switched off"
        raise RuntimeError(f"{function} needs the C core, and has none: {reason}. {_REMEDY}.")


def use(name: str | None) -> None:
    """Make later calls run on the named instruction set, or on NumPy if the name is None."""
    global instruction_set
    if name is not None and name not in core.instruction_sets:
        raise ImportError(
            f"SEAEOS_ISA is {name!r}; this machine runs {', '.join(core.instruction_sets)}"
        )
    instruction_set = name
    bound.clear()
    bind_scan.cache_clear()


if core is not None:
    use(os.environ.get("SEAEOS_ISA", "").strip().lower() or core.instruction_sets[-1])
    offer_to_threadpoolctl()


def show_config() -> None:
    """Print the back end, the instruction set and the number of threads in use."""
    print(f"{PACKAGE} {VERSION}, NumPy {np.__version__}")
    if instruction_set is None:
        print(f"back end: numpy ({_reason})\ninstruction set: NumPy's own")
    else:
        available = ", ".join(core.instruction_sets)
        print(f"back end: c\ninstruction set: {instruction_set} (this machine runs {available})")
    print(f"threads: {get_num_threads()}")
