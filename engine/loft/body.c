#include "engine/loft/body.h"
#include "engine/loft/holes.h"
#include "engine/loft/wall/wall.h"

#include <stdio.h>
#include <string.h>

/* A hole takes the outside's parameters, so that the two have their rings in the same planes. */
static struct lofted_skin loft_hole(task *t, batten_model *model, const loft_request *outside, const section *holes) {
    loft_request q = *outside;
    q.inside = true;
    q.rails = (section_list){0};
    q.options.square = BATTEN_NO_END;
    q.generatrix.parameters = outside->made.parameters;
    q.generatrix.parameter_count = outside->made.parameters ? q.count + q.generatrix.closed : 0;
    q.sections = TMP_RAW(t, section, q.count);
    for (size_t i = 0; i < q.count; i++) {
        q.sections[i] = holes[outside->sections[i].number];
        q.sections[i].crease = outside->sections[i].crease;
    }
    loft_sections(t, model, &q);
    return q.made;
}

/* `skins` are the outside and then the holes. Returns the one that the last runs into at u, or SIZE_MAX. */
static size_t find_clash(task *t, const batten_model *model, const struct lofted_skin *skins, size_t last, size_t panel,
                         double u, vec *place) {
    for (size_t other = 0; other < last; other++)
        if (rings_clash(t, lofted_panel(model, &skins[last], panel), lofted_panel(model, &skins[other], panel), u,
                        !other, place))
            return other;
    return SIZE_MAX;
}

static void check_last_hole(task *t, const batten_model *model, const struct lofted_skin *skins, size_t last) {
    enum { RINGS = 24 };
    for (size_t k = 0; skins->parameters && k < skins->panels * (RINGS + 1); k++) {
        vec at;
        size_t other = find_clash(t, model, skins, last, k / (RINGS + 1), (double)(k % (RINGS + 1)) / RINGS, &at);
        if (other != SIZE_MAX)
            reject(t, "hole %zu runs into %s near (%.6g, %.6g, %.6g); check the sections there, or try --method linear",
                   last, other ? "another hole" : "the outside", at[0], at[1], at[2]);
    }
}

void add_asked_wall(task *t, batten_model *model, const loft_request *q) {
    wall_request wall = {.thickness = q->options.wall,
                         .open = q->options.open,
                         .is_ring = q->generatrix.closed,
                         .name = q->options.name,
                         .copies = q->copies};
    if (check_wall(t, &wall, q->made.is_closed && !q->options.no_caps))
        add_wall(t, model, &q->made, &wall);
}

void loft_body(task *t, batten_model *model, loft_request *q) {
    section *holes = NULL;
    size_t each = q->options.sections == BATTEN_SECTIONS_OPEN ? 0 : take_holes(t, q->sections, &q->count, &holes);
    size_t given = q->count;
    if (each && q->options.wall != 0)
        reject(t, "the sections have holes, and so their own walls; --wall is for solid sections");
    loft_sections(t, model, q);

    struct lofted_skin *skins = TMP_RAW(t, struct lofted_skin, each + 1);
    skins[0] = q->made;
    for (size_t h = 1; h <= each; h++) {
        skins[h] = loft_hole(t, model, q, holes + (h - 1) * given);
        check_last_hole(t, model, skins, h);
    }
    size_t said = strlen(q->summary);
    if (each)
        snprintf(q->summary + said, sizeof q->summary - said, "; %zu hole%s", each, each > 1 ? "s" : "");

    add_asked_wall(t, model, q);
}

section_list sections_of_curves(task *t, const batten_curve *const *curves, size_t count, const char *noun) {
    if (count > MAX_POINTS / 16 || (count && !curves))
        reject(t, "the %ss are missing, or there are more than %d", noun, MAX_POINTS / 16);

    section_list all = {TMP_RAW(t, section, count), count, count};
    for (size_t i = 0; i < count; i++) {
        size_t place = place_enter(t, "%s %zu", noun, i + 1);
        all.at[i] = section_of_definition(t, curves[i]);
        place_leave(t, place);
    }
    return all;
}

typedef struct {
    batten_model *model;
    const batten_curve *const *curves;
    size_t count;
    const batten_loft_options *options;
    loft_request request;
} lofting;

static void loft_curves(task *t, void *argument) {
    lofting *l = argument;
    loft_request *q = &l->request;
    *q = start_loft(t, l->options);
    q->sections = sections_of_curves(t, l->curves, l->count, "section").at;
    q->count = l->count;
    q->rails = sections_of_curves(t, q->options.rails, q->options.rail_count, "rail");
    loft_body(t, l->model, q);
}

bool batten_model_add_loft(batten_model *model, const batten_curve *const *sections, size_t count,
                           const batten_loft_options *options, batten_error *error) {
    lofting l = {.model = model, .curves = sections, .count = count, .options = options};
    return model_run(model, model_add_all, &(addition){model, loft_curves, &l, l.request.summary}, error);
}
