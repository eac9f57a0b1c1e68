"""The generated Fortran's row routines: against the elemental, and against each other."""

import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measure import at_least, at_most, funnel_points, race, table
from one_point import shared_library

FORTRAN = Path(__file__).parent.parent / "generated" / "fortran"
ROW, ROWS = 512, 200
FLAGS = ("-O3", "-march=native")
CALLER = """subroutine {way}(S, T, p, r) bind(c)
  use seaeos_{name}
  real(8) :: S({row}), T({row}), p({row}), r({row})
  do j = 1, {rows}
    {statement}
  end do
end subroutine
"""
WAYS = {
    "elemental": f"do i = 1, {ROW}; r(i) = rho(S(i), T(i), p(i)); end do",
    "by_row": f"call rho_array({ROW}, S, T, p, r)",
}


def fortran_rows():
    points, rows = funnel_points(ROW), []
    arrays = [points["SA"], points["CT"], points["p"], np.zeros(ROW)]
    for name in ("jmd95", "roquet55", "wright97_full"):
        with tempfile.TemporaryDirectory() as folder:
            sizes = {"name": name, "row": ROW, "rows": ROWS}
            callers = (CALLER.format(way=w, statement=s, **sizes) for w, s in WAYS.items())
            Path(folder, "caller.f90").write_text("".join(callers))
            sources = (FORTRAN / f"seaeos_{name}.f90", "caller.f90")
            library = shared_library("gfortran", *FLAGS, *sources, folder=folder)
        times = race({way: partial(library[way], *(a.ctypes for a in arrays)) for way in WAYS})
        nanoseconds = f"{1e9 * times['by_row'] / ROW / ROWS:.2g}"
        rows.append([f"`{name}`", nanoseconds, times["elemental"].over(times["by_row"])])
    table(["Fortran `rho_array`", "ns a point", "x a loop over the elemental"], rows)
    for name, _, gain in rows[:2]:
        at_least(4, f"Fortran rows of {name}", gain)


_ROWS_CALLER = """subroutine way{n}(a) bind(c)
  use seaeos_{name}
  real(8) :: a({row}, 8)
  do j = 1, {rows}
    call {routine}_array({row}, {arguments})
  end do
end subroutine
"""


def _race_rows(name, source, calls, columns):
    """Time row routines. `calls` has each one's arguments: the numbers of `columns`, or Fortran."""
    with tempfile.TemporaryDirectory() as folder:
        callers = [
            _ROWS_CALLER.format(
                n=n, name=name, row=ROW, rows=ROWS, routine=routine,
                arguments=", ".join(f"a(:, {own})" if type(own) is int else own for own in given),
            )
            for n, (routine, given) in enumerate(calls.items())
        ]  # fmt: skip
        Path(folder, "caller.f90").write_text("".join(callers))
        library = shared_library("gfortran", *FLAGS, source, "caller.f90", folder=folder)
    values = np.zeros((8, ROW))
    values[: len(columns)] = np.broadcast_arrays(*columns)
    return race({own: partial(library[f"way{n}"], values.ctypes) for n, own in enumerate(calls)})


def moments():
    SA, CT, p = (funnel_points(ROW)[name] for name in ("SA", "CT", "p"))
    rows = []
    for name, of, reference in (
        ("wright97_full", "rho", 1035),
        ("wright97_full", "specvol", 1 / 1035),
        ("roquet55", "rho", 1035),
        ("roquet55_specvol", "specvol", 1 / 1035),
    ):
        calls = {
            f"{of}_moments": range(1, 8),
            f"{of}_anomaly": (1, 2, 3, 5, 6),
            "rho": (1, 2, 3, 6),
        }
        source = FORTRAN / f"seaeos_{name}.f90"
        own, *others = _race_rows(name, source, calls, (SA, CT, p, p / 10, reference)).values()
        gains = [f"{5 * other.over(own):.2f}" for other in others]
        rows.append([f"`{name}.{of}_moments`", f"{1e9 * own / ROW / ROWS:.2g}", *gains])
        for other, gain in zip(("anomalies", "plain densities"), gains, strict=True):
            at_least(2, f"`{name}.{of}_moments`, against five {other}", float(gain))
    table(["a row routine", "ns a point", "x five of its anomaly", "x five of `rho`"], rows)


def own_arguments():
    """The variant file of docs/models.md, against the kernels that it is made of."""
    page = (FORTRAN.parents[1] / "docs" / "models.md").read_text("utf-8")
    SA, CT, p = (funnel_points(ROW)[name] for name in ("SA", "CT", "p"))
    calls = {
        "density": (2, 1, 4, 6), "rho": (1, 2, 3, 6),
        "density_anomaly": (2, 1, 4, "1035d0", 6), "rho_anomaly": (1, 2, 3, 5, 6),
    }  # fmt: skip
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mom6.toml").write_text(
            re.search(r'(?s)toml\n(format = 1\nname = "mom6".*?)```', page)[1]
        )
        command = ["-m", "seaeos_gen", "generate", "mom6.toml", "--functions", ",".join(calls)]
        subprocess.run([sys.executable, *command], cwd=folder, check=True, capture_output=True)
        source = Path(folder, "generated", "fortran", "seaeos_mom6.f90")
        times = list(_race_rows("mom6", source, calls, (SA, CT, p, 1e4 * p, 1035)).values())
    rows = [
        [f"`{name}`", times[n].over(times[n + 1])]
        for n, name in ((0, "density"), (2, "density_anomaly"))
    ]
    table(["MOM6's row routine", "time, over the bare kernel's"], rows)
    at_most(1.05, "MOM6's row routines over the bare kernels", max(ratio for _, ratio in rows))
