"""An identity, which ties a definition to other functions over the whole of its range.

The other kind of evidence, published values, is in the tables of physics/values/.
"""

from dataclasses import dataclass

from ..symbolic.operations import Expr


@dataclass(frozen=True)
class Identity:
    """The quantity equals this expression, for every variant that has it.

    manual: where the TEOS-10 manual has this form.
    """

    expression: Expr
    manual: str = ""


def equals(expression: Expr, manual: str = "") -> Identity:
    """State an identity in other functions, which have evidence of their own."""
    return Identity(expression, manual)
