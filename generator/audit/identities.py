"""Decide exactly whether an expression is identically zero.

It is rebuilt as a ratio of polynomials over the rationals. Operations such as log stand as
symbols, one for each distinct argument, and a square root's square is replaced by its argument.

For example, sqrt(a) / a - 1 / sqrt(a) becomes u / a - 1 / u, whose numerator is u^2 - a. With u^2
replaced by a, that is the zero polynomial. "True" is a proof; "False" can also mean that the proof
needs a fact of which it knows nothing, such as log(a b) = log(a) + log(b).
"""

from collections import Counter
from functools import cache
from typing import Any

import sympy

from ..symbolic.centring import CentredRoot
from ..symbolic.operations import Expr, Operation, Sqrt
from ..symbolic.steps import Call, Formula, Polynomial, Root, Variable

# A numerator, and each factor of the denominator with its power. Factors are kept apart so that
# a sum needs only the least common multiple, and no polynomial gcd.
Ratio = tuple[Any, Counter[Any]]


def is_zero(expression: Expr, *, open_polynomials: bool = False) -> bool:
    """True if the expression can be proved to be identically zero.

    Formula steps are replaced by their bodies. Roots are treated as symbols, and so are
    polynomials, unless `open_polynomials` is true.
    """
    return bool(expression == 0 or _Ring(expression, open_polynomials).is_zero(expression))


@cache
def _is_as_claimed(step: CentredRoot) -> bool:
    """True if the quotient in a centred root, (x^2 - x0^2) / (x + x0), is proved to equal x - x0.

    With that proved, the quotient need not be carried through a polynomial.
    """
    (x,) = step.plain.atoms(Call)
    return is_zero((step.body - step.plain).xreplace({x: x.step.body}))


class _Ring:
    """A polynomial ring in which to rebuild one expression, and test whether it is zero.

    The ring has one generator for each symbol, unopened step and operation in the expression.
    """

    def __init__(self, expression: Expr, open_polynomials: bool) -> None:
        self.open_polynomials = open_polynomials
        self.opened: dict[Expr, Expr] = {}
        atoms: dict[Expr, None] = {}
        self._gather(expression, atoms, set())
        self.ring, *generators = sympy.ring([f"u{n}" for n in range(len(atoms) + 1)], sympy.QQ)
        self.generators = dict(zip(atoms, generators, strict=False))
        self.operations: list[Expr] = []
        self.ratios: dict[Expr, Ratio] = {}

    def _open(self, node: Expr) -> Expr | None:
        """The contents of a step that is to be expanded, or None if the node is not expanded.

        The contents are a formula's body, or a polynomial's variables.
        """
        step = node.step if isinstance(node, Call) else None
        if isinstance(step, Polynomial) and self.open_polynomials:
            return sympy.Tuple(*step.variables(node.args))
        if isinstance(step, CentredRoot) and _is_as_claimed(step):
            return step.bind(step.plain, node.args)
        is_atom = isinstance(step, Root) or (isinstance(step, Variable) and step.root)
        return (
            step.bind(step.body, node.args) if isinstance(step, Formula) and not is_atom else None
        )

    def _gather(self, node: Expr, atoms: dict[Expr, None], seen: set[Expr]) -> None:
        if node in seen or node.is_Rational:
            return
        seen.add(node)
        body = self._open(node)
        if body is not None:
            self.opened[node] = body
        elif node.is_Symbol or isinstance(node, Call | Operation):
            atoms[node] = None
        for child in [body] if body is not None else () if isinstance(node, Call) else node.args:
            self._gather(child, atoms, seen)

    def is_zero(self, expression: Expr) -> bool:
        return self._vanishes(self.ratio(expression)[0])

    def _vanishes(self, numerator: Any) -> bool:
        """True if the polynomial is zero, once each sqrt(a)^2 in it is replaced by a.

        With u = sqrt(A / B), each u^n becomes u^(n mod 2) (A / B)^(n div 2), and B is then cleared.
        """
        for root in reversed([node for node in self.operations if isinstance(node, Sqrt)]):
            generator = self.generators[root]
            degree = numerator.degree(generator)
            if degree >= 2:
                above, factors = self.ratio(root.args[0])
                below = self._product(factors)
                numerator = sum(
                    numerator.coeff_wrt(generator, n)
                    * generator ** (n % 2)
                    * above ** (n // 2)
                    * below ** (degree // 2 - n // 2)
                    for n in range(degree + 1)
                )
        return not numerator

    def _product(self, factors: Counter[Any]) -> Any:
        product = self.ring.one
        for factor, power in factors.items():
            product *= factor**power
        return product

    def _sum(self, terms: list[Ratio]) -> Ratio:
        common: Counter[Any] = Counter()
        for _, factors in terms:
            common |= factors
        total = sum(
            (top * self._product(common - factors) for top, factors in terms), self.ring.zero
        )
        return total, common

    def ratio(self, node: Expr) -> Ratio:
        if node not in self.ratios:
            self.ratios[node] = self._ratio(node)
        return self.ratios[node]

    def _ratio(self, node: Expr) -> Ratio:
        if node.is_Rational:
            return self.ring(node), Counter()
        if node.is_Add:
            return self._sum([self.ratio(term) for term in node.args])
        if node.is_Mul:
            top, factors = self.ring.one, Counter[Any]()
            for above, below in map(self.ratio, node.args):
                top, factors = top * above, factors + below
            return top, factors
        if node.is_Pow:
            (top, factors), power = self.ratio(node.base), int(node.exp)
            if power < 0:
                if not top:
                    raise ZeroDivisionError(node)
                top, factors = self._product(factors) * (1 / top.LC), Counter([top.monic()])
            return top ** abs(power), Counter({f: n * abs(power) for f, n in factors.items()})
        if node in self.opened:
            if isinstance(node.step, Polynomial):
                return self._polynomial(node.step, [self.ratio(v) for v in self.opened[node]])
            return self.ratio(self.opened[node])
        if isinstance(node, Operation):
            for argument in node.args:
                self.ratio(argument)
            twin = next((other for other in self.operations if self._same(node, other)), node)
            if twin is node:
                self.operations.append(node)
            return self.generators[twin], Counter()
        return self.generators[node], Counter()

    def _same(self, one: Expr, other: Expr) -> bool:
        """True if two nodes apply the same operation to equal arguments, however written."""
        return one.func is other.func and all(
            mine == its or self._vanishes(self._sum([(-top, factors), self.ratio(its)])[0])
            for mine, its in zip(one.args, other.args, strict=True)
            for top, factors in [self.ratio(mine)]
        )

    def _polynomial(self, step: Polynomial, variables: list[Ratio]) -> Ratio:
        assert not any(factors for _, factors in variables)
        total = self.ring.zero
        for powers, value in step.element.items():
            term = self.ring(value)
            for slot, (variable, _) in zip(step.slots, variables, strict=True):
                term *= variable ** powers[slot]
            total += term
        return total, Counter()
