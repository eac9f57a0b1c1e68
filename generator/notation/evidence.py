"""What ties a definition to the world outside. The audit checks all of it."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..symbolic.operations import Expr


@dataclass(frozen=True)
class Value:
    """Holds to the digits given. An argument that is not in `at` has its `bottle` value."""

    source: str
    digits: str
    at: Mapping[str, float]
    official_name: str = ""


@dataclass(frozen=True)
class Identity:
    """The quantity equals this, for every variant that has it."""

    expression: Expr


Evidence = Value | Identity


def official(name: str, digits: str, **at: float) -> Value:
    """From the official check values (SCOR/IAPSO WG127), where the result has this name."""
    return Value(f"the official check value {name}", digits, at, name)


def published(source: str, digits: str, **at: float) -> Value:
    return Value(source, digits, at)


def equals(expression: Expr) -> Identity:
    """An identity in other functions, which have evidence of their own."""
    return Identity(expression)
