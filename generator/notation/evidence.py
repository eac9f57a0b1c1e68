"""The notation for identities, which check a definition against other functions over its range.

The other kind of evidence, published values, is in the tables of physics/values/.
"""

from dataclasses import dataclass

from ..symbolic.operations import Expr


@dataclass(frozen=True)
class Identity:
    """A statement that a quantity equals `expression`, for every variant that has the quantity.

    manual: where the TEOS-10 manual has this form.
    """

    expression: Expr
    manual: str = ""


def equals(expression: Expr, manual: str = "") -> Identity:
    """State, as evidence for a quantity, that the quantity equals `expression`.

    The expression is written in other functions, which have evidence of their own.
    """
    return Identity(expression, manual)
