"""The class of named quantities, and the checks that catch a mistake as soon as one is written."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import field
from functools import cached_property

import sympy

from ..symbolic.operations import Expr, Operation
from .evidence import Identity
from .slips import Slip, place_being_run
from .solving import Solve
from .terms import (
    Argument,
    At,
    D,
    Mistake,
    Potential,
    Term,
    term,
    terms_in,
    variables_of,
    walk,
)

# Text for a function that models have too, in their own variables. In a string, {SA}, {CT} and {P}
# become the variant's names. Of a mapping, the value for one of the variant's variables is taken.
Text = str | Mapping[Argument, str]


@term
class Quantity(Term):
    """A named definition, with its unit and evidence: a function's result, or a helper.

    name: a function's, a helper's, or that of one result among several.
    unit: None for a plain derivative, whose unit follows from what it differentiates.
    symbol: how other definitions show it, and
    label: its name in generated code. Both default to the name.
    standard_name: CF's. It is true only where the arguments in `named_at_zero` are zero, unless
        the attribute `reference_attribute` says what the first of them is.
    computed_as: an equal form that is quicker or keeps more digits.
    verbatim: do not merge the definition into one polynomial, even where it is one.
    stated_order: see `order`.
    cancels: for a plain difference, the size of its terms, whose rounding it keeps.
    written_at: its file and line, for the report of a slip.
    """

    name: str
    definition: Expr
    unit: Text | None
    description: str
    arguments: tuple[Argument, ...] = ()
    symbol: str = ""
    label: str = ""
    standard_name: Text = ""
    named_at_zero: tuple[Argument, ...] = ()
    reference_attribute: str = ""
    computed_as: Expr | None = None
    verbatim: bool = False
    stated_order: int | None = None
    cancels: Expr | None = None
    evidence: Sequence[Identity] = ()
    written_at: str = field(default_factory=place_being_run)

    def __post_init__(self) -> None:
        self.definition = sympy.S(self.definition)
        self.symbol = self.symbol or self.name
        self.label = self.label or self.symbol
        for cause in self._slips():
            raise Slip(f"{self.name}: {cause}")

    def __call__(self, *values: Expr) -> Term:
        """The quantity at these values of its arguments, in their order, as in rho(SA, CT, 0)."""
        if len(values) != len(self.arguments):
            names = ", ".join(argument.name for argument in self.arguments)
            return Mistake(f"{self.name} takes ({names}), but is given {len(values)} arguments")
        pairs = zip(self.arguments, values, strict=True)
        return At(self, {argument.name: value for argument, value in pairs if value != argument})

    @cached_property
    def variables(self) -> frozenset[str]:
        return variables_of(self.definition)

    @cached_property
    def order(self) -> int:
        """The order of the highest derivative in the quantity. Each order costs about one digit."""
        return _order(self.definition) if self.stated_order is None else self.stated_order

    @property
    def root(self) -> Solve | None:
        return self.definition if isinstance(self.definition, Solve) else None

    @property
    def identities(self) -> list[Expr]:
        return [item.expression for item in self.evidence]

    def _slips(self) -> Iterator[str]:
        computed = [] if self.computed_as is None else [self.computed_as]
        yield from mistakes_in(self.definition, *computed, *self.identities)
        if any(
            isinstance(inner, Solve) and inner is not self.root for inner in walk(self.definition)
        ):
            yield "an equation to solve must be a whole definition; make it a helper"
        if self.root and self.root.start is None and not computed:
            yield "its equation needs a start"
        if self.arguments and self.variables != variables_of(*self.arguments):
            yield (
                f"it takes {', '.join(map(str, self.arguments))}, but its definition depends on "
                + ", ".join(sorted(self.variables))
            )
        for name in sorted(variables_of(*computed) - self.variables):
            yield f"it is computed from {name}, which its definition does not depend on"


def is_condition(expression: Expr) -> bool:
    while isinstance(expression, Quantity):
        expression = expression.definition
    return isinstance(expression, Operation) and expression.is_condition


def mistakes_in(*expressions: Expr) -> Iterator[str]:
    """Yield a message for each mistake in the expressions, such as a float or an unknown symbol."""
    terms = list(walk(*expressions))
    for expression in (*expressions, *(child for inner in terms for child in inner.children)):
        for node in sympy.preorder_traversal(sympy.S(expression)):
            if node.is_Symbol:
                yield f"{node} is neither an argument nor a quantity"
            elif node.is_Float:
                yield f'{float(node)} is a float; write pure("{float(node)}")'
            elif (node.is_Function and not isinstance(node, Operation)) or (
                node.is_Pow and not node.exp.is_Integer
            ):
                yield f"{node} is SymPy's own; use an operation of symbolic/, such as Sqrt or Log"
    # The innermost first, since its mistake may be the cause of the others.
    for inner in reversed(terms):
        yield from inner.mistakes()


def _order(expression: Expr) -> int:
    def of_term(outer: Term) -> int | None:
        if isinstance(outer, Quantity | Potential):
            return outer.order
        if isinstance(outer, D):
            return _order(outer.inner) + len(outer.by)
        if isinstance(outer, Solve):
            return max(_order(outer.equation), 0)
        inner = [_order(child) for child in outer.children if terms_in(child)]
        return max(inner, default=None)

    orders = (of_term(outer) for outer in terms_in(expression))
    return max((order for order in orders if order is not None), default=0)


def rests_on(*expressions: Expr, methods: bool = False) -> list[Term]:
    """List every term that the expressions depend on, following each quantity into its definition.

    With `methods`, each quantity's `computed_as` is followed too.
    """
    found = list(dict.fromkeys(walk(*expressions)))
    seen = set(found)
    for outer in found:
        if isinstance(outer, Quantity):
            computed = [outer.computed_as] if methods and outer.computed_as is not None else []
            new = dict.fromkeys(t for t in walk(outer.definition, *computed) if t not in seen)
            found += new
            seen.update(new)
    return found
