"""What the runtime is told of a generated function."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

# For some arguments, by name: the least and greatest values that make sense, and advice.
Limits = Mapping[str, tuple[float, float, str]]
# The same for the argument at a position, with the whole text of the warning.
Limit = tuple[int, float, float, str]


def by_position(arguments: Mapping[str, str], limits: Limits | None) -> list[Limit]:
    return [
        (list(arguments).index(name), low, high, f"{name.partition('_')[0]} {advice}")
        for name, (low, high, advice) in (limits or {}).items()
    ]


class Result(NamedTuple):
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
    """

    def __init__(
        self,
        key: str,
        arguments: Mapping[str, str],
        results: Sequence[Result],
        *,
        cost: int,
        single_cost: int = 0,
        limits: Limits | None = None,
        iterates: bool = False,
        is_condition: bool = False,
        name: str = "",
    ) -> None:
        self.key = key
        self.module, self.routine = key.split(".")
        # In messages, it goes by the name of the public function that it serves.
        self.name = name or self.routine
        self.arguments, self.results = arguments, results
        self.limits = by_position(arguments, limits)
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

    def looked_up(self, values: Sequence[Any]) -> list[Any]:
        """What its generated code takes besides the arguments."""
        return []

    def named(self, values: Sequence[Any]) -> dict[str, Any]:
        return dict(zip(self.arguments, values, strict=True))

    def pack(self, results: Sequence[Any]) -> Any:
        return results[0] if len(self.results) == 1 else tuple(results)

    def unpack(self, results: Any) -> Sequence[Any]:
        return [results] if len(self.results) == 1 else list(results)
