"""Compute multiprecision reference values, sharing no derivation with the generated code.

It reads the tables, the variant's formula and each quantity's definition, never `computed_as`.
Every derivative is a central difference, every integral a quadrature, and every implicit quantity
a secant iteration, all in 700 bits.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, singledispatchmethod

import sympy

from ..derive.conventions import is_salinity, names_for
from ..notation import terms
from ..notation.quantity import Quantity, rests_on
from ..notation.solving import Solve
from ..physics.constants import PA_PER_DBAR
from ..spec.loader import built_in
from ..spec.variant import Variant
from ..symbolic.operations import Expr, Operation, Valid, Where
from .atlas import look_up
from .precise import NoRoot, Number, PrecisePotential, integrate, mp, number, secant, table_part

# The value of each argument, under its name in physics/.
State = Mapping[str, Number]
Evaluator = Callable[[State], Number]

_STEP = mp.ldexp(1, -160)
# Fresh water is approached from above, at two salinities, to tell a limit from a divergence.
_TRACES_OF_SALT = (mp.ldexp(1, -100), mp.ldexp(1, -120))


@cache
def built_in_reference(name: str) -> "Reference":
    return Reference(built_in(name))


class Reference:
    """An evaluator of one variant's quantities in 700 bits, straight from their definitions.

    It turns each expression, once, into a function of the state.
    """

    def __init__(self, variant: Variant | None) -> None:
        self.variant, self.names = variant, names_for(variant)
        self.potential = PrecisePotential(variant) if variant else None
        self._evaluator = cache(self._compile)

    def value(self, quantity: Quantity, point: Mapping[str, Number]) -> Number | None:
        """Evaluate a quantity at a point. Return None if the value is not real, or has no root.

        The point uses the variant's own names. A solver starts from its unknown's value in `point`,
        if there is one.
        """
        state = dict.fromkeys(self.variant.absent if self.variant else (), mp.zero)
        state |= {name: mp.mpf(value) for name, value in point.items()}
        state |= {name: state[own] for name, own in self.names.items() if own in state}
        fresh = [name for name in quantity.variables if is_salinity(name) and not state[name]]
        evaluate = self._evaluator(quantity)
        try:
            if not fresh:
                value = mp.convert(evaluate(state))
                return None if mp.im(value) else value
            far, near = (
                mp.convert(evaluate(state | dict.fromkeys(fresh, trace)))
                for trace in _TRACES_OF_SALT
            )
        except NoRoot:
            return None
        if mp.im(near):
            return None
        diverges = abs(near) > max(abs(far) * (1 + 1e-6), 1e-45)
        if not diverges and 1e-14 * abs(near) < abs(near - far) and abs(far) > 1e-13:
            # A power such as S^0.3 nears its limit slowly, but geometrically (Aitken).
            first = evaluate(state | dict.fromkeys(fresh, mp.ldexp(1, -80)))
            near -= (near - far) ** 2 / (near - 2 * far + first or mp.inf)
        return mp.sign(near - far) * mp.inf if diverges else near

    def _compile(self, node: Expr) -> Evaluator:
        node = sympy.S(node)
        if isinstance(node, terms.Term):
            return self._of_term(node)
        if node.is_Atom:
            constant = mp.j if node == sympy.I else number(node)
            return lambda state: constant
        operands = [self._evaluator(operand) for operand in node.args]
        # The side that is not taken may have no root, or take long to find it.
        if isinstance(node, Where):
            return lambda state: operands[1 if operands[0](state) else 2](state)
        if isinstance(node, Valid):
            return lambda state: operands[1](state) if operands[0](state) else mp.nan
        if isinstance(node, Operation):
            return lambda state: type(node).in_mpmath(mp, *(value(state) for value in operands))
        if node.is_Pow:
            return lambda state: operands[0](state) ** int(node.exp)
        combine = mp.fsum if node.is_Add else mp.fprod
        return lambda state: combine([value(state) for value in operands])

    @singledispatchmethod
    def _of_term(self, term: terms.Term) -> Evaluator:
        raise TypeError(f"a {type(term).__name__} is a method, and cannot stand in a definition")

    @_of_term.register
    def _argument(self, term: terms.Argument) -> Evaluator:
        return lambda state: state[term.name]

    @_of_term.register
    def _constant(self, term: terms.Constant) -> Evaluator:
        return self._evaluator(term.value)

    @_of_term.register
    def _quantity(self, term: Quantity) -> Evaluator:
        definition, names = self._evaluator(term.definition), sorted(term.variables)
        if any(isinstance(t, Solve) and t.valid is not None for t in rests_on(term)):
            return definition  # Which root it finds depends on the rest of the state.
        known: dict[object, Number] = {}

        def value(state: State) -> Number:
            key = tuple(state[name] for name in names)
            if key not in known:
                known[key] = definition(state)
            return known[key]

        return value

    @_of_term.register
    def _transparent(self, term: terms.Empirical | terms.Abbreviation) -> Evaluator:
        return self._evaluator(term.inner)

    @_of_term.register
    def _choice(self, term: terms.Choice) -> Evaluator:
        is_gibbs = self.variant is not None and self.variant.is_gibbs
        return self._evaluator(term.chosen(is_gibbs, self.names))

    @_of_term.register
    def _of_variant(self, term: terms.Of) -> Evaluator:
        return built_in_reference(term.variant)._evaluator(term.inner)

    @_of_term.register
    def _potential(self, term: terms.Potential) -> Evaluator:
        given, names = getattr(self.potential, term.name), [a.name for a in term.arguments]
        return lambda state: given(*(state[name] for name in names))

    @_of_term.register
    def _part(self, term: terms.Part) -> Evaluator:
        part, variables = table_part(term.table, term.name), term.table.variables
        return lambda state: part([state.get(v.argument, mp.zero) for v in variables])

    @_of_term.register
    def _own_part(self, term: terms.OwnPart) -> Evaluator:
        assert self.potential
        part = self.potential.parts[term.name]
        names = ("SA", "t" if self.potential.variant.is_gibbs else "CT", "p")
        return lambda state: part([state.get(name, mp.zero) for name in names])

    @_of_term.register
    def _look_up(self, term: terms.LookUp) -> Evaluator:
        names = [argument.name for argument in term.arguments]
        return lambda state: mp.mpf(look_up(term.name, *(float(state[name]) for name in names)))

    @_of_term.register
    def _real_part(self, term: terms.RealPart) -> Evaluator:
        inner = self._evaluator(term.inner)
        return lambda state: mp.re(inner(state))

    @_of_term.register
    def _at(self, term: terms.At) -> Evaluator:
        inner = self._evaluator(term.inner)
        values = {name: self._evaluator(value) for name, value in term.values.items()}
        return lambda state: inner({**state, **{n: value(state) for n, value in values.items()}})

    def _moved(self, variable: terms.Term) -> tuple[str, Number]:
        """Find which value of the state to vary for a derivative or an integral by `variable`.

        Returns that value's name, and how many of the variable's units make one of its units. For
        the pressure P in Pa, that is ("p", 10000).
        """
        if not isinstance(variable, terms.Argument) or variable.per is None:
            return variable.name, 1
        is_pressure = self.names[variable.name] == variable.name
        return variable.per.name, number(PA_PER_DBAR.value) if is_pressure else 1

    @_of_term.register
    def _derivative(self, term: terms.D) -> Evaluator:
        inner, by = self._evaluator(term.inner), list(map(self._moved, term.by))
        if term.trading is None:
            return lambda state: _differences(inner, by, state)
        # The gained quantity becomes part of the state, and the other is solved for at each point.
        unknown, name = (variable.name for variable in term.trading)
        gained = self._evaluator(term.trading[1])

        def traded(state: State) -> Number:
            root = secant(
                lambda u: gained({**state, unknown: u}) - state[name], state[unknown], _STEP
            )
            return inner({**state, unknown: root})

        return lambda state: _differences(traded, by, {**state, name: gained(state)})

    @_of_term.register
    def _integral(self, term: terms.Integral) -> Evaluator:
        inner, start, end = map(self._evaluator, (term.inner, term.start, term.end))
        (name, units), names = self._moved(term.over), sorted(term.variables)

        @cache
        def at(*point: Number) -> Number:
            state = dict(zip(names, point, strict=True))
            return units * integrate(lambda u: inner(state | {name: u}), start(state), end(state))

        return lambda state: at(*(state[name] for name in names))

    @_of_term.register
    def _moment(self, term: terms.Moment) -> Evaluator:
        inner, middle, thickness = map(self._evaluator, term.children)

        def value(state: State) -> Number:
            centre, width = middle(state), thickness(state)
            return integrate(
                lambda u: u**term.order * inner({**state, term.over.name: centre + u * width}),
                -mp.one / 2,
                mp.one / 2,
            )

        return value

    @_of_term.register
    def _solve(self, term: Solve) -> Evaluator:
        residual, unknown, names = (
            self._evaluator(term.residual),
            term.unknown.name,
            sorted(term.variables),
        )
        roots: dict[object, Number] = {}
        nearby: dict[object, Number] = {}

        def at(state: State, value: Number) -> Number:
            # Rounding may put a root below zero salinity, so the residual is continued there.
            if is_salinity(unknown) and value < 0:
                return 2 * at(state, mp.zero) - at(state, -value)
            return residual({**state, unknown: value})

        def solve(state: State) -> Number:
            point = [state[name] for name in names]
            # An equation that is not valid everywhere may have two roots. The start picks one.
            branch = None if term.valid is None else float(state[unknown])
            key, rounded = (branch, *point), (branch, *(round(float(x), 20) for x in point))
            if key not in roots:
                # The points of a central difference start from each other's roots.
                if rounded in nearby:
                    start, step = nearby[rounded], _STEP
                elif unknown in state:
                    start, step = state[unknown], mp.mpf(1e-6)
                else:
                    start, step = self._evaluator(term.start or 0)(state), mp.mpf(1e-6)
                roots[key] = nearby[rounded] = secant(lambda u: at(state, u), start, step)
            return roots[key]

        return solve


def _differences(function: Evaluator, by: Sequence[tuple[str, Number]], state: State) -> Number:
    if not by:
        return function(state)
    (name, units), *rest = by
    # No salinity is below zero.
    middle = max(state[name], _STEP) if is_salinity(name) and state[name] >= 0 else state[name]
    above, below = (
        _differences(function, rest, {**state, name: middle + step}) for step in (_STEP, -_STEP)
    )
    return (above - below) / (2 * _STEP * units)
