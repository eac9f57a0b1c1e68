/*
 * The vector type and operations that the kernels are written in, for the instruction set ISA.
 * Every point goes through the same vector instructions, with no scalar remainder loop, so its
 * bits cannot depend on where in an array it stands.
 */
#ifndef VECTOR_H
#define VECTOR_H

#include <math.h>
#include <stdint.h>

#include "kernel.h"

#define INLINE static inline __attribute__((always_inline, unused))

#if defined(__AVX512F__) && defined(__AVX512DQ__)
#include <immintrin.h>
#define LANES 8
#define splat(c) ((vec){c, c, c, c, c, c, c, c})
#define madd _mm512_fmadd_pd
#define msub _mm512_fmsub_pd
#define nmadd _mm512_fnmadd_pd
#define vsqrt _mm512_sqrt_pd
#elif defined(__AVX2__) && defined(__FMA__)
#include <immintrin.h>
#define LANES 4
#define splat(c) ((vec){c, c, c, c})
#define madd _mm256_fmadd_pd
#define msub _mm256_fmsub_pd
#define nmadd _mm256_fnmadd_pd
#define vsqrt _mm256_sqrt_pd
#elif defined(__aarch64__)
#include <arm_neon.h>
#define LANES 2
#define splat(c) ((vec){c, c})
#define madd(a, b, c) vfmaq_f64(c, a, b)
#define msub(a, b, c) vfmaq_f64(-(c), a, b)
#define nmadd(a, b, c) vfmsq_f64(c, a, b)
#define vsqrt vsqrtq_f64
#else
#define LANES 2
#define splat(c) ((vec){c, c})
#define madd(a, b, c) (((a) * (b)) + (c))
#define msub(a, b, c) (((a) * (b)) - (c))
#define nmadd(a, b, c) ((c) - ((a) * (b)))
#ifdef __SSE2__
#include <emmintrin.h>
#define vsqrt _mm_sqrt_pd
#endif
#endif

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef double unaligned_vec __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef uint64_t vec_bits __attribute__((vector_size(8 * LANES)));

#ifndef vsqrt
INLINE vec vsqrt(vec u) { return (vec){sqrt(u[0]), sqrt(u[1])}; }
#endif

#if LANES == 8
typedef __mmask8 mask;
INLINE mask at_most(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
INLINE mask below(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE vec pick(mask m, vec yes, vec no) { return _mm512_mask_blend_pd(m, no, yes); }
INLINE int lanes_of(mask m) { return m; }
#elif LANES == 4
typedef vec_bits mask;
INLINE mask at_most(vec a, vec b) { return (mask)_mm256_cmp_pd(a, b, _CMP_LE_OQ); }
INLINE mask below(vec a, vec b) { return (mask)_mm256_cmp_pd(a, b, _CMP_LT_OQ); }
INLINE vec pick(mask m, vec yes, vec no) { return _mm256_blendv_pd(no, yes, (vec)m); }
INLINE int lanes_of(mask m) { return _mm256_movemask_pd((vec)m); }
#else
typedef vec_bits mask;
INLINE mask at_most(vec a, vec b) { return (mask)(a <= b); }
INLINE mask below(vec a, vec b) { return (mask)(a < b); }
INLINE vec pick(mask m, vec yes, vec no)
{
    return (vec)((m & (vec_bits)yes) | (~m & (vec_bits)no));
}
INLINE int lanes_of(mask m) { return (int)((m[0] & 1) | (m[1] & 2)); }
#endif

INLINE int any_of(mask m) { return lanes_of(m) != 0; }
INLINE int all_of(mask m) { return lanes_of(m) == (1 << LANES) - 1; }

INLINE vec load(const double *from) { return *(const unaligned_vec *)from; }
INLINE vec as_number(mask m) { return pick(m, splat(1.0), splat(0.0)); }
INLINE vec magnitude(vec u) { return (vec)((vec_bits)u & (UINT64_MAX >> 1)); }
INLINE vec nearest(vec u) { return (u + splat(0x1.8p52)) - splat(0x1.8p52); }

/* The sign of a NaN depends on the compiler's choice of operand order, so all are stored alike. */
INLINE void store(double *to, vec value)
{
    *(unaligned_vec *)to = pick(at_most(value, value), value, splat(NAN));
}

/* A positive, normal u is 2^exponent_of(u) * mantissa_of(u), with the mantissa within a factor
 * sqrt(2) of 1. */
#define SQRT_HALF_BITS UINT64_C(0x3fe6a09e667f3bcd)
#define SHIFTED_BITS(u) ((vec_bits)(u) + (UINT64_C(0x3ff0000000000000) - SQRT_HALF_BITS))

INLINE vec exponent_of(vec u)
{
    return (vec)((SHIFTED_BITS(u) >> 52) | UINT64_C(0x4330000000000000)) - splat(0x1p52 + 1023);
}

INLINE vec mantissa_of(vec u)
{
    return (vec)((SHIFTED_BITS(u) & UINT64_C(0xfffffffffffff)) + SQRT_HALF_BITS);
}

/* For a whole k from -1022 to 1023. The sum has the biased exponent in its last bits. */
INLINE vec power_of_two(vec k) { return (vec)((vec_bits)(k + splat(0x1p52 + 1023)) << 52); }

#define KERNEL(name) static void loop_##name(size_t n, struct inputs in, struct outputs out)

/* One body, compiled twice. With `level` set, the compiler moves all that depends only on the
 * fixed input out of the loop; the operations, and so the bits, are the same. */
#define LEVEL_KERNEL(name)                                                                \
    INLINE void body_##name(int level, size_t n, struct inputs in, struct outputs out);   \
    KERNEL(name) { body_##name(0, n, in, out); }                                          \
    static void level_##name(size_t n, struct inputs in, struct outputs out)              \
    {                                                                                     \
        body_##name(1, n, in, out);                                                       \
    }                                                                                     \
    INLINE void body_##name(int level, size_t n, struct inputs in, struct outputs out)

#define TABLE_WITH(module, isa) TABLE_FOR(module, isa)
#define TABLE(module) TABLE_WITH(module, ISA)

#endif
