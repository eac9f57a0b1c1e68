"""Write the numbers of a derived polynomial under the published names of a table's coefficients."""

from collections.abc import Iterable

import sympy

from ..spec.table import Row
from ..symbolic.operations import Expr
from .steps import PlainLibrary

# Derivatives and units multiply a coefficient by powers of these.
_SMALL_PRIMES = (2, 3, 5, 7)
# With a core as long as this, two numbers do not share it by chance.
_TELLING = 10**5


def _core(value: Expr) -> tuple[int, int]:
    """What is left of a fraction's two parts, without their small prime factors."""
    parts = [abs(value.p), value.q]
    for n, prime in ((n, prime) for n in (0, 1) for prime in _SMALL_PRIMES):
        while parts[n] and parts[n] % prime == 0:
            parts[n] //= prime
    return parts[0], parts[1]


class Coefficients:
    """Call it with a number and its term's powers, to get the number as v03 or 2 * v03 if it is."""

    def __init__(self, library: PlainLibrary, rows: Iterable[Row]) -> None:
        self.library = library
        named = [row for row in rows if row.name.isascii() and row.name.isidentifier()]
        self._by_core = {_core(sympy.Rational(row.value)): row for row in named}
        self._by_term = {(row.powers, sympy.Rational(row.value)): row for row in named}

    def __call__(self, value: Expr, powers: tuple[int, ...] = ()) -> Expr:
        core = _core(value)
        row = self._by_term.get((powers, value)) or (
            max(core) > _TELLING and self._by_core.get(core)
        )
        if not row:
            return value
        own = sympy.Rational(row.value)
        return value / own * self.library.constant(row.name, own)
