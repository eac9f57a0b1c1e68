"""Released functions keep their bits on the C core, where it has fused multiply-adds.

A change that is meant to move them records the new ones: run this file as a script, and put what
it prints in data/released_bits.txt.
"""

import hashlib
import warnings

import every_result
import numpy as np
import pytest
from seeded_inputs import inputs_of
from support import DATA, MODULES, PRIVATE_SUBJECTS, as_tuple, module_of

from seaeos._runtime.engine import backend as _backend

COUNT = 4000
KERNELS = {
    kernel.key: kernel
    for name in MODULES + PRIVATE_SUBJECTS
    for _, kernel in sorted(module_of(name)._KERNELS.items())
}


def results_of(kernel):
    return as_tuple(kernel.call(inputs_of(kernel, COUNT)))


def digest(kernel):
    bits = b"".join(result.tobytes() for result in results_of(kernel))
    return hashlib.sha256(bits).hexdigest()[:16]


def digests():
    columns = {f"columns.{k}": every_result.digest(v) for k, v in every_result.whole_columns()}
    return {key: digest(kernel) for key, kernel in KERNELS.items()} | columns


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_bits_are_as_recorded(every_backend):
    if every_backend not in ("avx2", "avx512"):
        pytest.skip("the record is of x86-64 with fused multiply-adds")
    recorded = dict(line.split() for line in (DATA / "released_bits.txt").read_text().splitlines())
    assert len(recorded) > 500
    found = digests()
    assert [key for key, bits in recorded.items() if found.get(key) != bits] == []


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_no_digest_is_of_mostly_nan():
    shares = {key: np.isfinite(results_of(k)).mean(axis=1).min() for key, k in KERNELS.items()}
    shares |= {key: np.isfinite(values).mean() for key, values in every_result.whole_columns()}
    assert {key: share for key, share in shares.items() if share <= 0.5} == {}


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    assert _backend.instruction_set in ("avx2", "avx512")
    for key, bits in digests().items():
        print(key, bits)
