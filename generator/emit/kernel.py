"""Describe one pointwise function to the templates: its program, its signature and its comments."""

from dataclasses import dataclass
from functools import cached_property

from ..derive.catalog import Function
from ..derive.derivation import Derivation
from ..derive.limits import limits_of
from ..derive.single import SingleDerivation
from ..derive.wording import definition_lines, parameter_lines, range_text
from ..lower import trial
from ..lower.optimise import lower
from ..lower.program import Program, describe
from ..lower.restating import restated
from ..notation import Argument, Needs
from ..notation.display import in_ascii
from ..physics.needs import GIBBS
from ..spec.names import is_free_in_code
from ..symbolic.elementary import elementary_operations
from ..symbolic.operations import NotOffered
from ..symbolic.sampling import spread
from ..symbolic.steps import Root
from .examples import Example, example_of

# A second loop for constant pressure must leave at most this share of the work to earn its size.
_LEVEL_LOOP_SHARE = 0.8
_LARGEST_WITH_LEVEL_LOOP = 400
# The cost of an atlas look-up in vector operations, for deciding whether to use threads.
_COST_OF_LOOK_UP = 100
_SPAN_OF_LOOK_UP = (0, 1e-3)


@dataclass(frozen=True, eq=False)
class LoweredKernel:
    """One pointwise function with its straight-line program, ready for a target to print."""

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
        """The names of the arguments that have a value at each point of a row.

        Each other argument has one value for the whole row.
        """
        return [own.name for own in self.function.parameters.values() if own.length]

    @property
    def own_limits(self) -> dict[str, tuple[float, float]]:
        """The warning limits of the arguments, in the names and units that callers use."""
        limits = limits_of(self.derivation.catalog)
        return {
            own.name: (own.as_passed(limits[name].low), own.as_passed(limits[name].high))
            for name, own in self.function.parameters.items()
            if name in limits
        }

    def as_called(self, program: Program) -> Program:
        """Rewrite a program of this kernel to take the arguments as callers pass them.

        That changes the program only if a variant file states its own names, order or units.
        """
        sources = {
            p.stands_for: (p.name, p.scale, p.offset) for p in self.function.entry.parameters
        }
        return restated(program, sources) if sources else program

    @property
    def inputs(self) -> list[str]:
        """The names of the inputs of the code for one point.

        An argument that only the atlas look-up needs is left out.
        """
        program, is_whole = self.as_called(self.program), not self.function.look_up
        used = (program.instructions[index] for index in program.uses)
        read = {own.detail for own in used if own.operation == "input"}
        return [name for name in program.inputs if is_whole or name in read]

    @property
    def result_names(self) -> list[str]:
        """The names of the results in generated code.

        A user's name that a target has another use for gets a prefix, as in result1_NAME.
        """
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
        """The paragraphs of the comment above the function in generated code."""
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
        """The position of the first argument whose NaN makes every result NaN, or -1 if none does.

        Where that argument is NaN, as on land, the arithmetic can be skipped.
        """
        names = () if self.is_condition else self.function.arguments
        return next((n for n, name in enumerate(names) if self.program.spreads_nan(name)), -1)

    def in_single(self, derivation: SingleDerivation) -> "LoweredKernel":
        """Make this kernel's form in single precision.

        Raise NotOffered if it has no such form, or if a trial in float32 loses more than half of
        the audit's tolerance.
        """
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
        """The position of the vertical input, if the kernel should have a loop for constant levels.

        Such a second loop computes only once all that depends on the vertical alone. The result is
        -1 if that would save too little.
        """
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
