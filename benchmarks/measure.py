"""What the benchmarks share: points, interleaved timing and tables."""

import inspect
import subprocess
import sys
import time
from functools import partial

import numpy as np

import seaeos

POINTS = 10**6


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


def model_grid(land):
    """SA, CT and p in float32, as (depth, y, x). 30% is NaN: "scattered", or in "continents"."""
    shape, random = (25, 40, 1000), np.random.default_rng(1)
    height = random.random(shape[1:])
    if land == "continents":
        y, x = np.indices(shape[1:])
        height = np.sin(x / 80 + np.sin(y / 5)) + np.cos(y / 6)
    is_land = height < np.quantile(height, 0.3)
    points = funnel_points(POINTS)
    SA, CT = (np.where(is_land, np.nan, points[n].reshape(shape)) for n in ("SA", "CT"))
    return SA.astype("f4"), CT.astype("f4"), np.linspace(0, 5000, 25, dtype="f4")[:, None, None]


def model_field():
    """A model's float32 output as (depth, y, x), with a quarter land and a curved grid."""
    y, x = np.indices((200, 360))
    height = np.sin(x / 30 + np.sin(y / 25)) + np.cos(y / 30)
    depth = np.round(5 + 5500 * np.linspace(0, 1, 50) ** 2.5, 1)
    base = np.random.default_rng(1).uniform(20, 300, x.shape)
    below = np.maximum(depth[:, None, None] - base, 0)
    below[:, height > np.quantile(height, 0.75)] = np.nan
    field = {
        "SP": 34.7 + 0.6 * np.exp(-below / 400),
        "pt": 2 + 20 * np.exp(-below / 600),
        "depth": depth,
        "lon": x + 0.5 + np.sin(y / 40),
        "lat": 0.8 * y - 77 + np.sin(x / 60),
    }
    return {name: values.astype("f4") for name, values in field.items()}


def arguments_of(function, points):
    return [points[name] for name in inspect.signature(function).parameters if name in points]


def on_threads(count, function, *arguments, **options):
    call = partial(function, *arguments, **options)
    call.threads = count
    return call


class Figure(float):
    """A median over the rounds of a race. Shown, it has half its interquartile range."""

    def __new__(cls, samples):
        figure = super().__new__(cls, np.median(samples))
        figure.samples = np.asarray(samples)
        return figure

    def over(self, other):
        """The ratio of two contenders, round by round."""
        return Figure(self.samples / other.samples)

    def __str__(self):
        low, high = np.quantile(self.samples, (0.25, 0.75))
        return f"{self:.3g} ±{(high - low) / 2 / self:.0%}"


def race(contenders, rounds=11, least=0.02):
    """Seconds per call. The contenders take turns, so a change in load hits them alike.

    A turn is one untimed call, which warms the caches, and then calls for `least` seconds.
    """

    def timed(call, count):
        start = time.perf_counter()
        for _ in range(count):
            call()
        return (time.perf_counter() - start) / count

    times, batches = {name: [] for name in contenders}, {}
    for _ in range(rounds):
        for name, call in contenders.items():
            seaeos.set_num_threads(getattr(call, "threads", 1))
            if name not in batches:
                call()
                batches[name] = max(1, int(least / min(timed(call, 1), timed(call, 1))))
            elif batches[name] > 1:
                call()
            times[name].append(timed(call, batches[name]))
    return {name: Figure(values) for name, values in times.items()}


def gains(theirs, ours, *values, threads=(1,), **how):
    """How many times as fast ours is, on each count of threads."""
    contenders = {count: on_threads(count, ours, *values) for count in threads}
    times = race({"theirs": partial(theirs, *values)} | contenders, **how)
    return [times["theirs"].over(times[count]) for count in threads]


# What was measured, and whether it met its target, for the end of the run.
TARGETS = []


def at_least(goal, case, value):
    TARGETS.append([case, f"{value:.3g}", f"{goal} or more", "yes" if value >= goal else "NO"])


def at_most(goal, case, value):
    TARGETS.append([case, f"{value:.3g}", f"{goal} at most", "yes" if value <= goal else "NO"])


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
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
