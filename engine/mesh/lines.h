/* A model's edges as lines between a body's own vertices. */
#ifndef ENGINE_MESH_LINES_H
#define ENGINE_MESH_LINES_H

#include "engine/plan/finish/body_plan.h"

typedef struct line_list {
    uint32_t *ends; /* two loose vertices for each line */
    size_t count;
} line_list;

/* Where two of the model's faces meet, where one ends, and along its creases. A seam is no edge. Scratch. */
line_list find_lines(task *t, const body_plan *b);

#endif
