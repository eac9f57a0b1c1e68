"""Run a program in NumPy, to see what it loses in single precision."""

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
    return [values[index] for index in program.outputs]


def share_lost(values: Array, expected: Array) -> float:
    """The largest error, as a share of the largest expected magnitude. Infinities must be met."""
    finite = np.isfinite(expected)
    with np.errstate(invalid="ignore"):
        errors = np.where(values == expected, 0, np.abs(values - expected))
    worst = float(np.where(np.isnan(errors), np.inf, errors).max())
    return worst and worst / max(float(np.abs(expected[finite]).max(initial=0)), 1e-300)
