"""Leave out the rows of a table that hold no water, such as land stored as 1e20 or NaN."""

import numpy as np

from ...errors import BadInput
from ...physics import ARGUMENTS
from ...symbolic.numeric import Array, Points
from ..findings import MEASUREMENT, Finding, result_label
from .results import Results
from .tables import Places


def _is_near(name: str, values: Array, usual: Array) -> Array:
    """Whether each value is within the range's own size of the range, or of the ocean's range."""
    ends = np.array([*usual[np.isfinite(usual)], *(ARGUMENTS[name].span or ())], float)
    low, high = ends.min(), ends.max()
    margin = max(high - low, abs(low), abs(high)) or np.inf
    near: Array = (low - margin < values) & (values < high + margin)
    return near


def without_wild_rows(given: Results, usual: Points) -> tuple[Results, list[Finding]]:
    """The other rows, and a note of those that are left out. `usual` are points of the range."""
    near = {name: _is_near(name, values, usual[name]) for name, values in given.inputs.items()}
    kept = np.all(list(near.values()), axis=0)
    if kept.all():
        return given, []
    first, label = int(kept.argmin()), result_label(given.function, given.position)
    name = next(name for name in near if not near[name][first])
    example = f"{given.places[first]}: {name} = {given.inputs[name][first]:g}"
    cause = "an argument that is not finite, or far outside the range"
    if not kept.any():
        raise BadInput(
            f"{example}; every row of {label} has {cause}, so none is left to check. "
            "Check the units and the order of the columns"
        )
    count = int((~kept).sum())
    note = Finding(
        "Left out",
        MEASUREMENT,
        None,
        f"{count} of the {len(kept)} rows of {label}, for {cause}",
        [f"the first is {example}; if that is no fill value, check its unit"],
        {"result": label, "left out": count},
    )
    assert isinstance(given.places, Places)
    inputs = {name: values[kept] for name, values in given.inputs.items()}
    rest = given._replace(inputs=inputs, values=given.values[kept], places=given.places[kept])
    return rest, [note]
