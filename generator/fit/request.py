"""Check the options of `seaeos fit`, and hold them as a Request."""

import shlex
from argparse import Namespace
from dataclasses import dataclass

from ..derive.comparison import GIBBS_VALIDITY
from ..derive.ocean import FUNNEL_BOX
from ..errors import BadInput
from ..spec.loader import find
from ..spec.names import check_variant_name
from ..spec.variant import Variant

FEWEST_TERMS, MOST_TERMS = 4, 300
# Beyond this, the conversion from CT to in-situ temperature is not known to converge.
_COMPUTABLE = {"SA": (0, 50), "CT": (-10, 42), "p": (-10, 12_000)}
_NARROWEST = 1e-3


@dataclass(frozen=True)
class Request:
    name: str
    box: dict[str, tuple[float, float]]
    funnel: bool
    tolerance: float | None
    terms: int | None
    like: Variant | None
    extrapolated: bool

    @property
    def command(self) -> str:
        """The command that repeats the fit, without the paths of the machine it first ran on."""
        words = ["seaeos", "fit", "--name", self.name]
        for name, ends in () if self.funnel else self.box.items():
            words += [f"--{name}", *map(decimal, ends)]
        words += ["--funnel"] * self.funnel + ["--extrapolate"] * self.extrapolated
        if self.tolerance:
            words += ["--tolerance", decimal(self.tolerance)]
        if self.terms:
            words += ["--terms", str(self.terms)]
        if self.like:
            words += ["--like", self.like.name if self.like.is_built_in else self.like.path.name]
        return shlex.join(words)


def decimal(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")


def from_options(options: Namespace) -> Request:
    try:
        check_variant_name(options.name)
    except ValueError as error:
        raise BadInput(f"--name: {error}") from None
    if options.tolerance is None and options.terms is None and options.like is None:
        raise BadInput("say how many terms to use, with --tolerance, --terms or --like")
    if options.terms is not None and options.like is not None:
        raise BadInput("--like keeps a variant's terms, so it cannot go with --terms")
    if options.terms is not None and not FEWEST_TERMS <= options.terms <= MOST_TERMS:
        raise BadInput(f"--terms must be from {FEWEST_TERMS} to {MOST_TERMS}, not {options.terms}")
    box = _box(options)
    outside = [name for name in box if not _within(box[name], GIBBS_VALIDITY[name])]
    for name in outside:
        (low, high), (least, most) = GIBBS_VALIDITY[name], _COMPUTABLE[name]
        if not (options.extrapolate and _within(box[name], _COMPUTABLE[name])):
            raise BadInput(
                f"--{name} {' '.join(map(decimal, box[name]))} is outside the Gibbs function's "
                f"validity ({low} to {high}); with --extrapolate, it may run from {least} to {most}"
            )
    like = _like(options.like, box) if options.like is not None else None
    return Request(
        options.name, box, options.funnel, options.tolerance, options.terms, like, bool(outside)
    )


def _within(inner: tuple[float, float], outer: tuple[float, float]) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def _box(options: Namespace) -> dict[str, tuple[float, float]]:
    given = {name: getattr(options, name) for name in FUNNEL_BOX}
    for name, ends in given.items():
        if ends and options.funnel:
            raise BadInput(f"--funnel sets the range, so it cannot go with --{name}")
        if not ends and not options.funnel:
            raise BadInput(f"--{name} LO HI is missing; give --SA, --CT and --p, or --funnel")
        if ends and ends[1] - ends[0] < _NARROWEST:
            raise BadInput(f"--{name}: HI must be above LO, by {_NARROWEST:g} or more")
    return (
        dict(FUNNEL_BOX) if options.funnel else {name: tuple(ends) for name, ends in given.items()}
    )


def _like(name: str, box: dict[str, tuple[float, float]]) -> Variant:
    variant = find(name)
    if (variant.kind, variant.arguments) != ("specvol", ("SA", "CT", "p")) or len(
        variant.parts
    ) != 1:
        raise BadInput(f"--like: {name} is not one polynomial for specvol in SA, CT and p")
    (terms,) = variant.parts.values()
    if not 0 < len(terms) <= MOST_TERMS:
        raise BadInput(f"--like: {name} has {len(terms)} terms; a fit has from 1 to {MOST_TERMS}")
    x = variant.variables[0]
    if x.root and min(x.slope * end + x.offset for end in box["SA"]) < 0:
        raise BadInput(f"--like: the square root in {name} is not real over this range of SA")
    return variant
