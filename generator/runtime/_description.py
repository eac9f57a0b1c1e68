"""What the runtime is told of a generated function."""

from collections.abc import Mapping, Sequence
from typing import Any


class Description:
    """A generated function.

    arguments: each name, with its unit.
    results: the name, unit, CF standard name and description of each.
    masked_by: for a result that some arguments' masks leave alone, the arguments that mask it.
    """

    def __init__(
        self,
        key: str,
        arguments: Mapping[str, str],
        results: Sequence[tuple[str, str, str, str]],
        *,
        cost: int,
        masked_by: Mapping[str, Sequence[str]] | None = None,
        iterates: bool = False,
        is_condition: bool = False,
    ) -> None:
        self.key = key
        self.module, self.name = key.split(".")
        self.arguments, self.results = arguments, results
        self.masked_by = masked_by or {}
        self.cost, self.iterates, self.is_condition = cost, iterates, is_condition

    def call(self, values: Sequence[Any], out: Any = None, dtype: Any = None) -> Any:
        """A container's handler comes back through this, with the arrays that it has unwrapped."""
        raise NotImplementedError

    def pack(self, results: Sequence[Any]) -> Any:
        return results[0] if len(self.results) == 1 else tuple(results)

    def unpack(self, results: Any) -> Sequence[Any]:
        return [results] if len(self.results) == 1 else list(results)
