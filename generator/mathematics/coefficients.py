"""Write the numbers of a derived polynomial under the published names of a table's coefficients."""

from collections import Counter, defaultdict
from collections.abc import Collection

import sympy

from ..spec.loader import VARIABLES
from ..spec.table import TableRow
from ..spec.table_file import TableFile
from ..spec.variant import Variant
from ..symbolic.operations import Expr
from .steps import PlainLibrary

# Derivatives and units multiply a coefficient by powers of these.
_SMALL_PRIMES = (2, 3, 5, 7)
# With a core as long as this, two numbers do not share it by chance.
_TELLING = 10**5


def _core(value: Expr) -> tuple[int, int]:
    """The numerator and denominator of a fraction, without its sign or any factor 2, 3, 5 or 7.

    A coefficient keeps this core when a derivative or a unit multiplies it by such factors.
    """
    parts = [abs(value.p), value.q]
    for n, prime in ((n, prime) for n in (0, 1) for prime in _SMALL_PRIMES):
        while parts[n] and parts[n] % prime == 0:
            parts[n] //= prime
    return parts[0], parts[1]


class Coefficients:
    """Recognises the numbers in a derived polynomial as multiples of a table's named coefficients.

    Call it with such a number, to get the number as v03 or 2 * v03 where that is certain.
    """

    def __init__(self, library: PlainLibrary, sources: Collection[Variant | TableFile]) -> None:
        self.library = library
        rows = [row for source in sources for row in source.table.rows]
        # A name that the file uses twice, or for something else too, would mislead.
        uses = Counter(row.name for row in rows)
        uses.update([*VARIABLES, *{row.part for row in rows}])
        uses.update(name for source in sources for name in source.constants)
        self._by_core: dict[tuple[int, int], list[TableRow]] = defaultdict(list)
        for row in rows:
            self._by_core[_core(sympy.Rational(row.value))].append(row)
        self._names = {
            n for n, count in uses.items() if count == 1 and n.isascii() and n.isidentifier()
        }

    def __call__(self, value: Expr, part: str, powers: tuple[int, ...] = ()) -> Expr:
        """Write `value` as a multiple of a named coefficient; or return it as it is, if in doubt.

        `part` is the polynomial's name, and `powers` are those of the number's term.
        """
        core = _core(value)
        rows = self._by_core.get(core, [])
        same = [row for row in rows if sympy.Rational(row.value) == value]
        options = (
            [row for row in same if row.part == part],
            [row for row in same if row.powers == powers],
            rows if max(core) > _TELLING else [],
        )
        found = next(filter(None, options), [])
        found = [row for row in found if row.powers == powers] if len(found) > 1 else found
        if len(found) != 1 or found[0].name not in self._names:
            return value
        own = sympy.Rational(found[0].value)
        return value / own * self.library.constant(found[0].name, own)
