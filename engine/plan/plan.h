/* The planner: from a model to a plan, which says where a mesh's vertices go and how its triangles join them.
 *
 * Three things are wanted of a mesh, and a later one never costs an earlier one:
 *
 *   topology   every face is there, bounded by exactly the samples of the edges that it shares
 *   distance   every triangle is proven to be within the tolerance, or its face is named
 *   looks      angles and facing are improved, within a budget
 *
 * Each part goes through these stages, a folder each. A stage reads what those before it returned.
 *
 *   shape/    finds the faces, and the edges and corners that they share                      shape
 *   sizing/   estimates how large each face's triangles may be, and proves its grids          sizing
 *   edges/    samples each edge once, finely enough for all of its faces                      sampled_edge
 *   fill/     triangulates each face by itself: its outline, its blocks, then refinement      filled_face
 *   finish/   orients and joins the faces, removes what floats cannot hold, and counts edges  body
 *
 * plan.c runs them. docs/tolerance.md has the proofs, and says why each stage ends. */
#ifndef ENGINE_PLAN_PLAN_H
#define ENGINE_PLAN_PLAN_H

#include "engine/plan/finish/body.h"
#include "engine/plan/finish/orient.h"

typedef struct plan {
    LIST(body) bodies;
    double tolerance;
} plan;

/* `is_whole` says that the parts are all that the mesh has. */
plan plan_within(task *t, part_list parts, bool is_whole, const mesh_limits *limits);

/* Warns of each face that is not proven to be within the tolerance. */
void plan_name_unproven(task *t, const batten_model *model, const plan *p);

/* The index of a part's body, or the number of bodies if it has none. */
size_t body_of_part(const plan *p, size_t part);

/* An even grid on each whole surface, with no proof and no shared edges. */
plan plan_grids(task *t, part_list parts, const size_t grid[2]);

typedef void shape_visitor(task *t, const shape *sh, const orientation *faces, void *argument);

/* Plans parts as far as their faces' orientation, and shows each part's shape. */
void plan_inspect(task *t, part_list parts, const mesh_limits *limits, shape_visitor *visit, void *argument);

#endif
