"""Generate the C of the run-time library for one package: a copy of runtime/c, and its tables."""

import bisect
import hashlib
import itertools
import re
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from ...runtime.python import shared
from ...runtime.python.profiles.scan import ScanSettings
from ...symbolic import gauss_sums
from ..columns import scan_of
from ..environment import RUNTIME, render
from ..module import Module
from .record import Files


class Contents(NamedTuple):
    """The facts about one module that the C library's tables are made from.

    They are plain data, so that they can be sent between processes.
    """

    kernel_tables: list[str]
    columns: list[dict[str, Any]]
    has_look_up: bool
    most_inputs: int
    most_outputs: int


def precisions(module: Module) -> list[Module]:
    return [module, module.single] if module.single.kernels else [module]


def contents_of(module: Module) -> Contents:
    functions = [kernel.function for kernel in module.kernels]
    return Contents(
        [form.name for form in precisions(module) if form.kernels],
        [
            {"key": f"{module.name}.{own.name}", "results": len(own.results)}
            | dict(zip(("scan", "options"), scan_of(own), strict=True))
            for own in module.columns
            if own.is_scan
        ],
        any(function.look_up for function in functions),
        max((len(function.inputs) for function in functions), default=1),
        max((len(function.results) for function in functions), default=1),
    )


def copy_of_runtime(language: str) -> Files:
    """Read the hand-written files of runtime/c or runtime/python, by their paths there."""
    return {
        path.relative_to(RUNTIME / language).as_posix(): path.read_text("utf-8")
        for path in sorted((RUNTIME / language).rglob("*"))
        if path.suffix in (".py", ".c", ".h")
    }


def c_library(modules: Sequence[Contents], others: Sequence[str]) -> tuple[Files, str]:
    """Generate the C library's files, except the kernels, and return them with a fingerprint.

    The fingerprint is a hash of those files and of the source texts in `others`.
    """
    columns = [column for module in modules for column in module.columns]
    has_atlas = any(module.has_look_up for module in modules)
    files = {
        path: text
        for path, text in copy_of_runtime("c").items()
        if columns or not path.startswith("columns/")
    }
    files["shared.h"] = _shared_header(files["seaeos.h"])
    if columns:
        files["column_functions.h"] = render(
            "runtime/column_functions.h.j2", columns=columns, defaults=ScanSettings._field_defaults
        )
        is_needed = any(column["scan"].get("smoothness", "ROUGH") != "ROUGH" for column in columns)
        files["gauss_rules.h"] = _gauss_header(is_needed)
    fingerprint = hashlib.sha256("".join([*files.values(), *others]).encode()).hexdigest()[:32]
    files["contents.h"] = render(
        "runtime/contents.h.j2",
        modules=modules, fingerprint=fingerprint, has_scans=bool(columns), has_atlas=has_atlas,
    )  # fmt: skip
    return files, fingerprint


def _shared_header(public_header: str) -> str:
    constants = {name: value for name, value in vars(shared).items() if re.match("[A-Z]", name)}
    levels = shared.ATLAS_PRESSURES
    constants["ATLAS_THINNESS"] = tuple(1 / (b - a) for a, b in itertools.pairwise(levels))
    return render(
        "runtime/shared.h.j2",
        constants=constants,
        public=re.findall(r"SEAEOS_(\w+)", public_header),
        layers=[min(bisect.bisect(levels, p), len(levels) - 1) - 1 for p in range(levels[-1] + 1)],
    )


@cache
def _gauss_header(is_needed: bool) -> str:
    rules = (
        gauss_sums.gauss_rules().reshape(-1, gauss_sums.MOST_NODES).tolist() if is_needed else []
    )
    rows = [[repr(value).removesuffix(".0") for value in row] for row in rules]
    for row in rows:
        while len(row) > 1 and row[-1] == "0":
            row.pop()
    return render("runtime/gauss_rules.h.j2", rows=rows, sizes=gauss_sums)
