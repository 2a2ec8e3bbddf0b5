/* The interface that both back ends have. */
#ifndef COMPUTE_EVALUATOR_H
#define COMPUTE_EVALUATOR_H

#include "compute/job.h"

typedef struct evaluator evaluator;

struct evaluator {
    batten_backend backend;
    const char *name;
    /* Evaluates a job into `out`. `next`, if not NULL, is the job
     * that will be asked for next, and a device may start on it meanwhile. */
    void (*run)(task *t, evaluator *self, const job *now, const job *next, batten_vertex *out);
    /* Forgets a `next` job that will not be asked for after all. */
    void (*abandon)(evaluator *self);
};

/* The widest kernel that the processor runs, or the narrower one that BATTEN_SIMD names. */
evaluator *cpu_evaluator(task *t);

#endif
