/* The curves through a column, at other pressures. */
#ifndef INTERPOLATION_H
#define INTERPOLATION_H

#include "levels.h"

/* The curves from `first` on go to the results. */
static int read_curves(const struct scan *scan, const struct column *column,
                       struct workspace *workspace, struct curve curve, int first)
{
    fit(scan, scan->method, &curve);
    const double top = curve.p[0], bottom = curve.p[curve.n - 1];
    if (scan->method == SEAEOS_MRST && scan->freezing_point) {
        struct freezing_test test;
        int is_cold = 0;
        for (size_t k = 0; k < curve.n - 1; k++)
            is_cold |= may_freeze(&curve, k);
        if (is_cold) {
            begin_test(&test, &curve);
            for (size_t i = 0; i < column->target_count; i++) {
                const double p = column->targets[i];
                if (top < p && p < bottom && may_freeze(&curve, layer_of(&curve, p)))
                    add_to_test(&test, scan, &curve, layer_of(&curve, p), p);
            }
            end_test(&test, scan, &curve);
        }
    }
    for (size_t i = 0, k = 0; i < column->target_count; i++) {
        if (must_stop_at(i, workspace))
            return SEAEOS_STOPPED;
        const double p = column->targets[i] < top ? top : column->targets[i];
        k = layer_near(&curve, p, k);
        const double t = parameter_at(&curve, scan->method, k, p);
        const int holds = p == bottom || scan->holds_below;
        workspace->is_suspect |= top - column->targets[i] > FARTHEST_CARRIED && !scan->any_sign;
        for (int which = first; which < scan->curves; which++)
            column->results[which - first][i] = p < bottom ? value_at(&curve, which, k, t)
                                                : p >= bottom && holds ? curve.y[which][curve.n - 1]
                                                                       : NAN;
    }
    return SEAEOS_DONE;
}

static int interpolate(const struct scan *scan, const struct column *column,
                       struct workspace *workspace)
{
    struct curve curve;
    const int status = read_levels(scan, column, workspace, &curve);
    return status == SEAEOS_DONE ? read_curves(scan, column, workspace, curve, 0) : status;
}

/* MR-PCHIP of one property is MRST with a first curve that rises evenly from level to level, by the
 * property's greatest step. With kernels, the property is `kernel` of the data and p, and the
 * result is `then` of the curve and the targets. */
static int interpolate_rotated(const struct scan *scan, const struct column *column,
                               struct workspace *workspace)
{
    struct curve curve;
    int status = read_levels(scan, column, workspace, &curve);
    if (status != SEAEOS_DONE)
        return status;
    double *y = curve.y[1], *result = column->results[0], step = 0;
    if (scan->kernel)
        run(scan->kernel, curve.n, curve.y[0], curve.p, NULL, NULL, y);
    for (size_t k = 1; k < curve.n; k++)
        step = fabs(y[k] - y[k - 1]) > step ? fabs(y[k] - y[k - 1]) : step;
    for (size_t k = 0; k < curve.n; k++)
        curve.y[0][k] = (double)k * step;
    struct scan of_two = *scan;
    of_two.curves = 2;
    status = read_curves(&of_two, column, workspace, curve, 1);
    if (status == SEAEOS_DONE && scan->then)
        apply(scan->then, column->target_count, (const double *[]){result, column->targets, result});
    return status;
}

#endif
