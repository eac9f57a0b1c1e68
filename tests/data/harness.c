/* Runs the core without Python: harness JOBS RESULTS. It prints each instruction set that it uses.
 *
 * JOBS is a run of records, each a 64-bit length and that many bytes. test_platforms.py
 * writes them. The results' bytes follow each other, for one instruction set after another. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "atlas/atlas.h"
#include "pointwise/instruction_sets.h"
#include "pointwise/pool.h"
#include "columns/scans.h"

enum { THREADS = 3, RANGE = 100 };
static FILE *jobs, *results;
static uint64_t length;

static void *next(void)
{
    if (fread(&length, sizeof length, 1, jobs) != 1)
        return NULL;
    char *bytes = calloc(length + 1, 1);
    if (!bytes || fread(bytes, 1, length, jobs) != length)
        exit(2);
    return bytes;
}

struct shared {
    struct binding binding;
    line_run *run;
    char *data[MOST_OPERANDS];
    intptr_t steps[MOST_OPERANDS], count, claimed;
};

static void run_ranges(void *context, int slot)
{
    struct shared *call = context;
    const struct kernel *kernel = call->binding.kernel;
    (void)slot;
    for (intptr_t at; (at = __atomic_fetch_add(&call->claimed, RANGE, 0)) < call->count;) {
        char *data[MOST_OPERANDS];
        for (int i = 0; i < kernel->inputs + kernel->outputs; i++)
            data[i] = call->data[i] + at * call->steps[i];
        call->run(&call->binding, data, call->steps,
                  call->count - at < RANGE ? call->count - at : RANGE);
    }
}

static void run_kernel(const struct instruction_set *set)
{
    const struct kernel *kernel = find_kernel(set, next());
    struct shared call = {.binding = {kernel, 0, 0}, .run = set->run_line[kernel->is_single]};
    const int operands = kernel->inputs + kernel->outputs;
    for (int i = 0; i < operands; i++) {
        call.data[i] = i < kernel->inputs ? next() : malloc(length);
        call.steps[i] = i >= kernel->inputs && kernel->is_condition ? 1 : sizeof(double);
    }
    call.count = (intptr_t)(length / sizeof(double));
    share_work(run_ranges, &call, THREADS);
    for (int i = kernel->inputs; i < operands; i++)
        fwrite(call.data[i], (size_t)call.steps[i], (size_t)call.count, results);
}

static void run_scan(const struct instruction_set *set)
{
    const double *n = next();
    const char *freezing_point = next(), *integrand = next();
    struct scan_call call = {
        .run = set->scan,
        .scan = {.method = (enum method)n[0], .fewest_levels = (int)n[1], .holds_below = (int)n[2],
                 .factor = n[3], .reference = n[4], .end = n[5], .spacing = n[6],
                 .to_end = (int)n[7], .curves = (int)n[8],
                 .freezing_point = find_kernel(set, freezing_point),
                 .integrand = find_kernel(set, integrand)},
        .dimensions = 1,
        .columns = (intptr_t)n[9],
    };
    call.scan.directions = next();
    call.scan.rules = next();
    call.shape = &call.columns;
    call.statuses = calloc((size_t)call.columns, sizeof(int));
    struct operand *operands[] = {&call.p,       &call.y[0],       &call.y[1],
                                  &call.targets, &call.results[0], &call.results[1]};
    intptr_t strides[6][2];
    for (int i = 0; i < 6; i++) {
        char *data = next();
        strides[i][0] = (intptr_t)length / call.columns;
        strides[i][1] = sizeof(double);
        if (length)
            *operands[i] = (struct operand){data, strides[i], strides[i][0] / strides[i][1], 0};
    }
    scan_columns(&call, THREADS);
    for (int i = 4; i < 6; i++)
        fwrite(operands[i]->data, (size_t)strides[i][0], (size_t)call.columns, results);
}

int main(int count, char **arguments)
{
    if (count != 3 || !(jobs = fopen(arguments[1], "rb")) || !(results = fopen(arguments[2], "wb")))
        return 2;
    for (int i = 0; i < usable_instruction_sets(); i++, rewind(jobs)) {
        puts(instruction_sets[i].name);
        int field = 0;
        for (const char *job; (job = next());)
            if (!strcmp(job, "atlas")) {
                const double *t[5];
                for (int n = 0; n < 5; n++)
                    t[n] = next();
                set_atlas(field++, (struct atlas_tables){t[0], t[1], t[2], t[3], t[4]});
            } else
                (strcmp(job, "scan") ? run_kernel : run_scan)(&instruction_sets[i]);
    }
    return fclose(results) != 0;
}
