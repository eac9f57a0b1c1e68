/*
 * The look-up in the salinity atlas of McDougall et al. (2012), a batch of points at a time.
 *
 * It is compiled for each instruction set. The compiler vectorises the loops that it can, and the
 * arithmetic, and so the bits, are the same in all.
 */
#include "cells.h"

#include <math.h>
#include <string.h>

enum { BATCH = 64 };

/* The exact remainder of a finite angle, with its sign, by long division. */
static double within_a_turn(double angle)
{
    double left = fabs(angle), turns = 360;
    while (turns <= left / 2)
        turns *= 2;
    for (; turns >= 360; turns /= 2)
        left -= left >= turns ? turns : 0;
    return angle < 0 ? -left : left;
}

/* Whether a point lies north of the barrier along the isthmus of Panama. */
static int is_atlantic(double x, double y)
{
    const double *xs = BARRIER_LONGITUDES, *ys = BARRIER_LATITUDES;
    const int last = sizeof BARRIER_LONGITUDES / sizeof *xs - 1;
    int k = 0;
    x = x < xs[0] ? xs[0] : x > xs[last] ? xs[last] : x;
    while (k < last - 1 && xs[k + 1] <= x)
        k++;
    return y >= ys[k] + (x - xs[k]) / (xs[k + 1] - xs[k]) * (ys[k + 1] - ys[k]);
}

/* All that depends on position alone. Off the atlas, `east` is NaN. */
struct places {
    int node[BATCH];   /* the cell's south-west corner */
    int barred[BATCH]; /* a bit for each corner that lies across the barrier */
    double east[BATCH], north[BATCH];
};

/* For x from 0 to 360, and y from ATLAS_SOUTH to 90. */
INLINE void place(struct places *places, size_t i, double x, double y)
{
    const double across = x / ATLAS_SPACING, up = (y - ATLAS_SOUTH) / ATLAS_SPACING;
    const int column = (int)(across < ATLAS_COLUMNS - 1 ? across : ATLAS_COLUMNS - 1);
    const int row = (int)(up < ATLAS_ROWS - 1 ? up : ATLAS_ROWS - 1);
    places->node[i] = column * NODE_ROWS + row;
    places->barred[i] = 0;
    places->east[i] = across - column;
    places->north[i] = up - row;
}

INLINE int is_within(const double *box, double x, double y)
{
    return (box[0] <= x) & (x <= box[1]) & (box[2] <= y) & (y <= box[3]);
}

static void place_with_care(struct places *places, size_t i, double x, double y)
{
    if (!(ATLAS_SOUTH <= y && y <= 90 && isfinite(x))) {
        place(places, i, 0, 0);
        places->east[i] = NAN;
        return;
    }
    x = within_a_turn(x);
    x += x < 0 ? 360 : 0;
    place(places, i, x, y);
    if (!is_within(BARRIER_BOX, x, y))
        return;
    const int own_side = is_atlantic(x, y);
    for (int corner = 0; corner < CORNERS; corner++) {
        const int node = corner_of(places->node[i], corner);
        const int column = node / NODE_ROWS, row = node % NODE_ROWS;
        const int side = is_atlantic(ATLAS_SPACING * column, ATLAS_SOUTH + ATLAS_SPACING * row);
        places->barred[i] |= (side != own_side) << corner;
    }
}

/* The first loop vectorises, and leaves to the last the few points that need more. */
INLINE void locate(struct places *restrict places, size_t count, const double *lon,
                   const double *lat)
{
    const double atlas_box[] = {0, 360, ATLAS_SOUTH, 90};
    double is_plain[BATCH];
    for (size_t i = 0; i < count; i++) {
        const double x = lon[i] + (lon[i] < 0 ? 360 : 0), y = lat[i];
        const int plain = is_within(atlas_box, x, y) & !is_within(BARRIER_BOX, x, y) &
                          (fabs(lon[i]) < 360);
        is_plain[i] = plain ? 1 : 0;
        place(places, i, plain ? x : 0, plain ? y : 0);
    }
    for (size_t i = 0; i < count; i++)
        if (is_plain[i] < 1)
            place_with_care(places, i, lon[i], lat[i]);
}

/* `corners` are those of a level, and then those of the next. */
INLINE double interpolate(const double *corners, double east, double north, double down)
{
#if IS_PLAIN
    double ends[2];
    for (int i = 0; i < 2; i++) {
        const double south_side = corners[i] + down * (corners[i + 4] - corners[i]);
        const double north_side = corners[i + 2] + down * (corners[i + 6] - corners[i + 2]);
        ends[i] = south_side + north * (north_side - south_side);
    }
#else
    typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));
    const pair *sides = (const pair *)corners;
    const pair south_side = sides[0] + down * (sides[2] - sides[0]);
    const pair north_side = sides[1] + down * (sides[3] - sides[1]);
    const pair ends = south_side + north * (north_side - south_side);
#endif
    return ends[0] + east * (ends[1] - ends[0]);
}

/* With a `step` of 0, all the points are at the first place. With no `table`, it reads the nodes. */
INLINE void descend(int field, const struct atlas_table *table, const struct places *places,
                    size_t step, size_t count, const double *p, double *restrict values)
{
    const double *corners[BATCH];
    double down[BATCH], from_nodes[BATCH][2 * CORNERS];
    /* Scattered points miss the cache, so a batch is fetched before any of it is used. */
    for (size_t i = 0; i < count; i++) {
        const int node = places->node[i * step], barred = places->barred[i * step];
        const double floor = table ? table->floors[node] : floor_of_cell(node);
        const double depth = floor < p[i] ? floor : p[i];
        const int layer = ATLAS_LAYER_AT[(int)(depth > 0 ? depth : 0)];
        /* The last term makes an infinite height NaN. */
        down[i] = (depth - ATLAS_PRESSURES[layer]) * ATLAS_THINNESS[layer] + 0 * depth;
        if (table && !barred) {
            corners[i] = table->corners[node][layer];
            if (step) {
                PREFETCH(corners[i]);
                PREFETCH(corners[i] + 2 * CORNERS - 1);
            }
        } else {
            read_corners(field, node, barred, layer, from_nodes[i]);
            read_corners(field, node, barred, layer + 1, from_nodes[i] + CORNERS);
            corners[i] = from_nodes[i];
        }
    }
    for (size_t i = 0; i < count; i++)
        values[i] =
            interpolate(corners[i], places->east[i * step], places->north[i * step], down[i]);
}

INLINE int is_constant(const double *values, size_t count)
{
    return values[0] == values[count - 1] &&
           !memcmp(values, values + 1, (count - 1) * sizeof *values);
}

INLINE void in_batches(int field, const struct atlas_table *table, size_t n, const double *p,
                       const double *lon, const double *lat, double *values)
{
    struct places places;
    if (is_constant(lon, n) && is_constant(lat, n)) {
        place_with_care(&places, 0, lon[0], lat[0]);
        for (size_t i = 0; i < n; i += BATCH)
            descend(field, table, &places, 0, n - i < BATCH ? n - i : BATCH, p + i, values + i);
        return;
    }
    for (size_t i = 0; i < n; i += BATCH) {
        const size_t count = n - i < BATCH ? n - i : BATCH;
        locate(&places, count, lon + i, lat + i);
        descend(field, table, &places, 1, count, p + i, values + i);
    }
}

void NAME_FOR(look_up, ISA)(int field, size_t n, const double *p, const double *lon,
                            const double *lat, double *values)
{
    if (seaeos_atlas.tables[field])
        in_batches(field, seaeos_atlas.tables[field], n, p, lon, lat, values);
    else if (seaeos_atlas.fields[field])
        in_batches(field, NULL, n, p, lon, lat, values);
    else
        for (size_t i = 0; i < n; i++)
            values[i] = NAN;
}
