#include "instruction_sets.h"

#include <string.h>

#if HAS_SCANS
#define DECLARE_SCAN(isa) bundle_work NAME_FOR(scan_bundles, isa);
#define SCAN(isa) NAME_FOR(scan_bundles, isa)
#else
#define DECLARE_SCAN(isa)
#define SCAN(isa)
#endif

#define DECLARE_TABLE(module, isa) extern const struct kernel NAME_FOR(kernels_##module, isa)[];
#define TABLE(module, isa) NAME_FOR(kernels_##module, isa),
#define DECLARE(isa)                    \
    FOR_EACH_MODULE(DECLARE_TABLE, isa) \
    DECLARE_SCAN(isa)                   \
    line_run run_doubles_##isa;         \
    line_run run_floats_##isa;          \
    static const struct kernel *const isa##_tables[] = {FOR_EACH_MODULE(TABLE, isa) NULL};
#define SET(isa) {#isa, isa##_tables, {run_doubles_##isa, run_floats_##isa}, SCAN(isa)}

DECLARE(baseline)

#if defined(__x86_64__) && !IS_PLAIN
#include <cpuid.h>

DECLARE(avx2)
DECLARE(avx512)
const struct instruction_set instruction_sets[] = {SET(baseline), SET(avx2), SET(avx512)};

static int has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/* Not by __builtin_cpu_supports, which says no to everything where its runtime library is not
 * started, as under zig. XCR0 tells which registers the operating system saves. */
static int ask_processor(void)
{
    enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xe6 };
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA))
        return 1;
    __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!has_all(saved, SAVES_YMM) || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2))
        return 1;
    const int has_avx512 = has_all(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512BW | bit_AVX512VL);
    return has_avx512 && has_all(saved, SAVES_ZMM) ? 3 : 2;
}

int usable_instruction_sets(void)
{
    /* Asked once, since cpuid takes microseconds in a virtual machine. */
    static int count;
    if (!__atomic_load_n(&count, __ATOMIC_RELAXED))
        __atomic_store_n(&count, ask_processor(), __ATOMIC_RELAXED);
    return __atomic_load_n(&count, __ATOMIC_RELAXED);
}
#else
const struct instruction_set instruction_sets[] = {SET(baseline)};

int usable_instruction_sets(void) { return 1; }
#endif

const struct instruction_set *find_instruction_set(const char *name)
{
    for (int i = 0; i < usable_instruction_sets(); i++)
        if (!strcmp(instruction_sets[i].name, name))
            return &instruction_sets[i];
    return NULL;
}

const struct kernel *find_kernel(const struct instruction_set *set, const char *name)
{
    for (const struct kernel *const *table = set->tables; *table; table++)
        for (const struct kernel *kernel = *table; kernel->name; kernel++)
            if (!strcmp(kernel->name, name))
                return kernel;
    return NULL;
}
