"""Leave out the rows of a table that hold no water, such as land, or that --range excludes."""

import numpy as np

from ...errors import BadInput
from ...physics import ARGUMENTS
from ...symbolic.numeric import Array, Points
from ...symbolic.sampling import Box
from ..findings import MEASUREMENT, Finding, result_label
from .results import Results
from .sample import is_within

# A file has no more kinds of fill value than this.
_MOST_FILL_VALUES = 3


def rows_to_compare(given: Results, usual: Points, limits: Box) -> tuple[Results, list[Finding]]:
    """Select the rows of a table that hold water and are within the `limits` of --range.

    Returns those rows, and a note for each kind of row that is left out. `usual` are points of the
    variant's range.
    """
    water = {name: _is_water(name, values, usual[name]) for name, values in given.inputs.items()}
    cause = "an argument that is not finite, or far outside the range"
    given, of_land = _without(given, water, cause, "; if that is no fill value, check its unit")
    inside = {name: is_within({name: values}, limits) for name, values in given.inputs.items()}
    given, of_range = _without(given, inside, "an argument outside --range", "")
    return given, of_land + of_range


def _is_water(name: str, values: Array, usual: Array) -> Array:
    """A mask of the values of an argument that could be real water, and not fill values.

    A value passes if it is near the range that covers `usual` and the ocean's values: no further
    out than that range's own size. If most values are further out, and they differ, they are not
    fill values but in another unit. All finite values then pass, so that the table cannot pass the
    audit on its few other rows.
    """
    ends = np.array([*usual[np.isfinite(usual)], *(ARGUMENTS[name].span or ())], float)
    low, high = ends.min(), ends.max()
    margin = max(high - low, abs(low), abs(high)) or np.inf
    near: Array = (low - margin < values) & (values < high + margin)
    far = values[~near & np.isfinite(values)]
    is_other_unit = len(far) > near.sum() and len(np.unique(far)) > _MOST_FILL_VALUES
    return np.isfinite(values) if is_other_unit else near


def _without(
    given: Results, passes: Points, cause: str, advice: str
) -> tuple[Results, list[Finding]]:
    """Drop each row in which an argument fails its mask in `passes`.

    Returns the rows that are left, and a note about the dropped rows, if there are any.
    """
    kept = np.all(list(passes.values()), axis=0)
    if kept.all():
        return given, []
    first, label = int(kept.argmin()), result_label(given.function, given.position)
    name = next(name for name in passes if not passes[name][first])
    example = f"{given.places[first]}: {name} = {given.inputs[name][first]:g}"
    if not kept.any():
        raise BadInput(
            f"{example}; every row of {label} has {cause}, so none is left to check. "
            "Check the units and the order of the columns"
        )
    count = int((~kept).sum())
    detail = f"{count} of the {len(kept)} rows of {label}, for {cause}"
    lines, data = [f"the first is {example}{advice}"], {"result": label, "left out": count}
    return given.only(kept), [Finding("Left out", MEASUREMENT, None, detail, lines, data)]
