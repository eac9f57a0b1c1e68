"""Check the column functions: their units, their published casts, and their integrals.

An integral must equal a plain sum. The kernels are checked as pointwise functions, so what is left
to check is how each entry joins them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from ..derive.catalog import Catalog, Function, find_home
from ..derive.columns import ColumnFunction
from ..emit.columns import scan_of, with_choices_numbered
from ..emit.module import Module
from ..notation import Subject
from ..physics.needs import ANY_VARIANT
from ..pipeline import borrowed_modules, build_module
from ..runtime.python import shared
from ..runtime.python.profiles.numpy_columns import scan_column
from ..runtime.python.profiles.scan import ScanSettings
from ..spec.atlas_folder import atlas_array
from ..spec.published import PublishedCast, read_published_casts
from ..spec.units import in_base_units
from .evidence import VALUES
from .findings import MEASUREMENT, Finding, judge
from .implementations import ColumnCode, emitted_numpy

# The error allowed, as a share of the result's magnitude.
_TOLERANCE = 1e-10
_LEVELS, _LONGEST_STEP = 6, 200


@cache
def published_casts() -> list[PublishedCast]:
    return read_published_casts(VALUES / "columns" / "casts.csv")


class InNumpy:
    """A callable that runs any column function of a module, with freshly printed NumPy kernels."""

    def __init__(self, module: Module) -> None:
        self.kernels: dict[tuple[str, str], tuple[Function, Callable[..., Any]]] = {}
        for own in (module, *borrowed_modules(module.columns)):
            code = emitted_numpy(own)
            for function in (kernel.function for kernel in own.kernels):
                self.kernels[own.name, function.name] = function, _by_position(code, function)

    def __call__(self, column: ColumnFunction, given: Mapping[str, Any]) -> list[Any]:
        arrays = [np.atleast_1d(np.array(given[name], float)) for name in column.arguments]
        kernels: dict[str, Any] = {
            role: self.kernels[key][1] for role, key in column.kernels.items()
        }
        if not column.is_scan:
            return [kernels["kernel"](*(end for own in arrays for end in (own[:-1], own[1:])))]
        fields, options = scan_of(column)
        fields |= {
            n: vars(shared)[fields[n]] for n in ("kind", "places", "smoothness") if n in fields
        }
        chosen = with_choices_numbered(
            {own: given[n] for n, own in column.options.items() if n in given}
        )
        scan = ScanSettings(**fields | kernels)
        inputs = [arrays[n] if n >= 0 else None for n in scan.roles] + [None, None]
        length = len(arrays[scan.roles[0] if scan.kind == shared.INTEGRAL else max(scan.roles)])
        is_one = scan.places == shared.FOR_PROFILES
        results = list(np.empty((len(column.results), 1 if is_one else length)))
        cast = atlas_array("reference_cast") if scan.has_labels else None
        scan_column(scan, options._replace(**chosen), inputs, results, cast)
        return results


def needs_core(column: ColumnFunction) -> bool:
    kind = column.entry.scan.kind
    return column.is_scan and ScanSettings(vars(shared)[kind], 0, (0, 0, 0, 0, 0)).needs_core


def _by_position(code: Any, function: Function) -> Callable[..., Any]:
    def call(*values: Any) -> Any:
        results = code(function, dict(zip(function.arguments, values, strict=True)))
        return results if len(results) > 1 else results[0]

    return call


def column_functions(module: Module, compiled: Mapping[str, ColumnCode]) -> Iterator[Finding]:
    if not module.columns:
        return
    in_numpy, faults, casts = InNumpy(module), list[str](), 0
    codes: dict[str, ColumnCode] = {"NumPy": in_numpy, **compiled}
    standard = _standard(module)
    its_code = in_numpy if standard is module else InNumpy(standard)
    # A scan that exists only in C is tried on its casts only when their own module is audited.
    of_standard = list(compiled.values()) if standard is module else []
    for column in standard.columns:
        rows = [row for row in published_casts() if row.function == column.name]
        tried = of_standard if needs_core(column) else [its_code]
        casts += len(rows) * bool(tried)
        faults += [fault for row in rows for own in tried for fault in _misses(column, row, own)]
        if not rows and column.is_scan and column.entry.scan.kind != "INTEGRAL":
            faults.append(f"{column.name} needs a published cast in values/columns/casts.csv")
    for column in module.columns:
        faults += _wrong_units(column, in_numpy)
        for given in () if needs_core(column) else _casts(module, column):
            expected = _plain_sum(column, given, in_numpy) or in_numpy(column, given)
            for label, code in codes.items():
                faults += _differences(column, label, code(column, given), expected)
    detail = (
        f"{len(module.columns)} have their kernels' units and meet {casts} published casts; "
        f"integrals equal plain sums, in {' and '.join(codes)}"
    )
    if untried := [own.name for own in module.columns if needs_core(own) and not of_standard]:
        detail += f"; the casts of {', '.join(untried)} need the C core of {standard.name}"
    yield judge("Column functions", MEASUREMENT, detail, list(dict.fromkeys(faults)))


def _standard(module: Module) -> Module:
    """The module of the variant or subject that the published casts are for.

    It has the same column functions as `module`, and may be `module` itself.
    """
    home, standard = module.derivation.catalog.home, find_home(ANY_VARIANT.standard)
    if isinstance(home, Subject) or home is standard:
        return module
    known = {column.name for column in Catalog(standard).columns}
    return build_module(standard, known & {column.name for column in module.columns}, quiet=True)


def _misses(column: ColumnFunction, row: PublishedCast, code: ColumnCode) -> Iterator[str]:
    for result, values, quoted in zip(
        column.results, code(column, row.given), row.results, strict=True
    ):
        for level, value in enumerate(np.ravel(values).tolist()):
            if not quoted.is_met(level, value):
                yield (
                    f"{result.name} of {column.name} is {value!r}, not {quoted.results[level]}, "
                    f"at place {level} ({quoted.source}, in {quoted.place})"
                )
                break


def _wrong_units(column: ColumnFunction, code: InNumpy) -> Iterator[str]:
    """Yield a message for each result of a column function whose stated unit is wrong.

    A result must have the unit of the last kernel, or else that of its curve or its vertical.
    """
    kind, arguments = column.entry.scan.kind, list(column.arguments.values())
    if kind in ("INTERPOLATION", "ROTATED", "CROSSING", "STABILISING"):
        expected = [arguments[n].unit for n in column.roles[1:3] if n >= 0]
    elif kind in ("MIXED_LAYER", "THRESHOLD"):
        expected = [arguments[column.roles[0]].unit]
    else:
        function, _ = code.kernels[column.kernels.get("then") or column.kernels["kernel"]]
        is_summed = kind == "INTEGRAL" and "then" not in column.kernels
        expected = [function.results[0].unit + " dbar" * is_summed]
    for result, unit in zip(column.results, expected, strict=False):
        if in_base_units(str(result.unit) or "1") != in_base_units(unit or "1"):
            yield f"{result.name} of {column.name} is stated in {result.unit}, but is in {unit}"


def _casts(module: Module, column: ColumnFunction) -> list[dict[str, Any]]:
    """The casts on which to try a column function, each as its arguments by name.

    An integral, a mixed layer or a function that is no scan gets one cast within the module's
    range. That cast has even steps, and waters on a straight line, so that every interpolated curve
    is the line. Any other scan gets its published casts.
    """
    variant = module.derivation.variant
    if column.entry.scan.kind not in ("INTEGRAL", "MIXED_LAYER") and column.is_scan:
        return [row.given for row in published_casts() if row.function == column.name]
    spans = [own.span or (0, 1) for own in column.arguments.values()]
    spans[:3] = variant.box.values() if variant else spans[:3]
    shares = np.linspace(0, 1, _LEVELS)
    arrays: list[Any] = [low + (high - low) * (0.8 - 0.3 * shares) for low, high in spans]
    if column.is_scan:
        step = min(_LONGEST_STEP, max(spans[2][1] // _LEVELS, 1))
        arrays[2:] = step * np.arange(_LEVELS), *(own[:1] for own in arrays[3:])
    given = dict(zip(column.arguments, arrays, strict=True))
    return [given | ({"p_ref": arrays[2][-2]} if "p_ref" in column.options else {})]


def _plain_sum(column: ColumnFunction, given: Mapping[str, Any], code: InNumpy) -> list[Any]:
    """Compute a column integral by the trapezoid rule at every decibar, as a reference.

    The list is empty if the column function is not an integral.
    """
    if column.entry.scan.kind != "INTEGRAL":
        return []
    first, second, p, *fourth = (given[name] for name in column.arguments)
    nodes = np.arange(p[-1] + 1)
    waters = (np.interp(nodes, p, curve) for curve in (first, second))
    f = code.kernels[column.kernels["kernel"]][1](*waters, nodes, *fourth) + 0 * nodes
    total = np.concatenate([[0], np.cumsum(f[1:] + f[:-1]) / 2])
    at_reference = total[int(given.get("p_ref", 0))]
    if column.entry.scan.places == "FOR_PROFILES":
        return [np.array([at_reference])]
    sums, then = total[p.astype(int)] - at_reference, column.kernels.get("then")
    return [code.kernels[then][1](sums, first, second, p) if then else sums]


def _differences(
    column: ColumnFunction, label: str, found: Sequence[Any], expected: Sequence[Any]
) -> Iterator[str]:
    for result, values, wanted in zip(column.results, found, expected, strict=False):
        allowed = _TOLERANCE * np.abs(wanted[np.isfinite(wanted)]).max(initial=0)
        if not np.allclose(np.ravel(values), wanted, rtol=0, atol=allowed, equal_nan=True):
            yield f"{result.name} of {column.name} is {values} in {label}, and should be {wanted}"
