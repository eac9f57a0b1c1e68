"""The test of a built wheel. It needs nothing else installed, and insists on the C core."""

import os
import platform

os.environ["SEAEOS_BACKEND"] = "c"

import numpy as np

import seaeos
from seaeos._runtime.engine import backend as _backend

seaeos.show_config()
if platform.machine().lower() in ("x86_64", "amd64") and platform.system() != "Darwin":
    # Rosetta, which tests a Mac's x86-64 wheel, has no AVX2.
    assert _backend.instruction_set in ("avx2", "avx512")
seaeos.set_num_threads(2)
# Official check values (SCOR/IAPSO WG127).
SA, CT = np.full(200_000, 34.893910542287834), 1.0146108664670916
assert abs(seaeos.rho(SA, CT, 6131) - 1054.9119401072687).max() < 3e-10
assert abs(seaeos.rho(SA, CT, 6131, precision="single") - 1054.9119401072687).max() < 1e-4
assert round(seaeos.SA_from_SP(35, 3000, 200.5, 41), 4) == 35.1892
assert np.isfinite(seaeos.geo_strf_dyn_height([35, 35, 35], [9, 8, 7], [0, 10, 20])).all()
print("the wheel works")
