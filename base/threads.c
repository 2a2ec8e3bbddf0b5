/* Sharing loops among threads. The caller starts at once, and helpers join in as they wake, so a short loop never
 * waits for a thread. OpenMP's barriers, which do wait, cost more than most parts take to mesh.
 *
 * The helpers are the library's only process-wide state. They hold nothing between loops. */
#include "base/task.h"

#include <stdatomic.h>

#define WATCH_SECONDS 2e-4 /* that an idle thread looks for work before it sleeps */

enum { TURNS_EACH = 64 }; /* of a long loop, for each thread, so that they end together */

typedef struct loop {
    struct loop *later;
    const task *model; /* of its helpers' tasks */
    void (*body)(task *, void *, size_t);
    void *argument;
    size_t count, stride;
    atomic_size_t next;
    int helpers;
    bool failed;
    batten_error error;
    pool kept;
} loop;

static struct {
    pthread_mutex_t lock;
    pthread_cond_t change;
    atomic_uint changes;
    loop *loops;
    int threads;
    bool watching_forks;
} crew = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, NULL, 0, false};

static void serial_for(task *t, size_t first, size_t end, void (*body)(task *, void *, size_t), void *argument) {
    for (size_t i = first; i < end; i++) {
        size_t mark = scratch_mark(t);
        body(t, argument, i);
        scratch_release(t, mark);
    }
}

static void take_turns(task *t, void *argument) {
    loop *l = argument;
    for (size_t first; (first = atomic_fetch_add(&l->next, l->stride)) < l->count;)
        serial_for(t, first, first + l->stride < l->count ? first + l->stride : l->count, l->body, l->argument);
}

/* From here to help(), the lock is held. */
static void announce(void) {
    crew.changes++;
    pthread_cond_broadcast(&crew.change);
}

static void await_change(void) {
    unsigned seen = crew.changes;
    pthread_mutex_unlock(&crew.lock);
    for (double start = seconds_now(); crew.changes == seen && seconds_now() - start < WATCH_SECONDS;)
        yield_thread();
    pthread_mutex_lock(&crew.lock);
    if (crew.changes == seen)
        pthread_cond_wait(&crew.change, &crew.lock);
}

static void note_failure(loop *l, const task *t) {
    l->next = l->count;
    if (!l->failed)
        l->error = t->error;
    l->failed = true;
}

/* A thread that waits for its own call helps only with that. A free one helps any call that may have another. */
static bool wants_help(const loop *l, const int *call) {
    const task *t = l->model;
    return l->next < l->count && (call ? t->helpers == call : *t->helpers + 1 < t->threads);
}

/* Helps with a loop, of one call into the library or of any. False if none wants help. */
static bool help(const int *call) {
    loop *l = crew.loops;
    while (l && !wants_help(l, call))
        l = l->later;
    if (!l)
        return false;
    l->helpers++;
    *l->model->helpers += !call;

    pthread_mutex_unlock(&crew.lock);
    task own = *l->model;
    pool keep;
    pool_start(own.keep = &keep, &own.hooks);
    pool_start(&own.scratch, &own.hooks);
    own.helper = true;
    bool done = task_try(&own, take_turns, l);
    pool_clear(&own.scratch);
    pthread_mutex_lock(&crew.lock);

    pool_merge(&l->kept, &keep);
    if (!done)
        note_failure(l, &own);
    *own.helpers -= !call;
    l->helpers--;
    announce();
    return true;
}

static void *serve(void *unused) {
    enter_plain_locale();
    for (pthread_mutex_lock(&crew.lock);;)
        if (!help(NULL))
            await_change();
    return unused;
}

/* A forked child has none of the threads. */
static void start_afresh(void) {
    crew = (__typeof__(crew)){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, NULL, 0, true};
}

/* A thread that cannot be started is done without. */
static void hire(int wanted) {
    crew.watching_forks = crew.watching_forks || call_after_fork(start_afresh);
    while (crew.threads < wanted && start_helper(serve))
        crew.threads++;
}

/* At the end of the list, so that outer loops get help first. */
static void offer(loop *l) {
    pthread_mutex_lock(&crew.lock);
    hire(l->count < (size_t)l->model->threads ? (int)l->count - 1 : l->model->threads - 1);

    loop **place = &crew.loops;
    while (*place)
        place = &(*place)->later;
    l->later = NULL;
    *place = l;

    announce();
    pthread_mutex_unlock(&crew.lock);
}

/* Waits for a loop's helpers, and meanwhile helps with the loops that they start. */
static void withdraw(loop *l, const task *t, bool has_failed) {
    pthread_mutex_lock(&crew.lock);
    if (has_failed)
        note_failure(l, t);
    while (l->helpers)
        if (!help(t->helpers))
            await_change();

    loop **place = &crew.loops;
    while (*place != l)
        place = &(*place)->later;
    *place = l->later;
    pthread_mutex_unlock(&crew.lock);
}

void parallel_for(task *t, size_t count, void (*body)(task *, void *, size_t), void *argument) {
    if (!t->threads && count > 1)
        t->threads = available_threads();
    if (t->threads < 2 || count < 2) {
        serial_for(t, 0, count, body, argument);
        return;
    }

    const task model = *t;
    loop l = {.model = &model, body, argument, count, .stride = 1 + count / (TURNS_EACH * (size_t)t->threads)};
    pool_start(&l.kept, &t->hooks);

    offer(&l);
    bool done = task_try(t, take_turns, &l);
    withdraw(&l, t, !done);

    pool_merge(t->keep, &l.kept);
    if (l.failed) {
        t->error = l.error;
        fail_again(t);
    }
}

void parallel_if(task *t, bool worth_sharing, size_t count, void (*body)(task *, void *, size_t), void *argument) {
    if (worth_sharing)
        parallel_for(t, count, body, argument);
    else
        serial_for(t, 0, count, body, argument);
}
