/* Topology first, then the distance, then the looks: the outline, the blocks within it, and refinement of the rest. */
#include "engine/plan/fill/fill.h"
#include "engine/plan/fill/blocks.h"
#include "engine/plan/fill/grading.h"
#include "engine/plan/fill/refine.h"

#include <string.h>

/* Lists the corners of a triangle, unless two of them are one point of the mesh. */
INLINE void list_triangle(const face_mesh *mesh, int a, int b, int c, int_list *corners) {
    const node *n = mesh->nodes.at;
    if (is_one_corner(n + a, n + b) || is_one_corner(n + b, n + c) || is_one_corner(n + c, n + a))
        return;
    memcpy(corners->at + corners->count, (int[]){a, b, c}, sizeof(int[3]));
    corners->count += 3;
}

static int_list list_triangles(task *t, const face_mesh *mesh, const outline *boundary) {
    const triangulation *m = &mesh->triangulation;
    int_list corners = {0};
    RESERVE_IN(t, &t->scratch, corners, 3 * m->triangles.count + boundary->fillers.count);
    for (const triangle *own = m->triangles.at; own < m->triangles.at + m->triangles.count; own++) {
        bool reversed = own->state & REVERSED;
        if (own->state & INSIDE)
            list_triangle(mesh, own->point[0], own->point[1 + reversed], own->point[2 - reversed], &corners);
    }
    for (size_t k = 0; k < boundary->fillers.count; k += 3)
        list_triangle(mesh, boundary->fillers.at[k], boundary->fillers.at[k + 1], boundary->fillers.at[k + 2],
                      &corners);
    return corners;
}

/* One allocation holds all the arrays, from the most strictly aligned. */
static void allocate_arrays(task *t, filled_face *filled) {
    size_t blocks = filled->block_count * sizeof(grid_block), vertices = filled->vertex_count * sizeof(face_vertex);
    size_t triangles = filled->triangle_count * sizeof *filled->triangles;
    char *memory = filled->memory = NEW_RAW(t, char, blocks + vertices + triangles);
    filled->blocks = (grid_block *)memory;
    filled->vertices = (face_vertex *)(memory + blocks);
    filled->triangles = (uint32_t(*)[3])(memory + blocks + vertices);
}

/* Copies the blocks that are left, and the nodes that are `used`, which then become their numbers. */
static void keep_vertices(task *t, const face_mesh *mesh, uint32_t *used, filled_face *filled) {
    uint32_t *rim_starts = mesh->blocks.count ? TMP_RAW(t, uint32_t, mesh->blocks.count) : NULL;
    for (size_t i = 0, kept = 0; i < mesh->blocks.count; i++)
        if (mesh->blocks.at[i].along[U].count) {
            rim_starts[i] = (uint32_t)(filled->vertex_count + filled->rim_count);
            filled->rim_count += (size_t)rim_length(&mesh->blocks.at[i]);
            filled->blocks[kept++] = mesh->blocks.at[i];
        }

    for (uint32_t i = FRAME_POINTS, kept = 0; i < mesh->nodes.count; i++) {
        const node *n = &mesh->nodes.at[i];
        if (!used[i])
            continue;
        if (rim_starts && n->block >= 0) {
            used[i] = rim_starts[n->block] + (uint32_t)n->rank;
            continue;
        }
        filled->vertices[used[i] = kept++] = (face_vertex){n->on.point,
                                                           n->on.normal,
                                                           {(float)n->on.at.at[U], (float)n->on.at.at[V]},
                                                           n->side,
                                                           n->corner < 0 ? n->sample : -1};
    }
}

static void keep_triangles(const face_mesh *mesh, const int *corners, const uint32_t *numbers, filled_face *filled) {
    const accuracy *a = &mesh->shape->accuracy;
    for (size_t k = 0; k < filled->triangle_count; k++, corners += 3) {
        vecf p[3];
        for (int i = 0; i < 3; i++) {
            filled->triangles[k][i] = numbers[corners[i]];
            p[i] = mesh->nodes.at[corners[i]].on.point;
        }
        filled->has_slivers |= is_sliver(a, p[0], p[1], p[2]);
    }
}

static bool is_inverted(const face_mesh *mesh, const outline *boundary) {
    size_t differing = 0;
    for (const boundary_segment *s = boundary->segments.at; s < boundary->segments.at + boundary->segments.count; s++)
        differing += boundary->on_left[s->side - mesh->face->first_side] != mesh->shape->body.sides.at[s->side].on_left;
    return 2 * differing > boundary->segments.count;
}

static filled_face keep_mesh(task *t, const face_mesh *mesh, const outline *boundary) {
    int_list corners = list_triangles(t, mesh, boundary);
    uint32_t *numbers = TMP(t, uint32_t, mesh->nodes.count);
    for (size_t k = 0; k < corners.count; k++)
        numbers[corners.at[k]] = true;

    filled_face filled = {.triangle_count = corners.count / 3, .is_inverted = is_inverted(mesh, boundary)};
    for (size_t i = FRAME_POINTS; i < mesh->nodes.count; i++)
        filled.vertex_count += numbers[i] && mesh->nodes.at[i].block < 0;
    for (size_t i = 0; i < mesh->blocks.count; i++)
        filled.block_count += mesh->blocks.at[i].along[U].count > 0;
    allocate_arrays(t, &filled);

    keep_vertices(t, mesh, numbers, &filled);
    keep_triangles(mesh, corners.at, numbers, &filled);
    return filled;
}

/* `inner` is what holds for the triangles, in units, with the offsets that they were to make up for. */
static void state_distance(const face_mesh *mesh, const sampled_edge *edges, float inner, filled_face *filled) {
    const shape *sh = mesh->shape;
    float gap = 0, distance = mesh->face->kind == PLANE ? 0 : inner, beyond = 0;
    for (const side *s = sides_of(&sh->body, mesh->face); s < sides_of(&sh->body, mesh->face) + mesh->face->side_count;
         s++)
        for (int k = 0; k < edges[s->edge].segments; k++) {
            const station *from = station_of(&edges[s->edge], s, k), *to = station_of(&edges[s->edge], s, k + 1);
            float offset = mostf(from->on.offset, to->on.offset);
            gap = mostf(gap, offset);
            distance = mostf(distance, from->sag + offset);
            beyond = offset > LARGEST_OFFSET ? mostf(beyond, offset) : beyond;
        }
    if (mesh->face->kind != PLANE)
        distance = mostf(distance, inner + beyond);

    const accuracy *a = &sh->accuracy;
    filled->gap = gap * a->unit;
    filled->distance = a->tolerance + (distance - 1) * a->unit + mesh->face->doubt;
    filled->distance += face_error(model_face(sh->body.model, mesh->face->source)) - a->fit_allowance;
}

filled_face fill_face(task *t, const shape *sh, const sizing *z, const sampled_edge *edges, bool may_ask_for_looks) {
    face_mesh mesh;
    outline boundary = draw_outline(t, &mesh, sh, z, edges);
    boundary.may_ask_for_looks = may_ask_for_looks;
    bool is_graded = sh->accuracy.longest_edge > 0;
    if (is_graded)
        grade_boundary(t, &mesh, &boundary);

    float inner = 0;
    if ((z->face->kind != PLANE || is_graded) && !boundary.too_coarse.count) {
        place_blocks(t, &mesh, &boundary);
        inner = refine(t, &mesh, &boundary);
    }
    if (boundary.too_coarse.count) {
        edge_segment *list = duplicate(t, boundary.too_coarse.at, boundary.too_coarse.count, sizeof(edge_segment));
        return (filled_face){.memory = list, .too_coarse = list, .too_coarse_count = boundary.too_coarse.count};
    }

    filled_face filled = keep_mesh(t, &mesh, &boundary);
    state_distance(&mesh, edges, inner, &filled);
    return filled;
}
