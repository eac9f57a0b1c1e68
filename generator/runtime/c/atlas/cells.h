/* The salinity atlas at one point, from the raw nodes at the corners of the point's cell. */
#ifndef CELLS_H
#define CELLS_H

#include <math.h>

#include "atlas.h"

/* Cells are numbered along each row in turn. Corners are south-west, south-east, north-west and
 * north-east. */
INLINE int column_of(int cell, int corner) { return cell % ATLAS_COLUMNS + corner % 2; }
INLINE int row_of(int cell, int corner) { return cell / ATLAS_COLUMNS + corner / 2; }
INLINE int node_of(int cell, int corner)
{
    return column_of(cell, corner) * NODE_ROWS + row_of(cell, corner);
}

/* The number of levels at the cell's deepest corner. */
INLINE int levels_in(int cell)
{
    int most = 0;
    for (int corner = 0; corner < CORNERS; corner++) {
        const int levels = seaeos_atlas.depths[node_of(cell, corner)];
        most = levels > most ? levels : most;
    }
    return most < ATLAS_LEVELS ? most : ATLAS_LEVELS;
}

/* A corner that has no value, or has its bit in `barred`, takes the mean of the others. With no
 * value at all, every corner is zero. */
INLINE void read_corners(int field, int cell, int barred, int level, double corners[CORNERS])
{
    int usable = 0;
    for (int corner = 0; corner < CORNERS; corner++) {
        const double value =
            seaeos_atlas.fields[field][node_of(cell, corner) * ATLAS_LEVELS + level];
        barred |= (value != value) << corner;
        corners[corner] = barred >> corner & 1 ? 0 : value;
        usable += !(barred >> corner & 1);
    }
    const double sum = (corners[0] + corners[1]) + (corners[2] + corners[3]);
    for (int corner = 0; barred && corner < CORNERS; corner++)
        if (barred >> corner & 1)
            corners[corner] = sum / (usable ? usable : 1);
}

/* The exact remainder of a finite angle, with its sign, by long division. */
INLINE double within_a_turn(double angle)
{
    double left = fabs(angle), turns = 360;
    while (turns <= left / 2)
        turns *= 2;
    for (; turns >= 360; turns /= 2)
        left -= left >= turns ? turns : 0;
    return angle < 0 ? -left : left;
}

/* Whether a point lies north of the barrier along the isthmus of Panama. */
INLINE int is_atlantic(double x, double y)
{
    const double *xs = BARRIER_LONGITUDES, *ys = BARRIER_LATITUDES;
    const int last = sizeof BARRIER_LONGITUDES / sizeof *xs - 1;
    int k = 0;
    x = x < xs[0] ? xs[0] : x > xs[last] ? xs[last] : x;
    while (k < last - 1 && xs[k + 1] <= x)
        k++;
    return y >= ys[k] + (x - xs[k]) / (xs[k + 1] - xs[k]) * (ys[k + 1] - ys[k]);
}

/* A bit for each corner that lies north of the barrier. */
INLINE int atlantic_corners(int cell)
{
    int bits = 0;
    for (int corner = 0; corner < CORNERS; corner++)
        bits |= is_atlantic(ATLAS_SPACING * column_of(cell, corner),
                            ATLAS_SOUTH + ATLAS_SPACING * row_of(cell, corner)) << corner;
    return bits;
}

/* All that depends on position alone. */
struct place {
    int cell;
    int barred;         /* a bit for each corner that lies across the barrier */
    double east, north; /* from 0 to 1 within the cell; off the atlas, `east` is NaN */
};

/* `table` may be NULL. */
INLINE struct place place_of(const struct atlas_table *table, double lon, double lat)
{
    if (!(ATLAS_SOUTH <= lat && lat <= 90 && isfinite(lon)))
        return (struct place){0, 0, NAN, 0};
    double x = within_a_turn(lon);
    x += x < 0 ? 360 : 0;
    const double across = x / ATLAS_SPACING, up = (lat - ATLAS_SOUTH) / ATLAS_SPACING;
    const int column = (int)(across < ATLAS_COLUMNS - 1 ? across : ATLAS_COLUMNS - 1);
    const int row = (int)(up < ATLAS_ROWS - 1 ? up : ATLAS_ROWS - 1);
    struct place place = {row * ATLAS_COLUMNS + column, 0, across - column, up - row};
    const double *box = BARRIER_BOX;
    if (box[0] <= x && x <= box[1] && box[2] <= lat && lat <= box[3]) {
        const int bits = table ? table->atlantic_corners[place.cell] : atlantic_corners(place.cell);
        place.barred = is_atlantic(x, lat) ? bits ^ ((1 << CORNERS) - 1) : bits;
    }
    return place;
}

/* The field's value at a place and a pressure. It is constant below the sea floor, and 0 inland. */
INLINE double value_at(int field, struct place place, double p)
{
    const int levels = levels_in(place.cell), barred = levels ? place.barred : (1 << CORNERS) - 1;
    const double sea_floor = ATLAS_PRESSURES[levels ? levels - 1 : 0];
    const double depth = sea_floor < p ? sea_floor : p;
    const int layer = ATLAS_LAYER_AT[(int)(depth > 0 ? depth : 0)];
    /* The last term makes an infinite height NaN. */
    const double down = (depth - ATLAS_PRESSURES[layer]) * ATLAS_THINNESS[layer] + 0 * depth;
    double upper[CORNERS], lower[CORNERS], at[CORNERS];
    read_corners(field, place.cell, barred, layer, upper);
    read_corners(field, place.cell, barred, layer + 1, lower);
    for (int corner = 0; corner < CORNERS; corner++)
        at[corner] = upper[corner] + down * (lower[corner] - upper[corner]);
    const double west = at[0] + place.north * (at[2] - at[0]);
    const double east = at[1] + place.north * (at[3] - at[1]);
    return west + place.east * (east - west);
}

/* Reads every cell once, for a program that will look up many points. */
INLINE void fill_table(int field, struct atlas_table *table)
{
    for (int cell = 0, row = 0; cell < CELLS; cell++) {
        const int levels = levels_in(cell);
        table->atlantic_corners[cell] = (unsigned char)atlantic_corners(cell);
        for (int level = 0; level < ATLAS_LEVELS; level++, row++) {
            const int source = level < levels ? level : levels ? levels - 1 : 0;
            read_corners(field, cell, levels ? 0 : (1 << CORNERS) - 1, source, table->doubles[row]);
            for (int corner = 0; corner < CORNERS; corner++)
                table->floats[row][corner] = (float)table->doubles[row][corner];
        }
    }
}

#endif
