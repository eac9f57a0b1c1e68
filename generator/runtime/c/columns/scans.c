#include "scans.h"

#include <math.h>
#include <stdlib.h>

#include "../pointwise/pool.h"

/* Neighbouring columns often share cache lines, so this many are copied in and out together. */
enum { BUNDLE = 16, INPUTS = 4, OPERANDS = 6, LEVELS_AHEAD = 12 };

typedef double pair __attribute__((vector_size(16), aligned(sizeof(double)), may_alias));

static char *start_of(const struct scan_call *call, const struct operand *operand, intptr_t column)
{
    char *start = operand->data;
    for (int axis = call->dimensions - 1; axis > 0; axis--) {
        start += column % call->shape[axis] * operand->strides[axis];
        column /= call->shape[axis];
    }
    return call->dimensions ? start + column * operand->strides[0] : start;
}

/* Points each of `columns` at its values: where they lie if they are contiguous doubles, and else
 * in the buffer. Returns whether they are in the buffer. */
static int locate(const struct scan_call *call, const struct operand *operand, intptr_t first,
                  int count, double *buffer, char **starts, double **columns)
{
    const int in_place = !operand->is_single && operand->length &&
                         operand->strides[call->dimensions] == sizeof(double);
    for (int i = 0; i < count && operand->length; i++)
        starts[i] = start_of(call, operand, first + i);
    for (int i = 0; i < count; i++)
        columns[i] = in_place ? (double *)starts[i] : buffer + i * operand->length;
    return !in_place && operand->length;
}

/* The processor does not foresee so long a stride by itself. */
static inline void prefetch(char *const *starts, int count, intptr_t offset)
{
    __builtin_prefetch(starts[0] + offset);
    __builtin_prefetch(starts[count / 2] + offset);
    __builtin_prefetch(starts[count - 1] + offset);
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
    const pair first = *(const pair *)from, second = *(const pair *)(from + from_step);
    *(pair *)to = (pair){first[0], second[0]};
    *(pair *)(to + to_step) = (pair){first[1], second[1]};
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
#pragma GCC unroll 8
            for (int i = 0; i < count; i++)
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
#pragma GCC unroll 8
        for (int i = 0; i < count; i++)
            *(double *)(starts[i] + k * stride) = buffer[i * length + k];
    }
}

/* Every NaN is stored alike, whatever sign it came by. */
static void settle(int status, intptr_t length, double *results)
{
    if (status == DONE)
        for (intptr_t k = 0; k < length; k++)
            results[k] = results[k] == results[k] ? results[k] : NAN;
    else
        for (intptr_t k = 0; k < length; k++)
            results[k] = NAN;
}

static void scan_bundles(void *context, int slot)
{
    (void)slot;
    struct scan_call *call = context;
    const struct operand *operands[OPERANDS] = {
        &call->p, &call->y[0], &call->y[1], &call->targets, &call->results[0], &call->results[1]};
    size_t room = 1;
    for (int j = 0; j < OPERANDS; j++)
        room += BUNDLE * (size_t)operands[j]->length;
    double *memory = malloc(room * sizeof *memory);
    struct workspace workspace = {NULL, 0};

    intptr_t first;
    while ((first = __atomic_fetch_add(&call->claimed, BUNDLE, __ATOMIC_RELAXED)) < call->columns) {
        const int count = call->columns - first < BUNDLE ? (int)(call->columns - first) : BUNDLE;
        if (!memory) {
            call->statuses[first] = NO_MEMORY;
            break;
        }
        char *starts[OPERANDS][BUNDLE];
        double *at[OPERANDS][BUNDLE], *buffer = memory;
        int is_copied[OPERANDS];
        for (int j = 0; j < OPERANDS; buffer += BUNDLE * operands[j++]->length) {
            const struct operand *operand = operands[j];
            is_copied[j] = locate(call, operand, first, count, buffer, starts[j], at[j]);
            if (j < INPUTS && is_copied[j])
                copy_in(operand, operand->strides[call->dimensions], count, starts[j], buffer);
        }
        for (int i = 0; i < count; i++) {
            const struct column column = {(size_t)call->p.length, (size_t)call->targets.length,
                                          at[0][i], {at[1][i], at[2][i]}, at[3][i],
                                          {at[4][i], at[5][i]}};
            call->statuses[first + i] = call->run(&call->scan, &column, &workspace);
            for (int j = INPUTS; j < OPERANDS; j++)
                settle(call->statuses[first + i], operands[j]->length, at[j][i]);
        }
        for (int j = INPUTS; j < OPERANDS; j++)
            if (is_copied[j])
                copy_out(operands[j], operands[j]->strides[call->dimensions], count,
                         starts[j], at[j][0]);
    }
    free(memory);
    free(workspace.memory);
}

void scan_columns(struct scan_call *call, int threads)
{
    if (threads > 1)
        share_work(scan_bundles, call, threads);
    else
        scan_bundles(call, 0);
}
