"""A wheel's speed, beside that of the core built in place."""

import importlib.util
import statistics
import sys
import tempfile
import zipfile
from functools import partial

from kernels import FUNCTIONS
from measure import POINTS, arguments_of, funnel_points, race, table

import seaeos

with tempfile.TemporaryDirectory() as folder:
    zipfile.ZipFile(sys.argv[1]).extractall(folder)
    spec = importlib.util.spec_from_file_location("from_wheel", f"{folder}/seaeos/__init__.py")
    wheel = sys.modules["from_wheel"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(wheel)
    wheel.set_num_threads(1)
    wheel.show_config()
    rows = []
    for count in (70, POINTS):
        ratios = []
        for name in FUNCTIONS.split():
            values = arguments_of(getattr(seaeos, name), funnel_points(count))
            times = race({own: partial(getattr(own, name), *values) for own in (wheel, seaeos)})
            ratios.append(times[wheel].over(times[seaeos]))
        rows.append([f"{count:,}", f"{statistics.geometric_mean(ratios):.3g}", max(ratios)])
    table(["points", "the wheel's time over the local build's, mean", "the worst of twelve"], rows)
