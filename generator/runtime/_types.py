"""The types in the public signatures."""

from typing import Any, TypeAlias

from numpy.typing import ArrayLike, DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = ArrayLike
# A result is of the kind that went in: a scalar, or a NumPy, masked, pandas, xarray, Dask or
# Array API array.
Result: TypeAlias = Any
Out: TypeAlias = Array | None
Outs: TypeAlias = tuple[Array | None, ...] | None
Precision: TypeAlias = DTypeLike | None
