/* Curves through points, grids through nets, and lofts through guides. */
#include "geom/blend.h"

#include <string.h>

static bool rows_equal(const rows *data, size_t a, size_t b) {
    for (size_t j = 0; j < data->length; j++) {
        vec p = data->at[a * data->length + j], gap = p - data->at[b * data->length + j];
        if (dot(gap, gap) > 1e-28 * dot(p, p))
            return false;
    }
    return true;
}

/* Merges each row that repeats the one before it, unless something is given for each row. */
static void merge_repeats(task *t, const batten_interpolation *how, rows *data, const char *noun) {
    size_t kept = 1, first = 0;
    if (how->parameters || how->tangent_count || how->inner_count || !data->count)
        return;

    for (size_t i = 1; i < data->count; i++)
        if (rows_equal(data, kept - 1, i) || (how->closed && i + 1 == data->count && rows_equal(data, 0, i)))
            first = first ? first : i;
        else if (kept++ != i)
            memcpy(data->at + (kept - 1) * data->length, data->at + i * data->length, data->length * sizeof(vec));

    if (first)
        report(t, BATTEN_NOTE, "merged %zu repeated %s%s, starting with %s %zu", data->count - kept, noun,
               data->count - kept > 1 ? "s" : "", noun, first);
    data->count = kept;
}

static rows load_rows(task *t, const double *points, size_t count, size_t length) {
    rows data = {TMP_RAW(t, vec, count * length), count, length, length};
    for (size_t i = 0; i < count * length; i++)
        data.at[i] = load3(points + 3 * i);
    return data;
}

static double *prepare(task *t, const batten_interpolation *how, batten_spacing fallback, rows *data,
                       const char *noun) {
    if (how->whole)
        reject(t, "whole is for the generatrix of a loft");
    merge_repeats(t, how, data, noun);
    check_interpolation(t, how, data->count, noun);
    return space_rows(t, how, fallback, data, noun);
}

curve curve_through(task *t, const batten_interpolation *how, const double *points, size_t count) {
    size_t mark = scratch_mark(t);
    rows data = load_rows(t, points, count, 1);
    vec *control;
    const double *parameters = prepare(t, how, BATTEN_CENTRIPETAL, &data, "point");
    term spline = interpolate(t, how, parameters, &data, &control);
    scratch_release(t, mark);
    return curve_of_spline(t, spline, control);
}

surface surface_through(task *t, const batten_interpolation *u, const batten_interpolation *v, const double *points,
                        const size_t count[2]) {
    size_t mark = scratch_mark(t);
    rows data = load_rows(t, points, count[U], count[V]);

    size_t place = place_enter(t, ".u");
    const double *along_u = prepare(t, u, BATTEN_CHORD, &data, "row");
    place_leave(t, place);

    place_enter(t, ".v");
    rows columns = transposed(&data, TMP_RAW(t, vec, data.count * data.length));
    release(t, data.at);
    const double *along_v = prepare(t, v, BATTEN_CHORD, &columns, "column");

    rows half = {.length = columns.length};
    term spline_v = interpolate(t, v, along_v, &columns, &half.at);
    place_leave(t, place);
    half.count = (size_t)spline_v.count;
    release(t, columns.at);

    data = transposed(&half, TMP_RAW(t, vec, half.count * half.length));
    release(t, half.at);
    vec *net;
    term spline_u = interpolate(t, u, along_u, &data, &net);
    scratch_release(t, mark);
    return surface_of_splines(t, spline_u, spline_v, net, false);
}

surface surface_loft(task *t, const batten_interpolation *generatrix, const curve *guides, size_t count) {
    enum { PROBES = 64 }; /* iso-lines whose spacings are averaged */
    size_t mark = scratch_mark(t);
    surface s = {0};
    rows data = {.count = count};
    s.along[V] = curves_share_basis(t, guides, count, &data.at);
    data.length = (size_t)s.along[V].size;
    data.places = (size_t)s.along[V].terms[0].count;

    merge_repeats(t, generatrix, &data, "guide");
    check_interpolation(t, generatrix, data.count, "guide");

    rows probes = {TMP_RAW(t, vec, data.count * PROBES), data.count, PROBES, 0};
    for (size_t i = 0; i < data.count; i++)
        for (size_t j = 0; j < PROBES; j++)
            probes.at[i * PROBES + j] =
                curve_at(&(curve){s.along[V], data.at + i * data.length}, ((double)j + 0.5) / PROBES);
    const double *parameters = space_rows(t, generatrix, BATTEN_CHORD, &probes, "guide");

    term spline = blend_guides(t, generatrix, parameters, &data, &s.net);
    s.along[U] = basis_make(t, &spline, 1, NULL, 0);
    release(t, data.at);
    scratch_release(t, mark);
    return s;
}
