/* The block loop, in the precision that SINGLE chooses. The compiler vectorises the copies. */
#include "blocks.h"

#include <string.h>

#include "pool.h"
#include "screen.h"
#if HAS_ATLAS
#include "../atlas/look_up.h"
#endif

enum {
    BLOCK = BLOCK_BYTES / sizeof(real),
    STRETCH = BLOCK / 32, /* land is skipped in these */
    SHORTEST_LEVEL = 32,
};

typedef real buffer[BLOCK] ALIGNED;

/* The second loop of each pair has a step that the compiler knows. */
#define GATHER(type)                                        \
    if (step != sizeof(type))                               \
        for (intptr_t i = 0; i < count; i++)                \
            to[i] = (real)*(const type *)(from + i * step); \
    else                                                    \
        for (intptr_t i = 0; i < count; i++)                \
            to[i] = (real)((const type *)from)[i]
#define SCATTER(type)                                 \
    if (step != sizeof(type))                         \
        for (intptr_t i = 0; i < count; i++)          \
            *(type *)(to + i * step) = (type)from[i]; \
    else                                              \
        for (intptr_t i = 0; i < count; i++)          \
            ((type *)to)[i] = (type)from[i]

/* Copies `count` values, and repeats the first up to a whole vector. */
static void gather(real *restrict to, const char *from, intptr_t step, int is_single,
                   intptr_t count)
{
    if (is_single) {
        GATHER(float);
    } else {
        GATHER(double);
    }
    for (intptr_t lane = count; lane < LANES; lane++)
        to[lane] = to[0];
}

static void scatter(char *restrict to, intptr_t step, int is_single, const real *from,
                    intptr_t count)
{
    if (is_single) {
        SCATTER(float);
    } else {
        SCATTER(double);
    }
}

/* The next block arrives while the kernel works on this one. */
static void prefetch_next(const void *first, intptr_t step)
{
    if (0 < step && step <= (intptr_t)sizeof(double))
        for (intptr_t byte = BLOCK * step; byte < 2 * BLOCK * step; byte += CACHE_LINE)
            PREFETCH((const void *)((uintptr_t)first + (uintptr_t)byte));
}

static void add_mask(char *restrict hidden, const char *mask, intptr_t step, intptr_t count)
{
    if (step != 1)
        for (intptr_t i = 0; i < count; i++)
            hidden[i] |= mask[i * step];
    else
        for (intptr_t i = 0; i < count; i++)
            hidden[i] |= mask[i];
    prefetch_next(mask, step);
}

/* Makes the values NaN where `hidden`, and marks those that are NaN, or infinite once stored. */
INLINE void apply_mask(real *restrict values, const char *hidden, char *restrict marks,
                       intptr_t step, int stored_as_single, intptr_t count)
{
    const real overflow = stored_as_single && !SINGLE ? (real)0x1.ffffffp127 : INFINITY;
    intptr_t i = 0;
#if BYTES == 64
    for (; step == 1 && i + LANES <= count; i += LANES) {
        __m128i bytes = {0};
        memcpy(&bytes, hidden + i, LANES);
        const vec value = pick((mask)_mm_test_epi8_mask(bytes, bytes), splat(NAN), load(values + i));
        *(unaligned_vec *)(values + i) = value;
        bytes = _mm_maskz_set1_epi8((__mmask16)~below(magnitude(value), splat(overflow)), 1);
        memcpy(marks + i, &bytes, LANES);
    }
#endif
    for (; i < count; i++) {
        const real given = values[i], value = hidden[i] ? NAN : given;
        values[i] = value;
        marks[i * step] = !((real)fabs(value) < overflow);
    }
}

/* Judged by value too: NumPy's buffering and users' own broadcasts turn one value into copies. */
static int is_level(const real *values, intptr_t step, intptr_t count)
{
    return count >= SHORTEST_LEVEL &&
           (step == 0 || (values[0] == values[count - 1] &&
                          !memcmp(values, values + 1, (size_t)(count - 1) * sizeof *values)));
}

/* A bit for each stretch that is all hidden. */
static uint64_t stretches_hidden(const char *hidden, intptr_t count)
{
    uint64_t land = 0;
    for (intptr_t n = 0; n < count / STRETCH; n++) {
        uint64_t words[STRETCH / 8], all = UINT64_MAX;
        memcpy(words, hidden + n * STRETCH, STRETCH);
        for (int i = 0; i < STRETCH / 8; i++)
            all &= words[i];
        land |= (uint64_t)(all == UINT64_C(0x0101010101010101)) << n;
    }
    return land;
}

/* Whether to look for land in the next block, by eight samples of this one, which is in cache: to
 * read ahead of the kernel would stall it. Most kernels of floats are so quick that only much land
 * pays. */
static int expects_land(const struct kernel *kernel, const real *values)
{
    int runs = 0;
    for (intptr_t i = 2 * STRETCH; i < BLOCK; i += 4 * STRETCH) {
        int gaps = 0;
        for (intptr_t n = i; n < i + 4; n++)
            gaps += isnan(values[n]) != 0;
        runs += gaps == 4;
    }
    return runs > (SINGLE && kernel->atlas.field < 0 ? 4 : 0);
}

/* A bit for each stretch that is all NaN. */
static uint64_t stretches_of_nan(const real *values, intptr_t count)
{
    uint64_t land = 0;
    for (intptr_t n = 0; n < count / STRETCH; n++) {
        mask is_number = {0};
        for (intptr_t i = n * STRETCH; i < (n + 1) * STRETCH; i += LANES)
            is_number |= at_most(load(values + i), load(values + i));
        land |= (uint64_t)!any_of(is_number) << n;
    }
    return land;
}

/* Runs the loop, after it has filled the input that comes from the atlas, if there is one. */
static int run_loop(const struct kernel *kernel, kernel_loop *loop, intptr_t count,
                    const struct inputs *in, const struct outputs *out)
{
#if HAS_ATLAS
    if (kernel->atlas.field >= 0)
        look_up(kernel->atlas.field, (size_t)count, in->at[kernel->atlas.p],
                in->at[kernel->atlas.lon], in->at[kernel->atlas.lat],
                (real *)in->at[kernel->inputs]);
#else
    (void)kernel;
#endif
    return loop((size_t)count, in, out);
}

/* Runs the loop over all but the land, whose results are NaN. A test within the loop would cost it
 * a fifth of its speed. */
static int run_at_sea(const struct kernel *kernel, kernel_loop *loop, uint64_t land,
                      intptr_t count, const struct inputs *in, const struct outputs *out)
{
    int is_outside = 0;
    struct inputs from = *in;
    struct outputs to = *out;
    for (intptr_t start = 0, end; start < count; start = end) {
        const uint64_t ahead = land >> start / STRETCH, changes = ahead & 1 ? ~ahead : ahead;
        end = changes ? start + lowest_bit(changes) * STRETCH : count;
        for (int i = 0; i < kernel->outputs; i++) {
            real *results = to.at[i] = (real *)out->at[i] + start;
            for (intptr_t n = 0; ahead & 1 && n < end - start; n += LANES)
                store(results + n, splat(NAN));
        }
        for (int i = 0; i < kernel->inputs + (kernel->atlas.field >= 0); i++)
            from.at[i] = (const real *)in->at[i] + start;
        if (!(ahead & 1))
            is_outside |= run_loop(kernel, loop, end - start, &from, &to);
    }
    return is_outside;
}

/* The kernel's loop has said whether any value `is_outside` its range, but it knows no masks. */
static int fails_screen(const struct binding *binding, const struct inputs *in, int is_outside,
                        const char *hidden, intptr_t count)
{
    const struct screen *screen = binding->screen;
    int fails = is_outside && !binding->masks;
    for (int i = 0; is_outside && binding->masks && i < binding->kernel->inputs; i++)
        fails |= any_seen_outside(in->at[i], hidden, count, screen->ranges[i]);
    return fails || (screen->distinct >= 0 &&
                     any_equal(in->at[screen->distinct], in->at[screen->distinct + 1],
                               binding->masks ? hidden : NULL, count));
}

/* Contiguous operands of the kernel's precision are used where they lie. The others, and the last
 * few points, pass through small buffers. */
static void run_span(const struct binding *binding, char *const *data, const intptr_t *steps,
                     intptr_t start, intptr_t end)
{
    const struct kernel *kernel = binding->kernel;
    const int operands = kernel->inputs + kernel->outputs;
    const int land_input = kernel->land_input, fixed = kernel->level_input;
    const int gives_bytes = kernel->is_condition && !binding->gives_numbers;
#if IS_PLAIN
    buffer buffers[SCRATCH_BYTES / BLOCK_BYTES];
#else
    buffer *buffers = thread_scratch();
#endif
    char hidden[BLOCK] ALIGNED;
    struct inputs in = {{NULL}, binding->screen ? binding->screen->ranges : NULL};
    struct outputs out = {{NULL}};
    int looks_for_land = 0;

    for (intptr_t done = start, count; done < end; done += count) {
        const intptr_t left = end - done;
        count = left >= BLOCK ? BLOCK : left >= LANES ? left & -LANES : left;
        const intptr_t padded = count < LANES ? LANES : count;

        for (int i = 0; i < operands; i++) {
            char *first = data[i] + done * steps[i];
            const int is_single = binding->singles >> i & 1;
            const int in_place = steps[i] == sizeof(real) && count == padded && is_single == SINGLE;
            if (i >= kernel->inputs) {
                out.at[i - kernel->inputs] = in_place && !gives_bytes ? (real *)first : buffers[i];
                continue;
            }
            in.at[i] = in_place ? (real *)first : buffers[i];
            if (!in_place && (steps[i] != 0 || done == start))
                gather(buffers[i], first, steps[i], is_single, count);
            /* A look-up reads its inputs in a short loop, which would wait for the memory. */
            if (left > BLOCK && (!in_place || kernel->atlas.field >= 0))
                prefetch_next(first, steps[i]);
        }
        if (kernel->atlas.field >= 0)
            in.at[kernel->inputs] = buffers[operands];

        const int level = kernel->level_loop && is_level(in.at[fixed], steps[fixed], count);
        kernel_loop *loop = level ? kernel->level_loop : kernel->loop;
        uint64_t land = looks_for_land ? stretches_of_nan(in.at[land_input], count) : 0;
        if (looks_for_land)
            prefetch_next(in.at[land_input], sizeof(real));
        if (binding->masks) {
            memset(hidden, 0, (size_t)count);
            for (int i = operands; i < operands + binding->masks; i++)
                add_mask(hidden, data[i] + done * steps[i], steps[i], count);
            land |= binding->applies_masks ? stretches_hidden(hidden, count) : 0;
        }
        const int is_outside = land ? run_at_sea(kernel, loop, land, count, &in, &out)
                                    : run_loop(kernel, loop, padded, &in, &out);
        looks_for_land =
            land_input >= 0 && count == BLOCK && expects_land(kernel, in.at[land_input]);
        if (binding->screen && !IS_RAISED(*binding->is_suspect) &&
            fails_screen(binding, &in, is_outside, hidden, count))
            RAISE(*binding->is_suspect);

        for (int i = 0, j = kernel->inputs, k = operands + binding->masks; j < operands;
             i++, j++, k++) {
            char *first = data[j] + done * steps[j];
            const int is_single = binding->singles >> j & 1;
            if (binding->applies_masks && steps[k] == 1)
                apply_mask(out.at[i], hidden, data[k] + done, 1, is_single, count);
            else if (binding->applies_masks)
                apply_mask(out.at[i], hidden, data[k] + done * steps[k], steps[k], is_single,
                           count);
            if (gives_bytes)
                for (intptr_t n = 0; n < count; n++)
                    first[n * steps[j]] = buffers[j][n] != 0;
            else if (out.at[i] != first)
                scatter(first, steps[j], is_single, out.at[i], count);
        }
    }
}

#if SINGLE
#define RUN_LINE NAME_FOR(run_floats, ISA)
#else
#define RUN_LINE NAME_FOR(run_doubles, ISA)
#endif

void RUN_LINE(const struct binding *binding, char *const *data, const intptr_t *steps,
              intptr_t count)
{
    /* A few points go first, so that the vectors of a long run do not straddle cache lines. */
    const uintptr_t gap = -(uintptr_t)data[binding->kernel->inputs] % CACHE_LINE;
    const intptr_t head = count < 2 * BLOCK ? 0 : (intptr_t)(gap / sizeof(real));
    if (head)
        run_span(binding, data, steps, 0, head);
    run_span(binding, data, steps, head, count);
}
