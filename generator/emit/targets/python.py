"""Generate one module of a Python package: its functions, and their NumPy and vector C kernels."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ...errors import BadInput
from ...symbolic.elementary import elementary_operations
from ..environment import render
from ..module import Module, Procedure
from ..passes import passes_of
from ..printer import ARITHMETIC, LIBRARY_CALLS, Printer
from ..stubs import stub
from . import c
from .c_runtime import precisions
from .record import Files

DISTRIBUTION = "seaeos"
# NumPy 1 iterates over no more arrays at once.
_MOST_OPERANDS = 32

NUMPY = Printer(
    "NumPy",
    {
        **ARITHMETIC,
        **LIBRARY_CALLS,
        "nearest": "round({0})",
        "both": "({0} & {1})",
        "where": "where({0}, {1}, {2})",
        "valid": "where({0}, {1}, nan)",
    },
    # The linter refuses I, O and l as names.
    reserved="I O l np",
    in_single={},
    has_runtime=True,
)
VECTOR_C = Printer(
    "vector C",
    c.PATTERNS
    | {
        "sqrt": "vsqrt({0})",
        "abs": "magnitude({0})",
        "at_most": "at_most({0}, {1})",
        "below": "below({0}, {1})",
        "nearest": "nearest({0})",
        "where": "pick({0}, {1}, {2})",
        "valid": "pick({0}, {1}, splat(NAN))",
        "minus_infinity": "splat(-HUGE_VAL)",
    },
    reserved=f"{c.RESERVED} as_number fixed greater_of in is_beyond lesser_of level load mask "
    "number numbers out real store vec",
    in_single={"literal": "splat({0}f)", "negative_literal": "splat({0}f)", "suffix": "f"},
    tests=("!all_of({0})", "any_of({0})"),
    has_runtime=True,
    literal="splat({0})",
    negative_literal="splat({0})",
    fused={
        ("add", 0): "madd({0}, {1}, {2})",
        ("add", 1): "madd({0}, {1}, {2})",
        ("subtract", 0): "msub({0}, {1}, {2})",
        ("subtract", 1): "nmadd({0}, {1}, {2})",
    },
)


def numpy_source(module: Module) -> str:
    """Write the Python source of a module's kernels in NumPy.

    The source calls NumPy's functions by their Array API names, so that the run-time library can
    swap in those of another array library.
    """
    names = {"abs": "abs", "sqrt": "sqrt", "where": "where"}
    names = {name: own for name, own in names.items() if name in module.operations}
    if "nearest" in module.operations:
        names["round"] = "rint"
    if "valid" in module.operations:
        names |= {"nan": "nan", "where": "where"}
    for code, record in elementary_operations().items():
        names |= record.numpy_names if code in module.operations else {}
    return render("python/numpy.py.j2", module=module, code=module.printed(NUMPY), names=names)


def _with_table(procedure: Procedure) -> tuple[Procedure, list[str]]:
    """Move a procedure's literals to a table, and return the new procedure and that table.

    Each literal becomes `_k[n]`. The table is in the order of first use.
    """
    places: dict[str, int] = {}

    def entry(literal: re.Match[str]) -> str:
        return f"_k[{places.setdefault(literal[1], len(places))}]"

    lines = [
        replace(line, expression=re.sub(r"splat\((-?\d[^)]*)\)", entry, line.expression))
        for line in procedure.lines
    ]
    return replace(procedure, lines=lines), list(places)


def kernel_sources(module: Module) -> Files:
    """Write a module's kernels in C for the run-time library: a file for each precision it has."""
    return {
        f"kernels_{form.name}.c": render(
            "runtime/kernels.c.j2",
            module=form,
            code=form.printed(VECTOR_C),
            with_table=_with_table,
            passes_of=passes_of,
        )
        for form in precisions(module)
        if form.kernels
    }


def module_files(package: str, modules: Sequence[Module]) -> Files:
    files = {}
    for module in modules:
        for function in (kernel.function for kernel in module.kernels):
            if len(function.arguments) + len(function.results) > _MOST_OPERANDS:
                raise BadInput(
                    f"{function.name} has over {_MOST_OPERANDS} arguments and results, which is "
                    "the most that NumPy takes; split it, or leave python out of --target"
                )
        files[f"{api_module(package, module)}.pyi"] = stub(module)
        files[f"{api_module(package, module)}.py"] = render("python/api.py.j2", module=module)
        files |= {f"_numpy/{form.name}.py": numpy_source(form) for form in precisions(module)}
        files |= {f"_csrc/{name}": text for name, text in kernel_sources(module).items()}
    return {f"{package}/{path}": text for path, text in files.items()}


def api_module(package: str, module: Module) -> str:
    if package == module.name:
        return "_functions"
    return module.name if module.derivation.variant else f"_{module.name}"
