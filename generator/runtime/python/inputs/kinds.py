"""Tell what kind of container a value is, without importing any library that is not yet loaded."""

import sys
from typing import Any

import numpy as np

# These carry no unit, label or mask.
PLAIN = frozenset({float, int, np.float64, np.float32, np.ndarray})


_CLASSES = {
    "xarray": ("DataArray", "Variable"),
    "dask.array": ("Array",),
    "pandas": ("Series", "DataFrame"),
    "dask.dataframe": ("Series", "DataFrame"),
    "polars": ("Series", "Expr"),
    "pint.facets.plain": ("PlainQuantity",),
}
_libraries: dict[type, str] = {}


def is_a(value: object, module: str, *names: str) -> bool:
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple([getattr(loaded, n, ()) for n in names]))


def library_of(value: object) -> str:
    """Return the module name of the value's container library, such as "xarray".

    For a container that has no handler here, or any other value, return "other".
    """
    try:
        return _libraries[type(value)]
    except KeyError:
        found = [module for module, names in _CLASSES.items() if is_a(value, module, *names)]
        return _libraries.setdefault(type(value), found[0] if found else "other")


def is_masked(value: object) -> bool:
    return (
        type(value) is not np.ndarray and "numpy.ma" in sys.modules and np.ma.isMaskedArray(value)
    )


def is_float_array(value: Any) -> bool:
    """True if the value is a NumPy array of float32 or float64, masked or not.

    The constant `np.ma.masked` does not count.
    """
    return (
        type(value) is np.ndarray
        or ("numpy.ma" in sys.modules and type(value) is np.ma.MaskedArray)
    ) and value.dtype.char in "fd"


def is_labelled(value: object) -> bool:
    return library_of(value) == "xarray"


def is_lazy(value: object) -> bool:
    return library_of(value) == "dask.array"


def is_pandas(value: object) -> bool:
    return library_of(value) == "pandas"


def is_lazy_pandas(value: object) -> bool:
    return library_of(value) == "dask.dataframe"


def is_polars(value: object) -> bool:
    return library_of(value) == "polars"


def is_quantity(value: object) -> bool:
    return library_of(value) == "pint.facets.plain"


def is_file_variable(value: object) -> bool:
    """True if the value is a variable of a file that netCDF4, h5netcdf or SciPy has opened."""
    return type(value).__module__.partition(".")[0] in ("netCDF4", "h5netcdf", "scipy") and all(
        hasattr(value, name) for name in ("dimensions", "shape")
    )


def is_array_api(value: object) -> bool:
    """True if the value is an array of an Array API library, such as JAX, PyTorch or CuPy.

    NumPy does not count.
    """
    if isinstance(value, np.ndarray | np.generic):
        return False
    return (
        hasattr(type(value), "__array_namespace__")
        or is_a(value, "torch", "Tensor")
        or is_a(value, "cupy", "ndarray")
    )
