"""A function that takes the orders of a derivative, and has a kernel for each set of them."""

import numbers
import operator
from collections.abc import Mapping, Sequence
from typing import Any

from ._description import Description


def call(
    kernels: Mapping[str, Description],
    function: str,
    highest: int,
    orders: Mapping[str, Any],
    values: Sequence[Any],
    out: Any,
    dtype: Any,
) -> Any:
    digits = []
    for name, order in orders.items():
        try:
            whole = isinstance(order, numbers.Real) and order % 1 == 0
            digits.append(int(order) if whole else operator.index(order))
        except TypeError:
            raise TypeError(f"{function}: {name} must be one whole number, not {order!r}") from None
    kernel = kernels.get(f"{function}_{''.join(map(str, digits))}")
    if kernel is None:
        raise ValueError(
            f"{function}: there is no derivative of orders {', '.join(orders)} = "
            f"{', '.join(map(str, digits))}; "
            f"each must be 0 or more, and their sum {highest} at most"
        )
    return kernel.call(values, out, dtype)
