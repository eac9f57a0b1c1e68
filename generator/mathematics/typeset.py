"""Print one line of a derivation's account as plain text, LaTeX or MathML."""

import re
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter, greek_letters_set
from sympy.printing.mathml import MathMLPresentationPrinter
from sympy.printing.str import StrPrinter

from ..symbolic.operations import Expr
from .account import AccountLine
from .stock import as_written

_DIGITS = 17
# LaTeX cannot break a fraction, so a numerator longer than this goes beside it.
_LONGEST_NUMERATOR = 120


def _readable(node: Expr) -> Expr:
    """Replace the fractions in an expression with decimals, where a decimal is easier to read.

    Short fractions stay, such as 3/4 and 1/1000. So does one like 95/3, which has a small
    denominator and no end as a decimal.
    """
    if node.is_Rational:
        has_no_end = 10**_DIGITS % node.q != 0
        is_short = max(abs(node.p), node.q) < 20 or (has_no_end and node.q < 100)
        return node if is_short or (abs(node.p) == 1 and node.q <= 10**4) else _decimal(node)
    return as_written(node.func, list(map(_readable, node.args))) if node.args else node


def _decimal(number: Expr) -> Expr:
    return number if number.is_Integer else sympy.Float(number, _DIGITS)


def _polynomial(line: AccountLine) -> Expr:
    """The line's polynomial, with its terms in the order in which tables list them.

    That order is by the power of z, then x, then y. A variable such as x(SA) is written as just x.
    """
    axes, whole = list(map(sympy.Symbol, line.axes)), line.equation.rhs
    whole = whole.xreplace({call: sympy.Symbol(call.name) for call in whole.atoms(AppliedUndef)})
    terms = {}
    for term in sympy.Add.make_args(whole):
        powers = [term.as_powers_dict().get(axis, 0) for axis in axes]
        number, name = term.as_independent(*axes, as_Add=False)[0].as_coeff_Mul()
        factors = [_decimal(number) if name == 1 else _readable(number), name]
        factors = [own for own in (*factors, *map(pow, axes, powers)) if own != 1]
        terms[*powers[2:], *powers[:2]] = sympy.Mul(*factors, evaluate=False)
    return sympy.Add(*(terms[key] for key in sorted(terms)), evaluate=False)


def _sides(line: AccountLine, whole: bool) -> list[Expr]:
    """The sides of the line's equation, ready to print.

    For a polynomial the right side is left out, unless `whole` is true.
    """
    left, right = line.equation.args
    if line.terms:
        return [left, _polynomial(line)] if whole else [left]
    return [_readable(left), _decimal(right) if right.is_Rational else _readable(right)]


def _order(line: AccountLine) -> dict[str, Any]:
    return {"order": "none" if line.terms else None}


def as_text(line: AccountLine, whole: bool) -> str:
    printer = _Text({"full_prec": False, **_order(line)})
    text = " = ".join(map(printer.doprint, _sides(line, whole))).replace("**", "^")
    return f"solve for {line.unknown}: {text}" if line.unknown else text


def as_latex(line: AccountLine, whole: bool) -> str:
    sides = _sides(line, whole)
    names = {
        symbol: _latex_name(symbol.name) for side in sides for symbol in side.atoms(sympy.Symbol)
    }
    printer = _Latex({"symbol_names": names, "mul_symbol": r"\,", **_order(line)})
    # TeX breaks no line between \left and \right.
    text = " = ".join(map(printer.doprint, sides))
    if line.unknown:
        text = rf"\text{{solve for }} {_latex_name(line.unknown.name)}\colon\quad {text}"
    is_long = len(text) > 3 * _LONGEST_NUMERATOR
    return text.replace(r"\left(", r"\bigl(").replace(r"\right)", r"\bigr)") if is_long else text


def as_mathml(line: AccountLine, whole: bool) -> str:
    printer = _MathML({"mul_symbol": "dot", **_order(line)})
    text = "<mo>=</mo>".join(map(printer.doprint, _sides(line, whole)))
    if line.unknown:
        unknown = printer.doprint(line.unknown)
        text = f"<mtext>solve for&nbsp;</mtext>{unknown}<mtext>:&ensp;</mtext>{text}"
    return text.replace("<mo>-</mo>", "<mo>&minus;</mo>")


class _Text(StrPrinter):  # type: ignore[misc]
    def _print_Piecewise(self, choice: Expr) -> str:
        (chosen, condition), (otherwise, _) = choice.args
        return "({} if {}, else {})".format(*map(self._print, (chosen, condition, otherwise)))

    def _print_And(self, both: Expr) -> str:
        return " and ".join(map(self._print, both.args))

    def _print_Integral(self, integral: Expr) -> str:
        parts = map(self._print, (integral.function, *integral.limits[0]))
        return "(integral of {} over {} from {} to {})".format(*parts)


def _latex_name(name: str) -> str:
    if name.endswith("_prime"):
        return _latex_name(name.removesuffix("_prime")) + "'"
    head, _, tail = re.sub(r"^([A-Za-z]+)([0-9]+)", r"\1_\2", name).partition("_")
    # LaTeX has no \omicron, and a name that a user gives is not the number pi.
    greek = head in greek_letters_set and head not in ("omicron", "pi")
    if len(head) > 2 and not greek and not re.fullmatch(r"([0-9]+|[A-Z]+|[a-z])(_\w+)?", tail):
        return r"\mathrm{" + name.replace("_", r"\_") + "}"
    head = "\\" + head if greek else head if len(head) == 1 else rf"\mathit{{{head}}}"
    subscript = tail.replace("_", r"\,")
    return rf"{head}_{{\mathrm{{{subscript}}}}}" if tail else head


class _Latex(LatexPrinter):  # type: ignore[misc]
    def _print_AppliedUndef(self, call: Expr, exp: str | None = None) -> str:
        arguments = ", ".join(map(self._print, call.args))
        text = rf"{_latex_name(call.name)}({arguments})"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _print_Float(self, number: Expr) -> str:
        # In braces, no line breaks between the digits and the power of ten.
        return f"{{{super()._print_Float(number)}}}" if number > 0 else f"-{self._print(-number)}"

    def _print_Piecewise(self, choice: Expr) -> str:
        if len(str(choice)) <= _LONGEST_NUMERATOR:
            return str(super()._print_Piecewise(choice))
        (chosen, condition), (otherwise, _) = choice.args
        parts = map(self._print, (chosen, condition, otherwise))
        return r"\bigl({} \text{{ if }} {}\text{{, else }} {}\bigr)".format(*parts)

    def _print_Mul(self, product: Expr) -> str:
        above, below = sympy.fraction(product, exact=True)
        if below == 1 or len(str(product)) <= _LONGEST_NUMERATOR:
            return str(super()._print_Mul(product))
        return rf"\left({self._print(above)}\right) \big/ \left({self._print(below)}\right)"


class _MathML(MathMLPresentationPrinter):  # type: ignore[misc]
    def _print_AppliedUndef(self, call: Expr) -> Any:
        row = self.dom.createElement("mrow")
        row.appendChild(self._print(sympy.Symbol(call.name)))
        row.appendChild(self._print(sympy.Tuple(*call.args)))
        return row
