/*
 * The library has two forms, from the same source.
 *
 * Compiled as it stands, it is plain C99: one point at a time, on the caller's thread. With ISA
 * defined as the name of an instruction set, it is GNU C, with vectors and a pool of threads.
 */
#ifndef FORMS_H
#define FORMS_H

#ifdef ISA
#define IS_PLAIN 0
#define INLINE static inline __attribute__((always_inline, unused))
#define ALIGNED __attribute__((aligned(CACHE_LINE)))
#define PREFETCH(address) __builtin_prefetch(address)
#define UNROLLED _Pragma("GCC unroll 8")
#define FETCH_AND_ADD(counter, amount) __atomic_fetch_add(&(counter), amount, __ATOMIC_RELAXED)
#define IS_RAISED(flag) __atomic_load_n(&(flag), __ATOMIC_RELAXED)
#define RAISE(flag) __atomic_store_n(&(flag), 1, __ATOMIC_RELAXED)
#else
#define IS_PLAIN 1
#define ISA baseline
#define INLINE static inline
#define ALIGNED
#define PREFETCH(address) (void)(address)
#define UNROLLED
#define FETCH_AND_ADD(counter, amount) (((counter) += (amount)) - (amount))
#define IS_RAISED(flag) (flag)
#define RAISE(flag) ((flag) = 1)
#endif

enum { CACHE_LINE = 64 };

/* A file that is compiled once for each instruction set has that set's name in its symbols. */
#define JOINED(name, isa) name##_##isa
#define NAME_FOR(name, isa) JOINED(name, isa)

#endif
