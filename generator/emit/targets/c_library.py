"""The target `c-library`, which writes the run-time library for C programs.

That is runtime/c with the kernels, and the atlas if they read it.
"""

from collections.abc import Sequence

from ...spec.atlas_folder import FIELDS, atlas_array, atlas_file
from ..environment import render
from ..module import Module
from . import c
from .c_runtime import c_library
from .python import kernel_sources
from .python_package import listing
from .record import Files, Listing, Target

_FOLDER = "c-library"


def _files(package: str, modules: Sequence[Module]) -> Files:
    return {
        f"{_FOLDER}/{package}/{name}": text
        for module in modules
        for name, text in kernel_sources(module).items()
    }


def atlas_source(has_fields: bool, has_cast: bool) -> str:
    """Write the C source that holds the salinity atlas's fields, the reference cast, or both."""
    names = [*FIELDS, "ndepth"] * has_fields + ["reference_cast"] * has_cast
    return render(
        "runtime/atlas_data.c.j2",
        arrays={n: atlas_array(n).reshape(-1, atlas_array(n).shape[-1]).tolist() for n in names},
        notice=atlas_file("NOTICE.txt").read_text("utf-8").splitlines() if names else [],
    )


def _package_files(package: str, listings: Sequence[Listing], of_modules: Files) -> Files:
    modules = [listing.contents for listing in listings]
    files, _ = c_library(modules, [])
    kinds = {column["scan"]["kind"] for module in modules for column in module.columns}
    files["atlas/data.c"] = atlas_source(
        has_fields=any(module.has_look_up for module in modules),
        has_cast=bool(kinds & {"ON_SURFACES", "ON_LAYERS"}),
    )
    return {f"{_FOLDER}/{package}/{path}": text for path, text in files.items()}


TARGET = Target(
    _FOLDER, [], _files, c.COMMENTS,
    has_both_precisions=True, package_files=_package_files, listing=listing, is_default=False,
)  # fmt: skip
