/* Moving and appending points. Local methods rebuild only the spans that a point touches; the rest build again. */
#include "engine/model/access.h"
#include "engine/model/model.h"

#include <string.h>

enum { REACH = 3, WINDOW = 2 * REACH + 1 }; /* the points on which the slopes that one point touches depend */

typedef struct {
    batten_model *model;
    batten_kind kind;
    size_t index, point;
    const double *to;
    batten_change change;
    item *item;
    rect touched; /* of a surface, by its control points that moved */
} editing;

static void note_spans(editing *e, int d, long first, long last, long spans, bool closed) {
    first = closed ? first : MAX(first, 0);
    last = closed ? MIN(last, first + spans - 1) : MIN(last, spans - 1);
    e->change.first_span[d] = (size_t)((first % spans + spans) % spans);
    e->change.span_count[d] = (size_t)(last - first + 1);
}

static long knot_spans(const basis *b) {
    long count = 0;
    for (int piece = 0; piece < b->pieces; piece++)
        count += !piece || memcmp(b->spans + piece * b->term_count, b->spans + (piece - 1) * b->term_count,
                                  b->term_count * sizeof(int)) != 0;
    return count;
}

static void store_point(const double *points, size_t index, const double *to) {
    memcpy((double *)points + 3 * index, to, 3 * sizeof *to);
}

static void move_in_nurbs_curve(editing *e) {
    const batten_curve *c = &e->item->as.curve;
    curve *built = &e->item->curve;
    const term *m = &built->basis.terms[built->basis.term_count - 1];
    for (size_t i = e->point; i < (size_t)m->count; i += c->count)
        built->points[m->column + i] = m->column ? load3(e->to) - built->points[0] : load3(e->to);

    store_point(c->points, e->point, e->to);
    note_spans(e, U, (long)e->point - m->degree, (long)e->point, m->count - m->degree, c->closed);
}

static void shift_control(const item *it, size_t i, size_t j, vec by) {
    const batten_copies *copies = &it->as.surface.copies;
    for (size_t k = 0; k < it->sheet_count; k++) {
        const surface *s = &it->sheets[k].surface;
        motion turn =
            rotation_about((vec){0}, norm(load3(copies->axis)) > 0 ? unit(load3(copies->axis)) : (vec){0, 0, 1, 0},
                           2 * M_PI * (double)k / (double)it->sheet_count);
        vec *p = &s->net[i * s->along[V].size + j];
        *p += (k ? turned(&turn, by) : by) * (s->rational ? (*p)[3] : 1);
    }
}

/* Notes the part of the surface on which a control point acts. */
static void touch(editing *e, const size_t at[2]) {
    uv low, high;
    for (int d = 0; d < 2; d++) {
        const term *m = e->item->sheets->surface.along[d].terms;
        low.at[d] = clamp(m->knots[at[d]], 0, 1);
        high.at[d] = clamp(m->knots[at[d] + m->degree + 1], 0, 1);
    }
    rect_add(&e->touched, low);
    rect_add(&e->touched, high);
}

static void move_in_nurbs_surface(editing *e) {
    const batten_surface *s = &e->item->as.surface;
    const basis *along = e->item->sheets->surface.along;
    size_t at[2] = {e->point / s->count[V], e->point % s->count[V]};
    for (size_t i = at[U]; i < (size_t)along[U].size; i += s->count[U])
        for (size_t j = at[V]; j < (size_t)along[V].size; j += s->count[V]) {
            shift_control(e->item, i, j, load3(e->to) - load3(s->points + 3 * e->point));
            touch(e, (size_t[]){i, j});
        }

    store_point(s->points, e->point, e->to);
    for (int d = 0; d < 2; d++)
        note_spans(e, d, (long)at[d] - s->degree[d], (long)at[d], along[d].size - s->degree[d], s->closed[d]);
}

static bool has_fixed_parameters(const batten_interpolation *how) {
    return how->parameters || how->spacing == BATTEN_UNIFORM;
}

/* Whether it is a Hermite spline with a joint at every point, none having been merged. */
static bool has_joints(const batten_interpolation *how, const basis *b, size_t count) {
    return (how->method == BATTEN_OVERHAUSER || how->method == BATTEN_HERMITE) &&
           (size_t)b->size == 2 * (count + how->closed) && (size_t)b->pieces == count - !how->closed;
}

static void note_joints(editing *e, int d, const batten_interpolation *how, size_t point, size_t count) {
    long reach = how->method == BATTEN_HERMITE ? 1 : 2;
    note_spans(e, d, (long)point - reach, (long)point + reach - 1, (long)count - !how->closed, how->closed);
}

/* The net is linear in the points, so it moves by the product of each direction's answer to a unit step. */
static bool move_in_grid(task *t, editing *e) {
    const batten_surface *s = &e->item->as.surface;
    const basis *along = e->item->sheets->surface.along;
    const batten_interpolation *how[2] = {s->u, s->v};
    size_t at[2] = {e->point / s->count[V], e->point % s->count[V]};

    vec *answer[2];
    for (int d = 0; d < 2; d++) {
        if (!has_joints(how[d], &along[d], s->count[d]) || !has_fixed_parameters(how[d]))
            return false;
        rows step = {TMP(t, vec, s->count[d]), s->count[d], 1, 0};
        step.at[at[d]][0] = 1;
        interpolate(t, how[d], along[d].breaks, &step, &answer[d]);
    }

    for (size_t i = 0; i < (size_t)along[U].size; i++)
        for (size_t j = 0; answer[U][i][0] != 0 && j < (size_t)along[V].size; j++)
            if (answer[V][j][0] != 0) {
                shift_control(e->item, i, j,
                              (load3(e->to) - load3(s->points + 3 * e->point)) * (answer[U][i][0] * answer[V][j][0]));
                touch(e, (size_t[]){i, j});
            }

    store_point(s->points, e->point, e->to);
    for (int d = 0; d < 2; d++)
        note_joints(e, d, how[d], at[d], s->count[d]);
    return true;
}

static double raw_step(const batten_interpolation *how, vec from, vec to) {
    if (how->spacing == BATTEN_UNIFORM)
        return 1;
    return how->spacing == BATTEN_CHORD ? norm(to - from) : sqrt(norm(to - from));
}

static void set_joint(basis *b, size_t joint, double at) {
    for (size_t k = 0; k < (joint == (size_t)b->pieces ? 4 : 2); k++)
        b->terms->knots[2 * joint + 2 + k] = at;
    b->breaks[joint] = at;
}

/* A few points round one that changes, with their parameters and the control points that follow from them. */
typedef struct {
    long first, count;
    vec points[WINDOW], *control;
    double parameters[WINDOW];
} window;

/* `total` counts the points after the edit. Returns false if the point comes to lie on a neighbour. */
static bool build_window(task *t, const editing *e, size_t total, window *w) {
    const batten_curve *c = &e->item->as.curve;
    const double *breaks = e->item->curve.basis.breaks;
    batten_interpolation how = *c->interpolation;
    long n = (long)total;
    w->first = how.closed ? (long)e->point - REACH : MAX((long)e->point - REACH, 0);
    w->count = (how.closed ? (long)e->point + REACH : MIN((long)e->point + REACH, n - 1)) - w->first + 1;

    /* The curve's parameter for each unit of a step is settled at the first edit. */
    double scale = (breaks[1] - breaks[0]) / raw_step(&how, load3(c->points), load3(c->points + 3)),
           *tangents = TMP(t, double, (size_t)3 * WINDOW);
    scale = e->item->scale > 0 ? e->item->scale : scale;

    w->parameters[0] = 0;
    for (long k = 0; k < w->count; k++) {
        long i = (w->first + k + n) % n, before = (i + n - 1) % n;
        w->points[k] = load3((size_t)i == e->point ? e->to : c->points + 3 * i);
        if (how.tangents)
            store_point(tangents, (size_t)k, how.tangents + 3 * i);
        if (!k)
            continue;

        double step = how.parameters || how.method == BATTEN_HERMITE
                          ? breaks[before + 1] - breaks[before]
                          : scale * raw_step(&how, w->points[k - 1], w->points[k]);
        if (!(step > 1e-12 * basis_end(&e->item->curve.basis)) ||
            norm(w->points[k] - w->points[k - 1]) <= 1e-13 * norm(w->points[k]))
            return false;
        w->parameters[k] = w->parameters[k - 1] + step;
    }

    e->item->scale = scale;
    how.closed = false;
    how.tangents = tangents;
    interpolate(t, &how, w->parameters, &(rows){w->points, (size_t)w->count, 1, 1}, &w->control);
    return true;
}

static void apply_window(editing *e, const window *w) {
    const batten_curve *c = &e->item->as.curve;
    curve *built = &e->item->curve;
    basis *b = &built->basis;
    long n = (long)c->count;
    note_joints(e, U, c->interpolation, e->point, c->count);

    for (size_t k = 0; k < e->change.span_count[U]; k++) {
        long span = (long)(e->change.first_span[U] + k) % b->pieces, own = (span - w->first + n) % n;
        built->points[2 * span + 1] = w->control[2 * own + 1];
        built->points[2 * span + 2] = w->control[2 * own + 2];

        /* A span beside the point has another length, which moves all later joints. */
        double growth = w->parameters[own + 1] - w->parameters[own] - (b->breaks[span + 1] - b->breaks[span]);
        bool beside = (size_t)span == e->point || (size_t)((span + 1) % n) == e->point;
        for (size_t joint = (size_t)span + 1;
             beside && fabs(growth) > 1e-15 * basis_end(b) && joint <= (size_t)b->pieces; joint++)
            set_joint(b, joint, b->breaks[joint] + growth);
    }

    store_point(c->points, e->point, e->to);
    built->points[0] = load3(c->points);
    built->points[b->size - 1] = load3(c->points + (c->interpolation->closed ? 0 : 3 * (n - 1)));
}

static bool is_editable(const item *it) {
    const batten_curve *c = &it->as.curve;
    return c->type == BATTEN_CURVE_THROUGH && has_joints(c->interpolation, &it->curve.basis, c->count) &&
           c->interpolation->spacing != BATTEN_PROJECTED && c->count >= (c->interpolation->closed ? WINDOW : 3);
}

static bool move_in_through(task *t, editing *e) {
    window w;
    if (!is_editable(e->item) || !build_window(t, e, e->item->as.curve.count, &w))
        return false;

    /* Tangents are by the whole curve's parameter, so an edit is local only if the parameters stay. */
    batten_interpolation *how = (batten_interpolation *)e->item->as.curve.interpolation;
    if (how->method == BATTEN_HERMITE && !has_fixed_parameters(how)) {
        size_t count = (size_t)e->item->curve.basis.pieces + 1;
        how->parameters = memcpy(allocate(t, e->item->memory, count, sizeof(double), false),
                                 e->item->curve.basis.breaks, count * sizeof(double));
        how->parameter_count = count;
    }

    apply_window(e, &w);
    return true;
}

/* These find a point in a definition. Its number counts on from guide to guide, so they take off those they pass. */
static const double *point_in_list(const double *points, size_t count, size_t *number) {
    if (*number < count)
        return points + 3 * *number;
    *number -= count;
    return NULL;
}

static const double *point_in_surface(const batten_surface *s, size_t *number) {
    if (s->type < BATTEN_SURFACE_LOFT)
        return point_in_list(s->points, s->count[U] * s->count[V], number);

    const double *found = NULL;
    for (size_t i = 0; !found && i < s->guide_count; i++)
        found = point_in_list(s->guides[i]->points, s->guides[i]->count, number);
    return found;
}

static const double *find_point(const item *it, batten_kind kind, size_t number) {
    if (kind == BATTEN_CURVES)
        return point_in_list(it->as.curve.points, it->as.curve.count, &number);
    if (kind == BATTEN_SURFACES)
        return point_in_surface(&it->as.surface, &number);

    const double *found = NULL;
    for (size_t i = 0; !found && i < it->as.solid.guide_count; i++)
        found = point_in_surface(it->as.solid.guides[i], &number);
    return found;
}

static void build_again(task *t, editing *e, const void *definition) {
    model_replace(t, e->model, e->kind, e->index, definition);
    if (e->kind == BATTEN_CURVES)
        e->change.span_count[U] = (size_t)knot_spans(&e->item->curve.basis);
    for (int d = 0; d < 2 && e->kind == BATTEN_SURFACES; d++)
        e->change.span_count[d] = (size_t)knot_spans(&e->item->sheets->surface.along[d]);
}

static void start_edit(task *t, editing *e) {
    e->item = model_item(t, e->model, e->kind, e->index);
    place_enter(t, "%s[%zu]", kind_names[e->kind], e->index);
    check_points(t, "the new point", e->to, 1);
    change_log_open(t, e->model->memory, &e->model->changes);
}

/* Returns false, and changes nothing, if the method is not local. */
static bool move_locally(task *t, editing *e) {
    bool is_curve = e->kind == BATTEN_CURVES, is_surface = e->kind == BATTEN_SURFACES;
    if (is_curve && e->item->as.curve.type == BATTEN_CURVE_NURBS) {
        move_in_nurbs_curve(e);
        return true;
    }
    if (is_surface && e->item->as.surface.type == BATTEN_SURFACE_NURBS) {
        move_in_nurbs_surface(e);
        return true;
    }

    if (is_curve)
        return move_in_through(t, e);
    return is_surface && e->item->as.surface.type == BATTEN_SURFACE_GRID && move_in_grid(t, e);
}

/* In a copy, so that the item stays as it is if that cannot be built. */
static void move_and_build(task *t, editing *e) {
    item copy = {0};
    if (e->kind == BATTEN_CURVES)
        copy.as.curve = copy_curve(t, &e->item->as.curve);
    else if (e->kind == BATTEN_SURFACES)
        copy.as.surface = copy_surface(t, &e->item->as.surface);
    else
        copy.as.solid = copy_solid(t, &e->item->as.solid);

    store_point(find_point(&copy, e->kind, e->point), 0, e->to);
    build_again(t, e, &copy.as);
}

static void move_point(task *t, void *argument) {
    editing *e = argument;
    start_edit(t, e);
    if (!find_point(e->item, e->kind, e->point))
        reject(t, "it has no point %zu", e->point);

    e->touched = (rect){{1, 1}, {0, 0}};
    if (move_locally(t, e))
        model_note_change(e->model, e->kind, e->index, &e->touched);
    else
        move_and_build(t, e);
}

bool batten_model_move_point(batten_model *model, batten_kind kind, size_t index, size_t point, const double to[3],
                             batten_change *change, batten_error *error) {
    editing e = {model, kind, index, point, .to = to};
    if (!model_run(model, move_point, &e, error))
        return false;
    struct_write(change, &e.change, sizeof e.change);
    return true;
}

static void make_room(task *t, item *it) {
    basis *b = &it->curve.basis;
    size_t room = 2 * it->as.curve.count;
    if (it->capacity > it->as.curve.count)
        return;

    it->as.curve.points = resize(t, it->memory, (void *)it->as.curve.points, 3 * room, sizeof(double));
    it->curve.points = resize(t, it->memory, it->curve.points, 2 * room, sizeof(vec));
    b->terms->knots = resize(t, it->memory, b->terms->knots, 2 * room + 4, sizeof(double));
    b->breaks = resize(t, it->memory, b->breaks, room, sizeof(double));
    b->spans = resize(t, it->memory, b->spans, room, sizeof(int));
    it->capacity = room;
}

static void append_point(task *t, void *argument) {
    editing *e = argument;
    start_edit(t, e);
    batten_curve *c = &e->item->as.curve;
    if (c->type != BATTEN_CURVE_THROUGH || c->interpolation->closed || c->count == MAX_POINTS)
        reject(t, "points can be appended only to an open `through` curve, up to %d", MAX_POINTS);

    e->point = c->count;
    window w;
    if (is_editable(e->item) && c->interpolation->method == BATTEN_OVERHAUSER && !c->interpolation->parameters &&
        build_window(t, e, c->count + 1, &w)) {
        make_room(t, e->item);
        basis *b = &e->item->curve.basis;
        b->spans[b->pieces] = b->spans[b->pieces - 1] + 2;
        b->size = b->terms->count += 2;
        b->pieces++;
        set_joint(b, c->count, b->breaks[c->count - 1]);
        c->count++;
        apply_window(e, &w);
        model_note_change(e->model, e->kind, e->index, NULL);
        return;
    }

    batten_curve longer = *c;
    longer.points = memcpy(TMP_RAW(t, double, 3 * ++longer.count), c->points, 3 * c->count * sizeof(double));
    store_point(longer.points, c->count, e->to);
    build_again(t, e, &longer);
}

bool batten_model_append_point(batten_model *model, size_t curve, const double point[3], batten_change *change,
                               batten_error *error) {
    editing e = {model, BATTEN_CURVES, curve, .to = point};
    if (!model_run(model, append_point, &e, error))
        return false;
    struct_write(change, &e.change, sizeof e.change);
    return true;
}
