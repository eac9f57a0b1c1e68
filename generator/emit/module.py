"""Describe a module to the templates: its functions, derived, lowered and printed."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property

from ..derive.catalog import Function
from ..derive.columns import ColumnFunction
from ..derive.derivation import Derivation
from ..derive.limits import limits_of
from ..derive.single import SingleDerivation
from ..derive.wording import range_text
from ..lower.inline import inline_program
from ..lower.outline import Solver
from ..lower.program import Program
from ..lower.sharing import Shared, share_solvers
from ..notation import Layers, Limit, Orders, Subject
from ..physics import ENTRIES
from ..symbolic.elementary import elementary_operations
from ..symbolic.operations import NotOffered
from .kernel import LoweredKernel
from .printer import Line, Printer

_FLOOR = (
    "Salinity has a floor: S is max(S, 0), and 1/sqrt(S) is at most 1e4. A form in "
    "sqrt(S + offset) is unchanged down to -offset."
)
_INLINE = "{}, inline because a call to libm would keep a loop from vectorising."


@dataclass(frozen=True)
class Procedure:
    """One procedure of generated code: a program, printed as lines in one language.

    `kernel` is None for a shared solver or an inline operation.
    """

    name: str
    program: Program
    results: list[str]
    lines: list[Line]
    heading: list[str]
    kernel: LoweredKernel | None = None

    @property
    def calls_solver(self) -> bool:
        return "call" in self.program.operations

    @property
    def unused(self) -> list[str]:
        """The names of the kernel's inputs that a variant file lists but no formula reads."""
        read = {own.detail for own in self.program.instructions if own.operation == "input"}
        return [name for name in (self.kernel.inputs if self.kernel else ()) if name not in read]

    @property
    def vectorises(self) -> bool:
        """True if Fortran can vectorise the procedure: it calls no solver and no maths library."""
        return self.program.operations.isdisjoint({"call", *elementary_operations()})

    @property
    def skips(self) -> bool:
        """True if the procedure may skip some lines at run time, or calls a solver, which may."""
        return self.calls_solver or any(line.depth for line in self.lines)


@dataclass(frozen=True)
class Printed:
    """All the procedures of a module in one language. Each comes before those that call it."""

    operations: frozenset[str]
    inline: list[Procedure]
    solvers: list[Procedure]
    kernels: list[Procedure]

    def loops_use(self, operation: str) -> bool:
        """Whether a kernel whose Fortran can vectorise has this operation."""
        return any(operation in p.program.operations for p in self.kernels if p.vectorises)

    def only(self, names: Collection[str]) -> "Printed":
        """Keep only the kernels that have these names, and the solvers that they call."""
        kernels = [procedure for procedure in self.kernels if procedure.name in names]
        solvers: list[Procedure] = []
        for solver in reversed(self.solvers):
            lines = (line for caller in kernels + solvers for line in caller.lines)
            if any(f"{solver.name}(" in line.expression for line in lines):
                solvers.insert(0, solver)
        operations = (code for own in kernels + solvers for code in own.program.operations)
        return Printed(frozenset(operations), self.inline, solvers, kernels)

    def uses(self, operation: str) -> bool:
        """Whether any procedure has this operation, the inline ones included."""
        inline = (procedure.program.operations for procedure in self.inline)
        return operation in self.operations.union(*inline)


@dataclass(frozen=True, eq=False)
class Module:
    """The lowered kernels and the column functions of one variant or subject, ready to print.

    omitted: the reason for each function that the variant turned out not to have.
    """

    derivation: Derivation
    kernels: tuple[LoweredKernel, ...]
    omitted: dict[str, str]
    columns: tuple[ColumnFunction, ...] = ()
    has_single: bool = True

    @property
    def name(self) -> str:
        return self.derivation.name

    def kernel(self, name: str) -> LoweredKernel:
        return next(kernel for kernel in self.kernels if kernel.name == name)

    @property
    def is_single(self) -> bool:
        return isinstance(self.derivation, SingleDerivation)

    @cached_property
    def single(self) -> "Module":
        """The module in single precision, with only the functions that have such a form."""
        derivation, kernels, omitted = SingleDerivation(self.derivation), [], {}
        for kernel in self.kernels if self.has_single else ():
            try:
                kernels.append(kernel.in_single(derivation))
            except NotOffered as reason:
                omitted[kernel.name] = str(reason)
        return Module(derivation, tuple(kernels), omitted)

    @property
    def heading(self) -> list[str]:
        home = self.derivation.catalog.home
        floor = [_FLOOR] if self.derivation.salinity_floor else []
        if isinstance(home, Subject):
            return [home.heading, *["In single precision."] * self.is_single, *floor]
        return [
            f"The {home.name} equation of state of seawater"
            + (", in single precision." if self.is_single else "."),
            *([f"Source: {home.source}"] if home.source.strip() else []),
            f"Form: {home.kind} = {home.formula_text}",
            f"Range: {range_text(home.box, home)}.",
            *floor,
        ]

    @cached_property
    def operations(self) -> frozenset[str]:
        return frozenset(code for kernel in self.kernels for code in kernel.program.operations)

    @cached_property
    def shared(self) -> Shared:
        return share_solvers(
            [(kernel.program, self.derivation.results(kernel.function)) for kernel in self.kernels]
        )

    @cache  # noqa: B019
    def printed(self, printer: Printer) -> Printed:
        printer = printer.single if self.is_single else printer
        shared = (
            self.shared if printer.shares_solvers else Shared({}, [k.program for k in self.kernels])
        )
        names = {solver: _solver_name(solver) for solver in shared.solvers}

        pairs = [
            (kernel, kernel.as_called(program))
            for kernel, program in zip(self.kernels, shared.programs, strict=True)
            if printer.has_runtime or kernel.function.stands_alone
        ]
        # Gather the instructions of the kernels, and of the solvers that they call at any depth.
        used = [instruction for _, program in pairs for instruction in program.instructions]
        for operation, _, solver in used:
            used += shared.solvers[solver].instructions if operation == "call" else ()
        operations = {operation for operation, _, _ in used}
        called = {solver for operation, _, solver in used if operation == "call"}

        def procedure(
            name: str,
            program: Program,
            results: list[str],
            heading: list[str],
            kernel: LoweredKernel | None = None,
        ) -> Procedure:
            lines = printer.lines(program, name, results, names)
            return Procedure(name, program, results, lines, heading, kernel)

        return Printed(
            frozenset(operations),
            [
                procedure(
                    f"{code}_inline",
                    inline_program(code, self.is_single, printer.shares_solvers),
                    ["answer"],
                    [_INLINE.format(code)],
                )
                for code in elementary_operations()
                if code in operations and "_inline" in printer.patterns[code]
            ],
            [
                procedure(names[solver], program, ["root"], _solver_heading(solver))
                for solver, program in shared.solvers.items()
                if solver in called
            ],
            [
                procedure(kernel.name, program, kernel.result_names, kernel.heading, kernel)
                for kernel, program in pairs
            ],
        )

    @property
    def of_physics(self) -> list[Function]:
        """The functions that physics/ defines. A variant file's own are right by definition."""
        return [kernel.function for kernel in self.kernels if not kernel.function.entry.place]

    @property
    def pointwise(self) -> list[LoweredKernel]:
        return [
            kernel
            for kernel in self.kernels
            if not (kernel.function.entry.group or kernel.function.is_private)
        ]

    def _groups(self, kind: type) -> list[list[LoweredKernel]]:
        members: dict[str, list[LoweredKernel]] = {}
        for kernel in self.kernels:
            if isinstance(kernel.function.entry.group, kind):
                members.setdefault(kernel.function.public_name, []).append(kernel)
        return list(members.values())

    @property
    def by_orders(self) -> list[list[LoweredKernel]]:
        return self._groups(Orders)

    @property
    def by_layers(self) -> list[list[LoweredKernel]]:
        return self._groups(Layers)

    def kernel_lines(self, column: ColumnFunction) -> list[str]:
        """The lines that define a column function's kernels, for the kernels in this module."""
        lines = (line for name in column.own_kernels for line in self.kernel(name).definition)
        return list(dict.fromkeys(lines))

    @property
    def bounds(self) -> dict[str, float]:
        """The ends of a variant's range, by the names that C and Fortran give them."""
        variant = self.derivation.variant
        return {
            f"seaeos_{self.name}_{name}_{end}": float(value)
            for name, span in (variant.range.items() if variant else ())
            for end, value in zip(("min", "max"), span, strict=True)
            if variant and name not in variant.absent
        }

    @property
    def limits(self) -> dict[str, Limit]:
        return limits_of(self.derivation.catalog)

    @property
    def absences(self) -> dict[str, list[str]]:
        """Map each reason for lacking a function to the public names that are lacking for it."""
        reasons: dict[str, list[str]] = {}
        for name, reason in (self.derivation.catalog.withheld | self.omitted).items():
            entry = ENTRIES.get(name)
            if not (entry and entry.is_private):
                reasons.setdefault(reason, []).append(entry.public_name if entry else name)
        return reasons

    @property
    def names(self) -> list[str]:
        """All the module's public names in Python, sorted."""
        return sorted([*self.public, *(column.name for column in self.columns)])

    @property
    def public(self) -> dict[str, Function]:
        """Map each public name of a pointwise function, alias or group to a function behind it."""
        functions = [kernel.function for kernel in self.kernels if not kernel.function.is_private]
        variant = self.derivation.variant
        has_aliases = variant is None or variant.state == ("SA", "CT", "p")
        aliases = {alias: f for f in functions for alias in f.entry.aliases if has_aliases}
        return {function.public_name: function for function in functions} | aliases


def _solver_name(solver: Solver) -> str:
    pairs = zip(solver.root.parameters, solver.constants, strict=True)
    fixed = [f"{name}_{value}" for name, value in pairs if value is not None]
    name = "_".join([f"solve_{solver.root.name}", *fixed])
    return name if name.isidentifier() and len(name) < 48 else f"solve_{solver.root.name}_fixed"


def _solver_heading(solver: Solver) -> list[str]:
    root = solver.root
    return [f"Solves for {root.unknown} by {root.how}. It is NaN where that does not converge."]
