"""A variant's formula keeps the shape that its author gave it. Only plain sums of powers change:
each becomes a named polynomial with the same digits, and so gets a Horner form."""

from collections.abc import Callable, Collection
from fractions import Fraction

from ..spec.formula import Apply, Chain, Power, Tree, names_in, walk


def has_power_of_sum(tree: Tree) -> bool:
    """Multiplied out, (t - 273.15)^6 would cancel to nothing, and be long too."""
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
    """In each sum, the addends that are polynomials give way to one name. Parts keep their own."""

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
                # With fewer there is nothing to nest.
                if len(plain) > 2:
                    plain = [("+", name_for(Chain(Fraction(0), tuple(plain))))]
                return Chain(Fraction(0), (*plain, *((s, named(item)) for s, item in others)))
        return node

    return named(tree)
