/* What a scan down one column is told. A scan knows no physics: it is given kernels. */
#ifndef SCAN_H
#define SCAN_H

#include "../pointwise/kernel.h"
#include "../pointwise/pool.h"
#include "../seaeos.h"
#include "../shared.h"

/* profiles/scan.py, in the Python library, describes each field. */
struct scan {
    int kind, curves, fewest_levels, holds_below, to_end, smoothness;
    double excess, deepest_start, thinnest, skin;
    /* These follow from a call's options. */
    enum seaeos_method method;
    enum seaeos_label label;
    double factor, reference, end, spacing;
    /* These follow from its instruction set. */
    const struct kernel *kernel, *then, *freezing_point;
};

/* The arrays that a scan may take, and then up to two results. */
enum { VERTICAL, FIRST, SECOND, TARGETS, LABELS, ROLES, OPERANDS = ROLES + 2 };

/* A row of the generated table. */
struct seaeos_column_function {
    const char *name, *kernel, *then, *freezing_point;
    int roles[ROLES]; /* which of the function's arrays has each role, or -1 */
    int results;
    struct seaeos_options defaults;
    struct scan scan;
};

/* Contiguous, with gaps as NaN. `targets` is also an integrand's fourth argument, if it has one. */
struct column {
    size_t levels, target_count;
    const double *p, *y[2], *targets, *labels;
    double *results[2];
};

/* Memory that grows when it must, and is never given back until the call ends. */
struct store {
    double *memory;
    size_t size;
};

/* What one thread keeps from column to column. A scan that runs another has a store of its own. */
struct workspace {
    struct store curve, outer;
    struct watch *watch;
    int slot;
};

/* Returns the column's status. */
typedef int column_scan(const struct scan *, const struct column *, struct workspace *);

#endif
