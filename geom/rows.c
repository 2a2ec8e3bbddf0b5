#include "geom/rows.h"

rows transposed(const rows *from, vec *to) {
    enum { TILE = 16 };
    for (size_t first = 0; first < from->count; first += TILE)
        for (size_t j = 0; j < from->length; j++)
            for (size_t i = first; i < MIN(first + TILE, from->count); i++)
                to[j * from->count + i] = from->at[i * from->length + j];
    return (rows){to, from->length, from->count, from->count};
}

term spline_with_joints(task *t, int degree, int times, const double *parameters, size_t spans) {
    term m = {.kind = TERM_SPLINE, .degree = degree, .count = degree + 1 + ((int)spans - 1) * times};
    m.knots = NEW(t, double, (size_t)m.count + degree + 1);
    for (int i = degree + 1; i <= m.count + degree; i++)
        m.knots[i] = parameters[i >= m.count ? spans : (size_t)(1 + (i - degree - 1) / times)];
    return m;
}
