/* The processor's multiply-add rate: independent chains, enough of them to hide the latency. */
#define SINGLE 0
#include "pointwise/vector.h"

enum { CHAINS = 12 };

/* Returns the number of scalar multiply-adds done; `sink` keeps them from being optimised away. */
double multiply_adds(long rounds, double *sink)
{
    const double seed = sink[0];
    const vec factor = splat(0.5 + seed), term = splat(0.25 + seed);
    vec chain[CHAINS];
    for (int c = 0; c < CHAINS; c++)
        chain[c] = splat(seed + c);
    for (long round = 0; round < rounds; round++) {
#pragma GCC unroll 12
        for (int c = 0; c < CHAINS; c++)
            chain[c] = madd(chain[c], factor, term);
    }
    for (int c = 0; c < CHAINS; c++)
        sink[1] += chain[c][0];
    return (double)rounds * CHAINS * LANES;
}
