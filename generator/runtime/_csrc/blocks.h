/* Run a kernel over operands of any stride, as a ufunc's inner loop does. */
#ifndef BLOCKS_H
#define BLOCKS_H

#include <numpy/npy_common.h>

#include "kernel.h"

enum { MOST_LANES = 8 };

/* One ufunc. Bit i of `singles` says that input i is float32. */
struct binding {
    const struct kernel *kernel;
    unsigned singles;
    void *data[1];
    char types[MOST_INPUTS + MOST_OUTPUTS];
};

/* `data` is a binding. */
void run_kernel(char **args, npy_intp const *dimensions, npy_intp const *steps, void *data);
/* If the kernel takes the atlas's value, finds it and puts it among the inputs. */
void add_look_up(const struct kernel *kernel, size_t n, struct inputs *in, double *buffer);
void clear_flags(void);

#endif
