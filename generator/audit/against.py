"""Check someone else's implementation: a Python module, or a table of its results."""

import importlib
import importlib.util
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..derive.catalog import Function
from ..emit.module import LoweredKernel, Module
from ..emit.targets.python import DISTRIBUTION
from ..emit.targets.python_package import exports
from ..errors import BadInput, excerpt
from ..notation import Layers, Orders
from ..progress import tracked
from ..symbolic.numeric import Array, Points
from .accuracy import magnitude_of
from .conditions import distance_from_root, within_range
from .findings import MEASUREMENT, Finding, describe_point, result_label
from .implementations import emitted_numpy
from .inputs import Waters
from .reference import Reference
from .values import read_values

_POINTS = 2000
_COULD_BE_ROUNDING = 1e-4


class Comparison:
    """Their results are compared with the emitted code's; a culprit is confirmed in 700 bits."""

    def __init__(self, module: Module, tolerance: float) -> None:
        self.module, self.tolerance = module, tolerance
        self.code = emitted_numpy(module)
        self.reference = Reference(module.derivation.variant)
        # No edges: libraries differ by convention in fresh water, where some limits are infinite.
        self.waters = Waters(module.derivation, _POINTS)

    def _magnitude(self, function: Function, position: int) -> float:
        """Over the variant's domain, so that a wild row of a table cannot hide the others."""
        values = self.code(function, self.waters(function))[position]
        return magnitude_of(function.results[position], values)

    def _compared(
        self, kernel: LoweredKernel, position: int, inputs: Points, ours: Array, theirs: Array
    ) -> Array:
        """Where seaeos has a number, and where it has none but theirs can be shown to be wrong."""
        derivation, function = self.module.derivation, kernel.function
        root, known = function.results[position].quantity.root, ~np.isnan(ours)
        if root is None:
            # What rests on a solver may have a value where that solver gave up.
            return known if kernel.roots else known | np.isfinite(theirs)
        if root.near is not None:
            # Such a root may lie far outside the range, where the variant claims nothing.
            return within_range(derivation, function, root, ours)
        if known.all():
            return known
        allowed = self.tolerance * self._magnitude(function, position)
        is_root = distance_from_root(derivation, root, inputs, theirs) <= allowed
        compared: Array = known | (np.isfinite(theirs) & ~is_root)
        return compared

    def finding(
        self,
        kernel: LoweredKernel,
        position: int,
        inputs: Points,
        theirs: Array,
        places: list[str] | None = None,
    ) -> Finding:
        function = kernel.function
        result, name = function.results[position], result_label(function, position)
        root = result.quantity.root
        ours, magnitude = self.code(function, inputs)[position], self._magnitude(function, position)
        with np.errstate(all="ignore"):
            errors = np.where(
                theirs == ours, 0, np.abs(theirs - ours) / np.fmax(magnitude, np.abs(ours))
            )
        errors[np.isnan(errors)] = np.inf
        compared = self._compared(kernel, position, inputs, ours, theirs)
        missing = compared & np.isnan(theirs)
        # An inverse may give up on a root without being wrong about it, and so may a function that
        # is not defined everywhere. Nothing else may.
        is_partial = bool(root or function.entry.tried_at)
        excused = is_partial and (bool(root and position) or missing.sum() < compared.sum() / 2)
        errors[~compared | (missing & excused)] = 0
        index = int(errors.argmax())
        worst = float(errors[index])
        data: dict[str, Any] = {"function": function.name, "result": result.name, "error": worst}
        if worst <= self.tolerance and missing.any():
            detail = f"gives NaN at {missing.sum()} of the {compared.sum()} points that have a root"
            return Finding(name, MEASUREMENT, None, f"{detail}; the rest agree", data=data)
        if worst <= self.tolerance:
            detail = f"agrees to {worst:.0e} at {compared.sum()} of {len(ours)} points"
            return Finding(name, MEASUREMENT, True if compared.any() else None, detail, data=data)

        point = {argument: float(inputs[argument][index]) for argument in function.arguments}
        correct = float(ours[index])
        if np.isfinite(correct):
            start = {self.reference.names[root.unknown.name]: correct} if root else {}
            confirmed = self.reference.value(result.quantity, point | start)
            correct = correct if confirmed is None else float(confirmed)
        data |= {"at": point, "theirs": float(theirs[index]), "correct": correct}
        where = f"{places[index]}: " if places else ""
        faults = [f"{where}{data['theirs']!r} should be {correct!r} at {describe_point(point)}"]
        if places and worst < _COULD_BE_ROUNDING:
            faults.append(
                "if the table is rounded or from single precision, set --tolerance to suit"
            )
        detail = f"off by {worst:.1e} of its magnitude" if worst < np.inf else "wrong"
        return Finding(name, MEASUREMENT, False, detail, faults, data)


def is_table(target: str) -> bool:
    return Path(target).suffix.lower() in (".csv", ".tsv", ".txt", ".dat")


def against(
    module: Module, target: str, tolerance: float, *, at_top_level: bool = False
) -> list[Finding]:
    """With `at_top_level`, its functions are looked for under the names of seaeos.NAME."""
    comparison = Comparison(module, tolerance)
    if is_table(target):
        return [comparison.finding(*column) for column in read_values(Path(target), module)]
    other = _import(target)
    return list(_of_module(comparison, other, _their_names(module, other, at_top_level)))


def _import(target: str) -> Any:
    sys.path.append(str(Path(target).parent.resolve() if target.endswith(".py") else Path.cwd()))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if not target.endswith(".py"):
                return importlib.import_module(target)
            spec = importlib.util.spec_from_file_location("_audited_module", target)
            assert spec and spec.loader
            sys.modules[spec.name] = loaded = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(loaded)
            return loaded
    except (Exception, SystemExit) as error:
        raise BadInput(
            f"--against: cannot import {excerpt(target)}: {type(error).__name__}: {error}"
        ) from None
    finally:
        sys.path.pop()


def _their_names(module: Module, other: Any, at_top_level: bool) -> dict[str, str]:
    """In a module that has _CT_exact functions, as gsw does, those are the Gibbs function's."""
    has_both = at_top_level or any(name.endswith("_CT_exact") for name in dir(other))
    if module.derivation.scope.is_gibbs and has_both:
        return {ours: theirs for theirs, (_, ours) in exports(DISTRIBUTION, [module]).items()}
    return {name: name for name in module.public}


def _of_module(comparison: Comparison, other: Any, names: dict[str, str]) -> Iterator[Finding]:
    module = comparison.module
    for kernel in tracked(f"{module.name}: comparing functions", module.kernels):
        function = kernel.function
        theirs = getattr(other, names.get(function.public_name, ""), None)
        if not callable(theirs):
            continue
        inputs = comparison.waters(function)
        # A library may stop at second derivatives.
        optional = sum(function.entry.orders) > 2
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")
                values = _call(
                    theirs, function, [inputs[name].copy() for name in function.arguments]
                )
        except Exception as error:
            if optional:
                continue
            detail = f"cannot be called as {function.name}({', '.join(function.arguments)})"
            yield Finding(
                function.name, MEASUREMENT, False, detail, [f"{type(error).__name__}: {error}"]
            )
            continue
        if optional and np.isnan(values).all():
            continue
        for position, column in enumerate(values):
            yield comparison.finding(kernel, position, inputs, column)


def _call(theirs: Callable[..., Any], function: Function, columns: list[Array]) -> Array:
    count = len(columns[0])
    if isinstance(function.entry.group, Orders):
        values = theirs(*function.entry.orders, *columns)
    elif isinstance(function.entry.group, Layers):
        # An odd one out is of the layer.
        pairs = zip(columns[::2], columns[1::2], strict=False)
        values = theirs(*map(np.stack, pairs), *columns[len(columns) // 2 * 2 :])
    else:
        try:
            values = theirs(*columns)
        except (TypeError, ValueError):  # It may take only scalars.
            values = np.transpose([theirs(*map(float, row)) for row in zip(*columns, strict=True)])
    return np.asarray(values, dtype=float).reshape(len(function.results), count)
