/* The base of the layer in which a kernel of the two curves, such as density, is nearly its least. */
#ifndef MIXED_LAYER_H
#define MIXED_LAYER_H

#include "levels.h"

/* The deepest level whose value is near the least from `start` down. NaN if it is too near the top. */
static double base_from(const struct scan *scan, size_t start, size_t n, const double *p,
                        const double *values)
{
    double least = values[start];
    for (size_t k = start; k < n; k++)
        least = values[k] < least ? values[k] : least;
    size_t base = n - 1;
    while (base > start && !(values[base] < least + scan->excess))
        base--;
    return p[base] - p[0] >= scan->thinnest ? p[base] : NAN;
}

static int find_mixed_layer(const struct scan *scan, const struct column *column,
                            struct workspace *workspace)
{
    struct curve curve;
    const int status = read_levels(scan, column, workspace, &curve);
    if (status != SEAEOS_DONE)
        return status;
    double *p = curve.p, *values = curve.scratch[0], base = NAN;
    run(scan->kernel, curve.n, curve.y[0], curve.y[1], NULL, NULL, values);
    size_t n = 0, below_skin = 0;
    for (size_t k = 0; k < curve.n; k++) {
        p[n] = p[k];
        values[n] = values[k];
        n += isfinite(values[k]) != 0;
    }
    if (n && p[0] <= scan->deepest_start) {
        while (below_skin + 1 < n &&
               fabs(p[below_skin + 1] - scan->skin) < fabs(p[below_skin] - scan->skin))
            below_skin++;
        base = base_from(scan, 0, n, p, values);
        base = isnan(base) ? base_from(scan, below_skin, n, p, values) : base;
    }
    column->results[0][0] = base;
    return SEAEOS_DONE;
}

#endif
