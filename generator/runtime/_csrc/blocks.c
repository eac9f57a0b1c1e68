/* Compiled for each instruction set. The compiler vectorises the copies. */
#include "blocks.h"

#include <math.h>
#include <string.h>

#include "atlas.h"

#define INLINE static inline __attribute__((always_inline))

enum { BLOCK = 512, SHORTEST_LEVEL = 32, CACHE_LINE = 64 };

typedef union {
    double doubles[BLOCK];
    float floats[BLOCK];
} __attribute__((aligned(CACHE_LINE))) buffer;

INLINE intptr_t size_of(int is_single) { return is_single ? sizeof(float) : sizeof(double); }

INLINE double get(const char *from, int is_single)
{
    return is_single ? *(const float *)from : *(const double *)from;
}

INLINE void put(char *to, int is_single, double value)
{
    if (is_single)
        *(float *)to = (float)value;
    else
        *(double *)to = value;
}

INLINE void copy_as(char *restrict to, intptr_t to_step, int to_single, const char *from,
                    intptr_t step, int is_single, intptr_t count)
{
    if (step != size_of(is_single) || to_step != size_of(to_single)) {
        for (intptr_t i = 0; i < count; i++)
            put(to + i * to_step, to_single, get(from + i * step, is_single));
        return;
    }
    for (intptr_t i = 0; i < count; i++)
        put(to + i * size_of(to_single), to_single, get(from + i * size_of(is_single), is_single));
}

static void copy(char *to, intptr_t to_step, int to_single, const char *from, intptr_t step,
                 int is_single, intptr_t count)
{
    if (to_single && is_single)
        copy_as(to, to_step, 1, from, step, 1, count);
    else if (to_single)
        copy_as(to, to_step, 1, from, step, 0, count);
    else if (is_single)
        copy_as(to, to_step, 0, from, step, 1, count);
    else
        copy_as(to, to_step, 0, from, step, 0, count);
}

/* The next block arrives while the kernel works on this one. */
static void prefetch_next(const char *first, intptr_t step)
{
    if (0 < step && step <= (intptr_t)sizeof(double))
        for (intptr_t byte = BLOCK * step; byte < 2 * BLOCK * step; byte += CACHE_LINE)
            __builtin_prefetch((const void *)((uintptr_t)first + (uintptr_t)byte));
}

/* Copies the values, with NaN under the mask. */
INLINE void hide(char *to, const char *from, int is_single, const char *restrict mask,
                 intptr_t step, intptr_t count)
{
#pragma GCC ivdep
    for (intptr_t i = 0; i < count; i++) {
        const double value = get(from + i * size_of(is_single), is_single);
        put(to + i * size_of(is_single), is_single, mask[i * step] ? NAN : value);
    }
}

/* Marks each value that is NaN, or will be infinite once it is stored. */
INLINE void mark(char *restrict mask, intptr_t step, const char *values, int is_single,
                 int stored_as_single, intptr_t count)
{
    const double overflow = stored_as_single ? 0x1.ffffffp127 : HUGE_VAL;
    for (intptr_t i = 0; i < count; i++)
        mask[i * step] = is_single ? !(fabsf(((const float *)values)[i]) < HUGE_VALF)
                                   : !(fabs(((const double *)values)[i]) < overflow);
}

/* Judged by value too: NumPy's buffering and users' own broadcasts turn one value into copies. */
INLINE int is_level(const char *values, intptr_t size, intptr_t step, intptr_t count)
{
    return count >= SHORTEST_LEVEL &&
           (step == 0 || (!memcmp(values, values + (count - 1) * size, (size_t)size) &&
                          !memcmp(values, values + size, (size_t)((count - 1) * size))));
}

/* Contiguous operands of the kernel's precision are used where they lie. The others, and the last
 * few points, pass through small buffers. */
INLINE void run_span(const struct binding *binding, int single, char *const *data,
                     const intptr_t *steps, intptr_t start, intptr_t end)
{
    const struct kernel *kernel = binding->kernel;
    const intptr_t lanes = kernel->lanes, size = size_of(single);
    const int operands = kernel->inputs + kernel->outputs;
    buffer buffers[MOST_INPUTS + MOST_OUTPUTS], hidden, looked_up;
    struct inputs in = {{NULL}};
    struct outputs out = {{NULL}};

    for (intptr_t done = start, count; done < end; done += count) {
        const intptr_t left = end - done;
        count = left >= BLOCK ? BLOCK : left >= lanes ? left & -lanes : left;
        const intptr_t padded = count < lanes ? lanes : count;

        for (int i = 0; i < operands; i++) {
            char *first = data[i] + done * steps[i], *own = (char *)&buffers[i];
            const int is_single = binding->singles >> i & 1;
            const int in_place = steps[i] == size && count == padded && is_single == single;
            if (i >= kernel->inputs) {
                out.at[i - kernel->inputs] = in_place && !kernel->is_condition ? first : own;
                continue;
            }
            in.at[i] = in_place ? first : own;
            if (in_place || (steps[i] == 0 && done > start))
                continue;
            copy(own, size, single, first, steps[i], is_single, count);
            for (intptr_t lane = count; lane < lanes; lane++)
                memcpy(own + lane * size, own, (size_t)size);
            if (left > BLOCK)
                prefetch_next(first, steps[i]);
        }

        const int fixed = kernel->level_input;
        int level = kernel->level_loop && is_level(in.at[fixed], size, steps[fixed], count);
        if (binding->is_masked) {
            const int land = kernel->land_input;
            const char *mask = data[operands] + done * steps[operands];
            if (steps[operands] == 1)
                hide((char *)&hidden, in.at[land], single, mask, 1, count);
            else
                hide((char *)&hidden, in.at[land], single, mask, steps[operands], count);
            for (intptr_t lane = count; lane < lanes; lane++)
                put((char *)&hidden + lane * size, single, NAN);
            if (left > BLOCK && in.at[land] != &buffers[land])
                prefetch_next(in.at[land], size);
            in.at[land] = &hidden;
            level &= land != fixed;
        }
        if (kernel->atlas.field >= 0) {
            look_up(kernel->atlas.field, kernel->lanes, (size_t)padded, in.at[kernel->atlas.p],
                    in.at[kernel->atlas.lon], in.at[kernel->atlas.lat], looked_up.doubles);
            in.at[kernel->inputs] = &looked_up;
        }

        (level ? kernel->level_loop : kernel->loop)((size_t)padded, in, out);

        for (int i = 0, j = kernel->inputs, k = operands + 1; j < operands; i++, j++, k++) {
            char *first = data[j] + done * steps[j];
            const int is_single = binding->singles >> j & 1;
            if (kernel->is_condition)
                for (intptr_t n = 0; n < count; n++)
                    first[n * steps[j]] = buffers[j].doubles[n] != 0;
            else if (out.at[i] != first)
                copy(first, steps[j], is_single, out.at[i], size, single, count);
            if (binding->is_masked && steps[k] == 1)
                mark(data[k] + done, 1, out.at[i], single, is_single, count);
            else if (binding->is_masked)
                mark(data[k] + done * steps[k], steps[k], out.at[i], single, is_single, count);
        }
    }
}

line_run NAME_FOR(run_line, ISA);

void NAME_FOR(run_line, ISA)(const struct binding *binding, char *const *data,
                             const intptr_t *steps, intptr_t count)
{
    /* A few points go first, so that the vectors of a long run do not straddle cache lines. */
    const struct kernel *kernel = binding->kernel;
    const intptr_t gap = (intptr_t)(-(uintptr_t)data[kernel->inputs] % CACHE_LINE);
    const intptr_t ends[] = {0, count < 2 * BLOCK ? 0 : gap / size_of(kernel->is_single), count};
    for (int part = !ends[1]; part < 2; part++)
        if (kernel->is_single)
            run_span(binding, 1, data, steps, ends[part], ends[part + 1]);
        else
            run_span(binding, 0, data, steps, ends[part], ends[part + 1]);
}
