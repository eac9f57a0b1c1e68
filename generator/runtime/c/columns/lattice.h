/*
 * The trapezoid sum over each layer's lattice points, a vector of layers at a time.
 *
 * A layer [a, b] holds M points x1 ... xM, a spacing H apart. Its sum is
 *
 *     H sum(f(xm)) + ((x1 - a) f(a) + (x1 - a - H) f(x1) + (b - xM - H) f(xM) + (b - xM) f(b)) / 2.
 *
 * Where f is smooth, sum(f(xm)) comes from its own Gauss rule in a few nodes. Each layer chooses
 * for itself, and a node that only its neighbours need has no weight in it. So its bits do not
 * depend on the width of the vectors.
 */
#ifndef LATTICE_H
#define LATTICE_H

#include "../gauss_rules.h"
#include "curve.h"

/* The changes in SA, CT and p over which specific volume's Taylor terms stop falling, and the
 * largest width * term, in dbar, that a layer may leave out: about 1e-10 m2/s2 of height. */
#define SALINITY_SCALE 40.0
#define TEMPERATURE_SCALE 40.0
#define PRESSURE_SCALE 1e4
#define NEGLIGIBLE 3e-10

enum { SLOTS = 32 };

INLINE vec least(vec a, vec b) { return pick(below(a, b), a, b); }

/* The index of the first lattice point within [a, b], and how many there are. The point nearest
 * each end is tested in this very form, so that rounding decides a tie as it does in gsw. */
INLINE vec lattice_points(vec a, vec b, double origin, double H, vec *count)
{
    const vec by_a = nearest((a - origin) * (1 / H)), by_b = nearest((b - origin) * (1 / H));
    const vec first = by_a + as_number(below(origin + H * by_a, a + CLEARANCE * H));
    const vec beyond = by_b + as_number(below(origin + H * by_b, b - CLEARANCE * H));
    *count = pick(below(first, beyond), beyond - first, splat(0.0));
    return first;
}

/* A vector of layers of the curve, and where their sums go. */
struct layers {
    vec top, thinness, s[3], c[2][4];
    double *sums;
};

INLINE struct layers layers_at(const struct curve *curve, enum seaeos_method method, size_t k,
                               double *sums)
{
    struct layers layers = {.top = load(curve->layer[TOP] + k),
                            .thinness = load(curve->layer[THINNESS] + k),
                            .sums = sums + k};
    for (int power = 0; power < 3 && method == SEAEOS_MRST; power++)
        layers.s[power] = load(curve->layer[S + power] + k);
    for (int i = 0; i < 2; i++)
        for (int power = 0; power < 4; power++)
            layers.c[i][power] = load(COEFFICIENT(curve, i, power) + k);
    return layers;
}

/* The nodes that each layer which `counts` needs; 0 for the others, and if no rule will do.
 *
 * With m the Chebyshev coefficients of the scaled curves, f's coefficient of degree d is bounded,
 * up to a constant, by that of 1 / (1 - m / 2). A rule of n nodes first errs at degree 2 n. */
INLINE vec nodes_needed(const struct scan *scan, const struct layers *layers, vec width,
                        mask counts)
{
    vec m1 = width * (0.25 / PRESSURE_SCALE), m2 = splat(0.0), m3 = splat(0.0);
    for (int i = 0; i < 2; i++) {
        const vec c1 = layers->c[i][1], c2 = layers->c[i][2], c3 = layers->c[i][3];
        vec half = splat(0.5 / (i ? TEMPERATURE_SCALE : SALINITY_SCALE));
        if (i == 0 && scan->smoothness == SMOOTH_ABOVE_ZERO) {
            /* The series reaches no further than the first curve's zero. */
            const vec top = layers->c[0][0], lowest = least(top, top + c1 + c2 + c3);
            half = 0.5 / least(magnitude(lowest), splat(SALINITY_SCALE));
            counts &= below(splat(0.0), lowest);
        }
        m1 += magnitude(c1 + c2 + c3 * (15.0 / 16)) * (half / 2);
        m2 += magnitude(c2 + c3 * 1.5) * (half / 8);
        m3 += magnitude(c3) * (half / 32);
    }
    vec older = splat(0.0), old = splat(0.0), term = width, needed = splat(0.0);
    for (int degree = 1; degree <= 2 * MOST_NODES && any_of(counts); degree++) {
        const vec next = m3 * older + m2 * old + m1 * term;
        older = old, old = term, term = next;
        /* The odd degree stands in where an even one happens to vanish. */
        if (degree % 2 == 0) {
            const mask is_met = counts & at_most(term + old * 1e-3, splat(NEGLIGIBLE));
            needed = pick(is_met, splat(degree / 2), needed);
            counts &= (mask)~is_met;
        }
    }
    return needed;
}

/* Nodes that wait for the integrand, a vector of layers in each slot. */
struct nodes {
    size_t used;
    vec p[SLOTS], y[2][SLOTS], fourth[SLOTS], weight[SLOTS], f[SLOTS];
    double *sums[SLOTS];
};

static void flush(const struct scan *scan, struct nodes *nodes)
{
    run(scan->kernel, nodes->used * LANES, (double *)nodes->y[0], (double *)nodes->y[1],
        (double *)nodes->p, (double *)nodes->fourth, (double *)nodes->f);
    for (size_t i = 0; i < nodes->used; i++) {
        /* A lane with no node may have strayed to where the integrand is NaN. */
        const vec weight = nodes->weight[i];
        const vec term = pick(below(splat(0.0), magnitude(weight)), weight * nodes->f[i], weight);
        *(unaligned_vec *)nodes->sums[i] += term;
    }
    nodes->used = 0;
}

INLINE void add_nodes(const struct scan *scan, const struct layers *layers, struct nodes *nodes,
                      vec p, vec weight)
{
    const size_t slot = nodes->used++;
    vec t = (p - layers->top) * layers->thinness;
    if (scan->method == SEAEOS_MRST)
        t *= madd(t, madd(t, layers->s[2], layers->s[1]), layers->s[0]);
    for (int i = 0; i < 2; i++) {
        const vec *c = layers->c[i];
        nodes->y[i][slot] = madd(t, madd(t, madd(t, c[3], c[2]), c[1]), c[0]);
    }
    nodes->p[slot] = p;
    nodes->weight[slot] = weight;
    nodes->sums[slot] = layers->sums;
    if (nodes->used == SLOTS)
        flush(scan, nodes);
}

/* Each lane's own entry of a table. Built in registers: a vector cannot be read back soon after
 * its lanes were stored one by one. */
INLINE vec gather(const double *const rows[LANES], int entry)
{
#define AT(lane) rows[lane][entry]
#if LANES == 8
    return (vec){AT(0), AT(1), AT(2), AT(3), AT(4), AT(5), AT(6), AT(7)};
#elif LANES == 4
    return (vec){AT(0), AT(1), AT(2), AT(3)};
#elif LANES == 2
    return (vec){AT(0), AT(1)};
#else
    return AT(0);
#endif
#undef AT
}

/* H sum(f(xm)) by each layer's rule of n nodes, a run of at most LONGEST_RULE points at a time. */
INLINE void add_gauss_nodes(const struct scan *scan, const struct layers *layers,
                            struct nodes *nodes, vec n, vec start, vec count)
{
    const double H = scan->spacing;
    int most = 1;
    while (any_of(below(splat(most), n)))
        most++;
    count = pick(below(splat(0.0), n), count, splat(0.0));
    n = pick(below(splat(0.0), n), n, splat(1.0));
    while (any_of(below(splat(0.0), count))) {
        const vec terms = least(count, splat(LONGEST_RULE));
        const vec index = (terms * MOST_NODES + n - 1) * (2 * MOST_NODES);
        const double *rules[LANES];
        for (int lane = 0; lane < LANES; lane++)
            rules[lane] = gauss_rules.values + (int)LANE(index, lane);
        for (int j = 0; j < most; j++)
            add_nodes(scan, layers, nodes, start + gather(rules, j) * H,
                      gather(rules, MOST_NODES + j) * H);
        start += terms * H;
        count -= terms;
    }
}

/* `f` holds the integrand at the levels. The lattice starts at `origin`, unless that is NaN. */
static void sum_layers(const struct scan *scan, const struct curve *curve, double origin,
                       double fourth, const double *f, double *sums)
{
    const size_t layers = curve->n - 1;
    const double H = scan->spacing;
    struct nodes nodes;
    nodes.used = 0;
    for (int i = 0; i < SLOTS; i++)
        nodes.fourth[i] = splat(fourth);
    vec lane = splat(0.0);
    for (int i = 0; i < LANES; i++)
        LANE(lane, i) = i;

    for (size_t k = 0; k < layers; k += LANES) {
        const vec a = load(curve->p + k), b = load(curve->p + k + 1);
        vec count;
        const vec first = origin + H * lattice_points(a, b, origin, H, &count);
        count = pick(below(lane, splat((double)(layers - k))), count, splat(0.0));
        const mask has_points = below(splat(0.0), count);
        const vec last = first + H * (count - 1);
        const vec head = pick(has_points, first - a, b - a);
        const vec tail = pick(has_points, b - last, b - a);
        *(unaligned_vec *)(sums + k) = (head * load(f + k) + tail * load(f + k + 1)) * 0.5;
        if (!any_of(has_points))
            continue;

        const struct layers own = layers_at(curve, scan->method, k, sums);
        const vec at_first = pick(has_points, (head - H) * 0.5, splat(0.0));
        const vec at_last = pick(has_points, (tail - H) * 0.5, splat(0.0));
        /* MRST's curve has degree nine, and may have to be tested for freezing at every point. */
        mask takes_each = has_points;
        if (scan->method != SEAEOS_MRST && scan->smoothness != ROUGH &&
            any_of(below(splat(4.0), count))) {
            const vec n = nodes_needed(scan, &own, b - a, below(splat(4.0), count));
            const mask has_rule = below(splat(0.0), n);
            const vec ends[] = {pick(has_rule, at_first, splat(0.0)),
                                pick(has_rule, at_last, splat(0.0))};
            add_gauss_nodes(scan, &own, &nodes, n, first, count);
            for (int i = 0; i < 2; i++)
                if (any_of(below(splat(0.0), magnitude(ends[i]))))
                    add_nodes(scan, &own, &nodes, i ? last : first, ends[i]);
            takes_each &= (mask)~has_rule;
        }
        vec weight = at_first + H, m = splat(0.0);
        for (mask is_node = takes_each; any_of(is_node); weight = splat(H)) {
            const vec p = first + H * m;
            const mask has_more = below(m += 1, count);
            weight += pick(has_more, splat(0.0), at_last);
            add_nodes(scan, &own, &nodes, p, pick(is_node, weight, splat(0.0)));
            is_node = has_more & takes_each;
        }
    }
    flush(scan, &nodes);
}

#endif
