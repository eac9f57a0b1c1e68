"""The editions for Octave and R, against seaeos's Python and against GSW-R."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from editions import generated
from measure import POINTS, Figure, at_most, funnel_points, table

FUNCTIONS = ("rho", "CT_from_t")
ROUNDS = 5
# Each prints the median seconds of a call. R's clock is coarse, so every language times ten calls.
PYTHON = """
import timeit, numpy as np, seaeos
seaeos.set_num_threads(1)
SA, T, p = np.fromfile("points").reshape(3, -1)
print(np.median(timeit.repeat(lambda: seaeos.{name}(SA, T, p), number=10, repeat=9)) / 10)"""
OCTAVE = """
addpath matlab; x = fread(fopen('points'), 'double'); x = reshape(x, [], 3);
SA = x(:, 1); T = x(:, 2); p = x(:, 3);
for k = 1:9, tic; for j = 1:10, y = gsw_{name}(SA, T, p); end; s(k) = toc / 10; end
printf('%g', median(s))"""
R = """
library({package}); x <- matrix(readBin("points", "double", file.size("points") / 8), ncol = 3)
SA <- x[, 1]; T <- x[, 2]; p <- x[, 3]
once <- function(k) {{
    start <- Sys.time(); for (j in 1:10) gsw_{name}(SA, T, p)
    as.numeric(Sys.time()) - as.numeric(start)
}}
cat(median(sapply(1:{repeats}, once)) / 10)"""


def _output(folder, *command):
    environment = os.environ | {"MAKEFLAGS": "-j2"}
    return subprocess.run(
        command, cwd=folder, env=environment, check=True, capture_output=True
    ).stdout


def _commands(name):
    commands = {
        "Python": [sys.executable, "-P", "-c", PYTHON.format(name=name)],
        "Octave": ["octave", "--no-history", "--eval", OCTAVE.format(name=name)],
        "R": ["Rscript", "-e", R.format(package="seaeos, lib.loc = '.'", name=name, repeats=9)],
    }
    if with_gsw := os.environ.get("RSCRIPT_WITH_GSW"):
        commands["GSW-R"] = [with_gsw, "-e", R.format(package="gsw", name=name, repeats=3)]
    return commands


def measure_in(folder):
    points, rows = funnel_points(POINTS), []
    np.array([points[name] for name in ("SA", "CT", "p")]).tofile(Path(folder, "points"))
    for name in FUNCTIONS:
        commands = _commands(name)
        rounds = [
            [float(_output(folder, *own)) for own in commands.values()] for _ in range(ROUNDS)
        ]
        times = dict(zip(commands, map(Figure, np.transpose(rounds)), strict=True))
        ratios = {own: times[own].over(times["Python"]) for own in ("Octave", "R")}
        gain = times["GSW-R"].over(times["R"]) if "GSW-R" in times else "not run"
        rows.append([f"`{name}`", f"{1000 * times['Python']:.2f}", *ratios.values(), gain])
        for language, ratio in ratios.items():
            at_most(1.5, f"`{name}` in {language}, over Python's time", ratio)
    over = [f"{language}, over Python's time" for language in ratios]
    table(["a million points", "Python, ms", *over, "R, x GSW-R"], rows)


def octave_and_r():
    with tempfile.TemporaryDirectory() as folder:
        generated("matlab,r", folder)
        _output(folder, "octave", "--no-history", "--eval", "addpath matlab; seaeos_build")
        _output(folder, "R", "CMD", "INSTALL", "--library=.", "r")
        measure_in(folder)
