"""Find how many processors this process may keep busy."""

import math
import os
import sys
from collections.abc import Iterator
from functools import cache

_MEMBERSHIP, _CGROUPS = "/proc/self/cgroup", "/sys/fs/cgroup"


def available() -> int:
    """Return the number of processors that this process may use.

    That is the lesser of its affinity and its CPU quota, unless Python has been told a count.
    """
    # Python 3.13 reads these too.
    told = sys._xoptions.get("cpu_count") or os.environ.get("PYTHON_CPU_COUNT", "")
    if str(told).isdecimal() and int(told) > 0:
        return int(told)
    # The affinity is asked for each time, since a scheduler may change it.
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([count or 1, *_whole_quotas()])


@cache
def _whole_quotas() -> list[int]:
    return list(map(math.ceil, _quotas()))


def _words(path: str) -> list[str]:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read().split()
    except OSError:
        return []


def _quotas() -> Iterator[float]:
    """Yield the CPU quota, in processors, of this process's control group and of each one above.

    A container sees its own group as the root, whatever path the membership file gives.
    """
    for line in _words(_MEMBERSHIP):
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and "cpu" not in controllers.split(","):
            continue
        # Version 1 has a tree for each controller, and version 2 one for all.
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        folders = path.rstrip("/").split("/")
        for depth in range(1, len(folders) + 1):
            folder = "/".join([_CGROUPS, "cpu" if controllers else "", *folders[:depth]])
            words = [word for file in files for word in _words(f"{folder}/{file}")]
            if len(words) == 2 and all(word.isdecimal() and int(word) for word in words):
                yield int(words[0]) / int(words[1])
