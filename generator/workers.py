"""Share work among processes that can be ended at any moment.

ProcessPoolExecutor cannot do that: its workers share one pipe, and it hangs if one dies writing.
"""

import multiprocessing
import signal
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from queue import SimpleQueue
from typing import Any, TypeVar

from . import stopping
from .errors import BadInput
from .runtime.python.compiling.compiler import result_of

Result = TypeVar("Result")


def _serve(function: Callable[[str], object], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            name = pipe.recv()
            try:
                outcome = function(name)
            except Exception as error:
                error.add_note(traceback.format_exc())
                outcome = error
            pipe.send(outcome)


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Block Ctrl-C in the processes that start within the block, even while they import."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            # Otherwise the first process would start the tracker, and that unblocks SIGINT.
            resource_tracker.ensure_running()
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


@contextmanager
def in_processes(
    function: Callable[[str], Result], names: Sequence[str], count: int
) -> Iterator[Callable[[str], Result]]:
    """Call the function on each name, in `count` processes that end with the block.

    The block gets a function that waits for one name's result.
    """
    context, idle = multiprocessing.get_context("spawn"), SimpleQueue[Any]()

    def call(name: str) -> Any:
        pipe = idle.get()
        try:
            pipe.send(name)
            outcome = pipe.recv()
        except (EOFError, OSError):
            raise BadInput(f"the process for {name} was killed; is memory short?") from None
        finally:
            idle.put(pipe)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    with stopping.deferred(), ExitStack() as pipes, ExitStack() as stack:
        threads = ThreadPoolExecutor(count)
        stack.callback(threads.shutdown, cancel_futures=True)
        with _deaf_children():
            for _ in range(count):
                ours, theirs = context.Pipe()
                idle.put(pipes.enter_context(ours))
                with theirs:
                    process = context.Process(target=_serve, args=(function, theirs))
                    process.start()
                stack.callback(process.join)
                stack.callback(process.kill)
        jobs = {name: threads.submit(call, name) for name in names}
        with stopping.deferred(False):
            yield lambda name: result_of(jobs[name])
