/* From Practical Salinity to dynamic height, with no Python.
 *
 * It reads the numbers of casts and of levels, and then SP, t, p, lon and lat at each point, with
 * the levels first. It prints the statuses, and then SA, CT, infunnel, height and the mixed layer. */
#include <stdio.h>
#include <stdlib.h>

#include "seaeos.h"

static void evaluate(const char *name, size_t n, const double *const arguments[], double *result)
{
    const seaeos_function *function = seaeos_find(name);
    if (!function || seaeos_result_count(function) != 1)
        exit(3);
    seaeos_evaluate(function, n, arguments, &result, NULL);
}

int main(void)
{
    enum { SP, T, P, LON, LAT, SA, CT, IN_FUNNEL, HEIGHT, MIXED, ARRAYS };
    int casts, levels, statuses[16];
    double *values[ARRAYS];
    if (scanf("%d %d", &casts, &levels) != 2 || casts > 16)
        return 2;
    const size_t n = (size_t)(casts * levels);
    for (int i = 0; i < ARRAYS; i++) {
        values[i] = calloc(n, sizeof(double));
        for (size_t k = 0; i < SA && k < n; k++)
            if (scanf("%lf", &values[i][k]) != 1)
                return 2;
    }
    evaluate("salinity.SA_from_SP", n,
             (const double *[]){values[SP], values[P], values[LON], values[LAT]}, values[SA]);
    evaluate("exact.CT_from_t", n, (const double *[]){values[SA], values[T], values[P]}, values[CT]);
    evaluate("common.infunnel", n, (const double *[]){values[SA], values[CT], values[P]},
             values[IN_FUNNEL]);

    const seaeos_column_function *height = seaeos_find_column_function("poly75.geo_strf_dyn_height");
    struct seaeos_options options = seaeos_default_options(height);
    const struct seaeos_columns state[] = {{values[SA], (size_t)levels, casts, 1},
                                           {values[CT], (size_t)levels, casts, 1},
                                           {values[P], (size_t)levels, casts, 1}};
    const struct seaeos_columns result = {values[HEIGHT], (size_t)levels, casts, 1};
    const struct seaeos_columns mixed = {values[MIXED], 1, 1, 1};
    options.p_ref = 1000;
    printf("%d ", seaeos_scan(height, &options, (size_t)casts, state, &result, statuses));
    for (int i = 0; i < casts; i++)
        printf("%d ", statuses[i]);
    printf("%d ", seaeos_scan(height, NULL, (size_t)casts, state, &mixed, NULL));
    options.p_ref = 0;
    options.interp_method = SEAEOS_MRST;
    printf("%d ", seaeos_scan(height, &options, (size_t)casts, state, &result, NULL));
    printf("%d\n", seaeos_scan(seaeos_find_column_function("poly75.mlp"), NULL, (size_t)casts, state,
                               &mixed, NULL));
    for (int i = SA; i < ARRAYS; i++) {
        for (size_t k = 0; k < n; k++)
            printf("%.17g ", values[i][k]);
        printf("\n");
    }
    return seaeos_find("poly75.no_such_thing") != NULL;
}
