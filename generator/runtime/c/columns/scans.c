/* Every scan down one column. It is compiled for each instruction set. */
#define SINGLE 0
#include "integral.h"
#include "interpolation.h"
#include "mixed_layer.h"
#include "surfaces.h"
#include "uniform_layers.h"

int NAME_FOR(scan_column, ISA)(const struct scan *scan, const struct column *column,
                               struct workspace *workspace)
{
    static column_scan *const scans[] = {
        [INTERPOLATION] = interpolate,    [INTEGRAL] = integrate_and_finish,
        [MIXED_LAYER] = find_mixed_layer, [UNIFORM_LAYERS] = stack_layers,
        [ON_SURFACES] = on_surfaces,      [ON_LAYERS] = on_layers,
    };
    return scans[scan->kind](scan, column, workspace);
}
