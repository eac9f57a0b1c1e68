/* The one step that puts a column's levels in order, for any scan, and its results back. */
#ifndef ORDER_H
#define ORDER_H

#include "levels.h"

struct level {
    double p, y[2], rank;
};
enum { LEVEL_SIZE = sizeof(struct level) / sizeof(double) };

static int by_pressure(const void *left, const void *right)
{
    const struct level *a = left, *b = right;
    return a->p != b->p ? (a->p > b->p) - (a->p < b->p) : (a->rank > b->rank) - (a->rank < b->rank);
}

/* Copies the column's levels that have no gap, and returns their number. Their ranks are their
 * indexes, counted from `first`. */
static size_t list_levels(const struct column *column, int curves, size_t first,
                          struct level *levels)
{
    size_t n = 0;
    for (size_t k = 0; k < column->levels; k++)
        if (is_level(column, k, curves))
            levels[n++] = (struct level){
                column->p[k], {column->y[0][k], column->y[curves - 1][k]}, (double)(first + k)};
    return n;
}

/* Turns over levels that run from the bottom up. If they do not, it returns the status of the
 * first that is out of order. Heights that are passed for pressures also fall, and are refused. */
static int turn_over(const struct scan *scan, struct level *levels, size_t n, int as_given)
{
    if (!(levels[0].p > levels[n - 1].p && (scan->any_sign || levels[0].p + levels[n - 1].p > 0)))
        return as_given;
    for (size_t k = 1; k < n; k++)
        if (levels[k].p >= levels[k - 1].p)
            return (int)levels[k].rank + 1;
    for (size_t k = 0; k < n / 2; k++) {
        const struct level upper = levels[n - 1 - k];
        levels[n - 1 - k] = levels[k];
        levels[k] = upper;
    }
    return SEAEOS_DONE;
}

/* Runs the scan again on a column that it has refused with the status `as_given`. Levels at one
 * pressure become their mean, and each of them gets the result there. */
static int scan_in_order(column_scan *run_scan, const struct scan *scan,
                         const struct column *column, struct workspace *workspace, int as_given)
{
    const size_t most = column->levels;
    double *memory = grown(&workspace->ordered, (LEVEL_SIZE + 5) * most);
    if (!memory)
        return SEAEOS_NO_MEMORY;
    struct level *levels = (struct level *)memory;
    double *p = memory + LEVEL_SIZE * most, *y[] = {p + most, p + 2 * most};
    double *origin = p + 3 * most, *found = p + 4 * most;
    const size_t count = list_levels(column, scan->curves, 0, levels);
    int status = turn_over(scan, levels, count, as_given);
    if (status != SEAEOS_DONE && !scan->sorts)
        return status;
    if (status != SEAEOS_DONE)
        qsort(levels, count, sizeof *levels, by_pressure);

    size_t n = 0;
    for (size_t k = 0, end; k < count; k = end, n++) {
        double sums[] = {levels[k].y[0], levels[k].y[1]};
        for (end = k + 1; end < count && levels[end].p == levels[k].p; end++)
            for (int i = 0; i < 2; i++)
                sums[i] += levels[end].y[i];
        for (int i = 0; i < 2; i++)
            y[i][n] = end == k + 1 ? sums[i] : sums[i] / (double)(end - k);
        p[n] = levels[k].p;
        origin[n] = levels[k].rank;
    }
    struct column ordered = *column;
    ordered.levels = n;
    ordered.p = p;
    ordered.y[0] = y[0];
    ordered.y[1] = y[1];
    ordered.origin = origin;
    if (scan->places != AT_LEVELS)
        return run_scan(scan, &ordered, workspace);

    ordered.results[0] = found;
    status = run_scan(scan, &ordered, workspace);
    for (size_t k = 0; k < most; k++)
        column->results[0][k] = NAN;
    for (size_t k = 0, at = 0; k < count; k++) {
        at += levels[k].p != p[at];
        column->results[0][(size_t)levels[k].rank] = found[at];
    }
    return status;
}

#endif
