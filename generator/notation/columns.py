"""The notation for functions of whole columns: which scan each one runs, and on which kernels.

A scan is an algorithm down one column, such as an integral. The scans are in runtime/, and know no
physics. Each function here that returns a Scan states what one of them does.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..symbolic.operations import Expr
from .entries import ENTRIES, Entry, Needs, Subject
from .options import AXIS, SCALE_FACTOR, SORT, Option
from .quantity import Quantity, Text
from .slips import Slip, place_being_run
from .terms import Argument, Of


@dataclass(frozen=True)
class Output:
    """The name, unit and description of one result of a column function.

    A result with no unit takes the unit, name and attributes of the input curve that it lies on.
    """

    name: str
    unit: Text
    description: str
    standard_name: str = ""


@dataclass(frozen=True)
class KernelOf:
    """A reference to the pointwise function that a scan runs as a kernel.

    variant: the built-in variant that computes it. If empty, the column function's own does.
    """

    entry: Entry
    variant: str = ""


def _kernel(given: Expr | Entry) -> KernelOf:
    inner, variant = (given.inner, given.variant) if isinstance(given, Of) else (given, "")
    entry = ENTRIES.get(inner.name) if isinstance(inner, Quantity) else inner
    if not isinstance(entry, Entry):
        raise Slip(f"{inner}: a scan's kernel must be made by define or function")
    return KernelOf(entry, variant)


@dataclass(frozen=True)
class Scan:
    """The algorithm that a column function runs, with its kernels and settings.

    kind: the scan's name in runtime/python/shared.py, or its class in profiles/sections.py.
    formula: what it computes, a sentence or an equation at a time. {0} is the first result, and
        {kernel} is that kernel's name; {SA}, {CT} and {p} are as in any entry.
    takes: how many arguments each kernel must have.
    places: where the results lie, as runtime/python/shared.py names that.
    roles: the arguments that are the vertical, the two curves, the targets and the labels. If it
        is empty, the arguments come as two curves, the vertical, and any labels and targets.
    """

    kind: str
    formula: Sequence[str]
    kernels: Mapping[str, KernelOf] = field(default_factory=dict)
    takes: Mapping[str, Sequence[int]] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    roles: Sequence[Argument | None] = ()
    places: str = "AT_LEVELS"

    @property
    def needs_order(self) -> bool:
        """True if the scan needs its levels in order, so that its function has the option SORT."""
        return self.kind.isupper() and self.kind not in ("UNIFORM_LAYERS", "ON_LAYERS", "CROSSING")


def _kernels(**given: Expr | Entry | None) -> dict[str, KernelOf]:
    return {role: _kernel(own) for role, own in given.items() if own is not None}


def interpolation(
    *curves: Argument,
    along: Argument,
    to: Argument,
    method: str,
    freezing_point: Expr | None = None,
    **settings: int,
) -> Scan:
    """Make a scan that interpolates one or two curves from the levels `along` to the places `to`.

    The settings are `fewest_levels` and `holds_below`.
    """
    names = " and ".join(map(str, curves))
    return Scan(
        "INTERPOLATION",
        [f"The curve through {names} against {along}, by {method.upper()}, is read at {to}."],
        _kernels(freezing_point=freezing_point),
        {"freezing_point": [3]},
        {"interp_method": method, "any_sign": not along.unit, **settings},
        (along, *[*curves, None][:2], to),
        "AT_TARGETS",
    )


def rotated(
    curve: Argument,
    *,
    along: Argument,
    to: Argument,
    through: tuple[Expr, Expr] | None = None,
    **settings: Any,
) -> Scan:
    """Make a scan that interpolates one curve from the levels `along` to `to`, by MR-PCHIP.

    MR-PCHIP is the mean of PCHIP curves in several rotated axes. The one setting is `factor`.

    through: a kernel of the curve and the vertical, whose value is interpolated; and a kernel of
        that value and the targets, which gives the result.
    """
    kernel, then = through or (None, None)
    y = "{kernel}" if through else str(curve)
    return Scan(
        "ROTATED",
        [
            f"u = P[{along}, k]({to}), where P is PCHIP and k counts the levels",
            f"z = k {settings.get('factor', SCALE_FACTOR.name)} max|step in y|, where y is {y}",
            "y_i = the mean over j = 0..7 of c P[k, c y + s z](u) - s P[k, c z - s y](u)",
            "c = cos(j pi / 16), and s = sin(j pi / 16)",
            "The result is {then} of y_i." if through else "The result is y_i.",
        ],
        _kernels(kernel=kernel, then=then),
        {"kernel": [2], "then": [2]},
        {"interp_method": "mrst", **settings},
        (along, curve, None, to),
        "AT_TARGETS",
    )


def crossing(x: Argument, y: Argument, at: Argument) -> Scan:
    """Make a scan that finds y where the broken line through (x, y) first meets x = `at`.

    The line joins the points in the order in which they are given.
    """
    formula = f"{{0}} is {y} where the broken line through {x} and {y} first meets {x} = {at}."
    return Scan("CROSSING", [formula], roles=(x, y, None, at), places="AT_TARGETS")


def integral(
    integrand: Expr,
    *,
    then: Expr | None = None,
    to_p_ref: bool = False,
    freezing_point: Expr | None = None,
    is_smooth: bool = False,
) -> Scan:
    """Make a scan that integrates a kernel of SA, CT and p over p, from p_ref to each level.

    The integral is a trapezoid sum, with p in dbar.

    The integrand may take a fourth argument, which is one number for each profile.

    then: a kernel of that sum, SA, CT and p, which gives the result.
    to_p_ref: the one result is the sum from the surface to p_ref.
    freezing_point: a kernel for the freezing rules of 'mrst', which is the curve unless the
        function has the option INTERP_METHOD.
    is_smooth: the integrand changes as slowly as specific volume does, so that a few points can
        stand for a layer's lattice.
    """
    ends = "0 to p_ref" if to_p_ref else "{start} to each level"
    left = _kernel(then).entry.arguments[0].name if then else "{0}"
    return Scan(
        "INTEGRAL",
        [
            *(["The result is the kernel {then} at each level."] if then else []),
            f"{left} = ∫ {{kernel}} dp from {ends}",
            "The integral is the trapezoid sum along the curves through {SA} and {CT}.",
        ],
        _kernels(kernel=integrand, then=then, freezing_point=freezing_point),
        {"kernel": [3, 4], "then": [4], "freezing_point": [3]},
        {"smoothness": is_smooth},
        places="FOR_PROFILES" if to_p_ref else "AT_LEVELS",
    )


def mixed_layer(
    density: Expr, *, excess: float, deepest_start: float, thinnest: float, skin: float
) -> Scan:
    """Make a scan that finds the deepest level whose `density` is within `excess` of the least.

    density: a kernel of SA and CT.
    deepest_start: a profile that starts deeper than this gives NaN.
    thinnest, skin: a layer thinner than `thinnest` is sought again from the level nearest `skin`.
    """
    return Scan(
        "MIXED_LAYER",
        [
            f"{{0}} is the deepest level whose {{kernel}} is within {excess} of the least.",
            f"If that is under {thinnest} {{unit}} below the first level, it is sought again from "
            f"the level nearest {skin} {{unit}}.",
            f"It is NaN if it is still that thin, or if the profile starts below {deepest_start} "
            "{unit}.",
        ],
        _kernels(kernel=density),
        {"kernel": [2]},
        {"excess": excess, "deepest_start": deepest_start, "thinnest": thinnest, "skin": skin},
        places="FOR_PROFILES",
    )


def threshold(density: Expr, *, excess: float, either_way: float) -> Scan:
    """Make a scan that finds where the water first differs by a threshold from a reference level.

    By the density criterion, `density`, a kernel of SA and CT, must rise by `excess`. By the
    temperature criterion, CT must rise or fall by `either_way`. Those two numbers are defaults.
    """
    return Scan(
        "THRESHOLD",
        [
            "D = X - X({start}), on straight lines between the levels below {start}",
            f"By density, X is {{kernel}}, and {{0}} is where D first reaches the threshold, which "
            f"is {excess} kg m-3 unless it is given.",
            f"By temperature, X is {{CT}}, and {{0}} is where |D| first reaches it, "
            f"by default {either_way} K.",
        ],
        _kernels(kernel=density),
        {"kernel": [2]},
        {"excess": excess, "either_way": either_way},
        places="FOR_PROFILES",
    )


def stabilising(layer: Entry, *, by_position: Expr, least: float, passes: int) -> Scan:
    """Make a scan that finds the least change to SA that makes every layer stable enough.

    A layer is stable enough if its margin, which is its N2 less a limit, is not negative.

    layer: takes each curve and p at both ends, and a limit. It gives the margin, and the slack.
    by_position: a kernel of p, lon and lat, which gives the limit if the call has a position.
    least: the limit, if the call has neither a limit nor a position.
    """
    return Scan(
        "STABILISING",
        [
            f"Until no margin of {{kernel}} is negative, at most {passes} times, {{SA}} gains x.",
            "x has the least sum of squares with x[k] - x[k + 1] <= slack[k] and {SA} + x >= 0.",
            f"L is {least} s-2 unless it is given. With lon and lat, it is {{then}} at the "
            "layer's deeper level.",
        ],
        _kernels(kernel=layer, then=by_position),
        {"kernel": [7], "then": [3]},
        {"least": least, "passes": passes, "fewest_levels": 1},
    )


_IN_LAYERS = "own + the sum of across over the layers above, by {kernel}"
_ON_SURFACES = (
    "The result is the kernel {then} on each surface. SA_ref, CT_ref and p_ref there are the "
    "reference cast's at the surface's label."
)


def uniform_layers(layer: Entry) -> Scan:
    """Make a scan that sums a quantity down a stack of layers, each of uniform water.

    layer: a kernel of SA, CT and the pressures at a layer's ends. It gives `across`, which the
        layer adds to all those below; `own`, which it adds to its own result; and its middle p.
    """
    return Scan(
        "UNIFORM_LAYERS", [f"{{0}} = {_IN_LAYERS}"], _kernels(kernel=layer), {"kernel": [4]}
    )


def on_surfaces(integrand: Expr, then: Expr, freezing_point: Expr) -> Scan:
    """Make a scan that integrates down a cast, and gives the result on chosen density surfaces.

    The column function's last two arrays are the surfaces' labels and pressures.
    """
    return Scan(
        "ON_SURFACES",
        [_ON_SURFACES, "geo_strf = ∫ {kernel} dp from p_ref to the surface's pressure"],
        _kernels(kernel=integrand, then=then, freezing_point=freezing_point),
        {"kernel": [3], "then": [7], "freezing_point": [3]},
        places="AT_TARGETS",
    )


def on_layers(layer: Entry, then: Expr) -> Scan:
    """Make a scan that sums as `uniform_layers` does, and gives the result in chosen layers.

    The column function's last two arrays are the chosen layers' labels and numbers.
    """
    return Scan(
        "ON_LAYERS",
        [_ON_SURFACES, f"geo_strf = {_IN_LAYERS}"],
        _kernels(kernel=layer, then=then),
        {"kernel": [4], "then": [7]},
        places="AT_TARGETS",
    )


def between_stations(pair: Expr, with_midpoints: bool = False) -> Scan:
    """Make a scan that applies the kernel `pair` to each station and the next.

    With `with_midpoints`, the column function's first array is a field along the section.
    """
    return Scan(
        "Section" if with_midpoints else "Stations",
        ["{0} = {kernel} of each station and the next"],
        _kernels(kernel=pair),
        {"kernel": [8 if with_midpoints else 6]},
    )


@dataclass(frozen=True, eq=False)
class ColumnEntry:
    """The record of one public function of whole columns, as `column` makes it.

    Its evidence is that of its kernels, and the whole casts in physics/values/columns/.
    """

    name: str
    signature: tuple[Argument | Option, ...]
    summary: str
    scan: Scan
    results: tuple[Output, ...]
    needs: Needs | Subject
    manual: str = ""
    note: str = ""
    written_at: str = field(default_factory=place_being_run)

    @property
    def arguments(self) -> list[Argument]:
        return [item for item in self.signature if isinstance(item, Argument)]

    @property
    def options(self) -> dict[str, Option]:
        return {item.name: item for item in self.signature if isinstance(item, Option)}


COLUMN_ENTRIES: dict[str, ColumnEntry] = {}


def column(
    name: str,
    signature: Sequence[Argument | Option],
    summary: str,
    scan: Scan,
    *results: Output,
    needs: Needs | Subject,
    **about: str,
) -> None:
    """Define and register a public function of whole columns.

    If the signature has no AXIS, that is added at its end. If the scan needs its levels in order,
    the function also gets the keyword SORT.
    """
    has_axis = any(item.name == AXIS.name for item in signature)
    whole = (*signature, *([] if has_axis else [AXIS]), *[SORT] * scan.needs_order)
    if name in ENTRIES or name in COLUMN_ENTRIES:
        raise Slip(f"{name}: there is already a function of this name")
    for role, kernel in scan.kernels.items():
        if len(kernel.entry.arguments) not in scan.takes[role]:
            counts = " or ".join(map(str, scan.takes[role]))
            raise Slip(f"{name}: its scan passes {counts} arguments to {kernel.entry.name}")
    entry = ColumnEntry(name, whole, summary, scan, results, needs, **about)
    if scan.kind == "INTEGRAL" and (*entry.arguments,) != scan.kernels["kernel"].entry.arguments:
        raise Slip(f"{name}: its arrays must be the arguments of its integrand, in their order")
    COLUMN_ENTRIES[name] = entry
