"""What the templates are given: a module's functions, derived, lowered and printed."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property

from ..derive.catalog import Function
from ..derive.columns import ColumnFunction
from ..derive.derivation import Derivation
from ..derive.limits import limits_of
from ..derive.single import SingleDerivation
from ..derive.wording import definition_lines, parameter_lines, range_text
from ..lower import trial
from ..lower.inline import inline_program
from ..lower.optimise import lower
from ..lower.outline import Solver
from ..lower.program import Program, describe
from ..lower.restating import restated
from ..lower.sharing import Shared, share_solvers
from ..notation import Argument, Layers, Limit, Needs, Orders, Subject
from ..notation.display import in_ascii
from ..physics import ENTRIES
from ..physics.needs import GIBBS
from ..spec.names import is_free_in_code
from ..symbolic.elementary import elementary_operations
from ..symbolic.operations import NotOffered
from ..symbolic.sampling import spread
from ..symbolic.steps import Root
from .examples import Example, example_of
from .printer import Line, Printer

# A second loop for constant pressure must leave at most this share of the work to earn its size.
_LEVEL_LOOP_SHARE = 0.8
_LARGEST_WITH_LEVEL_LOOP = 400
# In vector operations, for deciding on threads.
_COST_OF_LOOK_UP = 100
_SPAN_OF_LOOK_UP = (0, 1e-3)
_FLOOR = (
    "Salinity has a floor: S is max(S, 0), and 1/sqrt(S) is at most 1e4. A form in "
    "sqrt(S + offset) is unchanged down to -offset."
)
_INLINE = "{}, inline because a call to libm would keep a loop from vectorising."


@dataclass(frozen=True, eq=False)
class LoweredKernel:
    derivation: Derivation
    function: Function
    program: Program

    @property
    def name(self) -> str:
        return self.function.name

    @property
    def arguments(self) -> dict[str, Argument]:
        """The record of each argument, under the name and in the unit that callers pass it."""
        if not self.function.entry.parameters:
            return dict(self.function.records)
        return {
            own.name: Argument(own.name, own.unit, own.description)
            for own in self.function.parameters.values()
        }

    @property
    def arrays(self) -> list[str]:
        """The arguments that have a value at each point of a row. Each other has one for all."""
        return [own.name for own in self.function.parameters.values() if own.length]

    @property
    def own_limits(self) -> dict[str, tuple[float, float]]:
        """The limits of its arguments in the units that its file states."""
        limits = limits_of(self.derivation.catalog)
        return {
            own.name: (own.as_passed(limits[name].low), own.as_passed(limits[name].high))
            for name, own in self.function.parameters.items()
            if name in limits
        }

    def as_called(self, program: Program) -> Program:
        """One of its programs, with the arguments that callers pass."""
        sources = {
            p.stands_for: (p.name, p.scale, p.offset) for p in self.function.entry.parameters
        }
        return restated(program, sources) if sources else program

    @property
    def inputs(self) -> list[str]:
        """The inputs of its code for one point, without the arguments that only the atlas needs."""
        program, is_whole = self.as_called(self.program), not self.function.look_up
        used = (program.instructions[index] for index in program.uses)
        read = {own.detail for own in used if own.operation == "input"}
        return [name for name in program.inputs if is_whole or name in read]

    @property
    def result_names(self) -> list[str]:
        """In code. A user's name that a target has another use for gets an ending."""
        names = [result.name for result in self.function.results]
        if not self.function.entry.place:
            return names
        taken = {name.lower() for name in (*self.arguments, self.name, f"{self.name}_array")}
        return [
            name if is_free_in_code(name) and name.lower() not in taken else f"result{n}_{name}"
            for n, name in enumerate(names, 1)
        ]

    @property
    def is_condition(self) -> bool:
        return self.function.results[0].is_condition

    @property
    def is_single(self) -> bool:
        return isinstance(self.derivation, SingleDerivation)

    @property
    def cost(self) -> int:
        return self.program.cost + (_COST_OF_LOOK_UP if self.function.look_up else 0)

    @property
    def roots(self) -> list[Root]:
        return [step for step, _ in self.program.sites if isinstance(step, Root)]

    @cached_property
    def definition(self) -> list[str]:
        lines = definition_lines(self.derivation.catalog, self.function)
        return lines + parameter_lines(self.function)

    @property
    def range(self) -> str:
        catalog = self.derivation.catalog
        return range_text(catalog.range_of(self.function), catalog.variant)

    @property
    def example(self) -> Example | None:
        return example_of(self.derivation, self.function)

    @property
    def operations(self) -> str:
        return describe(self.program.counts)

    @property
    def units(self) -> str:
        pairs = [(name, argument.unit) for name, argument in self.arguments.items()]
        pairs += [(result.name, result.unit) for result in self.function.results]
        return "Units: " + ", ".join(f"{name} [{unit}]" for name, unit in pairs if unit) + "."

    @property
    def heading(self) -> list[str]:
        """The comment above the function."""
        function = self.function
        cited = f" (TEOS-10 manual, {function.manual})" if function.manual else ""
        return [
            f"{function.summary}{cited}.",
            *map(in_ascii, self.definition),
            *filter(None, [function.entry.note]),
            f"Cost: {self.operations}.",
        ]

    @cached_property
    def land_input(self) -> int:
        """Which input, where it is NaN, makes all the arithmetic needless; or -1."""
        names = () if self.is_condition else self.function.arguments
        return next((n for n, name in enumerate(names) if self.program.spreads_nan(name)), -1)

    def in_single(self, derivation: SingleDerivation) -> "LoweredKernel":
        """Raises NotOffered if it has no such form, or that would lose more than a digit."""
        function = self.function
        elementary = (elementary_operations().get(code) for code in self.program.operations)
        # Density from a Gibbs function would gain little, since its solvers take most of the time.
        is_explicit_elsewhere = (
            isinstance(function.entry.needs, Needs) and function.entry.needs is not GIBBS
        )
        if function.entry.in_single and (
            (self.roots and is_explicit_elsewhere)
            or any(record and not record.in_single for record in elementary)
        ):
            raise NotOffered("its solver or logarithm has no form in single precision")
        program = lower(function.inputs, derivation.results(function))
        spans = {name: argument.span or (0, 0) for name, argument in function.records.items()}
        spans = {name: derivation.centring.box.get(name, span) for name, span in spans.items()}
        spans |= dict.fromkeys(function.inputs[len(spans) :], _SPAN_OF_LOOK_UP)
        points = {name: values.astype("f4") for name, values in spread(spans).items()}
        found, expected = trial.run(program, points, "f4"), trial.run(self.program, points, "f8")
        for result, *pair in zip(function.results, found, expected, strict=True):
            if (lost := trial.share_lost(*pair)) > trial.SINGLE_TOLERANCES[result.order] / 2:
                raise NotOffered(f"in single precision it would be off by {lost:.0e} of its size")
        return LoweredKernel(derivation, function, program)

    @cached_property
    def level_input(self) -> int:
        """Which input, if constant along a loop, lets much be hoisted out of it; or -1."""
        program = self.program
        name = next((name for name in ("p_ref", "p", "depth", "z") if name in program.inputs), None)
        if (
            self.function.look_up
            or self.function.is_private
            or name is None
            or len(program.inputs) < 3
            or program.cost > _LARGEST_WITH_LEVEL_LOOP
        ):
            return -1
        worthwhile = program.cost_with_fixed(name) <= _LEVEL_LOOP_SHARE * program.cost
        return program.inputs.index(name) if worthwhile else -1


@dataclass(frozen=True)
class Procedure:
    """A program as one printer prints it. A shared solver or an inline operation has no kernel."""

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
        """The inputs of a kernel that a variant file lists, and no formula needs."""
        read = {own.detail for own in self.program.instructions if own.operation == "input"}
        return [name for name in (self.kernel.inputs if self.kernel else ()) if name not in read]

    @property
    def vectorises(self) -> bool:
        """Whether a Fortran compiler can vectorise it: it calls no solver, and no library."""
        return self.program.operations.isdisjoint({"call", *elementary_operations()})

    @property
    def skips(self) -> bool:
        """Whether it has a stretch that may be skipped, or calls a solver, which may have one."""
        return self.calls_solver or any(line.depth for line in self.lines)


@dataclass(frozen=True)
class Printed:
    """Each comes before what calls it."""

    operations: frozenset[str]
    inline: list[Procedure]
    solvers: list[Procedure]
    kernels: list[Procedure]

    def loops_use(self, operation: str) -> bool:
        """Whether a kernel whose Fortran can vectorise has this operation."""
        return any(operation in p.program.operations for p in self.kernels if p.vectorises)

    def only(self, names: Collection[str]) -> "Printed":
        """The kernels of these names, with the solvers that they call."""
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
    """`omitted` gives the reason for each function that the variant turned out not to have."""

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
        """Those of its functions that have a form in single precision."""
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
        # What they call, and what that calls in turn.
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
        """All but a variant file's own functions, which are right by definition."""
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
        """The definitions of those of a column function's kernels that are in this module."""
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
        """The public names that the module lacks, by the reason."""
        reasons: dict[str, list[str]] = {}
        for name, reason in (self.derivation.catalog.withheld | self.omitted).items():
            entry = ENTRIES.get(name)
            if not (entry and entry.is_private):
                reasons.setdefault(reason, []).append(entry.public_name if entry else name)
        return reasons

    @property
    def names(self) -> list[str]:
        """Every public Python name."""
        return sorted([*self.public, *(column.name for column in self.columns)])

    @property
    def public(self) -> dict[str, Function]:
        """Each public name but those of column functions, with a function that it stands for."""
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
