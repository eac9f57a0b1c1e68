/* The data of the atlas's folder: the salinity atlas of McDougall et al. (2012), and a cast. */
#ifndef ATLAS_H
#define ATLAS_H

#include <stddef.h>

#include "../forms.h"
#include "../shared.h"

enum {
    CORNERS = 4,
    NODE_ROWS = ATLAS_ROWS + 1,
    NODES = (ATLAS_COLUMNS + 1) * NODE_ROWS,
    CELLS = ATLAS_ROWS * ATLAS_COLUMNS
};

/* Every cell's corners at every level, already filled in, in both precisions. Below the sea floor
 * they repeat those of the deepest level. It gives the same bits as the nodes do, sooner. */
struct atlas_table {
    double doubles[CELLS * ATLAS_LEVELS][CORNERS];
    float floats[CELLS * ATLAS_LEVELS][CORNERS];
    unsigned char atlantic_corners[CELLS];
};

/* The tables are optional. All the other numbers are as the folder's files have them. */
struct atlas {
    const double *fields[ATLAS_FIELDS]; /* [column][row][level], with NaN for no value */
    const unsigned char *depths;        /* [column][row]: how many levels the sea has there */
    const double *reference_cast;       /* [CAST_ROWS][p, SA, CT, and each kind of label] */
    const struct atlas_table *tables[ATLAS_FIELDS];
};

/* The C library defines it with its data. Python fills in each part when that is first needed. */
extern struct atlas seaeos_atlas;

#endif
