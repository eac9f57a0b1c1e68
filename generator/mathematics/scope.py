"""Derive the definitions of physics/ as mathematics: with no guard, series or iteration.

PlainScope is the Scope that code is derived in, without `computed_as` and the solvers. So the
polynomials, derivatives and closed integrals here are those of the generated code.
"""

from collections.abc import Mapping
from fractions import Fraction

import sympy

from ..derive.conventions import new_library
from ..derive.potential import FUNCTIONS, DerivedPotential
from ..derive.scope import Scope
from ..derive.units import text_for
from ..notation import terms
from ..notation.display import Display, in_ascii
from ..notation.quantity import Quantity, is_condition
from ..physics import ENTRIES
from ..physics.constants import PUBLIC_CONSTANTS
from ..spec.formula import Apply, evaluate, parse
from ..spec.table_file import TableFile
from ..spec.variant import ReducedVariable, Variant
from ..symbolic import integrals
from ..symbolic.elementary import Log, RealPower
from ..symbolic.expansion import NotPolynomial, expand, inline
from ..symbolic.operations import Blank, Expr, Sqrt, Valid
from ..symbolic.singular import split, with_limits
from ..symbolic.steps import LOG_SLOT, Call, Formula, Step, Variable
from .steps import Accumulated, Field, PlainLibrary, Unknown

# What each step of partial fractions is, by its letter, and its equation in the manual.
_OF_PARTIAL_FRACTIONS = {
    "q": ("A coefficient of the quotient", 3),
    "N": ("The remainder's constant term (N* is 10000 N)", 4),
    "M": ("The remainder's coefficient of p (M* is 10000 M)", 4),
    "root": ("The audit proves that b1^2 > b0 b2, and that b0, b1 and b2 keep their signs", 5),
    "A": ("The denominator is (A + b2 p) (B + b2 p) / b2", 6),
    "B": ("The other of the two", 6),
    "C": ("The remainder, less a multiple of the denominator's slope", 6),
    "u": ("A logarithm's argument, less 1", 6),
}
_WORKING = (
    ("v_by_powers", "Specific volume, in powers of p", 2),
    ("v_divided", "The same, with the division carried out", 3),
    ("remainder_integral", "An indefinite integral over P of its last term", 5),
)


class _CheckedPotential(DerivedPotential):
    """A variant's potential that skips the check over its range, which has been made already."""

    def _check_range(self) -> None:
        pass


class PlainScope(Scope):
    """Turns expressions in the terms of the notation into named steps for a reader.

    Call it with such an expression. Each function has its own scope, so that names are short.

    sources: the variants and tables that the scope has read.
    working: for a closed integral, the steps that lead to it, which nothing else needs.
    """

    library: PlainLibrary

    def __init__(self, variant: Variant | None, parent: "PlainScope | None" = None) -> None:
        library = parent.library if parent else PlainLibrary(new_library())
        super().__init__(library, _CheckedPotential(library, variant) if variant else None)
        self.sources: dict[Variant | TableFile, tuple[Variable, ...]] = {}
        self.working: dict[Step, list[Expr]] = {}
        if parent:
            self.sources, self.working = parent.sources, parent.working
        if variant:
            self.sources[variant] = self.potential.axes

    def _for_variant(self, variant: Variant) -> Scope:
        return PlainScope(variant, self)

    def __call__(self, expression: Expr, name: str = "value") -> Expr:
        unguarded = sympy.S(expression).replace(Valid, lambda _, value: value)
        return super().__call__(unguarded.replace(Blank, lambda _: sympy.S.Zero), name)

    def _bind(self, term: terms.Term, name: str) -> Expr:  # type: ignore[override]
        match term:
            case Quantity():
                return self._as_defined(term)
            case terms.Constant() if term.name:
                unit = "" if term.unit in ("", "1") else f"in {term.unit}"
                remark = ", ".join(filter(None, [PUBLIC_CONSTANTS.get(term), unit]))
                remark = _cited(remark, term.manual)
                return self.library.constant(term.name, term.closed_form or term.value, remark)
            case terms.LookUp():
                return Field(self.library, term.input, list(map(self, term.arguments)), "")()
            case terms.At():
                return self._moved(self(term.inner, name), term.values)
            case terms.Integral() if term.over.per:
                return self._over_pressure(term)
            case terms.Moment() if not self.layer(term).is_polynomial(self(term.inner)):
                return self._across_layer(term, name)
        value = super()._bind(term, name)
        if isinstance(term, terms.Part):
            self.sources[term.table] = tuple(self._table_axes[term.table])
        if isinstance(term, terms.RealPart):
            value.step.remark = _complex_form(term)
        return value

    def _as_defined(self, quantity: Quantity) -> Expr:
        label, entry = quantity.label.format_map(self.names), ENTRIES.get(quantity.name)
        manual = text_for(entry.manual, self.names) if entry else ""
        remark = _cited(quantity.description.format_map(self.names), manual)
        if root := quantity.root:
            unknown, sides = self(root.unknown), [self(side) for side in root.sides]
            shown = unknown.name if entry else label
            return Unknown(self.library, label, shown, unknown, sides, remark)()
        definition, computed = quantity.definition, quantity.computed_as
        # Where the variant gives density, that is not shown as one over its own reciprocal.
        if isinstance(computed, terms.ByKind) and isinstance(computed.table, terms.Potential):
            definition = computed
        value = self(definition, label)
        if is_condition(quantity):
            return value
        if merged := self._merged(value):
            shown = in_ascii(Display(self.names, True, {}).show(definition))
            origin = f"{shown}, the {remark}. Its log(x) cancels, which leaves a polynomial"
            return _made_from(
                self.library.polynomial(label, merged, self.potential.axes, origin), value
            )
        named = self.library.define(label, value, remark)
        if isinstance(named, Call) and named.step.name == label and not named.step.remark:
            named.step.remark = remark
        return named

    def _merged(self, value: Expr) -> Expr:
        """Multiply the value out into one polynomial, if its terms in log(x) cancel; else None.

        In that form, SA may be 0.
        """
        if not (self.is_gibbs and inline(value).has(Log(self.potential.axes[0]()))):
            return None
        try:
            element = expand(value, self.potential.axes, longest_factor=3)
        except NotPolynomial:
            return None
        return None if any(powers[LOG_SLOT] for powers in element) else element

    def _moved(self, value: Expr, values: Mapping[str, Expr]) -> Expr:
        """The value with some of its arguments replaced by `values`, as `.at(...)` asks.

        A number stays visible as an argument. The exception is SA = 0 in a value that is singular
        there, which gives the limit.
        """
        given, salinity = self._substitution(values), self.symbol("SA")
        if given.get(salinity) == 0 and len(split(opened := inline(value))) > 1:
            value = with_limits(opened).xreplace({salinity: sympy.S.Zero})
        held = {s: self.library.constant("", v) for s, v in given.items() if v.is_Rational}
        return value.xreplace(given | held)

    def _over_pressure(self, term: terms.Integral) -> Expr:
        """Derive an integral over pressure, between the two ends that the term gives.

        The integral from 0 to p is derived once, and then taken at each end.
        """
        inner, moved = term.inner, {}
        if isinstance(inner, terms.At):
            inner, moved = inner.inner, dict(inner.values)
        from_surface = self._from_surface(self(inner))
        for call in from_surface.atoms(Call):
            _made_from(call, self(inner))
        start, end = (
            0 if pressure == 0 else self._moved(from_surface, moved | {"p": pressure})
            for pressure in (term.start, term.end)
        )
        return end - start

    def _across_layer(self, term: terms.Moment, name: str) -> Expr:
        """Write a moment across a layer as an integral that is left unevaluated.

        The code has no closed form to show, but only a series or a quadrature.
        """
        u, half, vertical = sympy.Symbol("share"), sympy.S.Half, self(term.over)
        place = self(term.middle) + u * self(term.thickness)
        within = self.library.formula(f"{vertical}_within", place, "A place within the layer")
        integrand = u**term.order * self(term.inner).xreplace({vertical: within})
        return Accumulated(self.library, name, integrand, u, "", (-half, half))()

    def _from_surface(self, integrand: Expr) -> Expr:
        library, p, potential, name = self.library, integrals.p, self.potential, "h_dynamic"
        if integrand not in self.integrals:
            self.integrals[integrand] = integrals.integral_along_p(
                library, name, integrand, potential.axes, potential.box
            )
        integral = self.integrals[integrand]
        if integral.nodes:
            remark = (
                "The integral of specific volume over P = 10000 p, which has no closed form here"
            )
            return Accumulated(library, name, library.rate(p)[1] * integrand, p, remark)()
        if integral.primitive is not None:
            at_surface = (
                self._moved(integral.primitive, {"p": 0}) if potential.axes[2].offset else 0
            )
            return integral.primitive - at_surface
        closed = integral.between(name, sympy.S.Zero, p)
        if isinstance(closed, Call) and isinstance(closed.step, Formula):
            self._describe(closed.step, integral)
        return closed

    def _describe(self, closed: Formula, integral: integrals.PressureIntegral) -> None:
        """Give each step of an integral by partial fractions a remark, and record the working."""

        def cited(remark: str, equation: int) -> str:
            return _cited(remark, f"Eqn. (A.30.{equation})" * ("b2" in integral.conditions))

        closed.remark = cited("The integral of specific volume over P, from the surface", 6)
        self.working[closed] = [
            Formula(self.library, name, form, cited(remark, equation))()
            for (name, remark, equation), form in zip(_WORKING, integral.working, strict=True)
            if form != 0
        ]
        pending = [closed.body, *(form.step.body for form in self.working[closed])]
        for step in (call.step for body in pending for call in body.atoms(Call)):
            if about := not step.remark and _OF_PARTIAL_FRACTIONS.get(
                step.name.rstrip("_0123456789")
            ):
                step.remark = cited(*about)
                pending.append(step.body)

    def as_in_source(self, variable: ReducedVariable, source: Variant | TableFile) -> Expr:
        """A reduced variable as its file writes it, with the file's constants under their names."""
        if not variable.text:
            return sympy.Symbol(variable.argument)
        return evaluate(parse(variable.text, source.constants), _Written(self.library, source))


class _Written:
    """The algebra with which `evaluate` turns a variable's parsed formula into SymPy for a reader.

    The formula keeps its shape, and its constants keep their names.
    """

    def __init__(self, library: PlainLibrary, source: Variant | TableFile) -> None:
        self.library, self.source, self.constants = library, source, source.constants

    def number(self, value: Fraction) -> Expr:
        return self.library.constant("", sympy.Rational(value))

    def name(self, name: str) -> Expr:
        if name not in self.constants:
            return sympy.Symbol(name)
        remark = self.source.constant_formulas.get(name, "")
        return self.library.constant(name, sympy.Rational(self.constants[name]), remark)

    def sqrt(self, value: Expr) -> Expr:
        return Sqrt(value)

    def power(self, value: Expr, exponent: Fraction) -> Expr:
        return RealPower(value, sympy.Rational(exponent))

    def apply(self, call: Apply) -> Expr:
        return FUNCTIONS[call.function](evaluate(call.arguments[0], self))


def _complex_form(term: terms.RealPart) -> str:
    """The remark for a RealPart step: its complex formula, and what its abbreviations mean."""
    show = Display({}, False, {}).show
    short = (own for own in terms.terms_in(term.inner) if isinstance(own, terms.Abbreviation))
    long = [f"{own.name} = {show(own.inner)}" for own in short if not own.inner.has(sympy.I)]
    return f"The real part of {show(term.inner)}, where {' and '.join(long)}"


def _made_from(value: Expr, source: Expr) -> Expr:
    """Record that the value's step was derived from the steps in `source`, and return the value.

    The account then shows those steps too.
    """
    if isinstance(value, Call) and not value.step.made_from:
        value.step.made_from = [call.step for call in source.atoms(Call)]
    return value


def _cited(remark: str, manual: str) -> str:
    return f"{remark}; {manual}" if remark and manual else remark or manual
