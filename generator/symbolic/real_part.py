"""Write the real part of a complex formula in real arithmetic.

Programs hold no complex numbers.
"""

import sympy

from .elementary import Arctan, Log
from .expansion import inline
from .operations import Expr, settle
from .steps import Formula, Namer


class RealPartStep(Formula):
    """A step that is the real part of the complex formula `complex_body`.

    It is differentiated in its complex form, where (a + u) log(a + u) gives log(a + u) + 1. In the
    real form that 1 would be a sum of quotients, which nothing cancels.
    """

    def __init__(self, library: Namer, name: str, complex_body: Expr, remark: str) -> None:
        super().__init__(library, name, _parts(library, complex_body)[0], remark)
        self.complex_body = complex_body

    def _derive(self, index: int, name: str, units: int) -> Expr:
        slope = self.complex_body.diff(self.parameters[index]) / units
        return real_part(self.library, name, slope, self.remark_on_derivative(index))


def real_part(library: Namer, name: str, expression: Expr, remark: str = "") -> Expr:
    if not expression.free_symbols:
        return settle(inline(_parts(library, expression)[0]))
    return RealPartStep(library, name, expression, remark)()


def _parts(library: Namer, node: Expr) -> tuple[Expr, Expr]:
    """Split a complex expression into its real and imaginary parts.

    A logarithm's argument must have a constant, positive imaginary part, so that no branch cut is
    crossed: log(x + i y) = log(x^2 + y^2) / 2 + i (pi / 2 - arctan(x / y)).
    """
    if not node.has(sympy.I):
        return node, sympy.S.Zero
    if node == sympy.I:
        return sympy.S.Zero, sympy.S.One
    if node.is_Add:
        real, imaginary = zip(*(_parts(library, term) for term in node.args), strict=True)
        return sympy.Add(*real), sympy.Add(*imaginary)
    if node.is_Mul or (node.is_Pow and node.exp > 0):
        x, y = sympy.S.One, sympy.S.Zero
        for factor in node.args if node.is_Mul else [node.base] * int(node.exp):
            u, v = _parts(library, factor)
            x, y = x * u - y * v, x * v + y * u
        return x, y
    x, y = _parts(library, 1 / node if node.is_Pow else node.args[0])
    x = library.formula("real", x)
    modulus_squared = library.formula("modulus2", x**2 + y**2)
    if node.is_Pow:
        return x / modulus_squared, -y / modulus_squared
    if not (isinstance(node, Log) and inline(y).is_Rational and inline(y) > 0):
        raise ValueError(f"cannot take the real part of {node}")
    angle = library.constant("", sympy.pi / 2) - library.formula("angle", Arctan(x / y))
    return library.formula("log_modulus2", Log(modulus_squared)) / 2, angle
