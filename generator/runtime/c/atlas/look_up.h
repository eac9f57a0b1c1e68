/*
 * The salinity atlas at many points, in the precision that SINGLE chooses.
 *
 * With a table, a batch of points goes through three loops that vectorise: find the cells, find the
 * layers, and interpolate. The few points that need more go to cells.h. The arithmetic, and so the
 * bits, are the same for every instruction set.
 */
#ifndef LOOK_UP_H
#define LOOK_UP_H

#include <stdlib.h>
#include <string.h>

#include "../pointwise/vector.h"
#include "cells.h"

static void look_up_in_nodes(int field, struct place place, size_t n, const real *p, real *values)
{
    for (size_t i = 0; i < n; i++)
        values[i] = seaeos_atlas.fields[field] ? (real)value_at(field, place, p[i]) : NAN;
}

#if !IS_PLAIN
enum { BATCH = 128 };

typedef int wholes __attribute__((vector_size(LANES * sizeof(int)), aligned(4), may_alias));
typedef real quad __attribute__((vector_size(4 * sizeof(real)), aligned(sizeof(real)), may_alias));
#if defined(__clang__) || __GNUC__ >= 12
#define SHUFFLED __builtin_shufflevector
#else
typedef real_bits quad_of_bits __attribute__((vector_size(sizeof(quad))));
#define SHUFFLED(a, b, ...) __builtin_shuffle(a, b, (quad_of_bits){__VA_ARGS__})
#endif
#define AT(array, i) (*(unaligned_vec *)((array) + (i)))
#define WHOLES_AT(array, i) (*(wholes *)((array) + (i)))

/* Where a batch's points are. `first` is the table's row for the top level of the point's cell.
 * The table does not serve the points that are listed as `barred`. */
struct places {
    real east[BATCH], north[BATCH];
    int first[BATCH], barred[BATCH], barred_count;
};

INLINE mask is_between(double low, vec u, double high)
{
    return at_most(splat((real)low), u) & below(u, splat((real)high));
}

INLINE void locate(const struct atlas_table *table, struct places *places, size_t count,
                   const real *lon, const real *lat)
{
    /* More than single precision rounds by, in degrees. */
    const double margin = 1e-3, *box = BARRIER_BOX;
    places->barred_count = 0;
    for (size_t i = 0; i < count; i += LANES) {
        const vec turn = pick(below(load(lon + i), splat(0)), splat(360), splat(0));
        const vec x = load(lon + i) + turn, y = load(lat + i);
        mask is_plain = is_between(0, x, 360) & is_between(ATLAS_SOUTH, y, 90 - margin) &
                        ~(is_between(box[0] - margin, x, box[1] + margin) &
                          is_between(box[2] - margin, y, box[3] + margin));
        const vec across = x / ATLAS_SPACING, up = (y - ATLAS_SOUTH) / ATLAS_SPACING;
        const vec column = rounded_down(across), row = rounded_down(up);
        const vec cell = pick(is_plain, madd(row, splat(ATLAS_COLUMNS), column), splat(0));
        AT(places->east, i) = across - column;
        AT(places->north, i) = up - row;
        WHOLES_AT(places->first, i) = __builtin_convertvector(cell, wholes) * ATLAS_LEVELS;
        /* The field jumps between cells, so rounding must not carry a point into the next one. */
        if (SINGLE)
            is_plain &= at_most(column * ATLAS_SPACING - turn, load(lon + i)) &
                        at_most(row * ATLAS_SPACING + ATLAS_SOUTH, y);
        for (unsigned odd = ~lanes_of(is_plain) & ((1u << LANES) - 1); odd; odd &= odd - 1) {
            const int point = (int)i + lowest_bit(odd);
            const struct place place = place_of(table, lon[point], lat[point]);
            places->first[point] = place.cell * ATLAS_LEVELS;
            places->east[point] = (real)place.east;
            places->north[point] = (real)place.north;
            if (place.barred)
                places->barred[places->barred_count++] = point;
        }
    }
}

/* Gives the place of the first vector to the rest. */
INLINE void repeat_place(struct places *places, size_t count)
{
    for (size_t i = LANES; i < count; i += LANES) {
        AT(places->east, i) = AT(places->east, 0);
        AT(places->north, i) = AT(places->north, 0);
        WHOLES_AT(places->first, i) = WHOLES_AT(places->first, 0);
    }
}

/* Gives each point's row of the table, and how far it lies towards the next. Returns whether any
 * point is above the surface, where the table does not serve. */
INLINE int find_layers(const struct places *places, size_t count, const real *p, int *rows,
                       real *down)
{
    const vec deepest = splat((real)ATLAS_PRESSURES[ATLAS_LEVELS - 1]);
    int is_above = 0, layer = 0;
    for (size_t i = 0; i < count; i += LANES) {
        /* A vector is mostly in the layer that the one before it ended in. A NaN is in any. */
        const vec top = splat((real)ATLAS_PRESSURES[layer]);
        const vec bottom = splat((real)ATLAS_PRESSURES[layer + 1]);
        const vec thinness = splat((real)ATLAS_THINNESS[layer]);
        for (; i < count && !any_of(below(load(p + i), top) | at_most(bottom, load(p + i)));
             i += LANES) {
            AT(down, i) = (load(p + i) - top) * thinness;
            WHOLES_AT(rows, i) = WHOLES_AT(places->first, i) + layer;
        }
        if (i == count)
            break;
        is_above |= any_of(below(load(p + i), splat(0)));
        const vec depth = pick(below(deepest, load(p + i)), deepest, load(p + i));
        const wholes decibars = __builtin_convertvector(greater_of(depth, splat(0)), wholes);
        for (int lane = 0; lane < LANES; lane++) {
            layer = ATLAS_LAYER_AT[decibars[lane]];
            down[i + lane] =
                (depth[lane] - (real)ATLAS_PRESSURES[layer]) * (real)ATLAS_THINNESS[layer];
            rows[i + lane] = places->first[i + lane] + layer;
        }
    }
    return is_above;
}

/* Moves each of four points' corners down together, and stores them corner by corner. */
INLINE void descend(const quad *table, const int *rows, const real *down, real (*corners)[BATCH],
                    size_t i)
{
    quad at[4];
    for (int n = 0; n < 4; n++) {
        const quad *upper = table + rows[i + n];
        at[n] = upper[0] + down[i + n] * (upper[1] - upper[0]);
    }
    const quad south[] = {SHUFFLED(at[0], at[2], 0, 1, 4, 5), SHUFFLED(at[1], at[3], 0, 1, 4, 5)};
    const quad north[] = {SHUFFLED(at[0], at[2], 2, 3, 6, 7), SHUFFLED(at[1], at[3], 2, 3, 6, 7)};
    *(quad *)(corners[0] + i) = SHUFFLED(south[0], south[1], 0, 4, 2, 6);
    *(quad *)(corners[1] + i) = SHUFFLED(south[0], south[1], 1, 5, 3, 7);
    *(quad *)(corners[2] + i) = SHUFFLED(north[0], north[1], 0, 4, 2, 6);
    *(quad *)(corners[3] + i) = SHUFFLED(north[0], north[1], 1, 5, 3, 7);
}

/* Down first, then north, and then east. In separate loops, the points' chains overlap better. */
INLINE void interpolate(const quad *table, const struct places *places, size_t count,
                        const int *rows, const real *down, real *values)
{
    enum { GROUP = LANES > 4 ? LANES : 4 };
    real corners[CORNERS][BATCH] ALIGNED;
    for (size_t i = 0; i < count; i += GROUP) {
        /* In a finely sampled cast or grid, a vector's points mostly share a cell and a layer. */
        if (LANES >= 4 && !memcmp(rows + i, rows + i + 1, (LANES - 1) * sizeof *rows)) {
            const real *upper = (const real *)(table + rows[i]), *lower = upper + CORNERS;
            for (int n = 0; n < CORNERS; n++)
                AT(corners[n], i) =
                    splat(upper[n]) + load(down + i) * (splat(lower[n]) - splat(upper[n]));
        } else {
            for (size_t n = i; n < i + GROUP; n += 4)
                descend(table, rows, down, corners, n);
        }
    }
    for (size_t i = 0; i < count; i += LANES) {
        const vec north = load(places->north + i);
        const vec west = AT(corners[0], i) + north * (AT(corners[2], i) - AT(corners[0], i));
        const vec east = AT(corners[1], i) + north * (AT(corners[3], i) - AT(corners[1], i));
        AT(values, i) = west + load(places->east + i) * (east - west);
    }
}

/* Scattered points miss the cache, so they are all fetched before any is used. On a grid, the
 * cells of neighbours are the same or next to each other. */
INLINE void prefetch_if_scattered(const quad *table, const int *rows, size_t count)
{
    if (abs(rows[0] - rows[1]) > 2 * ATLAS_LEVELS)
        for (size_t i = 0; i < count; i++) {
            PREFETCH(table + rows[i]);
            PREFETCH(table + rows[i] + 1);
        }
}

INLINE int is_constant(const real *values, size_t count)
{
    return values[0] == values[count - 1] &&
           !memcmp(values, values + 1, (count - 1) * sizeof *values);
}

static void look_up_in_table(int field, size_t n, const real *p, const real *lon, const real *lat,
                             real *values)
{
    const struct atlas_table *table = seaeos_atlas.tables[field];
    const quad *corners = SINGLE ? (const quad *)table->floats : (const quad *)table->doubles;
    const int is_one_cast = is_constant(lon, n) && is_constant(lat, n);
    struct places places ALIGNED;
    real down[BATCH] ALIGNED;
    int rows[BATCH] ALIGNED;
    if (is_one_cast) {
        locate(table, &places, LANES, lon, lat);
        if (places.barred_count) {
            look_up_in_nodes(field, place_of(table, lon[0], lat[0]), n, p, values);
            return;
        }
        repeat_place(&places, n < BATCH ? n : BATCH);
    }
    for (size_t count; n; n -= count, p += count, lon += count, lat += count, values += count) {
        count = n < BATCH ? n : BATCH;
        if (!is_one_cast)
            locate(table, &places, count, lon, lat);
        const int is_above = find_layers(&places, count, p, rows, down);
        prefetch_if_scattered(corners, rows, count);
        /* With two lanes, the last four points may be two short. */
        for (size_t i = count; LANES < 4 && i % 4; i++)
            rows[i] = 0, down[i] = 0;
        interpolate(corners, &places, count, rows, down, values);
        for (int k = 0; k < (is_above ? (int)count : 0); k++)
            if (p[k] < 0)
                look_up_in_nodes(field, place_of(table, lon[k], lat[k]), 1, p + k, values + k);
        for (int j = 0; j < places.barred_count; j++) {
            const int k = places.barred[j];
            look_up_in_nodes(field, place_of(table, lon[k], lat[k]), 1, p + k, values + k);
        }
    }
}
#endif

/* Gives NaN off the atlas, and everywhere if the field is absent. `n` is a multiple of the lanes. */
static void look_up(int field, size_t n, const real *p, const real *lon, const real *lat,
                    real *values)
{
#if !IS_PLAIN
    if (seaeos_atlas.tables[field]) {
        look_up_in_table(field, n, p, lon, lat, values);
        return;
    }
#endif
    for (size_t i = 0; i < n; i++)
        look_up_in_nodes(field, place_of(NULL, lon[i], lat[i]), 1, p + i, values + i);
}

#endif
