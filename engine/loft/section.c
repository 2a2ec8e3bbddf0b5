#include "engine/loft/section.h"
#include "engine/model/model.h"

#include <string.h>

enum { SLIGHT = 12, MARKED = 40, SHARP = 85 }; /* turns, in degrees */

static section empty_section(task *t, size_t room) {
    return (section){.points = TMP_RAW(t, vec, room + 2), .corners = TMP(t, bool, room + 2)};
}

section section_of_points(task *t, const double *points, size_t count) {
    check_points(t, "points", points, count);
    section s = empty_section(t, count);
    box all = EMPTY_BOX;
    for (size_t i = 0; i < count; i++)
        box_add(&all, load3(points + 3 * i));
    double near = 1e-9 * box_diagonal(&all) + 1e-14 * box_reach(&all);
    for (size_t i = 0; i < count; i++)
        if (!i || norm(load3(points + 3 * i) - s.points[s.count - 1]) > near)
            s.points[s.count++] = load3(points + 3 * i);
    return s;
}

section section_copy(task *t, const section *from) {
    section s = *from, room = empty_section(t, from->count);
    s.points = memcpy(room.points, from->points, from->count * sizeof *s.points);
    s.corners = memcpy(room.corners, from->corners, from->count * sizeof *s.corners);
    return s;
}

static vec direction_on(const curve *c, int piece, double at) {
    vec series[2];
    curve_series(c, piece, at, 1, 1, series);
    return series[1];
}

/* Whether a curve turns where a piece starts. The piece before the first is the last. */
static bool has_kink_before(const curve *c, int piece) {
    const basis *b = &c->basis;
    int before = (piece + b->pieces - 1) % b->pieces;
    vec reaching = direction_on(c, before, b->breaks[before + 1]), leaving = direction_on(c, piece, b->breaks[piece]);
    return !(dot(unit(reaching), unit(leaving)) > cos(0.5 * RADIANS));
}

section section_of_curve(task *t, const curve *c) {
    enum { SAMPLES = 256 };
    const basis *b = &c->basis;
    bool is_polyline = b->term_count == 1 && b->width < 3;
    int parts = is_polyline ? 1 : MAX(SAMPLES / b->pieces, b->width);
    section s = empty_section(t, (size_t)parts * b->pieces + 1);

    for (int piece = 0; piece < b->pieces; piece++)
        for (int k = 0; k < parts + (piece + 1 == b->pieces); k++) {
            vec p = curve_at(c, mix(b->breaks[piece], b->breaks[piece + 1], (double)k / parts));
            if (!s.count || norm(p - s.points[s.count - 1]) > 1e-13 * norm(p))
                s.points[s.count++] = p;
            if (!k)
                s.corners[s.count - 1] |= has_kink_before(c, piece);
        }

    s.judged = true;
    return s;
}

section section_of_definition(task *t, const batten_curve *definition) {
    STRUCT_READ(batten_curve, given, definition);
    if (given.type == BATTEN_CURVE_POINT || is_measured(&given))
        return section_of_points(t, given.points, given.count);

    given = copy_curve(t, &given);
    curve built = build_curve(t, &given);
    return section_of_curve(t, &built);
}

static double polygon_length(const section *s, double *longest) {
    double length = *longest = 0;
    for (size_t i = 1; i < s->count; i++) {
        length += norm(s->points[i] - s->points[i - 1]);
        *longest = most(*longest, norm(s->points[i] - s->points[i - 1]));
    }
    return length;
}

/* The gap between its ends must be like one more link, and not like most of its length, as an arc's would be. */
bool looks_closed(const section *s) {
    double longest, length = polygon_length(s, &longest), gap = norm(s->points[0] - s->points[s->count - 1]);
    if (s->judged || s->count < 3)
        return s->count > 3 && gap <= 1e-6 * length;

    if (gap <= 1.1 * longest)
        return gap < (s->count > 3 ? 0.95 : 0.7) * length;
    if (gap <= 2 * longest)
        return gap < 0.45 * length;
    return gap <= 2.5 * longest && gap < 0.15 * length;
}

void section_close(section *s) {
    if (s->closed)
        return;
    double longest, length = polygon_length(s, &longest);
    s->closed = true;
    if (norm(s->points[0] - s->points[s->count - 1]) <= 1e-6 * length)
        s->count--;
    else if (s->judged)
        s->corners[0] = s->corners[s->count - 1] = true;
}

double turn_at(const section *s, long i) {
    long n = (long)s->count;
    if (!s->closed && (i < 1 || i > n - 2))
        return -1;
    vec p = s->points[(i + n) % n];
    return angle_between(p - s->points[(i + n - 1) % n], s->points[(i + n + 1) % n] - p) / RADIANS;
}

/* Whether the section runs on nearly straight from a point that turns so much, for two links or to the next corner. */
static bool runs_straight(const section *s, long i, long way, double ratio) {
    double turn = turn_at(s, i), next = turn_at(s, i + way), beyond = turn_at(s, i + 2 * way);
    return ratio * next < turn && (3 * beyond < turn || (beyond > SLIGHT && next < 0.05));
}

/* It is closed, and every point either turns markedly or lies along a side. */
static bool is_polygon(const section *s) {
    bool is_so = s->closed;
    for (long i = 0; is_so && i < (long)s->count; i++)
        is_so = turn_at(s, i) > MARKED || turn_at(s, i) < 0.5;
    return is_so;
}

/* The less a point turns, the more it must stand out from its neighbours. */
static bool looks_like_corner(const section *s, long i, bool in_polygon) {
    double turn = turn_at(s, i);
    if (turn > SHARP || (in_polygon && turn > MARKED))
        return true;

    for (long way = -1; way < 2 && turn > MARKED; way += 2)
        if (turn_at(s, i + way) >= 0 && runs_straight(s, i, way, 8))
            return true;

    double ratio = turn > MARKED ? 4 : 8;
    return turn > SLIGHT && s->count > 3 && runs_straight(s, i, -1, ratio) && runs_straight(s, i, 1, ratio);
}

void find_corners(section *s, double degrees) {
    bool in_polygon = is_polygon(s);
    for (long i = 0; i < (long)s->count && !s->judged; i++)
        s->corners[i] = degrees > 0 ? turn_at(s, i) > degrees : looks_like_corner(s, i, in_polygon);

    if (!s->closed)
        s->corners[0] = s->corners[s->count - 1] = true;
}

void section_measure(task *t, section *s) {
    size_t n = segment_count(s);
    s->places = TMP(t, double, n + 1);
    vec moment = {0}, start = s->points[0];
    s->normal = (vec){0};
    for (size_t i = 0; i < n; i++) {
        vec a = s->points[i] - start, b = s->points[(i + 1) % s->count] - start;
        s->places[i + 1] = s->places[i] + norm(b - a);
        moment += (a + b) * (norm(b - a) / 2);
        s->normal += cross(a, b) / 2;
    }
    s->length = s->places[n];
    s->middle = n ? start + moment / s->length : start;
    for (size_t i = 1; i <= n; i++)
        s->places[i] /= s->length;
}

void section_reverse(task *t, section *s) {
    for (size_t i = s->closed, j = s->count - 1; i < j; i++, j--) {
        SWAP(s->points[i], s->points[j]);
        SWAP(s->corners[i], s->corners[j]);
    }
    section_measure(t, s);
}

vec section_at(const section *s, double place, vec *direction) {
    place -= s->closed ? floor(place) : 0;
    int i = interval_of(s->places, (int)segment_count(s), place);
    const segment *own = &s->segments[i];
    double y = (place - s->places[i]) / (s->places[i + 1] - s->places[i]),
           x = y + y * (1 - y) * ((own->pace[0] - 1) * (1 - y) - (own->pace[1] - 1) * y);
    if (direction)
        *direction = unit(own->series[1] + (own->series[2] * 2 + own->series[3] * (3 * x)) * x);
    return own->series[0] + (own->series[1] + (own->series[2] + own->series[3] * x) * x) * x;
}

double nearest_place(const section *s, const vec *point) {
    double place = 0, distance = INFINITY;
    for (size_t i = 0; i < segment_count(s); i++) {
        vec chord = s->points[(i + 1) % s->count] - s->points[i];
        double share = clamp(dot(*point - s->points[i], chord) / dot(chord, chord), 0, 1);
        double own = mix(s->places[i], s->places[i + 1], share);
        bool is_in_reach = norm(*point - s->points[i]) < distance + 2 * norm(chord);
        if (is_in_reach && norm(*point - section_at(s, own, NULL)) < distance) {
            place = own;
            distance = norm(*point - section_at(s, own, NULL));
        }
    }

    for (double stride = 1; stride > 1e-3;) {
        vec direction, miss = *point - section_at(s, place, &direction);
        double next = place + stride * dot(miss, direction) / s->length;
        next = s->closed ? next - floor(next) : clamp(next, 0, 1);
        double nearer = norm(*point - section_at(s, next, NULL));
        if (nearer < distance - 1e-14 * s->length) {
            place = next;
            distance = nearer;
        } else {
            stride /= 4;
        }
    }
    return place;
}

size_t point_at(const section *s, double place) {
    place -= s->closed ? floor(place + 1e-12) : 0;
    size_t i = (size_t)interval_of(s->places, (int)s->count, place + 1e-12);
    return fabs(s->places[i] - place) < 2e-12 ? i : SIZE_MAX;
}
