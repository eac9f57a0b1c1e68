"""Turn the terms of physics/ into the engine's steps, over one variant's potential."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import singledispatchmethod

import sympy

from ..notation import methods, terms
from ..notation.display import Display, in_ascii
from ..notation.quantity import Quantity, rests_on
from ..notation.solving import Solve
from ..spec.loader import built_in
from ..spec.table_file import TableFile
from ..spec.variant import Variant
from ..symbolic import integrals
from ..symbolic.differences import difference, excess
from ..symbolic.expansion import NotPolynomial, expand
from ..symbolic.library import Library
from ..symbolic.moments import Layer
from ..symbolic.operations import Expr, NotOffered
from ..symbolic.real_part import real_part
from ..symbolic.sampling import spread
from ..symbolic.series import approximate
from ..symbolic.singular import with_limits, without_poles_where
from ..symbolic.steps import GENERATORS, LOG_SLOT, Call, Variable
from .conventions import Names, axis, names_for
from .potential import DerivedPotential, table_element
from .solvers import derive_root


class Scope:
    """A translator from the notation's terms to the engine's steps, for one variant.

    Call it with an expression in terms. Each term is derived once, when it is first met.

    With no potential it serves for the functions that belong to no variant; `given` may then hold
    what some terms stand for.
    """

    def __init__(
        self,
        library: Library,
        potential: DerivedPotential | None = None,
        names: Names | None = None,
        given: Mapping[terms.Term, Expr] | None = None,
    ) -> None:
        self.library, self._potential = library, potential
        self.variant = potential.variant if potential else None
        self.names = names or names_for(self.variant)
        self.is_gibbs = self.variant is not None and self.variant.is_gibbs
        self.integrals: dict[Expr, integrals.PressureIntegral] = {}
        self.layers: dict[tuple[Expr, ...], Layer] = {}
        self._known = dict(given or {})
        self._look_ups: dict[Expr, terms.LookUp] = {}
        self._others = (
            {self.variant.name: self} if self.variant and self.variant.is_built_in else {}
        )
        self._table_axes: dict[TableFile, list[Variable]] = {}
        self._scaled_axes: dict[terms.Argument, Variable] = {}

    @property
    def potential(self) -> DerivedPotential:
        if self._potential is None:
            raise TypeError("it needs an equation of state; say which, as in v.of('poly75')")
        return self._potential

    def __call__(self, expression: Expr, name: str = "value") -> Expr:
        """Translate an expression in terms into an expression in steps.

        `name` is the name for the step that an integral or a root becomes.
        """
        expression = sympy.S(expression)
        if isinstance(expression, terms.Term):
            if expression not in self._known:
                self._known[expression] = self._bind(expression, name)
            return self._known[expression]
        bound = {term: self(term, name) for term in terms.terms_in(expression)}
        value = expression.xreplace(bound)
        if value.has(sympy.zoo, sympy.nan):
            raise NotOffered("it divides by a derivative that is zero everywhere")
        return value

    def symbol(self, name: str) -> Expr:
        return sympy.Symbol(self.names[name])

    @singledispatchmethod
    def _bind(self, term: terms.Term, name: str) -> Expr:
        raise TypeError(f"a {type(term).__name__} cannot be derived")

    # Leaves.

    @_bind.register
    def _argument(self, term: terms.Argument, name: str) -> Expr:
        if term.per:
            raise TypeError(f"{term} is only for derivatives and integrals; use {term.per}")
        return self.symbol(term.name)

    @_bind.register
    def _constant(self, term: terms.Constant, name: str) -> Expr:
        return term.value

    @_bind.register
    def _range_end(self, term: methods.RangeEnd, name: str) -> Expr:
        variant = self.potential.variant
        ranges = dict(zip(variant.state, variant.range.values(), strict=True)) | dict(variant.range)
        low, high = map(sympy.Rational, ranges[self(term.argument).name])
        return low + term.share * (high - low)

    @_bind.register
    def _given(self, term: terms.Potential, name: str) -> Expr:
        if (term.name == "g") != self.is_gibbs:
            raise TypeError(f"{self.potential.variant.name} gives no {term.description}")
        return getattr(self.potential, term.name)

    @_bind.register
    def _part(self, term: terms.Part, name: str) -> Expr:
        table = term.table
        if table not in self._table_axes:
            self._table_axes[table] = [
                axis(self.library, variable, f"{variable.name}_{table.name}")
                for variable in table.variables
            ]
        element = table_element(table.table.parts[term.name])
        origin = f"the {table.name} table's {term.name}"
        return self.library.polynomial(term.name, element, self._table_axes[table], origin)

    @_bind.register
    def _own_part(self, term: terms.OwnPart, name: str) -> Expr:
        return self.potential.name(term.name)

    @_bind.register
    def _look_up(self, term: terms.LookUp, name: str) -> Expr:
        self._look_ups[sympy.Symbol(term.input)] = term
        return sympy.Symbol(term.input)

    def _refuse_moved_look_up(self, value: Expr, moved: Iterable[Expr]) -> None:
        """Raise TypeError if `value` reads the atlas, and a variable of that look-up is in `moved`.

        The atlas's value is an input to the kernel, so `.at(p=...)` or a derivative cannot move it.
        Refuse, rather than use the old value.
        """
        for symbol in self._look_ups.keys() & value.free_symbols:
            if self._look_ups[symbol].variables & {variable.name for variable in moved}:
                raise TypeError("the atlas can be read only at the function's own p, lon and lat")

    # Definitions.

    @_bind.register
    def _quantity(self, quantity: Quantity, name: str) -> Expr:
        definition, label = quantity.definition, quantity.label.format_map(self.names)
        remark = quantity.description.format_map(self.names)
        remark = remark[0].upper() + remark[1:]
        if quantity.computed_as is not None:
            return self.library.define(label, self(quantity.computed_as, label), remark)
        value = self(definition, label)
        if isinstance(definition, terms.Empirical):
            definition = definition.inner
        if quantity.verbatim:
            return self.library.define(label, value, remark)
        if isinstance(definition, terms.Term):
            return value
        if self._potential:
            try:
                # Sums of polynomials merge, and what cancels among them cancels exactly.
                element = expand(value, self.potential.axes, longest_factor=3)
                origin = in_ascii(Display(self.names, self.is_gibbs, {}).show(definition))
                return self.library.polynomial(label, element, self.potential.axes, origin)
            except NotPolynomial:
                pass
        return self.library.define(label, value, remark)

    @_bind.register
    def _choice(self, term: terms.Choice, name: str) -> Expr:
        return self(term.chosen(self.is_gibbs, self.names), name)

    @_bind.register
    def _transparent(self, term: terms.Empirical | terms.Abbreviation, name: str) -> Expr:
        return self(term.inner, name)

    @_bind.register
    def _of_variant(self, term: terms.Of, name: str) -> Expr:
        if term.variant not in self._others:
            self._others[term.variant] = other = self._for_variant(built_in(term.variant))
            other._others, other._table_axes = self._others, self._table_axes
        return self._others[term.variant](term.inner, name)

    def _for_variant(self, variant: Variant) -> "Scope":
        return Scope(self.library, DerivedPotential(self.library, variant))

    def _substitution(self, values: Mapping[str, Expr]) -> dict[Expr, Expr]:
        """Translate new values of arguments into a map from symbols to steps, for `xreplace`.

        A step's argument must be a symbol, a constant or a step, so any other value is named.
        """
        bound = {self.symbol(name): self(value) for name, value in values.items()}
        return {
            symbol: value
            if isinstance(value, Call)
            else self.library.formula(f"{symbol}_at", value)
            for symbol, value in bound.items()
        }

    @_bind.register
    def _at(self, term: terms.At, name: str) -> Expr:
        values = self._substitution(term.values)
        inner = self(term.inner, name)
        self._refuse_moved_look_up(inner, values)
        is_fresh = values.get(self.symbol("SA")) == 0
        return (with_limits(inner) if is_fresh else inner).xreplace(values)

    @_bind.register
    def _derivative(self, term: terms.D, name: str) -> Expr:
        value = self(term.inner)
        name = getattr(term.inner, "label", None) or getattr(term.inner, "name", "value")
        for variable in term.by:
            suffix = (
                variable.symbol if isinstance(variable, Quantity) else self.names[variable.name]
            )
            name = f"{name}_{suffix}"
            if term.trading is None:
                slope, label = self._partial(value, variable), name
            else:
                # By the implicit function theorem, with h(SA, CT, p) in the place of CT:
                # df/dh = f_CT / h_CT, and df/dSA at constant h = f_SA - h_SA df/dh.
                given_up, gained = term.trading
                slope, label = (
                    self._partial(value, given_up) / self(terms.D(gained, given_up)),
                    name,
                )
                if variable is not gained:
                    slope = self._partial(value, variable) - self(terms.D(gained, variable)) * slope
                    label = f"{name}_wrt_{gained.symbol}"
            value = self.library.define(label, slope, f"Derivative by {suffix}")
        return value

    def _partial(self, value: Expr, variable: terms.Argument) -> Expr:
        symbol = self(variable.per or variable)
        self._refuse_moved_look_up(value, [symbol])
        return value.diff(symbol) / (self.library.rate(symbol)[1] if variable.per else 1)

    @_bind.register
    def _integral(self, term: terms.Integral, name: str) -> Expr:
        integrand, ends = self(term.inner), (self(term.start), self(term.end))
        if not term.over.per:
            variable = self(term.over)
            primitive = integrals.polynomial_integral(integrand, variable)
            start, end = (primitive.xreplace({variable: value}) for value in ends)
            return self.library.define(name, end - start, f"Integral over {variable}")
        if integrand not in self.integrals:
            # The temperatures go by several names, all with one range.
            box = dict(self.potential.box)
            box |= {s.name: [*box.values()][1] for s in integrand.free_symbols if s.name not in box}
            self.integrals[integrand] = integrals.integral_along_p(
                self.library, name, integrand, self.potential.axes, box
            )
        return self.integrals[integrand].between(name, *ends)

    @_bind.register
    def _moment(self, term: terms.Moment, name: str) -> Expr:
        value = self.layer(term).moments(self(term.inner))[term.order]
        return self.library.define(name, value)

    def layer(self, term: terms.Moment) -> Layer:
        """The layer that a moment is taken across. The integrand's other moments share it."""
        key = term.middle, term.thickness, term.inner
        if key not in self.layers:
            vertical, box = self(term.over), dict(self.potential.variant.box)
            for own in rests_on(term.inner):
                if isinstance(own, terms.Argument) and own.name in term.variables:
                    box.setdefault(self.names[own.name], own.span or box[vertical.name])
            (middle,) = self._substitution({term.over.name: term.middle}).values()
            points, span = spread(box, 100, edge=2), box[vertical.name]
            self.layers[key] = Layer(
                self.library, vertical, middle, self(term.thickness), points, span
            )
        return self.layers[key]

    @_bind.register
    def _real_part(self, term: terms.RealPart, name: str) -> Expr:
        return real_part(self.library, f"{name}_real", self(term.inner), "Real part")

    @_bind.register
    def _solve(self, term: Solve, name: str) -> Expr:
        return derive_root(self, self.library, self.variant, term, name)

    # Methods.

    @_bind.register
    def _step(self, term: methods.Named, name: str) -> Expr:
        return self.library.formula(term.name, self(term.inner), term.remark)

    @_bind.register
    def _change(self, term: methods.Change, name: str) -> Expr:
        start, end = self._substitution(term.start), self._substitution(term.end)
        return difference(self.library, self(term.inner), start, end)

    @_bind.register
    def _excess(self, term: methods.Excess, name: str) -> Expr:
        axes = self.potential.axes
        middle = sympy.Rational(sum(self.potential.variant.range[axes[0].parameters[0].name]) / 2)
        return excess(self.library, self(term.inner), self(term.reference), axes, middle)

    @_bind.register
    def _anomaly(self, term: methods.Anomaly, name: str) -> Expr:
        centring = self.potential.centring(self.library, is_brief=term.is_brief)
        near, anomaly = centring.carried(self(term.inner))
        offset = near - self(term.reference)
        return self.library.formula("offset", offset, f"{near} less the reference") + (
            self.library.formula("excess", anomaly, f"{term.inner} less {near}")
        )

    @_bind.register
    def _series(self, term: methods.Series, name: str) -> Expr:
        """Make the polynomial step that approximates a Series term.

        It is in the potential's variables, if there is a potential, so that it merges with the
        potential's polynomials.
        """
        spans = {self(a): (self(low), self(high)) for a, (low, high) in term.spans.items()}
        axes = self._potential.axes if self._potential else tuple(map(self._scaled, term.spans))
        where = " and ".join(
            f"{a} {float(low):g} to {float(high):g}" for a, (low, high) in spans.items()
        )
        element = approximate(self(term.inner, name), axes, spans)
        return self.library.polynomial(f"{name}_series", element, axes, f"{name}, for {where}")

    def _scaled(self, argument: terms.Argument) -> Variable:
        if argument not in self._scaled_axes:
            name, slope = argument.name, 1 / Fraction(str(argument.scale))
            self._scaled_axes[argument] = Variable(self.library, f"{name}_reduced", name, slope)
        return self._scaled_axes[argument]

    @_bind.register
    def _without_logarithm(self, term: methods.WithoutLogarithm, name: str) -> Expr:
        axes, inner = self.potential.axes, str(term.inner)
        rest = self.potential.g_rest
        element = expand(self(term.inner) - rest, axes).subs(GENERATORS[LOG_SLOT], 0)
        return (
            self.library.polynomial(inner, element, axes, f"{inner} without its logarithm") + rest
        )

    @_bind.register
    def _without_poles(self, term: methods.WithoutPoles, name: str) -> Expr:
        return without_poles_where(self(term.where), self(term.inner))

    @_bind.register
    def _if_zero(self, term: methods.IfZero, name: str) -> Expr:
        return self(term.then if self(term.test) == 0 else term.otherwise, name)
