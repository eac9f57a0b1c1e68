"""Give each quantity's unit in a variant's variables, and check its definition against that."""

from collections import Counter
from collections.abc import Iterable

import sympy

from ..notation import methods, terms
from ..notation.quantity import Quantity, Text, is_condition
from ..notation.slips import Slip, blaming
from ..notation.solving import Solve
from ..physics import ARGUMENTS
from ..spec.loader import built_in
from ..spec.units import factors, in_base_units, written
from ..spec.variant import Variant
from ..symbolic.operations import Blank, Expr, Operation
from .conventions import Names, names_for, own_argument

# None is the unit of zero, which goes with any other.
Unit = Expr | None


def text_for(text: Text, names: Names) -> str:
    """Adapt a text to a variant: put its names in {SA} and the like, or choose from a mapping."""
    if isinstance(text, str):
        return text.format_map(names)
    return next(value for argument, value in text.items() if argument.name in names.values())


def unit_text(term: terms.Term, names: Names) -> str:
    """Write a term's unit in the variant's variables, as text that UDUNITS reads.

    In a derivative, the unit of salinity is not cancelled: rho_SA_CT has "kg m-3 K-1 kg g-1".
    """
    if isinstance(term, terms.Argument):
        return own_argument(term, names).unit
    if term.unit is not None:
        return text_for(term.unit, names)
    above, *below = (
        factors(unit_text(part, names).replace("degC", "K"))
        for part in (term.definition.inner, *term.definition.by)
    )
    ratios: Counter[str] = Counter()
    for unit in below:
        (above if len(unit) == 1 else ratios).subtract(unit)
    ratios = Counter(dict(sorted(ratios.items(), key=lambda pair: -pair[1])))
    return " ".join(text for text in map(written, (above, ratios)) if text != "1") or "1"


def refuse_wrong_units(variant: Variant | None, quantities: Iterable[Quantity]) -> None:
    """Raise a Slip at the first definition that does not have the unit that it states."""
    units = UnitCheck(variant)
    for quantity in quantities:
        units.check(quantity)
    for quantity, fault in units.faults.items():
        raise Slip(f"{quantity.written_at}: {fault}")


class _Mismatch(Exception):
    pass


class UnitCheck:
    """A checker that works out the unit of each definition, and compares it with the stated unit.

    `faults` gathers a message for each quantity met whose definition does not have its unit.

    A bare number is a pure number in a sum or a product. Compared with a quantity, or put in the
    place of an argument, it takes that unit.
    """

    def __init__(self, variant: Variant | None, faults: dict[Quantity, str] | None = None) -> None:
        self.names = names_for(variant)
        self.is_gibbs = variant is not None and variant.is_gibbs
        self.faults = {} if faults is None else faults
        self.checked: dict[Quantity, Expr] = {}

    def check(self, quantity: Quantity) -> Expr:
        """Check that the definition has the unit that its entry states, and return that unit."""
        if quantity not in self.checked:
            with blaming(quantity.written_at, quantity.name):
                self._check_forms(quantity)
        return self.checked[quantity]

    def _check_forms(self, quantity: Quantity) -> None:
        text = unit_text(quantity, self.names)
        self.checked[quantity] = stated = in_base_units(text)
        forms = [("definition", quantity.definition), ("computed form", quantity.computed_as)]
        for what, form in forms + [("identity", form) for form in quantity.identities]:
            try:
                found = None if form is None else self.unit(form)
                if found not in (None, stated):
                    raise _Mismatch(f"is in {found}, but {text} is {stated}")
            except _Mismatch as cause:
                name = text_for(quantity.name, self.names)
                self.faults.setdefault(quantity, f"{name}: its {what} {cause}")

    def _shared(self, operands: Iterable[Expr], verb: str) -> Unit:
        first, *others = dict.fromkeys(u for u in map(self.unit, operands) if u is not None) or [
            None
        ]
        if others:
            raise _Mismatch(f"{verb} {first} and {others[0]}")
        return first

    def _like(self, *operands: Expr) -> Unit:
        """Return the unit that all the operands must share. A bare number fits any unit."""
        return self._shared((o for o in operands if not sympy.S(o).is_Rational), "confuses")

    def unit(self, node: Expr) -> Unit:
        node = sympy.S(node)
        if isinstance(node, terms.Term):
            return self._of_term(node)
        if isinstance(node, Operation):
            return self._of_operation(node)
        if node.is_Add:
            return self._shared(node.args, "adds")
        if node.is_Mul or node.is_Pow:
            units = [(self.unit(base), power) for base, power in node.as_powers_dict().items()]
            return None if any(u is None for u, _ in units) else sympy.prod(u**n for u, n in units)
        return None if node == 0 else sympy.S.One

    def _of_operation(self, node: Expr) -> Unit:
        if isinstance(node, Blank):
            return None
        conditions = [operand for operand in node.args if is_condition(operand)]
        for condition in conditions:
            self.unit(condition)
        unit = self._like(*(operand for operand in node.args if operand not in conditions))
        if node.unit_power is None and unit not in (None, 1):
            raise _Mismatch(f"takes {node.code} of {unit}")
        if not node.unit_power:
            return sympy.S.One
        return None if unit is None else unit**node.unit_power

    def _of_term(self, term: terms.Term) -> Unit:
        match term:
            case Quantity():
                return self.check(term)
            case (
                terms.Argument()
                | terms.Constant()
                | terms.Potential()
                | terms.Part()
                | terms.LookUp()
            ):
                return in_base_units(unit_text(term, self.names))
            case terms.Empirical():
                for inner in terms.terms_in(term.inner):
                    self.unit(inner)
                return in_base_units(term.unit)
            case terms.Choice():
                return self.unit(term.chosen(self.is_gibbs, self.names))
            case terms.Of():
                return UnitCheck(built_in(term.variant), self.faults).unit(term.inner)
            case terms.At():
                for name, value in term.values.items():
                    self._like(ARGUMENTS[name], value)
            case terms.D():
                return self.unit(term.inner / sympy.prod(term.by))
            case terms.Integral():
                self._like(term.over.per or term.over, term.start, term.end)
                return self.unit(term.inner * term.over)
            case terms.Moment():
                self._like(term.over, term.middle, term.thickness)
            case Solve():
                self._shared(term.sides, "equates")
                return self.unit(term.unknown)
            case methods.RangeEnd():
                return self.unit(term.argument)
            case methods.IfZero():
                return self._like(term.then, term.otherwise)
            case methods.Anomaly() | methods.Change() | methods.Excess():
                return self._like(*term.children)
        return self.unit(term.inner)
