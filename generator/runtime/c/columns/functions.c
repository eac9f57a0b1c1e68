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
    *scan = (struct bound_scan){function->scan, set->scan, function->results};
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
    scan->reference = scan->to_end ? 0 : options->p_ref;
    scan->end = options->p_ref;
    scan->spacing = options->max_dp < WIDEST_SPACING ? options->max_dp : WIDEST_SPACING;
    return (unsigned)scan->method <= (scan->curves == 2 ? SEAEOS_MRST : SEAEOS_PCHIP) &&
           (unsigned)scan->label <= SEAEOS_SIGMA2 && options->max_dp > 0 &&
           isfinite(scan->factor) && scan->factor != 0 && !(scan->to_end && scan->end < 0);
}

int fits_scan(const struct scan_call *call)
{
    const struct scan *scan = &call->scan.settings;
    const struct operand *operands = call->operands;
    const intptr_t levels = operands[VERTICAL].length, targets = operands[TARGETS].length;
    const int has_labels = scan->kind == ON_SURFACES || scan->kind == ON_LAYERS;
    const intptr_t results = scan->kind == INTERPOLATION || has_labels    ? targets
                             : scan->kind == MIXED_LAYER || scan->to_end ? 1
                                                                         : levels;
    int fits = levels < INT_MAX && (!has_labels || operands[LABELS].length == targets);
    if (scan->kind == INTEGRAL && scan->kernel->inputs > 3)
        fits &= targets == 1;
    for (int i = 0; i < scan->curves; i++)
        fits &= operands[FIRST + i].length == levels;
    for (int i = 0; i < call->scan.results; i++)
        fits &= operands[ROLES + i].length == results;
    return fits;
}
