/* A face that the planner has cut into several is one region. Each cap is one by itself. */
#include "formats/meshes/regions.h"
#include "formats/meshes/names.h"

#include <stdio.h>

const char *body_name(const batten_model *model, const body *b) {
    return b->part ? batten_model_part(model, b->part - 1)->name : face_name(model_face(model, b->faces->source));
}

uint64_t color_of_face(const batten_model *model, const mesh_face *f) {
    const item *it = model_face(model, f->source);
    const double *color = face_color(it);
    uint64_t bytes = 0;
    for (int k = 0; k < 4 && color; k++)
        bytes = bytes << 8 | (uint64_t)lround(255 * (k < 3 ? color[k] : 1 - face_transparency(it)));
    return color ? bytes : NO_COLOR;
}

static bool has_triangles(const mesh_face *f) {
    return f->triangle_count || f->block_count;
}

static void add_face_names(task *t, regions *r, name_maker *maker, const body *b, uint32_t *of_face) {
    const batten_model *model = r->mesh->model;
    const char *part_name = b->part ? body_name(model, b) : NULL;
    const mesh_face *before = NULL;
    for (const mesh_face *f = b->faces; f < b->faces + b->face_count; f++) {
        bool goes_on = before && before->source == f->source && !f->cap;
        if (has_triangles(f) && !goes_on) {
            char made_up[200];
            const char *name = face_name(model_face(model, f->source)), *lead = name ? name : part_name;
            snprintf(made_up, sizeof made_up, f->cap ? "%.100s cap" : "%.100s face %u", lead ? lead : "", f->source);
            PUSH_TMP(t, r->names, make_name(t, maker, name && !f->cap ? name : made_up, "face"));
            before = f;
        }
        if (of_face)
            of_face[f - b->faces] = (uint32_t)r->names.count - 1;
    }
}

static void add_color_names(task *t, regions *r, const hash_table *numbers, const body *b, uint32_t *of_face) {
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

regions find_regions(task *t, const batten_mesh *mesh, batten_regions by) {
    const body *bodies = mesh->plan.bodies.at;
    size_t count = mesh->plan.bodies.count, most_names = 0;
    for (const body *b = bodies; b < bodies + count; b++)
        most_names +=
            (by == BATTEN_REGIONS_PART ? 1 : b->face_count) * (by == BATTEN_REGIONS_COLOR ? 1 : placements_of(mesh, b));
    if (most_names > MAX_REGIONS && by != BATTEN_REGIONS_COLOR)
        fail(t, BATTEN_ERROR_LIMIT, "that makes %zu regions, and the limit is %d", most_names, MAX_REGIONS);

    regions r = {mesh, .bodies = TMP(t, struct body_regions, count)};
    name_maker maker = name_maker_for(t, AS_WORD, most_names);
    for (const body *b = bodies; b < bodies + count; b++) {
        struct body_regions *own = &r.bodies[b - bodies];
        own->of_face = TMP(t, uint32_t, b->face_count);
        if (by == BATTEN_REGIONS_COLOR) {
            add_color_names(t, &r, &maker.taken, b, own->of_face);
            continue;
        }

        size_t first = r.names.count;
        for (size_t k = 0; k < placements_of(mesh, b); k++)
            if (by == BATTEN_REGIONS_FACE)
                add_face_names(t, &r, &maker, b, k ? NULL : own->of_face);
            else
                PUSH_TMP(t, r.names, make_name(t, &maker, body_name(mesh->model, b), "part"));
        for (size_t i = 0; i < b->face_count && by == BATTEN_REGIONS_PART; i++)
            own->of_face[i] = (uint32_t)first;
        own->each = (uint32_t)((r.names.count - first) / placements_of(mesh, b));
    }
    return r;
}

uint32_t region_of(const regions *r, const batch *b, const strip *s) {
    const struct body_regions *own = &r->bodies[b->body - r->mesh->plan.bodies.at];
    return own->of_face[s->face - b->body->faces] + own->each * (uint32_t)b->placement;
}
