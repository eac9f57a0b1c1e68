/* A scan of every column of arrays of any strides, shared among threads. */
#ifndef SCANS_H
#define SCANS_H

#include <stdint.h>

#include "columns.h"

/* The last axis runs down the columns. An operand that is absent has a length of 0. */
struct operand {
    char *data;
    const intptr_t *strides;
    intptr_t length;
    int is_single;
};

struct scan_call {
    column_scan *run;
    struct scan scan;
    int dimensions; /* but for the last */
    const intptr_t *shape;
    intptr_t columns, claimed;
    struct operand p, y[2], targets, results[2];
    int *statuses;
};

void scan_columns(struct scan_call *call, int threads);

#endif
