/* The loop over bundles of columns. Only scans.c includes this, after its `scan_column`. */
#include <math.h>
#include <stdlib.h>

#include "../pointwise/screen.h"
#include "bundles.h"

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

/* Whether every column has the same values of it, as of a one-dimensional p. */
static int is_shared(const struct scan_call *call, const struct operand *operand)
{
    int is_so = 1;
    for (int axis = 0; axis < call->dimensions; axis++)
        is_so &= operand->across[axis] == 0;
    return is_so;
}

/* Points each of `columns` at its values: where they lie if they are contiguous doubles, and else
 * in the buffer. Returns how many of them differ. */
static int locate(const struct scan_call *call, const struct operand *operand, intptr_t first,
                  int count, double *buffer, char **starts, double **columns)
{
    const int last = call->dimensions - 1;
    const int distinct = operand < call->operands + ROLES && is_shared(call, operand) ? 1 : count;
    const intptr_t step = last < 0 ? 0 : operand->across[last];
    const int in_one_row = last >= 0 && first % call->shape[last] + count <= call->shape[last];
    char *const start = start_of(call, operand, first);
    for (int i = 0; i < count; i++)
        starts[i] = in_one_row ? start + i * step : start_of(call, operand, first + i);
    for (int i = 0; i < count; i++)
        columns[i] = is_copied(operand) ? buffer + (i < distinct ? i : 0) * operand->length
                                        : (double *)starts[i];
    return distinct;
}

/* The processor does not foresee so long a stride by itself. */
static inline void prefetch(char *const *starts, int count, intptr_t offset)
{
    PREFETCH(starts[0] + offset);
    PREFETCH(starts[count / 2] + offset);
    PREFETCH(starts[count - 1] + offset);
}

static intptr_t size_of_value(const struct operand *operand)
{
    return operand->is_single ? sizeof(float) : sizeof(double);
}

/* Whether a whole bundle's values lie side by side at each level, as with the levels first. */
static int is_abreast(const struct operand *operand, int count, char *const *starts)
{
    int is_so = count == BUNDLE;
    for (int i = 1; i < count; i++)
        is_so &= starts[i] == starts[i - 1] + size_of_value(operand);
    return is_so;
}

/* A square of levels and columns, from one layout to the other. They become doubles. */
#if !IS_PLAIN && BYTES >= 32
enum { TILE = 4 };
INLINE void transpose(const char *from, intptr_t from_step, int is_single, char *to,
                      intptr_t to_step)
{
    __m256d rows[TILE];
    for (int i = 0; i < TILE; i++, from += from_step)
        rows[i] = is_single ? _mm256_cvtps_pd(_mm_loadu_ps((const float *)from))
                            : _mm256_loadu_pd((const double *)from);
    const __m256d even[] = {_mm256_unpacklo_pd(rows[0], rows[1]), _mm256_unpacklo_pd(rows[2], rows[3])};
    const __m256d odd[] = {_mm256_unpackhi_pd(rows[0], rows[1]), _mm256_unpackhi_pd(rows[2], rows[3])};
    _mm256_storeu_pd((double *)to, _mm256_permute2f128_pd(even[0], even[1], 0x20));
    _mm256_storeu_pd((double *)(to + to_step), _mm256_permute2f128_pd(odd[0], odd[1], 0x20));
    _mm256_storeu_pd((double *)(to + 2 * to_step), _mm256_permute2f128_pd(even[0], even[1], 0x31));
    _mm256_storeu_pd((double *)(to + 3 * to_step), _mm256_permute2f128_pd(odd[0], odd[1], 0x31));
}
#else
enum { TILE = 2 };
INLINE void transpose(const char *from, intptr_t from_step, int is_single, char *to,
                      intptr_t to_step)
{
    double rows[TILE][TILE];
    for (int i = 0; i < TILE; i++, from += from_step)
        for (int j = 0; j < TILE; j++)
            rows[i][j] = is_single ? ((const float *)from)[j] : ((const double *)from)[j];
    for (int i = 0; i < TILE; i++, to += to_step)
        for (int j = 0; j < TILE; j++)
            ((double *)to)[j] = rows[j][i];
}
#endif

/* Copies such a bundle into the buffer or out of it. Returns 0 for any other bundle. */
INLINE int copy_abreast(int is_input, int is_single, const struct operand *operand, int count,
                        char *const *starts, double *buffer)
{
    const intptr_t length = operand->length, column = length * (intptr_t)sizeof(double);
    const intptr_t size = is_single ? sizeof(float) : sizeof(double), stride = operand->step;
    if (length < TILE || !is_abreast(operand, count, starts))
        return 0;
    for (intptr_t next = 0; next < length; next += TILE) {
        /* The last tile may overlap the one before. */
        const intptr_t k = next + TILE < length ? next : length - TILE;
        char *level = starts[0] + k * stride, *own = (char *)(buffer + k);
        /* The next bundle arrives while this one is scanned. */
        for (int i = 0; i < TILE; i++)
            for (intptr_t byte = BUNDLE * size; byte < 2 * BUNDLE * size; byte += CACHE_LINE)
                PREFETCH((const void *)((uintptr_t)level + (uintptr_t)(i * stride + byte + CACHE_LINE - 1)));
        for (int i = 0; i < BUNDLE; i += TILE, own += TILE * column)
            if (is_input)
                transpose(level + i * size, stride, is_single, own, column);
            else
                transpose(own, column, 0, level + i * size, stride);
    }
    return 1;
}

static void copy_in(const struct operand *operand, intptr_t stride, int count,
                    char *const *restrict starts, double *restrict buffer)
{
    const intptr_t length = operand->length;
    if (operand->is_single ? copy_abreast(1, 1, operand, count, starts, buffer)
                           : copy_abreast(1, 0, operand, count, starts, buffer))
        return;
    if (operand->is_single && stride == sizeof(float)) {
        /* Columns that follow one another are converted as one. */
        for (int i = 0, end = 1; i < count; i = end++) {
            while (end < count && starts[end] == starts[end - 1] + length * stride)
                end++;
            const float *from = (const float *)starts[i];
            for (intptr_t k = 0; k < (end - i) * length; k++)
                buffer[i * length + k] = from[k];
            for (intptr_t k = 0; end == count && k < (end - i) * length && k < 1024; k += 16)
                PREFETCH((const void *)((uintptr_t)(from + (end - i) * length) + k * sizeof *from));
        }
        return;
    }
    for (intptr_t k = 0; k < length; k++) {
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
    if (copy_abreast(0, 0, operand, count, starts, buffer))
        return;
    for (intptr_t k = 0; k < length; k++) {
        if (k + LEVELS_AHEAD < length)
            prefetch(starts, count, (k + LEVELS_AHEAD) * stride);
        UNROLLED for (int i = 0; i < count; i++)
            *(double *)(starts[i] + k * stride) = buffer[i * length + k];
    }
}

/* Every NaN is stored alike, whatever sign it came by. Returns whether any result is a number. */
static int settle(int status, intptr_t length, double *results)
{
    const int has_results = status == SEAEOS_DONE || status == SEAEOS_NOT_STABLE;
    long has_number = 0;
    for (intptr_t k = 0; k < length; k++) {
        const long is_number = has_results & (results[k] == results[k]);
        results[k] = is_number ? results[k] : NAN;
        has_number |= is_number;
    }
    return has_number != 0;
}

static int fails_screen(const struct operand *operand, struct range range, int count,
                        double *const *columns)
{
    if (is_copied(operand))
        return any_outside(columns[0], count * operand->length, range);
    int fails = 0;
    for (int i = 0; i < count; i++)
        fails |= any_outside(columns[i], operand->length, range);
    return fails;
}

/* `memory` has room for the copies of `width` columns. Returns whether any result is a number. */
static int scan_bundle(const struct scan_call *call, intptr_t first, int width, double *memory,
                       struct workspace *workspace)
{
    const struct operand *operands = call->operands;
    const int count = call->columns - first < width ? (int)(call->columns - first) : width;
    char *starts[OPERANDS][BUNDLE];
    double *at[OPERANDS][BUNDLE];
    int distinct[OPERANDS] = {0}, has_number = 0;
    for (int j = 0; j < OPERANDS; j++) {
        if (!operands[j].length) {
            memset(at[j], 0, sizeof at[j]);
            continue;
        }
        distinct[j] = locate(call, &operands[j], first, count, memory, starts[j], at[j]);
        if (j < ROLES && is_copied(&operands[j]))
            copy_in(&operands[j], operands[j].step, distinct[j], starts[j], memory);
        memory += is_copied(&operands[j]) ? width * operands[j].length : 0;
    }
    struct column column = {.levels = (size_t)operands[VERTICAL].length,
                            .target_count = (size_t)operands[TARGETS].length};
    column.is_in_order = distinct[VERTICAL] == 1 && increases(at[VERTICAL][0], column.levels);
    for (int i = 0; i < count; i++) {
        column.p = at[VERTICAL][i];
        column.targets = at[TARGETS][i];
        column.labels = at[LABELS][i];
        for (int j = 0; j < 2; j++) {
            column.y[j] = at[FIRST + j][i];
            column.own[j] = at[PER_COLUMN + j][i];
            column.results[j] = at[ROLES + j][i];
        }
        const int status = scan_column(&call->scan.settings, &column, workspace);
        call->statuses[first + i] = status;
        for (int j = 0; j < call->scan.results && status != SEAEOS_STOPPED; j++)
            has_number |= settle(status, operands[ROLES + j].length, column.results[j]);
    }
    for (int j = 0; j < ROLES && call->scan.has_screen; j++)
        if (distinct[j] && !workspace->is_suspect)
            workspace->is_suspect = fails_screen(&operands[j], call->scan.ranges[j], distinct[j], at[j]);
    for (int j = ROLES; j < OPERANDS; j++)
        if (is_copied(&operands[j]))
            copy_out(&operands[j], operands[j].step, count, starts[j], at[j][0]);
    return has_number;
}

void NAME_FOR(scan_bundles, ISA)(void *context, int slot)
{
    struct scan_call *call = context;
    intptr_t copied = 1;
    for (int j = 0; j < OPERANDS; j++)
        copied += is_copied(&call->operands[j]) ? call->operands[j].length : 0;
    int width = call->columns < BUNDLE ? (int)call->columns : BUNDLE, has_number = 0;
    while (width > 1 && width * copied > MOST_COPIED)
        width--;
    double *memory = malloc((size_t)(width * copied) * sizeof *memory);
    struct workspace workspace = {.watch = call->watch, .slot = slot};

    /* Threads take several bundles at once, if that leaves them many turns each. */
    const intptr_t claim = width * (call->columns > 256 * BUNDLE ? 8 : 1);
    for (intptr_t first = 0, end = 0;; first += width) {
        if (first >= end)
            end = (first = FETCH_AND_ADD(call->claimed, claim)) + claim;
        if (first >= call->columns || (first && must_stop(call->watch, slot)))
            break;
        for (intptr_t i = first; !memory && i < first + width && i < call->columns; i++)
            call->statuses[i] = SEAEOS_NO_MEMORY;
        if (memory)
            has_number |= scan_bundle(call, first, width, memory, &workspace);
    }
    if (has_number)
        RAISE(call->has_number);
    if (workspace.is_suspect)
        RAISE(call->is_suspect);
    free(memory);
    free(workspace.curve.memory);
    free(workspace.outer.memory);
    free(workspace.ordered.memory);
}
