#include "pool.h"

#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <time.h>

/* A script's next call usually comes within this, and a sleeping core is slow to wake. */
enum { LINGER_NANOSECONDS = 250000, STACK_BYTES = 1 << 20 };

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
    int workers;
} pool = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, NULL, 0, 0};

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
        while (pool.posts == seen)
            pthread_cond_wait(&pool.posted, &pool.lock);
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
    return unused;
}

#ifdef _WIN32
static void watch_for_forks(void) {}
#else
/* The child of a fork has none of its parent's threads. */
static void forget_workers(void)
{
    pool = (struct pool){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, NULL, 0, 0};
}

static void watch_for_forks(void) { pthread_atfork(NULL, NULL, forget_workers); }
#endif

/* If no more threads are to be had, those that there are do the work. */
static void grow_to(int workers)
{
    pthread_attr_t attributes;
    pthread_t thread;
    if (pool.workers >= workers || pthread_attr_init(&attributes))
        return;
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    while (pool.workers < workers && !pthread_create(&thread, &attributes, serve, NULL))
        pool.workers++;
    pthread_attr_destroy(&attributes);
}

void share_work(void (*work)(void *context, int slot), void *context, int threads)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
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
