#include "geom/proxy.h"
#include "geom/crease.h"
#include "geom/round.h"

/* Lowers the orders for as long as what is dropped stays within the allowance. */
static void cut_series(const vec *c, int stride, int order[2], bool rational, double allowance) {
    for (int d = 0; d < 2; d++)
        for (double left = allowance / 2; order[d] > (rational && d == U ? MAX_DEGREE : 3); order[d]--) {
            for (int k = 0; k <= order[!d]; k++) {
                vec dropped = c[d == U ? order[U] * stride + k : k * stride + order[V]];
                left -= norm(dropped) + (dropped[3] != 0 ? INFINITY : 0);
            }
            if (left < 0)
                break;
        }
}

/* The basis's series about the middle of each of so many pieces. Scratch. */
static double *middle_series(task *t, const basis *b, int first, int count, int order) {
    size_t size = (size_t)(order + 1) * b->width;
    double *all = TMP_RAW(t, double, size *count);
    for (int i = 0; i < count; i++) {
        const double *ends = b->breaks + first + i;
        basis_series(b, first + i, (ends[0] + ends[1]) / 2, (ends[1] - ends[0]) / 2, order, all + i * size);
    }
    return all;
}

/* The jumps of the derivative at `count` pieces' starts, or NULL if the surface is C1 by its knots. */
static float *list_jumps(task *t, const surface *s, const rect *within, int d, int first, int count, double unit) {
    float *jumps = NULL;
    for (int i = 1; i < count; i++) {
        if (!is_sharp_knot(&s->along[d], first + i))
            continue;
        jumps = jumps ? jumps : NEW(t, float, count);
        jumps[i] = (float)(jump_at_break(s, within, d, first + i) / unit);
    }
    return jumps;
}

/* Moves a piece's origin to its middle, and its series into tolerances. Returns a lower bound on its weight. */
static double center_series(vec *c, size_t count, bool rational, double unit, vec *origin) {
    double weight = rational ? c[0][3] : 1, lightest = 2;
    vec middle = c[0] / weight, scale = (vec){1 / unit, 1 / unit, 1 / unit, 1} / weight;
    middle[3] = 0;
    *origin += middle;

    for (size_t k = 0; k < count; k++) {
        c[k] = (c[k] - middle * (rational ? c[k][3] : !k)) * scale;
        lightest -= fabs(c[k][3]);
    }
    return lightest;
}

/* `first` is the surface's piece that is the proxy's first, and `full` the orders before they are cut. */
static void expand_pieces(task *t, proxy *p, const surface *s, const int first[2], const int full[2]) {
    size_t count = (size_t)p->count[U] * p->count[V];
    series_piece *own = p->pieces = NEW_RAW(t, series_piece, count);
    LIST(vecf) all = {0};
    RESERVE_IN(t, t->keep, all, count * MIN(full[U] + 1, 4) * MIN(full[V] + 1, 4));

    double *series[2];
    for (int d = 0; d < 2; d++)
        series[d] = middle_series(t, &s->along[d], first[d], p->count[d], full[d]);

    vec c[(full[U] + 1) * (full[V] + 1)];
    for (int i = 0; i < p->count[U]; i++)
        for (int j = 0; j < p->count[V]; j++, own++) {
            const double *along[2] = {series[U] + (size_t)i * (full[U] + 1) * s->along[U].width,
                                      series[V] + (size_t)j * (full[V] + 1) * s->along[V].width};
            *own = (series_piece){.first = all.count, .order = {full[U], full[V]}};
            own->origin = surface_series_from(s, (int[]){first[U] + i, first[V] + j}, along, full, c);

            double lightest = center_series(c, COUNT(c), s->rational, p->unit, &own->origin);
            cut_series(c, full[V] + 1, own->order, s->rational, PROXY_SHARE / 2 * clamp(lightest, 0, 1));

            RESERVE_IN(t, t->keep, all, all.count + COUNT(c));
            for (int a = 0; a <= own->order[U]; a++)
                for (int b = 0; b <= own->order[V]; b++)
                    all.at[all.count++] = narrow(c[a * (full[V] + 1) + b]);
        }

    release(t, series[U]);
    release(t, series[V]);
    p->coefficients = all.at;
}

proxy proxy_make(task *t, const surface *s, const rect *within, double unit) {
    proxy p = {.rational = s->rational, .unit = unit};
    int first[2], full[2];
    for (int d = 0; d < 2; d++) {
        first[d] = basis_piece(&s->along[d], within->low[d]);
        p.count[d] = MAX(basis_piece_before(&s->along[d], within->high[d]) - first[d], 0) + 1;
        p.breaks[d] = s->along[d].breaks + first[d];
        full[d] = series_order(&s->along[d]);
    }

    if (is_round(s)) {
        p.round = s;
        return p;
    }

    for (int d = 0; d < 2; d++)
        p.jumps[d] = list_jumps(t, s, within, d, first[d], p.count[d], unit);
    expand_pieces(t, &p, s, first, full);
    return p;
}

const series_piece *proxy_at(const proxy *p, uv at, vecf out[3]) {
    rect here = rect_at(at);
    piece_part own = piece_part_of(
        p, (int[]){interval_of(p->breaks[U], p->count[U], at.at[U]), interval_of(p->breaks[V], p->count[V], at.at[V])},
        &here);

    const vecf *c = p->coefficients + own.piece->first;
    int ou = own.piece->order[U], ov = own.piece->order[V];
    vecf value = {0}, by_u = {0}, by_v = {0};
    for (int i = ou; i >= 0; i--) {
        vecf row = {0}, slope = {0};
        for (int j = ov; j >= 0; j--) {
            slope = slope * own.at[V] + row;
            row = row * own.at[V] + c[i * (ov + 1) + j];
        }
        by_u = by_u * own.at[U] + value;
        value = value * own.at[U] + row;
        by_v = by_v * own.at[U] + slope;
    }

    float inverse = p->rational ? 1 / value[3] : 1;
    out[0] = value * inverse;
    out[1] = (by_u - out[0] * by_u[3]) * (inverse * own.rate[U]);
    out[2] = (by_v - out[0] * by_v[3]) * (inverse * own.rate[V]);
    return own.piece;
}

vec proxy_point(const proxy *p, uv at, vecf *offset) {
    vecf series[3] = {{0}};
    vec origin = p->round ? surface_at(p->round, at) : proxy_at(p, at, series)->origin;
    *offset = series[0];
    return origin;
}
