"""An identity, which ties a definition to other functions over the whole of its range.

The other kind of evidence, published values, is in the tables of physics/values/.
"""

from dataclasses import dataclass

from ..symbolic.operations import Expr


@dataclass(frozen=True)
class Identity:
    """The quantity equals this expression, for every variant that has it."""

    expression: Expr


def equals(expression: Expr) -> Identity:
    """State an identity in other functions, which have evidence of their own."""
    return Identity(expression)
