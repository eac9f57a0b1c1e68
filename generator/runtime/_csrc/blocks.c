#include "blocks.h"

#include <fenv.h>
#include <stdint.h>
#include <string.h>

#include "atlas.h"

enum { BLOCK = 512, SHORTEST_LEVEL = 32, CACHE_LINE = 64 };

/* Converts whole groups of contiguous floats, and returns how many. */
static inline __attribute__((always_inline)) npy_intp widen(double *restrict to, const float *from,
                                                            npy_intp count)
{
    enum { GROUP = CACHE_LINE / sizeof(float) };
    npy_intp i = 0;
    for (; i + GROUP <= count; i += GROUP) {
        /* The next block arrives while the kernel works on this one. */
        __builtin_prefetch((const void *)((uintptr_t)(from + i) + BLOCK * sizeof(float)));
#pragma GCC unroll 16
        for (int lane = 0; lane < GROUP; lane++)
            to[i + lane] = from[i + lane];
    }
    return i;
}

#ifdef __x86_64__
__attribute__((target("avx2")))
#endif
static npy_intp widen_by_four(double *restrict to, const float *from, npy_intp count)
{
    return widen(to, from, count);
}

/* Copies `count` values, and repeats the last up to `lanes`. */
static void gather(double *restrict to, const char *from, npy_intp step, int is_single,
                   npy_intp count, npy_intp lanes)
{
    npy_intp i = 0;
    if (is_single && step == sizeof(float))
        i = lanes >= 4 ? widen_by_four(to, (const float *)from, count)
                       : widen(to, (const float *)from, count);
    for (; i < count; i++)
        to[i] = is_single ? *(const float *)(from + i * step) : *(const double *)(from + i * step);
    for (; i < lanes; i++)
        to[i] = to[count - 1];
}

static void scatter(char *to, npy_intp step, const double *from, npy_intp count, int as_bool)
{
    if (as_bool)
        for (npy_intp i = 0; i < count; i++)
            *(npy_bool *)(to + i * step) = from[i] != 0;
    else
        for (npy_intp i = 0; i < count; i++)
            *(double *)(to + i * step) = from[i];
}

/* Judged by value too: NumPy's buffering and users' own broadcasts turn one value into copies. */
static int is_level(const double *values, npy_intp step, npy_intp count)
{
    return count >= SHORTEST_LEVEL &&
           (step == 0 || (values[0] == values[count - 1] &&
                          !memcmp(values, values + 1, (size_t)(count - 1) * sizeof *values)));
}

/* NumPy warns of whatever flags a loop leaves. NaN for land and infinite limits are answers. */
void clear_flags(void)
{
    const int raised = fetestexcept(FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW);
    if (raised)
        feclearexcept(raised);
}

void add_look_up(const struct kernel *kernel, size_t n, struct inputs *in, double *buffer)
{
    if (kernel->atlas.field < 0)
        return;
    const double **at = in->at;
    look_up(kernel->atlas.field, kernel->lanes, n, at[kernel->atlas.p], at[kernel->atlas.lon],
            at[kernel->atlas.lat], buffer);
    at[kernel->inputs] = buffer;
}

/* Contiguous doubles are used where they lie; other operands, and the last few points, pass
 * through small buffers. */
static void run_span(const struct binding *binding, char **args, npy_intp const *steps,
                     npy_intp start, npy_intp end)
{
    const struct kernel *kernel = binding->kernel;
    const npy_intp lanes = kernel->lanes;
    double buffers[MOST_INPUTS + MOST_OUTPUTS][BLOCK] __attribute__((aligned(CACHE_LINE)));
    struct inputs in = {{NULL}};
    struct outputs out = {{NULL}};

    for (npy_intp done = start, count; done < end; done += count) {
        const npy_intp left = end - done;
        count = left >= BLOCK ? BLOCK : left >= lanes ? left & -lanes : left;
        const npy_intp padded = count < lanes ? lanes : count;

        for (int i = 0; i < kernel->inputs; i++) {
            const char *first = args[i] + done * steps[i];
            const int is_single = binding->singles >> i & 1;
            const int in_place = steps[i] == sizeof(double) && count == padded && !is_single;
            if (!in_place && (steps[i] != 0 || done == start))
                gather(buffers[i], first, steps[i], is_single, count, lanes);
            in.at[i] = in_place ? (const double *)first : buffers[i];
        }
        for (int i = 0, j = kernel->inputs; i < kernel->outputs; i++, j++) {
            const int in_place =
                steps[j] == sizeof(double) && count == padded && !kernel->is_condition;
            out.at[i] = in_place ? (double *)(args[j] + done * steps[j]) : buffers[j];
        }

        double looked_up[BLOCK] __attribute__((aligned(CACHE_LINE)));
        add_look_up(kernel, (size_t)padded, &in, looked_up);

        const int fixed = kernel->level_input;
        const int level = kernel->level_loop && is_level(in.at[fixed], steps[fixed], count);
        (level ? kernel->level_loop : kernel->loop)((size_t)padded, in, out);

        for (int i = 0, j = kernel->inputs; i < kernel->outputs; i++, j++)
            if (out.at[i] == buffers[j])
                scatter(args[j] + done * steps[j], steps[j], buffers[j], count,
                        kernel->is_condition);
    }
}

void run_kernel(char **args, npy_intp const *dimensions, npy_intp const *steps, void *data)
{
    const struct binding *binding = data;
    /* A few points go first, so that the vectors of a long run do not straddle cache lines. */
    const npy_intp total = dimensions[0];
    const uintptr_t result = (uintptr_t)args[binding->kernel->inputs];
    const npy_intp head = total < 2 * BLOCK ? 0 : (npy_intp)(-result % CACHE_LINE / sizeof(double));
    run_span(binding, args, steps, 0, head);
    run_span(binding, args, steps, head, total);
    clear_flags();
}
