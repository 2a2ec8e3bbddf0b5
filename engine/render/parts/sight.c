#include "engine/render/parts/sight.h"

enum { FEWEST_IN_CROWD = 32 };

#define CROWD_PIXELS 24     /* the largest radius at which a part's own detail is worth taking away */
#define COARSEST_SHARE 0.25 /* of its radius, so that a cloud of specks is still seen */
#define SECTION_INSET 3e-6  /* of the coordinates' size, so that a face which lies in the plane is cut away */

static vec clip_row(const frame_constants *k, int row) {
    return (vec){k->to_clip[row], k->to_clip[4 + row], k->to_clip[8 + row], k->to_clip[12 + row]};
}

sight sight_of(task *t, const batten_view *view, int width, int height) {
    sight s = {.view = view,
               {.width = width, .height = height, .pixel_error = most(view->pixel_error, 0), .reversed_depth = true}};
    vec target = load3(view->target);
    store3(s.camera.origin, target);
    batten_view_matrix(view, s.camera.width / s.camera.height, s.camera.matrix);
    s.constants = camera_constants(t, &s.camera, target);

    s.depth = clip_row(&s.constants, 3);
    for (int k = 0; k < 4; k++) {
        vec side = clip_row(&s.constants, k / 2) * (k % 2 ? 1.0 : -1.0) - s.depth;
        s.sides[k] = side / norm(side);
    }

    vec normal = load3(view->section);
    if (norm(normal) > 0) {
        s.section = unit(normal);
        s.section_inset = SECTION_INSET * (view->distance / 3 + fabs(view->section[3]) / norm(normal));
        s.section[3] = (dot(normal, target) - view->section[3]) / norm(normal) + s.section_inset;
    }
    return s;
}

bool is_in_sight(const sight *s, vec center, double radius) {
    for (int k = 0; k < 4; k++)
        if (above(s->sides[k], center) > radius)
            return false;
    return above(s->section, center) <= radius;
}

static void see_part(task *t, const exhibit *e, const sight *s, size_t index, seen_list *seen) {
    const shown_part *shown = &e->shown.parts.at[index];
    const stocked_part *p = &e->parts[index];
    for (size_t i = 0; i < shown->count; i++) {
        seen_instance own = {.part = index, shown->first_instance + shown_placement(shown, i), shown_motion(shown, i)};
        for (int k = 0; k < 3; k++)
            own.motion.row[k][3] -= s->view->target[k];

        /* A part that is being edited may have left its ball. */
        vec center = moved(&own.motion, p->center);
        if (!p->is_edited && !is_in_sight(s, center, p->radius))
            continue;

        own.depth = above(s->depth, center);
        own.pixel = s->constants.finest * most(own.depth - p->radius * norm(s->depth), s->constants.nearest);
        own.pixels = p->radius / own.pixel;
        own.is_cut = norm(s->section) > 0 && (p->is_edited || above(s->section, center) > -p->radius);
        if (2 * own.pixels > s->constants.pixel_error)
            PUSH_TMP(t, *seen, own);
    }
}

seen_list see_instances(task *t, const exhibit *e, const sight *s) {
    seen_list seen = {0};
    for (size_t i = 0; i < e->shown.parts.count; i++)
        see_part(t, e, s, i, &seen);
    return seen;
}

static facets *facets_for(task *t, exhibit *e, const sight *s, const seen_instance *own, size_t alike) {
    const stocked_part *p = &e->parts[own->part];
    double tolerance = most(least(s->constants.pixel_error * own->pixel, COARSEST_SHARE * p->radius), p->finest);
    bool is_in_crowd = alike >= FEWEST_IN_CROWD && own->pixels < CROWD_PIXELS && !own->is_cut && !p->is_transparent;

    facets *f = s->view->draft && !own->is_cut ? exhibit_any_facets(e, own->part, tolerance) : NULL;
    f = f ? f : exhibit_facets(t, e, own->part, tolerance, is_in_crowd ? alike : 0);
    f->last_used = e->pictures;
    return f;
}

void provide_facets(task *t, exhibit *e, const sight *s, const seen_list *seen, bool to_all) {
    for (size_t first = 0, end = 0; first < seen->count; first = end) {
        /* The nearest comes first, since its facets may serve the others. */
        const seen_instance *nearest = NULL;
        for (; end < seen->count && seen->at[end].part == seen->at[first].part; end++)
            if (!seen->at[end].is_live && (!nearest || seen->at[end].pixel < nearest->pixel))
                nearest = &seen->at[end];
        if (nearest)
            facets_for(t, e, s, nearest, end - first);

        for (seen_instance *own = seen->at + first; own < seen->at + end; own++)
            if (to_all || own->is_cut || !own->is_live)
                own->facets = facets_for(t, e, s, own, end - first);
    }
    exhibit_make_facets(t, e);
}
