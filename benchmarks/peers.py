"""The same equation through other compilers and packages."""

from functools import partial

import fastjmd95
import jax
import numba
import numpy as np
from measure import POINTS, arguments_of, at_least, funnel_points, gains, on_threads, race, table

import seaeos


def compiled_peers():
    jax.config.update("jax_enable_x64", True)
    values = arguments_of(seaeos.rho, funnel_points(POINTS))
    on_device, jitted = [jax.numpy.asarray(column) for column in values], jax.jit(seaeos.rho)
    scalar = seaeos.for_numba(seaeos.rho)

    def loop(SA, CT, p):
        rho = np.empty_like(SA)
        for i in numba.prange(len(SA)):
            rho[i] = scalar(SA[i], CT[i], p[i])
        return rho

    # With multiply-adds allowed to fuse, as they do in seaeos.
    compile_loop = partial(numba.njit, loop, fastmath={"contract"}, error_model="numpy")
    peers = {
        "JAX, jitted, two cores": (2, lambda: jitted(*on_device).block_until_ready()),
        "Numba, one thread": (1, partial(compile_loop(), *values)),
        "Numba, two threads": (2, partial(compile_loop(parallel=True), *values)),
    }
    rows = [["fastjmd95, one thread", *gains(fastjmd95.rho, seaeos.jmd95.rho, *values)]]
    for name, (threads, peer) in peers.items():
        # In pairs and in long turns, because a peer's idle threads spin for a while.
        times = race({"peer": peer, "ours": on_threads(threads, seaeos.rho, *values)}, 15, 0.05)
        rows.append([name, times["peer"].over(times["ours"])])
    table(["`rho` in", "seaeos is this many times as fast"], rows)
    at_least(3, *rows[0])
    at_least(1.5, *rows[1])
