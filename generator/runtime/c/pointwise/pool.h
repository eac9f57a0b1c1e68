/* A pool of threads that never touch Python. */
#ifndef POOL_H
#define POOL_H

/* Calls work(context, 0) here, and work(context, slot) on up to `threads` - 1 others, each with a
 * slot of its own. How many join in is not certain, so each must take work until none is left.
 * Returns when all have finished. */
void share_work(void (*work)(void *context, int slot), void *context, int threads);

#endif
