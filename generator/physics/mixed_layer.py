"""Define the functions that find the base of the mixed layer in a profile."""

from ..notation import CRITERION, START, THRESHOLD, Output, column, mixed_layer, threshold
from .arguments import STATE, depth, p
from .density import sigma0
from .needs import STRATIFIED

# fmt: off
_BASE = Output("mlp", {p: "dbar", depth: "m"}, "{vertical} of the mixed layer")
column(
    "mlp_threshold", (*STATE, CRITERION, THRESHOLD, START),
    "The {vertical} at the base of the mixed layer, by the thresholds of de Boyer Montegut et al. "
    "(2004)",
    threshold(sigma0, excess=0.03, either_way=0.2), _BASE,
    needs=STRATIFIED,
    note="There is one number for each profile. It is NaN if the reference is outside the "
    "profile, or if the profile is mixed to its last level.",
)
column(
    "mlp", STATE, "The {vertical} at the base of the mixed layer, one number for each profile",
    mixed_layer(sigma0, excess=0.3, deepest_start=20, thinnest=20, skin=5), _BASE,
    needs=STRATIFIED,
)
# fmt: on
