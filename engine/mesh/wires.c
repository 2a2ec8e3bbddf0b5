#include "engine/mesh/wires.h"
#include "engine/brep/topology.h"

enum { MAX_HALVINGS = 20 };

/* A segment is probed at three points, so it keeps some of the tolerance back for what lies between. */
#define PROBED_SHARE 0.8
#define WIDEST_TURN (30 * RADIANS)

typedef struct {
    const curve *curve;
    vec origin;
    double tolerance, angle;
    wire_lines *lines;
} sampling;

static bool is_straight_enough(const sampling *s, double from, double to) {
    vec start = curve_at(s->curve, from), chord = curve_at(s->curve, to) - start;
    double sag = 0;
    for (int k = 1; k < 4; k++) {
        vec arm = curve_at(s->curve, mix(from, to, k / 4.0)) - start;
        sag = most(sag, norm(arm - unit(chord) * clamp(dot(arm, unit(chord)), 0, norm(chord))));
    }

    /* An arc that turns by an angle sags by an eighth of that times its chord. */
    bool turns_little = 8 * sag <= s->angle * norm(chord) || sag < s->tolerance / 64;
    return sag <= PROBED_SHARE * s->tolerance && turns_little;
}

static void add_segments(task *t, const sampling *s, double from, double to, int halvings) {
    if (halvings < MAX_HALVINGS && !is_straight_enough(s, from, to)) {
        add_segments(t, s, from, (from + to) / 2, halvings + 1);
        add_segments(t, s, (from + to) / 2, to, halvings + 1);
        return;
    }

    wire_lines *lines = s->lines;
    if (lines->points.count >= MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "a wire takes more than the limit of %d points; use a larger tolerance",
             MAX_POINTS);
    PUSH_TMP(t, lines->ends, (uint32_t)lines->points.count - 1);
    PUSH_TMP(t, lines->ends, (uint32_t)lines->points.count);
    PUSH_TMP(t, lines->points, curve_at(s->curve, to) - s->origin);
}

static void add_curve(task *t, sampling *s, const curve *c) {
    s->curve = c;
    PUSH_TMP(t, s->lines->points, curve_at(c, 0) - s->origin);
    for (int k = 0; k < c->basis.pieces; k++)
        add_segments(t, s, c->basis.breaks[k], c->basis.breaks[k + 1], 0);
}

wire_list sample_wires(task *t, const batten_mesh *mesh, bool with_curves) {
    const batten_model *model = mesh->model;
    sampling s = {.tolerance = mesh->plan.tolerance > 0 ? mesh->plan.tolerance : default_tolerance(t, model),
                  .angle = mesh->options.angle > 0 ? mesh->options.angle * RADIANS : WIDEST_TURN};
    wire_list wires = {0};
    for (part_plan *const *own = mesh->plan.parts.at; own < mesh->plan.parts.at + mesh->plan.parts.count; own++)
        for (size_t i = 0; i < (*own)->part.wire_count; i++) {
            const declared_body *wire = &model->bodies.at[(*own)->part.wires[i]];
            PUSH_TMP(t, wires, {wire->as.name, wire->as.color, .part = &(*own)->part});
            s.lines = &wires.at[wires.count - 1];
            s.origin = (*own)->part.origin;
            for (size_t k = 0; k < wire->as.curve_count; k++)
                add_curve(t, &s, &wire->curves[k]);
        }

    s.origin = load3(mesh->info.origin);
    for (size_t i = 0; with_curves && i < model->items[BATTEN_CURVES].count; i++) {
        const item *it = &model->items[BATTEN_CURVES].at[i];
        PUSH_TMP(t, wires, {.name = it->as.curve.name});
        s.lines = &wires.at[wires.count - 1];
        add_curve(t, &s, &it->curve);
    }
    return wires;
}
