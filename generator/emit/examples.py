"""Compute the example that is shown in a function's docstring and in the API reference."""

from dataclasses import dataclass

import numpy as np

from ..derive.catalog import Function
from ..derive.derivation import Derivation
from ..physics import ARGUMENTS
from ..symbolic.numeric import evaluate


@dataclass(frozen=True)
class Example:
    """An example call of a function, and its results, as text. Each result has seven digits."""

    call: str
    results: list[str]


def example_of(derivation: Derivation, function: Function) -> Example | None:
    """Evaluate the function at the example arguments that its entry gives.

    Return None if the entry gives none, or if they lie outside the function's range.
    """
    values = dict(zip(function.arguments, function.entry.example, strict=False))
    box = derivation.catalog.range_of(function)
    inside = all(box[name][0] <= values[name] <= box[name][1] for name in box.keys() & values)
    if not values or not inside:
        return None
    point = {name: np.array(float(value)) for name, value in values.items()}
    given = [f"{value:g}" for name, value in values.items() if value != ARGUMENTS[name].default]
    results = [f"{evaluate(result, point):.7g}" for result in derivation.results(function)]
    return Example(f"{function.name}({', '.join(given)})", results)
