"""A long call can be stopped, needs little more memory than its results, and fits a small stack."""

import signal
import sys
import tracemalloc

import numpy as np
import pytest
from support import ROOT, as_tuple, assert_same, python

import seaeos
from seaeos._runtime.profiles import slabs

ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, or sets a timer")
# Each would take minutes or more, on inputs that need no memory.
ENDLESS = {
    "pointwise": lambda: seaeos.t_from_CT(np.broadcast_to(35.0, (10**6, 10**6)), 10, 0, out=_SINK),
    "one slab": lambda: seaeos.exact.geo_strf_dyn_height(
        np.full((3, 50_000), 35.0), 4, [0, 4000, 5000], max_dp=0.006, interp_method="mrst"
    ),
}
_SINK = np.lib.stride_tricks.as_strided(np.empty(10**6), (10**6, 10**6), (0, 8))


@ON_LINUX
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("call", ENDLESS.values(), ids=ENDLESS)
def test_a_signal_ends_a_long_call(call, threads):
    seaeos.set_num_threads(threads)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert np.isfinite(seaeos.rho(np.full(200_000, 35.0), 10, 0)).all()


P = np.linspace(0, 490, 50)
AFTER_THE_STATE = {
    "mlp": (), "geo_strf_Montgomery": (0,), "geo_strf_PISH": (100,), "geo_strf_dyn_height_pc": (),
    "geo_strf_isopycnal": (0, 26.5, 300), "geo_strf_isopycnal_pc": (26.5, 0),
    "travel_time": (30,), "sa_ct_interp": ([15, 25],),
    "mlp_threshold": (), "stabilise_SA_const_t": (),
}  # fmt: skip


@pytest.mark.parametrize("name", AFTER_THE_STATE)
def test_slabs_change_no_bit_and_bound_the_memory(name, monkeypatch):
    SA = np.random.default_rng(0).uniform(35, 35.5, (40, 50, 100)).astype(">f4")
    SA, CT = np.ma.masked_greater(SA, 35.49), np.arange(50, 0, -1, dtype="i2")[:, None] // 10

    def call():
        return as_tuple(getattr(seaeos, name)(SA, CT, P, *AFTER_THE_STATE[name], axis=1))

    whole = call()
    for values in (6000, 900, 1):
        monkeypatch.setattr(slabs, "_VALUES_PER_SLAB", values)
        tracemalloc.start()
        results, peak = call(), tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert_same(results, whole)
        assert peak - sum(r.nbytes + r.mask.nbytes for r in results) < SA.size


def test_an_error_names_the_profile_among_all_the_slabs(monkeypatch):
    monkeypatch.setattr(slabs, "_VALUES_PER_SLAB", 150)
    p = np.tile(P, (4, 7, 1))
    p[2, 5, 9] = 3
    with pytest.raises(ValueError, match=r"in profile \(2, 5\) it is 3 at level 9"):
        seaeos.mlp(35, 10, p, axis=-1)


@ON_LINUX
def test_one_long_profile_reserves_no_room_for_others():
    code = """import resource, numpy as np, seaeos
targets = np.linspace(0, 2, 5_000_000)
seaeos.pchip_interp([0, 1, 2], [0, 1, 4], [1])
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2 * targets.nbytes, -1))
print(seaeos.pchip_interp([0, 1, 2], [0, 1, 4], targets)[-1])"""
    assert python(code, SEAEOS_NUM_THREADS="1").strip() == "4.0"


def test_every_function_runs_on_a_small_stack():
    code = """import threading, warnings, every_result as every
warnings.simplefilter("ignore")
calls = [(kernel, every.inputs(kernel, 700)) for kernel in every.kernels()]
list(every.whole_columns())
def run():
    print(len([kernel.call(values) for kernel, values in calls] + list(every.whole_columns())))
threading.stack_size(1 << 16)
threading.Thread(target=run).start()"""
    assert int(python(code, cwd=ROOT / "tests")) > 600


@ON_LINUX
def test_the_pool_has_no_thread_as_the_process_forks():
    code = """import os, time, numpy as np, seaeos
def threads():
    time.sleep(0.1)
    return len(os.listdir("/proc/self/task"))
def use():
    seaeos.rho(np.full(10**6, 35.0), 10, 0)
    return threads()
counts = [use()]
if not os.fork():
    os._exit(use())
print(*counts, threads(), os.waitstatus_to_exitcode(os.wait()[1]), use())"""
    found = python(code, SEAEOS_NUM_THREADS="3", OPENBLAS_NUM_THREADS="1")
    assert found.split() == ["3", "1", "3", "3"]
