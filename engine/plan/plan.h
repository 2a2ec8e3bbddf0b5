/* The planner: from a model to a plan, which says where a mesh's vertices go and how its triangles join them.
 *
 * Three things are wanted of a mesh, and a later one never costs an earlier one:
 *
 *   topology   every face is there, bounded by exactly the samples of the edges that it shares
 *   distance   every triangle is proven to be within the tolerance, or its face is named
 *   looks      angles and facing are improved, within a budget
 *
 * The faces, and the edges that they share, are the model's: see engine/brep/. Each body goes through these stages, and
 * a stage reads what those before it returned.
 *
 *   shape.h   takes the body with the accuracy that is asked of it                            shape
 *   sizing/   estimates how large each face's triangles may be, and proves its grids          sizing
 *   edges/    samples each edge once, finely enough for all of its faces                      sampled_edge
 *   fill/     triangulates each face by itself: its outline, its blocks, then refinement      filled_face
 *   finish/   joins the faces, removes what floats cannot hold, and counts edges              body_plan
 *
 * plan.c runs them. docs/tolerance.md has the proofs, and says why each stage ends. */
#ifndef ENGINE_PLAN_PLAN_H
#define ENGINE_PLAN_PLAN_H

#include "engine/plan/finish/body_plan.h"

typedef struct plan {
    LIST(part_plan *) parts;
    LIST(body_plan) bodies; /* those that have any triangles */
    double tolerance;
} plan;

/* `is_whole` says that the parts are all that the mesh has. */
plan plan_within(task *t, part_list parts, bool is_whole, const mesh_limits *limits);

/* An even grid on each whole surface, with no proof and no shared edges. */
plan plan_grids(task *t, part_list parts, const size_t grid[2]);

/* Adds a part, which gets the bodies that are added next. Its memory is that pool. */
part_plan *add_part_plan(task *t, plan *to, pool *memory, const part *p);
void add_body_plan(task *t, plan *to, body_plan b);

/* The index of the first plan of a part, by its number, or their count if it has none. */
size_t find_part_plan(const plan *p, size_t number);

#endif
