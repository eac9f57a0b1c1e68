"""Compare the audited code's values of a result with the values of seaeos."""

from typing import Any

import numpy as np

from ...derive.catalog import Function
from ...emit.module import Module
from ...symbolic.numeric import Array, Points
from ...symbolic.sampling import Box
from ..accuracy import magnitude_of
from ..conditions import distance_from_root, within_range
from ..findings import MEASUREMENT, Finding, describe_point, result_label
from ..implementations import emitted_numpy
from ..reference import Reference
from .causes import extent, likely_cause
from .results import Results
from .sample import POINTS, Sample

_COULD_BE_ROUNDING = 1e-4


class Comparison:
    """A judge of other code's results, which compares them with one module's NumPy code.

    If a result fails, the correct value at its worst point is confirmed in 700 bits.
    """

    def __init__(self, module: Module, tolerance: float, limits: Box) -> None:
        self.module, self.tolerance = module, tolerance
        self.code = emitted_numpy(module)
        self.reference = Reference(module.derivation.variant)
        functions = [kernel.function for kernel in module.kernels]
        self.waters = Sample(module.derivation, functions, limits)

    def _magnitude(self, function: Function, position: int) -> float:
        """The size that errors in a result are measured against, taken over the variant's domain.

        It is not taken from the user's table, so that one wild row cannot hide errors in the
        others.
        """
        points = self.waters(function)
        values = self.code(function, points)[position]
        return magnitude_of(self.module.kernel(function.name), position, points, values)

    def _compared(self, given: Results, ours: Array, magnitude: float) -> Array:
        """A mask of the points at which the audited code's values can be judged.

        These are where seaeos has a number, and where it has none but the audited value can be
        shown to be wrong.
        """
        function, position, inputs, theirs, *_ = given
        derivation = self.module.derivation
        kernel = self.module.kernel(function.name)
        root, known = function.results[position].quantity.root, ~np.isnan(ours)
        if root is None:
            # What rests on a solver may have a value where that solver gave up.
            return known if kernel.roots else known | np.isfinite(theirs)
        if root.near is not None:
            # Such a root may lie far outside the range, where the variant claims nothing.
            return within_range(derivation, function, root, ours)
        if known.all():
            return known
        allowed = self.tolerance * magnitude
        is_root = distance_from_root(derivation, root, inputs, theirs) <= allowed
        compared: Array = known | (np.isfinite(theirs) & ~is_root)
        return compared

    def finding(self, given: Results) -> Finding:
        function, position, inputs, theirs, places, their_name, _ = given
        result, name = function.results[position], result_label(function, position)
        name = f"{their_name}, as {result.name}" if their_name else name
        root = result.quantity.root
        ours, magnitude = self.code(function, inputs)[position], self._magnitude(function, position)
        errors = _errors(theirs, ours, magnitude)
        compared = self._compared(given, ours, magnitude)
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
        if not compared.any():
            detail = f"not compared: it has no value within the range at any of {len(ours)} points"
            return Finding(name, MEASUREMENT, None, detail, data=data | {"unchecked": [name]})
        if worst <= self.tolerance:
            detail = f"agrees to {worst:.0e} at {compared.sum()} of {len(ours)} points"
            return Finding(name, MEASUREMENT, True, detail, data=data)

        point = {argument: float(inputs[argument][index]) for argument in function.arguments}
        correct = float(ours[index])
        if np.isfinite(correct):
            start = {self.reference.names[root.unknown.name]: correct} if root else {}
            confirmed = self.reference.value(result.quantity, point | start)
            correct = correct if confirmed is None else float(confirmed)
        data |= {"at": point, "theirs": float(theirs[index]), "correct": correct}
        where = f"{places[index]}: " if places else ""
        faults = [f"{where}{data['theirs']!r} should be {correct!r} at {describe_point(point)}"]
        errors[~compared] = np.nan
        data |= {"failing": float(np.mean(errors[compared] > self.tolerance))}
        data |= {"median": float(np.nanmedian(errors))}
        faults.append(extent(given, errors, self.tolerance))
        faults += self._likely_cause(given, magnitude, worst) if data["failing"] > 0.5 else []
        if places and worst < _COULD_BE_ROUNDING:
            faults.append(
                "if the table is rounded or from single precision, set --tolerance to suit"
            )
        detail = f"off by {worst:.1e} of its magnitude" if worst < np.inf else "wrong"
        return Finding(name, MEASUREMENT, False, detail, faults, data)

    def _likely_cause(self, theirs: Results, magnitude: float, worst: float) -> list[str]:
        """A message that names the likely cause of the wrong values, in a list that may be empty.

        It names the first cause that explains all of the error, since simpler causes come first.
        Otherwise it names the best cause, if that explains nearly all.
        """
        theirs = theirs.only(slice(None, None, len(theirs.values) // (2 * POINTS) + 1))

        def ours(inputs: Points) -> Array:
            return self.code(theirs.function, inputs)[theirs.position]

        def error_of(values: Array) -> float:
            errors = _errors(theirs.values, values, magnitude)[np.isfinite(values)]
            return float(errors.max()) if errors.size > values.size / 2 else np.inf

        best, least = "", np.inf
        with np.errstate(all="ignore"):
            for cause, error in likely_cause(theirs, ours, error_of, self.module.name):
                if cause and error <= self.tolerance:
                    return [f"likely cause: {cause}. That explains all of the error"]
                # A further assumption must earn its place.
                if cause and error < least / 10:
                    best, least = cause, error
        is_near = least < min(worst, 1) / 100
        return [f"likely cause: {best}. That leaves an error of {least:.1e}"] if is_near else []


def _errors(theirs: Array, ours: Array, magnitude: float) -> Array:
    with np.errstate(all="ignore"):
        errors = np.abs(theirs - ours) / np.fmax(magnitude, np.abs(ours))
    return np.where(theirs == ours, 0, np.where(np.isnan(errors), np.inf, errors))
