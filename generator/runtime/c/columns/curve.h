/* The curve through a column's levels, as a cubic in each layer. */
#ifndef CURVE_H
#define CURVE_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "../pointwise/blocks.h"
#include "../pointwise/vector.h"
#include "scan.h"

enum { DIRECTIONS = sizeof MRST_SINES / sizeof *MRST_SINES, PADDING = 16, BLOCK = 256 };

/* In layer k, with u = (p - top) * thinness from 0 to 1, each curve is a cubic in t with the
 * coefficients `c`. For MRST, t is a cubic in u with the coefficients `s`; else t is u. */
enum { TOP, THINNESS, S, C = S + 3, LAYER_ARRAYS = C + 8 };
struct curve {
    size_t n; /* levels */
    double *p, *y[2], *layer[LAYER_ARRAYS], *scratch[5];
};
enum { CURVE_ARRAYS = 3 + LAYER_ARRAYS + 5 };
#define COEFFICIENT(curve, which, power) ((curve)->layer[C + 4 * (which) + (power)])

/* Room for this many doubles, or NULL. What the store held is lost if it has to grow. */
static double *grown(struct store *store, size_t size)
{
    if (store->size < size || !store->memory) {
        free(store->memory);
        store->memory = calloc(size + 1, sizeof(double));
        store->size = store->memory ? size : 0;
    }
    return store->memory;
}

static int reserve(struct curve *curve, struct workspace *workspace, size_t levels)
{
    /* A load waits for a recent store that lies at the same place in another page, of 64 cache
     * lines. So long arrays start 25 lines apart in their pages, which spreads them evenly. */
    size_t lines = (levels + PADDING) / 8 + 2;
    if (lines > 25)
        lines += (25 - lines) % 64;
    const size_t each = lines * 8;
    const double *memory = grown(&workspace->curve, each * CURVE_ARRAYS + 8);
    if (!memory)
        return 0;
    /* On a cache line, so that a vector does not straddle two. */
    double *next = (double *)(((uintptr_t)memory + 63) & ~(uintptr_t)63);
    curve->p = next;
    for (int i = 0; i < 2; i++)
        curve->y[i] = next += each;
    for (int i = 0; i < LAYER_ARRAYS; i++)
        curve->layer[i] = next += each;
    for (int i = 0; i < 5; i++)
        curve->scratch[i] = next += each;
    return 1;
}

INLINE size_t whole_vectors(size_t n) { return (n + LANES - 1) / LANES * LANES; }

/* The arrays must have room for whole vectors. */
static void run(const struct kernel *kernel, size_t n, const double *a, const double *b,
                const double *c, const double *d, double *result)
{
    const struct inputs in = {{a, b, c, d}, NULL};
    kernel->loop(whole_vectors(n), &in, &(struct outputs){{result}});
}

line_run NAME_FOR(run_doubles, ISA);

/* As `run`, for arrays of any length: the kernel's inputs, and then its outputs. */
static void apply(const struct kernel *kernel, size_t n, const double *const *arrays)
{
    char *data[MOST_OPERANDS];
    intptr_t steps[MOST_OPERANDS];
    for (int i = 0; i < kernel->inputs + kernel->outputs; i++) {
        data[i] = (char *)arrays[i];
        steps[i] = sizeof(double);
    }
    NAME_FOR(run_doubles, ISA)(&(struct binding){.kernel = kernel}, data, steps, (intptr_t)n);
}

static const double zeros[BLOCK] = {0};

/* Of air-free water, for up to BLOCK points. */
static void freezing_points(const struct scan *scan, size_t n, const double *SA, const double *p,
                            double *CT)
{
    run(scan->freezing_point, n, SA, p, zeros, NULL, CT);
}

/* No water freezes above this, whatever its salinity. */
INLINE double never_freezes_above(double p) { return p < 0 ? -1e-3 * p : 0; }

INLINE double end_slope(double h1, double h2, double m1, double m2)
{
    const double slope = ((2 * h1 + h2) * m1 - h1 * m2) / (h1 + h2);
    const double low = m1 < 0 ? 3 * m1 : 0, high = m1 < 0 ? 0 : 3 * m1;
    return slope < low ? low : slope > high ? high : slope;
}

/* PCHIP's slope at each of n levels, from the layers' widths (or NULL for 1) and secants. */
INLINE void pchip_slopes(size_t n, const double *h, const double *m, double *restrict slopes)
{
    for (size_t k = 1; k < n - 1; k++) {
        const double upper = h ? 2 * h[k] + h[k - 1] : 1, lower = h ? h[k] + 2 * h[k - 1] : 1;
        const double mean = m[k - 1] * ((upper + lower) * m[k] / (upper * m[k] + lower * m[k - 1]));
        slopes[k] = ((m[k - 1] > 0) & (m[k] > 0)) | ((m[k - 1] < 0) & (m[k] < 0)) ? mean : 0;
    }
    if (n == 2) {
        slopes[0] = slopes[1] = m[0];
        return;
    }
    slopes[0] = end_slope(h ? h[0] : 1, h ? h[1] : 1, m[0], m[1]);
    slopes[n - 1] = end_slope(h ? h[n - 2] : 1, h ? h[n - 3] : 1, m[n - 2], m[n - 3]);
}

/* The Hermite cubic of each layer, from the values and slopes at its ends. If `y` is NULL, each
 * rises from 0 to 1, and there is no c0. */
INLINE void hermite(size_t layers, const double *y, const double *h, const double *slopes,
                    double *restrict c0, double *restrict c1, double *restrict c2,
                    double *restrict c3)
{
    for (size_t k = 0; k < layers; k++) {
        const double rise = y ? y[k + 1] - y[k] : 1, width = h ? h[k] : 1;
        const double first = width * slopes[k], last = width * slopes[k + 1];
        if (y)
            c0[k] = y[k];
        c1[k] = first;
        c2[k] = 3 * rise - 2 * first - last;
        c3[k] = first + last - 2 * rise;
    }
}

/* The mean over sixteen directions of PCHIP's slope in each, with unit spacing. */
static void mrst_slopes(const struct scan *scan, size_t n, double *const rise[2],
                        double *restrict along, double *restrict slope, double *restrict first,
                        double *restrict second)
{
    memset(first, 0, n * sizeof *first);
    memset(second, 0, n * sizeof *second);
    for (int j = 0; j < DIRECTIONS; j++) {
        const double cosine = MRST_COSINES[j], sine = MRST_SINES[j];
        const double weighted = sine * scan->factor, unweighted = sine / scan->factor;
        for (size_t k = 0; k < n - 1; k++)
            along[k] = cosine * rise[1][k] + weighted * rise[0][k];
        pchip_slopes(n, NULL, along, slope);
        for (size_t k = 0; k < n; k++) {
            first[k] += slope[k] * (unweighted * 2 / DIRECTIONS);
            second[k] += slope[k] * (cosine * 2 / DIRECTIONS);
        }
    }
}

static void thaw_supercooled_levels(const struct scan *scan, struct curve *curve)
{
    int is_cold = 0;
    for (size_t k = 0; k < curve->n; k++)
        is_cold |= curve->y[1][k] < never_freezes_above(curve->p[k]);
    for (size_t start = 0; is_cold && start < curve->n; start += BLOCK) {
        const size_t count = curve->n - start < BLOCK ? curve->n - start : BLOCK;
        double freezing[BLOCK], *CT = curve->y[1] + start;
        freezing_points(scan, count, curve->y[0] + start, curve->p + start, freezing);
        for (size_t k = 0; k < count; k++)
            CT[k] = CT[k] < freezing[k] - SUPERCOOLING ? freezing[k] : CT[k];
    }
}

static void fit(const struct scan *scan, enum seaeos_method method, struct curve *curve)
{
    const size_t n = curve->n, layers = n - 1;
    double *h = curve->scratch[0], *secant = curve->scratch[1], *slope = curve->scratch[2];
    double *thinness = curve->layer[THINNESS];
    if (method == SEAEOS_MRST && scan->freezing_point)
        thaw_supercooled_levels(scan, curve);
    memcpy(curve->layer[TOP], curve->p, layers * sizeof(double));
    for (size_t k = 0; k < layers; k++)
        thinness[k] = 1 / (h[k] = curve->p[k + 1] - curve->p[k]);
    /* These are a straight line's c1, and MRST replaces them. */
    double *const rise[2] = {COEFFICIENT(curve, 0, 1), COEFFICIENT(curve, 1, 1)};
    for (int i = 0; i < scan->curves && method != SEAEOS_PCHIP; i++)
        for (size_t k = 0; k < layers; k++)
            rise[i][k] = curve->y[i][k + 1] - curve->y[i][k];
    if (method == SEAEOS_MRST) {
        double *const *s = curve->layer + S;
        pchip_slopes(n, h, thinness, slope);
        hermite(layers, NULL, h, slope, NULL, s[0], s[1], s[2]);
        mrst_slopes(scan, n, rise, secant, slope, curve->scratch[3], curve->scratch[4]);
    }
    for (int i = 0; i < scan->curves; i++) {
        double *const *c = &COEFFICIENT(curve, i, 0);
        const double *y = curve->y[i];
        if (method == SEAEOS_LINEAR) {
            memcpy(c[0], y, layers * sizeof(double));
            memset(c[2], 0, layers * sizeof(double));
            memset(c[3], 0, layers * sizeof(double));
        } else if (method == SEAEOS_PCHIP) {
            for (size_t k = 0; k < layers; k++)
                secant[k] = (y[k + 1] - y[k]) * thinness[k];
            pchip_slopes(n, h, secant, slope);
            hermite(layers, y, h, slope, c[0], c[1], c[2], c[3]);
        } else {
            hermite(layers, y, NULL, curve->scratch[3 + i], c[0], c[1], c[2], c[3]);
        }
    }
}

INLINE double parameter_at(const struct curve *curve, enum seaeos_method method, size_t k, double p)
{
    double *const *layer = curve->layer;
    const double u = (p - layer[TOP][k]) * layer[THINNESS][k];
    return method == SEAEOS_MRST ? u * (layer[S][k] + u * (layer[S + 1][k] + u * layer[S + 2][k])) : u;
}

INLINE double value_at(const struct curve *curve, int which, size_t k, double t)
{
    double *const *c = &COEFFICIENT(curve, which, 0);
    return c[0][k] + t * (c[1][k] + t * (c[2][k] + t * c[3][k]));
}

/* From a bound on the cubic: it leaves its ends' range by at most 4/27 of each end's slope. */
static int may_freeze(const struct curve *curve, size_t k)
{
    double *const *c = &COEFFICIENT(curve, 1, 0);
    const double top = curve->y[1][k], bottom = curve->y[1][k + 1];
    const double slopes = fabs(c[1][k]) + fabs(c[1][k] + 2 * c[2][k] + 3 * c[3][k]);
    return (top < bottom ? top : bottom) - slopes * 4 / 27 < never_freezes_above(curve->p[k]);
}

/* Whether MRST's curve is too cold at any of up to BLOCK pressures, in the layers `in`. */
static void test_for_freezing(const struct scan *scan, const struct curve *curve, size_t n,
                              const double *p, const size_t *in, double *is_frozen)
{
    double t[BLOCK], SA[BLOCK] = {0}, freezing[BLOCK];
    for (size_t i = 0; i < n; i++) {
        t[i] = parameter_at(curve, SEAEOS_MRST, in[i], p[i]);
        SA[i] = value_at(curve, 0, in[i], t[i]);
    }
    freezing_points(scan, n, SA, p, freezing);
    for (size_t i = 0; i < n; i++) {
        const double *CT = curve->y[1] + in[i], straight = CT[0] + t[i] * (CT[1] - CT[0]);
        const double limit = straight < freezing[i] - SUPERCOOLING ? straight : freezing[i];
        if (value_at(curve, 1, in[i], t[i]) < limit - SUPERCOOLING)
            is_frozen[in[i]] = 1;
    }
}

/* The pressures that are asked for in layers that may freeze, tested a block at a time. */
struct freezing_test {
    size_t count, in[BLOCK];
    double p[BLOCK], *is_frozen;
};

static void begin_test(struct freezing_test *test, const struct curve *curve)
{
    test->count = 0;
    memset(test->p, 0, sizeof test->p);
    test->is_frozen = memset(curve->scratch[0], 0, curve->n * sizeof(double));
}

static void add_to_test(struct freezing_test *test, const struct scan *scan,
                        const struct curve *curve, size_t k, double p)
{
    test->in[test->count] = k;
    test->p[test->count++] = p;
    if (test->count == BLOCK) {
        test_for_freezing(scan, curve, BLOCK, test->p, test->in, test->is_frozen);
        test->count = 0;
    }
}

/* Makes each layer that failed straight in t. */
static void end_test(struct freezing_test *test, const struct scan *scan, struct curve *curve)
{
    if (test->count)
        test_for_freezing(scan, curve, test->count, test->p, test->in, test->is_frozen);
    for (size_t k = 0; k < curve->n - 1; k++)
        for (int i = 0; i < 2 && test->is_frozen[k] > 0; i++) {
            COEFFICIENT(curve, i, 1)[k] = curve->y[i][k + 1] - curve->y[i][k];
            COEFFICIENT(curve, i, 2)[k] = COEFFICIENT(curve, i, 3)[k] = 0;
        }
}

/* The last layer whose top is not below p. */
INLINE size_t layer_of(const struct curve *curve, double p)
{
    size_t k = 0;
    for (size_t left = curve->n - 1; left > 1; left -= left / 2)
        k += curve->p[k + left / 2] <= p ? left / 2 : 0;
    return k;
}

/* The same, and quicker if it is layer k or the next, as it mostly is for targets in order. */
INLINE size_t layer_near(const struct curve *curve, double p, size_t k)
{
    k += k + 2 < curve->n && curve->p[k + 1] <= p;
    return curve->p[k] <= p && p < curve->p[k + 1] ? k : layer_of(curve, p);
}

#endif
