"""What the benchmarks share: points, interleaved timing and tables."""

import statistics
import subprocess
import sys
import time

import numpy as np

import seaeos


def funnel_points(count):
    """Uniform over the funnel, in random order."""
    random = np.random.default_rng(0)
    box = random.uniform((0, -3, 0), (42, 40, 8000), (3 * min(count, 10**6) + 100, 3)).T
    SA, CT, p = (np.resize(values, count) for values in box[:, seaeos.infunnel(*box)])
    return {"SA": SA, "CT": CT, "t": seaeos.t_from_CT(SA, CT, p), "p": p, "p_ref": 0.0}


def casts(count, levels, deepest):
    """Plausible profiles, each a row with its own pressures, and a position for each."""
    random = np.random.default_rng(3)
    steps = np.linspace(1, 1 if levels > 200 else 12, levels) * random.uniform(
        0.9, 1.1, (count, levels)
    )
    p = np.round(deepest * np.cumsum(steps, 1) / steps.sum(1, keepdims=True), 1)
    warmth, lon, lat = (
        random.uniform(*span, (count, 1)) for span in ((4, 25), (0, 360), (-70, 70))
    )
    noise = random.normal(0, 0.005, (2, count, levels))
    CT = 2 + warmth * np.exp(-p / 600) + noise[0]
    return {
        "SA": 34.8 + 0.7 * np.exp(-p / 400) + noise[1],
        "CT": CT,
        "p": p,
        "lon": lon,
        "lat": lat,
    }


def on_threads(count, function, *arguments):
    def call():
        seaeos.set_num_threads(count)
        return function(*arguments)

    return call


def race(contenders, rounds=15, least=0.02, summary=statistics.median):
    """Median seconds per call. The contenders take turns, so a change in load hits them alike.

    A turn is one untimed call, which warms the caches, and then calls for `least` seconds.
    """
    times = {name: [] for name in contenders}
    batches = {}
    for name, call in contenders.items():
        call()
        start = time.perf_counter()
        call()
        batches[name] = max(1, int(least / (time.perf_counter() - start)))
    for _ in range(rounds):
        for name, call in contenders.items():
            if batches[name] > 1:
                call()
            start = time.perf_counter()
            for _ in range(batches[name]):
                call()
            times[name].append((time.perf_counter() - start) / batches[name])
    return {name: summary(values) for name, values in times.items()}


def in_new_process(code):
    """The numbers that the code prints."""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return [float(word) for word in done.stdout.split()]


# Linux keeps ru_maxrss across exec, so a child would report its parent's peak.
PEAK_MEMORY = """
def peak_megabytes():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if "VmHWM" in line) / 1024
"""


def table(header, rows):
    print("\n| " + " | ".join(header) + " |\n|---" + "|--:" * (len(header) - 1) + "|")
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)
