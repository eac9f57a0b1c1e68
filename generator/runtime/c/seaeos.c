/* The public interface, over the widest instruction set that this processor runs. */
#include "seaeos.h"

#include "pointwise/instruction_sets.h"

static const struct instruction_set *widest(void)
{
    return &instruction_sets[usable_instruction_sets() - 1];
}

static const struct kernel *kernel_of(const seaeos_function *function)
{
    return (const struct kernel *)function;
}

const seaeos_function *seaeos_find(const char *name)
{
    return (const seaeos_function *)find_kernel(widest(), name);
}

int seaeos_argument_count(const seaeos_function *function) { return kernel_of(function)->inputs; }

int seaeos_result_count(const seaeos_function *function) { return kernel_of(function)->outputs; }

void seaeos_evaluate(const seaeos_function *function, size_t n, const double *const arguments[],
                     double *const results[], const ptrdiff_t steps[])
{
    const struct kernel *kernel = kernel_of(function);
    const struct binding binding = {.kernel = kernel, .gives_numbers = 1};
    char *data[MOST_OPERANDS];
    intptr_t bytes[MOST_OPERANDS];
    for (int i = 0; i < kernel->inputs + kernel->outputs; i++) {
        data[i] = (char *)(i < kernel->inputs ? arguments[i] : results[i - kernel->inputs]);
        bytes[i] = (steps ? steps[i] : 1) * (intptr_t)sizeof(double);
    }
    widest()->run_line[kernel->is_single](&binding, data, bytes, (intptr_t)n);
}

#if HAS_SCANS
#include "columns/bundles.h"

const seaeos_column_function *seaeos_find_column_function(const char *name)
{
    return find_column_function(name);
}

struct seaeos_options seaeos_default_options(const seaeos_column_function *function)
{
    return function->defaults;
}

static struct operand as_operand(const struct seaeos_columns *columns, intptr_t *across)
{
    *across = columns->next * (intptr_t)sizeof(double);
    return (struct operand){(char *)columns->at, across, columns->step * (intptr_t)sizeof(double),
                            (intptr_t)columns->length, 0};
}

int seaeos_scan(const seaeos_column_function *function, const struct seaeos_options *options,
                size_t count, const struct seaeos_columns arguments[],
                const struct seaeos_columns results[], int statuses[])
{
    enum { AT_ONCE = 256 };
    intptr_t across[OPERANDS], columns;
    int own_statuses[AT_ONCE], first_fault = SEAEOS_DONE;
    struct scan_call call = {.dimensions = 1, .shape = &columns};
    for (int i = 0; i < PER_COLUMN; i++)
        if (function->roles[i] >= 0)
            call.operands[i] = as_operand(&arguments[function->roles[i]], &across[i]);
    for (int i = 0; i < function->results; i++)
        call.operands[ROLES + i] = as_operand(&results[i], &across[ROLES + i]);
    bind_scan(function, widest(), &call.scan);
    if (!set_options(&call.scan, options ? options : &function->defaults) || !fits_scan(&call))
        return SEAEOS_BAD_CALL;

    for (size_t done = 0; done < count; done += AT_ONCE) {
        for (int i = 0; i < OPERANDS && done; i++)
            if (call.operands[i].data)
                call.operands[i].data += AT_ONCE * across[i];
        call.columns = columns = (intptr_t)(count - done < AT_ONCE ? count - done : AT_ONCE);
        call.statuses = statuses ? statuses + done : own_statuses;
        scan_columns(&call, 1);
        for (intptr_t i = 0; i < columns && first_fault == SEAEOS_DONE; i++)
            first_fault = call.statuses[i];
    }
    return first_fault;
}
#endif
