/* Sampling an edge: evenly by what its curvature and its faces' cells ask for, with a sample at each corner of its
 * trims and each kink that it crosses. Every side of the edge then gets the same points. */
#include "engine/plan/shape.h"

typedef LIST(double) number_list;

typedef struct {
    double s;
    vec point;
    uv on[2]; /* the sampler's curved sides, once it has been followed to them */
} probe;

typedef struct {
    const shape *shape;
    edge *edge;
    const side *first, *curved[2];
    int curved_count;
    double sag;           /* that a segment may have */
    double smallest;      /* length that is worth refining for the angle */
    number_list at, need; /* the segments needed up to each s */
} sampler;

static probe probe_at(const sampler *p, double s) {
    return (probe){.s = s, .point = side_point(p->shape, p->first, s)};
}

static double distance_to_segment(vec p, vec a, vec b) {
    double length = dot(b - a, b - a);
    return norm(p - a - (b - a) * (length > 0 ? clamp(dot(p - a, b - a) / length, 0, 1) : 0));
}

static void follow_probe(task *t, const sampler *p, probe *own) {
    for (int k = 0; k < p->curved_count; k++)
        own->on[k] = side_uv(p->shape, p->curved[k], side_follow(t, p->shape, p->first, own->s, p->curved[k], -1));
}

static double cells_need(const sampler *p, const probe *from, const probe *to) {
    double need = 0;
    for (int k = 0; k < p->curved_count; k++) {
        const face *f = &p->shape->faces.at[p->curved[k]->face];
        uv a = from->on[k], b = to->on[k];
        const cell *c = cell_under(f, uv_mix(a, b, 0.5));
        double steps[2];
        for (int d = 0; d < 2; d++)
            steps[d] = c->borders[d] == 3 && !c->along[d].count ? 0 : fabs(b.at[d] - a.at[d]) * c->density[d];
        need = most(need, most(steps[U], steps[V]));
    }
    return need;
}

static void measure(task *t, sampler *p, probe a, probe b, int depth) {
    probe middle = probe_at(p, (a.s + b.s) / 2);
    vec before = middle.point - a.point, after = b.point - middle.point;
    double length = norm(before) + norm(after), turn = length > p->smallest ? 2 * angle_between(before, after) : 0;
    double own = p->edge->pole ? 0 : most(sqrt(length * turn / 8 / p->sag), turn / p->shape->angle),
           cells = cells_need(p, &a, &b);
    if ((most(own, cells) > 6 && depth < 4) || (turn > 0.8 && depth < 10 && !p->edge->pole)) {
        follow_probe(t, p, &middle);
        measure(t, p, a, middle, depth + 1);
        measure(t, p, middle, b, depth + 1);
        return;
    }
    PUSH_TMP(t, p->at, b.s);
    PUSH_TMP(t, p->need, p->need.at[p->need.count - 1] + most(own, cells) + 1e-9 * (b.s - a.s));
}

/* Adds, as s on the first side, the corners of one side's trim and the kinks that it crosses. */
static void add_stops(task *t, const sampler *p, const side *s, number_list *stops) {
    const shape *sh = p->shape;
    const face *f = &sh->faces.at[s->face];
    const basis *b = s->curve && !f->mesh.cap ? &s->curve->basis : NULL;
    for (int piece = 1; b && piece < b->pieces; piece++) {
        int last = b->term_count - 1;
        double along = (b->breaks[piece] - s->range[0]) / (s->range[1] - s->range[0]);
        if (b->spans[piece * b->term_count + last] - b->spans[(piece - 1) * b->term_count + last] <
                MAX(b->terms[last].degree, 1) ||
            along < 1e-6 || along > 1 - 1e-6)
            continue;
        vec here = side_point(sh, s, along);
        if (angle_between(here - side_point(sh, s, along - 1e-6), side_point(sh, s, along + 1e-6) - here) >
            12 * RADIANS)
            PUSH_TMP(t, *stops, side_follow(t, sh, s, along, p->first, -1));
    }
    size_t count = 0;
    const double *probes = f->zones[U].count + f->zones[V].count > 4 ? side_probes(t, sh, s, 4, &count) : NULL;
    for (size_t i = 1; i < count; i++) {
        uv from = side_uv(sh, s, probes[i - 1]), to = side_uv(sh, s, probes[i]);
        for (int d = 0; d < 2; d++)
            for (size_t k = 1; k + 1 < f->zones[d].count; k++) {
                double line = f->zones[d].at[k], low = probes[i - 1], high = probes[i];
                if ((from.at[d] < line) == (to.at[d] < line) ||
                    fabs(to.at[d] - from.at[d]) < KINK_REACH * (f->mesh.within.high[d] - f->mesh.within.low[d]))
                    continue;
                for (int round = 0; round < 36; round++)
                    *((side_uv(sh, s, (low + high) / 2).at[d] < line) == (from.at[d] < line) ? &low : &high) =
                        (low + high) / 2;
                PUSH_TMP(t, *stops, side_follow(t, sh, s, low, p->first, -1));
            }
    }
}

static double need_at(const sampler *p, double s) {
    int i = interval_of(p->at.at, (int)p->at.count - 1, s);
    return mix(p->need.at[i], p->need.at[i + 1], (s - p->at.at[i]) / (p->at.at[i + 1] - p->at.at[i]));
}

static bool is_straight(const sampler *p) {
    bool straight = true;
    EACH_USE(p->shape, p->edge, use)
    straight = straight && p->shape->faces.at[use->face].flat && (!use->curve || use->curve->basis.size == 2);
    return straight;
}

static void spread_samples(task *t, sampler *p) {
    const shape *sh = p->shape;
    edge *e = p->edge;
    PUSH(t, e->samples, 0);
    if (is_straight(p)) {
        PUSH(t, e->samples, 1);
        return;
    }
    size_t count;
    const basis *b = p->first->curve ? &p->first->curve->basis : NULL;
    const double *probes = side_probes(t, sh, p->first,
                                       b && b->pieces > 7                     ? 1
                                       : sh->faces.at[p->first->face].trimmed ? 2
                                                                              : 3,
                                       &count);
    EACH_USE(sh, e, use)
    if (sh->faces.at[use->face].cells.count && p->curved_count < 2)
        p->curved[p->curved_count++] = use;
    probe *points = TMP_RAW(t, probe, count);
    double length = 0, bow = 0;
    for (size_t i = 0; i < count; i++) {
        points[i] = probe_at(p, probes[i]);
        follow_probe(t, p, &points[i]);
        length += i ? norm(points[i].point - points[i - 1].point) : 0;
        bow = most(bow, distance_to_segment(points[i].point, p->first->points[0], p->first->points[1]));
    }
    p->smallest = most(length / 4096, 32 * sh->rounding);
    RESERVE_IN(t, &t->scratch, p->at, 4 * count);
    RESERVE_IN(t, &t->scratch, p->need, 4 * count);
    PUSH_TMP(t, p->at, 0);
    PUSH_TMP(t, p->need, 0);
    for (size_t i = 1; i < count; i++)
        measure(t, p, points[i - 1], points[i], 0);
    number_list stops = {0};
    PUSH_TMP(t, stops, 0);
    PUSH_TMP(t, stops, 1);
    EACH_USE(sh, e, use)
    add_stops(t, p, use, &stops);
    stops.count = sort_distinct(stops.at, stops.count, 1e-6);
    size_t kept = 1;
    for (size_t k = 1; k + 1 < stops.count; k++) {
        vec here = probe_at(p, stops.at[k]).point;
        double gap = least(norm(here - probe_at(p, stops.at[kept - 1]).point),
                           stops.at[k] > 0.5 ? norm(here - p->first->points[1]) : INFINITY);
        if (gap > least(negligible(sh), length / 100))
            stops.at[kept++] = stops.at[k];
    }
    stops.at[kept] = 1;
    stops.count = kept + 1;
    int fewest = e->pole || (bow <= 4 * sh->rounding && e->least_segments < 3) ? 1 : e->least_segments;
    for (size_t k = 1; k < stops.count; k++) {
        double from = need_at(p, stops.at[k - 1]), to = need_at(p, stops.at[k]);
        double segments = most(ceil(to - from - 1e-4), ceil((double)fewest / (double)(stops.count - 1)));
        if (segments > MAX_POINTS)
            fail(t, BATTEN_ERROR_LIMIT, "an edge would have more than %d vertices; use a larger tolerance or angle",
                 MAX_POINTS);
        RESERVE_IN(t, t->keep, e->samples, e->samples.count + (size_t)segments);
        for (int n = 1; n < (int)segments; n++) {
            double wanted = mix(from, to, n / segments);
            int i = interval_of(p->need.at, (int)p->need.count - 1, wanted);
            PUSH(t, e->samples,
                 mix(p->at.at[i], p->at.at[i + 1], (wanted - p->need.at[i]) / (p->need.at[i + 1] - p->need.at[i])));
        }
        PUSH(t, e->samples, stops.at[k]);
    }
}

/* How far a trim strays from the straight way between two stations, by the surface's tangents between them. */
WIDEST static float bulge_between(const shape *sh, const side *s, const station *a, const station *b) {
    if (!s->curve || s->curve->basis.size == 2 || s->pole)
        return 0;
    const mesh_face *f = &sh->faces.at[s->face].mesh;
    tangents at = surface_tangents(f->surface, &f->within, uv_mix(a->at, b->at, 0.5));
    vec chord = at.by[U] * (b->at.at[U] - a->at.at[U]) + at.by[V] * (b->at.at[V] - a->at.at[V]);
    vec along = unit(norm(chord) > 0 ? chord : at.by[U]), across = cross(unit(cross(at.by[U], at.by[V])), along);
    double low[2], high[2];
    curve_ranges(s->curve, mix(s->range[0], s->range[1], a->s), mix(s->range[0], s->range[1], b->s),
                 (vec[]){{dot(along, at.by[U]), dot(along, at.by[V]), 0, 0},
                         {dot(across, at.by[U]), dot(across, at.by[V]), 0, 0}},
                 low, high);
    double beyond = most(most(-low[0], high[0] - norm(chord)), 0), aside = most(-low[1], high[1]);
    return (float)(sqrt(beyond * beyond + aside * aside) / sh->unit);
}

/* Places every side's stations, and marks the segments that bulge too much. Returns whether there are any. */
static bool place_stations(task *t, const sampler *p, bool *halve) {
    const shape *sh = p->shape;
    size_t n = p->edge->samples.count - 1;
    bool any = false;
    EACH_USE(sh, p->edge, use) {
        station *old = use->stations, *known = old, *now = NEW_RAW(t, station, n + 1);
        for (size_t k = 0; k <= n; k++) {
            double sample = p->edge->samples.at[use->backwards ? n - k : k];
            if (known && known->sample == sample) {
                now[k] = *known++;
                continue;
            }
            double pace = k > 1 ? (now[k - 1].s - now[k - 2].s) / (now[k - 1].sample - now[k - 2].sample) : 0;
            double s = side_follow(t, sh, p->first, sample, use,
                                   k > 1 ? clamp(now[k - 1].s + pace * (sample - now[k - 1].sample), 0, 1) : -1);
            if (k && k < n) { /* where the faces do not quite meet, the nearest points need not be in order */
                double rest = fabs((known ? known->sample : !use->backwards) - sample);
                s = clamp(s, now[k - 1].s + fabs(sample - now[k - 1].sample) / 64, (known ? known->s : 1) - rest / 64);
            }
            now[k] = (station){s, sample, side_uv(sh, use, s), -1, {0}};
            now[k - (k > 0)].bulge = -1;
        }
        release(t, old);
        use->stations = now;
        for (size_t k = 0; k < n; k++) {
            now[k].bulge = now[k].bulge < 0 ? bulge_between(sh, use, &now[k], &now[k + 1]) : now[k].bulge;
            if (use->stations[k].bulge > (sh->faces.at[use->face].flat ? 1 : 0.9F))
                any = halve[use->backwards ? n - 1 - k : k] = true;
        }
    }
    return any;
}

/* Two faces may ask for nearly the same sample, so each old segment takes just one new one. */
static void keep_one_each(const sampler *p) {
    double *samples = p->edge->samples.at;
    size_t count = sort_distinct(samples, p->edge->samples.count, 0), kept = 0;
    const station *old = p->first->stations;
    for (size_t k = 0; k < count; k++)
        if (samples[k] == old->sample || samples[k + 1] == old->sample) {
            old += samples[k] == old->sample;
            samples[kept++] = samples[k];
        }
    p->edge->samples.count = kept;
}

void sample_edge(task *t, const shape *sh, edge *e) {
    enum { MOST_HALVINGS = 24 };
    sampler p = {.shape = sh, .edge = e, .first = &sh->sides.at[e->side], .sag = 0.98 * sh->unit};
    EACH_USE(sh, e, use)
    p.sag = sh->faces.at[use->face].flat ? p.sag : 0.9 * sh->unit;
    if (!e->samples.count)
        spread_samples(t, &p);
    else
        keep_one_each(&p);
    for (int round = 0; round < MOST_HALVINGS; round++) {
        size_t n = e->samples.count = sort_distinct(e->samples.at, e->samples.count, 0);
        bool *halve = TMP(t, bool, n);
        if (!place_stations(t, &p, halve) || round + 1 == MOST_HALVINGS)
            break;
        for (size_t k = 0; k + 1 < n; k++)
            if (halve[k])
                PUSH(t, e->samples, (e->samples.at[k] + e->samples.at[k + 1]) / 2);
    }
}
