/* Run a kernel over a line of points, whose operands have any stride and either precision. */
#ifndef BLOCKS_H
#define BLOCKS_H

#include <stdint.h>

#include "kernel.h"

enum { MOST_OPERANDS = 2 * (MOST_INPUTS + MOST_OUTPUTS) };

/* The operands are the inputs and the outputs. If there are `masks`, those follow, and then a mask
 * for each output, all as bytes; the kernel must then be no condition. */
struct binding {
    const struct kernel *kernel;
    uint64_t singles; /* bit i says that operand i is of floats */
    int masks;
};

/* `steps` are in bytes. */
typedef void line_run(const struct binding *binding, char *const *data, const intptr_t *steps,
                      intptr_t count);

#endif
