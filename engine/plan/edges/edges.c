/* Between two stops, an edge is first surveyed for how many segments each part of it needs. The samples are spread by
 * that, and a segment that then fails its proof is halved.
 *
 * Why it ends: a segment's bounds tend to zero with its length. */
#include "engine/plan/edges/edges.h"
#include "engine/plan/edges/stops.h"

#include <string.h>

enum {
    EDGES_AT_ONCE = 24, /* that a thread takes */
    SURVEY_DEPTH = 10,
    LOOKS_DEPTH = 5 /* halvings of a segment for the angle, where the survey has missed a turn */
};

/* The share of the tolerance that a chord may take, by the kind of face. The rest is for the triangle on it. */
static const float chord_share[] = {[PLANE] = 1, [CONE] = 0.99F, [TORUS] = 0.92F, [FREE_FORM] = 0.92F};
/* The survey takes a stretch's need as spread evenly once it is below this many segments. */
#define EVEN_NEED 2.5F
/* So that few segments fail their proof. */
#define CAUTION 1.01F
/* In s. The faces' triangulations could not tell the ends of a shorter one apart. */
#define SHORTEST_SEGMENT (HAIRLINE / 128)

/* How a stretch of an edge does, on the worst of its sides. */
typedef struct {
    float excess; /* its bound, as a share of what is allowed */
    float need;   /* the segments that it should be divided into */
    bool too_bent, even;
} assessment;

static bool passes(const assessment *a) {
    return a->excess <= 1 && !a->too_bent;
}

/* The need up to a place on the first side. */
typedef struct {
    double s, need;
} milestone;

typedef LIST(station) station_list;

/* On an even side, as a circle is, segments of one length have one bound. */
typedef struct {
    const side *side;
    double length; /* in s */
    chord_bound bound;
} even_bound;

typedef struct {
    const shape *shape;
    const sizing *sizings;
    const edge *edge;
    even_bound latest[2]; /* for the two sides that most edges have */
    size_t uses;
    station_list done;  /* of this edge, after those of the edges before it */
    station_list ahead; /* a stack of samples that are still to come */
    LIST(milestone) survey;
    LIST(assessment) assessed;
    number_list stops;
} sampler;

static station *last_of(const sampler *p, const station_list *list) {
    return list->at + list->count - p->uses;
}

/* Room for one more sample. It may move the list. */
static station *extend(task *t, const sampler *p, station_list *list) {
    RESERVE_IN(t, &t->scratch, *list, list->count + p->uses);
    list->count += p->uses;
    return last_of(p, list);
}

static void advance(task *t, sampler *p) {
    memcpy(extend(t, p, &p->done), last_of(p, &p->ahead), p->uses * sizeof(station));
    p->ahead.count -= p->uses;
}

static float length_between(const sampler *p, const station *from, const station *to) {
    return normf((to->on.point - from->on.point) * (float)(1 / p->shape->accuracy.unit));
}

static chord_bound bound_segment(sampler *p, const side *use, const station *from, const station *to) {
    even_bound *known = &p->latest[use->use % 2];
    double length = fabs(to->s - from->s);
    if (known->side == use && fabs(length - known->length) < 1e-7 * length)
        return known->bound;

    chord_bound b = bound_chord(&p->sizings[use->face], use, (double[]){from->s, to->s},
                                (const face_point *[]){&from->on, &to->on});
    if (b.even && face_of(&p->shape->body, use)->kind <= CONE)
        *known = (even_bound){use, length, b};
    return b;
}

/* It also notes the segment's bounds in `from`. */
static assessment assess(sampler *p, station *from, const station *to) {
    const shape *sh = p->shape;
    const accuracy *a = &sh->accuracy;
    assessment worst = {.even = true};
    float length = length_between(p, from, to) * (float)a->unit, sag_excess = 0;
    double wanted_length = INFINITY;
    for (const side *use = first_use(&sh->body, p->edge); use; use = next_use(&sh->body, use), from++, to++) {
        const sizing *z = &p->sizings[use->face];
        chord_bound b = bound_segment(p, use, from, to);
        worst.even = worst.even && b.even && z->cells.count < 2;
        worst.need = mostf(worst.need, (float)grid_steps(z, from->on.at, to->on.at));

        /* The angle makes a small hole round, but not one that floats cannot hold. */
        float resolved = (float)((length + 4 * b.sag * a->unit) / (32 * a->rounding));
        float turns = b.turn / (float)a->angle, at_pole = b.even ? turns : 0;
        worst.need = mostf(worst.need, p->edge->pole ? at_pole : leastf(turns, resolved));
        if (p->edge->pole)
            continue;

        from->sag = b.sag;
        from->bulge = b.bulge;
        float room = chord_share[z->face->kind] - mostf(offset_to_make_up(&from->on), offset_to_make_up(&to->on));
        sag_excess = mostf(sag_excess, b.sag / room);
        worst.excess = mostf(worst.excess, mostf(b.sag, b.triangle) / room);
        if (a->longest_edge > 0)
            wanted_length = least(wanted_length, longest_at(z, uv_mix(from->on.at, to->on.at, 0.5)));
        worst.too_bent = worst.too_bent || dotf(from->on.normal, to->on.normal) < a->angle_cosine;
    }

    /* On a long arc, the closed form for a triangle overstates what its parts need. */
    bool by_sag = worst.even || !isfinite(worst.excess);
    worst.need = mostf(worst.need, sqrtf(by_sag ? sag_excess : worst.excess) * CAUTION);

    /* A chord is shorter than its arc, which its parts come to span. */
    if (isfinite(wanted_length)) {
        float arc = length + 2 * sag_excess * (float)a->unit * leastf(4 * sag_excess * (float)a->unit / length, 1);
        worst.need = mostf(worst.need, arc / (float)wanted_length * CAUTION);
        worst.excess = mostf(worst.excess, length > a->longest_edge ? length / (float)a->longest_edge : 0);
    }
    worst.too_bent = worst.too_bent && length > smallest_for_looks(a);
    return worst;
}

/* Adds milestones for the stretch between two samples on the stack. */
static void survey(task *t, sampler *p, size_t from, size_t to, assessment own, int depth) {
    double s[2] = {p->ahead.at[from].s, p->ahead.at[to].s};
    if (own.even || own.need < EVEN_NEED || depth == SURVEY_DEPTH) {
        double before = p->survey.at[p->survey.count - 1].need;
        PUSH_TMP(t, p->survey, {s[1], before + own.need + 1e-6 * (s[1] - s[0])});
        return;
    }

    size_t middle = p->ahead.count;
    station *made = extend(t, p, &p->ahead);
    place_sample(t, p->shape, p->edge, (s[0] + s[1]) / 2, p->ahead.at + from, p->ahead.at + to, made);
    survey(t, p, from, middle, assess(p, p->ahead.at + from, p->ahead.at + middle), depth + 1);
    survey(t, p, middle, to, assess(p, p->ahead.at + middle, p->ahead.at + to), depth + 1);
    p->ahead.count = middle;
}

/* Adds samples up to the one on top of the stack, and it too, at even steps of the survey's need. Returns how many of
 * their segments fail. */
static size_t spread(task *t, sampler *p, size_t segments) {
    const milestone *passed = p->survey.at, *last = p->survey.at + p->survey.count - 1;
    size_t failures = 0;
    p->assessed.count = 0;
    RESERVE_IN(t, &t->scratch, p->done, p->done.count + segments * p->uses);
    for (size_t k = 1; k <= segments; k++) {
        station *before = last_of(p, &p->done), *made = extend(t, p, &p->done);
        double need = last->need * (double)k / (double)segments;
        while (passed + 1 < last && passed[1].need < need)
            passed++;

        double s = mix(passed->s, passed[1].s, (need - passed->need) / (passed[1].need - passed->need));
        if (k < segments)
            place_sample(t, p->shape, p->edge, s, before, last_of(p, &p->ahead), made);
        else
            memcpy(made, last_of(p, &p->ahead), p->uses * sizeof(station));

        assessment own = assess(p, before, made);
        PUSH_TMP(t, p->assessed, own);
        failures += !passes(&own);
    }
    return failures;
}

static double uv_distance(const station *a, const station *b) {
    return fabs(b->on.at.at[U] - a->on.at.at[U]) + fabs(b->on.at.at[V] - a->on.at.at[V]);
}

/* Whether a new sample gets no nearer to one end of its segment on some face, as where a loop has a gap. */
static bool is_stuck(const sampler *p, const station *before, const station *middle, const station *after) {
    bool hardly_moves = leastf(length_between(p, before, middle), length_between(p, middle, after)) < 1.0F / 16;
    if (after->s - before->s > 1e-2 || !hardly_moves)
        return false;
    for (size_t k = 0; k < p->uses; k++)
        if (most(uv_distance(before + k, middle + k), uv_distance(middle + k, after + k)) >
            0.95 * uv_distance(before + k, after + k))
            return true;
    return false;
}

/* Goes on from the last sample to the one on top of the stack, halving the way for as long as it fails. */
static void reach(task *t, sampler *p, bool must_halve, int depth) {
    assessment own = assess(p, last_of(p, &p->done), last_of(p, &p->ahead));
    if (!must_halve && own.excess <= 1 && (!own.too_bent || depth >= LOOKS_DEPTH)) {
        advance(t, p);
        return;
    }

    station *middle = extend(t, p, &p->ahead), *before = last_of(p, &p->done), *after = middle - p->uses;
    place_sample(t, p->shape, p->edge, (before->s + after->s) / 2, before, after, middle);
    if (is_stuck(p, before, middle, after) || after->s - before->s < SHORTEST_SEGMENT) {
        for (size_t k = 0; k < p->uses; k++)
            before[k].is_finest = true;
        p->ahead.count -= p->uses;
        advance(t, p);
        return;
    }
    reach(t, p, false, depth + 1);
    reach(t, p, false, depth + 1);
}

static size_t segments_for(task *t, const sampler *p, size_t fewest) {
    double need = ceil(p->survey.at[p->survey.count - 1].need - 1e-4);
    if (!(need <= MAX_POINTS))
        fail(t, BATTEN_ERROR_LIMIT, "an edge would have more than %d vertices; use a larger tolerance or angle",
             MAX_POINTS);
    return MAX((size_t)most(need, 0), fewest);
}

/* Samples the stretch from the last sample to the one on top of the stack. */
static void sample_stretch(task *t, sampler *p, size_t fewest) {
    size_t start = p->done.count, top = p->ahead.count - p->uses;
    assessment whole = assess(p, last_of(p, &p->done), last_of(p, &p->ahead));
    bool is_straight = last_of(p, &p->done)->sag * p->shape->accuracy.unit <= 4 * p->shape->accuracy.rounding;
    fewest = is_straight && p->edge->fewest_segments == 2 ? 1 : fewest;
    if (whole.need <= 1 && passes(&whole) && fewest == 1) {
        advance(t, p);
        return;
    }

    p->survey.count = 0;
    PUSH_TMP(t, p->survey, {last_of(p, &p->done)->s, 0});
    memcpy(extend(t, p, &p->ahead), last_of(p, &p->done), p->uses * sizeof(station));
    survey(t, p, top + p->uses, top, whole, 0);
    p->ahead.count -= p->uses;
    size_t segments = segments_for(t, p, fewest), failures = spread(t, p, segments);

    /* If many fail, their own needs make a better survey than halving them all would. */
    if (failures > segments / 8) {
        p->survey.count = 1;
        for (size_t k = 0; k < segments; k++) {
            const assessment *own = &p->assessed.at[k];
            double need = clamp(mostf(own->need, sqrtf(own->excess)) * CAUTION, 0.5, 4);
            PUSH_TMP(t, p->survey, {p->done.at[start + k * p->uses].s, p->survey.at[k].need + need});
        }
        p->done.count = start;
        segments = segments_for(t, p, segments);
        failures = spread(t, p, segments);
    }
    p->ahead.count -= p->uses;
    if (!failures)
        return;

    for (; p->done.count > start; p->done.count -= p->uses)
        memcpy(extend(t, p, &p->ahead), last_of(p, &p->done), p->uses * sizeof(station));
    for (size_t k = 0; k < segments; k++)
        if (passes(&p->assessed.at[k]))
            advance(t, p);
        else
            reach(t, p, false, 0);
}

static void sample_edge(task *t, sampler *p, const edge *e) {
    p->edge = e;
    p->uses = (size_t)e->uses;
    find_stops(t, p->shape, e, &p->stops);
    place_end_sample(p->shape, e, 0, extend(t, p, &p->done));
    place_end_sample(p->shape, e, 1, extend(t, p, &p->ahead));

    size_t fewest = ((size_t)e->fewest_segments + p->stops.count - 1) / p->stops.count;
    for (size_t k = 0; k < p->stops.count; k++) {
        if (k + 1 < p->stops.count) {
            station *stop = extend(t, p, &p->ahead);
            place_sample(t, p->shape, e, p->stops.at[k], last_of(p, &p->done), stop - p->uses, stop);
        }
        sample_stretch(t, p, fewest);
    }
}

typedef struct {
    const shape *shape;
    const sizing *sizings;
    sampled_edge *sampled;
    size_t at_once;
} sampling;

static void sample_some(task *t, void *argument, size_t group) {
    const sampling *all = argument;
    size_t first = group * all->at_once, end = MIN(first + all->at_once, all->shape->body.edges.count);
    sampler p = {.shape = all->shape, .sizings = all->sizings};
    RESERVE_IN(t, &t->scratch, p.done, 12 * all->at_once);
    for (size_t i = first; i < end; i++) {
        size_t before = p.done.count;
        sample_edge(t, &p, &all->shape->body.edges.at[i]);
        all->sampled[i] = (sampled_edge){NULL, (int)((p.done.count - before) / p.uses) - 1, (int)p.uses};
    }

    station *stations = resize(t, &t->scratch, p.done.at, p.done.count, sizeof(station));
    pool_adopt(t->keep, stations);
    for (size_t i = first; i < end; i++) {
        all->sampled[i].stations = stations;
        stations += (size_t)(all->sampled[i].segments + 1) * all->sampled[i].uses;
    }
}

sampled_edge *sample_edges(task *t, const shape *sh, const sizing *sizings) {
    size_t count = sh->body.edges.count, at_once = MIN(1 + count / 8, EDGES_AT_ONCE);
    sampling all = {sh, sizings, NEW_RAW(t, sampled_edge, count), at_once};
    parallel_for(t, (count + at_once - 1) / at_once, sample_some, &all);
    return all.sampled;
}

/* Of a sampler that has done one edge, in the scratch since `mark`. */
static sampled_edge keep_samples(task *t, const sampler *p, size_t mark) {
    sampled_edge made = {duplicate(t, p->done.at, p->done.count, sizeof(station)), (int)(p->done.count / p->uses) - 1,
                         (int)p->uses};
    scratch_release(t, mark);
    return made;
}

sampled_edge halve_segments(task *t, const shape *sh, const sizing *sizings, const edge *e, const sampled_edge *old,
                            const bool *marked) {
    size_t mark = scratch_mark(t), bytes = (size_t)e->uses * sizeof(station);
    sampler p = {.shape = sh, .sizings = sizings, .edge = e, .uses = (size_t)e->uses};
    memcpy(extend(t, &p, &p.done), old->stations, bytes);
    for (int k = 0; k < old->segments; k++) {
        memcpy(extend(t, &p, &p.ahead), old->stations + (k + 1) * p.uses, bytes);
        if (marked[k])
            reach(t, &p, true, LOOKS_DEPTH);
        else
            advance(t, &p);
    }

    return keep_samples(t, &p, mark);
}

sampled_edge sample_edge_at(task *t, const shape *sh, const sizing *sizings, const edge *e, const number_list *places) {
    size_t mark = scratch_mark(t);
    sampler p = {.shape = sh, .sizings = sizings, .edge = e, .uses = (size_t)e->uses};
    find_stops(t, sh, e, &p.stops);
    for (size_t k = 0; k < places->count; k++)
        PUSH_TMP(t, p.stops, places->at[k]);
    p.stops.count = sort_distinct(p.stops.at, p.stops.count, SHORTEST_SEGMENT);

    place_end_sample(sh, e, 0, extend(t, &p, &p.done));
    place_end_sample(sh, e, 1, extend(t, &p, &p.ahead));
    for (size_t k = 0; k < p.stops.count; k++) {
        if (k + 1 < p.stops.count) {
            station *stop = extend(t, &p, &p.ahead);
            place_sample(t, sh, e, p.stops.at[k], last_of(&p, &p.done), stop - p.uses, stop);
        }
        reach(t, &p, false, 0);
    }
    return keep_samples(t, &p, mark);
}
