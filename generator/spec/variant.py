"""The data classes that hold a variant (an equation of state) once its file has been checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from ..errors import BadInput
from .formula import Tree
from .table import CoefficientTable, Terms

BUILT_IN = Path(__file__).parent.parent / "variants"


@dataclass(frozen=True)
class ReducedVariable:
    """A variable of a polynomial, such as x, that is made by scaling and shifting one argument.

    It is `slope * argument + offset`, or the square root of that if `root` is true. `text` is its
    formula as the file gives it.
    """

    name: str
    argument: str
    slope: Fraction
    offset: Fraction = Fraction(0)
    root: bool = False
    text: str = field(default="", compare=False)


@dataclass(frozen=True)
class Check:
    place: str
    at: Mapping[str, Fraction]
    quantity: str
    expected: Fraction
    tolerance: Fraction
    digits: str = ""


@dataclass(frozen=True)
class OwnResult:
    name: str
    place: str
    formula: Tree
    unit: str


@dataclass(frozen=True)
class OwnArgument:
    name: str
    place: str
    stands_for: str = ""
    unit: str = ""
    is_per_row: bool = False
    span: tuple[Fraction, Fraction] | None = None


@dataclass(frozen=True)
class OwnFunction:
    """A function that a user defines under [functions] in a variant file.

    If `arguments` is empty, the function takes the variant's arguments.
    """

    name: str
    place: str
    results: tuple[OwnResult, ...]
    arguments: tuple[OwnArgument, ...] = ()


@dataclass(frozen=True, eq=False)
class Variant:
    """An equation of state, as read from its TOML file and its coefficient table.

    Arguments, variables and the powers in `parts` are in the order salinity, temperature, vertical.

    absent: the arguments that the equation lacks. Its functions do not take them; their range is 0.
    doubts: warnings of what the file allows, but its author may not have meant.
    cited: where the source prints the formula and its variables.
    constant_formulas: the text of each constant that the file gives as a formula.
    """

    path: Path
    name: str
    source: str
    arguments: tuple[str, ...]
    kind: str
    formula: Tree
    formula_text: str
    formula_place: str
    constants: Mapping[str, Fraction]
    variables: tuple[ReducedVariable, ...]
    table: CoefficientTable
    parts: Mapping[str, Terms]
    range: Mapping[str, tuple[Fraction, Fraction]]
    absent: frozenset[str]
    funnel: bool
    checks: tuple[Check, ...]
    table_digest: str | None
    functions: tuple[OwnFunction, ...]
    doubts: tuple[str, ...] = ()
    cited: str = ""
    constant_formulas: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_built_in(self) -> bool:
        return self.path.parent == BUILT_IN

    @property
    def is_gibbs(self) -> bool:
        return self.kind == "gibbs"

    @property
    def state(self) -> tuple[str, ...]:
        """The names of the arguments of the variant's `rho`.

        For a Gibbs function, `rho` takes CT, not t.
        """
        return ("SA", "CT", "p") if self.is_gibbs else self.arguments

    @property
    def present(self) -> tuple[str, ...]:
        return tuple(name for name in self.state if name not in self.absent)

    @property
    def box(self) -> dict[str, tuple[float, float]]:
        """The lowest and highest value of each argument, as floats, under the names in `state`."""
        bounds = (self.range[name] for name in self.arguments)
        return {
            name: (float(low), float(high))
            for name, (low, high) in zip(self.state, bounds, strict=True)
        }

    def formula_error(self, cause: str) -> BadInput:
        return BadInput(f"{self.formula_place}: {self.kind}: {cause}")
