/*
 * The least change to the first curve that makes every layer stable (Barker and McDougall, 2017).
 *
 * The kernel takes each curve and p at both ends of a layer, and the layer's limit. It gives the
 * margin above that limit; and the slack, which is how much more the upper end may gain than the
 * lower. If the column has a position, the kernel `then` gives the limit from p and that position.
 */
#ifndef STABILISING_H
#define STABILISING_H

#include "levels.h"

/* The limit of the layer above each level but the first. Across a gap it is the deepest part's. */
static void find_limits(const struct scan *scan, const struct column *column,
                        const struct curve *curve, double *limits)
{
    if (column->own[0]) {
        for (size_t k = 0; k < curve->n; k++)
            for (int i = 0; i < 2; i++)
                curve->scratch[i][k] = *column->own[i];
        apply(scan->then, curve->n - 1,
              (const double *[]){curve->p + 1, curve->scratch[0], curve->scratch[1], limits});
        return;
    }
    const double *origin = column->origin;
    for (size_t k = 0, n = 0; k < column->levels; k++) {
        if (!is_level(column, k, 2) || !n++)
            continue;
        /* In a cast from the bottom up, the layer above a level comes after it. */
        const size_t layer = origin ? (size_t)origin[k] : k - 1;
        limits[n - 2] = column->target_count > 1 ? column->targets[layer]
                        : column->target_count   ? column->targets[0]
                                                 : scan->least;
    }
}

/*
 * Adds to S the x of least sum of squares with x[k] - x[k + 1] <= slack[k] and S + x >= 0.
 *
 * With B the running sum of the slack, x + B is the least-squares fit to B that never falls. Each
 * level joins the block before it for as long as that block's value is the greater.
 */
static void add_least_change(size_t n, double *S, const double *slack, double *const room[5])
{
    double *B = room[0], *sum = room[1], *count = room[2], *floor = room[3], *value = room[4];
    size_t blocks = 0;
    for (size_t k = 0; k < n; k++) {
        size_t last = blocks++;
        sum[last] = B[k] = k ? B[k - 1] + slack[k - 1] : 0;
        floor[last] = B[k] - S[k];
        for (count[last] = 1;; last--, blocks--) {
            value[last] = fmax(sum[last] / count[last], floor[last]);
            if (!last || value[last - 1] <= value[last])
                break;
            sum[last - 1] += sum[last];
            count[last - 1] += count[last];
            floor[last - 1] = fmax(floor[last - 1], floor[last]);
        }
    }
    for (size_t block = 0, k = 0; block < blocks; block++)
        for (const size_t end = k + (size_t)count[block]; k < end; k++)
            S[k] = count[block] > 1 ? fmax(S[k] + (value[block] - B[k]), 0) : S[k];
}

static int stabilise(const struct scan *scan, const struct column *column,
                     struct workspace *workspace)
{
    struct curve curve;
    int status = read_levels(scan, column, workspace, &curve);
    if (status != SEAEOS_DONE)
        return status;
    const size_t layers = curve.n - 1;
    double *S = curve.y[0], *t = curve.y[1], *p = curve.p;
    double *limits = curve.layer[0], *margin = curve.layer[1], *slack = curve.layer[2];
    find_limits(scan, column, &curve, limits);
    int is_known = 1;
    for (int pass = 0; layers; pass++) {
        apply(scan->kernel, layers,
              (const double *[]){S, S + 1, t, t + 1, p, p + 1, limits, margin, slack});
        int is_stable = 1, can_go_on = 1;
        for (size_t k = 0; k < layers; k++) {
            is_stable &= margin[k] >= 0;
            can_go_on &= isfinite(slack[k]) != 0;
        }
        /* Water that has no value to begin with has no result. */
        is_known = can_go_on || pass;
        status = is_stable || !is_known ? SEAEOS_DONE : SEAEOS_NOT_STABLE;
        if (is_stable || !can_go_on || pass == scan->passes)
            break;
        add_least_change(curve.n, S, slack, curve.scratch);
    }
    for (size_t k = 0, n = 0; k < column->levels; k++)
        column->results[0][k] = is_known && is_level(column, k, 2) ? S[n++] : NAN;
    return status;
}

#endif
