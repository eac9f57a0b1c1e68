"""A function's derivation, step by step, as text, LaTeX or MathML."""

import re
import textwrap
from dataclasses import dataclass, replace
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter, greek_letters_set
from sympy.printing.mathml import mathml

from ..derive.derivation import Derivation
from ..emit.environment import render
from ..emit.module import LoweredKernel
from ..emit.targets.python import NUMPY
from ..emit.text import bare, wrap
from ..lower.optimise import unoptimised_counts
from ..lower.program import describe
from ..symbolic.operations import Expr, Operation
from ..symbolic.steps import ROLES, Call, Polynomial, Root, Variable

_MOST_STEPS = 40
_MOST_PROGRAM_LINES = 36


def readable(node: Expr) -> Expr:
    """Steps by name, with arguments only where they are not the step's own."""
    if node.is_Rational:
        is_short = node.q < 100 or (abs(node.p) == 1 and node.q <= 10**4)
        return node if is_short else sympy.Float(node, 15)
    if node.is_Atom:
        return node
    if isinstance(node, Call):
        if node.args == node.step.parameters:
            return sympy.Symbol(node.step.name)
        return sympy.Function(node.step.name)(*map(readable, node.args))
    arguments = [readable(argument) for argument in node.args]
    if isinstance(node, Operation):
        return (type(node).in_sympy or sympy.Function(node.code))(*arguments)
    return node.func(*arguments)


@dataclass(frozen=True)
class Line:
    """`left = right`, and a remark. With no `right`, the remark says what `left` is."""

    left: Expr
    right: Expr | None = None
    remark: str = ""

    @property
    def sides(self) -> list[Expr]:
        return [self.left] if self.right is None else [self.left, self.right]

    @property
    def text(self) -> str:
        start = str(self.left)
        if self.right is not None:
            start += " = " + sympy.sstr(self.right, full_prec=False).replace("**", "^")
        return textwrap.fill(
            f"{start}: {self.remark}" if self.remark else start, 100,
            initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False,
        )  # fmt: skip

    @property
    def latex(self) -> str:
        sides = self.sides
        names = {symbol: _latex_name(symbol.name) for side in sides for symbol in side.free_symbols}
        return " = ".join(
            _Latex({"symbol_names": names, "mul_symbol": r"\,"}).doprint(side) for side in sides
        )

    @property
    def mathml(self) -> str:
        sides = self.sides
        return "<mo>=</mo>".join(
            mathml(side, printer="presentation", mul_symbol="dot") for side in sides
        ).replace("<mo>-</mo>", "<mo>&minus;</mo>")


def _latex_name(name: str) -> str:
    head, _, tail = re.sub(r"^([A-Za-z]+)([0-9]+)", r"\1_\2", name).partition("_")
    greek = head in greek_letters_set and head != "omicron"  # LaTeX has no \omicron.
    head = "\\" + head if greek else head if len(head) == 1 else rf"\mathit{{{head}}}"
    subscript = tail.replace("_", r"\,")
    return rf"{head}_{{\mathrm{{{subscript}}}}}" if tail else head


class _Latex(LatexPrinter):  # type: ignore[misc]
    def _print_AppliedUndef(self, call: Expr, exp: str | None = None) -> str:
        arguments = ", ".join(map(self._print, call.args))
        text = rf"{_latex_name(call.func.__name__)}({arguments})"
        return text if exp is None else f"{text}^{{{exp}}}"


def _steps(expression: Expr, found: dict[Any, None]) -> dict[Any, None]:
    """Every step that the expression rests on, each after its own. Iterations are left out."""
    for node in sympy.postorder_traversal(expression):
        if isinstance(node, Call) and node.step not in found:
            step: Any = node.step
            if isinstance(step, Polynomial):
                _steps(sympy.Tuple(*_variables(step)), found)
            else:
                _steps(step.residual if isinstance(step, Root) else step.body, found)
            found[step] = None
    return found


def _variables(step: Polynomial) -> list[Expr]:
    return list(dict.fromkeys(step.axes[slot % ROLES]() for slot in step.slots))


def _line(step: Any) -> Line:
    name = sympy.Symbol(step.name)
    if isinstance(step, Polynomial):
        listed = ", ".join(variable.step.name for variable in _variables(step))
        return Line(name, remark=f"{step.origin}; {len(step.element)} terms in {listed}")
    if isinstance(step, Root):
        remark = f"{step.name} is the {step.unknown} that solves this, by {step.how}"
        return Line(sympy.S.Zero, readable(step.residual), remark)
    return Line(name, readable(step.body))


def _cite(remark: str, equation: int, is_as_manual: bool) -> str:
    return f"{remark}, as Eqn. (A.30.{equation})" if is_as_manual else remark


def _lines(derivation: Derivation, results: tuple[Expr, ...]) -> list[Line]:
    """Variables, then polynomials, then what is made of them."""
    steps = list(_steps(sympy.Tuple(*results), {}))
    given: list[Any] = [step for step in steps if isinstance(step, Variable)]
    given += sorted((step for step in steps if isinstance(step, Polynomial)), key=lambda s: s.name)
    lines = [_line(step) for step in given]
    made = {step.name: _line(step) for step in steps if step not in given}
    integral = derivation.integral
    name = next(
        (s.name for s in steps if s in derivation.scope.integral_steps and s.name in made), None
    )
    if integral and name:
        cited = "b2" in integral.conditions
        v = sympy.Symbol("v")
        remarks = ("in powers of p", "divided out")
        for number, (form, remark) in enumerate(zip(integral.working, remarks, strict=False), 2):
            lines.append(Line(v, readable(form), _cite(remark, number, cited)))
        remark = _cite(f"the integral of v dP ({integral.method})", 6, cited)
        made[name] = replace(made[name], remark=remark)
    return [*lines, *made.values()]


@dataclass(frozen=True)
class Explanation:
    variant: str
    kernel: LoweredKernel
    steps: list[Line]
    program: list[str]
    before: str
    after: str


def explanation(derivation: Derivation, kernel: LoweredKernel, full: bool = False) -> Explanation:
    results = derivation.results(kernel.function)
    steps = _lines(derivation, results)
    program = [
        wrap(f"{line.name} = {bare(line.expression)}", 2)
        for line in NUMPY.lines(kernel.program, kernel.name, kernel.result_names)
    ]
    if not full and len(steps) > _MOST_STEPS:
        middle = slice(_MOST_STEPS // 3, -_MOST_STEPS // 2)
        equations = [line for line in steps[middle] if line.left == 0]
        remark = f"{len(steps[middle]) - len(equations)} steps, which --full shows"
        steps[middle] = [Line(sympy.Symbol("more"), remark=remark), *equations]
    if not full and sum(text.count("\n") + 1 for text in program) > _MOST_PROGRAM_LINES:
        kept = _MOST_PROGRAM_LINES // 4
        if len(program) > 2 * kept + 1:
            program[kept:-kept] = [
                f"  ... {len(program) - 2 * kept} statements, which --full shows"
            ]
    before = unoptimised_counts(kernel.function.inputs, results)
    return Explanation(
        derivation.name,
        kernel,
        steps,
        program,
        f"{before.total()} ({describe(before)})",
        f"{kernel.program.cost} ({kernel.operations})",
    )


def explain(derivation: Derivation, kernels: list[LoweredKernel], latex: bool, full: bool) -> str:
    explanations = [explanation(derivation, kernel, full) for kernel in kernels]
    return render(f"audit/explain.{'tex' if latex else 'txt'}.j2", explanations=explanations)
