"""Prepare what the C and Fortran editions share: point kernels, and C for the atlas and casts."""

from collections.abc import Sequence
from dataclasses import replace

from ...spec.atlas_folder import atlas_file
from ..kernel import LoweredKernel
from ..module import Module
from ..targets.c_library import atlas_source
from ..targets.c_runtime import c_library, contents_of
from ..targets.python import kernel_sources
from ..targets.record import Files, Listing
from .interface import Interface, interfaces

RUNTIME = "runtime"
# The run-time library's external names. Each edition gives them a prefix of its own, so that a
# program can link two editions, or have other uses for the names.
_EXTERNAL = """
    bind_scan find_column_function find_instruction_set find_kernel fits_scan instruction_sets
    must_stop run_doubles_baseline run_floats_baseline scan_bundles_baseline scan_columns
    seaeos_argument_count seaeos_atlas seaeos_default_options seaeos_evaluate seaeos_find
    seaeos_find_column_function seaeos_result_count seaeos_scan set_options share_work
    usable_instruction_sets"""


def in_module(edition: str, module: Module) -> list[Interface]:
    """The edition's functions that run kernels of this module, one point or layer at a time."""
    return [own for own in interfaces(edition) if own.kernels and own.callee.module == module.name]


def _unguarded(kernel: LoweredKernel) -> LoweredKernel:
    """Copy a kernel of one result, without the last test, which makes an invalid result NaN."""
    instructions, (index,) = kernel.program.instructions, kernel.program.outputs
    while instructions[index].operation == "let":
        (index,) = instructions[index].operands
    test = instructions[index]
    assert test.operation == "valid", f"{kernel.name} does not end with a test"
    _, value = test.operands
    program = replace(kernel.program, instructions=instructions[: value + 1], outputs=(value,))
    return replace(kernel, program=program)


def point_module(edition: str, module: Module) -> Module:
    """Copy the module, with only the kernels that the edition runs on a point or a layer."""
    rules = {f.name: own.rules for own in in_module(edition, module) for f in own.kernels}
    kernels = (kernel for kernel in module.kernels if kernel.name in rules)
    return replace(
        module,
        kernels=tuple(_unguarded(k) if rules[k.name].is_unguarded else k for k in kernels),
        columns=(),
    )


def _scans_module(edition: str, module: Module) -> Module:
    """Copy the module, with only the kernels that the edition's scans run."""
    columns = [own.callee.column for own in interfaces(edition) if own.callee.column]
    needed = {key for column in columns for key in column.kernels.values()}
    kernels = tuple(kernel for kernel in module.kernels if (module.name, kernel.name) in needed)
    return replace(module, kernels=kernels, has_single=False)


def listing(edition: str, package: str, module: Module) -> Listing:
    return Listing([], [], {}, False, contents_of(_scans_module(edition, module)))


def kernels_of_scans(edition: str, module: Module) -> Files:
    sources = kernel_sources(_scans_module(edition, module))
    return {f"{RUNTIME}/{name}": text for name, text in sources.items()}


def runtime_files(listings: Sequence[Listing]) -> Files:
    """Generate the files of the run-time library in plain C, with the atlas and its notice."""
    files, _ = c_library([listing.contents for listing in listings], [])
    files["atlas/data.c"] = atlas_source(has_fields=True, has_cast=False)
    files["atlas/NOTICE.txt"] = atlas_file("NOTICE.txt").read_text("utf-8")
    return {f"{RUNTIME}/{path}": text for path, text in files.items()}


def external_names(listings: Sequence[Listing]) -> list[str]:
    tables = [name for listing in listings for name in listing.contents.kernel_tables]
    return [*_EXTERNAL.split(), *(f"kernels_{name}_baseline" for name in tables)]
