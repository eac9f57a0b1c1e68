/* Every scan down one column, and the loop over columns. It is compiled for each instruction set. */
#define SINGLE 0
#include "crossings.h"
#include "integral.h"
#include "interpolation.h"
#include "mixed_layer.h"
#include "order.h"
#include "stabilising.h"
#include "surfaces.h"
#include "uniform_layers.h"

static int scan_column(const struct scan *scan, const struct column *column,
                       struct workspace *workspace)
{
    static const struct {
        column_scan *run;
        int needs_order;
    } kinds[] = {
        [INTERPOLATION] = {interpolate, 1},    [ROTATED] = {interpolate_rotated, 1},
        [INTEGRAL] = {integrate_and_finish, 1}, [ON_SURFACES] = {on_surfaces, 1},
        [MIXED_LAYER] = {find_mixed_layer, 1}, [THRESHOLD] = {find_threshold, 1},
        [STABILISING] = {stabilise, 1},        [CROSSING] = {find_crossings, 0},
        [UNIFORM_LAYERS] = {stack_layers, 0},  [ON_LAYERS] = {on_layers, 0},
    };
    struct scan with_own;
    if (column->own[0] && scan->kind != STABILISING) {
        with_own = *scan;
        set_reference(&with_own, isfinite(*column->own[0]) ? *column->own[0] : NAN);
        scan = &with_own;
    }
    column_scan *run_scan = kinds[scan->kind].run;
    const int status = run_scan(scan, column, workspace);
    return status > 0 && kinds[scan->kind].needs_order
               ? scan_in_order(run_scan, scan, column, workspace, status)
               : status;
}

#include "bundles_body.h"
