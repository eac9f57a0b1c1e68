"""Derive the results of a variant's or a subject's functions, as named symbolic steps."""

from functools import partial

import sympy

from ..errors import BadInput
from ..symbolic.floors import floored_root, with_floor
from ..symbolic.integrals import PressureIntegral
from ..symbolic.operations import Blank, Expr, NotOffered
from ..symbolic.sampling import spread
from ..symbolic.singular import with_limits
from ..symbolic.steps import Call, Formula
from .catalog import Catalog, Function, Home, Result
from .conventions import is_salinity, new_library
from .potential import DerivedPotential
from .regions import values_at
from .scope import Scope


class Derivation:
    """The symbolic results of one variant's or subject's functions, each derived on first use."""

    def __init__(self, home: Home, salinity_floor: bool = False) -> None:
        self.name, self.salinity_floor = home.name, salinity_floor
        self.catalog = Catalog(home)
        self.variant = variant = self.catalog.variant
        self.library = new_library()
        for check in variant.checks if variant else ():
            self.catalog.source_of(check)
        self.scope = Scope(
            self.library, DerivedPotential(self.library, variant) if variant else None
        )
        self._results: dict[str, tuple[Expr, ...]] = {}

    @property
    def potential(self) -> DerivedPotential:
        return self.scope.potential

    @property
    def integral(self) -> PressureIntegral | None:
        """The integral of specific volume over pressure.

        It is None until a function needs it, and always None for a Gibbs function.
        """
        return None if self.scope.is_gibbs else next(iter(self.scope.integrals.values()), None)

    def offers(self, function: Function) -> bool:
        try:
            self.results(function)
        except NotOffered:
            return False
        return True

    def results(self, function: Function) -> tuple[Expr, ...]:
        """Derive the function's results, each as a call of a step, with any salinity floor applied.

        Raise NotOffered if the variant cannot have the function.
        """
        results = self.unfloored(function)
        if not self.salinity_floor:
            return results
        salinities = [sympy.Symbol(name) for name in function.arguments if is_salinity(name)]
        return tuple(with_floor(self.library, sympy.Tuple(*results), salinities))

    def unfloored(self, function: Function) -> tuple[Expr, ...]:
        """Derive the function's results as `results` does, but with no floor on salinity."""
        if function.name not in self._results:
            calls: list[Expr] = []
            try:
                with function.blamed():
                    self.check_requirement(function)
                    for result in function.results:
                        calls.append(self._as_step(function, result, calls))
            except NotOffered as reason:
                if function.entry.place:
                    raise BadInput(f"{function.entry.place}: {function.name}: {reason}") from None
                raise
            self._results[function.name] = tuple(calls)
        return self._results[function.name]

    def _as_step(self, function: Function, result: Result, earlier: list[Expr]) -> Expr:
        floor = partial(floored_root, self.library) if self.salinity_floor else None
        value = with_limits(self.scope(result.quantity), floor)
        absent = self.variant.absent if self.variant else ()
        value = value.xreplace({sympy.Symbol(name): sympy.S.Zero for name in absent})
        # An argument may drop out, as p does for an incompressible variant. Its NaN must not.
        ignored = set(map(sympy.Symbol, result.inputs or function.arguments)) - value.free_symbols
        if function.look_up:
            ignored -= set(map(sympy.Symbol, function.look_up.variables))
        value += sum(Blank(symbol) for symbol in ignored)
        if isinstance(value, Call) and value not in earlier:
            return value
        return Formula(self.library, result.name, value)()

    def check_requirement(self, function: Function) -> None:
        """Raise NotOffered if the variant does not meet the entry's condition."""
        if requirement := function.entry.requires:
            points = spread(self.potential.variant.box, edge=9)
            try:
                holds = values_at(self.scope, requirement.condition, points)
            except NotOffered:
                raise NotOffered(requirement.otherwise) from None
            if not (holds.all() if requirement.everywhere else holds.any()):
                raise NotOffered(requirement.otherwise)
