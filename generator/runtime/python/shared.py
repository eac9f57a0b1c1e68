"""The constants that C and Python share. The generator writes them as shared.h."""

import math

# The kinds of scan.
INTERPOLATION, INTEGRAL, MIXED_LAYER, UNIFORM_LAYERS, ON_SURFACES, ON_LAYERS = range(6)
# These are in C alone.
ROTATED, CROSSING, THRESHOLD, STABILISING = range(6, 10)
# Where a scan's results lie: at the levels, at the targets, or one for each profile.
AT_LEVELS, AT_TARGETS, FOR_PROFILES = range(3)
# A scan's arrays are the vertical, two curves, the targets and their labels. Two options follow,
# which may be one number for each column: p_ref, or lon and lat.
VERTICAL, FIRST, SECOND, TARGETS, LABELS, PER_COLUMN, ROLES = 0, 1, 2, 3, 4, 5, 7
# How much an integral may assume of its integrand: nothing; that it changes as slowly as specific
# volume does; or the same, except for a root at the first curve's zero.
ROUGH, SMOOTH, SMOOTH_ABOVE_ZERO = range(3)
# These are public in C, so seaeos.h spells them out, and shared.h checks that the two agree.
LINEAR, PCHIP, MRST = range(3)
DONE, TOO_FEW_LEVELS, TOO_SHALLOW, TOO_MANY_POINTS, NO_SUCH_LAYER, NO_MEMORY = range(0, -6, -1)
NOT_STABLE = -8

MOST_LATTICE_POINTS = 1_000_000
# In dbar: how far above the first level its water may be taken to reach, with no warning.
FARTHEST_CARRIED = 100
# An infinite spacing means no lattice, and so does this one, which arithmetic can take.
WIDEST_SPACING = 1e100
# A lattice point this share of the spacing from a level gives way to it.
CLEARANCE = 1e-3
# In K: what MRST's freezing rules let pass.
SUPERCOOLING = 0.1

# The atlas's cells, in degrees, and its levels, in dbar.
ATLAS_FIELDS, ATLAS_COLUMNS, ATLAS_ROWS, ATLAS_SOUTH, ATLAS_SPACING = 2, 90, 44, -86, 4
ATLAS_PRESSURES = (
    0, 10, 20, 30, 40, 50, 76, 101, 126, 151, 176, 202, 252, 303, 353, 404, 505, 606, 707, 808, 909,
    1010, 1111, 1213, 1314, 1416, 1517, 1771, 2025, 2279, 2534, 2789, 3045, 3300, 3556, 3812, 4069,
    4325, 4583, 4840, 5098, 5355, 5614, 5872, 6131,
)  # fmt: skip
ATLAS_LEVELS = len(ATLAS_PRESSURES)
# The line along the isthmus of Panama, and the box where it counts: west, east, south, north.
BARRIER_LONGITUDES = (260, 272.59, 276.5, 278.65, 280.73, 292)
BARRIER_LATITUDES = (19.55, 13.97, 9.6, 8.1, 9.33, 3.4)
BARRIER_BOX = (260, 291.999, 3.4, 19.55)
CAST_ROWS = 32

# MRST's directions.
_ANGLES = [n * math.pi / 16 for n in range(16)]
MRST_COSINES, MRST_SINES = tuple(map(math.cos, _ANGLES)), tuple(map(math.sin, _ANGLES))
