/* Reading a column's levels: those with a gap are left out, and the rest must be in order. */
#ifndef LEVELS_H
#define LEVELS_H

#include "curve.h"

INLINE int is_level(const struct column *column, size_t k, int curves)
{
    return isfinite(column->p[k] * 0 + column->y[0][k] * 0 + column->y[curves - 1][k] * 0);
}

/* Whether each of n values is above the one before, and all are finite. */
INLINE int increases(const double *p, size_t n)
{
    long faults = n == 0 || !isfinite(p[0] * 0 + p[n - 1] * 0);
    for (size_t k = 1; k < n; k++)
        faults |= !(p[k] > p[k - 1]);
    return !faults;
}

/* In a loop over targets, which may be millions: whether the call must stop at this one. */
INLINE int must_stop_at(size_t target, struct workspace *workspace)
{
    enum { AT_ONCE = 1 << 16 };
    return target % AT_ONCE == AT_ONCE - 1 && must_stop(workspace->watch, workspace->slot);
}

/* Copies the column after the first `room`, and tells whether it is in order and has no gap. */
static int copy_if_whole(const struct column *column, int curves, size_t room, struct curve *curve)
{
    const double *p = column->p, *first = column->y[0], *second = column->y[curves - 1];
    const size_t n = column->levels;
    long faults = n == 0 || !is_level(column, 0, curves);
    for (size_t k = 1; k < n; k++)
        faults |= !(p[k] + (p[k] * 0 + first[k] * 0 + second[k] * 0) > p[k - 1]);
    if (faults)
        return 0;
    memcpy(curve->p + room, p, n * sizeof *p);
    memcpy(curve->y[0] + room, first, n * sizeof *p);
    memcpy(curve->y[1] + room, second, n * sizeof *p);
    return 1;
}

/* Puts the levels that have no gap after the first `room`. */
static int keep_levels(const struct scan *scan, const struct column *column, size_t room,
                       struct curve *curve)
{
    const size_t copied = copy_if_whole(column, scan->curves, room, curve) ? column->levels : 0;
    size_t n = room + copied;
    for (size_t k = copied; k < column->levels; k++) {
        if (!is_level(column, k, scan->curves))
            continue;
        if (n > room && column->p[k] <= curve->p[n - 1])
            return (int)k + 1;
        curve->p[n] = column->p[k];
        curve->y[0][n] = column->y[0][k];
        curve->y[1][n++] = column->y[scan->curves - 1][k];
    }
    curve->n = n;
    return n - room < (size_t)scan->fewest_levels ? SEAEOS_TOO_FEW_LEVELS : SEAEOS_DONE;
}

static int read_levels(const struct scan *scan, const struct column *column,
                       struct workspace *workspace, struct curve *curve)
{
    return reserve(curve, workspace, column->levels) ? keep_levels(scan, column, 0, curve)
                                                     : SEAEOS_NO_MEMORY;
}

#endif
