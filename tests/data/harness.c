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
#include "columns/bundles.h"

enum { THREADS = 3, RANGE = 100 };
struct atlas seaeos_atlas;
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
    struct shared call = {.binding = {.kernel = kernel}, .run = set->run_line[kernel->is_single]};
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
    const struct seaeos_column_function *function = find_column_function(next());
    const double *n = next();
    const struct seaeos_options options = {n[0],      n[1],      n[2],      n[3],
                                           (int)n[4], (int)n[5], (int)n[6], (int)n[7]};
    struct scan_call call = {.dimensions = 1, .columns = (intptr_t)n[8]};
    intptr_t across[OPERANDS];
    call.shape = &call.columns;
    call.statuses = calloc((size_t)call.columns, sizeof(int));
    for (int i = 0; i < ROLES + function->results; i++) {
        char *data = next();
        across[i] = (intptr_t)length / call.columns;
        if (length)
            call.operands[i] = (struct operand){data, &across[i], 8, across[i] / 8, 0};
    }
    bind_scan(function, set, &call.scan);
    if (!set_options(&call.scan, &options) || !fits_scan(&call))
        exit(3);
    scan_columns(&call, THREADS);
    for (int i = ROLES; i < ROLES + function->results; i++)
        fwrite(call.operands[i].data, (size_t)across[i], (size_t)call.columns, results);
}

int main(int count, char **arguments)
{
    if (count != 3 || !(jobs = fopen(arguments[1], "rb")) || !(results = fopen(arguments[2], "wb")))
        return 2;
    for (int i = 0; i < usable_instruction_sets(); i++, rewind(jobs)) {
        puts(instruction_sets[i].name);
        for (const char *job; (job = next());)
            if (!strcmp(job, "atlas")) {
                for (int field = 0; field < ATLAS_FIELDS; field++)
                    seaeos_atlas.fields[field] = next();
                seaeos_atlas.depths = next();
                seaeos_atlas.reference_cast = next();
            } else
                (strcmp(job, "scan") ? run_kernel : run_scan)(&instruction_sets[i]);
    }
    return fclose(results) != 0;
}
