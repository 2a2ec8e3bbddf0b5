/* Slow work, on a thread of its own, so that the window stays alive. One job runs at a time. */
#ifndef APPS_VIEWER_JOB_H
#define APPS_VIEWER_JOB_H

#include "apps/viewer/base.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct job job;

typedef struct job_progress {
    const char *doing; /* NULL while no job runs */
    double fraction;
} job_progress;

/* `wake` is called on the job's thread when it ends. */
job *job_make(const batten_hooks *reporting, void (*wake)(void));
/* For whatever a job calls. They tell its progress, and cancel it. */
const batten_hooks *job_hooks(const job *j);
void job_start(job *j, const char *doing, void (*work)(void *), void *argument);
job_progress job_look(job *j);
/* True once for each job, when it has ended. */
bool job_collect(job *j);
void job_cancel(job *j);
/* Cancels it, and waits. */
void job_stop(job *j);

#ifdef __cplusplus
}
#endif

#endif
