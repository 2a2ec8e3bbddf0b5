#include "apps/viewer/job.h"

#include <pthread.h>
#include <stdatomic.h>

struct job {
    batten_hooks hooks;
    void (*wake)(void);

    pthread_t thread;
    const char *doing;
    void (*work)(void *);
    void *argument;

    _Atomic double fraction;
    atomic_bool has_ended, is_cancelled;
};

/* The window's own thread comes here too, while it draws. */
static _Thread_local bool is_worker;

static bool on_progress(void *user, const char *stage, double fraction) {
    (void)stage;
    job *j = user;
    if (is_worker)
        j->fraction = fraction;
    return !is_worker || !j->is_cancelled;
}

job *job_make(const batten_hooks *reporting, void (*wake)(void)) {
    job *j = new_array(1, sizeof *j);
    j->hooks = *reporting;
    j->hooks.user = j;
    j->hooks.progress = on_progress;
    j->wake = wake;
    return j;
}

const batten_hooks *job_hooks(const job *j) {
    return &j->hooks;
}

static void *run(void *argument) {
    job *j = argument;
    is_worker = true;
    j->work(j->argument);
    j->has_ended = true;
    j->wake();
    return NULL;
}

void job_start(job *j, const char *doing, void (*work)(void *), void *argument) {
    j->doing = doing;
    j->work = work;
    j->argument = argument;
    j->fraction = 0;
    j->has_ended = j->is_cancelled = false;
    if (pthread_create(&j->thread, NULL, run, j))
        give_up("a thread could not be started");
}

job_progress job_look(job *j) {
    return (job_progress){j->doing, j->fraction};
}

bool job_collect(job *j) {
    if (!j->doing || !j->has_ended)
        return false;
    job_stop(j);
    return true;
}

void job_cancel(job *j) {
    j->is_cancelled = true;
}

void job_stop(job *j) {
    job_cancel(j);
    if (j->doing)
        pthread_join(j->thread, NULL);
    j->doing = NULL;
}
