/* The box round a model: samples of each face, then a climb from the outermost. */
#include "engine/model/model.h"

enum { MOST_SAMPLES = 200, TRIM_SAMPLES = 256, MOST_STEPS = 8 };

typedef struct {
    box box;
    const sheet *sheet;
    uv at[6]; /* where each side of the box touches */
    double step[2];
    LIST(uv) outline; /* pairs of points: the trim loops as segments */
    size_t part;
} reach;

static bool is_inside(const reach *r, uv p) {
    bool inside = !r->outline.count;
    for (const uv *s = r->outline.at; s && s < r->outline.at + r->outline.count; s += 2)
        if ((s[0].at[V] > p.at[V]) != (s[1].at[V] > p.at[V]) &&
            p.at[U] < mix(s[0].at[U], s[1].at[U], (p.at[V] - s[0].at[V]) / (s[1].at[V] - s[0].at[V])))
            inside = !inside;
    return inside;
}

static double outwards(vec p, int side) {
    return side < 3 ? -p[side] : p[side - 3];
}
static double box_side(const box *b, int side) {
    return outwards(side < 3 ? b->low : b->high, side);
}

/* A point that is not on a trim counts only if it lies within them, which is asked only if it would matter. */
static void visit(reach *r, const motion *m, uv p, bool on_trim) {
    vec point = moved(m, surface_at(&r->sheet->surface, rect_clamp(&UNIT_RECT, p)));
    for (int side = 0; side < 6; side++) {
        if (!(outwards(point, side) > box_side(&r->box, side)))
            continue;
        if (!on_trim && !is_inside(r, p))
            return;
        on_trim = true;
        r->at[side] = p;
    }
    box_add(&r->box, point);
}

static double sample_of(const basis *b, int i, int count) {
    double piece = (double)i * b->pieces / count;
    int whole = MIN((int)piece, b->pieces - 1);
    return mix(b->breaks[whole], b->breaks[whole + 1], piece - whole);
}

static int sample_count(const basis *b, int limit) {
    return b->pieces > limit ? limit : b->pieces * MAX(1, MIN(b->width > 2 ? b->width : 1, limit / b->pieces));
}

static void sample_sheet(task *t, reach *r, const motion *m) {
    const sheet *s = r->sheet;
    int count[2];
    for (int d = 0; d < 2; d++)
        count[d] =
            sample_count(&s->surface.along[d],
                         s->trim_count ? MIN(MAX(3 * s->surface.along[d].pieces, 48), MOST_SAMPLES) : MOST_SAMPLES);
    for (size_t i = 0, first = 0; i < s->trim_count; i++) {
        const curve *c = &s->trims[i].curve;
        vec across = curve_at(c, 1) - curve_at(c, 0);
        double crossed = least(fabs(across[U]), 1) * count[U] + least(fabs(across[V]), 1) * count[V];
        int steps = MAX(8 + (int)crossed, sample_count(&c->basis, TRIM_SAMPLES));
        for (int k = 0; k <= steps; k++) {
            vec p = curve_at(c, sample_of(&c->basis, s->trims[i].reversed ? steps - k : k, steps));
            visit(r, m, (uv){{p[0], p[1]}}, true);
            for (int times = 1 + (r->outline.count > first); times--;)
                PUSH_TMP(t, r->outline, {{p[0], p[1]}});
        }
        if (i + 1 == s->trim_count || s->trims[i + 1].loop != s->trims[i].loop) {
            PUSH_TMP(t, r->outline, r->outline.at[first]);
            first = r->outline.count;
        }
    }
    for (int i = 0; i <= count[U]; i++)
        for (int j = 0; j <= count[V]; j++) {
            uv p = {{sample_of(&s->surface.along[U], i, count[U]), sample_of(&s->surface.along[V], j, count[V])}};
            visit(r, m, p, false);
        }
    r->step[U] = 0.5 / count[U];
    r->step[V] = 0.5 / count[V];
}

static void climb(reach *r, const motion *m, int side) {
    for (int level = 0; level < 12; level++)
        for (int way = 0, steps = 0; way < 4;) {
            double before = box_side(&r->box, side);
            uv p = r->at[side];
            p.at[way / 2] = clamp(p.at[way / 2] + ldexp(way % 2 ? r->step[way / 2] : -r->step[way / 2], -level), 0, 1);
            visit(r, m, p, false);
            bool try_all_again = box_side(&r->box, side) > before && steps++ < MOST_STEPS;
            way = try_all_again ? 0 : way + 1;
        }
}

static box rough_box(const sheet *s) {
    box own = EMPTY_BOX;
    for (size_t i = 0; i < 2 * s->trim_count; i++) {
        vec p = curve_at(&s->trims[i / 2].curve, i % 2 ? 0.5 : 0);
        box_add(&own, surface_at(&s->surface, rect_clamp(&UNIT_RECT, (uv){{p[0], p[1]}})));
    }
    for (int i = 0; i <= 4 && !s->trim_count; i++)
        for (int j = 0; j <= 4; j++)
            box_add(&own, surface_at(&s->surface, (uv){{i / 4.0, j / 4.0}}));
    return own;
}

/* The box round a box that is moved. */
static box moved_box(const box *b, const motion *m) {
    vec middle = moved(m, (b->low + b->high) / 2), half = (b->high - b->low) / 2, reach = {0};
    for (int k = 0; k < 3; k++)
        reach[k] = fabs(m->row[k][0]) * half[0] + fabs(m->row[k][1]) * half[1] + fabs(m->row[k][2]) * half[2];
    return (box){middle - reach, middle + reach};
}

static void add_box(box *to, const box *b) {
    if (b->low[0] <= b->high[0]) {
        box_add(to, b->low);
        box_add(to, b->high);
    }
}

box model_rough_box(task *t, const batten_model *m) {
    size_t part_count = m->items[BATTEN_PARTS].count + 1;
    box *parts = TMP_RAW(t, box, part_count), all = EMPTY_BOX;
    for (size_t part = 0; part < part_count; part++)
        parts[part] = EMPTY_BOX;
    for (size_t f = 0; f < model_face_count(m); f++)
        for (size_t i = 0; i < model_face(m, f)->sheet_count; i++) {
            box own = rough_box(&model_face(m, f)->sheets[i]);
            add_box(&parts[face_part(model_face(m, f))], &own);
        }

    for (size_t part = 0; part < part_count; part++)
        for (size_t i = 0; i < part_placements(m, part); i++) {
            motion place = part_placement(m, part, i);
            box own = moved_box(&parts[part], &place);
            add_box(&all, &own);
        }
    release(t, parts);
    return all;
}

box model_box(task *t, const batten_model *m, bool curves) {
    return model_box_in(t, m, curves, &NO_MOTION);
}

box model_box_in(task *t, const batten_model *m, bool curves, const motion *frame) {
    box all = EMPTY_BOX;
    for (size_t f = 0; f < model_face_count(m); f++) {
        const item *it = model_face(m, f);
        for (size_t i = 0; i < it->sheet_count * part_placements(m, face_part(it)); i++) {
            size_t mark = scratch_mark(t);
            motion own = part_placement(m, face_part(it), i / it->sheet_count), place;
            for (int k = 0; k < 3; k++)
                place.row[k] =
                    own.row[0] * frame->row[k][0] + own.row[1] * frame->row[k][1] + own.row[2] * frame->row[k][2];
            reach r = {.box = EMPTY_BOX, .sheet = &it->sheets[i % it->sheet_count]};
            sample_sheet(t, &r, &place);
            for (int side = 0; side < 6; side++)
                if (box_side(&r.box, side) + 0.05 * box_diagonal(&r.box) > box_side(&all, side))
                    climb(&r, &place, side);
            box_add(&all, r.box.low);
            box_add(&all, r.box.high);
            scratch_release(t, mark);
        }
    }
    for (size_t i = 0; curves && i < m->items[BATTEN_CURVES].count; i++) {
        const curve *c = &m->items[BATTEN_CURVES].at[i].curve;
        for (int k = 0, count = MAX(256, 4 * c->basis.pieces); k <= count; k++)
            box_add(&all, turned(frame, curve_at(c, sample_of(&c->basis, k, count))));
    }
    return all.low[0] <= all.high[0] ? all : (box){0};
}

typedef struct {
    const batten_model *model;
    double *box;
} bounding;

static void bound(task *t, void *argument) {
    const bounding *b = argument;
    box all = model_box(t, b->model, true);
    store3(b->box, all.low);
    store3(b->box + 3, all.high);
}

bool batten_model_bounds(const batten_model *model, double box[6], batten_error *error) {
    return model_run(model, bound, &(bounding){model, box}, error);
}
