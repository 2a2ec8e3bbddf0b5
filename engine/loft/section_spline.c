#include "engine/loft/section_spline.h"
#include "engine/loft/slopes.h"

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
