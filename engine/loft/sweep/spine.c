/* A cubic passes through the true placings at some lengths, and spans are halved until it fits between them too. */
#include "engine/loft/sweep/spine.h"
#include "geom/interpolate.h"

enum { PLAIN_ROUNDS = 6, MOST_ROUNDS = 32, FEWEST_SPANS = 4 };

/* The most that a point of the profile may stray, as shares of the sweep's size and of the profile's reach. */
#define SPINE_FIT 4e-6
#define PROFILE_FIT 1e-3
#define FIRST_SPAN_TURN (30 * RADIANS)

typedef struct {
    const sweep_motion *motion;
    const leg_cut *cut;
    double length;
    double shifts[2][2], zones[2]; /* of each mitre, and the length within which it is taken up; 0 for the whole leg */
    bool is_periodic;
    double allowed;
} fitting;

leg_cut whole_leg(const sweep_path *path, size_t index) {
    size_t count = path->legs.count;
    const leg *l = &path->legs.at[index];
    leg_cut cut = {l, {l->at->length, last_station(l)->length}, {l->at->tangent, last_station(l)->tangent}};
    if (index || path->is_ring)
        cut.normals[0] = unit(cut.normals[0] + last_station(&path->legs.at[(index + count - 1) % count])->tangent);
    if (index + 1 < count || path->is_ring)
        cut.normals[1] = unit(cut.normals[1] + path->legs.at[(index + 1) % count].at->tangent);
    return cut;
}

/* A ring is untwisted evenly by its holonomy, so that it closes. */
static double whole_twist(const sweep_motion *m) {
    return m->twist - m->path.holonomy;
}

void place_profile(const sweep_motion *m, const station *s, vec placing[PLACING]) {
    double share = s->length / m->path.length, scale = mix(1, m->end_scale, share), turn[2];
    cosine_sine(whole_twist(m) * share, turn);
    vec up = cross(s->tangent, s->across);
    placing[0] = s->point;
    placing[1] = (s->across * turn[0] + up * turn[1]) * scale;
    placing[2] = (up * turn[0] - s->across * turn[1]) * scale;
}

void mitre_shifts(const sweep_motion *m, const leg_cut *cut, int end, double shifts[2]) {
    station s = station_at(&m->path, cut->leg, cut->lengths[end]);
    vec placing[PLACING];
    place_profile(m, &s, placing);
    for (int k = 0; k < 2; k++)
        shifts[k] = -dot(placing[1 + k], cut->normals[end]) / dot(s.tangent, cut->normals[end]);
}

/* Towards a mitre the profile slides along the path, so that its last ring lies in the mitre's plane. */
static void place_with_mitres(const fitting *f, const station *s, vec placing[PLACING]) {
    place_profile(f->motion, s, placing);
    for (int end = 0; end < 2; end++) {
        double away = fabs(s->length - f->cut->lengths[end]), left = most(1 - away / f->zones[end], 0);
        double share = f->zones[end] > 0 ? left * left * left : 1 - away / f->length;
        for (int k = 0; k < 2; k++)
            placing[1 + k] += s->tangent * (f->shifts[end][k] * share);
    }
}

static station station_of(const fitting *f, double u) {
    return station_at(&f->motion->path, f->cut->leg, mix(f->cut->lengths[0], f->cut->lengths[1], u));
}

static double parameter_of(const fitting *f, const station *s) {
    return (s->length - f->cut->lengths[0]) / f->length;
}

static bool is_straight(const leg *l) {
    for (size_t i = 1; i < l->count; i++)
        if (norm(l->at[i].tangent - l->at->tangent) > 1e-9)
            return false;
    return true;
}

static number_list first_parameters(task *t, const fitting *f) {
    const leg *l = f->cut->leg;
    number_list parameters = {0};
    double twist = fabs(whole_twist(f->motion)) * f->length / f->motion->path.length, turn = 0;
    for (size_t i = 1; i < l->count; i++)
        turn += angle_between(l->at[i - 1].tangent, l->at[i].tangent);
    int spans = MAX(FEWEST_SPANS, (int)ceil((twist + turn) / FIRST_SPAN_TURN));
    for (int k = 0; k <= spans; k++)
        PUSH_TMP(t, parameters, (double)k / spans);
    return parameters;
}

static spine spine_through(task *t, const fitting *f, const number_list *parameters, batten_method method) {
    rows data = {TMP_RAW(t, vec, PLACING * parameters->count), parameters->count - f->is_periodic, PLACING, 1};
    for (size_t i = 0; i < data.count; i++) {
        station s = station_of(f, parameters->at[i]);
        place_with_mitres(f, &s, data.at + PLACING * i);
    }

    spine made;
    made.spline = interpolate(t, BATTEN_INTERPOLATION(.method = method, .closed = f->is_periodic), parameters->at,
                              &data, &made.rows);
    release(t, data.at);
    return made;
}

static double miss_at(const fitting *f, const spine *s, const station *at) {
    const term *m = &s->spline;
    double u = parameter_of(f, at), values[4];
    int span = m->degree + interval_of(m->knots + m->degree, m->count - m->degree, u);
    spline_values(m->knots + span, m->degree, u, 1, values, NULL);

    vec misses[PLACING];
    place_with_mitres(f, at, misses);
    for (int i = 0; i <= m->degree; i++)
        for (int k = 0; k < PLACING; k++)
            misses[k] -= s->rows[(span - m->degree + i) * PLACING + k] * values[i];
    return norm(misses[0]) + f->motion->reach * sqrt(dot(misses[1], misses[1]) + dot(misses[2], misses[2]));
}

/* Tries each span at its middle and at the path's stations. If any misses, those that are past `share` of what is
 * allowed are halved. */
static void halve_misfits(task *t, const fitting *f, const spine *s, double share, number_list *parameters) {
    const station *next = f->cut->leg->at, *end = next + f->cut->leg->count;
    size_t spans = parameters->count - 1;
    bool any_misses = false;
    for (size_t i = 0; i < spans; i++) {
        double from = parameters->at[i], to = parameters->at[i + 1];
        station middle = station_of(f, (from + to) / 2);
        double miss = miss_at(f, s, &middle);
        for (; next < end && parameter_of(f, next) < to; next++)
            if (parameter_of(f, next) >= from)
                miss = most(miss, miss_at(f, s, next));

        if (miss > share * f->allowed && (to - from) * f->length > f->allowed) {
            PUSH_TMP(t, *parameters, (from + to) / 2);
            any_misses = any_misses || miss > f->allowed;
        }
    }
    if (!any_misses)
        parameters->count = spans + 1;
}

static fitting start_fitting(const sweep_motion *m, const leg_cut *cut, bool is_prism) {
    const double zone_of_shift = 4; /* past 3, the rings in a zone stay in their order */
    fitting f = {m, cut, .length = cut->lengths[1] - cut->lengths[0]};
    f.allowed = least(SPINE_FIT * (m->path.size + m->reach), PROFILE_FIT * m->reach * most(m->end_scale, 1));

    bool has_mitre = false;
    for (int end = 0; end < 2; end++) {
        mitre_shifts(m, cut, end, f.shifts[end]);
        double zone = zone_of_shift * m->reach * hypot(f.shifts[end][0], f.shifts[end][1]);
        has_mitre = has_mitre || zone > f.allowed;
        f.zones[end] = !is_prism && zone < f.length && zone > 100 * f.allowed ? zone : 0;
    }
    f.is_periodic =
        m->path.is_ring && m->path.legs.count == 1 && !has_mitre && fabs(remainder(m->twist, 2 * M_PI)) < 1e-9;
    return f;
}

spine fit_spine(task *t, const sweep_motion *m, const leg_cut *cut) {
    bool is_prism = is_straight(cut->leg) && fabs(whole_twist(m)) < 1e-9;
    fitting f = start_fitting(m, cut, is_prism);
    if (is_prism)
        return spine_through(t, &f, &(number_list){(double[]){0, 1}, 2, 2}, BATTEN_LINEAR);

    number_list parameters = first_parameters(t, &f);
    for (int round = 1;; round++) {
        size_t count = parameters.count;
        spine made = spine_through(t, &f, &parameters, BATTEN_CUBIC);

        /* Halving a span adds a little to its neighbours' misses. Later rounds take those too, or it would creep on. */
        halve_misfits(t, &f, &made, round > PLAIN_ROUNDS ? 0.5 : 1, &parameters);
        if (parameters.count == count)
            return made;
        if (round == MOST_ROUNDS || parameters.count > MAX_POINTS / 16)
            fail(t, BATTEN_ERROR_LIMIT,
                 "the path is too rough to be followed closely; smooth it, or give fewer points");

        sort_distinct(parameters.at, parameters.count, 0);
        release(t, made.rows);
    }
}
