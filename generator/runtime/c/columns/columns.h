/* Scans down one column: interpolation, and integrals. _scan_rules.py gives their rules. */
#ifndef COLUMNS_H
#define COLUMNS_H

#include "../pointwise/kernel.h"

enum method { LINEAR, PCHIP, MRST };

enum {
    DIRECTIONS = 16,
    /* The tabulated Gauss rules: up to this many nodes, for sums of up to this many terms. */
    MOST_NODES = 8,
    LONGEST_RULE = 256,
    MOST_LATTICE_POINTS = 1000000,
};

/* How a column ended. A positive number is the level at which its pressure failed to increase. */
enum { DONE = 0, TOO_FEW_LEVELS = -1, TOO_SHALLOW = -2, TOO_MANY_POINTS = -3, NO_MEMORY = -4 };

struct scan {
    enum method method;
    int curves; /* 1 or 2 */
    int fewest_levels;
    int holds_below; /* below the last level its values hold, and are not NaN */
    double factor;   /* MRST's weight of the first curve */
    /* With an integrand, it integrates from `reference`; else it interpolates to the targets. */
    const struct kernel *integrand;
    double reference, end, spacing;
    int to_end; /* the one result is the integral at `end`, and not that at each level */
    const struct kernel *freezing_point; /* for MRST's freezing rules, or NULL */
    const double *directions;            /* cosines, then sines */
    const double *rules;                 /* [terms][nodes][positions, weights][MOST_NODES] */
};

/* Contiguous, with gaps as NaN. `targets` is also an integrand's fourth argument, if it has one. */
struct column {
    size_t levels, target_count;
    const double *p, *y[2], *targets;
    double *results[2];
};

/* Memory that one thread keeps from column to column. */
struct workspace {
    double *memory;
    size_t size;
};

typedef int column_scan(const struct scan *, const struct column *, struct workspace *);

#endif
