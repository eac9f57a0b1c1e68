"""Spiciness: a measure of water's change in character along a surface of potential density."""

from ..notation import Table, define, official
from .arguments import CT, SA
from .needs import SPICINESS

_table = Table("spiciness")

# fmt: off
spiciness0 = define(
    "spiciness0", (SA, CT), _table.part("spiciness0", "kg m-3"), "kg m-3",
    "spiciness referred to 0 dbar",
    needs=SPICINESS, evidence=official("spiciness0", "0.186514201"), example=(35, 10),
)
spiciness1 = define(
    "spiciness1", (SA, CT), _table.part("spiciness1", "kg m-3"), "kg m-3",
    "spiciness referred to 1000 dbar",
    needs=SPICINESS, evidence=official("spiciness1", "0.349268170"),
)
spiciness2 = define(
    "spiciness2", (SA, CT), _table.part("spiciness2", "kg m-3"), "kg m-3",
    "spiciness referred to 2000 dbar",
    needs=SPICINESS, evidence=official("spiciness2", "0.506297385"),
)
# fmt: on
