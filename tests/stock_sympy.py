"""Evaluate stock SymPy objects in 40 digits, and solve their equations, without seaeos."""

import operator
from functools import cache, reduce

import mpmath
import sympy
from sympy.core.function import AppliedUndef

mp = mpmath.mp.clone()
mp.dps = 40
# An equation's value is its residual.
_OPERATIONS = {
    sympy.Equality: operator.sub,
    sympy.Add: lambda *terms: mp.fsum(terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
    sympy.Pow: operator.pow, sympy.Min: min, sympy.Max: max, sympy.Abs: abs,
    sympy.Le: operator.le, sympy.Lt: operator.lt, sympy.Ge: operator.ge, sympy.Gt: operator.gt,
    sympy.And: lambda *parts: all(parts), sympy.Or: lambda *parts: any(parts),
    sympy.Not: operator.not_, sympy.ITE: lambda test, yes, no: yes if test else no,
    **{getattr(sympy, name): getattr(mp, name) for name in ("log", "exp", "sin", "atan", "floor")},
}  # fmt: skip


@cache
def _number(node):
    if node.is_Rational:
        return mp.mpf(node.p) / node.q
    return +mp.pi if node is sympy.pi else bool(node)


class Evaluator:
    """definitions: each is Eq(symbol, ...) or Eq(f(a, b), ...).
    equations: the equation of each unknown, inner ones first. `start` gives a guess for an unknown.
    outside: Python functions for the undefined ones, by name.
    """

    def __init__(self, definitions, equations, start, outside):
        self.symbols = {step.lhs: step.rhs for step in definitions if step.lhs.is_Symbol}
        self.functions = {step.lhs.func: step for step in definitions if not step.lhs.is_Symbol}
        self.equations, self.start, self.outside = equations, start, outside
        self._unknowns, self._roots, self._applied = {}, {}, {}

    def unknowns_in(self, node):
        """The unknowns that an expression names, itself or through the symbols that it uses."""
        found = self._unknowns.get(node)
        if found is None:
            parts = [self.symbols[node]] if node in self.symbols else node.args
            own = {node} & self.equations.keys()
            found = self._unknowns[node] = own.union(*map(self.unknowns_in, parts))
        return found

    def _outer(self, unknown):
        """The later unknowns that this one's value depends on."""
        order = list(self.equations)
        named = self.unknowns_in(self.equations[unknown]) - {unknown}
        inner = {own for own in named if order.index(own) < order.index(unknown)}
        return (named - inner).union(*map(self._outer, inner)) - {unknown} - inner

    def __call__(self, expression, given, settled=None):
        """`settled` has the values that no unknown affects, which a solver's steps can share."""
        known, settled = dict(given), {} if settled is None else settled

        def value(node):
            found = known.get(node)
            if found is None and (found := settled.get(node)) is None:
                found = self._value(node, value, given, settled)
                (known if self.unknowns_in(node) else settled)[node] = found
            return found

        return value(expression)

    def _value(self, node, value, given, settled):
        if node.is_Rational or node is sympy.pi or node is sympy.true or node is sympy.false:
            return _number(node)
        if node.is_Symbol:
            if node in self.symbols:
                return value(self.symbols[node])
            outer = {own: value(own) for own in self._outer(node)}
            return self._root(node, given | outer, settled)
        if isinstance(node, sympy.Piecewise):
            return next(value(choice) for choice, condition in node.args if value(condition))
        if isinstance(node, sympy.Integral):
            ((variable, *ends),) = node.limits
            ends = list(map(value, ends))
            return mp.quad(lambda u: self(node.function, given | {variable: u}), ends, maxdegree=4)
        operands = tuple(map(value, node.args))
        if not isinstance(node, AppliedUndef):
            return _OPERATIONS[node.func](*operands)
        if node.func not in self.functions:
            return mp.mpf(self.outside[node.name](*map(float, operands)))
        if (node.func, operands) not in self._applied:
            left, right = self.functions[node.func].args
            self._applied[node.func, operands] = self(
                right, dict(zip(left.args, operands, strict=True))
            )
        return self._applied[node.func, operands]

    def _root(self, unknown, given, settled):
        needed = {
            s: v for s, v in given.items() if s not in self.equations or s in self._outer(unknown)
        }
        key = (unknown, frozenset(needed.items()))
        if key not in self._roots:
            start = mp.mpf(self.start(unknown))
            self._roots[key] = mp.findroot(
                lambda u: self(self.equations[unknown], needed | {unknown: u}, settled),
                (start, start * (1 + 1e-6) + 1e-6), tol=1e-24, verify=False,
            )  # fmt: skip
        return self._roots[key]
