/* The look-up in the salinity atlas. _atlas.py prepares its tables, and says what they hold. */
#ifndef ATLAS_H
#define ATLAS_H

#include <stddef.h>

enum {
    ATLAS_FIELDS = 2,
    ATLAS_SIDES = 3,
    ATLAS_COLUMNS = 90,
    ATLAS_ROWS = 44,
    ATLAS_LEVELS = 45,
    ATLAS_DEEPEST = 6131,
    BARRIER_POINTS = 6,
};

struct atlas_tables {
    const double *corners, *floors, *levels, *barrier, *barrier_box;
};

/* The tables must outlive every look-up. Returns 0 if their pressures are not the atlas's. */
int set_atlas(int field, struct atlas_tables tables);

/* `lanes` are those of the kernel, and tell which instructions may be used. */
void look_up(int field, int lanes, size_t n, const double *p, const double *lon, const double *lat,
             double *values);

#endif
