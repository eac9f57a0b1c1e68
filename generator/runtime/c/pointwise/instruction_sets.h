/* The code that is compiled once for each instruction set, and which of them can run here. */
#ifndef INSTRUCTION_SETS_H
#define INSTRUCTION_SETS_H

#include "blocks.h"

#if HAS_SCANS
#include "../columns/scan.h"
#endif

struct instruction_set {
    const char *name;
    const struct kernel *const *tables; /* one for each module, and then NULL */
    line_run *run_line[2];              /* by the kernel's is_single */
#if HAS_SCANS
    bundle_work *scan;
#endif
};

/* From the slowest to the fastest. */
extern const struct instruction_set instruction_sets[];

/* How many of them this processor and its operating system can run. */
int usable_instruction_sets(void);

/* Each gives NULL if there is no such thing, or it cannot run. */
const struct instruction_set *find_instruction_set(const char *name);
const struct kernel *find_kernel(const struct instruction_set *set, const char *name);

#endif
