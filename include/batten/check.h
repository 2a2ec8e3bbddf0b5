/* Shape checking: whether a curve or surface wiggles more than its control net does. docs/methods.md explains it. */
#ifndef BATTEN_CHECK_H
#define BATTEN_CHECK_H

#include "model.h"

typedef enum batten_verdict { BATTEN_PROVEN, BATTEN_CLEAN, BATTEN_OSCILLATES } batten_verdict;

/* A band of iso-lines that oscillate, or a curve that does. */
typedef struct batten_finding {
    size_t size;
    int along;                  /* 0 if the lines run along u, 1 if along v */
    double from, to;            /* the band, in the other parameter */
    size_t first_row, last_row; /* of the net, that shape the band */
    size_t allowed;             /* the most inflections that one of those rows has */
    size_t count;               /* of inflections on the worst line */
    const double *inflections;  /* five numbers each: u and v, or t and 0, then the point */
} batten_finding;

/* Checks one curve or surface. `found`, which may be NULL, is called for each finding. */
BATTEN_API bool batten_model_check(const batten_model *model, batten_kind kind, size_t index, batten_verdict *verdict,
                                   void (*found)(void *user, const batten_finding *), void *user, batten_error *error);

typedef struct batten_repair {
    size_t size;
    bool fixed;      /* if not, nothing was changed */
    size_t rows[2];  /* inserted along u and v; for a curve, points */
    double distance; /* the most that the shape moved */
} batten_repair;

/* Inserts rows until it does not oscillate. It becomes a NURBS. Set `repair->size` first. */
BATTEN_API bool batten_model_fix(batten_model *model, batten_kind kind, size_t index, batten_repair *repair,
                                 batten_error *error);

#endif
