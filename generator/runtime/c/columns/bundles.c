#include "bundles.h"

#include <math.h>
#include <stdlib.h>

/* Neighbouring columns often share cache lines, so this many are copied in and out together;
 * or fewer, if their copies would take more than this many values. */
enum { BUNDLE = 16, MOST_COPIED = 1 << 18, LEVELS_AHEAD = 12 };

static char *start_of(const struct scan_call *call, const struct operand *operand, intptr_t column)
{
    char *start = operand->data;
    for (int axis = call->dimensions - 1; axis > 0; axis--) {
        start += column % call->shape[axis] * operand->across[axis];
        column /= call->shape[axis];
    }
    return call->dimensions ? start + column * operand->across[0] : start;
}

static int is_copied(const struct operand *operand)
{
    return operand->length && (operand->is_single || operand->step != sizeof(double));
}

/* Points each of `columns` at its values: where they lie if they are contiguous doubles, and else
 * in the buffer. */
static void locate(const struct scan_call *call, const struct operand *operand, intptr_t first,
                   int count, double *buffer, char **starts, double **columns)
{
    const int in_place = operand->length && !is_copied(operand);
    for (int i = 0; i < count && operand->length; i++)
        starts[i] = start_of(call, operand, first + i);
    for (int i = 0; i < count; i++)
        columns[i] = in_place ? (double *)starts[i] : buffer + i * operand->length;
}

/* The processor does not foresee so long a stride by itself. */
static inline void prefetch(char *const *starts, int count, intptr_t offset)
{
    PREFETCH(starts[0] + offset);
    PREFETCH(starts[count / 2] + offset);
    PREFETCH(starts[count - 1] + offset);
}

/* Whether a whole bundle's doubles lie side by side at each level, as with the levels first. */
static int is_abreast(const struct operand *operand, int count, char *const *starts)
{
    int is_so = count == BUNDLE && !operand->is_single;
    for (int i = 1; i < count; i++)
        is_so &= starts[i] == starts[i - 1] + sizeof(double);
    return is_so;
}

/* Two levels of two columns, from one layout to the other. */
static inline void transpose(const char *from, intptr_t from_step, char *to, intptr_t to_step)
{
#if IS_PLAIN
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            ((double *)(to + i * to_step))[j] = ((const double *)(from + j * from_step))[i];
#else
    typedef double pair __attribute__((vector_size(16), aligned(sizeof(double)), may_alias));
    const pair first = *(const pair *)from, second = *(const pair *)(from + from_step);
    *(pair *)to = (pair){first[0], second[0]};
    *(pair *)(to + to_step) = (pair){first[1], second[1]};
#endif
}

/* Copies such a bundle into the buffer or out of it, but for an odd last level. Returns the number
 * of levels that it copied: 0 for any other bundle. */
static inline intptr_t copy_abreast(int is_input, const struct operand *operand, intptr_t stride,
                                    int count, char *const *starts, double *buffer)
{
    const intptr_t length = operand->length, column = length * (intptr_t)sizeof(double);
    if (!is_abreast(operand, count, starts))
        return 0;
    char *level = starts[0];
    for (intptr_t k = 0; k + 1 < length; k += 2, level += 2 * stride) {
        for (int i = 0; i < 2 && k + i + LEVELS_AHEAD < length; i++)
            prefetch(starts, BUNDLE, (k + i + LEVELS_AHEAD) * stride);
        char *own = (char *)(buffer + k);
        for (int i = 0; i < BUNDLE; i += 2, own += 2 * column)
            if (is_input)
                transpose(level + i * sizeof(double), stride, own, column);
            else
                transpose(own, column, level + i * sizeof(double), stride);
    }
    return length - length % 2;
}

static void copy_in(const struct operand *operand, intptr_t stride, int count,
                    char *const *restrict starts, double *restrict buffer)
{
    const intptr_t length = operand->length;
    for (intptr_t k = copy_abreast(1, operand, stride, count, starts, buffer); k < length; k++) {
        if (k + LEVELS_AHEAD < length)
            prefetch(starts, count, (k + LEVELS_AHEAD) * stride);
        if (operand->is_single)
            for (int i = 0; i < count; i++)
                buffer[i * length + k] = *(const float *)(starts[i] + k * stride);
        else
            UNROLLED for (int i = 0; i < count; i++)
                buffer[i * length + k] = *(const double *)(starts[i] + k * stride);
    }
}

static void copy_out(const struct operand *operand, intptr_t stride, int count,
                     char *const *restrict starts, double *restrict buffer)
{
    const intptr_t length = operand->length;
    for (intptr_t k = copy_abreast(0, operand, stride, count, starts, buffer); k < length; k++) {
        if (k + LEVELS_AHEAD < length)
            prefetch(starts, count, (k + LEVELS_AHEAD) * stride);
        UNROLLED for (int i = 0; i < count; i++)
            *(double *)(starts[i] + k * stride) = buffer[i * length + k];
    }
}

/* Every NaN is stored alike, whatever sign it came by. */
static void settle(int status, intptr_t length, double *results)
{
    if (status == SEAEOS_DONE)
        for (intptr_t k = 0; k < length; k++)
            results[k] = results[k] == results[k] ? results[k] : NAN;
    else
        for (intptr_t k = 0; k < length; k++)
            results[k] = NAN;
}

/* `memory` has room for the copies of `width` columns. */
static void scan_bundle(const struct scan_call *call, intptr_t first, int width, double *memory,
                        struct workspace *workspace)
{
    const struct operand *operands = call->operands;
    const int count = call->columns - first < width ? (int)(call->columns - first) : width;
    char *starts[OPERANDS][BUNDLE];
    double *at[OPERANDS][BUNDLE];
    for (int j = 0; j < OPERANDS; j++) {
        locate(call, &operands[j], first, count, memory, starts[j], at[j]);
        if (j < ROLES && is_copied(&operands[j]))
            copy_in(&operands[j], operands[j].step, count, starts[j], memory);
        memory += is_copied(&operands[j]) ? width * operands[j].length : 0;
    }
    for (int i = 0; i < count; i++) {
        const struct column column = {
            (size_t)operands[VERTICAL].length, (size_t)operands[TARGETS].length,
            at[VERTICAL][i], {at[FIRST][i], at[SECOND][i]}, at[TARGETS][i], at[LABELS][i],
            {at[ROLES][i], at[ROLES + 1][i]}};
        const int status = call->scan.run(&call->scan.settings, &column, workspace);
        call->statuses[first + i] = status;
        for (int j = ROLES; j < OPERANDS && status != SEAEOS_STOPPED; j++)
            settle(status, operands[j].length, at[j][i]);
    }
    for (int j = ROLES; j < OPERANDS; j++)
        if (is_copied(&operands[j]))
            copy_out(&operands[j], operands[j].step, count, starts[j], at[j][0]);
}

static void scan_bundles(void *context, int slot)
{
    struct scan_call *call = context;
    intptr_t copied = 1, first;
    for (int j = 0; j < OPERANDS; j++)
        copied += is_copied(&call->operands[j]) ? call->operands[j].length : 0;
    int width = call->columns < BUNDLE ? (int)call->columns : BUNDLE;
    while (width > 1 && width * copied > MOST_COPIED)
        width--;
    double *memory = malloc((size_t)(width * copied) * sizeof *memory);
    struct workspace workspace = {.watch = call->watch, .slot = slot};

    while ((first = FETCH_AND_ADD(call->claimed, width)) < call->columns &&
           !(first && must_stop(call->watch, slot))) {
        for (intptr_t i = first; !memory && i < first + width && i < call->columns; i++)
            call->statuses[i] = SEAEOS_NO_MEMORY;
        if (memory)
            scan_bundle(call, first, width, memory, &workspace);
    }
    free(memory);
    free(workspace.curve.memory);
    free(workspace.outer.memory);
}

void scan_columns(struct scan_call *call, int threads)
{
    call->claimed = 0;
    if (call->columns)
        share_work(scan_bundles, call, threads);
}
