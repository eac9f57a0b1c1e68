"""Each kind of input, from one point up."""

import gsw
import numpy as np
import pandas
import xarray
from measure import at_least, casts, funnel_points, gains, table

import seaeos

LENGTHS = (1, 10, 70, 1000, 100_000)
KINDS = {
    "float64": lambda SA, CT, p: (SA, CT, p),
    "float32": lambda *values: [v.astype("f4") for v in values],
    "with `p = 0`": lambda SA, CT, p: (SA, CT, 0),
    "lists": lambda *values: [v.tolist() for v in values],
    "lists of NumPy scalars": lambda *values: [list(v) for v in values],
    "masked": lambda *values: [np.ma.array(v, mask=np.arange(len(v)) % 7 == 3) for v in values],
    "pandas": lambda *values: [pandas.Series(v) for v in values],
    "xarray": lambda *values: [xarray.DataArray(v, {"z": np.arange(len(v))}, "z") for v in values],
}


def kinds_and_lengths():
    by_length = {}
    for length in LENGTHS:
        state = [funnel_points(length)[name] for name in ("SA", "CT", "p")]
        by_length[length] = [
            gains(gsw.rho, seaeos.rho, *kind(*state), rounds=7, least=0.005)[0]
            for kind in KINDS.values()
        ]
    rows = zip(KINDS, *by_length.values(), strict=True)
    table(["`rho`, x gsw", *(f"{length:,}" for length in LENGTHS)], rows)
    at_least(1, "Any kind and length, the least", min(map(min, by_length.values())))
    at_least(3, "The first three kinds at 70 points, the least", min(by_length[70][:3]))

    cast = [casts(1, 70, 2000)[name][0] for name in ("SA", "CT", "p")]
    rows = [["`rho` of three numbers", *gains(gsw.rho, seaeos.rho, 35.0, 10.0, 1000.0)]]
    for name in ("float64", "float32", "lists", "masked", "pandas", "xarray"):
        gain = gains(gsw.Nsquared, seaeos.Nsquared, *KINDS[name](*cast), rounds=7, least=0.005)
        rows.append([f"`Nsquared` of 70 levels, {name}", *gain])
    table(["one call", "x gsw"], rows)
    at_least(1, *rows[0])
    at_least(3, *rows[1])
    at_least(1, "`Nsquared` of any kind, the least", min(row[1] for row in rows[1:]))
