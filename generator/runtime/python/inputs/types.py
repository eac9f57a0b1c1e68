"""The types in the public signatures, which the stubs beside each module spell out."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray


class TakesUfuncs(Protocol):
    """A type that NumPy's ufuncs accept, though it cannot be made an array.

    pint's quantities and polars' expressions are such types.
    """

    def __array_ufunc__(self, *arguments: Any, **keywords: Any) -> Any: ...


class OfTheStandard(Protocol):
    """An array of any library that follows the Array API standard."""

    def __array_namespace__(self) -> Any: ...


Array: TypeAlias = NDArray[Any]
Doubles: TypeAlias = NDArray[np.float64]
Number: TypeAlias = float | np.floating[Any] | np.integer[Any]
Plain: TypeAlias = Number | Array | Sequence[Number] | Sequence[Sequence[Number]]
Values: TypeAlias = ArrayLike | TakesUfuncs | OfTheStandard | Sequence[TakesUfuncs]
Out: TypeAlias = Array | None
Outs: TypeAlias = tuple[Array | None, ...] | None
Precision: TypeAlias = DTypeLike | None
