/* Repairing what needs it, and then giving the vertices the numbers that a body has. */
#include "engine/plan/finish/finish.h"
#include "engine/plan/finish/census.h"
#include "engine/plan/finish/pinches.h"
#include "engine/plan/finish/slivers.h"

/* Copies the loose vertices that are used. Returns the body's number for each vertex of the mesh. Scratch. */
static uint32_t *keep_loose_vertices(task *t, const listed_mesh *mesh, body_plan *b) {
    uint32_t *numbers = TMP_RAW(t, uint32_t, mesh->rim_count + mesh->loose.count), *loose = numbers + mesh->rim_count;
    for (size_t i = 0; i < mesh->loose.count; i++)
        loose[i] = !mesh->is_repaired;
    for (size_t k = 0; mesh->is_repaired && k < mesh->triangles.count; k++)
        for (int i = 0; i < 3 && mesh->triangles.at[k].face != REMOVED; i++) {
            uint32_t vertex = mesh->triangles.at[k].corners[i];
            numbers[vertex] = numbers[point_of(mesh, vertex)] = true;
        }
    for (size_t i = 0; i < mesh->loose.count; i++) {
        b->loose_count += loose[i];
        b->distinct_count += loose[i] && mesh->loose.at[i].position == i;
    }

    /* A vertex comes after the one whose position it has. */
    b->loose = NEW_RAW(t, loose_vertex, b->loose_count);
    uint32_t next[2] = {0, (uint32_t)b->distinct_count};
    for (size_t i = 0; i < mesh->loose.count; i++) {
        if (!loose[i])
            continue;
        const loose_vertex *own = &mesh->loose.at[i];
        loose[i] = next[own->position != i]++;
        b->loose[loose[i]] = *own;
        b->loose[loose[i]].position = loose[own->position];
    }

    for (uint32_t rim = 0; rim < mesh->rim_count; rim++)
        numbers[rim] = (uint32_t)b->loose_count + rim;
    return numbers;
}

/* Numbers a block's vertices after those of the body so far. */
static void keep_block(grid_block *block, body_plan *b) {
    uint32_t rows = (uint32_t)block->along[U].count, columns = (uint32_t)block->along[V].count;
    block->first_vertex = (uint32_t)b->vertices;
    for (uint32_t i = 0; i < rows; i++)
        for (uint32_t j = 0; j < columns; j += i == 0 || i == rows - 1 ? 1 : columns - 1)
            b->rims[b->rim_count++] = block->first_vertex + i * columns + j;
    b->vertices += block_vertices(block);
    b->triangles += block_triangles(block);
}

static void keep_faces(task *t, const filled_body *p, size_t rim_count, body_plan *b) {
    size_t block_count = 0;
    for (size_t i = 0; i < b->face_count; i++)
        block_count += p->faces[i].block_count;
    grid_block *blocks = NEW_RAW(t, grid_block, block_count);
    b->faces = NEW_RAW(t, mesh_face, b->face_count);
    b->rims = NEW_RAW(t, uint32_t, rim_count);

    for (size_t i = 0; i < b->face_count; i++) {
        const face *f = &p->shape->body.faces.at[i];
        b->faces[i] = (mesh_face){
            f->surface,       f->stated,   f->within, f->flip,          f->cap,
            f->kind == PLANE, f->revolved, f->source, .blocks = blocks, .block_count = p->faces[i].block_count};
        for (size_t k = 0; k < p->faces[i].block_count; k++) {
            *blocks = p->faces[i].blocks[k];
            keep_block(blocks++, b);
        }
    }
}

/* Sorts the triangles by their faces. */
static void keep_triangles(task *t, const listed_mesh *mesh, const uint32_t *numbers, body_plan *b) {
    const listed_triangle *first = mesh->triangles.at, *end = first + mesh->triangles.count;
    for (const listed_triangle *own = first; own < end; own++)
        if (own->face != REMOVED)
            b->faces[own->face].triangle_count++;

    uint32_t(*next)[3] = allocate(t, t->keep, mesh->triangles.count, sizeof *next, false);
    for (mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
        f->triangles = next;
        next += f->triangle_count;
        b->triangles += f->triangle_count;
        f->triangle_count = 0;
    }

    for (const listed_triangle *own = first; own < end; own++) {
        if (own->face == REMOVED)
            continue;
        mesh_face *f = &b->faces[own->face];
        uint32_t *corners = f->triangles[f->triangle_count++];
        for (int k = 0; k < 3; k++)
            corners[k] = numbers[own->corners[k]];
    }
}

static uint32_t source_of_triangle(const filled_body *p, const listed_mesh *mesh, size_t triangle_index) {
    return p->shape->body.faces.at[mesh->triangles.at[triangle_index].face].source;
}

body_plan finish_body(task *t, const filled_body *p, listed_mesh mesh) {
    size_t mark = scratch_mark(t);
    body_plan b = {.face_count = p->shape->body.faces.count};

    bool has_slivers = false;
    for (size_t i = 0; i < b.face_count; i++)
        has_slivers = has_slivers || p->faces[i].has_slivers;
    if (has_slivers)
        remove_slivers(t, p, &mesh);

    census counted = take_census(t, &mesh);
    while (counted.nonmanifold_edges && undo_pinches(t, p, &counted, &mesh))
        counted = take_census(t, &mesh);
    b.open_edges = counted.open_edges;
    b.nonmanifold_edges = counted.nonmanifold_edges;
    b.miswound_edges = counted.miswound_edges;
    b.nonmanifold_source = b.nonmanifold_edges ? source_of_triangle(p, &mesh, (size_t)counted.crowds.at[0] / 3) : 0;
    b.miswound_source = b.miswound_edges ? source_of_triangle(p, &mesh, counted.miswound_triangle) : 0;

    const uint32_t *numbers = keep_loose_vertices(t, &mesh, &b);
    b.vertices = b.loose_count;
    keep_faces(t, p, mesh.rim_count, &b);
    keep_triangles(t, &mesh, numbers, &b);
    scratch_release(t, mark);
    return b;
}
