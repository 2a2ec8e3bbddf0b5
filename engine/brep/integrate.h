/* Areas, volumes and moments, from the surfaces themselves. The body's faces must be oriented. */
#ifndef ENGINE_BREP_INTEGRATE_H
#define ENGINE_BREP_INTEGRATE_H

#include "engine/brep/body.h"

/* The integrals of 1, of each coordinate and of each product of two, about some point. */
typedef struct moments {
    double mass;
    vec first, second[3];
} moments;

/* Over faces, and over the cone from them to the point. */
typedef struct integrals {
    moments skin, solid;
} integrals;

/* Behind the model's lock. */
typedef struct remembered_integrals {
    bool are_known;
    integrals sum;
} remembered_integrals;

void add_moments(moments *sum, const moments *more, double times);
/* About the origin, of what had these moments about it before it was moved. */
moments moved_moments(const moments *m, const motion *by);

/* About the body's centre, to about eight digits. */
integrals integrate_face(task *t, const body *bd, const face *f);
/* The sum over faces `first` to `end` - 1, on all threads. */
integrals integrate_faces(task *t, const body *bd, size_t first, size_t end);

/* A quick value for a face's `solid.mass`, how far off that may be, and a quick one for its area. */
typedef struct estimate {
    double value, error, area;
} estimate;

estimate estimate_face(task *t, const body *bd, const face *f);
/* The same for a plane face whose area in (u, v) is known. */
estimate estimate_flat_face(const body *bd, const face *f, double area);

#endif
