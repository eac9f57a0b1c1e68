/* Run a kernel over a line of points, whose operands have any stride and either precision. */
#ifndef BLOCKS_H
#define BLOCKS_H

#include <stdint.h>

#include "kernel.h"

enum { MOST_OPERANDS = MOST_INPUTS + 1 + 2 * MOST_OUTPUTS };

/* The operands are the inputs and the outputs. If `is_masked`, there follow the inputs' mask and
 * one for each output, as bytes; the kernel must then have a land_input. */
struct binding {
    const struct kernel *kernel;
    uint64_t singles; /* bit i says that operand i is of floats */
    int is_masked;
};

/* `steps` are in bytes. */
typedef void line_run(const struct binding *binding, char *const *data, const intptr_t *steps,
                      intptr_t count);

#endif
