"""What the runtime is told of a generated function."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from ..inputs.limits import Limits, beyond, limit_of
from ..inputs.warning import warn

_ENDS = ("shallow", "deep", "first", "second")


class ResultLabel(NamedTuple):
    """standard_name: CF's. It is true only where the arguments in `at_zero` are zero, unless an
    attribute, `reference`, says what the first of them is.
    masked_by: if not all the arguments' masks mask it, those that do.
    """

    name: str
    unit: str
    description: str
    standard_name: str = ""
    at_zero: tuple[str, ...] = ()
    reference: str = ""
    masked_by: tuple[str, ...] = ()


class Description:
    """arguments: each name, with its unit.
    cost: operations for each point.
    single_cost: the same of its form in single precision, if it has one.
    limits: its arguments' limits, if they are not those of its module.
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
        """Its form in single precision, whose generated code is in a module of its own."""
        single = object.__new__(type(self))
        vars(single).update(vars(self), is_single=True, cost=self.single_cost, single_cost=0)
        single.module = f"{self.module}_single"
        single.key = f"{single.module}.{self.routine}"
        return single

    def call(self, values: Sequence[Any], out: Any = None, dtype: Any = None) -> Any:
        """A container's handler comes back through this, with the arrays that it has unwrapped."""
        raise NotImplementedError

    def screen(self) -> tuple[list[tuple[float, float]], int]:
        """What raises no suspicion in the core: a range for each input; and the position of an
        input that must differ from the next one, or -1."""
        limits = {name: limit_of(self.limits, name) for name in self.arguments}
        ranges = [(self.quiet_from.get(name, own.low), own.high) for name, own in limits.items()]
        return ranges, self.distinct

    def signs(self, arrays: Sequence[Any]) -> Iterator[str]:
        """The text of a warning for each thing that is wrong with these values of its inputs."""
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
        """What its generated code takes besides the arguments."""
        return []

    def named(self, values: Sequence[Any]) -> dict[str, Any]:
        return dict(zip(self.arguments, values, strict=True))

    def pack(self, results: Sequence[Any]) -> Any:
        return results[0] if len(self.results) == 1 else tuple(results)

    def unpack(self, results: Any) -> Sequence[Any]:
        return [results] if len(self.results) == 1 else list(results)
