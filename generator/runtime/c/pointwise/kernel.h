/* What the generated kernels and the loops that run them agree on. */
#ifndef KERNEL_H
#define KERNEL_H

#include <stddef.h>

#include "../contents.h"
#include "../forms.h"

struct range {
    double low, high;
};

struct inputs {
    const void *at[MOST_INPUTS];
    const struct range *ranges; /* one for each argument; or NULL */
};
struct outputs {
    void *at[MOST_OUTPUTS];
};

/* Runs over contiguous arrays whose length n is a multiple of the kernel's lanes. Returns
 * whether any value was outside its argument's range. */
typedef int kernel_loop(size_t n, const struct inputs *in, const struct outputs *out);

struct kernel {
    const char *name;
    int inputs, outputs;
    int is_single; /* its arrays are of floats, not doubles */
    int is_condition;
    int land_input;  /* where this input is NaN, so is every output; or -1 */
    int level_input; /* level_loop serves where this input is the same at every point */
    int lanes;
    kernel_loop *loop, *level_loop;
    /* If `field` is not -1, the loop takes a last input: the atlas at three of the others. */
    struct {
        int field, p, lon, lat;
    } atlas;
};

enum { ATLAS_SAAR, ATLAS_deltaSA };
#define NO_ATLAS {-1, 0, 0, 0}

#endif
