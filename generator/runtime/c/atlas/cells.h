/* One cell of the atlas, from the raw nodes at its corners. A cell is known by its first node. */
#ifndef CELLS_H
#define CELLS_H

#include "atlas.h"

/* The corners are south-west, south-east, north-west and north-east. */
INLINE int corner_of(int node, int corner) { return node + corner % 2 * NODE_ROWS + corner / 2; }

/* The number of levels at the cell's deepest corner. */
INLINE int levels_in(int node)
{
    int most = 0;
    for (int corner = 0; corner < CORNERS; corner++) {
        const int levels = seaeos_atlas.depths[corner_of(node, corner)];
        most = levels > most ? levels : most;
    }
    return most < ATLAS_LEVELS ? most : ATLAS_LEVELS;
}

/* The pressure below which the cell's value is constant. */
INLINE double floor_of_cell(int node)
{
    return ATLAS_PRESSURES[levels_in(node) ? levels_in(node) - 1 : 0];
}

/* A corner that has no value, or has its bit in `barred`, takes the mean of the others. Inland, or
 * with no value at all, every corner is zero. */
static void read_corners(int field, int node, int barred, int level, double corners[CORNERS])
{
    int usable = 0;
    barred = levels_in(node) ? barred : (1 << CORNERS) - 1;
    for (int corner = 0; corner < CORNERS; corner++) {
        const double value =
            seaeos_atlas.fields[field][corner_of(node, corner) * ATLAS_LEVELS + level];
        barred |= (value != value) << corner;
        corners[corner] = barred >> corner & 1 ? 0 : value;
        usable += !(barred >> corner & 1);
    }
    const double sum = (corners[0] + corners[1]) + (corners[2] + corners[3]);
    for (int corner = 0; corner < CORNERS; corner++)
        if (barred >> corner & 1)
            corners[corner] = sum / (usable ? usable : 1);
}

/* Reads every cell once, for a program that will look up many points. */
INLINE void fill_table(int field, struct atlas_table *table)
{
    for (int column = 0; column < ATLAS_COLUMNS; column++)
        for (int row = 0, node = column * NODE_ROWS; row < ATLAS_ROWS; row++, node++) {
            table->floors[node] = floor_of_cell(node);
            for (int level = 0; level < ATLAS_LEVELS; level++)
                read_corners(field, node, 0, level, table->corners[node][level]);
        }
}

#endif
