"""Rewrite expressions so that they lose few digits, for single precision and for anomalies.

Two things cost a table its last digits. A variable such as x = sqrt((SA + 24) / Su) is far from
zero, so that its powers cancel; here each polynomial is shifted, exactly, to x - x0. And a value
such as density is nearly constant, so that every sum rounds at its full size; here it is a round
reference and a small anomaly, which are added last:

    P        = c + (P - c), with c taken out of P's constant term
    N / D    = c + (N - c D) / D, whose numerator is multiplied out into one polynomial
    (c + a) (d + b) = c d + (a (d + b) + c b)

A root is solved again from its rewritten equation, in the fewer steps that single precision needs.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import sympy

from .expansion import NotPolynomial, as_fraction, expand, inline
from .library import Library
from .newton import SolvedRoot, solve_in_single
from .numeric import evaluate
from .operations import Expr
from .sampling import Box, spread
from .steps import GENERATORS, ROLES, Call, Element, Formula, Polynomial, Variable

# A value is nearly constant if it varies by less than this share of itself.
_NEARLY_CONSTANT = 0.1
# A reference has so few bits that a product of references is exact too. The reference of density
# is 1024, and that of specific volume is 1/1024.
_BITS_OF_REFERENCE = 5
_LONGEST_FACTOR = 8
# The powers of a larger argument could leave the range of single precision.
_LARGEST_UNSCALED = 100


class CentredRoot(Formula):
    """A step that computes x - x0 without cancellation, where the variable x is a square root.

    Its body is (x^2 - x0^2) / (x + x0). `plain` is the equal expression x - x0.
    """

    def __init__(self, library: Library, x: Variable, x0: Expr) -> None:
        square = x.slope * x.parameters[0] + x.offset - x0**2
        surplus = library.formula(f"{x.name}2_centred", square)
        super().__init__(library, f"{x.name}_centred", surplus / (x() + x0), f"{x.name} - {x0}")
        self.plain = x() - x0


class _Axis(NamedTuple):
    """A new variable that replaces one axis of a polynomial.

    The old axis equals scale * variable + shift.
    """

    variable: Formula
    shift: Expr = sympy.S.Zero
    scale: Expr = sympy.S.One


class Carried(NamedTuple):
    """A value that is held as the sum of a constant `reference` and a small `anomaly`.

    The reference is a number with few bits.
    """

    reference: Expr
    anomaly: Expr


class Centring:
    """Rewrites expressions into equal ones that lose fewer digits to rounding.

    It reads steps in the reduced variables `axes`, and makes new steps in `library`.

    box: the range of each argument.
    centre: a typical value of each argument, at which the references are taken.
    shifts: if false, the polynomials stay in `axes`.
    is_brief: if true, and the D of a quotient N / D is longer than N, then D is not evaluated,
        since c D is N - (N - c D).
    """

    def __init__(
        self,
        library: Library,
        axes: tuple[Variable, ...],
        box: Box,
        centre: Mapping[str, float],
        shifts: bool = True,
        is_brief: bool = False,
    ) -> None:
        self.is_brief = is_brief
        self.library, self.axes, self.box, self.centre = library, axes, box, centre
        # What each new polynomial equals, in the old steps. The audit proves these.
        self.claims: dict[Call, dict[Expr, None]] = defaultdict(dict)
        # Each old root, with the new one that is applied in its place.
        self.roots: dict[SolvedRoot, Expr] = {}
        self._shifted: dict[Formula, _Axis] = {} if shifts else {a: _Axis(a) for a in axes}

    def rewritten(self, call: Call) -> Expr:
        """Rewrite one result of a function in the form that loses fewest digits.

        If the result is nearly constant, its anomaly is kept apart from its reference until the
        last addition.
        """
        if self._variation(call) < _NEARLY_CONSTANT:
            try:
                reference, anomaly = self._of_fraction(call)
                step = call.step
                # A product fuses with the addition. A sum must be finished before it.
                if not anomaly.is_Mul:
                    anomaly = self.library.formula(f"{step.name}_anomaly", anomaly)
                return self.library.formula(step.name, reference + anomaly, step.remark)
            except NotPolynomial:
                pass
        return self._centred(call)

    def carried(self, expression: Expr) -> Carried:
        try:
            return self._of_fraction(expression)
        except NotPolynomial:
            opened = inline(expression)
        if opened.is_Add:
            references, anomalies = zip(*map(self.carried, opened.args), strict=True)
            return Carried(sympy.Add(*references), sympy.Add(*anomalies))
        reference = self._reference(opened)
        return Carried(reference, self._centred(opened) - reference)

    def _of_fraction(self, expression: Expr) -> Carried:
        """Split a quotient of polynomials into a reference and an anomaly.

        A product is split into factors first, and its most nearly constant quotient is kept
        together: rho0 K / (K - z) is rho0 times K / (K - z). Raise NotPolynomial if the expression
        is no such quotient.
        """
        above, below = as_fraction(expression)
        factors = [f for f in sympy.Mul.make_args(above / below) if not f.is_Rational]
        if len(factors) > 2 or (len(factors) == 2 and (above.is_Rational or below.is_Rational)):
            apart = min(factors, key=lambda factor: self._variation(above / below / factor))
            (c, a), (d, b) = self._of_fraction(apart), self._of_fraction(above / below / apart)
            a, b = (self.library.formula("factor_anomaly", anomaly) for anomaly in (a, b))
            return Carried(c * d, a * self.library.formula("factor", d + b) + c * b)
        reference = self._reference(expression)
        excess = above - reference * below
        element = expand(excess, self.axes, _LONGEST_FACTOR)
        origin = f"the numerator of the excess over {reference}"
        surplus = self._polynomial("excess", element, self.axes, origin, excess)
        if reference and (above.is_Rational or (self.is_brief and _terms(above) < _terms(below))):
            remainder = self.library.formula("remainder", self._centred(above) - surplus)
            return Carried(
                reference, reference * self.library.formula("share", surplus / remainder)
            )
        return Carried(reference, surplus / self._centred(below))

    def _centred(self, node: Expr) -> Expr:
        if not isinstance(node, Call):
            return node.func(*map(self._centred, node.args)) if node.args else node
        step, arguments = node.step, [self._centred(argument) for argument in node.args]
        if isinstance(step, Variable | CentredRoot):
            return step(*arguments)
        if isinstance(step, SolvedRoot):
            if step not in self.roots:
                self.roots[step] = solve_in_single(self.library, step, self._centred)
            return step.bind(self.roots[step], arguments)
        if isinstance(step, Formula):
            body = self._centred(step.bind(step.body, node.args))
            return self.library.formula(step.name, body, step.remark)
        assert isinstance(step, Polynomial)
        if self._variation(step()) >= _NEARLY_CONSTANT:
            centred = self._polynomial(step.name, step.element, step.axes, step.origin, step())
            return step.bind(centred, arguments)
        reference = self._reference(step())
        anomaly = self._polynomial(
            f"{step.name}_anomaly",
            step.element - sympy.QQ.from_sympy(reference),
            step.axes,
            f"{step.origin}, less {reference}",
            step() - reference,
        )
        return step.bind(self.library.formula(step.name, reference + anomaly), arguments)

    def _polynomial(
        self, name: str, element: Element, axes: tuple[Formula, ...], origin: str, claim: Expr
    ) -> Expr:
        shifted = [self._shift(axis) for axis in axes]
        for slot in range(2 * ROLES):
            _, shift, scale = shifted[slot % ROLES]
            if element.degree(slot) > 0 and (shift, scale) != (0, 1):
                element = element.compose(GENERATORS[slot], GENERATORS[slot] * scale + shift)
        call = self.library.polynomial(name, element, [axis.variable for axis in shifted], origin)
        if isinstance(call, Call):
            self.claims[call][claim] = None
        return call

    def _shift(self, axis: Formula) -> _Axis:
        if axis not in self._shifted:
            self._shifted[axis] = self._new_axis(axis)
        return self._shifted[axis]

    def _new_axis(self, axis: Formula) -> _Axis:
        if isinstance(axis, CentredRoot):
            return _Axis(axis)
        if not isinstance(axis, Variable):
            # Centred already, but by a subtraction.
            offset, x = axis.body.as_coeff_Add()
            centred = self._shift(x.step)
            return centred._replace(shift=centred.shift + offset)
        (argument,) = (parameter.name for parameter in axis.parameters)
        if argument not in self.box:
            return _Axis(axis)
        low, high = sorted(float(axis(sympy.Rational(end))) for end in self.box[argument])
        # Where zero is within a range's width of the middle, the powers hardly cancel.
        if abs(low + high) / 2 <= high - low:
            is_modest = max(map(abs, self.box[argument])) <= _LARGEST_UNSCALED
            if axis.root or axis.offset or axis.slope == 1 or not is_modest:
                return _Axis(axis)
            # The coefficients take up its scale, which saves a multiplication.
            name = f"{axis.name}_unscaled"
            return _Axis(Variable(self.library, name, argument, Fraction(1)), scale=axis.slope)
        shift = _rounded(float(axis(sympy.Rational(self.centre[argument]))), 8)
        if axis.root:
            return _Axis(CentredRoot(self.library, axis, shift), shift)
        name = f"{axis.name}_centred"
        return _Axis(Variable(self.library, name, argument, axis.slope, axis.offset - shift), shift)

    def _variation(self, expression: Expr) -> float:
        """How much the expression varies over the box, as a share of its least magnitude there."""
        names = sorted(symbol.name for symbol in expression.free_symbols)
        if not names or not self.box.keys() >= set(names):
            return math.inf
        values = evaluate(expression, spread({name: self.box[name] for name in names}, 0))
        least = float(abs(values).min())
        return float(values.max() - values.min()) / least if least > 0 else math.inf

    def _reference(self, expression: Expr) -> Expr:
        value = float(evaluate(expression, self.centre))  # type: ignore[arg-type]
        return _rounded(value, _BITS_OF_REFERENCE)


def _terms(expression: Expr) -> int:
    steps = (call.step for call in expression.atoms(Call))
    return sum(len(step.element) for step in steps if isinstance(step, Polynomial))


def _rounded(value: float, bits: int) -> Expr:
    mantissa, exponent = math.frexp(value)
    return round(mantissa * 2**bits) * sympy.Integer(2) ** (exponent - bits)
