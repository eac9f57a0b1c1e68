"""Sum a variant's errors over an ocean file, in memory that does not grow with the file."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...derive.comparison import GIBBS_VALIDITY, units
from ...emit.module import Module
from ...physics.accuracy import NOT_SEAWATER
from ...progress import tracked
from ...symbolic.numeric import Array, Points
from ...symbolic.sampling import select
from ..fidelity import MEAN_REMOVED, error_line
from ..findings import MEASUREMENT, NEARNESS, Finding
from ..implementations import emitted_numpy
from ..seawater import is_boussinesq
from .reading import Hydrography
from .water import MIDDLE_LATITUDE, at_pressure, completed, distances, true_density, true_properties

BAND = 100
# The manual's Figure A.30.1 is of the water below this pressure.
DEEP = 1000
_BANDS = 101
_MOST_DOTS = 3000
_REFERENCE_WATER = {"SA": 35.0, "CT": 4.0}
_DENSITY = NOT_SEAWATER[0].name


class Bands:
    """Running statistics of one quantity, in each band of pressure.

    They are its count, sum, sum of squares and extremes.
    """

    def __init__(self) -> None:
        self.count, self.sums, self.squares = np.zeros((3, _BANDS))
        self.least, self.greatest = np.full(_BANDS, np.inf), np.full(_BANDS, -np.inf)

    def add(self, p: Array, values: Array) -> None:
        known = np.isfinite(values)
        band, values = np.rint(p[known] / BAND).astype(int), values[known]
        self.count += np.bincount(band, minlength=_BANDS)
        self.sums += np.bincount(band, values, _BANDS)
        self.squares += np.bincount(band, values**2, _BANDS)
        np.minimum.at(self.least, band, values)
        np.maximum.at(self.greatest, band, values)

    def remove_means(self) -> None:
        """Change the statistics, as if each band's mean had been subtracted from its values."""
        means = self.sums / np.maximum(self.count, 1)
        self.squares = np.maximum(self.squares - means * self.sums, 0)
        self.least, self.greatest = self.least - means, self.greatest - means
        self.sums = np.zeros(_BANDS)

    @property
    def rms(self) -> float:
        return float(np.sqrt(self.squares.sum() / self.count.sum()))

    @property
    def largest(self) -> float:
        return float(max(self.greatest.max(), -self.least.min()))


@dataclass
class OceanErrors:
    """The statistics of a variant's errors over one ocean file, by band of pressure.

    errors: the error in each property.
    water: the values of SA and CT, for their span.
    gradients: two errors in the northward gradient of density: the variant's, and that of taking
        Reference Salinity for SA.
    dots: a sample of the true gradient and the variant's error in it.
    is_centred: the variant is a Boussinesq form, so density's errors lack each band's mean.
    """

    file: Hydrography
    units: dict[str, str]
    errors: dict[str, Bands] = field(default_factory=dict)
    water: dict[str, Bands] = field(default_factory=lambda: {"SA": Bands(), "CT": Bands()})
    gradients: tuple[Bands, Bands] = field(default_factory=lambda: (Bands(), Bands()))
    dots: Array = field(default_factory=lambda: np.empty((0, 3)))
    wet: int = 0
    valid: int = 0
    in_range: int = 0
    is_centred: bool = False


def errors_in(file: Hydrography, module: Module) -> OceanErrors:
    variant, code = module.derivation.potential.variant, emitted_numpy(module)
    functions = {kernel.name: kernel.function for kernel in module.kernels}
    total, random = OceanErrors(file, units(variant.state)), np.random.default_rng(0)

    total.is_centred = is_boussinesq(module.derivation)

    def errors_of(water: Points) -> Points:
        true = true_properties(water, variant.state)
        return {n: code(functions[n], water)[0] - true[n] for n in true if n in functions}

    def density_errors(water: Points) -> Array:
        true = true_density(water)
        found = (code(functions[_DENSITY], water)[0], true_density(water, True))
        return np.array([true, *(values - true for values in found)])

    for block in tracked(f"{file.path.name}: reading blocks", file.blocks):
        given = file.read(block)
        with warnings.catch_warnings(action="ignore"):
            water = completed(given)
        wet = np.isfinite(list(given.values())).all(axis=0)
        valid = wet & _within(water, GIBBS_VALIDITY | {"p": (-5, GIBBS_VALIDITY["p"][1])})
        own = select(water, valid)
        total.wet, total.valid = total.wet + wet.sum(), total.valid + valid.sum()
        total.in_range += _within(own, {n: variant.box[n] for n in variant.present}).sum()
        for name, bands in total.water.items():
            bands.add(own["p"], own[name])
        errors = errors_of(own)
        if total.is_centred:
            # Compression varies within a band, but that of one water goes with it.
            standard = {n: np.full(len(own["p"]), v) for n, v in _REFERENCE_WATER.items()}
            errors[_DENSITY] -= errors_of(completed(standard | {"p": own["p"]}))[_DENSITY]
        for name, error in errors.items():
            total.errors.setdefault(name, Bands()).add(own["p"], error)
        if file.northward is not None:
            p = (water["p"][:-1] + water["p"][1:]) / 2
            pairs = valid[:-1] & valid[1:] & (p > DEEP) & (np.diff(water["lat"], axis=0) != 0)
            ends = [{n: v[end][pairs] for n, v in water.items()} for end in (np.s_[:-1], np.s_[1:])]
            first, second = (density_errors(at_pressure(end, p[pairs])) for end in ends)
            true, *misses = (second - first) / distances(*ends)
            for bands, error in zip(total.gradients, misses, strict=True):
                bands.add(p[pairs], error)
            # The dots with the least random keys are a fair sample, whatever the blocks.
            dots = np.vstack(
                [total.dots, np.transpose([random.random(len(true)), true, misses[0]])]
            )
            total.dots = dots[np.argsort(dots[:, 0])[:_MOST_DOTS]]
    if not total.wet or total.valid < total.wet / 2:
        raise file.error(
            f"only {total.valid} of its {total.wet} wet points are within the Gibbs function's "
            f"validity; check the units and fill values of {', '.join(file.names.values())}"
        )
    if total.is_centred:
        total.errors[_DENSITY].remove_means()
    return total


def _within(water: Points, box: dict[str, tuple[float, float]]) -> Array:
    inside: Array = np.all([(a <= water[n]) & (water[n] <= b) for n, (a, b) in box.items()], axis=0)
    return inside


def ocean_findings(total: OceanErrors, module: Module) -> Iterator[Finding]:
    variant, file = module.derivation.potential.variant, total.file
    names = file.names
    figures = {
        n: {"rms": b.rms, "largest": b.largest} for n, b in total.errors.items() if b.count.any()
    }
    lines = [error_line(name, pair, total.units[name]) for name, pair in figures.items()]
    has_position = {"lon", "lat"} <= names.keys()
    if beyond := total.wet - total.valid:
        lines.append(f"{beyond} points beyond the Gibbs function's validity are left out")
    if outside := total.valid - total.in_range:
        lines.append(f"{outside} points lie outside the range of {variant.name}")
    if lost := total.valid - int(total.errors[_DENSITY].count.sum()):
        lines.append(f"at {lost} points it gives no density")
    if total.is_centred:
        lines.append(f"as a Boussinesq form, its {_DENSITY} is {MEAN_REMOVED}")
    if not has_position:
        lines.append("with no position, the water is taken to have Reference Composition")
    if {"p", "lat"}.isdisjoint(names):
        lines.append(f"with no latitude, depths are taken at {MIDDLE_LATITUDE} degrees")
    if "depth" in variant.present:
        lines.append("the variant's depth is the pressure, with 1 m taken as 1 dbar")
    detail = f"{total.valid} points, with " + ", ".join(f"{n} = {own}" for n, own in names.items())
    check = f"In the ocean ({file.path.name})"
    yield Finding(check, MEASUREMENT, None, detail, lines, figures, NEARNESS)

    own, of_salinity = total.gradients
    check, data = "Northward density gradient", {}
    if own.count.any():
        detail = f"rms error {own.rms:.2g} kg m-4 at {own.count.sum():.0f} pairs below {DEEP} dbar"
        data = {"rms": own.rms}
        if has_position:
            data |= {"rms of SR for SA": of_salinity.rms, "share": own.rms / of_salinity.rms}
            detail += (
                f"; that is {data['share']:.1%} of the {of_salinity.rms:.3g} that taking Reference "
                "Salinity for SA would cause"
            )
    else:
        detail = f"not measured: the file has no grid in latitude below {DEEP} dbar"
    yield Finding(check, MEASUREMENT, None, detail, data=data, question=NEARNESS)
