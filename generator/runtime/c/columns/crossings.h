/* Where a broken line first meets a value: for isopycnals, and for the base of the mixed layer. */
#ifndef CROSSINGS_H
#define CROSSINGS_H

#include "levels.h"

/* On the straight line from (x0, y0) to (x1, y1). At x1 it is y1 exactly. */
INLINE double on_line(double x0, double y0, double x1, double y1, double x)
{
    return x == x1 ? y1 : y0 + (y1 - y0) * ((x - x0) / (x1 - x0));
}

/* The first of n values that is at least x, or n. The values must never fall. */
INLINE size_t first_to_reach(const double *values, size_t n, double x)
{
    size_t k = 0;
    for (size_t left = n; left > 1; left -= left / 2)
        k += values[k + left / 2 - 1] < x ? left / 2 : 0;
    return k + !(values[k] >= x);
}

/* Here `p` is x, and may be in any order. The line first meets a target where its running greatest
 * or least value first reaches that target, so each takes a bisection. */
static int find_crossings(const struct scan *scan, const struct column *column,
                          struct workspace *workspace)
{
    (void)scan;
    double *x = grown(&workspace->curve, 4 * column->levels);
    if (!x)
        return SEAEOS_NO_MEMORY;
    double *y = x + column->levels, *reached[] = {y + column->levels, y + 2 * column->levels};
    double greatest = -INFINITY, least = INFINITY;
    size_t n = 0;
    for (size_t k = 0; k < column->levels; k++)
        if (is_level(column, k, 1)) {
            x[n] = column->p[k];
            y[n] = column->y[0][k];
            reached[0][n] = greatest = x[n] > greatest ? x[n] : greatest;
            reached[1][n] = -(least = x[n] < least ? x[n] : least);
            n++;
        }
    if (!n)
        return SEAEOS_TOO_FEW_LEVELS;
    for (size_t i = 0; i < column->target_count; i++) {
        if (must_stop_at(i, workspace))
            return SEAEOS_STOPPED;
        const double target = column->targets[i];
        const size_t k = first_to_reach(reached[target < x[0]], n, target < x[0] ? -target : target);
        column->results[0][i] = k == n ? NAN
                                : k    ? on_line(x[k - 1], y[k - 1], x[k], y[k], target)
                                       : y[0];
    }
    return SEAEOS_DONE;
}

/* The kernel runs on this many levels at a time, since most mixed layers end near the top. */
enum { STRETCH = 16 };

/* A bit for each value of a stretch that, less `origin`, is at most `low` or at least `high`.
 * A search by bits has no branch that depends on the depth, and so takes half the time. */
INLINE unsigned outside(const double *values, double origin, double low, double high)
{
    unsigned bits = 0;
    for (int i = 0; i < STRETCH; i += LANES) {
        const vec change = load(values + i) - splat(origin);
        bits |= lanes_of(at_most(change, splat(low)) | at_most(splat(high), change)) << i;
    }
    return bits;
}

INLINE unsigned finite_in(const double *values)
{
    unsigned bits = 0;
    for (int i = 0; i < STRETCH; i += LANES)
        bits |= lanes_of(below(magnitude(load(values + i)), splat(INFINITY))) << i;
    return bits;
}

struct point {
    double p, value;
};

/* Moves `above` to the last of the `known` levels of a stretch that lies before level `end`. */
INLINE void move_down(struct point *above, const double *p, const double *values, unsigned known,
                      int end)
{
    while (end > 0 && !(known >> (end - 1) & 1))
        end--;
    if (end > 0)
        *above = (struct point){p[end - 1], values[end - 1]};
}

/* The pressure at which the kernel has first risen by the threshold since the reference; or, by
 * temperature, at which the second curve has first changed by it either way. */
static int find_threshold(const struct scan *scan, const struct column *column,
                          struct workspace *workspace)
{
    size_t n = column->levels;
    const double *levels[] = {column->p, column->y[0], column->y[1]};
    if (n < STRETCH || !(column->is_in_order || increases(column->p, n))) {
        struct curve curve;
        const int status = read_levels(scan, column, workspace, &curve);
        if (status != SEAEOS_DONE)
            return status;
        n = curve.n;
        memcpy(levels, (const double *[]){curve.p, curve.y[0], curve.y[1]}, sizeof levels);
    }
    const int by_second = scan->criterion == SEAEOS_TEMPERATURE;
    const double rise = scan->threshold, fall = by_second ? -rise : NAN;
    const double reference = scan->reference;
    struct point above = {NAN, NAN};
    double start = NAN, values[STRETCH];
    column->results[0][0] = NAN;
    for (size_t k = 0; k < n; k += STRETCH) {
        /* The last stretch may overlap the one before. A curve's arrays have room to spare. */
        const size_t from = k + STRETCH > n && n >= STRETCH ? n - STRETCH : k;
        const double *p = levels[0] + from, *first = levels[1] + from, *second = levels[2] + from;
        unsigned known = finite_in(first) & ~0u << (k - from) & ~(n < STRETCH ? ~0u << n : 0);
        if (!known)
            continue;
        if (by_second)
            memcpy(values, second, sizeof values);
        else
            run(scan->kernel, STRETCH, first, second, NULL, NULL, values);
        known &= finite_in(values);

        const unsigned deep = isnan(start) ? known & outside(p, 0, NAN, reference) : 0;
        if (deep) {
            const int i = lowest_bit(deep), is_first = reference == -INFINITY;
            move_down(&above, p, values, known, i);
            start = is_first ? values[i] : on_line(above.p, above.value, p[i], values[i], reference);
            if (isnan(start))
                return SEAEOS_DONE;
            above = (struct point){is_first ? p[i] : reference, start};
            known = deep;
        }
        const unsigned crossed = known & outside(values, start, fall, rise);
        const int end = crossed ? lowest_bit(crossed) : STRETCH;
        move_down(&above, p, values, known, end);
        if (crossed) {
            const double change = values[end] - start;
            column->results[0][0] =
                on_line(above.value - start, above.p, change, p[end], change > 0 ? rise : fall);
            return SEAEOS_DONE;
        }
    }
    return isnan(above.p) ? SEAEOS_TOO_FEW_LEVELS : isnan(start) ? SEAEOS_TOO_SHALLOW : SEAEOS_DONE;
}

#endif
