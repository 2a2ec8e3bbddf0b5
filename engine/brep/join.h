/* Finding the edges and corners that sides share: by the model's edge numbers where it has them, else by shape. */
#ifndef ENGINE_BREP_JOIN_H
#define ENGINE_BREP_JOIN_H

#include "engine/brep/body.h"

/* Gives each side an edge, which those with one number share. The loops must be linked. */
void join_by_number(task *t, body *bd);

typedef struct sewing {
    double distance;
    bool within_declared;  /* only faces of one declared body are joined */
    bool is_first_look;    /* another pass follows, so only whole sides that plainly match are joined */
    const bool *is_chosen; /* for each face, or NULL for all */
} sewing;

/* Joins open sides that run together, and makes poles of those that are shorter than the distance. */
void sew(task *t, body *bd, const sewing *how);

/* Follows the last joining. */
void find_junction_corners(task *t, body *bd);

#endif
