"""Describe a function for `seaeos explain` and the report: its mathematics, then its code."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..derive.catalog import Catalog
from ..derive.wording import identity_lines
from ..emit.environment import render
from ..emit.kernel import LoweredKernel
from ..emit.module import Module
from ..emit.targets.python import NUMPY
from ..emit.text import bare, wrap
from ..lower.optimise import unoptimised_counts
from ..lower.program import describe
from ..mathematics import typeset
from ..mathematics.account import RESULT, Account, AccountLine, account
from ..mathematics.tables import TableListing, tables_of
from ..notation import methods
from ..notation.display import listed
from ..notation.quantity import rests_on
from ..notation.terms import Integral, Moment
from ..spec.variant import Variant
from ..symbolic.elementary import Log1p

# What each method of physics/ does, where the code takes it in the place of a definition.
_METHODS: dict[type, str] = {
    methods.Series: "Over the usual temperatures, a polynomial that equals the logarithms of ice "
    "to rounding stands in their place.",
    methods.Change: "The code takes each difference, such as that between the ends of an integral, "
    "by divided differences, which keep its digits.",
    methods.Excess: "The constant is subtracted within the coefficients, so that the anomaly keeps "
    "its digits.",
    methods.Anomaly: "The reference is subtracted from a round number near the value, so that the "
    "anomaly keeps its digits.",
}
_STEPS = "Steps (equations and sections are the TEOS-10 manual's)"
_LOGARITHM_OF_G = (
    "Any factor of log(x) in g is made exactly proportional to SA (T0 + t), so that it drops out "
    "of enthalpy. A printed table, such as that of IAPWS-08, may miss that in its last digit."
)


@dataclass(frozen=True)
class Shown:
    """One line of a function's mathematics, which a template can show as text, LaTeX or MathML."""

    line: AccountLine
    whole: bool

    @property
    def remark(self) -> str:
        return self.line.remark

    @property
    def text(self) -> str:
        return typeset.as_text(self.line, self.whole)

    @property
    def latex(self) -> str:
        return typeset.as_latex(self.line, self.whole)

    @property
    def mathml(self) -> str:
        return typeset.as_mathml(self.line, self.whole)


@dataclass(frozen=True)
class Explanation:
    """Everything that the templates show to explain one kernel.

    With `full`, each polynomial is written out, and the program is included.
    """

    kernel: LoweredKernel
    full: bool = False

    @property
    def catalog(self) -> Catalog:
        return self.kernel.derivation.catalog

    @cached_property
    def account(self) -> Account:
        return account(self.catalog, self.kernel.function)

    @property
    def sources(self) -> list[TableListing]:
        return list(map(TableListing, self.account.sources))

    @property
    def sections(self) -> dict[str, list[Shown]]:
        lines = self.account.lines if self.full else self.account.brief
        steps, results = ([own for own in lines if (own.kind == RESULT) == last] for last in (0, 1))
        sections = {_STEPS: steps, "Results" if len(results) > 1 else "Result": results}
        return {
            name: [Shown(line, self.full) for line in own] for name, own in sections.items() if own
        }

    @property
    def earlier_results(self) -> list[str]:
        """The names of the results that are shown among the steps, because later steps use them."""
        last = {line.defined for line in self.account.lines if line.kind == RESULT}
        return [str(symbol) for symbol in self.account.results.values() if symbol not in last]

    @property
    def identities(self) -> list[str]:
        return identity_lines(self.catalog, self.kernel.function)

    @property
    def differences(self) -> list[str]:
        """Notes on how seaeos differs from its sources, and how its code differs from the steps.

        All of these differences are on purpose.
        """
        entry = self.kernel.function.entry
        return list(dict.fromkeys(filter(None, [entry.on_purpose, *self._methods(), entry.note])))

    def _methods(self) -> Iterator[str]:
        kernel, quantities = self.kernel, [r.quantity for r in self.kernel.function.results]
        reached = rests_on(*quantities, methods=True)
        if any(isinstance(source, Variant) and source.is_gibbs for source in self.account.sources):
            yield _LOGARITHM_OF_G
        is_integrated = any(isinstance(term, Integral) for term in reached)
        integral = kernel.derivation.integral if is_integrated else None
        if integral and integral.nodes:
            yield f"The code takes the integral by {integral.method}, since {integral.reason}."
        layers = (kernel.derivation.scope.layer(t) for t in reached if isinstance(t, Moment))
        if methods_used := dict.fromkeys(text for layer in layers for text in layer.methods):
            yield f"The code takes the moments across a layer by {listed(methods_used)}."
        if Log1p.code in kernel.program.operations:
            yield "The code takes log(1 + u) as log1p(u), which keeps its digits where u is small."
        steps = {step.remark for step, _ in kernel.program.sites}
        for method, text in _METHODS.items():
            is_used = any(isinstance(term, method) for term in reached)
            if is_used and (
                method is not methods.Change or any("Change in" in own for own in steps)
            ):
                yield text
        if roots := dict.fromkeys(kernel.roots):
            solvers = listed(f"{root.name} ({root.how} for {root.unknown})" for root in roots)
            yield (
                "The code's solvers take a fixed number of steps, and give NaN where those do not "
                f"converge. In its program they are {solvers}."
            )

    @property
    def program(self) -> list[str]:
        kernel = self.kernel
        lines = NUMPY.lines(kernel.program, kernel.name, kernel.result_names) if self.full else ()
        return [wrap(f"{line.name} = {bare(line.expression)}", 2) for line in lines]

    @property
    def operations(self) -> list[str]:
        kernel = self.kernel
        before = unoptimised_counts(
            kernel.function.inputs, kernel.derivation.results(kernel.function)
        )
        return [
            f"term by term: {before.total()} ({describe(before)})",
            f"optimised: {kernel.program.cost} ({kernel.operations})",
        ]


def explain(module: Module, borrowed: list[Module], *, latex: bool, full: bool, table: bool) -> str:
    """Render the output of `seaeos explain` for a module, as plain text or LaTeX.

    The module's column functions come first, then its kernels, then the kernels that it borrows.
    """
    kernels = [kernel for own in (module, *borrowed) for kernel in own.kernels]
    return render(
        f"audit/explain.{'tex' if latex else 'txt'}.j2",
        columns=module.columns,
        explanations=[Explanation(kernel, full) for kernel in kernels],
        listings=list(map(TableListing, tables_of(module.derivation.catalog))) if table else [],
    )
