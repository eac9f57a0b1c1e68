"""Rewrite a derivation's results in forms that keep their accuracy in single precision."""

import copy
from functools import cached_property

from ..symbolic.centring import Centring
from ..symbolic.operations import Expr, NotOffered
from ..symbolic.steps import Call, Formula
from .catalog import Function
from .conventions import new_library
from .derivation import Derivation
from .scope import Scope


class SingleDerivation(Derivation):
    """The results of the derivation `double`, rewritten for single precision.

    Its steps are in a separate library, so that they cannot rename the steps of `double`.
    """

    def __init__(self, double: Derivation) -> None:
        self.double, self.name = double, f"{double.name}_single"
        self.catalog, self.variant, self.scope = double.catalog, double.variant, double.scope
        self.library, self._results = new_library(), {}
        self.salinity_floor = double.salinity_floor

    @cached_property
    def centring(self) -> Centring:
        """The rewriter that shifts each polynomial to variables that are small in the ocean.

        A subject has no range to centre on, so its polynomials stay as they are.
        """
        if self.variant is None:
            return Centring(self.library, (), {}, {})
        return self.potential.centring(self.library)

    @cached_property
    def for_derivatives(self) -> Derivation:
        library = new_library()
        potential = self.potential.carrying_anomaly(library)
        if potential is None:
            return self.double
        other = copy.copy(self.double)
        other.library, other.scope, other._results = library, Scope(library, potential), {}
        return other

    def source(self, function: Function, position: int) -> Expr:
        """The expression for the function's result at `position`, before it is recentred."""
        source = self.for_derivatives if function.results[position].order else self.double
        return source.unfloored(function)[position]

    def unfloored(self, function: Function) -> tuple[Expr, ...]:
        if not function.entry.in_single:
            raise NotOffered("it has no form in single precision")
        if function.name not in self._results:
            calls: list[Expr] = []
            for position, result in enumerate(function.results):
                value = self.centring.rewritten(self.source(function, position))
                is_own = isinstance(value, Call) and value not in calls
                calls.append(value if is_own else Formula(self.library, result.name, value)())
            self._results[function.name] = tuple(calls)
        return self._results[function.name]
