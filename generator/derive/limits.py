"""Work out the limits of a module's arguments, beyond which a value gives a warning."""

from ..notation import Limit
from .catalog import Catalog

# As a share of a function's range: how far beyond it a value is still possible.
_MARGIN = 0.2
_OF_SEAWATER = ("rho", "h", "entropy")


def limits_of(catalog: Catalog) -> dict[str, Limit]:
    """The limits of each argument in the catalog, beyond which a value gives a warning.

    An argument's usual limits are widened where a function is valid beyond them, as the functions
    of ice are in t.
    """
    arguments = [own for function in catalog.functions for own in function.records.values()]
    arguments += [own for column in catalog.columns for own in column.arguments.values()]
    own = {argument.name: argument.limits for argument in arguments if argument.limits}
    limits = dict(own)
    for function in catalog.functions:
        for stem, (low, high) in catalog.range_of(function).items():
            margin = (high - low) * _MARGIN
            alike = {a.name for a in arguments if a.like and catalog.names[a.like.name] == stem}
            ends = (f"{stem}_{end}" for end in ("ref", "shallow", "deep"))
            for name in own.keys() & {stem, *alike, *ends}:
                least, most, *advice = limits[name]
                if low < own[name].low:
                    least = min(least, float(low - margin))
                if high > own[name].high:
                    most = max(most, float(high + margin))
                limits[name] = Limit(least, most, *advice)
    if catalog.variant and limits != own:
        # Nothing is known of the density or the enthalpy of such water.
        return {name: limit for name, limit in limits.items() if name not in _OF_SEAWATER}
    return limits
