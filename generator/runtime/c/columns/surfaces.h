/*
 * A sum down the column, read on labelled surfaces.
 *
 * The kernel `then` makes the result of the sum there, the two curves and p there, and the same
 * three of the reference cast at the surface's label.
 */
#ifndef SURFACES_H
#define SURFACES_H

#include "../atlas/atlas.h"
#include "integral.h"
#include "interpolation.h"
#include "order.h"
#include "uniform_layers.h"

enum { CAST_P, CAST_FIRST, CAST_SECOND, CAST_LABEL, CAST_COLUMNS = CAST_LABEL + 2 };

/* A column of the reference cast at a label, on straight lines. Its ends hold beyond it. */
static double in_reference_cast(const struct scan *scan, int column, double label)
{
    const int x = CAST_LABEL + (int)scan->label;
    const double *row = seaeos_atlas.reference_cast;
    if (!row || isnan(label))
        return NAN;
    const double *last = row + (CAST_ROWS - 1) * CAST_COLUMNS;
    while (row < last && row[CAST_COLUMNS + x] <= label)
        row += CAST_COLUMNS;
    if (row == last || label <= row[x])
        return row[column];
    const double *next = row + CAST_COLUMNS;
    return (next[column] - row[column]) / (next[x] - row[x]) * (label - row[x]) + row[column];
}

/* `spare` has room for three values at each surface. */
static void finish_on_surfaces(const struct scan *scan, const struct column *column,
                               const double *sum, double *const y[2], const double *p,
                               double *spare)
{
    const size_t n = column->target_count;
    for (size_t i = 0; i < n; i++)
        for (int own = CAST_P; own <= CAST_SECOND; own++)
            spare[own * n + i] = in_reference_cast(scan, own, column->labels[i]);
    apply(scan->then, n,
          (const double *[]){sum, y[0], y[1], p, spare + CAST_FIRST * n, spare + CAST_SECOND * n,
                             spare + CAST_P * n, column->results[0]});
}

/* The surfaces lie at the targets. They become levels, on straight lines between the others. */
static int on_surfaces(const struct scan *scan, const struct column *column,
                       struct workspace *workspace)
{
    const size_t surfaces = column->target_count, most = column->levels + surfaces;
    double *memory = grown(&workspace->outer, 8 * most + 6 * surfaces);
    if (!memory)
        return SEAEOS_NO_MEMORY;
    double *p = memory + 4 * most, *y[] = {p + most, p + 2 * most}, *sum = p + 3 * most;
    double *there[] = {sum + most, sum + most + surfaces}, *sum_there = there[1] + surfaces;
    struct scan straight = {.method = SEAEOS_LINEAR, .curves = 2, .fewest_levels = 2};
    struct column step = *column;
    memcpy(step.results, there, sizeof there);
    int status = interpolate(&straight, &step, workspace);
    if (status != SEAEOS_DONE)
        return status;

    struct level *levels = (struct level *)memory;
    step = (struct column){.levels = surfaces, .p = column->targets, .y = {there[0], there[1]}};
    size_t count = list_levels(column, 2, 0, levels);
    count += list_levels(&step, 2, column->levels, levels + count);
    qsort(levels, count, sizeof *levels, by_pressure);
    size_t n = 0;
    for (size_t k = 0; k < count; k++)
        if (!n || levels[k].p > p[n - 1]) {
            p[n] = levels[k].p;
            y[0][n] = levels[k].y[0];
            y[1][n++] = levels[k].y[1];
        }
    step = (struct column){.levels = n, .p = p, .y = {y[0], y[1]}, .results = {sum}};
    if ((status = integrate(scan, &step, workspace)) != SEAEOS_DONE)
        return status;

    straight.curves = 1;
    step = (struct column){.levels = n, .target_count = surfaces, .p = p, .y = {sum},
                           .targets = column->targets, .results = {sum_there}};
    if ((status = interpolate(&straight, &step, workspace)) == SEAEOS_DONE)
        finish_on_surfaces(scan, column, sum_there, there, column->targets, sum_there + surfaces);
    return status;
}

/* The surfaces lie in the middle of uniform layers, whose numbers are the targets. */
static int on_layers(const struct scan *scan, const struct column *column,
                     struct workspace *workspace)
{
    const size_t layers = column->levels, surfaces = column->target_count;
    double *sum = grown(&workspace->outer, 2 * layers + 6 * surfaces);
    if (!sum)
        return SEAEOS_NO_MEMORY;
    double *middle = sum + layers, *sum_there = middle + layers;
    double *there[] = {sum_there + surfaces, sum_there + 2 * surfaces};
    struct column step = *column;
    step.results[0] = sum;
    step.results[1] = middle;
    const int status = stack_layers(scan, &step, workspace);
    if (status != SEAEOS_DONE)
        return status;
    const double *from[] = {sum, column->y[0], column->y[1], middle};
    double *to[] = {sum_there, there[0], there[1], column->results[1]};
    for (size_t i = 0; i < surfaces; i++) {
        const double k = column->targets[i];
        if (!isnan(k) && !(0 <= k && k < (double)layers && k == (double)(size_t)k))
            return SEAEOS_NO_SUCH_LAYER;
        for (int own = 0; own < 4; own++)
            to[own][i] = isnan(k) ? NAN : from[own][(size_t)k];
    }
    finish_on_surfaces(scan, column, sum_there, there, column->results[1], there[1] + surfaces);
    return SEAEOS_DONE;
}

#endif
