/* Sharing loops among threads. The caller starts at once, and helpers join in as they wake, so a short loop never
 * waits for a thread. OpenMP's barriers, which do wait, cost more than most parts take to mesh.
 *
 * The helpers are the library's only process-wide state. They hold nothing between loops. */
#include "base/task.h"

#include <stdatomic.h>

#define WATCH_SECONDS 2e-4 /* that an idle thread looks for work before it sleeps */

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

static void take_turns(task *t, void *argument) {
    loop *l = argument;
    for (size_t first; (first = atomic_fetch_add(&l->next, l->stride)) < l->count;)
        for (size_t i = first; i < first + l->stride && i < l->count; i++) {
            size_t mark = scratch_mark(t);
            l->body(t, l->argument, i);
            scratch_release(t, mark);
        }
}

/* The next four are called with the lock held. */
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

/* Helps with a loop, of one call into the library or of any. False if none wants help. */
static bool help(const int *call) {
    loop *l = crew.loops;
    while (l &&
           (l->next >= l->count || (call ? l->model->helpers != call : *l->model->helpers + 1 >= l->model->threads)))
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

void parallel_for(task *t, size_t count, void (*body)(task *, void *, size_t), void *argument) {
    loop l;
    l.body = body, l.argument = argument, l.count = count, l.stride = 1, l.helpers = 0, l.failed = false;
    atomic_init(&l.next, 0);
    t->threads = t->threads || count < 2 ? t->threads : available_threads();
    if (t->threads < 2 || count < 2) {
        take_turns(t, &l);
        return;
    }
    const task model = *t;
    l.model = &model;
    l.stride += count / (64 * (size_t)t->threads);
    pool_start(&l.kept, &t->hooks);
    pthread_mutex_lock(&crew.lock);
    hire(count < (size_t)t->threads ? (int)count - 1 : t->threads - 1);
    loop **place = &crew.loops;
    while (*place)
        place = &(*place)->later;
    l.later = NULL;
    *place = &l;
    announce();
    pthread_mutex_unlock(&crew.lock);
    bool done = task_try(t, take_turns, &l);
    pthread_mutex_lock(&crew.lock);
    if (!done)
        note_failure(&l, t);
    while (l.helpers)
        if (!help(t->helpers))
            await_change();
    for (place = &crew.loops; *place != &l;)
        place = &(*place)->later;
    *place = l.later;
    pthread_mutex_unlock(&crew.lock);
    pool_merge(t->keep, &l.kept);
    if (l.failed) {
        t->error = l.error;
        fail_again(t);
    }
}

void parallel_if(task *t, bool worth_sharing, size_t count, void (*body)(task *, void *, size_t), void *argument) {
    if (worth_sharing) {
        parallel_for(t, count, body, argument);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        size_t mark = scratch_mark(t);
        body(t, argument, i);
        scratch_release(t, mark);
    }
}
