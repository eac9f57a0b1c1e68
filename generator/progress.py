"""Show progress on standard error: one changing line on a terminal, else a line now and then."""

import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
_SECONDS_OF_SILENCE = 5


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def tracked(stage: str, items: Sequence[Item], only_if_slow: bool = False) -> Iterator[Item]:
    """Yield each item, and show on standard error how many of the items are done."""
    if not sys.stderr.isatty():
        if not only_if_slow:
            say(f"{stage} ({len(items)})")
        latest = time.monotonic()
        for count, item in enumerate(items):
            if time.monotonic() - latest > _SECONDS_OF_SILENCE:
                say(f"{stage} {count}/{len(items)}")
                latest = time.monotonic()
            yield item
        return
    width = shutil.get_terminal_size().columns - 1
    try:
        for count, item in enumerate(items):
            print(f"\r{stage} {count}/{len(items)}"[:width], end="", file=sys.stderr, flush=True)
            yield item
    finally:
        print("\r\033[K", end="", file=sys.stderr)
    if not only_if_slow:
        say(f"{stage} ({len(items)})")
