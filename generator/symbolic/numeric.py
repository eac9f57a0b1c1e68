"""Evaluate a derivation on arrays, to choose first guesses, step counts and quadrature orders."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from .operations import Expr
from .steps import ROLES, Call, Polynomial

Array = NDArray[Any]
Points = dict[str, Array]

_BLOCK = 8192


def evaluate_all(expressions: Mapping[str, Expr], points: Points) -> Points:
    """Evaluate several expressions at many points, and return the values by name.

    The points are taken in blocks. In each, a step that the expressions share is computed once.
    """
    together = sympy.Tuple(*expressions.values())
    blocks = [
        evaluate(
            together, {name: values[start : start + _BLOCK] for name, values in points.items()}
        )
        for start in range(0, len(next(iter(points.values()))), _BLOCK)
    ]
    return dict(zip(expressions, np.concatenate(blocks, axis=1), strict=True))


def evaluate(expression: Expr, points: Mapping[str, Array]) -> Array:
    """Evaluate the expression in NumPy at each point, with no floating-point warnings.

    For a Tuple of expressions, the result has a row for each.
    """
    calls: dict[tuple[Any, ...], tuple[Any, Any]] = {}

    def call(step: Any, arguments: list[Any]) -> Any:
        key = (step, *(id(item) if np.ndim(item) else float(item) for item in arguments))
        if key not in calls:
            if isinstance(step, Polynomial):
                variables = [
                    call(step.axes[slot % ROLES], [argument])
                    for slot, argument in zip(step.slots, arguments, strict=True)
                ]
                result = _polynomial(step, variables)
            else:
                names = (parameter.name for parameter in step.parameters)
                result = visit(step.body, dict(zip(names, arguments, strict=True)))
            calls[key] = (result, arguments)  # Held, so that their ids are not reused.
        return calls[key][0]

    def visit(node: Expr, scope: Mapping[str, Any]) -> Any:
        if node.is_Symbol:
            return scope[node.name]
        if node.is_Rational:
            return np.float64(node.p / node.q)
        if node.is_Pow:
            power = _powers(visit(node.base, scope), abs(int(node.exp)))[-1]
            return power if node.exp > 0 else 1 / power
        operands = [visit(argument, scope) for argument in node.args]
        if isinstance(node, Call):
            return call(node.step, operands)
        if node.is_Add or node.is_Mul:
            total = operands[0]
            for operand in operands[1:]:
                total = total + operand if node.is_Add else total * operand
            return total
        return type(node).in_numpy(*operands)

    with np.errstate(all="ignore"):
        shape = np.broadcast_shapes(*(np.shape(values) for values in points.values()))
        if isinstance(expression, sympy.Tuple):
            return np.array([np.broadcast_to(visit(item, points), shape) for item in expression])
        return np.broadcast_to(visit(expression, points), shape)


def _powers(base: Any, highest: int) -> list[Any]:
    # Products round alike on every machine; pow does not.
    powers = [1.0, base]
    while len(powers) <= highest:
        powers.append(powers[-1] * base)
    return powers


def _polynomial(step: Polynomial, variables: list[Any]) -> Any:
    tables = [
        _powers(variable, step.element.degree(slot))
        for slot, variable in zip(step.slots, variables, strict=True)
    ]
    total: Any = 0.0
    for powers, value in sorted(step.element.items(), reverse=True):
        term = int(value.numerator) / int(value.denominator)
        for slot, table in zip(step.slots, tables, strict=True):
            if powers[slot]:
                term = term * table[powers[slot]]
        total = total + term
    return total
