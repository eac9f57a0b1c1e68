"""Find the plain sums of powers in a variant's formula, and make each a named polynomial.

Each polynomial has the same digits, and gets a Horner form. The rest of the formula keeps the shape
that its author gave it.
"""

from collections.abc import Callable, Collection
from fractions import Fraction

from ..spec.formula import Apply, Chain, Power, Tree, names_in, walk


def has_power_of_sum(tree: Tree) -> bool:
    """True if the formula raises a sum to a power above 1, as in (t - 273.15)^6.

    Multiplied out, such a power would lose its digits by cancellation, and be long too.
    """
    return any(
        isinstance(node, Power)
        and node.exponent > 1
        and any(isinstance(inner, Chain) and inner.is_sum for inner in walk(node.base))
        for node in walk(tree)
    )


def with_named_polynomials(
    tree: Tree,
    parts: Collection[str],
    is_polynomial: Callable[[Tree], bool],
    name_for: Callable[[Tree], str],
) -> Tree:
    """Rewrite the formula so that, in each sum, one name replaces the addends that are polynomials.

    That takes at least three such addends. An addend that uses one of the table's `parts` stays.
    """

    def named(node: Tree) -> Tree:
        match node:
            case Power(base, exponent):
                return Power(named(base), exponent)
            case Apply(function, arguments, keywords):
                return Apply(function, tuple(map(named, arguments)), keywords)
            case Chain(first, rest) if not node.is_sum:
                return Chain(named(first), tuple((sign, named(item)) for sign, item in rest))
            case Chain(first, rest):
                plain, others = list[tuple[str, Tree]](), list[tuple[str, Tree]]()
                for sign, item in (("+", first), *rest):
                    has_parts = any(name in parts for name in names_in(item))
                    is_plain = not (has_parts or has_power_of_sum(item)) and is_polynomial(item)
                    (plain if is_plain else others).append((sign, item))
                # With fewer than three addends, a Horner form has nothing to nest.
                if len(plain) > 2:
                    plain = [("+", name_for(Chain(Fraction(0), tuple(plain))))]
                return Chain(Fraction(0), (*plain, *((s, named(item)) for s, item in others)))
        return node

    return named(tree)
