/* The box round a model: samples of a face, then a climb from the outermost. Most faces are ruled out by their
 * control points alone. */
#include "engine/model/bounds.h"

enum { MOST_SAMPLES = 200, TRIM_SAMPLES = 256, MOST_STEPS = 8, SHEETS_IN_WAVE = 6 };

typedef struct {
    box box;
    const sheet *sheet;
    uv at[6]; /* where each side of the box touches */
    double step[2];
    LIST(uv) outline; /* pairs of points: the trim loops as segments */
    bool repeats[2];  /* the loops run on across the seam of a closed surface */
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
    uv on_surface = p;
    for (int d = 0; d < 2; d++)
        on_surface.at[d] -= r->repeats[d] ? floor(p.at[d]) : 0;
    vec point = moved(m, surface_at(&r->sheet->surface, rect_clamp(&UNIT_RECT, on_surface)));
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

static bool repeats_along(const sheet *s, int d) {
    bool leaves_square = false;
    for (size_t i = 0; i < 4 * s->trim_count && !leaves_square; i++)
        leaves_square = fabs(curve_at(&s->trims[i / 4].curve, (double)(i % 4) / 4)[d] - 0.5) > 0.501;

    vec across[3];
    for (int k = 0; k < 3 && leaves_square; k++)
        across[k] = surface_at(&s->surface, d == U ? (uv){{k / 2.0, 0.4}} : (uv){{0.4, k / 2.0}});
    return leaves_square && norm(across[2] - across[0]) < 1e-4 * norm(across[1] - across[0]);
}

/* Visits a point in each period that the loops may reach. */
static void visit_periods(reach *r, const motion *m, uv p) {
    for (int i = -r->repeats[U]; i <= r->repeats[U]; i++)
        for (int j = -r->repeats[V]; j <= r->repeats[V]; j++)
            visit(r, m, (uv){{p.at[U] + i, p.at[V] + j}}, false);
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
            visit_periods(r, m, p);
        }
    r->step[U] = 0.5 / count[U];
    r->step[V] = 0.5 / count[V];
}

static void climb(reach *r, const motion *m, int side) {
    for (int level = 0; level < 12; level++)
        for (int way = 0, steps = 0; way < 4;) {
            double before = box_side(&r->box, side);
            uv p = r->at[side];
            int d = way / 2;
            p.at[d] += ldexp(way % 2 ? r->step[d] : -r->step[d], -level);
            p.at[d] = r->repeats[d] ? p.at[d] : clamp(p.at[d], 0, 1);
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

void add_mesh_points(const item *mesh, const motion *place, box *to) {
    for (size_t i = 0; i < mesh->as.surface.count[U]; i++)
        box_add(to, moved(place, load3(mesh->as.surface.points + 3 * i)));
}

box face_rough_box(const item *it) {
    box all = EMPTY_BOX;
    for (size_t i = 0; i < it->sheet_count; i++) {
        box own = rough_box(&it->sheets[i]);
        box_merge(&all, &own);
    }
    if (face_is_mesh(it))
        add_mesh_points(it, &NO_MOTION, &all);
    return all;
}

static box part_rough_box(const part *p) {
    box all = EMPTY_BOX;
    for (size_t k = 0; k < p->source_count; k++) {
        box own = face_rough_box(model_face(p->model, p->sources[k]));
        box_merge(&all, &own);
    }
    return all;
}

static void add_curve(const curve *c, const motion *place, box *all) {
    for (int k = 0, count = MAX(256, 4 * c->basis.pieces); k <= count; k++)
        box_add(all, moved(place, curve_at(c, sample_of(&c->basis, k, count))));
}

static void add_wires(const batten_model *m, const motion *frame, box *all) {
    for (const declared_body *wire = m->bodies.at; wire < m->bodies.at + m->bodies.count; wire++)
        for (size_t i = 0; i < part_placements(m, wire->as.part); i++) {
            motion place = motion_after(frame, &part_motions(m, wire->as.part)[i]);
            for (size_t k = 0; k < wire->as.curve_count; k++)
                add_curve(&wire->curves[k], &place, all);
        }
}

box model_rough_box(task *t, const batten_model *m) {
    size_t mark = scratch_mark(t);
    part_list parts = sort_into_parts(t, m, false);
    box all = EMPTY_BOX;
    for (size_t k = 0; k < parts.count; k++) {
        box own = part_rough_box(&parts.at[k]);
        for (size_t i = 0; i < part_placements(m, parts.at[k].number); i++) {
            motion place = part_placement(m, parts.at[k].number, i);
            box placed = moved_box(&own, &place);
            box_merge(&all, &placed);
        }
    }
    if (!parts.count)
        add_wires(m, &NO_MOTION, &all);
    scratch_release(t, mark);
    return all;
}

void arrangement_explode(task *t, arrangement *a, double explode) {
    box all = model_rough_box(t, a->model);
    for (size_t k = 0; k < a->parts.count; k++) {
        shown_part *p = &a->parts.at[k];
        box own = part_rough_box(&p->part);
        p->center = (own.low + own.high) / 2;
        p->burst = (all.low + all.high) / 2;
        p->explode = explode;
    }
}

/* A box that holds row i of a surface's net, as the functions along v combine it. */
static box row_hull(const surface *s, int i) {
    const vec *row = s->net + (size_t)i * s->along[V].size;
    box b = EMPTY_BOX;
    for (int j = 0; j < s->along[V].terms->count; j++)
        box_add(&b, s->rational ? row[j] / row[j][3] : row[j]);
    for (int k = 0; k < 3 && basis_is_arc(&s->along[V]); k++) {
        double radius = sqrt(row[1][k] * row[1][k] + row[2][k] * row[2][k]) / (s->rational ? row[0][3] : 1);
        b.low[k] -= radius;
        b.high[k] += radius;
    }
    return b;
}

/* A box that is sure to hold a surface. */
static box hull_of(const surface *s) {
    const double far = 1e100;
    for (int d = 0; d < 2; d++)
        if (s->along[d].term_count > 1 && !basis_is_arc(&s->along[d]))
            return (box){{-far, -far, -far, 0}, {far, far, far, 0}};

    box all = EMPTY_BOX;
    for (int i = 0; i < s->along[U].terms->count; i++) {
        box own = row_hull(s, i);
        box_merge(&all, &own);
    }
    if (basis_is_arc(&s->along[U])) {
        box a = row_hull(s, 1), b = row_hull(s, 2);
        for (int k = 0; k < 3; k++) {
            double radius = hypot(most(-a.low[k], a.high[k]), most(-b.low[k], b.high[k]));
            all.low[k] -= radius;
            all.high[k] += radius;
        }
    }
    return all;
}

/* A sheet at one placement of its part. */
typedef struct {
    const sheet *sheet;
    size_t placement;
    motion place;
} placed_sheet;

static void add_sheet(task *t, const placed_sheet *own, box *all) {
    size_t mark = scratch_mark(t);
    reach r = {
        .box = EMPTY_BOX, .sheet = own->sheet, .repeats = {repeats_along(own->sheet, U), repeats_along(own->sheet, V)}};
    sample_sheet(t, &r, &own->place);
    for (int side = 0; side < 6; side++)
        if (box_side(&r.box, side) + 0.05 * box_diagonal(&r.box) > box_side(all, side))
            climb(&r, &own->place, side);
    box_merge(all, &r.box);
    scratch_release(t, mark);
}

typedef struct {
    box found;
    bool is_scouting; /* for the sheets whose hulls reach farthest, which are likely to rule out the others */
    box scouted;
    placed_sheet farthest[6];
    /* Sheets are searched side by side. A wave has the same size on any threads, and so the same result. */
    placed_sheet wave[SHEETS_IN_WAVE];
    box reached[SHEETS_IN_WAVE];
    size_t wave_count;
} box_search;

static void search_sheet(task *t, void *argument, size_t index) {
    box_search *s = argument;
    s->reached[index] = s->found;
    add_sheet(t, &s->wave[index], &s->reached[index]);
}

static void search_wave(task *t, box_search *s) {
    parallel_for(t, s->wave_count, search_sheet, s);
    while (s->wave_count)
        box_merge(&s->found, &s->reached[--s->wave_count]);
}

static void add_to_wave(task *t, box_search *s, const placed_sheet *own) {
    s->wave[s->wave_count++] = *own;
    if (s->wave_count == SHEETS_IN_WAVE)
        search_wave(t, s);
}

static bool was_scouted(const box_search *s, const placed_sheet *own, int sides) {
    for (int side = 0; side < sides; side++)
        if (s->farthest[side].sheet == own->sheet && s->farthest[side].placement == own->placement)
            return true;
    return false;
}

static bool reaches_past(const box_search *s, const box *placed, int side) {
    double farthest = box_side(placed, side);
    return !(farthest - 1e-12 * fabs(farthest) <= box_side(s->is_scouting ? &s->scouted : &s->found, side));
}

static bool reaches_out(const box_search *s, const box *placed) {
    for (int side = 0; side < 6; side++)
        if (reaches_past(s, placed, side))
            return true;
    return false;
}

static void consider(task *t, box_search *s, const placed_sheet *own, const box *hull) {
    box placed = moved_box(hull, &own->place);
    if (!s->is_scouting && reaches_out(s, &placed) && !was_scouted(s, own, 6))
        add_to_wave(t, s, own);

    for (int side = 0; s->is_scouting && side < 6; side++)
        if (reaches_past(s, &placed, side))
            s->farthest[side] = *own;
    box_merge(&s->scouted, &placed);
}

typedef struct {
    const sheet *sheet;
    box hull;
} hulled_sheet;

/* Most placements of an assembly lie inside it, and are skipped whole. */
static void consider_part(task *t, box_search *s, const shown_part *p, const motion *frame) {
    size_t mark = scratch_mark(t);
    LIST(hulled_sheet) sheets = {0};
    LIST(const item *) meshes = {0};
    box whole = EMPTY_BOX;
    for (size_t k = 0; k < p->part.source_count; k++) {
        const item *it = model_face(p->part.model, p->part.sources[k]);
        for (const sheet *from = it->sheets; from < it->sheets + it->sheet_count; from++) {
            PUSH_TMP(t, sheets, {from, hull_of(&from->surface)});
            box_merge(&whole, &sheets.at[sheets.count - 1].hull);
        }
        if (face_is_mesh(it)) {
            PUSH_TMP(t, meshes, it);
            add_mesh_points(it, &NO_MOTION, &whole);
        }
    }

    for (size_t i = 0; i < p->count; i++) {
        motion own = shown_motion(p, i), place = motion_after(frame, &own);
        box placed = moved_box(&whole, &place);
        for (size_t k = 0; k < sheets.count && reaches_out(s, &placed); k++)
            consider(t, s, &(placed_sheet){sheets.at[k].sheet, i, place}, &sheets.at[k].hull);
        for (size_t k = 0; k < meshes.count && !s->is_scouting && reaches_out(s, &placed); k++)
            add_mesh_points(meshes.at[k], &place, &s->found);
    }
    scratch_release(t, mark);
}

static void consider_all(task *t, box_search *s, const arrangement *a, const motion *frame) {
    for (size_t k = 0; k < a->parts.count; k++)
        consider_part(t, s, &a->parts.at[k], frame);
}

box arrangement_box(task *t, const arrangement *a, const motion *frame) {
    const batten_model *m = a->model;
    box_search search = {EMPTY_BOX, true, .scouted = EMPTY_BOX};
    consider_all(t, &search, a, frame);
    for (int side = 0; side < 6; side++)
        if (search.farthest[side].sheet && !was_scouted(&search, &search.farthest[side], side))
            add_to_wave(t, &search, &search.farthest[side]);
    search_wave(t, &search);
    search.is_scouting = false;
    consider_all(t, &search, a, frame);
    search_wave(t, &search);

    box all = search.found;
    for (size_t i = 0; a->has_curves && i < m->items[BATTEN_CURVES].count; i++)
        add_curve(&m->items[BATTEN_CURVES].at[i].curve, frame, &all);
    if (!model_face_count(m))
        add_wires(m, frame, &all);
    return all.low[0] <= all.high[0] ? all : (box){0};
}

box model_box(task *t, const batten_model *m, bool curves) {
    size_t mark = scratch_mark(t);
    pool *outer = keep_briefly(t);
    arrangement whole = arrange(t, m, sort_into_parts(t, m, false), NULL, 0);
    t->keep = outer;

    whole.has_curves = curves;
    box all = arrangement_box(t, &whole, &NO_MOTION);
    scratch_release(t, mark);
    return all;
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
