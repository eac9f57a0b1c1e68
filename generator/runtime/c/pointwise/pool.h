/* A pool of threads that never touch Python, and a way to stop them. */
#ifndef POOL_H
#define POOL_H

#include <stddef.h>

/* Calls work(context, 0) here, and work(context, slot) on up to `threads` - 1 others, each with a
 * slot of its own. How many join in is not certain, so each must take work until none is left.
 * Returns when all have finished. */
void share_work(void (*work)(void *context, int slot), void *context, int threads);

/* Lets the caller end a long call, as on Ctrl-C. With no `wants_to_stop`, the call runs on. */
struct watch {
    int (*wants_to_stop)(struct watch *watch);
    long long next_time;
    int is_stopped;
};

/* Each thread asks this between pieces of work. Slot 0 then asks the caller, ten times a second. */
int must_stop(struct watch *watch, int slot);

/* This thread's own SCRATCH_BYTES for the block loop, since a thread's stack may be small. */
void *thread_scratch(void);

#endif
