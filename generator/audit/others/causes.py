"""Describe how wrong the audited code's values are and where, and look for a likely cause."""

import itertools
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ...derive.catalog import Catalog, Function
from ...pipeline import build_module
from ...spec.loader import built_in, built_in_names
from ...symbolic.numeric import Array, Points
from ..implementations import emitted_numpy
from .results import Results

# With fewer points, anything can be made to fit.
_FEWEST = 5
# The units that their code may take pressure in, and how many of each make a decibar.
_PRESSURES = {"dbar": 1, "Pa": 1e4, "kPa": 10, "bar": 0.1, "MPa": 0.01}
Candidate = tuple[str, Array]


def extent(theirs: Results, errors: Array, tolerance: float) -> str:
    """Describe in words how many points fail, the median error, and where the failures lie.

    `errors` are NaN where nothing was compared.
    """
    fails, compared = errors > tolerance, errors[~np.isnan(errors)]
    text = f"{fails.sum()} of {len(compared)} points fail ({fails.sum() / len(compared):.1%})"
    text += f", and the median error is {np.median(compared):.1e}"
    for name in theirs.function.arguments if len(compared) >= 20 * _FEWEST else ():
        values = theirs.inputs[name]
        # Among many failures, a narrow span is no chance.
        if fails.sum() >= _FEWEST and np.ptp(values[fails]) < 0.25 * np.ptp(values):
            low, high = values[fails].min(), values[fails].max()
            text += f"; all have {name} from {low:.4g} to {high:.4g}"
    return text


def likely_cause(
    theirs: Results, ours: Callable[[Points], Array], error_of: Callable[[Array], float], name: str
) -> Iterator[tuple[str, float]]:
    """Yield each possible cause of the wrong values, with the error that it leaves unexplained.

    `name` is the name of the variant that the values were compared with.
    """
    if len(theirs.values) < _FEWEST:
        return
    as_called = [("", ours(theirs.inputs))]
    for text, values in itertools.chain(as_called, _other_calls(theirs, ours)):
        for more, adjusted in _adjusted(values, theirs):
            yield " and ".join(filter(None, (text, more))), error_of(adjusted)
    for text, values in _other_variants(theirs, name):
        yield text, error_of(values)


def _other_calls(theirs: Results, ours: Callable[[Points], Array]) -> Iterator[Candidate]:
    """Yield the values that the audited function would give if it read its arguments otherwise.

    It may take them in another order, or pressure in another unit. Each comes with a description.
    """
    inputs, names, passed = theirs.inputs, theirs.function.arguments[:3], theirs.passed
    if set(names) <= set(passed.order):
        names = tuple(name for name in passed.order if name in names)
    units = {"": passed.pressure}
    if "p" in names:
        inputs = inputs | {"p": inputs["p"] * passed.pressure}
        units |= {
            f"it takes pressure in {unit} ({'p' if factor == 1 else f'p * {factor:g}'})": factor
            for unit, factor in _PRESSURES.items()
            if not np.isclose(factor, passed.pressure)
        }
    for order in itertools.permutations(names):
        swapped = inputs | {own: inputs[given] for own, given in zip(order, names, strict=True)}
        swap = "" if order == names else f"it takes its arguments as ({', '.join(order)})"
        for unit, factor in units.items():
            if text := " and ".join(filter(None, (swap, unit))):
                in_dbar = {"p": swapped["p"] / factor} if "p" in names else {}
                yield text, ours(swapped | in_dbar)


def _adjusted(values: Array, theirs: Results) -> Iterator[Candidate]:
    """Yield our values unchanged, then shifted and then scaled to match the audited code's.

    The offset and the factor are constants. Each array comes with a description.
    """
    yield "", values
    known = np.isfinite(values) & np.isfinite(theirs.values) & (values != 0)
    subject = "the value that --call makes of it" if theirs.passed.changes_value else "its value"
    if known.sum() >= _FEWEST:
        offset = np.median(theirs.values[known] - values[known])
        yield f"{subject} is offset by {offset:.9g}", values + offset
        factor = np.median(theirs.values[known] / values[known])
        yield f"{subject} is {factor:.9g} times ours", values * factor


def _other_variants(theirs: Results, name: str) -> Iterator[Candidate]:
    function = theirs.function
    for variant in (built_in(other) for other in built_in_names() if other != name):
        same: Sequence[Function] = [
            f for f in Catalog(variant).functions if f.name == function.name
        ]
        if same and (len(same[0].arguments), len(same[0].results)) == (
            len(function.arguments),
            len(function.results),
        ):
            module = build_module(variant, [function.name], quiet=True, if_offered=True)
            columns = (theirs.inputs[argument] for argument in function.arguments)
            inputs = dict(zip(same[0].arguments, columns, strict=True))
            for kernel in module.kernels[:1]:
                values = emitted_numpy(module)(kernel.function, inputs)[theirs.position]
                yield f"it is the variant {variant.name}", values
