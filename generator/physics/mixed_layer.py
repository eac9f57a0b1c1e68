"""The base of the mixed layer."""

from ..notation import Output, column, mixed_layer
from .arguments import STATE, depth, p
from .density import sigma0
from .needs import STRATIFIED

# fmt: off
column(
    "mlp", STATE, "The {vertical} at the base of the mixed layer, one number for each profile",
    mixed_layer(sigma0, excess=0.3, deepest_start=20, thinnest=20, skin=5),
    Output("mlp", {p: "dbar", depth: "m"}, "{vertical} of the mixed layer"),
    needs=STRATIFIED,
)
# fmt: on
