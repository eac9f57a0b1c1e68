"""The target `matlab`, which writes the GSW toolbox for MATLAB and Octave.

The toolbox is one MEX file, and a stub for each function.
"""

from collections.abc import Sequence
from functools import partial

from ...physics.constants import PUBLIC_CONSTANTS
from ...spec.atlas_folder import atlas_file
from ..editions import gateway
from ..environment import render
from . import c
from .record import Files, Listing, Target

_NAME = "matlab"


def _package_files(package: str, listings: Sequence[Listing], of_modules: Files) -> Files:
    rows = gateway.rows(_NAME)
    sources = {"seaeos_mex.c": render("editions/matlab/seaeos_mex.c.j2")}
    sources |= gateway.sources(_NAME, listings)
    files = {f"src/{path}": text for path, text in sources.items()}
    for row in rows:
        files[f"{row.function.name}.m"] = render("editions/matlab/function.m.j2", row=row)
    for constant, description in PUBLIC_CONSTANTS.items():
        files[f"gsw_{constant.name}.m"] = render(
            "editions/matlab/constant.m.j2", constant=constant, description=description
        )
    files["Contents.m"] = render("editions/matlab/Contents.m.j2", rows=rows)
    files["seaeos_build.m"] = render(
        "editions/matlab/seaeos_build.m.j2",
        sources=[path for path in sources if "/" not in path],
    )
    files["NOTICE.txt"] = atlas_file("NOTICE.txt").read_text("utf-8")
    return {f"{_NAME}/{path}": text for path, text in files.items()}


TARGET = Target(
    _NAME, [], partial(gateway.kernel_files, _NAME), {**c.COMMENTS, ".m": "% {}"},
    package_files=_package_files, listing=gateway.listing, edition=_NAME, is_default=False,
)  # fmt: skip
