/*
 * The vector type and operations that the kernels are written in, for the instruction set ISA: of
 * floats if SINGLE is 1, and of doubles if it is 0. In the plain form, a vector is one number.
 *
 * Every point goes through the same vector instructions, with no scalar remainder loop, so its
 * bits cannot depend on where in an array it stands.
 */
#ifndef VECTOR_H
#define VECTOR_H

#include <math.h>
#include <stdint.h>

#include "kernel.h"

#if SINGLE
typedef float real;
typedef uint32_t real_bits;
#define X86(name) name##_ps
#define X86_MASK(name) name##_ps_mask
#define NEON(name) name##_f32
#define IN_16_BYTES(c) c, c, c, c
#else
typedef double real;
typedef uint64_t real_bits;
#define X86(name) name##_pd
#define X86_MASK(name) name##_pd_mask
#define NEON(name) name##_f64
#define IN_16_BYTES(c) c, c
#endif

#if IS_PLAIN
#define BYTES (SINGLE ? 4 : 8)
#define EACH(c) (c)
#elif defined(__AVX512F__) && defined(__AVX512DQ__)
#include <immintrin.h>
#define BYTES 64
#define EACH(c) {IN_16_BYTES(c), IN_16_BYTES(c), IN_16_BYTES(c), IN_16_BYTES(c)}
#define madd X86(_mm512_fmadd)
#define msub X86(_mm512_fmsub)
#define nmadd X86(_mm512_fnmadd)
#define vsqrt X86(_mm512_sqrt)
#define lesser_of X86(_mm512_min)
#define greater_of X86(_mm512_max)
#define rounded_down(u) X86(_mm512_roundscale)(u, _MM_FROUND_FLOOR)
#elif defined(__AVX2__) && defined(__FMA__)
#include <immintrin.h>
#define BYTES 32
#define EACH(c) {IN_16_BYTES(c), IN_16_BYTES(c)}
#define madd X86(_mm256_fmadd)
#define msub X86(_mm256_fmsub)
#define nmadd X86(_mm256_fnmadd)
#define vsqrt X86(_mm256_sqrt)
#define lesser_of X86(_mm256_min)
#define greater_of X86(_mm256_max)
#define rounded_down(u) X86(_mm256_round)(u, _MM_FROUND_FLOOR)
#elif defined(__aarch64__)
#include <arm_neon.h>
#define BYTES 16
#define EACH(c) {IN_16_BYTES(c)}
#define madd(a, b, c) NEON(vfmaq)(c, a, b)
#define msub(a, b, c) NEON(vfmaq)(-(c), a, b)
#define nmadd(a, b, c) NEON(vfmsq)(c, a, b)
#define vsqrt NEON(vsqrtq)
#define lesser_of NEON(vminnmq)
#define greater_of NEON(vmaxnmq)
#define rounded_down NEON(vrndmq)
#else
#define BYTES 16
#define EACH(c) {IN_16_BYTES(c)}
#ifdef __SSE2__
#include <emmintrin.h>
#define vsqrt X86(_mm_sqrt)
#define lesser_of X86(_mm_min)
#define greater_of X86(_mm_max)
#endif
#endif

#ifndef madd
#define madd(a, b, c) (((a) * (b)) + (c))
#define msub(a, b, c) (((a) * (b)) - (c))
#define nmadd(a, b, c) ((c) - ((a) * (b)))
#endif

#define LANES (BYTES / (SINGLE ? 4 : 8))
#define splat(c) ((vec)EACH(c))

#if IS_PLAIN
typedef real vec, unaligned_vec;
typedef real_bits vec_bits;
#define LANE(u, lane) (u)
#else
#define LANE(u, lane) (u)[lane]
typedef real vec __attribute__((vector_size(BYTES)));
typedef real unaligned_vec __attribute__((vector_size(BYTES), aligned(sizeof(real)), may_alias));
typedef real_bits vec_bits __attribute__((vector_size(BYTES)));
#endif

union view {
    vec number;
    vec_bits bits;
};
INLINE vec_bits bits_of(vec u) { return (union view){.number = u}.bits; }
INLINE vec from_bits(vec_bits bits) { return (union view){.bits = bits}.number; }

#ifndef vsqrt
INLINE vec vsqrt(vec u)
{
    for (int lane = 0; lane < LANES; lane++)
        LANE(u, lane) = (real)sqrt(LANE(u, lane));
    return u;
}
#endif

/* `lanes_of` has a bit for each lane in which the mask is true. */
#if IS_PLAIN
typedef int mask;
INLINE mask at_most(vec a, vec b) { return a <= b; }
INLINE mask below(vec a, vec b) { return a < b; }
INLINE vec pick(mask m, vec yes, vec no) { return m ? yes : no; }
INLINE unsigned lanes_of(mask m) { return (unsigned)m; }
INLINE int any_of(mask m) { return m; }
INLINE int all_of(mask m) { return m; }
#elif BYTES == 64
#if SINGLE
typedef __mmask16 mask;
#else
typedef __mmask8 mask;
#endif
INLINE mask at_most(vec a, vec b) { return X86_MASK(_mm512_cmp)(a, b, _CMP_LE_OQ); }
INLINE mask below(vec a, vec b) { return X86_MASK(_mm512_cmp)(a, b, _CMP_LT_OQ); }
INLINE vec pick(mask m, vec yes, vec no) { return X86(_mm512_mask_blend)(m, no, yes); }
INLINE unsigned lanes_of(mask m) { return m; }
INLINE int any_of(mask m) { return m != 0; }
INLINE int all_of(mask m) { return m == (1 << LANES) - 1; }
#elif BYTES == 32
typedef vec_bits mask;
INLINE mask at_most(vec a, vec b) { return (mask)X86(_mm256_cmp)(a, b, _CMP_LE_OQ); }
INLINE mask below(vec a, vec b) { return (mask)X86(_mm256_cmp)(a, b, _CMP_LT_OQ); }
INLINE vec pick(mask m, vec yes, vec no) { return X86(_mm256_blendv)(no, yes, (vec)m); }
INLINE unsigned lanes_of(mask m) { return (unsigned)X86(_mm256_movemask)((vec)m); }
INLINE int any_of(mask m) { return X86(_mm256_movemask)((vec)m) != 0; }
INLINE int all_of(mask m) { return X86(_mm256_movemask)((vec)m) == (1 << LANES) - 1; }
#else
typedef vec_bits mask;
typedef uint64_t halves __attribute__((vector_size(BYTES)));
INLINE mask at_most(vec a, vec b) { return (mask)(a <= b); }
INLINE mask below(vec a, vec b) { return (mask)(a < b); }
INLINE vec pick(mask m, vec yes, vec no)
{
    return (vec)((m & (vec_bits)yes) | (~m & (vec_bits)no));
}
INLINE unsigned lanes_of(mask m)
{
    unsigned bits = 0;
    for (int lane = 0; lane < LANES; lane++)
        bits |= (unsigned)(m[lane] & 1) << lane;
    return bits;
}
INLINE int any_of(mask m) { return (((halves)m)[0] | ((halves)m)[1]) != 0; }
INLINE int all_of(mask m) { return (((halves)m)[0] & ((halves)m)[1]) == UINT64_MAX; }
#endif

INLINE int lowest_bit(uint64_t bits)
{
#if IS_PLAIN
    return bits & 1 ? 0 : 1 + lowest_bit(bits >> 1);
#else
    return __builtin_ctzll(bits);
#endif
}

/* Where `a` is NaN, these give `b`. */
#ifndef lesser_of
INLINE vec lesser_of(vec a, vec b) { return pick(below(a, b), a, b); }
INLINE vec greater_of(vec a, vec b) { return pick(below(b, a), a, b); }
#endif

INLINE vec as_number(mask m) { return pick(m, splat(1), splat(0)); }
INLINE vec magnitude(vec u) { return from_bits(bits_of(u) & ((real_bits)-1 >> 1)); }

INLINE vec load(const real *from) { return *(const unaligned_vec *)from; }

/* The sign of a NaN depends on the compiler's choice of operand order, so all are stored alike. */
INLINE void store(real *to, vec value)
{
    *(unaligned_vec *)to = pick(at_most(value, value), value, splat(NAN));
}

#if IS_PLAIN
/* A compiler may keep more digits than its type has, which would spoil the sum below. */
INLINE vec nearest(vec u) { return (real)nearbyint(u); }
#else
#define ROUNDER splat((real)(SINGLE ? 0x1.8p23 : 0x1.8p52))
INLINE vec nearest(vec u) { return (u + ROUNDER) - ROUNDER; }
#endif
#ifndef rounded_down
INLINE vec rounded_down(vec u) { return nearest(u) - as_number(below(u, nearest(u))); }
#endif

#if !SINGLE
/* A positive, normal u is 2^exponent_of(u) * mantissa_of(u), with the mantissa within a factor
 * sqrt(2) of 1. */
#define SQRT_HALF_BITS UINT64_C(0x3fe6a09e667f3bcd)
#define SHIFTED_BITS(u) (bits_of(u) + (UINT64_C(0x3ff0000000000000) - SQRT_HALF_BITS))

INLINE vec exponent_of(vec u)
{
    return from_bits((SHIFTED_BITS(u) >> 52) | UINT64_C(0x4330000000000000)) -
           splat(0x1p52 + 1023);
}

INLINE vec mantissa_of(vec u)
{
    return from_bits((SHIFTED_BITS(u) & UINT64_C(0xfffffffffffff)) + SQRT_HALF_BITS);
}

/* For a whole k from -1022 to 1023. The sum has the biased exponent in its last bits. */
INLINE vec power_of_two(vec k) { return from_bits(bits_of(k + splat(0x1p52 + 1023)) << 52); }
#endif

/* A procedure's constants, as the table `_k`, a name that no step can have. Left to itself, a
 * compiler for ARM builds each one from integers at every step, and clang for AVX2 broadcasts each.
 * Loading them whole is quicker, so there the table's address is hidden. That would stop hoisting
 * in a `level` loop. */
#if !IS_PLAIN && (defined(__aarch64__) || (defined(__clang__) && BYTES == 32))
#define HIDE(pointer) __asm__("" : "+r"(pointer))
#else
#define HIDE(pointer) (void)0
#endif
#define NUMBERS(level, ...)                     \
    static const vec numbers[] = {__VA_ARGS__}; \
    const vec *_k = numbers;                    \
    if (!(level))                               \
    HIDE(_k)

#define FOR_EACH_VECTOR for (size_t i = 0; i < n; i += LANES)
#define IN(position) load((const real *)in.at[position] + i)
#define OUT(position, value) store((real *)out.at[position] + i, value)

/* A kernel with a long chain of operations makes several passes over each span of vectors, so that
 * the processor overlaps the chains of successive points. `slots` values are kept between them. */
#define SPAN (1024 / (BYTES > 32 ? BYTES : 32))
#define IN_PASSES(slots)      \
    vec _kept[SPAN][slots];   \
    for (size_t _from = 0, _to; _to = n - _from < SPAN * LANES ? n : _from + SPAN * LANES, \
                _from < n; _from = _to)
#define PASS for (size_t i = _from, _row = 0; i < _to; i += LANES, _row++)
#define KEPT(slot) _kept[_row][slot]

INLINE int is_beyond(vec least, vec greatest, struct range range)
{
    return any_of(below(least, splat((real)range.low)) | below(splat((real)range.high), greatest));
}

/* A kernel keeps each argument's extremes as it reads them. Beside its multiply-adds that costs
 * next to nothing, where a loop of its own would add a tenth. The plain form gives no warnings, and
 * the benchmark defines UNWATCHED to measure the cost. */
#if IS_PLAIN || defined(UNWATCHED)
#define WATCH(position) (void)0
#define SEEN(position, value) (void)(value)
#define BEYOND(position) 0
#else
#define WATCH(position) \
    vec _least##position = splat(INFINITY), _greatest##position = splat(-INFINITY)
#define SEEN(position, value)                          \
    _least##position = lesser_of(value, _least##position), \
    _greatest##position = greater_of(value, _greatest##position)
#define BEYOND(position) is_beyond(_least##position, _greatest##position, in.ranges[position])
#endif

/* A body has copies of the pointers, so that the compiler knows a store cannot change them. It is
 * inlined, since passing those copies would take as long as a short loop does. */
#define BODY(name) INLINE int body_##name(int level, size_t n, struct inputs in, struct outputs out)
#define LOOP(loop, name, level)                                                   \
    static int loop(size_t n, const struct inputs *in, const struct outputs *out) \
    {                                                                             \
        return body_##name(level, n, *in, *out);                                  \
    }
#define KERNEL(name)           \
    BODY(name);                \
    LOOP(loop_##name, name, 0) \
    BODY(name)

/* One body, compiled twice. With `level` set, the compiler moves all that depends only on the
 * fixed input out of the loop; the operations, and so the bits, are the same. */
#define LEVEL_KERNEL(name)      \
    BODY(name);                 \
    LOOP(level_##name, name, 1) \
    KERNEL(name)

#endif
