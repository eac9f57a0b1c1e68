"""Write the account of a function's derivation: a list of equations in stock SymPy.

A step that is taken only at the function's own arguments is a symbol, as `v = ...`. One that is
taken elsewhere too is a function, as `v(SA, CT, p) = ...`. An unknown is a symbol with an equation.
So that each unknown has one meaning, a step that holds one is written out wherever it is taken.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

import sympy

from ..derive.catalog import Catalog, Function, Result
from ..spec.table_file import TableFile
from ..spec.variant import Variant
from ..symbolic.operations import Expr
from ..symbolic.steps import ROLES, Call, Formula, Polynomial, Step, Variable
from .coefficients import Coefficients
from .scope import PlainScope
from .steps import Accumulated, Field, Number, Unknown
from .stock import as_choice, in_stock_form

CONSTANT, VARIABLE, POLYNOMIAL, FORMULA, RESULT = range(5)
_OF_COMPLEX_NUMBERS = {
    "real": "The real part of a complex number",
    "modulus": "The squared modulus of a complex number",
    "log_modulus": "Twice the real part of its logarithm",
    "angle": "pi/2 less the imaginary part of its logarithm",
}


@dataclass(frozen=True)
class AccountLine:
    """One equation of a derivation's account, with a remark that says what the equation is.

    unknown: what the equation is solved for. With none, it defines its left side.
    terms, axes: how many terms a polynomial has, and the names of its variables.
    """

    equation: Expr
    kind: int
    remark: str = ""
    unknown: Expr | None = None
    terms: int = 0
    axes: tuple[str, ...] = ()

    @property
    def defined(self) -> Expr:
        return self.equation.lhs if self.unknown is None else self.unknown


@dataclass(frozen=True)
class Account:
    """The derivation of one function, as a list of equations for a reader.

    results: the symbol of each result, by the result's name.
    sources: the variants and tables that the derivation uses.
    """

    lines: list[AccountLine]
    results: dict[str, Expr]
    sources: list[Variant | TableFile]

    @property
    def brief(self) -> list[AccountLine]:
        """The account's lines, without the definitions of constants that only polynomials use."""
        shown = (line.equation.rhs for line in self.lines if not line.terms)
        used = {symbol for side in shown for symbol in side.free_symbols}
        used |= {s for line in self.lines if line.unknown for s in line.equation.free_symbols}
        return [line for line in self.lines if line.kind != CONSTANT or line.defined in used]


def account(catalog: Catalog, function: Function) -> Account:
    """Derive one function of a variant or a subject, as a list of equations for a reader."""
    return _Writer(PlainScope(catalog.variant), function).account()


class _Writer:
    """Builds the Account of one function.

    It finds the steps that a function needs, names them, and writes each in stock SymPy.
    """

    def __init__(self, scope: PlainScope, function: Function) -> None:
        self.scope, self.function = scope, function
        absent = scope.variant.absent if scope.variant else ()
        zeros = {sympy.Symbol(name): scope.library.constant("", sympy.S.Zero) for name in absent}
        values = [scope(result.quantity).xreplace(zeros) for result in function.results]
        self.coefficients = Coefficients(scope.library, scope.sources)
        self.variables = {
            axis: (variable, source)
            for source, axes in scope.sources.items()
            for axis, variable in zip(axes, source.variables, strict=True)
        }
        self.body, self.parts = cache(self._body), cache(self._parts)
        self.place = cache(self._place)
        self.holds_unknown, self.written_out = cache(self._holds_unknown), cache(self._written_out)

        # Each place at which a step with an unknown is taken: its stand-in, the step and its body.
        self.places: dict[Expr, tuple[Step, Expr]] = {}
        self.remarks: dict[Expr, str] = {}
        self.values = list(map(self.written_out, values))
        self.functions: set[Step] = set()
        self.steps: dict[Step, None] = {}
        for expression in (*(body for _, body in self.places.values()), *self.values):
            self._collect(expression, within_function=False)
        self.names: dict[Step | Expr, str] = {}
        self.convert = cache(self._convert)

    # What each step is made of.

    def _body(self, step: Step) -> Expr:
        if step in self.variables:
            variable, source = self.variables[step]
            written = self.scope.as_in_source(variable, source)
            # A table with only even powers of a root is a polynomial in the root's square.
            return (
                written**2 if isinstance(step, Variable) and step.root != variable.root else written
            )
        if isinstance(step, Number):
            is_plain = step.is_named and step.remark and step.exactly.is_Rational
            return self.coefficients(step.exactly, step.name) if is_plain else step.exactly
        if isinstance(step, Polynomial):
            axes = [axis() for axis in step.axes]
            return sympy.Add(
                *(
                    self.coefficients(sympy.QQ.to_sympy(value), step.name, powers[:ROLES])
                    * sympy.prod(axis**power for axis, power in zip(axes, powers, strict=False))
                    for powers, value in step.element.items()
                )
            )
        if isinstance(step, Accumulated):
            return step.integrand.xreplace({step.variable: _primed(step.variable)})
        if isinstance(step, Unknown):
            return step.sides
        return step.body if isinstance(step, Formula) else sympy.S.Zero

    def _parts(self, step: Step) -> set[Step]:
        return {call.step for call in self.body(step).atoms(Call)}

    def _holds_unknown(self, step: Step) -> bool:
        return isinstance(step, Unknown) or any(map(self.holds_unknown, self.parts(step)))

    def _written_out(self, node: Expr) -> Expr:
        """In `node`, replace each step that is or holds an unknown with a stand-in symbol."""
        if node.is_Atom:
            return node
        node = node.func(*map(self.written_out, node.args))
        if not (isinstance(node, Call) and self.holds_unknown(node.step)):
            return node
        return self.place(node)

    def _place(self, call: Expr) -> Expr:
        """Record the equation of one call of a step that is or holds an unknown.

        Return the symbol that stands in for the call.
        """
        step, stand_in = call.step, sympy.Dummy()
        bound = dict(zip(step.parameters, call.args, strict=True))
        bound |= {step.unknown: stand_in} if isinstance(step, Unknown) else {}
        for source in step.made_from if call.args == step.parameters else ():
            if self._is_of_arguments(source) and self.holds_unknown(source) and source is not step:
                self.written_out(source())
        body = self.written_out(self.body(step).xreplace(bound))
        if body in self.places and step.remark:
            # This step only fixes some arguments of an unknown, so its remark describes it better.
            self.remarks[body] = step.remark
        if body.is_Symbol:
            return body
        self.places[stand_in], self.remarks[stand_in] = (step, body), step.remark
        return stand_in

    def _collect(self, expression: Expr, within_function: bool) -> None:
        """Record each step that the expression needs, and which must be shown as functions."""
        for call in expression.atoms(Call):
            step = call.step
            is_function = bool(step.parameters) and (
                within_function or call.args != step.parameters
            )
            if step not in (self.functions if is_function else self.steps):
                self.steps[step] = None
                self.functions |= {step} if is_function else set()
                for inner in (self.body(step), *self.scope.working.get(step, ())):
                    self._collect(inner, is_function)
                for source in (own for own in step.made_from if not self.holds_unknown(own)):
                    self._collect(source(), is_function or not self._is_of_arguments(source))

    def _is_of_arguments(self, step: Step) -> bool:
        return {parameter.name for parameter in step.parameters} <= {*self.function.arguments}

    # Names and order.

    def _sorted_steps(self) -> list[Step]:
        """The steps that the account shows, in the order in which it shows them.

        Constants and variables come first, by name. The rest follow in the order in which they were
        made.
        """
        order = dict(self.scope.library.order)
        # The working towards an integral comes as soon as all that it is made of is defined.
        for step in (call.step for calls in self.scope.working.values() for call in calls):
            order[step.name] = max((order[part.name] for part in self.parts(step)), default=0) + 0.5

        def place(step: Step) -> tuple[int, object]:
            kind = self._kind(step)
            return (kind, step.name) if kind < POLYNOMIAL else (FORMULA, order[step.name])

        shown = (s for s in self.steps if getattr(s, "is_named", True) and not isinstance(s, Field))
        return sorted(shown, key=place)

    def _kind(self, step: Step) -> int:
        if isinstance(step, Number):
            return POLYNOMIAL if self.parts(step) or step.made_from else CONSTANT
        if isinstance(step, Variable):
            return VARIABLE
        return POLYNOMIAL if isinstance(step, Polynomial) else FORMULA

    def _give_names(self, steps: Iterable[Step]) -> list[str]:
        """Give each step and stand-in a unique name, and return the names of the results.

        A step or stand-in that is a result takes that result's name.
        """
        taken = {*self.function.arguments, _primed(sympy.Symbol("p")).name}
        bound = {parameter.name for step in self.functions for parameter in step.parameters}

        def free(name: str, avoided: set[str]) -> str:
            options = (name if n == 1 else f"{name}_{n}" for n in range(1, len(taken | bound) + 3))
            taken.add(chosen := next(own for own in options if own not in taken | avoided))
            return chosen

        results = [free(result.name, set()) for result in self.function.results]
        for name, value in zip(results, self.values, strict=True):
            key = value.step if isinstance(value, Call) else value
            if key in self.places or (key in steps and key not in self.functions and value.args):
                self.names.setdefault(key, name)
        for stand_in, (step, _) in self.places.items():
            if stand_in not in self.names:
                name = step.label if isinstance(step, Unknown) else step.name
                self.names[stand_in] = free(name, set())
        for step in (step for step in steps if step not in self.names):
            self.names[step] = free(step.name, bound)
        return results

    # In stock SymPy.

    def _convert(self, node: Expr) -> Expr:
        if node in self.places:
            return sympy.Symbol(self.names[node])
        if node.is_Atom:
            return node
        if not isinstance(node, Call):
            return in_stock_form(node, self.convert)
        step = node.step
        if isinstance(step, Number) and not step.is_named:
            return step.exactly
        if step in self.functions or isinstance(step, Field):
            name = self.names.get(step, step.name)
            return sympy.Function(name)(*map(self.convert, node.args))
        return sympy.Symbol(self.names[step])

    def _line(self, step: Step) -> AccountLine:
        left, right = self.convert(step()), self.convert(self.body(step))
        remark = step.remark or _usual_remark(step)
        if isinstance(step, Accumulated):
            factor, integrand = right.as_coeff_Mul()
            right = factor * sympy.Integral(integrand, (_primed(step.variable), *step.ends))
        elif step in self.variables:
            remark = f"{remark} of {self.variables[step][1].name}"
        line = AccountLine(sympy.Eq(left, right, evaluate=False), self._kind(step), remark)
        if not isinstance(step, Polynomial):
            return line
        terms, axes = len(step.element), tuple(self.names[step.axes[n]] for n in step.slots)
        size = f"{terms} term{'s' * (terms > 1)} in {', '.join(axes)}"
        return replace(line, remark=f"{step.origin}: {size}", terms=terms, axes=axes)

    def _line_at(self, stand_in: Expr) -> AccountLine:
        (step, body), symbol = self.places[stand_in], self.convert(stand_in)
        remark = self.remarks[stand_in] or _usual_remark(step)
        if isinstance(step, Unknown):
            equation = sympy.Eq(*map(self.convert, body), evaluate=False)
            remark = f"{step.name}: {remark}" if step.name != symbol.name else remark
            return AccountLine(equation, FORMULA, remark, unknown=symbol)
        return AccountLine(sympy.Eq(symbol, self.convert(body), evaluate=False), FORMULA, remark)

    def account(self) -> Account:
        steps = self._sorted_steps()
        symbols = list(map(sympy.Symbol, self._give_names(steps)))
        lines = [*map(self._line, steps), *map(self._line_at, self.places)]
        for symbol, value, result in zip(symbols, self.values, self.function.results, strict=True):
            if (right := self.convert(value)) != symbol:
                right = as_choice(right, 1, 0) if result.is_condition else right
                lines.append(
                    AccountLine(
                        sympy.Eq(symbol, right, evaluate=False), FORMULA, result.description
                    )
                )

        # A result that no other step needs goes last.
        # A function's parameter may have a result's name, and is then no use of that result.
        uses = (line.equation.free_symbols - line.defined.free_symbols for line in lines)
        needed = set().union(*uses)
        by_symbol = {line.defined: line for line in lines}
        last = {
            s: r for s, r in zip(symbols, self.function.results, strict=True) if s not in needed
        }
        lines = [line for line in lines if line.defined not in last]
        for symbol, result in last.items():
            line = by_symbol[symbol]
            remark = line.remark if line.terms or line.unknown else _described(result, line.remark)
            lines.append(replace(line, kind=RESULT, remark=remark))
        lines = [replace(line, remark=_as_phrase(line.remark)) for line in lines]
        used = {self.variables[step][1] for step in steps if step in self.variables}
        sources = [s for s in self.scope.sources if s in used or s is self.scope.variant]
        names = (result.name for result in self.function.results)
        return Account(lines, dict(zip(names, symbols, strict=True)), sources)


def _described(result: Result, remark: str) -> str:
    """The remark for a result's line: the result's description, joined with the step's `remark`.

    A remark that already holds the description is used alone.
    """
    own = result.description
    return (
        remark
        if own.lower() in remark.lower()
        else "; ".join(filter(None, [own, _as_phrase(remark)]))
    )


def _as_phrase(remark: str) -> str:
    """Put the first letter of a remark from the engine in lower case, like the entries' remarks."""
    is_sentence = remark.partition(" ")[0] in (
        "A",
        "An",
        "The",
        "Derivative",
        "Integral",
        "One",
        "Reduced",
        "Specific",
        "Twice",
    )
    return remark[:1].lower() + remark[1:] if is_sentence else remark


def _usual_remark(step: Step) -> str:
    """A remark for a step that the engine made with none, chosen by the step's name; or ""."""
    name = step.name.rstrip("_0123456789")
    if name.endswith("_at"):
        return f"The value that {name.removesuffix('_at')} takes below"
    return _OF_COMPLEX_NUMBERS.get(name, "")


def _primed(variable: Expr) -> Expr:
    """The symbol for the variable of integration that goes with `variable`: p_prime for p."""
    return sympy.Symbol(f"{variable.name}_prime")
