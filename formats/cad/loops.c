/* Each edge is projected by itself, and then moved by whole periods to where the one before it ends. */
#include "formats/cad/loops.h"
#include "formats/cad/fit.h"

/* How near a trim is to the true projection, as a share of the face's size. An edge that misses its surface is fitted
 * no better than to a share of that miss. */
#define FIT_ERROR 1e-6
#define SHARE_OF_GAP 0.1
/* In s: how far from a pole an edge's direction there is taken. */
#define OFF_POLE 2e-3

uv_trim trim_through(task *t, const uv *points, size_t count, uint64_t key) {
    double *numbers = TMP(t, double, 3 * count);
    for (size_t i = 0; i < count; i++)
        for (int d = 0; d < 2; d++)
            numbers[3 * i + d] = points[i].at[d];
    return (uv_trim){{sizeof(batten_curve), .points = numbers, .count = count, .degree = 1}, .key = key};
}

void shift_trim(uv_trim *own, uv by) {
    double *points = (double *)own->curve.points;
    for (size_t i = 0; i < own->curve.count; i++)
        for (int d = 0; d < 2; d++)
            points[3 * i + d] += by.at[d];
}

void shift_loop(uv_loop *loop, uv by) {
    for (size_t i = 0; i < loop->trims.count; i++)
        shift_trim(&loop->trims.at[i], by);
}

void reverse_loop(uv_loop *loop) {
    for (size_t i = 0, count = loop->trims.count; i < count; i++) {
        if (i < count - 1 - i)
            SWAP(loop->trims.at[i], loop->trims.at[count - 1 - i]);
        loop->trims.at[i].reversed ^= true;
    }
    for (int d = 0; d < 2; d++)
        loop->turns[d] = -loop->turns[d];
}

typedef struct {
    chart *chart;
    cad_curve curve; /* in the loop's direction */
    const uv *start; /* a guess, or NULL */
    const chart_pole *poles[2];
} projection;

static void sample_projection(task *t, void *context, double s, const fit_sample *before, fit_sample *made) {
    (void)t;
    const projection *p = context;
    const chart_pole *pole = s == 0 || s == 1 ? p->poles[s == 1] : NULL;
    uv last = before ? (uv){{before->value[U], before->value[V]}} : (uv){{0, 0}};
    vec point = cad_curve_at(&p->curve, pole ? clamp(s, OFF_POLE, 1 - OFF_POLE) : s);
    chart_place found = chart_locate(p->chart, point, before ? &last : p->start);

    /* A pole is one point, so where along it an edge arrives shows only a little way off. Of two poles in one place,
     * it is the nearer. */
    if (pole) {
        uv near = found.at;
        found = chart_locate(p->chart, cad_curve_at(&p->curve, s), &near);
        found.at.at[!pole->direction] = near.at[!pole->direction];
        for (const chart_pole *other = p->chart->poles; other < p->chart->poles + p->chart->pole_count; other++)
            if (other->direction == pole->direction &&
                fabs(other->at - near.at[other->direction]) < fabs(pole->at - near.at[pole->direction]))
                pole = other;
        found.at.at[pole->direction] = pole->at;
    }
    double error = most(FIT_ERROR * p->chart->size, SHARE_OF_GAP * found.distance);
    *made = (fit_sample){{found.at.at[U], found.at.at[V], 0, 0}, {found.speeds[U], found.speeds[V], 0, 0}, error};
}

/* Turns the curve round, and leaves the trim's way in its loop as it was. */
static void turn_curve(uv_trim *own) {
    double *points = (double *)own->curve.points, *knots = (double *)own->curve.knots;
    for (size_t i = 0, last = own->curve.count - 1; i < last - i; i++)
        for (int d = 0; d < 2; d++)
            SWAP(points[3 * i + d], points[3 * (last - i) + d]);
    for (size_t i = 0, count = own->curve.knot_count; 2 * i < count; i++) {
        double first = knots[i];
        knots[i] = 1 - knots[count - 1 - i];
        knots[count - 1 - i] = 1 - first;
    }
    own->reversed ^= true;
}

static uv_trim project_edge(task *t, chart *c, const cad_edge *e, const uv *start) {
    projection p = {c, e->curve, .start = start};
    if (e->reversed)
        SWAP(p.curve.range[0], p.curve.range[1]);
    for (int end = 0; end < 2 && c->pole_count; end++)
        p.poles[end] = pole_at(c, cad_curve_at(&p.curve, end));
    p.start = p.poles[0] ? NULL : start;

    /* A straight edge of a cone is straight in its parameters too. */
    uv_trim made = {.key = e->key};
    if (c->analytic && c->analytic->kind == CAD_CONE && p.curve.kind == CAD_LINE) {
        fit_sample ends[2];
        sample_projection(t, &p, 0, NULL, &ends[0]);
        sample_projection(t, &p, 1, &ends[0], &ends[1]);
        made = trim_through(t, (uv[]){{{ends[0].value[U], ends[0].value[V]}}, {{ends[1].value[U], ends[1].value[V]}}},
                            2, e->key);
    } else {
        number_list breaks = cad_curve_breaks(t, &p.curve);
        made.curve = fit_spline(t, &(fit_source){sample_projection, &p, breaks.at, breaks.count});
    }
    if (e->reversed)
        turn_curve(&made);
    return made;
}

/* The pole on which both of two places lie, or NULL. */
static const chart_pole *common_pole(const chart *c, uv a, uv b) {
    for (const chart_pole *pole = c->poles; pole < c->poles + c->pole_count; pole++)
        if (a.at[pole->direction] == pole->at && b.at[pole->direction] == pole->at)
            return pole;
    return NULL;
}

/* A pole that a loop passes. */
typedef struct {
    size_t trim; /* that runs along it; 0 for none */
    int along;
    bool is_doubtful; /* the edges on either side arrive from one direction, so it may be no turn or a whole one */
} passage;

/* Where the next trim should start: at the end of the last, or so far along a pole that the face lies between them. */
static uv meeting_place(const chart *c, const uv_trim *last, const uv_trim *next, bool on_left, passage *passed) {
    uv from = trim_end(last, 1), to = trim_end(next, 0);
    const chart_pole *pole = common_pole(c, from, to);
    for (int d = 0; d < 2; d++) {
        if (c->period[d] == 0)
            continue;
        double turns = (to.at[d] - from.at[d]) / c->period[d], step = turns - round(turns);
        if (pole && pole->direction != d) {
            double way = (pole->is_high == (d == V)) == on_left ? 1 : -1;
            bool is_seam = last->key && last->key == next->key;
            *passed = (passage){1, d, fabs(step) < 1e-3};
            step += (passed->is_doubtful ? is_seam : step * way < 0) ? way : 0;
        }
        to.at[d] += c->period[d] * round(step - turns);
    }
    return to;
}

/* Takes up a loop's turns round the surface at a pole that it passes. */
static void unwind_at(const chart *c, uv_loop *loop, passage at) {
    uv by = {{0, 0}};
    by.at[at.along] = -loop->turns[at.along] * c->period[at.along];
    ((double *)loop->trims.at[at.trim].curve.points)[3 + at.along] += by.at[at.along];
    for (size_t i = at.trim + 1; i < loop->trims.count; i++)
        shift_trim(&loop->trims.at[i], by);
    loop->turns[at.along] = 0;
}

static uv_loop project_loop(task *t, chart *c, const cad_edge *edges, size_t count, bool on_left, passage *best) {
    uv_loop loop = {0};
    RESERVE_IN(t, &t->scratch, loop.trims, count + 4);
    PUSH_TMP(t, loop.trims, project_edge(t, c, edges, NULL));
    for (size_t i = 1; i <= count; i++) {
        const uv_trim last = loop.trims.at[loop.trims.count - 1];
        uv end = trim_end(&last, 1);
        uv_trim next = i < count ? project_edge(t, c, &edges[i], &end) : loop.trims.at[0];

        passage passed = {0};
        uv start = meeting_place(c, &last, &next, on_left, &passed), shift = {start.at - trim_end(&next, 0).at};
        if (common_pole(c, end, start)) {
            passed.trim *= loop.trims.count;
            *best = passed.trim && (passed.is_doubtful || !best->is_doubtful) ? passed : *best;
            PUSH_TMP(t, loop.trims, trim_through(t, (uv[]){end, start}, 2, 0));
            loop.trims.at[loop.trims.count - 1].pole = true;
        }

        if (i < count) {
            shift_trim(&next, shift);
            PUSH_TMP(t, loop.trims, next);
        }
        for (int d = 0; d < 2 && i == count; d++)
            loop.turns[d] = c->period[d] > 0 ? (int)clamp(round(shift.at[d] / c->period[d]), -99, 99) : 0;
    }
    return loop;
}

static size_t loop_length(const cad_face *f, size_t first) {
    size_t end = first;
    while (end < f->edges.count && f->edges.at[end].loop == f->edges.at[first].loop)
        end++;
    return end - first;
}

loop_list project_loops(task *t, const cad_face *f, chart *c, bool on_left) {
    loop_list loops = {0};
    size_t turning = 0, latest = 0;
    passage at_pole = {0};
    for (size_t first = 0, count; first < f->edges.count; first += count) {
        passage own = {0};
        count = loop_length(f, first);
        uv_loop loop = project_loop(t, c, f->edges.at + first, count, on_left, &own);
        if (loop.turns[U] || loop.turns[V]) {
            turning++;
            latest = loops.count;
            at_pole = own;
        }
        PUSH_TMP(t, loops, loop);
    }

    /* A loop through a pole that turns by itself goes round the other pole, if there is one and that is beyond doubt.
     */
    bool goes_round_other = c->pole_count > 1 && f->is_oriented && !at_pole.is_doubtful;
    if (turning == 1 && at_pole.trim && !goes_round_other)
        unwind_at(c, &loops.at[latest], at_pole);
    return loops;
}

loop_list map_loops(task *t, const cad_face *f, const motion *to_parameters) {
    loop_list loops = {0};
    for (size_t first = 0, count; first < f->edges.count; first += count) {
        uv_loop loop = {0};
        count = loop_length(f, first);
        RESERVE_IN(t, &t->scratch, loop.trims, count);
        for (const cad_edge *e = f->edges.at + first; e < f->edges.at + first + count; e++) {
            batten_curve in_space = cad_curve_definition(t, &e->curve);
            PUSH_TMP(t, loop.trims, {moved_definition(t, &in_space, to_parameters), e->key, e->reversed, false});
        }
        PUSH_TMP(t, loops, loop);
    }
    return loops;
}
