/* A kernel's integral down a column, by the trapezoid rule on a lattice. */
#ifndef INTEGRAL_H
#define INTEGRAL_H

#include "lattice.h"
#include "levels.h"

/* Makes p a level, which lies on the curve and leaves it as it is. Returns its index. */
static size_t split_at(const struct scan *scan, struct curve *curve, double p)
{
    const size_t k = layer_of(curve, p), after = curve->n - k - 1;
    if (p == curve->p[k] || p == curve->p[k + 1])
        return k + (p != curve->p[k]);
    const double t = parameter_at(curve, scan->method, k, p);
    double *levels[] = {curve->p, curve->y[0], curve->y[1]};
    const double values[] = {p, value_at(curve, 0, k, t), value_at(curve, 1, k, t)};
    for (int i = 0; i < 3; i++) {
        memmove(levels[i] + k + 2, levels[i] + k + 1, after * sizeof(double));
        levels[i][k + 1] = values[i];
    }
    for (int i = 0; i < LAYER_ARRAYS; i++)
        memmove(curve->layer[i] + k + 1, curve->layer[i] + k, after * sizeof(double));
    curve->n++;
    return k + 1;
}

static void test_lattice_for_freezing(const struct scan *scan, struct curve *curve)
{
    const double marks[] = {scan->reference, scan->end}, H = scan->spacing, origin = curve->p[0];
    struct freezing_test test;
    begin_test(&test, curve);
    for (size_t k = 0; k < curve->n - 1; k++) {
        if (!may_freeze(curve, k))
            continue;
        const double a = curve->p[k], b = curve->p[k + 1];
        vec count;
        const double first = LANE(lattice_points(splat(a), splat(b), origin, H, &count), 0);
        for (double m = 0; m < LANE(count, 0); m++)
            add_to_test(&test, scan, curve, k, origin + H * (first + m));
        for (int i = 0; i < 2; i++)
            if (a < marks[i] && marks[i] < b)
                add_to_test(&test, scan, curve, k, marks[i]);
    }
    end_test(&test, scan, curve);
}

/* Whether the levels will not do as nodes by themselves. The first `added` are on the lattice. */
static int needs_lattice(const struct scan *scan, const struct curve *curve, size_t added)
{
    int has_gap = 0, has_reference = 0, has_end = 0;
    for (size_t k = added; k < curve->n - 1 && !has_gap; k++)
        has_gap |= curve->p[k + 1] - curve->p[k] > scan->spacing;
    for (size_t k = 0; k < curve->n && !has_gap; k++) {
        has_reference |= curve->p[k] == scan->reference;
        has_end |= curve->p[k] == scan->end;
    }
    return has_gap || !has_reference || !has_end;
}

/* Reads the column, with levels of its top water added from the reference down to its first. */
static int extend_to_reference(const struct scan *scan, const struct column *column,
                               struct workspace *workspace, struct curve *curve, size_t *added)
{
    const double H = scan->spacing;
    size_t top = 0;
    while (top < column->levels && !is_level(column, top, 2))
        top++;
    double count = 0;
    if (top < column->levels && scan->reference < column->p[top]) {
        count = (column->p[top] - scan->reference) / H;
        count = count > MOST_LATTICE_POINTS ? -1 : (double)(size_t)count + 1;
        while (count > 1 && scan->reference + (count - 1) * H >= column->p[top])
            count--;
    }
    /* They are all alike, so the first and last can stand for them; unless they may be thawed, or
     * the end is among them. */
    const int each = count > 0 && (scan->end > scan->reference ||
                                   (scan->method == SEAEOS_MRST &&
                                    column->y[1][top] < never_freezes_above(scan->reference)));
    *added = count < 0 ? 0 : each || count < 2 ? (size_t)count : 2;
    if (!reserve(curve, workspace, column->levels + *added + 2))
        return SEAEOS_NO_MEMORY;
    const int status = keep_levels(scan, column, *added, curve);
    if (status != SEAEOS_DONE)
        return status;
    workspace->is_suspect |= column->p[top] - scan->reference > FARTHEST_CARRIED;
    for (size_t k = 0; k < *added; k++) {
        curve->p[k] = scan->reference + H * (k + 1 == *added ? count - 1 : (double)k);
        curve->y[0][k] = column->y[0][top];
        curve->y[1][k] = column->y[1][top];
    }
    const double bottom = curve->p[curve->n - 1];
    if (!(scan->reference <= bottom && scan->reference <= scan->end && scan->end <= bottom))
        return SEAEOS_TOO_SHALLOW;
    return count < 0 || (bottom - curve->p[0]) / H > MOST_LATTICE_POINTS ? SEAEOS_TOO_MANY_POINTS : SEAEOS_DONE;
}

static int integrate(const struct scan *scan, const struct column *column,
                     struct workspace *workspace)
{
    struct curve curve;
    size_t added;
    const int status = extend_to_reference(scan, column, workspace, &curve, &added);
    if (status != SEAEOS_DONE)
        return status;
    const double fourth = column->target_count ? column->targets[0] : 0;
    const int has_gap = needs_lattice(scan, &curve, added);
    /* With no lattice the values stand as given; only levels that were left out need a curve. */
    fit(scan, has_gap ? scan->method : SEAEOS_LINEAR, &curve);
    struct scan linear = *scan;
    linear.method = SEAEOS_LINEAR;
    if (has_gap && scan->method == SEAEOS_MRST && scan->freezing_point)
        test_lattice_for_freezing(scan, &curve);
    if (!has_gap)
        scan = &linear;
    const double origin = curve.p[0];
    const int is_whole = curve.n == added + column->levels;
    split_at(scan, &curve, scan->end);
    const size_t reference = split_at(scan, &curve, scan->reference);

    double *f = curve.scratch[0], *sums = curve.scratch[1], *integral = curve.scratch[2];
    for (size_t k = 0; scan->kernel->inputs > 3 && k < whole_vectors(curve.n); k++)
        integral[k] = fourth;
    run(scan->kernel, curve.n, curve.y[0], curve.y[1], curve.p, integral, f);
    if (!has_gap) {
        struct curve top = curve;
        top.n = added ? added : 1;
        sum_layers(scan, &curve, NAN, fourth, f, sums);
        /* A whole vector is written, so the top goes elsewhere first. */
        sum_layers(scan, &top, origin, fourth, f, integral);
        memcpy(sums, integral, (top.n - 1) * sizeof *sums);
    } else {
        sum_layers(scan, &curve, origin, fourth, f, sums);
    }

    double total = integral[reference] = 0;
    for (size_t k = reference; k < curve.n - 1; k++)
        integral[k + 1] = total += sums[k];
    total = 0;
    for (size_t k = reference; k > 0; k--)
        integral[k - 1] = total -= sums[k - 1];

    if (scan->places == FOR_PROFILES) {
        column->results[0][0] = integral[split_at(scan, &curve, scan->end)];
        return SEAEOS_DONE;
    }
    if (is_whole && scan->end == scan->reference) {
        /* Only the reference may have come between the levels. */
        const size_t extra = curve.n - added - column->levels;
        const size_t above = extra ? reference - added : 0;
        memcpy(column->results[0], integral + added, above * sizeof total);
        memcpy(column->results[0] + above, integral + added + above + extra,
               (column->levels - above) * sizeof total);
        return SEAEOS_DONE;
    }
    /* No level that is kept can have a pressure that the curve lacks. */
    for (size_t k = 0, at = added; k < column->levels; k++) {
        const int is_kept = is_level(column, k, 2);
        at += is_kept && curve.p[at] != column->p[k];
        column->results[0][k] = is_kept ? integral[at++] : NAN;
    }
    return SEAEOS_DONE;
}

/* The kernel `then`, if there is one, makes the result of the integral, the curves and p. */
static int integrate_and_finish(const struct scan *scan, const struct column *column,
                                struct workspace *workspace)
{
    const int status = integrate(scan, column, workspace);
    double *result = column->results[0];
    if (status == SEAEOS_DONE && scan->then)
        apply(scan->then, column->levels,
              (const double *[]){result, column->y[0], column->y[1], column->p, result});
    /* The integral is 0 at the reference, even where the integrand has no value. */
    if (status == SEAEOS_DONE && scan->kernel->inputs > 3 && isnan(column->targets[0]))
        for (size_t k = 0; k < (scan->places == FOR_PROFILES ? 1 : column->levels); k++)
            result[k] = NAN;
    return status;
}

#endif
