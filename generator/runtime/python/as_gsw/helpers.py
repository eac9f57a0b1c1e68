"""The helpers that gsw offers to other packages, for writing wrappers of their own."""

import functools
import itertools
import runpy
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

import numpy as np

from ..profiles.sections import unwrap as unwrap

numpy = np


def masked_to_nan(arg: Any) -> Any:
    """Convert `arg` to an array of floats, with NaN where it is masked."""
    if not np.ma.isMaskedArray(arg):
        return np.asarray(arg, float)
    return np.ma.filled(arg if arg.dtype.kind == "f" else arg.astype(float), np.nan)


def _with_invalid_masked(results: Any) -> Any:
    if isinstance(results, tuple):
        return tuple(map(np.ma.masked_invalid, results))
    return np.ma.masked_invalid(results)


def masked_array_support(f: Callable[..., Any]) -> Callable[..., Any]:
    """Decorate a function that takes `where`, so that it skips and masks what its inputs mask."""

    @functools.wraps(f)
    def with_masks(*args: Any, **kwargs: Any) -> Any:
        masks = [own.mask for own in (*args, *kwargs.values()) if np.ma.isMaskedArray(own)]
        if not masks:
            return f(*args, **kwargs)
        kwargs.setdefault("where", ~functools.reduce(np.logical_or, masks))
        return _with_invalid_masked(f(*args, **kwargs))

    return with_masks


def match_args_return(f: Callable[..., Any]) -> Callable[..., Any]:
    """
    Decorate a function of float arrays, so that it takes numbers, lists and masked arrays too.

    This concerns the arguments by position, and `p`. If any is masked, the results are masked where
    they are not finite. If all are numbers, so are the results. Other containers pass unchanged.
    """
    # A ufunc says in its types which of its first arguments and of its results are integers.
    inputs, _, outputs = getattr(f, "types", ["d->d"])[0].partition("->")

    def is_container(value: Any) -> bool:
        return hasattr(value, "__array_ufunc__") and not isinstance(value, np.ndarray)

    def as_floats(value: Any) -> Any:
        return value if is_container(value) else masked_to_nan(value)

    @functools.wraps(f)
    def with_kinds_matched(*args: Any, **kwargs: Any) -> Any:
        given, integers = list(args), inputs.index("d")
        if kwargs.get("p") is not None:
            given.append(kwargs["p"])
            kwargs["p"] = as_floats(kwargs["p"])
        results = f(*args[:integers], *map(as_floats, args[integers:]), **kwargs)
        if any(map(is_container, given)):
            return results
        if any(map(np.ma.isMaskedArray, given)):
            return results if outputs[0] == "i" else _with_invalid_masked(results)
        if any(hasattr(value, "__iter__") for value in given):
            return results
        return tuple(map(_lone, results)) if isinstance(results, tuple) else _lone(results)

    return with_kinds_matched


def _lone(result: Any) -> Any:
    is_one = isinstance(result, np.ndarray) and result.ndim and result.size == 1
    return result[0] if is_one else result


def axis_slicer(n: int, sl: slice, axis: int) -> tuple[slice, ...]:
    """Return the index that takes the slice `sl` along one axis of an array of `n` dimensions."""
    chosen = range(n)[axis]
    return tuple(sl if own == chosen else slice(None) for own in range(n))


def indexer(shape: Sequence[int], axis: int, order: str = "C") -> Iterator[tuple[Any, ...]]:
    """Yield the index of each line along `axis` of an array of this shape.

    The lines come in C's order or in Fortran's, as `order` says.
    """
    choices: list[Any] = [range(size) for size in shape]
    choices[axis], step = [slice(None)], 1 if order == "C" else -1
    for index in itertools.product(*choices[::step]):
        yield index[::step]


class Bunch(dict[Any, Any]):
    """A dictionary whose items are its attributes too."""

    str_fmt = "{0!s:<{klen}} : {1!s:>{vlen}}\n"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(item for own in (*args, kwargs) for item in dict(own).items())

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"'Bunch' object has no attribute {name!r}")
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __str__(self) -> str:
        return self.formatted()

    def formatted(self, fmt: str | None = None, types: bool = False) -> str:
        """Return the items as text, a line for each, in the order of the keys.

        A line shows the item's value, or the value's type if `types` is true.
        """
        shown = {key: type(self[key]).__name__ if types else self[key] for key in sorted(self)}
        klen, vlen = (max(map(len, map(str, own)), default=0) for own in (shown, shown.values()))
        widths = {"klen": min(klen, 20), "vlen": min(vlen, 40)}
        return "".join((fmt or self.str_fmt).format(*item, **widths) for item in shown.items())

    def from_pyfile(self, filename: str) -> Self:
        """Run a file of Python, add its variables to this Bunch, and return the Bunch."""
        self.update({k: v for k, v in runpy.run_path(filename).items() if not k.startswith("__")})
        return self

    def update_values(self, *args: Any, strict: bool = False, **kw: Any) -> None:
        """Update the values of keys that the Bunch already has.

        Any other key is ignored, or raises KeyError if `strict` is true.
        """
        self.update(self._known(Bunch(*args, **kw), strict))

    def update_None(self, *args: Any, strict: bool = False, **kw: Any) -> None:
        """Update only the keys whose present value is None. `strict` is as in `update_values`."""
        known = self._known(Bunch(*args, **kw), strict)
        self.update({key: value for key, value in known.items() if self[key] is None})

    def _known(self, items: dict[Any, Any], strict: bool) -> dict[Any, Any]:
        if strict and (unknown := items.keys() - self.keys()):
            raise KeyError(f"the Bunch has no keys {sorted(unknown)}, only {sorted(self)}")
        return {key: value for key, value in items.items() if key in self}
