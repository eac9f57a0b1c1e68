/* A scan of every column of arrays of any strides, shared among threads. */
#ifndef BUNDLES_H
#define BUNDLES_H

#include <stdint.h>

#include "../pointwise/instruction_sets.h"
#include "scan.h"

/* An operand that is absent has no data, and a length of 0. Steps are in bytes. */
struct operand {
    char *data;
    const intptr_t *across; /* the step along each of the other dimensions */
    intptr_t step, length;  /* down a column */
    int is_single;
};

struct bound_scan {
    struct scan settings;
    bundle_work *run;
    int results;
    int has_screen;
    struct range ranges[ROLES]; /* a value outside its role's range is suspect */
};

struct scan_call {
    struct bound_scan scan;
    int dimensions; /* not counting the axis down the columns */
    const intptr_t *shape;
    intptr_t columns, claimed;
    struct operand operands[OPERANDS];
    int *statuses;
    int is_suspect, has_number; /* whether any input is suspect, and any result is not NaN */
    struct watch *watch;
};

/* Gives NULL if there is no such function. */
const struct seaeos_column_function *find_column_function(const char *name);

void bind_scan(const struct seaeos_column_function *function, const struct instruction_set *set,
               struct bound_scan *scan);

/* These two give 0 if the options, or the operands' lengths, do not suit the scan. */
int set_options(struct bound_scan *scan, const struct seaeos_options *options);
int fits_scan(const struct scan_call *call);

void scan_columns(struct scan_call *call, int threads);

#endif
