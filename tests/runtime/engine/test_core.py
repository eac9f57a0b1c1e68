"""The same bits however a point is reached, and threads that behave."""

import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import argument_names, arguments, as_tuple, pointwise_functions, python

import seaeos
from seaeos._runtime.engine import backend as _backend
from seaeos._runtime.engine import processors as _processors

LARGE = 400_003


def bits(results):
    return [np.ascontiguousarray(result).tobytes() for result in as_tuple(results)]


def with_land(values):
    return [
        np.where(np.arange(len(v)) % 7 == 3, np.nan, v) if n == 0 else v
        for n, v in enumerate(values)
    ]


def test_bits_do_not_depend_on_length_position_or_stride(every_backend):
    for name, function in pointwise_functions().items():
        values = with_land(arguments(function, 1100))
        whole = as_tuple(function(*values))
        for cut in (slice(1, None), slice(5, 8), slice(None, None, -3), slice(513, 530), 3, 4):
            part = function(*(value[cut] for value in values))
            assert bits(part) == bits(tuple(result[cut] for result in whole)), name


def test_bits_do_not_depend_on_whether_pressure_is_broadcast(every_backend):
    for name, function in pointwise_functions().items():
        for position, argument in enumerate(argument_names(function)):
            if argument in ("p", "p_ref", "depth") and len(argument_names(function)) > 1:
                values = with_land(arguments(function, 100))
                level = list(values)
                level[position] = 1234.5
                values[position] = np.where(np.arange(100) == 0, 0, 1234.5)
                general, hoisted = (as_tuple(function(*v)) for v in (values, level))
                assert bits(tuple(r[1:] for r in hoisted)) == bits(tuple(r[1:] for r in general)), (
                    name
                )


@pytest.mark.parametrize(
    "shape", [(LARGE,), (3, 133_333), (133_333, 3), (1, 2, 200_000), (73, 74, 74)]
)
@pytest.mark.parametrize("order", "CF")
def test_bits_do_not_depend_on_the_thread_count(shape, order):
    SA, CT, p = arguments(seaeos.rho, LARGE)
    SA, CT = (np.asarray(v[: np.prod(shape)].reshape(shape), order=order) for v in (SA, CT))
    values = SA, CT.astype("f4"), p[: shape[0]].reshape(-1, *[1] * (len(shape) - 1))
    outcomes = set()
    for count in (1, 2, 3, 7):
        seaeos.set_num_threads(count)
        outcomes.add(tuple(bits(seaeos.rho_alpha_beta(*values))))
    assert len(outcomes) == 1


@pytest.mark.parametrize("shift", [0, 1, -1])
def test_the_result_may_overwrite_an_input(shift, backend):
    seaeos.set_num_threads(2)
    SA, CT, p = (value[1:-1] for value in arguments(seaeos.rho, LARGE))
    store = np.pad(SA, 1)
    result = seaeos.rho(store[1:-1], CT, p, out=store[1 + shift :][: len(SA)])
    assert bits(result) == bits(seaeos.rho(SA, CT, p))


@pytest.fixture
def thread_counts(monkeypatch):
    """The threads that each threaded call asked for."""
    counts, run = [], _backend.core.run

    def counted(*arguments):
        counts.extend(count for count in arguments[4:5] if count > 1)
        return run(*arguments)

    monkeypatch.setattr(_backend.core, "run", counted)
    seaeos.set_num_threads(2)
    return counts


def test_threads_stay_out_of_small_calls(thread_counts):
    seaeos.rho(np.ones(20_000), 10, 0)
    assert thread_counts == []
    seaeos.rho(np.ones(LARGE), 10, 0)
    assert thread_counts == [2]


@pytest.mark.parametrize("engine", ["threads", "distributed"])
def test_threads_stay_out_of_dask_tasks(engine, thread_counts):
    import dask.array as da
    from distributed import Client

    values = [da.from_array(value, -1) for value in arguments(seaeos.rho, LARGE)]
    thread_counts.clear()
    lazy = [seaeos.rho(*values), da.map_blocks(seaeos.rho, *values, dtype=float)]
    if engine == "threads":
        results = da.compute(*lazy, scheduler="threads")
    else:
        with Client(processes=False, host="127.0.0.1", protocol="tcp://", dashboard_address=None):
            results = da.compute(*lazy)
    assert bits(results[0]) == bits(results[1])
    assert thread_counts == []


def test_the_gil_is_released():
    # With switching all but off, this thread runs during the call only if the loop lets go.
    code = """import sys, threading, numpy as np, seaeos
CT, out = np.full(3_000_000, 10.0), np.zeros(3_000_000)
seaeos.set_num_threads(1)
sys.setswitchinterval(100)
worker = threading.Thread(target=lambda: seaeos.exact.SA_from_rho(1025.0, CT, 0.0, out=out))
worker.start()
print(out[-1] == 0)
worker.join()
print(out[-1] != 0)"""
    assert python(code).split() == ["True", "True"]


def test_many_callers_at_once():
    seaeos.set_num_threads(3)
    SA, CT, p = arguments(seaeos.rho, LARGE)
    expected = [bits(seaeos.rho(SA, CT + n, p)) for n in range(8)]
    with ThreadPoolExecutor(8) as pool:
        assert (
            list(pool.map(lambda n: bits(seaeos.rho(SA, CT + n % 8, p)), range(40))) == expected * 5
        )


def _in_child(queue):
    before = len(os.listdir("/proc/self/task"))
    result = bits(seaeos.rho(*arguments(seaeos.rho, LARGE)))
    queue.put((hash(result[0]), len(os.listdir("/proc/self/task")) - before))


@pytest.mark.filterwarnings("ignore:.*fork")
def test_threads_survive_fork():
    seaeos.set_num_threads(2)
    expected = bits(seaeos.rho(*arguments(seaeos.rho, LARGE)))
    context = multiprocessing.get_context("fork")
    queue = context.Queue()
    child = context.Process(target=_in_child, args=(queue,), daemon=True)
    child.start()
    assert queue.get(timeout=60) == (hash(expected[0]), 1)
    child.join()


def test_threads_on_random_layouts():
    random = np.random.default_rng(9)

    def laid_out(shape, dtypes):
        order, steps = random.permutation(3), random.choice([1, 1, 2, -1], 3)
        store = random.uniform(1, 30, np.multiply(shape, np.abs(steps))[order])
        view = store.astype(random.choice(dtypes)).transpose(np.argsort(order))
        return view[tuple(slice(None, None, step) for step in steps)]

    for _ in range(150):
        shape = random.permutation([*random.integers(1, 40, 2), random.integers(100, 900)])
        shapes = [shape, *np.where(random.random((2, 3)) < 0.3, 1, shape)]
        values = [laid_out(own, ["f8", "f4", ">f8", "i2"]) for own in shapes]
        out = laid_out(shape, ["f8", "f4", ">f8"])
        seaeos.set_num_threads(1)
        expected = seaeos.t_from_CT(*values).astype(out.dtype)
        seaeos.set_num_threads(int(random.integers(2, 6)))
        assert bits(seaeos.t_from_CT(*values, out=out)) == bits(expected)


def test_threads_cast_mask_and_broadcast():
    SA, CT, p = (value[:400_000].reshape(20, 200, 100) for value in arguments(seaeos.rho, LARGE))
    values = np.ma.masked_greater(SA.astype(">f4"), 40), CT[:, ::-1].astype(int), p[:, :1, :1]
    outcomes = []
    for count in (1, 3):
        seaeos.set_num_threads(count)
        rho, *_ = results = seaeos.rho_alpha_beta(*values, dtype="f4")
        strided = seaeos.rho(SA, 10, p, out=np.zeros((20, 200, 200), ">f4")[..., ::2])
        outcomes.append(bits((*results, rho.mask, strided, seaeos.infunnel(SA, CT + 9, p))))
    assert outcomes[0] == outcomes[1]


@pytest.mark.parametrize(
    ("own", "shared", "expected"),
    [("3", "5", "3"), ("", "5,2", "5"), ("", "many", "1"), ("", "", "1")],
)
def test_default_thread_count(own, shared, expected):
    code = """import os
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
import seaeos
print(seaeos.get_num_threads())"""
    assert python(code, SEAEOS_NUM_THREADS=own, OMP_NUM_THREADS=shared).strip() == expected


@pytest.mark.parametrize("bad", [0, -1, 1.5, "2"])
def test_bad_thread_count(bad):
    with pytest.raises((TypeError, ValueError), match="n must be"):
        seaeos.set_num_threads(bad)


IN_WORKERS = """import concurrent.futures, multiprocessing, seaeos
from seaeos._runtime.engine import processors as _processors
if __name__ == "__main__":
    _processors.available = lambda: 8
    {}
    context = multiprocessing.get_context({!r})
    with concurrent.futures.ProcessPoolExecutor(1, context) as pool:
        print(seaeos.get_num_threads(), pool.submit(seaeos.get_num_threads).result())"""


@pytest.mark.parametrize(
    ("method", "choice", "variable", "expected"),
    [
        ("fork", "", "", "8 1"),
        ("spawn", "", "", "8 1"),
        ("spawn", "", "3", "3 3"),
        ("fork", "seaeos.set_num_threads(5)", "", "5 5"),
        ("fork", "with __import__('threadpoolctl').threadpool_limits(2): pass", "", "8 1"),
    ],
)  # fmt: skip
def test_a_worker_process_takes_one_thread_unless_told(method, choice, variable, expected):
    code = IN_WORKERS.format(choice, method)
    assert python(code, SEAEOS_NUM_THREADS=variable, OMP_NUM_THREADS="").strip() == expected


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/job/step", {"job/cpu.max": "300000 100000", "job/step/cpu.max": "max 100000"}, 3),
        ("0::/hidden/by/the/container", {"cpu.max": "10000 100000"}, 1),
        ("4:cpu,cpuacct:/a", {"cpu/a/cpu.cfs_quota_us": "40", "cpu/a/cpu.cfs_period_us": "10"}, 4),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ("4:cpuset:/", {"cpu.max": "100000 100000"}, 64),
    ],
)  # fmt: skip
def test_a_cpu_quota_is_kept(membership, files, expected, tmp_path, monkeypatch):
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(_processors, "_MEMBERSHIP", str(tmp_path / "membership"))
    monkeypatch.setattr(_processors, "_CGROUPS", str(tmp_path))
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(64), raising=False)
    monkeypatch.setattr(_processors, "_whole_quotas", _processors._whole_quotas.__wrapped__)
    assert _processors.available() == expected


def test_a_later_affinity_and_pythons_count_are_obeyed(monkeypatch):
    monkeypatch.setattr(_processors, "_whole_quotas", list)
    monkeypatch.delenv("PYTHON_CPU_COUNT", raising=False)
    for count in (6, 3):
        monkeypatch.setattr(_processors.os, "sched_getaffinity", lambda _, n=count: range(n))
        assert _processors.available() == count
    monkeypatch.setenv("PYTHON_CPU_COUNT", "1")
    assert _processors.available() == 1


def test_many_threads_load_the_atlas_once():
    code = """
import threading, seaeos
from seaeos._runtime.engine import atlas as _atlas
loads, load, start = [], _atlas._load, threading.Barrier(32)
_atlas._load = lambda function, name: loads.append(name) or load(function, name)
def first_use():
    start.wait()
    seaeos.SA_from_SP(35, 10, -30, 30)
threads = [threading.Thread(target=first_use) for _ in range(32)]
[thread.start() for thread in threads], [thread.join() for thread in threads]
print(loads)"""
    assert python(code).strip() == "['ndepth', 'SAAR']"


def test_threadpoolctl_limits_the_threads(thread_counts):
    import threadpoolctl

    with threadpoolctl.threadpool_limits(1):
        seaeos.rho(np.ones(LARGE), 10, 0)
        assert (seaeos.get_num_threads(), thread_counts) == (1, [])
    with threadpoolctl.threadpool_limits(1, user_api="blas"):
        seaeos.rho(np.ones(LARGE), 10, 0)
    assert (seaeos.get_num_threads(), thread_counts) == (2, [2])


def test_the_environment_chooses_the_back_end():
    code = "import seaeos; seaeos.show_config()"
    assert "back end: c" in python(code)
    assert "back end: numpy" in python(code, SEAEOS_BACKEND="numpy", PYTHONWARNINGS="error")
    assert "instruction set: baseline" in python(code, SEAEOS_ISA="baseline")
    for name in ("SEAEOS_BACKEND", "SEAEOS_ISA", "SEAEOS_NUM_THREADS"):
        with pytest.raises(AssertionError, match=f"{name} is 'odd'"):
            python(code, **{name: "odd"})
