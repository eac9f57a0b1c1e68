"""Turn applied steps into an outline of a program, which is the first pass of lowering.

In the outline, each polynomial and each quotient is still a single instruction.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import Any, NamedTuple

import sympy

from ..symbolic.elementary import as_in_programs
from ..symbolic.operations import Expr
from ..symbolic.steps import Call, Formula, Polynomial, Root, Stage
from .graph import Graph
from .program import Program

Bindings = Mapping[Expr, int]


class Solver(NamedTuple):
    """The solver of a Root step, as a separate procedure that programs can call.

    `constants` has an item for each parameter of the root: its value if it is fixed, else None.
    """

    root: Root
    constants: tuple[Expr | None, ...]

    @property
    def arguments(self) -> list[str]:
        pairs = zip(self.root.parameters, self.constants, strict=True)
        return [parameter.name for parameter, constant in pairs if constant is None]

    @property
    def result(self) -> Expr:
        pairs = zip(self.root.parameters, self.constants, strict=True)
        return self.root(*(own if constant is None else constant for own, constant in pairs))

    @property
    def given(self) -> dict[str, Expr]:
        """The inner roots that the solver takes as further inputs, by the names of those inputs.

        The solver's caller often needs these roots too, and so solves for them once.
        """
        return _inner_roots(self)


@cache
def _inner_roots(solver: Solver) -> dict[str, Expr]:
    plan = outline(solver.arguments, [solver.result])
    inputs = {
        n: sympy.Symbol(i.detail) for n, i in enumerate(plan.instructions) if i.operation == "input"
    }
    return {
        f"known_{step.name}": step(*(inputs[item] for item in arguments))
        for step, arguments in plan.sites
        if isinstance(step, Root) and step is not solver.root and inputs.keys() >= set(arguments)
    }


def solver_at(site: Any) -> Solver:
    root, arguments = site
    return Solver(root, tuple(None if type(item) is int else item[0] for item in arguments))


def outline(
    inputs: Sequence[str],
    results: Sequence[Expr],
    shared: Collection[Solver] = (),
    given: Mapping[str, Expr] | None = None,
) -> Program:
    """Make a program for `results` in which each polynomial and quotient is one instruction.

    Each solver in `shared` becomes a `call`, while any other step is written out. `given` are
    further inputs, each of which stands for a step applied to the first inputs.
    """
    builder, given = _Builder(shared), given or {}
    graph, inputs = builder.graph, [*inputs, *given]
    bindings = {sympy.Symbol(name): graph.emit("input", detail=name) for name in inputs}
    graph.names.update(zip(bindings.values(), inputs, strict=True))
    for name, call in given.items():
        key = site_key(call.step, [bindings[symbol] for symbol in call.args])
        builder.name_site(key, bindings[sympy.Symbol(name)])
    outputs = [builder.value(result, bindings) for result in results]
    return graph.finish(inputs, outputs, builder.sites)


def site_key(step: Any, arguments: Sequence[Any]) -> Any:
    # An index and an equal SymPy integer would be one key, so constants are wrapped.
    return step, tuple(item if type(item) is int else (item,) for item in arguments)


@cache
def _body(step: Formula, constants: tuple[Expr | None, ...]) -> Expr:
    pairs = zip(step.parameters, constants, strict=True)
    fixed = {name: value for name, value in pairs if value is not None}
    return as_in_programs(step.body.xreplace(fixed))


class _Builder:
    def __init__(self, shared: Collection[Solver]) -> None:
        self.graph = Graph()
        self.shared = shared
        self.in_stage = False
        self.sites: dict[Any, int] = {}

    def value(self, node: Expr, bindings: Bindings) -> int:
        if node.is_Symbol:
            return bindings[node]
        if node.is_Rational:
            return self.graph.constant(Fraction(node.p, node.q))
        if node.is_Add:
            return self._sum(node, bindings)
        if node.is_Mul or node.is_Pow:
            return self._product(node, bindings)
        if isinstance(node, Call):
            arguments = (a if a.is_Rational else self.value(a, bindings) for a in node.args)
            return self._call(node.step, tuple(arguments))
        operands = (self.value(argument, bindings) for argument in node.args)
        return self.graph.emit(node.code, *operands)

    def _call(self, step: Any, arguments: tuple[Any, ...]) -> int:
        """Emit a step at these arguments, once only, and return the index of its `let`.

        Each argument is an index or a constant.
        """
        key, graph = site_key(step, arguments), self.graph
        if key not in self.sites:
            outside = graph.remark, self.in_stage
            if isinstance(step, Stage) or (step.remark and not self.in_stage):
                graph.remark, self.in_stage = step.remark, isinstance(step, Stage)
            self.name_site(key, self._open(step, arguments))
            graph.remark, self.in_stage = outside
        return self.sites[key]

    def name_site(self, key: Any, value: int) -> None:
        self.sites[key] = self.graph.emit("let", value, detail=len(self.sites))
        self.graph.names[self.sites[key]] = key[0].name

    def _open(self, step: Any, arguments: tuple[Any, ...]) -> int:
        bindings = dict(zip(step.parameters, arguments, strict=True))
        if isinstance(step, Polynomial):
            variables = (self.value(v, bindings) for v in step.variables(step.parameters))
            return self.graph.emit("polynomial", *variables, detail=step)
        constants = tuple(None if type(item) is int else item for item in arguments)
        if isinstance(step, Root) and (solver := Solver(step, constants)) in self.shared:
            operands = [item for item in arguments if type(item) is int]
            operands += [self.value(call, bindings) for call in solver.given.values()]
            return self.graph.emit("call", *operands, detail=solver)
        return self.value(_body(step, constants), bindings)

    def _sum(self, node: Expr, bindings: Bindings) -> int:
        """Emit a sum, with one multiplication for all the terms that share a constant factor.

        SymPy spreads a constant factor over a sum, so 3 a - 3 b is gathered as 3 (a - b).
        """
        groups: dict[Expr, list[Expr]] = defaultdict(list)
        for term in node.args:
            size = sympy.S.One if term.is_Rational else abs(term.as_coeff_Mul()[0])
            groups[size].append(term)
        terms = []
        for size, members in groups.items():
            if size == 1 or len(members) == 1:
                terms += [self._signed(term, bindings) for term in members]
            else:
                inner = self._total([self._signed(term / size, bindings) for term in members])
                terms.append(self.graph.scale(Fraction(size.p, size.q), inner))
        return self._total(terms)

    def _signed(self, term: Expr, bindings: Bindings) -> int:
        if term.as_coeff_Mul()[0] < 0:
            return self.graph.emit("negate", self.value(-term, bindings))
        return self.value(term, bindings)

    def _total(self, terms: list[int]) -> int:
        def is_product(index: int) -> bool:
            operation, operands, _ = self.graph.instructions[index]
            return is_product(operands[0]) if operation == "negate" else operation == "multiply"

        # Products go last, where each fuses with its addition.
        return reduce(self.graph.add, sorted(terms, key=is_product))

    def _product(self, node: Expr, bindings: Bindings) -> int:
        coefficient, rest = node.as_coeff_Mul()
        above: list[int] = []
        below: list[int] = []
        for factor in sympy.Mul.make_args(rest):
            base, exponent = factor.as_base_exp()
            value = self.value(base, bindings)
            if exponent > 0:
                above.append(self.graph.power(value, int(exponent)))
            else:
                below += [value] * int(-exponent)
        start = self.graph.constant(Fraction(coefficient.p, coefficient.q))
        product = reduce(self.graph.multiply, above, start)
        return self.graph.emit("quotient", product, *below) if below else product
