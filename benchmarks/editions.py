"""The editions of GSW that seaeos generates, against GSW's own."""

import ctypes
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from measure import at_most, table
from one_cast import values_for
from one_point import compare, gsw_c, kernels_in_gsw_c, loop_over_points, shared_library

from seaeos_gen.emit.editions.interface import interfaces

_ORDERS = """
void call(double (*function)({types}), double (*x)[1000])
{{
    for (int i = 0; i < 1000; i++)
        function({values});
}}
"""


def generated(target, folder):
    command = [sys.executable, "-m", "seaeos_gen", "generate", "--target", target, "--out", folder]
    subprocess.run(command, check=True, capture_output=True)
    return Path(folder, target)


def _seconds_to_build(source):
    """With CMake's defaults, on one core."""
    start = time.perf_counter()
    for words in (["-S", ".", "-B", "build"], ["--build", "build"]):
        subprocess.run(["cmake", *words], cwd=source, check=True, capture_output=True)
    return time.perf_counter() - start


def _on_a_cast(function, interface, levels):
    values = values_for(interface.name, levels) | {"delta_p": 10.0, "p_ref": 0.0}
    values |= {
        "max_dp": 1.0,
        "interp_method": 2,
        "factor": 9.0,
        "levels": levels,
        "targets": levels,
    }
    given = [
        np.full(levels, values.get(own.stands_for, 0), float).ctypes if own.length
        else (ctypes.c_double if own.type == "real" else ctypes.c_int)(values[own.stands_for])
        for own in interface.parameters
    ]  # fmt: skip
    return partial(function, *given)


def _by_orders(interface, orders, folder):
    """Gives a call at 1000 points, for either library's function."""
    values, arguments = values_for(interface.name, 1000), interface.having("argument")
    columns = np.array([values[own.stands_for] for own in arguments])
    source = _ORDERS.format(
        types=", ".join(["int"] * len(orders) + ["double"] * len(arguments)),
        values=", ".join([*map(str, orders), *(f"x[{n}][i]" for n in range(len(arguments)))]),
    )
    Path(folder, "orders.c").write_text(source)
    caller = shared_library("gcc", "-O2", "orders.c", folder=folder).call
    return lambda function: partial(caller, function, columns.ctypes)


def c_and_fortran():
    with tempfile.TemporaryDirectory() as folder:
        seconds = {
            own: _seconds_to_build(generated(own, folder)) for own in ("gsw-c", "gsw-fortran")
        }
        ours = ctypes.CDLL(f"{folder}/gsw-c/build/libgswteos-10.so")
        calls = {
            name: partial(loop_over_points, kernel=k) for name, k in kernels_in_gsw_c().items()
        }
        for own in interfaces("c"):
            if own.kind == "orders":
                for orders in (k.entry.orders for k in own.kernels if sum(k.entry.orders) < 3):
                    calls[f"{own.name} {orders}"] = _by_orders(own, orders, folder)
            elif own.kind != "point":
                for levels in (50, 1000):
                    call = partial(_on_a_cast, interface=own, levels=levels)
                    calls[f"{own.name} on {levels} levels"] = call
    assert {case.split()[0] for case in calls} == {own.name for own in interfaces("c")}
    pairs = {
        case: [call(library[case.split()[0]]) for library in (gsw_c(), ours)]
        for case, call in calls.items()
    }
    compare("The C edition", pairs)
    table(["to build on one core", "s"], [[f"`{own}`", f"{s:.0f}"] for own, s in seconds.items()])
    at_most(60, "An edition's build, s", max(seconds.values()))
