/* A sum down uniform layers, which are given by their thicknesses. */
#ifndef UNIFORM_LAYERS_H
#define UNIFORM_LAYERS_H

#include "curve.h"

/* The kernel takes the two curves and a layer's top and bottom. It gives what the layer adds to
 * those below it, its own share of the first result, and the second result. */
static int stack_layers(const struct scan *scan, const struct column *column,
                        struct workspace *workspace)
{
    const size_t n = column->levels;
    double *edges = grown(&workspace->curve, 2 * n + 1);
    if (!edges)
        return SEAEOS_NO_MEMORY;
    double *across = edges + n + 1, total = edges[0] = 0;
    for (size_t k = 0; k < n; k++) {
        if (column->p[k] < 0)
            return (int)k + 1;
        edges[k + 1] = edges[k] + column->p[k];
    }
    apply(scan->kernel, n,
          (const double *[]){column->y[0], column->y[1], edges, edges + 1, across,
                             column->results[0], column->results[1]});
    for (size_t k = 1; k < n; k++)
        column->results[0][k] += total += across[k - 1];
    return SEAEOS_DONE;
}

#endif
