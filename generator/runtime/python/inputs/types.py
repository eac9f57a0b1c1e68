"""The types in the public signatures, which the stubs beside each module spell out."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray


class TakesUfuncs(Protocol):
    """As pint's quantities and polars' expressions do, which cannot be made arrays."""

    def __array_ufunc__(self, *arguments: Any, **keywords: Any) -> Any: ...


class OfTheStandard(Protocol):
    def __array_namespace__(self) -> Any: ...


Array: TypeAlias = NDArray[Any]
Doubles: TypeAlias = NDArray[np.float64]
Number: TypeAlias = float | np.floating[Any] | np.integer[Any]
Plain: TypeAlias = Number | Array | Sequence[Number] | Sequence[Sequence[Number]]
Values: TypeAlias = ArrayLike | TakesUfuncs | OfTheStandard | Sequence[TakesUfuncs]
Out: TypeAlias = Array | None
Outs: TypeAlias = tuple[Array | None, ...] | None
Precision: TypeAlias = DTypeLike | None
