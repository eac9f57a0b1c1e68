"""Run a function that takes the orders of a derivative, by choosing the kernel for those orders."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..inputs import kinds, reading
from ..inputs.types import Array
from . import evaluation
from .description import ResultLabel
from .dispatch import Kernel


def call(
    kernels: Mapping[str, Kernel],
    function: str,
    highest: int,
    orders: Mapping[str, Any],
    values: Sequence[Any],
    out: Any,
    dtype: Any,
    precision: str,
) -> Any:
    if all(type(order) is int or np.shape(order) == () for order in orders.values()):
        digits = [_whole(function, name, order, highest) for name, order in orders.items()]
        kernel = kernels.get(_member(function, digits))
        if kernel is None:
            raise ValueError(
                f"{function}: there is no derivative of orders {', '.join(orders)} = "
                f"{', '.join(map(str, digits))}; their sum must be {highest} at most"
            )
        return kernel.call(values, out, dtype, precision)
    if any(map(kinds.is_array_api, [*orders.values(), *values])):
        raise TypeError(
            f"{function}: beside such arrays, {', '.join(orders)} must be one number each"
        )
    by_point = _ByPoint(kernels, function, highest, list(orders))
    return by_point.call([*orders.values(), *values], out, dtype, precision)


def _member(function: str, digits: Sequence[int]) -> str:
    return f"{function}_{''.join(map(str, digits))}"


def _whole(function: str, name: str, order: Any, highest: int) -> Any:
    if type(order) is int and 0 <= order <= highest:
        return order
    orders = reading.as_array(function, name, order)
    if not np.isin(orders, range(highest + 1)).all():
        raise ValueError(f"{function}: {name} must be whole numbers from 0 to {highest}")
    return orders.astype(np.intp)


class _ByPoint(Kernel):
    """A kernel for derivatives whose orders are arrays, and so may differ from point to point.

    The orders broadcast with the other arguments. Where their sum is too high, the result is NaN.
    """

    def __init__(
        self, kernels: Mapping[str, Kernel], function: str, highest: int, orders: Sequence[str]
    ) -> None:
        plain = kernels[_member(function, [0] * len(orders))]
        # Its unit differs from point to point.
        result = ResultLabel(
            plain.results[0].name, "", f"derivative of {plain.results[0].description}"
        )
        arguments = dict.fromkeys(orders, "1") | dict(plain.arguments)
        super().__init__(f"{plain.module}.{function}", arguments, [result], cost=plain.cost)
        self.members = {name: k for name, k in kernels.items() if k.name == function}
        self.highest, self.count, self.limits = highest, len(orders), plain.limits

    def call(
        self, values: Sequence[Any], out: Any = None, dtype: Any = None, precision: str = "double"
    ) -> Any:
        return self.in_precision(precision).dispatch(values, out, dtype)

    def run(
        self, arrays: Sequence[Array], results: list[Any], dtype: Any, masks: list[Array]
    ) -> tuple[list[Any], bool]:
        shape = reading.common_shape(self.name, self.arguments, [array.shape for array in arrays])
        code: Any = 0
        for name, order in zip(self.arguments, arrays[: self.count], strict=False):
            code = 10 * code + _whole(self.name, name, order, self.highest)
        values = np.full(shape, np.nan)
        for digits in np.unique(code):
            if kernel := self.members.get(f"{self.name}_{digits:0{self.count}}"):
                chosen = np.broadcast_to(code == digits, shape)
                points = [np.broadcast_to(array, shape)[chosen] for array in arrays[self.count :]]
                (values[chosen],), _ = kernel.run(points, [None], None, [])
        (result,) = evaluation.allocate(arrays, results, evaluation.result_dtype(self, dtype))
        result[...] = values
        return [result], True
