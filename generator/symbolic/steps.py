"""The classes for the named steps of a derivation: polynomials, formulas and roots.

A step is a function of physical arguments. Applied, it is an opaque SymPy function, and its
derivatives are further named steps, so SymPy's chain rule never meets a large expression.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, ClassVar, Protocol

import sympy

from .operations import Expr, Sqrt, settle

# Every polynomial is an element of this one ring, and a "slot" is a position in a term's powers.
#   0, 1, 2   the three reduced variables, or "axes"
#   3, 4, 5   the same at the other end of a divided difference: (P(x) - P(x_from)) / (x - x_from)
#   6         log(x), while a formula is multiplied out; no named polynomial keeps it
# So 5 x^2 z x_from has the powers (2, 0, 1, 1, 0, 0, 0), and slot s belongs to axis s % ROLES.
RING, *GENERATORS = sympy.ring("x, y, z, x_from, y_from, z_from, log_x", sympy.QQ)
ROLES = 3
LOG_SLOT = 6
Element = Any


class Namer(Protocol):
    """The methods that a step calls on the Library that holds the step."""

    def unique(self, name: str) -> str: ...
    def argument_order(self, symbol: Expr) -> tuple[int, str]: ...
    def rate(self, symbol: Expr) -> tuple[str, int]: ...
    def constant(self, name: str, value: Expr, remark: str = "") -> Expr: ...
    def define(self, name: str, expression: Expr, remark: str = "") -> Expr: ...
    def formula(self, name: str, body: Expr, remark: str = "") -> Expr: ...
    def polynomial(
        self, name: str, element: Element, axes: Sequence["Formula"], origin: str
    ) -> Expr: ...


def at(expression: Expr, **values: Expr) -> Expr:
    """Replace the named arguments in an expression with new values, as in `at(v, p=0)`.

    Each value is a symbol, a constant or an applied step.
    """
    return expression.xreplace(
        {sympy.Symbol(name): sympy.S(value) for name, value in values.items()}
    )


def times_power_of_x(element: Element, power: int) -> Element:
    """Multiply a polynomial by x^power, where x is the first axis. The power may be negative."""
    return RING.from_dict({(i + power, *rest): value for (i, *rest), value in element.items()})


class Call(sympy.Function):  # type: ignore[misc]
    is_commutative = True
    # Even with no arguments, SymPy must not try to evaluate it.
    is_number = False
    step: ClassVar["Step"]

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr:
        if any(argument.is_Rational for argument in arguments):
            return cls.step.fold(arguments)
        return None

    def fdiff(self, argindex: int = 1) -> Expr:
        return self.step.bind(self.step.partial(argindex - 1), self.args)


class Step:
    """A named function of some arguments, which is one piece of a derivation.

    remark: what the step is, for the comment above it in generated code.
    made_from: the steps that it was derived from, though its formula may not hold them.
    """

    def __init__(self, library: Namer, name: str, parameters: Sequence[Expr], remark: str) -> None:
        self.library, self.remark = library, remark
        self.name = library.unique(name)
        self.parameters = tuple(parameters)
        self._head: Any = type(f"_{self.name}", (Call,), {"step": self})
        self.made_from: list[Step] = []
        self._partials: dict[int, Expr] = {}

    def __call__(self, *arguments: Expr) -> Expr:
        """Apply the step to these arguments, or to the step's own parameters if none are given."""
        return self._head(*(arguments or self.parameters))

    def bind(self, expression: Expr, arguments: Sequence[Expr]) -> Expr:
        return expression.xreplace(dict(zip(self.parameters, arguments, strict=True)))

    def partial(self, index: int) -> Expr:
        """The partial derivative of the step by the parameter at `index`.

        The new named step is per the unit that `library.rate` gives. So the derivative of v by p,
        in dbar, is the step v_P, which is per Pa, times 10000 Pa/dbar.
        """
        if index not in self._partials:
            suffix, units = self.library.rate(self.parameters[index])
            slope = self._derive(index, f"{self.name}_{suffix}", units)
            if isinstance(slope, Call) and not slope.step.made_from:
                slope.step.made_from = [self]
            self._partials[index] = units * slope
        return self._partials[index]

    def _derive(self, index: int, name: str, units: int) -> Expr:
        raise NotImplementedError

    def remark_on_derivative(self, index: int) -> str:
        return f"Derivative of {self.name} by {self.library.rate(self.parameters[index])[0]}"

    def fold(self, arguments: Sequence[Expr]) -> Expr:
        """Simplify a call of the step in which some arguments are constant.

        Return None if the call has no simpler form.
        """
        raise NotImplementedError


class Formula(Step):
    def __init__(self, library: Namer, name: str, body: Expr, remark: str = "") -> None:
        parameters = sorted(body.free_symbols, key=library.argument_order)
        super().__init__(library, name, parameters, remark)
        self.body = body

    def _derive(self, index: int, name: str, units: int) -> Expr:
        slope = self.body.diff(self.parameters[index]) / units
        return self.library.define(name, slope, self.remark_on_derivative(index))

    def fold(self, arguments: Sequence[Expr]) -> Expr:
        if all(argument.is_Rational for argument in arguments):
            return settle(self.bind(self.body, arguments))
        return None


class Variable(Formula):
    """A step that scales one argument for use as a variable of polynomials: a reduced variable.

    Its value is slope * argument + offset, or with `root`, the square root of that. `vanishes`
    marks a root that is zero where its argument is zero.
    """

    def __init__(
        self,
        library: Namer,
        name: str,
        argument: str,
        slope: Fraction,
        offset: Fraction = Fraction(0),
        root: bool = False,
    ) -> None:
        self.slope, self.offset = sympy.Rational(slope), sympy.Rational(offset)
        self.root, self.vanishes = root, root and not offset
        line = self.slope * sympy.Symbol(argument) + self.offset
        super().__init__(library, name, Sqrt(line) if root else line, f"Reduced {argument}")

    def _derive(self, index: int, name: str, units: int) -> Expr:
        return self.slope / units / (2 * self() if self.root else 1)


class Polynomial(Step):
    """A step that is a polynomial in the reduced variables `axes`, with rational coefficients."""

    def __init__(
        self, library: Namer, name: str, element: Element, axes: Sequence[Formula], origin: str
    ) -> None:
        self.element, self.origin = element, origin
        self.axes = tuple(axes)
        self.slots = tuple(
            slot for slot in range(LOG_SLOT) if any(powers[slot] for powers in element)
        )
        parameters = [slot_parameter(axes, slot) for slot in self.slots]
        super().__init__(library, name, parameters, f"Polynomial {name}: {origin}")

    def variables(self, arguments: Sequence[Expr]) -> list[Expr]:
        """The reduced variables that the polynomial uses, at these arguments, in order of slot."""
        return [
            self.axes[slot % ROLES](argument)
            for slot, argument in zip(self.slots, arguments, strict=True)
        ]

    def _derive(self, index: int, name: str, units: int) -> Expr:
        """Make the derivative of the polynomial by the parameter at `index`, as named steps.

        With x = sqrt(a S + b), dP/dS is (a / 2) (dP/dx) / x: a polynomial over x.
        """
        slot = self.slots[index]
        axis = self.axes[slot % ROLES]
        by_axis, parameter = self.element.diff(GENERATORS[slot]), self.parameters[index]
        if not isinstance(axis, Variable):
            origin = f"d({self.name})/d{axis.name}"
            outer = self.library.polynomial(f"{self.name}_{axis.name}", by_axis, self.axes, origin)
            return self.library.define(name, outer * axis(parameter).diff(parameter) / units)
        scaled = by_axis * (axis.slope / units)
        origin = f"d({self.name})/d{self.library.rate(parameter)[0]}"
        if not axis.root:
            return self.library.polynomial(name, scaled, self.axes, origin)
        if axis.vanishes and slot == 0:
            # Dividing term by term leaves only the truly singular part over x.
            return self.library.polynomial(
                name, times_power_of_x(scaled / 2, -1), self.axes, origin
            )
        numerator = self.library.polynomial(
            f"{axis.name}{name}", scaled / 2, self.axes, f"{axis.name} * {origin}"
        )
        return self.library.define(name, numerator / axis(parameter))

    def fold(self, arguments: Sequence[Expr]) -> Expr:
        element, name, origin = self.element, self.name, self.origin
        for slot, argument in zip(self.slots, arguments, strict=True):
            if argument.is_Rational:
                value = self.axes[slot % ROLES](argument)
                element = element.subs(GENERATORS[slot], sympy.QQ.from_sympy(value))
                origin += f", at {slot_parameter(self.axes, slot)} = {float(argument):.8g}"
                if slot < ROLES:
                    label = argument if argument.is_Integer and argument >= 0 else "ref"
                    name += f"_at_{slot_parameter(self.axes, slot)}{label}"
        return self.bind(self.library.polynomial(name, element, self.axes, origin), arguments)


def slot_parameter(axes: Sequence[Formula], slot: int) -> Expr:
    (parameter,) = axes[slot % ROLES].parameters
    return parameter if slot < ROLES else sympy.Symbol(f"{parameter.name}_from")


class Stage(Formula):
    """A step that is one stage of a solver: the first guess, or one iteration.

    In generated code, the stage's remark stands for all the steps within the stage.
    """


class Root(Formula):
    """A step that solves an equation: its value is the `unknown` at which `residual` is zero.

    Its body is a fixed number of iterations.
    """

    def __init__(
        self,
        library: Namer,
        name: str,
        body: Expr,
        unknown: Expr,
        residual: Expr,
        method: str,
        iterations: int,
    ) -> None:
        super().__init__(library, name, body)
        self.unknown = unknown
        self.residual = residual
        self.method = method
        self.iterations = iterations

    @property
    def how(self) -> str:
        return f"{self.iterations} {self.method} {'step' if self.iterations == 1 else 'steps'}"

    def _derive(self, index: int, name: str, units: int) -> Expr:
        return implicit_slope(self, self.residual, self.unknown, index, name, units)


def implicit_slope(
    root: Step, residual: Expr, unknown: Expr, index: int, name: str, units: int
) -> Expr:
    """The derivative of a root by the parameter at `index`, by the implicit function theorem.

    It is -(d residual / d parameter) / (d residual / d unknown), so no iteration is differentiated.
    """
    slope = -residual.diff(root.parameters[index]) / residual.diff(unknown)
    remark = f"{root.remark_on_derivative(index)}, by the implicit function theorem"
    return root.library.define(name, slope.xreplace({unknown: root()}) / units, remark)
