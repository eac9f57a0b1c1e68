"""The descriptions that tell the runtime a generated function's arguments, results and cost."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from ..inputs.limits import Limits, beyond, limit_of
from ..inputs.warning import warn

_ENDS = ("shallow", "deep", "first", "second")


class ResultLabel(NamedTuple):
    """The name, unit and other metadata of one result of a function.

    standard_name: the result's CF standard name. It is true only where the arguments in `at_zero`
        are zero, unless an attribute, named by `reference`, gives the value of the first of them.
    masked_by: the arguments whose masks apply to the result. If it is empty, all the masks apply.
    """

    name: str
    unit: str
    description: str
    standard_name: str = ""
    at_zero: tuple[str, ...] = ()
    reference: str = ""
    masked_by: tuple[str, ...] = ()


class Description:
    """The facts that the runtime needs about one generated pointwise function, or kernel.

    arguments: each argument's name, with its unit.
    cost: the number of operations for each point.
    single_cost: the cost of the kernel's form in single precision, or 0 if it has no such form.
    limits: the limits of the arguments, if they are not those of the kernel's module.
    """

    def __init__(
        self,
        key: str,
        arguments: Mapping[str, str],
        results: Sequence[ResultLabel],
        *,
        cost: int,
        single_cost: int = 0,
        iterates: bool = False,
        is_condition: bool = False,
        name: str = "",
        limits: Limits | None = None,
    ) -> None:
        self.key = key
        self.module, self.routine = key.split(".")
        # In messages, it goes by the name of the public function that it serves.
        self.name = name or self.routine
        self.arguments, self.results = arguments, results
        self.limits, self.has_own_limits = limits or {}, limits is not None
        # A function along an axis looks for more in its kernel's inputs, and screens more for it.
        self.other_signs: Callable[[Sequence[Any]], Iterator[str]] | None = None
        self.quiet_from: Mapping[str, float] = {}
        self.distinct = -1
        self.cost, self.iterates, self.is_condition = cost, iterates, is_condition
        self.single_cost, self.is_single = single_cost, False

    def in_single(self) -> Self:
        """Return the kernel's form in single precision, whose code is in a separate module."""
        single = object.__new__(type(self))
        vars(single).update(vars(self), is_single=True, cost=self.single_cost, single_cost=0)
        single.module = f"{self.module}_single"
        single.key = f"{single.module}.{self.routine}"
        return single

    def call(self, values: Sequence[Any], out: Any = None, dtype: Any = None) -> Any:
        """Compute the kernel's results for these values. A subclass implements this.

        A container's handler calls it again, with the arrays that the handler has unwrapped.
        """
        raise NotImplementedError

    def screen(self) -> tuple[list[tuple[float, float]], int]:
        """Return the conditions that the C core tests, to tell whether the inputs are suspect.

        They are the accepted range of each input, and the position of an input that must differ
        from the next one, or -1.
        """
        limits = {name: limit_of(self.limits, name) for name in self.arguments}
        ranges = [(self.quiet_from.get(name, own.low), own.high) for name, own in limits.items()]
        return ranges, self.distinct

    def signs(self, arrays: Sequence[Any]) -> Iterator[str]:
        """Yield the text of a warning for each thing that is wrong with these input values."""
        for name, array in self.named(arrays).items():
            stem, _, end = name.rpartition("_")
            # The caller of a function along an axis gave one argument for both ends.
            known_as = stem if end in _ENDS and self.name != self.routine else name
            yield from beyond(known_as, limit_of(self.limits, name), array)
        if self.other_signs:
            yield from self.other_signs(arrays)

    def look_at(self, arrays: Sequence[Any]) -> None:
        for text in dict.fromkeys(self.signs(arrays)):
            warn(self.name, text)

    def looked_up(self, values: Sequence[Any]) -> list[Any]:
        """Return the extra inputs, such as atlas values, that the generated code takes last."""
        return []

    def named(self, values: Sequence[Any]) -> dict[str, Any]:
        return dict(zip(self.arguments, values, strict=True))

    def pack(self, results: Sequence[Any]) -> Any:
        return results[0] if len(self.results) == 1 else tuple(results)

    def unpack(self, results: Any) -> Sequence[Any]:
        return [results] if len(self.results) == 1 else list(results)
