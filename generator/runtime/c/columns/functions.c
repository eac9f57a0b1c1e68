/* From a row of the generated table of column functions to a scan that can run. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "../column_functions.h"
#include "bundles.h"

const struct seaeos_column_function *find_column_function(const char *name)
{
    for (const struct seaeos_column_function *function = column_functions; function->name; function++)
        if (!strcmp(function->name, name))
            return function;
    return NULL;
}

static const struct kernel *kernel_if_any(const struct instruction_set *set, const char *name)
{
    return name ? find_kernel(set, name) : NULL;
}

void bind_scan(const struct seaeos_column_function *function, const struct instruction_set *set,
               struct bound_scan *scan)
{
    *scan = (struct bound_scan){.settings = function->scan, .run = set->scan,
                                .results = function->results};
    scan->settings.curves = function->roles[SECOND] < 0 ? 1 : 2;
    scan->settings.kernel = kernel_if_any(set, function->kernel);
    scan->settings.then = kernel_if_any(set, function->then);
    scan->settings.freezing_point = kernel_if_any(set, function->freezing_point);
}

int set_options(struct bound_scan *bound, const struct seaeos_options *options)
{
    struct scan *scan = &bound->settings;
    scan->method = options->interp_method;
    scan->label = options->A;
    scan->factor = options->factor;
    scan->criterion = options->criterion;
    scan->sorts = options->sort;
    scan->threshold = options->threshold != 0                 ? options->threshold
                      : scan->criterion == SEAEOS_TEMPERATURE ? scan->either_way
                                                              : scan->excess;
    set_reference(scan, options->p_ref);
    scan->spacing = options->max_dp < WIDEST_SPACING ? options->max_dp : WIDEST_SPACING;
    const int rotates = scan->kind == ROTATED;
    const int is_lone = scan->kind == INTERPOLATION && scan->curves == 1;
    return (unsigned)scan->method <= (is_lone ? SEAEOS_PCHIP : SEAEOS_MRST) &&
           (unsigned)scan->label <= SEAEOS_SIGMA2 &&
           (unsigned)scan->criterion <= SEAEOS_TEMPERATURE && options->threshold >= 0 &&
           options->max_dp > 0 && isfinite(scan->factor) && (scan->factor != 0 || rotates) &&
           !(scan->end < scan->reference);
}

int fits_scan(const struct scan_call *call)
{
    const struct scan *scan = &call->scan.settings;
    const struct operand *operands = call->operands;
    const intptr_t levels = operands[VERTICAL].length, targets = operands[TARGETS].length;
    const intptr_t lengths[] = {[AT_LEVELS] = levels, [AT_TARGETS] = targets, [FOR_PROFILES] = 1};
    int fits = levels < INT_MAX;
    if (scan->kind == ON_SURFACES || scan->kind == ON_LAYERS)
        fits &= operands[LABELS].length == targets;
    if (scan->kind == INTEGRAL && scan->kernel->inputs > 3)
        fits &= targets == 1;
    if (scan->kind == STABILISING)
        fits &= (targets <= 1 || (targets == levels - 1 && !scan->sorts)) &&
                operands[PER_COLUMN].length == operands[PER_COLUMN + 1].length;
    for (int i = 0; i < scan->curves; i++)
        fits &= operands[FIRST + i].length == levels;
    for (int i = 0; i < call->scan.results; i++)
        fits &= operands[ROLES + i].length == lengths[scan->places];
    return fits;
}

void scan_columns(struct scan_call *call, int threads)
{
    call->claimed = 0;
    if (call->columns)
        share_work(call->scan.run, call, threads);
}
