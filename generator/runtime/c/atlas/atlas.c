#include "atlas.h"

#include <math.h>
#include <string.h>

enum { SOUTH = -86, SPACING = 4, CORNERS = 4, BATCH = 64 };
enum { OPEN_SEA, PACIFIC, ATLANTIC };

static struct atlas {
    struct atlas_tables tables;
    /* The levels are whole decibars, so the whole part of a pressure decides its layer. */
    unsigned char layer_of[ATLAS_DEEPEST + 1];
    double thinness[ATLAS_LEVELS - 1];
} atlases[ATLAS_FIELDS];

int set_atlas(int field, struct atlas_tables tables)
{
    struct atlas *atlas = &atlases[field];
    if (atlas->tables.corners)
        return 1; /* Another thread may be reading it. */
    for (int cell = 0; cell < ATLAS_COLUMNS * ATLAS_ROWS; cell++)
        if (!(tables.floors[cell] <= ATLAS_DEEPEST))
            return 0;
    for (int p = 0, layer = 0; p <= ATLAS_DEEPEST; p++) {
        layer += layer < ATLAS_LEVELS - 2 && tables.levels[layer + 1] <= p;
        atlas->layer_of[p] = (unsigned char)layer;
    }
    for (int layer = 0; layer < ATLAS_LEVELS - 1; layer++)
        atlas->thinness[layer] = 1 / (tables.levels[layer + 1] - tables.levels[layer]);
    atlas->tables = tables;
    return 1;
}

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

static int side_of_barrier(const double *barrier, double x, double y)
{
    const double *xs = barrier, *ys = barrier + BARRIER_POINTS;
    int k = 0;
    while (k < BARRIER_POINTS - 2 && xs[k + 1] <= x)
        k++;
    const double line = ys[k] + (x - xs[k]) / (xs[k + 1] - xs[k]) * (ys[k + 1] - ys[k]);
    return y >= line ? ATLANTIC : PACIFIC;
}

/* All that depends on position alone, for a batch of points. Off the atlas, `east` is NaN. */
struct places {
    int cell[BATCH], side[BATCH];
    double east[BATCH], north[BATCH];
};

#define INLINE static inline __attribute__((always_inline))

/* For x from 0 to 360, and y from SOUTH to 90. */
INLINE void place(struct places *places, size_t i, double x, double y)
{
    const double across = x / SPACING, up = (y - SOUTH) / SPACING;
    const int column = (int)(across < ATLAS_COLUMNS - 1 ? across : ATLAS_COLUMNS - 1);
    const int row = (int)(up < ATLAS_ROWS - 1 ? up : ATLAS_ROWS - 1);
    places->cell[i] = column * ATLAS_ROWS + row;
    places->side[i] = OPEN_SEA;
    places->east[i] = across - column;
    places->north[i] = up - row;
}

INLINE int is_within(const double *box, double x, double y)
{
    return (box[0] <= x) & (x <= box[1]) & (box[2] <= y) & (y <= box[3]);
}

static void place_with_care(const struct atlas_tables *tables, struct places *places, size_t i,
                            double x, double y)
{
    if (!(SOUTH <= y && y <= 90 && isfinite(x))) {
        place(places, i, 0, 0);
        places->east[i] = NAN;
        return;
    }
    x = within_a_turn(x);
    x += x < 0 ? 360 : 0;
    place(places, i, x, y);
    if (is_within(tables->barrier_box, x, y))
        places->side[i] = side_of_barrier(tables->barrier, x, y);
}

/* The first loop vectorises, and leaves to the second the few points that need more. */
INLINE void locate(const struct atlas_tables *tables, struct places *restrict places, size_t count,
                   const double *lon, const double *lat)
{
    const double atlas_box[] = {0, 360, SOUTH, 90}, *from = tables->barrier_box;
    const double barrier_box[] = {from[0], from[1], from[2], from[3]};
    double is_plain[BATCH];
    for (size_t i = 0; i < count; i++) {
        const double x = lon[i] + (lon[i] < 0 ? 360 : 0), y = lat[i];
        const int plain = is_within(atlas_box, x, y) & !is_within(barrier_box, x, y) &
                          (fabs(lon[i]) < 360);
        is_plain[i] = plain ? 1 : 0;
        place(places, i, plain ? x : 0, plain ? y : 0);
    }
    for (size_t i = 0; i < count; i++)
        if (is_plain[i] < 1)
            place_with_care(tables, places, i, lon[i], lat[i]);
}

typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));

/* `corners` are those of a level, and then those of the next. */
INLINE double interpolate(const double *corners, double east, double north, double down)
{
    const pair *sides = (const pair *)corners;
    const pair south_side = sides[0] + down * (sides[2] - sides[0]);
    const pair north_side = sides[1] + down * (sides[3] - sides[1]);
    const pair ends = south_side + north * (north_side - south_side);
    return ends[0] + east * (ends[1] - ends[0]);
}

/* With a `step` of 0, all the points are at the first place. */
INLINE void descend(const struct atlas *atlas, const struct places *places, size_t step,
                    size_t count, const double *p, double *restrict values)
{
    const double *corners[BATCH], *levels = atlas->tables.levels;
    double down[BATCH];
    /* Scattered points miss the cache, so a batch is fetched before any of it is used. */
    for (size_t i = 0; i < count; i++) {
        const int cell = places->cell[i * step], side = places->side[i * step];
        const double floor = atlas->tables.floors[cell], depth = floor < p[i] ? floor : p[i];
        const int layer = atlas->layer_of[(int)(depth > 0 ? depth : 0)];
        const int column = side * ATLAS_COLUMNS * ATLAS_ROWS + cell;
        corners[i] = atlas->tables.corners + (column * ATLAS_LEVELS + layer) * CORNERS;
        /* The last term makes an infinite height NaN. */
        down[i] = (depth - levels[layer]) * atlas->thinness[layer] + 0 * depth;
        if (step) {
            __builtin_prefetch(corners[i]);
            __builtin_prefetch(corners[i] + 2 * CORNERS - 1);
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

INLINE void in_batches(const struct atlas *atlas, size_t n, const double *p, const double *lon,
                       const double *lat, double *values)
{
    struct places places;
    if (is_constant(lon, n) && is_constant(lat, n)) {
        place_with_care(&atlas->tables, &places, 0, lon[0], lat[0]);
        for (size_t i = 0; i < n; i += BATCH)
            descend(atlas, &places, 0, n - i < BATCH ? n - i : BATCH, p + i, values + i);
        return;
    }
    for (size_t i = 0; i < n; i += BATCH) {
        const size_t count = n - i < BATCH ? n - i : BATCH;
        locate(&atlas->tables, &places, count, lon + i, lat + i);
        descend(atlas, &places, 1, count, p + i, values + i);
    }
}

/* The same arithmetic, and so the same bits, in wider vectors. */
#ifdef __x86_64__
__attribute__((target("avx2")))
#endif
static void in_wide_batches(const struct atlas *atlas, size_t n, const double *p, const double *lon,
                            const double *lat, double *values)
{
    in_batches(atlas, n, p, lon, lat, values);
}

void look_up(int field, int lanes, size_t n, const double *p, const double *lon, const double *lat,
             double *values)
{
    const struct atlas *atlas = &atlases[field];
    if (!atlas->tables.corners)
        for (size_t i = 0; i < n; i++)
            values[i] = NAN;
    else if (lanes >= 4)
        in_wide_batches(atlas, n, p, lon, lat, values);
    else
        in_batches(atlas, n, p, lon, lat, values);
}
