"""seaeos against its peers and the processor's limit: the tables of docs/performance.md."""

import argparse
import platform
from importlib.metadata import version
from pathlib import Path

import editions
import interpreted
import kernels
import one_cast
import one_point
import overheads
import peers
import rows
import short_calls
import workflows
from measure import TARGETS, table

import seaeos

PARTS = [
    workflows.scripts,
    workflows.scripts_in_single,
    workflows.profiles,
    workflows.grids,
    workflows.mixed_layers,
    short_calls.kinds_and_lengths,
    one_cast.every_function,
    kernels.twelve_functions,
    kernels.in_cache,
    kernels.fresh_pages,
    kernels.ice_and_freezing,
    kernels.manual_ratios,
    one_point.scalar_calls,
    editions.c_and_fortran,
    interpreted.octave_and_r,
    rows.fortran_rows,
    rows.moments,
    rows.own_arguments,
    overheads.overheads,
    # Last, because JAX's and Numba's idle threads spin.
    peers.compiled_peers,
]


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def main():
    parts = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    chosen = parser.parse_args().only
    print(processor(), *(f"{name} {version(name)}" for name in ("gsw", "jax", "numba")), sep="; ")
    seaeos.show_config()
    for name in chosen:
        parts[name]()
    table(["case", "measured", "target", "met"], TARGETS)


if __name__ == "__main__":
    main()
