/* One section: its points, its corners, and the centripetal cubic through each stretch between them. */
#include "engine/loft/slopes.h"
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

section section_of_curve(task *t, const curve *c) {
    enum { SAMPLES = 256 };
    const basis *b = &c->basis;
    int parts = b->term_count == 1 && b->width < 3 ? 1 : MAX(SAMPLES / b->pieces, b->width);
    section s = empty_section(t, (size_t)parts * b->pieces + 1);
    for (int piece = 0; piece < b->pieces; piece++)
        for (int k = 0; k < parts + (piece + 1 == b->pieces); k++) {
            int before = (piece + b->pieces - 1) % b->pieces;
            vec p = curve_at(c, mix(b->breaks[piece], b->breaks[piece + 1], (double)k / parts));
            if (!s.count || norm(p - s.points[s.count - 1]) > 1e-13 * norm(p))
                s.points[s.count++] = p;
            if (!k)
                s.corners[s.count - 1] |= !(dot(unit(direction_on(c, before, b->breaks[before + 1])),
                                                unit(direction_on(c, piece, b->breaks[piece]))) > cos(0.5 * RADIANS));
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

bool looks_closed(const section *s) {
    double longest, length = polygon_length(s, &longest), gap = norm(s->points[0] - s->points[s->count - 1]);
    if (s->judged || s->count < 3)
        return s->count > 3 && gap <= 1e-6 * length;
    return gap <= 1.1 * longest ? gap < 0.95 * length && (s->count > 3 || gap < 0.7 * length)
                                : gap <= 2.5 * longest && gap < (gap <= 2 * longest ? 0.45 : 0.15) * length;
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

void find_corners(section *s, double degrees) {
    bool polygon = s->closed;
    for (long i = 0; i < (long)s->count; i++)
        polygon = polygon && (turn_at(s, i) > MARKED || turn_at(s, i) < 0.5);
    for (long i = 0; i < (long)s->count && !s->judged; i++) {
        double turn = turn_at(s, i), ratio = turn > MARKED ? 4 : 8;
        bool stands_out =
            turn > SLIGHT && s->count > 3 && runs_straight(s, i, -1, ratio) && runs_straight(s, i, 1, ratio);
        bool ends_straight = false;
        for (long way = -1; way < 2 && turn > MARKED; way += 2)
            ends_straight = ends_straight || (turn_at(s, i + way) >= 0 && runs_straight(s, i, way, 8));
        s->corners[i] =
            degrees > 0 ? turn > degrees : turn > SHARP || stands_out || ends_straight || (polygon && turn > MARKED);
    }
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

static void interpolate_stretch(task *t, section *s, size_t first, size_t count, bool periodic) {
    size_t mark = scratch_mark(t);
    pool *outer = keep_briefly(t);
    rows data = {TMP_RAW(t, vec, count + 1), count + !periodic, 1, 1};
    for (size_t i = 0; i <= count; i++)
        data.at[i] = s->points[(first + i) % s->count];
    batten_interpolation how = {.closed = periodic};
    const double *parameters = space_rows(t, &how, BATTEN_CENTRIPETAL, &data, "point");
    vec *control;
    term spline = interpolate(t, &how, parameters, &data, &control);
    correct_spline(t, s, &first, parameters, &data, periodic, &spline, &control);
    curve c = curve_of_spline(t, spline, control);

    for (size_t i = 0; i < count; i++) {
        segment *own = &s->segments[(first + i) % s->count];
        curve_series(&c, basis_piece(&c.basis, (parameters[i] + parameters[i + 1]) / 2), parameters[i],
                     parameters[i + 1] - parameters[i], 3, own->series);
        double chord = norm(data.at[i + 1] - data.at[i]);
        own->pace[0] = clamp(chord / norm(own->series[1]), 0.2, 2.9);
        own->pace[1] = clamp(chord / norm(own->series[1] + own->series[2] * 2 + own->series[3] * 3), 0.2, 2.9);
    }
    t->keep = outer;
    scratch_release(t, mark);
}

/* Hermite's cubic, with the speeds that suit an arc of a circle. */
static segment segment_between(const section *s, size_t i) {
    size_t next = (i + 1) % s->count;
    vec chord = s->points[next] - s->points[i], leaving = s->directions[i][1], reaching = s->directions[next][0];
    double pace = pow(cos(angle_between(leaving, reaching) / 4), 2);
    vec a = leaving * (norm(chord) / pace), b = reaching * (norm(chord) / pace);
    return (segment){{s->points[i], a, chord * 3 - a * 2 - b, a + b - chord * 2}, {pace, pace}};
}

void section_interpolate(task *t, section *s) {
    size_t first = 0, n = segment_count(s);
    if (s->directions) {
        for (size_t i = 0; i < n; i++)
            s->segments[i] = segment_between(s, i);
        return;
    }

    while (first < s->count && !s->corners[first])
        first++;
    if (first == s->count) {
        interpolate_stretch(t, s, 0, n, true);
        return;
    }
    for (size_t from = first, to = first + 1; to <= first + n; to++)
        if (s->corners[to % s->count]) {
            interpolate_stretch(t, s, from, to - from, false);
            from = to;
        }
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
