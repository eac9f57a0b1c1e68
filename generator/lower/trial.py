"""Run a program in NumPy, to see what it loses to rounding."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..symbolic.numeric import Array
from ..symbolic.operations import OPERATIONS
from .program import Program

# By order of derivative: what single precision may lose, as a share of the largest magnitude.
SINGLE_TOLERANCES = (1e-6, 1e-5)
_ARITHMETIC: dict[str, Any] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "negate": np.negative,
    "let": lambda value: value,
}


def run(program: Program, points: Mapping[str, Array], dtype: Any) -> list[Array]:
    values = _every_value(program, points, dtype)
    return [values[index] for index in program.outputs]


def _every_value(program: Program, points: Mapping[str, Array], dtype: Any) -> list[Any]:
    values: list[Any] = []
    with np.errstate(all="ignore"):
        for operation, operands, detail in program.instructions:
            if operation == "input":
                values.append(points[detail].astype(dtype))
            elif operation == "constant":
                values.append(np.full(1, float(detail), dtype))
            else:
                function = _ARITHMETIC.get(operation) or OPERATIONS[operation].in_numpy
                values.append(function(*(values[index] for index in operands)))
    return values


def size_of_terms(program: Program, points: Mapping[str, Array]) -> list[Array]:
    """For each output, the size that it would have at each point if nothing in its sums cancelled.

    A sum is as large as its larger term. Any other operation loses no more than its operands have.
    """
    values, sizes = _every_value(program, points, "f8"), list[Any]()
    with np.errstate(all="ignore"):
        for (operation, operands, _), value in zip(program.instructions, values, strict=True):
            own = [(np.abs(values[index]), sizes[index]) for index in operands]
            match operation, own:
                case (("add" | "subtract" | "negate" | "let"), _):
                    size = np.maximum(own[0][1], own[-1][1])
                case "multiply", [(a, size_of_a), (b, size_of_b)]:
                    size = np.maximum(a * size_of_b, b * size_of_a)
                case "divide", [(_, size_of_a), (b, _)]:
                    size = size_of_a / b
                case (("where" | "valid"), _):
                    size = np.where(values[operands[0]], own[1][1], own[-1][1])
                case _:
                    size = np.abs(value)
            sizes.append(size)
    return [sizes[index] for index in program.outputs]


def share_lost(values: Array, expected: Array) -> float:
    """The largest error in `values`, as a share of the largest finite magnitude in `expected`.

    The error is infinite where either is NaN, or where an expected infinity is not matched.
    """
    finite = np.isfinite(expected)
    with np.errstate(invalid="ignore"):
        errors = np.where(values == expected, 0, np.abs(values - expected))
    worst = float(np.where(np.isnan(errors), np.inf, errors).max())
    return worst and worst / max(float(np.abs(expected[finite]).max(initial=0)), 1e-300)
