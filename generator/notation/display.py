"""Write definitions as text for people, such as "alpha = (dv/dCT) / v, at constant SA and p"."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import sympy

from ..symbolic.operations import AtMost, Blank, Expr, Operation, Where
from .quantity import Quantity
from .solving import Solve
from .terms import (
    Abbreviation,
    Argument,
    At,
    ByVariable,
    Choice,
    Constant,
    D,
    Empirical,
    Integral,
    LookUp,
    Moment,
    Of,
    OwnPart,
    Part,
    Potential,
    RealPart,
    Term,
    terms_in,
    variables_of,
)

_POWERS = {1: "", 2: "²", 3: "³"}
_ASCII = str.maketrans({"∂": "d", "²": "2", "³": "3", "∫": "integral of", "Σ": "sum of"})


def in_ascii(text: str) -> str:
    return text.translate(_ASCII)


def listed(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def number(value: Expr) -> str:
    """Write a rational number as text: an exact short decimal, a short fraction, or 15 digits."""
    short = Decimal(repr(float(value)))
    if value.is_Integer or (value.q < 1000 and sympy.Rational(str(short)) != value):
        return str(value)
    return repr(float(value)) if len(short.as_tuple().digits) < 16 else f"{float(value):.15g}"


@dataclass
class Display:
    """A writer of expressions and definitions as text, in the names of one variant.

    names: the variant's name for each of the family's variables.
    potentials: what each potential is written as. One that is not here stands under its name.
    met: every term shown so far.
    """

    names: Mapping[str, str]
    is_gibbs: bool
    potentials: Mapping[str, str]
    met: list[Term] = field(default_factory=list)

    def name(self, name: str) -> str:
        return self.names.get(name, name)

    def symbol(self, quantity: Quantity) -> str:
        return re.sub(r"{(\w+)}", lambda slot: self.name(slot[1]), quantity.symbol)

    def definition(self, left: str, quantity: Quantity) -> str:
        """Write a quantity's definition as one line of text, such as "left = ...".

        If the definition is only the name of another quantity, that one's definition is written.
        """
        right = self._chosen(quantity.definition)
        while isinstance(right, Quantity):
            right = self._chosen(right.definition)
        if isinstance(right, Part):
            self.met.append(right)
            return f"{left} = {self.polynomial(right)}"
        if isinstance(right, LookUp):
            return f"{left} is interpolated in the salinity atlas (McDougall et al., 2012)"
        if isinstance(right, Solve):
            unknown = self.name(right.unknown.name)
            subject = (
                f"{left} solves" if left == unknown else f"{left} is the {unknown} that solves"
            )
            return f"{subject} {' = '.join(self._side(side, right) for side in right.sides)}"
        text = self.show(right)
        if isinstance(right, Potential) and text == right.name:
            text += f"({', '.join(self.name(argument.name) for argument in right.arguments)})"
        derivatives = [term for term in terms_in(right) if isinstance(term, D)]
        is_simple = len(derivatives) == 1 and (right.is_Mul or isinstance(right, D))
        held = self._held(derivatives[0], quantity.arguments) if is_simple else []
        if not held:
            return f"{left} = {text}"
        return f"{left} = {text}{'' if isinstance(right, D) else ','} at constant {listed(held)}"

    def polynomial(self, part: Part) -> str:
        """Write a table's polynomial as a general sum, and say what its variables are.

        An example is a summation sign and then "c_ij x^i y^j, with x = SP and y = t / 40".
        """
        pairs = zip(part.table.variables, "ijk", strict=True)
        used = [
            (variable, power) for variable, power in pairs if variable.argument in part.variables
        ]
        powers = " ".join(f"{variable.name}^{power}" for variable, power in used)
        meanings = listed(f"{variable.name} = {variable.text}" for variable, _ in used)
        return f"Σ c_{''.join(power for _, power in used)} {powers}, with {meanings}"

    def _side(self, side: Expr, root: Solve) -> str:
        """Write one side of an equation to solve.

        A quantity with the same name as an argument is shown with its arguments: h(SA, CT, p) = h.
        """
        text = self.show(side)
        if isinstance(side, Quantity) and side.symbol in root.variables:
            return f"{text}({', '.join(self.name(a.name) for a in side.arguments)})"
        return text

    def _chosen(self, node: Expr) -> Expr:
        """The expression with each Choice resolved for this variant, and without its Blank addends.

        A Blank is a zero that only carries NaN.
        """
        while isinstance(node, Choice):
            node = node.chosen(self.is_gibbs, self.names)
        # Within a sum or a product too, so that its factors are put in order with the others.
        choices = [own for own in terms_in(node) if isinstance(own, ByVariable)]
        node = sympy.S(node).xreplace({own: self._chosen(own) for own in choices})
        return node - sum(a for a in node.args if isinstance(a, Blank)) if node.is_Add else node

    def _held(self, derivative: D, order: Sequence[Argument]) -> list[str]:
        """The names of the variables that are held constant in the derivative."""
        given_up, gained = derivative.trading or (0, None)
        moving = variables_of(given_up, *(by for by in derivative.by if by is not gained))
        own = getattr(derivative.inner, "arguments", ()) or order
        names = [argument.name for argument in own] or sorted(derivative.variables)
        held = [self.name(name) for name in names if name in derivative.variables - moving]
        return held if gained is None or gained in derivative.by else [self.show(gained), *held]

    def show(self, node: Expr) -> str:
        node = self._chosen(sympy.S(node))
        if isinstance(node, Term):
            self.met.append(node)
            return self._term(node)
        if isinstance(node, Operation):
            return self._operation(node)
        if node.is_Add:
            return self._sum(node)
        if node.is_Mul or node.is_Pow:
            return self._product(node)
        return "i" if node == sympy.I else number(node)

    def _enclosed(self, node: Expr) -> str:
        """Write an expression as a factor: in parentheses, if its text has several parts."""
        text, depth = self.show(node), 0
        for char in text:
            depth += (char == "(") - (char == ")")
            if not depth and char in " /":
                return f"({text})"
        return text

    def _sum(self, node: Expr) -> str:
        def place(addend: Expr) -> tuple[bool, int, list[int]]:
            terms = terms_in(addend)
            size = len(terms) + sympy.count_ops(addend.as_coeff_Mul()[1])
            return addend.as_coeff_Mul()[0].is_negative, size, [term.serial for term in terms]

        sizes = {abs(addend.as_coeff_Mul()[0]) for addend in node.args}
        if len(sizes) == 1 and sizes != {1} and all(map(terms_in, node.args)):
            (size,) = sizes
            inner = self._sum(node / size)
            return f"({inner}) / {size.q}" if size.p == 1 else f"{number(size)} * ({inner})"
        first, *rest = sorted(node.args, key=place)
        signed = (f"- {self.show(-a)}" if place(a)[0] else f"+ {self.show(a)}" for a in rest)
        return " ".join([self.show(first), *signed])

    def _product(self, node: Expr) -> str:
        def place(factor: Expr) -> tuple[int, list[int]]:
            kind = 0 if isinstance(factor, Constant) else 1 if factor.is_Add else 2
            return kind, [term.serial for term in terms_in(factor)]

        coefficient, rest = node.as_coeff_Mul()
        size = abs(coefficient)
        is_divisor = size.p == 1 and size.q <= 1000
        above = [] if is_divisor else [number(size)]
        below = [str(size.q)] if is_divisor and size != 1 else []
        powers = (f.args if f.is_Pow else (f, 1) for f in sympy.Mul.make_args(rest))
        for base, power in sorted(powers, key=lambda pair: place(pair[0])):
            text = (
                self._enclosed(base) if abs(power) == 1 else f"{self._enclosed(base)}^{abs(power)}"
            )
            (above if power > 0 else below).append(text)
        if isinstance(rest, D) and coefficient == -1:
            return f"-{self.show(rest)}"
        text = " * ".join(above or ["1"])
        if below:
            text += f" / {below[0]}" if len(below) == 1 else f" / ({' * '.join(below)})"
        return f"-{text}" if coefficient < 0 else text

    def _operation(self, node: Expr) -> str:
        if isinstance(node, Where) and isinstance(node.args[0], AtMost):
            condition, *choices = node.args
            for name, order in (("min", choices), ("max", choices[::-1])):
                if list(condition.args) == order:
                    return f"{name}({', '.join(map(self.show, choices))})"
        return str(node.shown or f"{node.code}({{0}})").format(*map(self.show, node.args))

    def _term(self, node: Term) -> str:
        match node:
            case Argument():
                return self.name(node.name)
            case Constant():
                return node.name or number(node.value)
            case Quantity():
                return self.symbol(node)
            case Potential():
                return self.potentials.get(node.name, node.name)
            case LookUp():
                return node.input
            case Part() | OwnPart() | Abbreviation():
                return node.name
            case At():
                values = (f"{self.name(n)} = {self.show(v)}" for n, v in node.values.items())
                return f"{self._enclosed(node.inner)}({', '.join(values)})"
            case D():
                by = Counter(map(self.show, node.by))
                below = "".join(f"∂{name}{_POWERS[count]}" for name, count in by.items())
                return f"∂{_POWERS[len(node.by)]}{self._enclosed(node.inner)}/{below}"
            case Integral():
                start, end = self.show(node.start), self.show(node.end)
                return f"∫ {self.show(node.inner)} d{self.show(node.over)} from {start} to {end}"
            case Moment():
                over, thickness = self.show(node.over), self._enclosed(node.thickness)
                start, end = (
                    self.show(node.middle + side * node.thickness / 2) for side in (-1, 1)
                )
                weight = f"({over} - {self._enclosed(node.middle)}) " * node.order
                return (
                    f"(∫ {weight}{self._enclosed(node.inner)} d{over} from {start} to {end}) / "
                    f"{thickness}{'^2' * node.order}"
                )
            case RealPart():
                return f"Re({self.show(node.inner)})"
            case Of():
                return f"{self._enclosed(node.inner)}[{node.variant}]"
            case Empirical():
                return self.show(node.inner)
        raise TypeError(f"{type(node).__name__} is a method, and cannot stand in a definition")
