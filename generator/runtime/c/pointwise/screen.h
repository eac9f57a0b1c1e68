/* A quick look at values that are in cache. It only raises a suspicion; the caller finds the cause. */
#ifndef SCREEN_H
#define SCREEN_H

#include "blocks.h"
#include "vector.h"

/* Whether any of the values is outside the range. A NaN is not. */
INLINE int any_outside(const real *values, intptr_t count, struct range range)
{
    vec least = splat(INFINITY), greatest = splat(-INFINITY);
    int found = 0;
    for (intptr_t i = 0; count >= LANES && i < count; i += LANES) {
        const vec value = load(values + (i + LANES < count ? i : count - LANES));
        least = lesser_of(value, least);
        greatest = greater_of(value, greatest);
    }
    for (intptr_t i = 0; count < LANES && i < count; i++)
        found |= (values[i] < range.low) | (values[i] > range.high);
    return found | is_beyond(least, greatest, range);
}

/* The same, of those values that are not `hidden`. Fill values lie beneath most masks. */
INLINE int any_seen_outside(const real *values, const char *hidden, intptr_t count,
                            struct range range)
{
    const real low = (real)range.low, high = (real)range.high;
    real_bits found = 0;
    for (intptr_t i = 0; i < count; i++)
        found |= (real_bits)((values[i] < low) | (values[i] > high)) & !hidden[i];
    return found != 0;
}

INLINE int any_equal(const real *first, const real *second, intptr_t count)
{
    real_bits found = 0;
    for (intptr_t i = 0; i < count; i++)
        found |= first[i] == second[i];
    return found != 0;
}

#endif
