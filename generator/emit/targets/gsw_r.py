"""The target `r`, which writes the source of an R package, seaeos, with GSW-R's interface."""

from collections.abc import Sequence
from functools import partial

from ...spec.atlas_folder import atlas_file
from ..editions import gateway
from ..environment import render
from . import c
from .record import Files, Listing, Target

_NAME = "r"
# R 4.2 allows no comment in DESCRIPTION.
_COMMENTS = {**c.COMMENTS, ".Rd": "% {}", "DESCRIPTION": "Note: {}"}


def _package_files(package: str, listings: Sequence[Listing], of_modules: Files) -> Files:
    rows, notice = gateway.rows(_NAME), atlas_file("NOTICE.txt").read_text("utf-8")
    files = {f"src/{path}": text for path, text in gateway.sources(_NAME, listings).items()}
    for path in ("DESCRIPTION", "LICENSE", "NAMESPACE", "R/functions.R", "src/seaeos_r.c"):
        template = f"editions/r/{path.rpartition('/')[2]}.j2"
        files[path] = render(template, rows=rows, notice=notice)
    for row in rows:
        files[f"man/{row.function.name}.Rd"] = render("editions/r/function.Rd.j2", row=row)
    return {f"{_NAME}/{path}": text for path, text in files.items()}


TARGET = Target(
    _NAME, [], partial(gateway.kernel_files, _NAME), _COMMENTS,
    package_files=_package_files, listing=gateway.listing, edition=_NAME, is_default=False,
)  # fmt: skip
