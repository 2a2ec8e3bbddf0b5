/* Fitting a spline to a curve that is known only by its points, with the same parameter. */
#ifndef FORMATS_CAD_FIT_H
#define FORMATS_CAD_FIT_H

#include "base/task.h"
#include "base/vec.h"
#include <batten/model.h>

typedef struct fit_sample {
    vec value;
    vec scales;   /* the distance that a unit of each coordinate stands for there */
    double error; /* that a fit may have there */
} fit_sample;

typedef struct fit_source {
    /* `before` is a sample a little earlier on the curve, or NULL for the first. */
    void (*sample)(task *t, void *context, double s, const fit_sample *before, fit_sample *made);
    void *context;
    const double *breaks; /* from 0 to 1: where it may have corners, and close enough that it turns once at most */
    size_t break_count;
} fit_source;

/* A clamped spline, or a line if the curve runs one way along a line. Scratch. */
batten_curve fit_spline(task *t, const fit_source *source);

#endif
