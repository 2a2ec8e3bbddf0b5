/* A face that the planner has cut into several is one region. Each cap is one by itself. */
#include "formats/meshes/regions.h"
#include "formats/meshes/names.h"
#include "formats/meshes/scene.h"

#include <stdio.h>

uint64_t color_bytes(const double *color, double transparency) {
    uint64_t bytes = 0;
    for (int k = 0; k < 4 && color; k++)
        bytes = bytes << 8 | (uint64_t)lround(255 * (k < 3 ? color[k] : 1 - transparency));
    return color ? bytes : NO_COLOR;
}

uint64_t color_of_face(const batten_model *model, const mesh_face *f) {
    const item *it = model_face(model, f->source);
    return color_bytes(face_color(it), face_transparency(it));
}

static bool has_triangles(const mesh_face *f) {
    return f->triangle_count || f->block_count;
}

static void add_face_names(task *t, regions *r, name_maker *maker, const body_plan *b, uint32_t *of_face) {
    const batten_model *model = r->mesh->model;
    const char *of_part = part_name(model, b->part->part.number);
    const mesh_face *before = NULL;
    for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
        bool goes_on = before && before->source == f->source && !f->cap;
        if (has_triangles(f) && !goes_on) {
            char made_up[200];
            const char *name = face_name(model_face(model, f->source)), *lead = name ? name : of_part;
            snprintf(made_up, sizeof made_up, f->cap ? "%.100s cap" : "%.100s face %u", lead ? lead : "", f->source);
            PUSH_TMP(t, r->names, make_name(t, maker, name && !f->cap ? name : made_up, "face"));
            before = f;
        }
        if (of_face)
            of_face[f - b->faces] = (uint32_t)r->names.count - 1;
    }
}

static void add_color_names(task *t, regions *r, const hash_table *numbers, const body_plan *b, uint32_t *of_face) {
    for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
        if (!has_triangles(f))
            continue;
        uint64_t color = color_of_face(r->mesh->model, f);
        int *number = hash_entry(numbers, color >> 8);
        if (*number < 0) {
            char *name = TMP(t, char, 16);
            snprintf(name, 16, color == NO_COLOR ? "no_color" : "color_%06x", (unsigned)(color >> 8) & 0xffffff);
            *number = (int)r->names.count;
            PUSH_TMP(t, r->names, name);
        }
        of_face[f - b->faces] = (uint32_t)*number;
    }
}

/* Those of a part's bodies at one placement. Only the first placement sets the faces' numbers. */
static void add_placed_names(task *t, regions *r, name_maker *maker, batten_regions by, size_t first,
                             bool is_first_placement) {
    for (size_t i = first, end = end_of_part(r->mesh, first); i < end; i++) {
        const body_plan *b = &r->mesh->plan.bodies.at[i];
        uint32_t *of_face = is_first_placement ? r->bodies[i].of_face : NULL;
        if (by == BATTEN_REGIONS_FACE) {
            add_face_names(t, r, maker, b, of_face);
            continue;
        }

        if (by == BATTEN_REGIONS_BODY || i == first)
            PUSH_TMP(t, r->names,
                     make_name(t, maker, by == BATTEN_REGIONS_BODY ? name_of_body(b) : name_of_part(&b->part->part),
                               "part"));
        for (size_t k = 0; of_face && k < b->face_count; k++)
            of_face[k] = (uint32_t)r->names.count - 1;
    }
}

regions find_regions(task *t, const batten_mesh *mesh, batten_regions by) {
    const body_plan *bodies = mesh->plan.bodies.at;
    size_t count = mesh->plan.bodies.count, max_names = 0;
    regions r = {mesh, .bodies = TMP(t, struct body_regions, count)};
    for (const body_plan *b = bodies; b < bodies + count; b++) {
        size_t each = by == BATTEN_REGIONS_PART || by == BATTEN_REGIONS_BODY ? 1 : b->face_count;
        max_names += each * (by == BATTEN_REGIONS_COLOR ? 1 : placements_of(mesh, b));
        r.bodies[b - bodies].of_face = TMP(t, uint32_t, b->face_count);
    }
    if (max_names > MAX_REGIONS && by != BATTEN_REGIONS_COLOR)
        fail(t, BATTEN_ERROR_LIMIT, "that makes %zu regions, and the limit is %d", max_names, MAX_REGIONS);

    name_maker maker = name_maker_for(t, AS_WORD, max_names);
    for (size_t i = 0; by == BATTEN_REGIONS_COLOR && i < count; i++)
        add_color_names(t, &r, &maker.taken, &bodies[i], r.bodies[i].of_face);
    for (size_t first = 0, end; by != BATTEN_REGIONS_COLOR && first < count; first = end) {
        size_t before = r.names.count, placements = placements_of(mesh, &bodies[first]);
        end = end_of_part(mesh, first);
        for (size_t k = 0; k < placements; k++)
            add_placed_names(t, &r, &maker, by, first, !k);
        for (size_t i = first; i < end; i++)
            r.bodies[i].each = (uint32_t)((r.names.count - before) / placements);
    }
    return r;
}

uint32_t region_of(const regions *r, const batch *b, const strip *s) {
    const struct body_regions *own = &r->bodies[b->body - r->mesh->plan.bodies.at];
    return own->of_face[s->face - b->body->faces] + own->each * (uint32_t)b->placement;
}
