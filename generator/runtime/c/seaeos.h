/*
 * The seaeos library: every pointwise function and every column function, by name.
 *
 * It needs no initialisation, and any number of threads may call it at once. A name is that of the
 * module and the function, such as "poly75.rho", "exact.CT_from_t" or "salinity.SA_from_SP".
 * Arguments and results are those of the Python function, in the same order and units. A function
 * between levels is here for one layer, as "poly75.Nsquared_layer" is.
 */
#ifndef SEAEOS_H
#define SEAEOS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Pointwise functions. */

typedef struct seaeos_function seaeos_function;

/* Gives NULL if there is no such function. Look a name up once, and keep the result. */
const seaeos_function *seaeos_find(const char *name);

/* How many arrays the function takes, those with a default in Python included; and gives. */
int seaeos_argument_count(const seaeos_function *function);
int seaeos_result_count(const seaeos_function *function);

/*
 * Evaluates the function at n points. A condition gives 0 or 1.
 *
 * `steps` has the distance between successive values, in doubles, for each argument and then for
 * each result. A step of 0 repeats one value. If `steps` is NULL, every step is 1.
 */
void seaeos_evaluate(const seaeos_function *function, size_t n, const double *const arguments[],
                     double *const results[], const ptrdiff_t steps[]);

/* Column functions. */

typedef struct seaeos_column_function seaeos_column_function;

/* Gives NULL if there is no such function. */
const seaeos_column_function *seaeos_find_column_function(const char *name);

/* Value k of column c is at[c * next + k * step]. An argument's values are never written to. */
struct seaeos_columns {
    const double *at;
    size_t length;
    ptrdiff_t step, next;
};

enum seaeos_method { SEAEOS_LINEAR, SEAEOS_PCHIP, SEAEOS_MRST };
enum seaeos_label { SEAEOS_NEUTRAL_DENSITY, SEAEOS_SIGMA2 };
enum seaeos_criterion { SEAEOS_DENSITY, SEAEOS_TEMPERATURE };

/* The Python function's arguments of these names. A function ignores those that it does not have.
 * `factor` is also scale_factor. For Python's None, p_ref is -INFINITY and threshold is 0. */
struct seaeos_options {
    double p_ref, max_dp, factor, threshold;
    enum seaeos_method interp_method;
    enum seaeos_label A;
    enum seaeos_criterion criterion;
    int sort;
};

struct seaeos_options seaeos_default_options(const seaeos_column_function *function);

/* How a column ended. Unless it is done or not stable, its results are NaN, or from
 * SEAEOS_NO_MEMORY on may be unwritten. A status n above 0 says that level n - 1 is out of order, or
 * that layer n - 1 has a negative thickness. */
enum seaeos_status {
    SEAEOS_DONE = 0,
    SEAEOS_TOO_FEW_LEVELS = -1,
    SEAEOS_TOO_SHALLOW = -2,     /* it does not reach p_ref */
    SEAEOS_TOO_MANY_POINTS = -3, /* it is more than a million times max_dp long */
    SEAEOS_NO_SUCH_LAYER = -4,
    SEAEOS_NO_MEMORY = -5,
    SEAEOS_STOPPED = -6,
    SEAEOS_BAD_CALL = -7,  /* the arrays' lengths or the options do not suit the function */
    SEAEOS_NOT_STABLE = -8 /* its results are those of the last pass, and still below the limit */
};

/*
 * Runs the function down `count` columns, and gives the status of the first that is not done.
 *
 * `arguments` are the function's arrays, without its options. A NaN is a gap, as in Python.
 * A limit L for each layer may also have one value, or a length of 0 for the default.
 * `options` may be NULL for the defaults. `statuses`, unless it is NULL, receives each column's.
 * SEAEOS_BAD_CALL writes nothing at all.
 */
int seaeos_scan(const seaeos_column_function *function, const struct seaeos_options *options,
                size_t count, const struct seaeos_columns arguments[],
                const struct seaeos_columns results[], int statuses[]);

#ifdef __cplusplus
}
#endif

#endif
