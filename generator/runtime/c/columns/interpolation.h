/* The curves through a column, at other pressures. */
#ifndef INTERPOLATION_H
#define INTERPOLATION_H

#include "levels.h"

enum { TARGETS_AT_ONCE = 1 << 16 };

static int interpolate(const struct scan *scan, const struct column *column,
                       struct workspace *workspace)
{
    struct curve curve;
    const int status = read_levels(scan, column, workspace, &curve);
    if (status != SEAEOS_DONE)
        return status;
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
    for (size_t i = 0; i < column->target_count; i++) {
        if (i % TARGETS_AT_ONCE == TARGETS_AT_ONCE - 1 &&
            must_stop(workspace->watch, workspace->slot))
            return SEAEOS_STOPPED;
        const double p = column->targets[i] < top ? top : column->targets[i];
        const size_t k = layer_of(&curve, p);
        const double t = parameter_at(&curve, scan->method, k, p);
        const int holds = p == bottom || scan->holds_below;
        for (int which = 0; which < scan->curves; which++)
            column->results[which][i] = p < bottom             ? value_at(&curve, which, k, t)
                                        : p >= bottom && holds ? curve.y[which][curve.n - 1]
                                                               : NAN;
    }
    return SEAEOS_DONE;
}

#endif
