"""Released functions keep their bits on the C core, where it has fused multiply-adds.

A change that is meant to move them records the new ones: run this file as a script, and put what
it prints in data/released_bits.txt.
"""

import hashlib
import random
from functools import cache

import numpy as np
import pytest
from support import DATA, MODULES, as_tuple, module_of

from seaeos import _backend

COUNT = 4000
# Somewhat beyond the ocean, so that the edges of the solvers count too.
SPANS = {
    "SA": (0, 45), "SP": (0, 45), "SR": (0, 45), "CT": (-4, 42), "pt": (-4, 42), "t": (-4, 42),
    "p": (0, 11_000), "depth": (0, 11_000), "z": (-11_000, 10), "lat": (-90, 90),
    "h": (-10_000, 250_000), "rho": (990, 1075), "entropy": (-50, 550),
}  # fmt: skip


@cache
def column(name):
    """Python's generator, whose stream never changes. A tenth are at the low end, and a few NaN."""
    low, high = SPANS.get(name.partition("_")[0], (0, 1))
    draw = random.Random(name).random
    values = np.array([low if draw() < 0.1 else low + (high - low) * draw() for _ in range(COUNT)])
    values[int(100 * draw()) :: 500] = np.nan
    return values


def digest(kernel):
    results = as_tuple(kernel.call([column(name) for name in kernel.arguments]))
    return hashlib.sha256(b"".join(result.tobytes() for result in results)).hexdigest()[:16]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_bits_are_as_recorded(every_backend):
    if every_backend not in ("avx2", "avx512"):
        pytest.skip("the record is of x86-64 with fused multiply-adds")
    recorded = dict(line.split() for line in (DATA / "released_bits.txt").read_text().splitlines())
    kernels = {k.key: k for name in MODULES for k in module_of(name)._KERNELS.values()}
    assert len(recorded) > 250
    assert [key for key, bits in recorded.items() if digest(kernels[key]) != bits] == []


if __name__ == "__main__":
    assert _backend.instruction_set in ("avx2", "avx512")
    for name in MODULES:
        for key, kernel in sorted(module_of(name)._KERNELS.items()):
            print(f"{name}.{key}", digest(kernel))
