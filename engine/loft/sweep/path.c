#include "engine/loft/sweep/path.h"

enum { TURN_PROBES = 4, MOST_STATIONS = 4000000 };

#define STATION_TURN (2 * RADIANS)
#define SLIGHTEST_CORNER 1e-6 /* in radians */
#define SHARPEST_CORNER (175 * RADIANS)

/* Without its frame and its length. Where the curve comes to rest, its direction is that from just inside the piece. */
static station sample(const curve *c, int piece, double at) {
    double from = c->basis.breaks[piece], width = c->basis.breaks[piece + 1] - from;
    vec series[3];
    curve_series(c, piece, at, width, 2, series);
    station s = {.point = series[0], .at = at, .speed = norm(series[1]) / width, .piece = piece};

    if (!(norm(series[1]) > 1e-6 * norm(series[2]))) {
        curve_series(c, piece, mix(at, from + width / 2, 1e-5), width, 2, series);
        s.tangent = unit(series[1]);
        return s;
    }
    s.tangent = unit(series[1]);
    s.curvature = (series[2] - s.tangent * dot(series[2], s.tangent)) * (2 / dot(series[1], series[1]));
    return s;
}

static vec reflected(vec a, vec normal) {
    return dot(normal, normal) > 0 ? a - normal * (2 * dot(a, normal) / dot(normal, normal)) : a;
}

/* By the double reflection of Wang, Juettler, Zheng and Liu. At a corner it is the least turn. */
static vec carried_across(const station *from, const station *to, bool is_corner) {
    vec chord = to->point - from->point;
    bool is_too_short = !(norm(chord) > 1e-9 * norm(to->point));
    vec first = is_corner || is_too_short ? from->tangent : chord;
    vec across = reflected(reflected(from->across, first), to->tangent - reflected(from->tangent, first));
    return unit(across - to->tangent * dot(across, to->tangent));
}

/* A path that starts steeply has the profile's x along X, and any other has its y upward. */
static vec first_across(vec tangent) {
    const vec up = {0, 0, 1, 0}, x = {1, 0, 0, 0};
    if (fabs(tangent[2]) < M_SQRT1_2)
        return unit(cross(up, tangent));
    return unit(reflected(x, tangent + (tangent[2] > 0 ? up : -up)));
}

static int steps_in_piece(const curve *c, int piece) {
    const double *breaks = c->basis.breaks + piece;
    vec before = sample(c, piece, breaks[0]).tangent;
    double turn = 0;
    for (int k = 1; k <= TURN_PROBES; k++) {
        vec tangent = sample(c, piece, mix(breaks[0], breaks[1], (double)k / TURN_PROBES)).tangent;
        turn = most(turn, angle_between(before, tangent));
        before = tangent;
    }
    int fewest = c->basis.pieces > 200 ? 2 : 8;
    return MAX(fewest, (int)ceil(TURN_PROBES * turn / STATION_TURN));
}

static void check_corner(task *t, const station *reaching, const station *leaving) {
    vec at = leaving->point;
    if (angle_between(reaching->tangent, leaving->tangent) > SHARPEST_CORNER)
        reject(t, "the path turns straight back at (%.6g, %.6g, %.6g), where no mitre can be cut", at[0], at[1], at[2]);
}

/* Returns the leg that the piece belongs to, which is new if the piece starts at a corner. */
static leg *leg_for_piece(task *t, sweep_path *p, station start) {
    if (p->legs.count) {
        leg *open = &p->legs.at[p->legs.count - 1];
        const station *end = last_station(open);
        check_corner(t, end, &start);
        start.length = end->length;
        start.across = carried_across(end, &start, true);
        if (angle_between(end->tangent, start.tangent) < SLIGHTEST_CORNER) {
            open->at[open->count - 1] = start;
            return open;
        }
    } else {
        start.across = first_across(start.tangent);
    }

    PUSH_TMP(t, p->legs, {0});
    PUSH_TMP(t, p->legs.at[p->legs.count - 1], start);
    return &p->legs.at[p->legs.count - 1];
}

static double length_between(const curve *c, const station *from, const station *to) {
    double middle = sample(c, from->piece, (from->at + to->at) / 2).speed;
    return (to->at - from->at) * (from->speed + 4 * middle + to->speed) / 6;
}

sweep_path path_along(task *t, const curve *c, bool is_ring) {
    sweep_path p = {.curve = c, .is_ring = is_ring};
    box extent = EMPTY_BOX;
    size_t stations = 0;
    for (int piece = 0; piece < c->basis.pieces; piece++) {
        const double *breaks = c->basis.breaks + piece;
        station start = sample(c, piece, breaks[0]);
        if (norm(start.tangent) == 0)
            continue;

        leg *l = leg_for_piece(t, &p, start);
        box_add(&extent, start.point);
        for (int k = 1, steps = steps_in_piece(c, piece); k <= steps; k++, stations++) {
            station next = sample(c, piece, mix(breaks[0], breaks[1], (double)k / steps));
            check_corner(t, last_station(l), &next);
            next.across = carried_across(last_station(l), &next, false);
            p.length = next.length = p.length + length_between(c, last_station(l), &next);
            box_add(&extent, next.point);
            PUSH_TMP(t, *l, next);
        }
        if (stations > MOST_STATIONS)
            fail(t, BATTEN_ERROR_LIMIT, "the path is too long or too winding: it needs more than %d stations",
                 MOST_STATIONS);
    }
    if (!(p.length > 0))
        reject(t, "the path has no length");
    p.size = box_diagonal(&extent);

    if (is_ring) {
        const station *first = p.legs.at->at, *last = last_station(&p.legs.at[p.legs.count - 1]);
        check_corner(t, last, first);
        vec back = carried_across(last, first, true);
        p.holonomy = atan2(dot(cross(first->across, back), first->tangent), dot(first->across, back));
    }
    return p;
}

station station_at(const sweep_path *path, const leg *l, double length) {
    size_t low = 0, high = l->count - 1;
    if (length >= l->at[high].length)
        return l->at[high];
    while (high - low > 1)
        *(l->at[(low + high) / 2].length <= length ? &low : &high) = (low + high) / 2;

    /* Newton's method for the parameter, from a guess that is already near. */
    const station *from = &l->at[low];
    double end = least(l->at[high].at, path->curve->basis.breaks[from->piece + 1]);
    station s = *from;
    double at = mix(from->at, end, (length - from->length) / (l->at[high].length - from->length));
    for (int round = 0; round < 6 && fabs(s.length - length) > 1e-10 * path->size; round++) {
        s = sample(path->curve, from->piece, at);
        s.length = from->length + length_between(path->curve, from, &s);
        s.across = carried_across(from, &s, false);
        at = s.speed > 0 ? clamp(at + (length - s.length) / s.speed, from->at, end) : at;
    }
    s.length = length;
    return s;
}
