/* The data of the atlas's folder, and the look-up in the salinity atlas. */
#ifndef ATLAS_H
#define ATLAS_H

#include <stddef.h>

#include "../forms.h"
#include "../shared.h"

enum { CORNERS = 4, NODE_ROWS = ATLAS_ROWS + 1, NODES = (ATLAS_COLUMNS + 1) * NODE_ROWS };

/* Every cell's corners, already filled in. It gives the same bits as the nodes do, sooner. */
struct atlas_table {
    double corners[NODES][ATLAS_LEVELS][CORNERS], floors[NODES];
};

/* But for the tables, which nothing needs, the numbers are as the folder's files have them. */
struct atlas {
    const double *fields[ATLAS_FIELDS]; /* [column][row][level], with NaN for no value */
    const unsigned char *depths;        /* [column][row]: how many levels the sea has there */
    const double *reference_cast;       /* [CAST_ROWS][p, SA, CT, and each kind of label] */
    const struct atlas_table *tables[ATLAS_FIELDS];
};

/* The C library defines it with its data. Python fills in each part when that is first needed. */
extern struct atlas seaeos_atlas;

/* Gives NaN off the atlas, and everywhere if the field is absent. */
void NAME_FOR(look_up, ISA)(int field, size_t n, const double *p, const double *lon,
                            const double *lat, double *values);

#endif
