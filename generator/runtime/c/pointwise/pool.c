#include "pool.h"

#include "blocks.h"

#if IS_PLAIN
void share_work(void (*work)(void *context, int slot), void *context, int threads)
{
    (void)threads;
    work(context, 0);
}

int must_stop(struct watch *watch, int slot)
{
    (void)watch, (void)slot;
    return 0;
}
#else
#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <time.h>

/* A script's next call usually comes within this, and a sleeping core is slow to wake. */
enum { LINGER_NANOSECONDS = 250000, STACK_BYTES = 1 << 20, WATCH_NANOSECONDS = 100000000 };

struct job {
    void (*work)(void *context, int slot);
    void *context;
    int slots, taken, running;
    fenv_t rounding; /* the caller's, so that every thread gives the same bits */
};

static struct pool {
    pthread_mutex_t lock;
    pthread_cond_t posted;
    struct job *job;
    unsigned posts;
    pthread_t *threads;
    int workers;
    int forks; /* how many forks are under way; the pool has no workers then */
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER, .posted = PTHREAD_COND_INITIALIZER};

static long long nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void *serve(void *unused)
{
    for (unsigned seen = 0;;) {
        const long long until = nanoseconds() + LINGER_NANOSECONDS;
        while (__atomic_load_n(&pool.posts, __ATOMIC_RELAXED) == seen && nanoseconds() < until)
            sched_yield();

        pthread_mutex_lock(&pool.lock);
        while (pool.posts == seen && !pool.forks)
            pthread_cond_wait(&pool.posted, &pool.lock);
        if (pool.forks) {
            pthread_mutex_unlock(&pool.lock);
            return unused;
        }
        seen = pool.posts;
        struct job *job = pool.job;
        const int slot = job && job->taken < job->slots ? job->taken++ : 0;
        if (slot)
            __atomic_add_fetch(&job->running, 1, __ATOMIC_RELAXED);
        pthread_mutex_unlock(&pool.lock);

        if (slot) {
            fesetenv(&job->rounding);
            job->work(job->context, slot);
            __atomic_sub_fetch(&job->running, 1, __ATOMIC_RELEASE);
        }
    }
}

#ifdef _WIN32
static void watch_for_forks(void) {}
#else
/* A process with threads is not safe to fork, and Python warns of it. So the workers end first, and
 * the next call starts new ones. */
static void before_fork(void)
{
    pthread_mutex_lock(&pool.lock);
    const int workers = pool.workers;
    pool.workers = 0;
    pool.forks++;
    pthread_cond_broadcast(&pool.posted);
    pthread_mutex_unlock(&pool.lock);
    for (int i = 0; i < workers; i++)
        pthread_join(pool.threads[i], NULL);
}

static void in_parent(void)
{
    pthread_mutex_lock(&pool.lock);
    pool.forks--;
    pthread_mutex_unlock(&pool.lock);
}

/* Another thread, which the child lacks, may have held the lock. */
static void in_child(void)
{
    pool = (struct pool){.lock = PTHREAD_MUTEX_INITIALIZER, .posted = PTHREAD_COND_INITIALIZER};
}

static void watch_for_forks(void) { pthread_atfork(before_fork, in_parent, in_child); }
#endif

/* If no more threads are to be had, those that there are do the work. */
static void grow_to(int workers)
{
    pthread_attr_t attributes;
    pthread_t *threads;
    if (pool.workers >= workers || pool.forks ||
        !(threads = realloc(pool.threads, (size_t)workers * sizeof *threads)))
        return;
    pool.threads = threads;
    if (pthread_attr_init(&attributes))
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    while (pool.workers < workers &&
           !pthread_create(&threads[pool.workers], &attributes, serve, NULL))
        pool.workers++;
    pthread_attr_destroy(&attributes);
}

void share_work(void (*work)(void *context, int slot), void *context, int threads)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (threads < 2) {
        work(context, 0);
        return;
    }
    pthread_once(&once, watch_for_forks);
    struct job job = {.work = work, .context = context, .slots = threads, .taken = 1};
    fegetenv(&job.rounding);

    /* A caller that finds the pool busy works alone, so that the cores are not oversubscribed. */
    pthread_mutex_lock(&pool.lock);
    const int posted = pool.job == NULL;
    if (posted) {
        grow_to(threads - 1);
        pool.job = &job;
        __atomic_add_fetch(&pool.posts, 1, __ATOMIC_RELAXED);
        pthread_cond_broadcast(&pool.posted);
    }
    pthread_mutex_unlock(&pool.lock);

    work(context, 0);

    if (posted) {
        pthread_mutex_lock(&pool.lock);
        pool.job = NULL;
        pthread_mutex_unlock(&pool.lock);
        while (__atomic_load_n(&job.running, __ATOMIC_ACQUIRE))
            sched_yield();
    }
}

int must_stop(struct watch *watch, int slot)
{
    if (!watch || !watch->wants_to_stop)
        return 0;
    const long long now = slot == 0 && !watch->is_stopped ? nanoseconds() : 0;
    if (now > watch->next_time) {
        if (watch->next_time && watch->wants_to_stop(watch))
            __atomic_store_n(&watch->is_stopped, 1, __ATOMIC_RELAXED);
        watch->next_time = now + WATCH_NANOSECONDS;
    }
    return __atomic_load_n(&watch->is_stopped, __ATOMIC_RELAXED);
}

void *thread_scratch(void)
{
    static __thread char bytes[SCRATCH_BYTES + CACHE_LINE];
    return bytes + -(uintptr_t)bytes % CACHE_LINE;
}
#endif
