"""The generated Fortran's row routines, against a loop over the elemental from another file."""

import ctypes
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measure import at_least, funnel_points, race, table

FORTRAN = Path(__file__).parent.parent / "generated" / "fortran"
ROW, ROWS = 512, 200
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
            flags = ("-O3", "-march=native", "-fPIC", "-shared", "-Wl,-Bsymbolic", "-o", "rows.so")
            subprocess.run(["gfortran", *flags, *sources], cwd=folder, check=True)
            library = ctypes.CDLL(Path(folder, "rows.so"))
        times = race({way: partial(library[way], *(a.ctypes for a in arrays)) for way in WAYS})
        nanoseconds = f"{1e9 * times['by_row'] / ROW / ROWS:.2g}"
        rows.append([f"`{name}`", nanoseconds, times["elemental"].over(times["by_row"])])
    table(["Fortran `rho_array`", "ns a point", "x a loop over the elemental"], rows)
    for name, _, gain in rows[:2]:
        at_least(4, f"Fortran rows of {name}", gain)
