#include "engine/mesh/origin.h"
#include "engine/brep/extent.h"

/* Something is far if its coordinates are so many times its size. Floats then keep five digits of it. */
#define FAR 64
#define FAR_IN_PART 4 /* times the size of the whole model */

/* A point near the middle of a box, with few digits. */
static vec round_middle(const box *b) {
    double step = pow(10, floor(log10(box_diagonal(b))));
    vec middle = (b->low + b->high) / 2;
    for (int k = 0; k < 3 && step > 0; k++)
        middle[k] = round(middle[k] / step) * step;
    return middle;
}

vec choose_origin(task *t, const batten_model *model, const batten_mesh_options *o) {
    if (o->origin) {
        check_points(t, "origin", o->origin, 1);
        return load3(o->origin);
    }
    if (!o->keep_precision)
        return (vec){0};

    box all = model_rough_box(t, model);
    return box_reach(&all) > FAR * box_diagonal(&all) ? round_middle(&all) : (vec){0};
}

/* Takes the origin off each placement. A part that is far from its own frame's origin gets a near one. */
static void move_origin(task *t, part_list parts, const vec *origin, double size) {
    const motion from_model = translation(-*origin);
    for (part *p = parts.at; p < parts.at + parts.count; p++) {
        const motion to_part = motion_undone(p->placements);
        extent own = extent_of(p->model, p->sources, p->source_count);
        if (!p->source_count)
            p->origin = moved(&to_part, *origin);
        else if (norm(own.center) > FAR_IN_PART * size)
            p->origin = round_middle(&own.box);

        const motion from_origin = translation(p->origin);
        motion *placements = TMP_RAW(t, motion, p->placement_count);
        for (size_t i = 0; i < p->placement_count; i++) {
            motion in_model = motion_after(&p->placements[i], &from_origin);
            placements[i] = motion_after(&from_model, &in_model);
        }
        p->placements = placements;
    }
}

part_list parts_of_mesh(task *t, const batten_mesh *mesh) {
    check_meshable(t, mesh->model);
    part_list parts = select_parts(t, mesh->model, &mesh->wanted, true);
    vec origin = load3(mesh->info.origin);
    if (norm(origin) > 0) {
        box all = model_rough_box(t, mesh->model);
        move_origin(t, parts, &origin, box_diagonal(&all));
    }
    return parts;
}
