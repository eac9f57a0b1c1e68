"""Turn a variant's table and formula into named steps, and check them over the variant's range."""

import copy
import re
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from ..physics.constants import PA_PER_DBAR, SSO, T0
from ..spec.formula import Apply, Power, Tree, evaluate, names_in, walk
from ..spec.table import Terms
from ..spec.variant import Variant
from ..symbolic import numeric
from ..symbolic.centring import Centring
from ..symbolic.elementary import Exp, Log, Log1p, RealPower
from ..symbolic.expansion import NotPolynomial, as_fraction, expand, inline
from ..symbolic.library import Library
from ..symbolic.logarithms import polynomial_and_rest
from ..symbolic.operations import Expr, NotOffered, Sqrt
from ..symbolic.sampling import spread
from ..symbolic.signs import Sign, sign_over
from ..symbolic.singular import split
from ..symbolic.steps import LOG_SLOT, RING, Element, Variable
from .conventions import axis
from .shape import has_power_of_sum, with_named_polynomials

FUNCTIONS = {"exp": Exp, "log": Log}
_RECIPROCAL = "One over the variant's formula"
_LOG_RELATION_TOLERANCE = sympy.Rational(1, 10**13)


def table_element(terms: Terms, x_step: int = 1) -> Element:
    return RING.from_dict(
        {
            (i // x_step, j, k, 0, 0, 0, 0): sympy.QQ(value.numerator, value.denominator)
            for (i, j, k), value in terms.items()
        }
    )


class DerivedPotential:
    """A variant's equation of state as symbolic steps, from which all its functions are derived.

    v, rho: specific volume and density in the variant's own arguments, for every kind of variant.
    g: the Gibbs function, if the variant gives one.
    g_rest: the sum of those terms of g that are no polynomial, such as T log(T).

    It is also the algebra in which spec/formula.py evaluates the variant's formula.
    """

    def __init__(self, library: Library, variant: Variant) -> None:
        self.library, self.variant = library, variant
        x, *others = variant.variables
        self._x_step = 1
        powers = [powers[0] for terms in variant.parts.values() for powers in terms]
        roots = any(
            isinstance(node, Power) and node.exponent.denominator == 2
            for node in walk(variant.formula)
        )
        needs_root = roots or x.name in names_in(variant.formula) or any(i % 2 for i in powers)
        if x.root and not needs_root:
            # Only even powers: no root need be taken.
            x, self._x_step = replace(x, name=2 * x.name, root=False), 2
        self.axes = tuple(axis(library, variable) for variable in (x, *others))
        self._names = {
            variable.name: own() for variable, own in zip((x, *others), self.axes, strict=True)
        }
        self.box = {name: (float(low), float(high)) for name, (low, high) in variant.range.items()}
        self.signs: dict[str, Sign] = {}
        self.g_rest = sympy.S.Zero
        try:
            self._derive()
        except NotOffered as error:
            raise variant.formula_error(str(error)) from None

    def _derive(self) -> None:
        variant = self.variant
        formula = evaluate(variant.formula, self)
        if formula.has(sympy.zoo, sympy.nan):
            raise variant.formula_error("the formula divides by zero")
        if variant.is_gibbs:
            self.g = self._gibbs(formula)
            self.v = self.g.diff(sympy.Symbol("p")) / PA_PER_DBAR.value
            self.rho = 1 / self.v
        else:
            self._explicit()
        self._check_range()

    def centring(self, library: Library, shifts: bool = True, is_brief: bool = False) -> Centring:
        """Make the rewriter that centres the variant's polynomials on typical water.

        The centre is the middle of the range, but at the standard ocean's salinity if the range
        includes that.
        """
        # The temperatures go by several names, all with one range.
        box = dict.fromkeys(("t", "pt", "CT"), self.box[self.variant.arguments[1]]) | self.box
        centre = {name: (low + high) / 2 for name, (low, high) in box.items()}
        salinity = self.variant.arguments[0]
        if box[salinity][0] <= SSO.value <= box[salinity][1]:
            centre[salinity] = float(SSO.value)
        return Centring(library, self.axes, box, centre, shifts, is_brief)

    def carrying_anomaly(self, library: Library) -> "DerivedPotential | None":
        """Copy the potential, with its quotient N / D rewritten as c + E / D, for a constant c.

        In the derivatives, E' D - E D' cancels far less than N' D - N D' does. Return None if the
        formula is no such quotient.
        """
        if self.variant.is_gibbs or any(side.is_Rational for side in as_fraction(self.v)):
            return None
        other, names = copy.copy(self), self._names_by_kind
        given = self.centring(library, shifts=False).rewritten(getattr(self, names[0]))
        setattr(other, names[0], given)
        setattr(other, names[1], library.formula(names[1], 1 / given, _RECIPROCAL))
        return other

    @property
    def _names_by_kind(self) -> tuple[str, str]:
        """The names "rho" and "v", with the one that the variant's formula gives first."""
        return ("rho", "v") if self.variant.kind == "density" else ("v", "rho")

    def number(self, value: Fraction) -> Expr:
        return sympy.Rational(value)

    def name(self, name: str) -> Expr:
        if name in self.variant.parts:
            element = table_element(self.variant.parts[name], self._x_step)
            return self.library.polynomial(name, element, self.axes, f"the table's {name}")
        if name in self.variant.constants:
            return self.number(self.variant.constants[name])
        return self._names.get(name, sympy.Symbol(name))

    def sqrt(self, value: Expr) -> Expr:
        # The root of salinity has to be a vanishing variable, for its limits in fresh water.
        ratio = self._multiple_of_salinity(value)
        if not ratio:
            return Sqrt(value)
        return Sqrt(ratio / self._root_of_salinity.slope) * self._root_of_salinity()

    @cached_property
    def _root_of_salinity(self) -> Variable:
        salinity = self.variant.arguments[0]
        if self.axes[0].vanishes:
            return self.axes[0]
        return Variable(self.library, f"root_{salinity}", salinity, Fraction(1), root=True)

    def apply(self, call: Apply) -> Expr:
        return FUNCTIONS[call.function](evaluate(call.arguments[0], self))

    def power(self, value: Expr, exponent: Fraction) -> Expr:
        return RealPower(value, sympy.Rational(exponent))

    def _as_polynomial(self, tree: Tree, longest_factor: int) -> Element | None:
        try:
            element = expand(evaluate(tree, self), self.axes, longest_factor)
        except NotPolynomial:
            return None
        return None if any(powers[0] < 0 or powers[LOG_SLOT] for powers in element) else element

    def _as_written(self) -> Expr:
        def name_for(tree: Tree) -> str:
            name, element = f"sum{len(self._names) - 2}", self._as_polynomial(tree, 1)
            # No name of the file's has a space in it.
            self._names[f" {name}"] = self.library.polynomial(
                name, element, self.axes, "a sum in the variant's formula"
            )
            return f" {name}"

        def is_polynomial(tree: Tree) -> bool:
            return self._as_polynomial(tree, 1) is not None

        variant = self.variant
        formula = evaluate(
            with_named_polynomials(variant.formula, variant.parts, is_polynomial, name_for), self
        )
        # An inner denominator may reach zero where the whole has no pole, as in 1 / (1 + 1 / x).
        inner = (power.base for power in formula.atoms(sympy.Pow) if power.exp < 0)
        is_sound = all(sign_over(base, self.axes, self.box).value for base in inner)
        return formula if is_sound else sympy.together(formula)

    def _explicit(self) -> None:
        """Set `rho` and `v` from a formula for density or specific volume.

        The formula becomes one polynomial, if that needs no long products to be multiplied out.
        """
        names = self._names_by_kind
        tree, text = self.variant.formula, self.variant.formula_text
        element = None if has_power_of_sum(tree) else self._as_polynomial(tree, longest_factor=4)
        if element is None:
            formula = self._as_written()
        else:
            formula = self.library.polynomial(names[0], element, self.axes, text)
        if formula == 0:
            raise self.variant.formula_error("the formula is zero everywhere")
        given = self.library.formula(names[0], formula, "The variant's formula")
        reciprocal = self.library.formula(names[1], 1 / formula, _RECIPROCAL)
        self.rho, self.v = (given, reciprocal) if names[0] == "rho" else (reciprocal, given)

    def _gibbs(self, formula: Expr) -> Expr:
        """Turn the formula into the steps of the Gibbs function g.

        The factor of log(x) is made exactly proportional to SA (T0 + t), so that it drops out of
        enthalpy. A table that misses that by more than rounding is refused.
        """
        element, rest = polynomial_and_rest(self.library, "g", formula, self.axes)
        if len(split(rest)) > 1:
            raise self.variant.formula_error(
                "log(x) or 1/x may multiply only a polynomial in a Gibbs function"
            )
        log_x = RING.gens[LOG_SLOT]
        given = element.coeff_wrt(log_x, 1)
        if given:
            SA, t = sympy.symbols("SA t")
            shape = expand(SA * (T0.value + t), self.axes)
            ideal = shape * (given.LC / shape.LC)
            misfit: Any = sympy.QQ.to_sympy((given - ideal).max_norm() / ideal.max_norm())
            if misfit > _LOG_RELATION_TOLERANCE or element.degree(log_x) > 1:
                raise self.variant.formula_error(
                    "the factor of log(x) must be proportional to SA * (273.15 + t), so that it "
                    f"drops out of enthalpy; the table misses that by {float(misfit):.1e}"
                )
            element += (ideal - given) * log_x
        if rest == 0:
            return self.library.polynomial("g", element, self.axes, "the Gibbs function")
        self.g_rest = self.library.formula("g_rest", rest, "The terms of g that are no polynomial")
        origin = "the polynomial terms of the Gibbs function"
        return self.library.polynomial("g_poly", element, self.axes, origin) + self.g_rest

    def _check_range(self) -> None:
        """Refuse a formula that is not finite and real, with positive density, over its range.

        No denominator may reach zero, and nor may the argument of a root or a logarithm.
        """
        formula = sympy.together(inline(self.v))
        critical = {factor.as_base_exp()[0] for factor in sympy.Mul.make_args(formula)}
        # A term of g that has no pressure in it is not in v.
        formula = sympy.Tuple(formula, inline(self.g_rest).replace(Log1p, lambda u: Log(1 + u)))
        critical |= {power.base for power in formula.atoms(sympy.Pow) if power.exp < 0}
        critical |= {call.args[0] for call in formula.atoms(Sqrt, Log)}
        critical |= {
            base
            for base, exponent in (call.args for call in formula.atoms(RealPower))
            if exponent < 0 or not self._multiple_of_salinity(base)
        }
        under = {call.args[0] for call in formula.atoms(Sqrt, Log, RealPower)}
        # What is under a root goes first, since its fault spoils all that holds it.
        for quantity in sorted(critical, key=lambda own: (own not in under, str(own))):
            if quantity.is_Rational or isinstance(quantity, Exp):
                continue
            label = str(quantity.xreplace(self._labels(quantity)))
            # Over one denominator, a sum has numbers that its author would not know.
            if re.search(r"[0-9]{8}", label):
                label = f"factor {len(self.signs) + 1} of the formula"
            self.signs[label] = sign = sign_over(quantity, self.axes, self.box)
            if not sign.value and quantity in under:
                raise self.variant.formula_error(
                    f"the formula is not real within the range: {label} is under a root, logarithm "
                    f"or fractional power, but reaches zero near {sign.nearest_zero}. "
                    "Correct it or narrow [range]"
                )
            if not sign.value:
                raise self.variant.formula_error(
                    f"there is a pole within the range: {label} reaches zero or is not real, "
                    f"near {sign.nearest_zero}. Correct the table or narrow [range]; and give the "
                    "whole density, not an anomaly"
                )
        self._refuse_overflow()
        centre = {
            sympy.Symbol(name): sympy.Rational(sum(ends) / 2) for name, ends in self.box.items()
        }
        if self.v.xreplace(centre) <= 0:
            raise self.variant.formula_error("density is negative within the range")

    def _refuse_overflow(self) -> None:
        points = spread(self.box, 200, edge=3)
        overflows = np.isinf(numeric.evaluate(sympy.Tuple(self.rho, self.v), points)).any(axis=0)
        if overflows.any():
            place = (f"{name} = {own[overflows.argmax()]:.4g}" for name, own in points.items())
            raise self.variant.formula_error(
                f"the formula is too large or too small to compute near {', '.join(place)}. "
                "Correct it or narrow [range]"
            )

    def _multiple_of_salinity(self, value: Expr) -> Expr:
        """Return c if `value` is c times salinity, with c a positive number; else return zero.

        The result is zero too if the range includes negative salinity.
        """
        x, (salinity,) = self.axes[0], self.axes[0].parameters
        ratio = value.xreplace({x(): x.body} if not x.root else {}) / salinity
        is_so = ratio.is_Rational and ratio > 0 and self.box[salinity.name][0] >= 0
        return ratio if is_so else 0

    @staticmethod
    def _labels(expression: Expr) -> dict[Expr, Expr]:
        calls = (node for node in sympy.preorder_traversal(expression) if hasattr(node, "step"))
        return {call: sympy.Symbol(call.step.name) for call in calls}
