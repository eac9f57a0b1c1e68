/* What a scan down one column is told. A scan knows no physics: it is given kernels. */
#ifndef SCAN_H
#define SCAN_H

#include "../pointwise/kernel.h"
#include "../pointwise/pool.h"
#include "../seaeos.h"
#include "../shared.h"

/* profiles/scan.py, in the Python library, describes each field. */
struct scan {
    int kind, places, curves, fewest_levels, holds_below, smoothness, any_sign, passes;
    double excess, either_way, deepest_start, thinnest, skin, least;
    /* These follow from a call's options. */
    enum seaeos_method method;
    enum seaeos_label label;
    enum seaeos_criterion criterion;
    int sorts;
    double factor, threshold, reference, end, spacing;
    /* These follow from its instruction set. */
    const struct kernel *kernel, *then, *freezing_point;
};

/* An array for each role, and then up to two results. */
enum { OPERANDS = ROLES + 2 };

/* A row of the generated table. */
struct seaeos_column_function {
    const char *name, *kernel, *then, *freezing_point;
    int roles[PER_COLUMN]; /* which of the function's arrays has each role, or -1 */
    int results;
    struct seaeos_options defaults;
    struct scan scan;
};

/* Contiguous, with gaps as NaN. `targets` is also an integrand's fourth argument, if it has one. */
struct column {
    size_t levels, target_count;
    const double *p, *y[2], *targets, *labels;
    double *results[2];
    const double *own[2]; /* the options that this column has for itself; or NULL */
    const double *origin; /* if its levels have been ordered, the index that each had; or NULL */
    int is_in_order;      /* p is known to increase, and to have no gap */
};

/* Memory that grows when it must, and is never given back until the call ends. */
struct store {
    double *memory;
    size_t size;
};

/* What one thread keeps from column to column. A scan that runs another has a store of its own. */
struct workspace {
    struct store curve, outer, ordered;
    struct watch *watch;
    int slot;
    int is_suspect; /* some column deserves a closer look by the caller */
};

/* An integral for each profile runs from the surface to p_ref. */
static inline void set_reference(struct scan *scan, double p_ref)
{
    scan->reference = scan->kind == INTEGRAL && scan->places == FOR_PROFILES ? 0 : p_ref;
    scan->end = p_ref;
}

/* Returns the column's status. */
typedef int column_scan(const struct scan *, const struct column *, struct workspace *);

/* One thread's share of a `struct scan_call`. */
typedef void bundle_work(void *call, int slot);

#endif
