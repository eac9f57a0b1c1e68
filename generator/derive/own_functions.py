"""Turn the functions that a variant file adds into entries like those of physics/."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import sympy

from ..errors import BadInput, excerpt
from ..notation import terms
from ..notation.entries import Entry
from ..notation.parameters import Parameter
from ..notation.quantity import Quantity, is_condition
from ..notation.slips import Slip
from ..physics import ARGUMENTS
from ..physics.arguments import STATE, P, p
from ..physics.needs import ANY_VARIANT
from ..physics.temperature import t_from_CT
from ..spec.document import suggest
from ..spec.formula import Apply, Tree, evaluate
from ..spec.variant import OwnFunction, Variant
from ..symbolic.elementary import RealPower
from ..symbolic.operations import Expr, NotOffered, Sqrt
from .conventions import Names
from .own_arguments import stated_arguments
from .potential import FUNCTIONS

# The audit's reference differentiates no further.
_HIGHEST_ORDER = 3
# What a formula may take along the vertical: which moment, times which power of the thickness.
_ALONG = {"integral": (0, 1), "mean": (0, 0), "moment": (1, 0)}


def own_entries(variant: Variant, names: Names, others: Sequence[Entry]) -> Iterator[Entry]:
    """Yield an entry for each function that the variant's file defines.

    A formula may use the entries in `others`, and the earlier functions and results of the file.
    """
    entries = list(others)
    for function in variant.functions:
        taken = {name.lower() for e in entries for name in (e.name, e.public_name, *e.aliases)}
        if {function.name.lower(), f"{function.name.lower()}_array"} & {
            *taken,
            *(f"{name}_array" for name in taken),
            *(name.lower() for name in variant.state),
        }:
            raise BadInput(
                f"{function.place}: {variant.name} already has a {function.name}, in one case of "
                "letters or another; rename the function"
            )
        entries.append(_entry(function, _Meanings(variant, names, entries, function)))
        yield entries[-1]


def _entry(function: OwnFunction, meanings: "_Meanings") -> Entry:
    results = {}
    for own in function.results:
        try:
            definition = sympy.S(evaluate(own.formula, meanings))
            if definition.has(sympy.zoo, sympy.nan):
                raise ValueError("the formula divides by zero")
            unit = own.unit.replace("{", "{{").replace("}", "}}")
            quantity = Quantity(own.name, definition, unit, f"{own.name} of {function.name}")
            for name in sorted(quantity.variables - terms.variables_of(*meanings.takes)):
                raise ValueError(
                    f"it depends on {meanings.names[name]}, which no argument stands for"
                )
            if quantity.order > _HIGHEST_ORDER:
                raise ValueError(f"a derivative may be of order {_HIGHEST_ORDER} at most")
        except (ValueError, NotOffered, Slip) as error:
            cause = str(error).removeprefix(f"{own.name}: ")
            raise BadInput(f"{own.place}: {own.name}: {cause}") from None
        results[own.name] = quantity
        if own.name not in meanings.functions:
            meanings.known.setdefault(own.name, quantity)
    summary = f"{function.name}, as its variant file defines it"
    in_single = all(quantity.order <= 1 for quantity in results.values())
    return Entry(
        function.name, tuple(meanings.takes), summary, results, ANY_VARIANT,
        in_single=in_single, place=function.place, parameters=meanings.parameters,
    )  # fmt: skip


class _Meanings:
    """The meaning, as a term, of each name and call in the formulas of a variant file's function.

    It is the algebra in which spec/formula.py evaluates those formulas.

    takes, parameters: the function's arguments, and how callers pass them if its file says so.
    arguments: those that a formula may name, which include the variant's own.
    converted: the stated names that stand for an argument in another unit.
    """

    def __init__(
        self, variant: Variant, names: Names, entries: Sequence[Entry], function: OwnFunction
    ) -> None:
        self.names, self.absent = names, variant.absent
        self.arguments = {names[argument.name]: argument for argument in STATE}
        self.arguments = {n: a for n, a in self.arguments.items() if n in variant.present}
        stated = dict(stated_arguments(function.arguments, variant, names, entries))
        self.takes, self.parameters = list(stated or self.arguments.values()), [*stated.values()]
        self.converted: dict[str, Parameter] = {}
        for argument, own in stated.items():
            self.arguments[own.stands_for] = argument
            if own.scale == 1 and not own.offset:
                self.arguments[own.name] = argument
            elif own.name != own.stands_for:
                self.converted[own.name] = own
        self.functions = {
            entry.name: entry
            for entry in entries
            if len(entry.results) == 1
            and not (entry.is_private or is_condition(*entry.results.values()))
        }
        self.known: dict[str, Expr] = dict(self.arguments)
        # A Gibbs function's table is in t, where its functions take CT.
        in_table = [ARGUMENTS["t"] if variant.is_gibbs and a.name == "CT" else a for a in STATE]
        if variant.is_gibbs:
            self.known.setdefault("t", t_from_CT)
        for name, value in variant.constants.items():
            self.known[name] = terms.Constant(name, sympy.Rational(value), "")
        for variable in (v for v in variant.variables if v.text):
            line = self.known[variable.argument] * sympy.Rational(variable.slope)
            line += sympy.Rational(variable.offset)
            value = Sqrt(line) if variable.root else line
            self.known[variable.name] = terms.Abbreviation(variable.name, value)
        for name, polynomial in variant.parts.items():
            used = [a for n, a in enumerate(in_table) if any(powers[n] for powers in polynomial)]
            part = terms.OwnPart(name, tuple(used))
            self.known[name] = (
                part.at(t=t_from_CT) if "t" in part.variables - {*self.arguments} else part
            )

    def number(self, value: Fraction) -> Expr:
        return sympy.Rational(value)

    def sqrt(self, value: Expr) -> Expr:
        return Sqrt(value)

    def power(self, value: Expr, exponent: Fraction) -> Expr:
        return RealPower(value, sympy.Rational(exponent))

    def name(self, name: str) -> Expr:
        if own := self.converted.get(name):
            raise ValueError(
                f"{name} is passed in {own.unit}, but a formula has it as {own.stands_for}, in the "
                f"variant's own unit; write {own.stands_for}"
            )
        return self.known[name] if name in self.known else self._call(Apply(name, (), ()))

    def apply(self, call: Apply) -> Expr:
        if call.function == "d":
            return self._derivative(call)
        if call.function in FUNCTIONS and len(call.arguments) == 1 and not call.keywords:
            return FUNCTIONS[call.function](evaluate(call.arguments[0], self))
        if call.function in _ALONG and call.function not in (*self.known, *self.functions):
            return self._along_vertical(call)
        return self._call(call)

    def _along_vertical(self, call: Apply) -> Expr:
        """Make the term for a call of `integral`, `mean` or `moment` along the vertical.

        Each takes (f, start, end).
        """
        if self.names["p"] in self.absent:
            raise ValueError(f"{call.function} is along the vertical, which the equation lacks")
        if len(call.arguments) != 3 or call.keywords:
            raise ValueError(
                f"write {call.function}(f, start, end), with the ends in {self.names['p']}"
            )
        inner, start, end = (sympy.S(evaluate(tree, self)) for tree in call.arguments)
        order, power = _ALONG[call.function]
        return (
            terms.Moment(inner, order, p, (start + end) / 2, end - start) * (end - start) ** power
        )

    def _derivative(self, call: Apply) -> Expr:
        """Make the term for a derivative, such as d(f, SA, CT).

        A derivative by p is per dbar, and one by P is per Pa.
        """
        variables = self.arguments | ({"P": P} if "p" in self.arguments else {})
        variables |= {name: variables[own.stands_for] for name, own in self.converted.items()}
        inner, *by = call.arguments or (None,)
        if inner is None or not by or call.keywords or not all(name in variables for name in by):
            raise ValueError(f"write d(f, ...), with one or more of {', '.join(variables)}")
        value, wanted = sympy.S(evaluate(inner, self)), [variables[str(name)] for name in by]
        if not terms.variables_of(*wanted) <= terms.variables_of(value):
            return sympy.S.Zero
        scales = (self.converted[str(name)].scale for name in by if name in self.converted)
        return terms.D(value, *wanted) * sympy.prod(map(sympy.Rational, scales))

    def _call(self, call: Apply) -> Expr:
        """Make the term for a call of a function or a named value, such as rho(SA, CT, 0).

        In a call such as rho(p=0), the arguments that are left out are the calling function's own.
        """
        name = call.function
        if name not in self.functions and name not in self.known:
            known = [*self.known, *self.functions]
            raise ValueError(
                f"{excerpt(name)} is no argument, constant, part, or function of one result; "
                + suggest(name, known)
            )
        value: Expr
        arguments: Sequence[terms.Argument]
        if name in self.known:
            value, arguments = self.known[name], STATE
        else:
            (value,), arguments = (
                self.functions[name].results.values(),
                self.functions[name].arguments,
            )
        own = {self.names[a.name]: a for a in arguments if self.names[a.name] not in self.absent}
        if call.arguments and name not in self.known and self.functions[name].parameters:
            raise ValueError(f"{name} has its own argument list; give its arguments by keyword")
        given: dict[str, Tree] = dict(zip(own, call.arguments, strict=False)) | dict(call.keywords)
        if (
            len(given) != len(call.arguments) + len(call.keywords)
            or not given.keys() <= own.keys() <= given.keys() | self.arguments.keys()
        ):
            raise ValueError(f"{name} takes ({', '.join(own)})")
        values = {own[key]: sympy.S(evaluate(tree, self)) for key, tree in given.items()}
        used = terms.variables_of(value)
        moved = {a.name: new for a, new in values.items() if a.name in used and new != a}
        return terms.At(value, moved) if moved else value
