"""Convert the engine's expressions to stock (ordinary) SymPy, and write out named steps in full."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import sympy
from sympy.core.function import AppliedUndef

from ..symbolic.operations import AtMost, Below, Both, Expr, Operation, Sqrt, Where

# SymPy would try to decide each of these, which takes minutes between long polynomials.
_UNDECIDED = (sympy.core.relational.Relational, sympy.Min, sympy.Max, sympy.Piecewise, sympy.Abs)
_CONDITIONS = {AtMost: sympy.Le, Below: sympy.Lt, Both: sympy.And}


def built(kind: Callable[..., Expr], operands: Sequence[Expr]) -> Expr:
    """Build the SymPy expression `kind(*operands)`, but do not let SymPy try to decide it.

    Comparisons, Min, Max, Piecewise and Abs are left unevaluated, since deciding them is slow.
    """
    if isinstance(kind, type) and issubclass(kind, _UNDECIDED):
        return kind(*operands, evaluate=False)
    return kind(*operands)


def in_stock_form(node: Expr, convert: Callable[[Expr], Expr]) -> Expr:
    """Convert one node of the engine's expression to stock SymPy.

    `convert` converts the node's operands. The node must not be a call of a step.
    """
    if isinstance(node, Where):
        return _where(*map(convert, node.args))
    operands = list(map(convert, node.args))
    if isinstance(node, Sqrt):
        return sympy.sqrt(*operands)
    if isinstance(node, Operation):
        kind: Expr = _CONDITIONS.get(type(node)) or type(node).in_sympy
        return built(kind, operands)
    return as_written(node.func, operands)


def _where(condition: Expr, chosen: Expr, otherwise: Expr) -> Expr:
    """Convert a choice between two values to SymPy: Min or Max if it is one, else Piecewise.

    SymPy copes badly with a Piecewise inside a condition.
    """
    if isinstance(condition, sympy.Le | sympy.Lt):
        low, high = condition.args
        # This one only gives a zero its sign.
        if isinstance(low, sympy.Abs) and (high, chosen, otherwise) == (0, 0, low.args[0]):
            return otherwise
        # Max(0, Min(50, SA)) is written as a choice between 0 and the Min.
        is_clip = isinstance(otherwise, sympy.Min) and low in otherwise.args and high.is_Number
        if chosen == high and (otherwise == low or (is_clip and _is_above(otherwise, low, high))):
            return built(sympy.Max, [chosen, otherwise])
        if (chosen, otherwise) == (low, high):
            return built(sympy.Min, [chosen, otherwise])
    return as_choice(condition, chosen, otherwise)


def _is_above(least: Expr, value: Expr, floor: Expr) -> bool:
    """True if each operand of the Min `least`, except `value`, is a number of at least `floor`."""
    return all(own.is_Number and own >= floor for own in least.args if own != value)


def as_choice(condition: Expr, chosen: Expr, otherwise: Expr) -> Expr:
    return built(sympy.Piecewise, [(chosen, condition), (otherwise, True)])


def as_written(kind: Callable[..., Expr], operands: Sequence[Expr]) -> Expr:
    """Build the SymPy expression `kind(*operands)`, without multiplying a number into a sum.

    So (SA + 32) / 40 keeps its shape. All else is as in `built`.
    """
    if kind is sympy.Mul and len(operands) == 2:
        number, other = sorted(operands, key=lambda operand: not operand.is_Number)
        if number.is_Number and other.is_Add and abs(number) != 1:
            return sympy.Mul(number, other, evaluate=False)
    return built(kind, operands)


def opener(definitions: Sequence[Expr]) -> Callable[[Expr], Expr]:
    """Make a function that replaces each name in an expression with its full definition.

    `definitions` are equations, each with a name on its left side. Equal parts are one object, so
    the work grows with the number of steps and not with the length of the whole expression.
    """
    values = {step.lhs: step.rhs for step in definitions if step.lhs.is_Symbol}
    functions = {step.lhs.func: step for step in definitions if not step.lhs.is_Symbol}

    @cache
    def applied(function: Expr, *arguments: Expr) -> Expr:
        step = functions[function]
        return within(dict(zip(step.lhs.args, arguments, strict=True)))(step.rhs)

    def within(bound: Mapping[Expr, Expr]) -> Callable[[Expr], Expr]:
        @cache
        def opened(node: Expr) -> Expr:
            if node in bound:
                return bound[node]
            if node in values:
                return at_top(values[node])
            if not node.args:
                return node
            operands = list(map(opened, node.args))
            if isinstance(node, AppliedUndef) and node.func in functions:
                return applied(node.func, *operands)
            return built(node.func, operands)

        return opened

    at_top = within({})
    return at_top
