/* Run a kernel over a line of points, whose operands have any stride and either precision. */
#ifndef BLOCKS_H
#define BLOCKS_H

#include <stdint.h>

#include "kernel.h"

enum {
    MOST_OPERANDS = 2 * (MOST_INPUTS + MOST_OUTPUTS),
    /* A block of one operand. The plain form keeps its blocks on the stack. */
    BLOCK_BYTES = IS_PLAIN ? 2048 : 4096,
    SCRATCH_BYTES = (MOST_INPUTS + MOST_OUTPUTS + 1) * BLOCK_BYTES
};

/* What a call's inputs must be, to raise no suspicion. */
struct screen {
    struct range ranges[MOST_INPUTS];
    int distinct; /* this input must differ from the next one; or -1 */
};

/* The operands are the inputs and the outputs. If there are `masks`, those follow, as bytes,
 * and what they hide is not screened. If it `applies_masks`, a mask for each output comes last, and
 * the kernel must be no condition. */
struct binding {
    const struct kernel *kernel;
    uint64_t singles; /* bit i says that operand i is of floats */
    int masks, applies_masks;
    int gives_numbers; /* a condition's result is stored as 0.0 or 1.0, and not as a byte */
    const struct screen *screen; /* or NULL */
    int *is_suspect;             /* set to 1 if a value fails the screen; threads share it */
};

/* `steps` are in bytes. */
typedef void line_run(const struct binding *binding, char *const *data, const intptr_t *steps,
                      intptr_t count);

#endif
