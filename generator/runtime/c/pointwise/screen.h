/* A quick look at values that are in cache. It only raises a suspicion; the caller finds the cause. */
#ifndef SCREEN_H
#define SCREEN_H

#include <string.h>

#include "blocks.h"
#include "vector.h"

/* Whether any of the values is outside the range. A NaN is not. */
INLINE int any_outside(const real *values, intptr_t count, struct range range)
{
    vec least = splat(INFINITY), greatest = splat(-INFINITY);
    int found = 0;
    intptr_t i = 0;
    /* Four vectors meet first, so that few steps wait for the one before. */
    for (; i + 4 * LANES <= count; i += 4 * LANES) {
        vec low = splat(INFINITY), high = splat(-INFINITY);
        for (int n = 0; n < 4; n++) {
            low = lesser_of(load(values + i + n * LANES), low);
            high = greater_of(load(values + i + n * LANES), high);
        }
        least = lesser_of(low, least);
        greatest = greater_of(high, greatest);
    }
    for (; count >= LANES && i < count; i += LANES) {
        const vec value = load(values + (i + LANES < count ? i : count - LANES));
        least = lesser_of(value, least);
        greatest = greater_of(value, greatest);
    }
    for (; i < count; i++)
        found |= (values[i] < range.low) | (values[i] > range.high);
    return found | is_beyond(least, greatest, range);
}

/* The same, of those values that are not `hidden`. Fill values lie beneath most masks. */
INLINE int any_seen_outside(const real *values, const char *hidden, intptr_t count,
                            struct range range)
{
    const real low = (real)range.low, high = (real)range.high;
    real_bits found = 0;
    intptr_t i = 0;
#if BYTES == 64
    for (; i + LANES <= count; i += LANES) {
        __m128i bytes = {0};
        memcpy(&bytes, hidden + i, LANES);
        found |= (below(load(values + i), splat(low)) | below(splat(high), load(values + i))) &
                 _mm_testn_epi8_mask(bytes, bytes);
    }
#endif
    for (; i < count; i++)
        found |= (real_bits)((values[i] < low) | (values[i] > high)) & !hidden[i];
    return found != 0;
}

/* `hidden` may be NULL. */
INLINE int any_equal(const real *first, const real *second, const char *hidden, intptr_t count)
{
    real_bits found = 0;
    for (intptr_t i = 0; i < count; i++)
        found |= first[i] == second[i];
    if (!found || !hidden)
        return found != 0;
    found = 0;
    for (intptr_t i = 0; i < count; i++)
        found |= (real_bits)(first[i] == second[i]) & !hidden[i];
    return found != 0;
}

#endif
