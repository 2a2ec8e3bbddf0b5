#include "engine/loft/sweep/points.h"
#include "engine/loft/match.h"

/* Turns, in degrees. */
#define SLIGHT 0.5
#define MARKED 25
#define SHARP 40

/* One cubic for each segment. */
static curve curve_of_section(task *t, const section *s) {
    size_t spans = segment_count(s);
    vec *control = NEW_RAW(t, vec, 3 * spans + 1);
    for (size_t i = 0; i < spans; i++) {
        const vec *series = s->segments[i].series;
        control[3 * i] = s->points[i];
        control[3 * i + 1] = series[0] + series[1] / 3;
        control[3 * i + 2] = series[0] + (series[1] * 2 + series[2]) / 3;
    }
    control[3 * spans] = s->points[spans % s->count];
    return curve_of_spline(t, spline_with_joints(t, 3, 3, s->places, spans), control);
}

/* Points that each turn sharply, or not at all, are the corners of a pipe run. If they are few, a marked turn will do.
 */
static bool is_polyline(const section *s) {
    enum { FEW_POINTS = 4 };
    if (s->closed)
        return false;

    size_t marked_turns = 0, sharp_turns = 0;
    for (long i = 1; i < (long)segment_count(s); i++) {
        double turn = turn_at(s, i);
        if (turn > SLIGHT && turn < MARKED)
            return false;
        marked_turns += turn >= MARKED;
        sharp_turns += turn > SHARP;
    }
    return marked_turns && (sharp_turns == marked_turns || s->count <= FEW_POINTS);
}

curve curve_of_points(task *t, section s, batten_interpolation how, double corner) {
    if (how.closed)
        section_close(&s);
    if (s.count < 2U + s.closed)
        reject(t, "the path has %zu distinct point%s, and needs at least %d", s.count, s.count == 1 ? "" : "s",
               2 + s.closed);

    bool is_chosen = how.method || how.spacing || how.parameters || how.start_tangent || how.end_tangent || how.degree;
    if (!is_chosen) {
        prepare_alone(t, &s, corner == 0 && is_polyline(&s) ? SLIGHT : corner);
        return curve_of_section(t, &s);
    }

    double *points = TMP_RAW(t, double, 3 * s.count);
    for (size_t i = 0; i < s.count; i++)
        store3(points + 3 * i, s.points[i]);
    return curve_through(t, &how, points, s.count);
}
