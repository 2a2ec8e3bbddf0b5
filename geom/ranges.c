/* Interval bounds on second derivatives, from power series, or in closed form on a round surface. */
#include "geom/bend.h"
#include "geom/round.h"

#include <float.h>
#include <string.h>

enum { MOST_TERMS = MAX_DEGREE + 1, MOST_HALVINGS = 8 };

/* The series of a piece about another point of it. */
INLINE void shift_series(const vecf *from, int ou, int ov, float x, float y, vecf *restrict c) {
    int n = ov + 1;
    for (int j = 0; j <= ov; j++) {
        vecf sum = c[ou * n + j] = from[ou * n + j];
        for (int i = ou - 1; i >= 0; i--)
            c[i * n + j] = sum = from[i * n + j] + sum * x;
    }

    for (int pass = 1; pass < ou; pass++)
        for (int j = 0; j <= ov; j++) {
            vecf sum = c[ou * n + j];
            for (int i = ou - 1; i >= pass; i--)
                c[i * n + j] = sum = c[i * n + j] + sum * x;
        }

    for (int pass = 0; pass < ov; pass++)
        for (int i = 0; i <= ou; i++) {
            vecf sum = c[i * n + ov];
            for (int j = ov - 1; j >= pass; j--)
                c[i * n + j] = sum = c[i * n + j] + sum * y;
        }
}

INLINE void set_frame(bend *b, vec su, vec sv) {
    vec n = cross(su, sv), x = dot(su, su) > 0 ? unit(su) : dot(sv, sv) > 0 ? perpendicular(sv) : (vec){1, 0, 0, 0};
    vec z = dot(n, n) > 1e-12 * dot(su, su) * dot(sv, sv) ? unit(n) : perpendicular(x), y = cross(z, x);

    for (int k = 0; k < 3; k++)
        b->axes[k] = narrow((vec){x[k], y[k], z[k], 0});
    b->ux = (float)dot(su, x);
    b->vx = (float)dot(sv, x);
    b->vy = (float)most(dot(sv, y), 0);
}

typedef struct {
    vecf middle, spread;
} range;

enum { BY_U = VV + 1, BY_V, VALUE, DERIVATIVES };

/* The ranges of a series' second derivatives, or of all up to those, from the sizes of its coefficients. */
INLINE void derivative_ranges(const vecf *c, int ou, int ov, const float half[2], int count, range *out) {
    static const int orders[DERIVATIVES][2] = {{2, 0}, {1, 1}, {0, 2}, {1, 0}, {0, 1}, {0, 0}};
    vecf spread[DERIVATIVES] = {{0}};
    for (int i = ou; i >= 0; i--) {
        const vecf *row = c + i * (ov + 1);
        vecf rest[3] = {{0}}, first[3]; /* of each derivative of the row by v: all terms but its first, and that */
        for (int j = ov; j > 2; j--) {
            vecf size = abs4(row[j]);
            rest[0] = (rest[0] + size) * half[V];
            rest[1] = (rest[1] + size * (float)j) * half[V];
            rest[2] = (rest[2] + size * (float)(j * (j - 1))) * half[V];
        }

        for (int j = 0; j < 3; j++)
            first[j] = j <= ov ? abs4(row[j]) : (vecf){0};
        rest[0] = ((rest[0] + first[2]) * half[V] + first[1]) * half[V];
        first[2] *= 2;
        rest[1] = (rest[1] + first[2]) * half[V];

#pragma GCC unroll 6
        for (int k = 0; k < count; k++) {
            int du = orders[k][U], dv = orders[k][V];
            const int factors[] = {1, i, i * (i - 1)}; /* that differentiating u^i brings down */
            if (i >= du)
                spread[k] = spread[k] * half[U] + (i == du ? rest[dv] : rest[dv] + first[dv]) * (float)factors[du];
        }
    }

#pragma GCC unroll 6
    for (int k = 0; k < count; k++) {
        int du = orders[k][U], dv = orders[k][V];
        out[k] = (range){du > ou || dv > ov ? (vecf){0} : c[du * (ov + 1) + dv] * (du == 2 || dv == 2 ? 2.0F : 1.0F),
                         spread[k]};
    }
}

/* a - b w, where w is the weight's part of another range. */
INLINE range less_product(range a, range b, range w) {
    return (range){a.middle - b.middle * w.middle[3],
                   a.spread + abs4(b.middle) * w.spread[3] + b.spread * (fabsf(w.middle[3]) + w.spread[3])};
}

INLINE range scaled(range a, float middle, float spread) {
    return (range){a.middle * middle, abs4(a.middle) * spread + a.spread * (middle + spread)};
}

/* The numerator of a rational series less its own tangent plane, which has the same second derivatives. Intervals
 * of what is left stay small even where the rectangle is long. It has one more order each way. */
INLINE void take_out_plane(const bend *b, const vecf *c, int ou, int ov, vecf *restrict rest) {
    float inverse = 1 / c[0][3];
    vecf here = c[0] * inverse, by_u = (c[ov + 1] - here * c[ov + 1][3]) * inverse,
         by_v = (c[1] - here * c[1][3]) * inverse;
    for (int i = 0; i <= ou + 1; i++)
        for (int j = 0; j <= ov + 1; j++) {
            vecf own = i <= ou && j <= ov ? c[i * (ov + 1) + j] : (vecf){0};
            vecf plane = here * own[3] + by_u * (i && j <= ov ? c[(i - 1) * (ov + 1) + j][3] : 0) +
                         by_v * (j && i <= ou ? c[i * (ov + 1) + j - 1][3] : 0);
            rest[i * (ov + 2) + j] = into_frame(b, own - plane) + (vecf){0, 0, 0, own[3]};
        }
}

/* Returns whether the weight is held closely enough for the bounds to be of use. */
INLINE bool part_ranges(const proxy *p, const bend *b, const piece_part *own, int ou, int ov, bool rational,
                        range second[DERIVATIVES]) {
    vecf shifted[MOST_TERMS * MOST_TERMS], c[(MOST_TERMS + 1) * (MOST_TERMS + 1)];
    shift_series(p->coefficients + own->piece->first, ou, ov, own->at[U], own->at[V], shifted);
    for (int k = 0; !rational && k < (ou + 1) * (ov + 1); k++)
        c[k] = into_frame(b, shifted[k]);
    if (rational)
        take_out_plane(b, shifted, ou++, ov++, c);

    derivative_ranges(c, ou, ov, own->half, rational ? DERIVATIVES : 3, second);
    if (!rational)
        return true;

    /* The quotient rule, on intervals. */
    range q = second[VALUE], qu = second[BY_U], qv = second[BY_V];
    float largest = 1 / mostf(q.middle[3] - q.spread[3], 1e-6F * q.middle[3]),
          smallest = 1 / (q.middle[3] + q.spread[3]);
    float middle = (largest + smallest) / 2, spread = (largest - smallest) / 2;
    range s = scaled(q, middle, spread), su = scaled(less_product(qu, s, qu), middle, spread),
          sv = scaled(less_product(qv, s, qv), middle, spread);

    second[UU] =
        scaled(less_product(less_product(less_product(second[UU], s, second[UU]), su, qu), su, qu), middle, spread);
    second[UV] =
        scaled(less_product(less_product(less_product(second[UV], s, second[UV]), su, qv), sv, qu), middle, spread);
    second[VV] =
        scaled(less_product(less_product(less_product(second[VV], s, second[VV]), sv, qv), sv, qv), middle, spread);
    return q.spread[3] < 0.3F * q.middle[3];
}

#define ORDERS(u, v) ((u)*MOST_TERMS + (v))
#define UNROLLED(u, v, rational)                                                                                       \
    case ORDERS(u, v):                                                                                                 \
        return part_ranges(p, b, own, u, v, rational, second)

/* The loops unroll for the orders in which CAD files write cylinders, spheres, blends and skins. */
INLINE bool rational_ranges(const proxy *p, const bend *b, const piece_part *own, int ou, int ov,
                            range second[DERIVATIVES]) {
    switch (ORDERS(ou, ov)) {
        UNROLLED(1, 2, true);
        UNROLLED(2, 1, true);
        UNROLLED(2, 2, true);
        UNROLLED(1, 3, true);
        UNROLLED(3, 1, true);
        UNROLLED(2, 3, true);
        UNROLLED(3, 2, true);
        UNROLLED(3, 3, true);
    default:
        return part_ranges(p, b, own, ou, ov, true, second);
    }
}

INLINE bool polynomial_ranges(const proxy *p, const bend *b, const piece_part *own, int ou, int ov,
                              range second[DERIVATIVES]) {
    switch (ORDERS(ou, ov)) {
        UNROLLED(1, 1, false);
        UNROLLED(1, 3, false);
        UNROLLED(3, 1, false);
        UNROLLED(2, 3, false);
        UNROLLED(3, 2, false);
        UNROLLED(3, 3, false);
        UNROLLED(3, 5, false);
        UNROLLED(5, 3, false);
        UNROLLED(5, 5, false);
    default:
        return part_ranges(p, b, own, ou, ov, false, second);
    }
}

/* Widens the ranges, and adds the part's share to the bend's means. */
WIDEST static void add_part(const proxy *p, bend *b, const piece_part *own, int halvings, vecf low[3], vecf high[3]) {
    int ou = own->piece->order[U], ov = own->piece->order[V];
    range second[DERIVATIVES];
    bool close =
        p->rational ? rational_ranges(p, b, own, ou, ov, second) : polynomial_ranges(p, b, own, ou, ov, second);

    for (int k = 0; k < 2 && !close && halvings; k++) {
        piece_part half = *own;
        int d = own->half[V] * (float)ov > own->half[U] * (float)ou;
        half.half[d] /= 2;
        half.share /= 2;
        half.at[d] += k ? half.half[d] : -half.half[d];
        add_part(p, b, &half, halvings - 1, low, high);
    }

    for (int k = 0; k < 3 && (close || !halvings); k++) {
        float rate = own->rate[k == VV] * own->rate[k != UU];
        b->mean[k] += second[k].middle * (rate * own->share);
        low[k] = min4(low[k], (second[k].middle - second[k].spread) * rate);
        high[k] = max4(high[k], (second[k].middle + second[k].spread) * rate);
    }
}

/* Differentiates a line of round.h's coefficients, but for a factor of the rate. */
INLINE void round_derivative(bool arc, vecf *k, size_t step) {
    vecf odd = k[step];
    k[0] = odd;
    k[step] = k[2 * step];
    k[2 * step] = arc ? -odd : (vecf){0};
}

INLINE void bend_round(const proxy *p, const rect *r, bend *b) {
    vec k[3][3];
    round_about(p->round, rect_point(r, 0.5, 0.5), k);
    double rate[2] = {round_rate(&p->round->along[U]), round_rate(&p->round->along[V])};
    set_frame(b, k[1][0] * (rate[U] / p->unit), k[0][1] * (rate[V] / p->unit));

    bool arc[2] = {p->round->along[U].term_count > 1, true};
    float middle[2][3], top[2][3]; /* of the three functions over the rectangle, and of their sizes */
    for (int d = 0; d < 2; d++) {
        float x = (float)fabs(rate[d]) * b->reach[d], xx = x * x;
        top[d][0] = middle[d][0] = 1;
        top[d][1] = !arc[d] ? x : x < 1.5F ? x * (1 - xx / 6 * (1 - xx / 20)) : 1;
        top[d][2] = arc[d] ? leastf(xx / 2 * (1 - xx / 12 * (1 - xx / 30)), 2) : 0;
        middle[d][1] = 0;
        middle[d][2] = top[d][2] / 2;
    }

    vecf local[9] = {{0}};
    for (int n = 1; n < 9; n++)
        local[n] = into_frame(b, narrow(k[n / 3][n % 3]));
#pragma GCC unroll 3
    for (int which = UU; which <= VV; which++) {
        vecf c[9], sum = {0}, spread = {0};
        memcpy(c, local, sizeof c);
        for (size_t line = 0; line < 6; line++) {
            int d = which == UU || (which == UV && line < 3) ? U : V;
            round_derivative(arc[d], c + line % 3 * (d == U ? 1 : 3), d == U ? 3 : 1);
        }

        for (int n = 0; n < 9; n++) {
            float mean = middle[U][n / 3] * middle[V][n % 3];
            sum += c[n] * mean;
            spread += abs4(c[n]) * (top[U][n / 3] * top[V][n % 3] - mean);
        }

        float scale = (float)(rate[which == VV] * rate[which != UU] / p->unit);
        b->mean[which] = b->middle[which] = sum * scale;
        b->spread[which] = spread * fabsf(scale);
    }
}

/* The pieces under a rectangle, along one direction. */
typedef struct {
    int first, last;
    double low, high;
    double thin; /* a piece of which less than this is covered counts as a crease */
} cover;

INLINE double covered_width(const proxy *p, const cover *c, int d, int piece) {
    return least(c->high, p->breaks[d][piece + 1]) - most(c->low, p->breaks[d][piece]);
}

INLINE cover cover_of(const proxy *p, int d, double low, double high) {
    enum { THIN_RATIO = 32 };
    cover c = {.first = interval_of(p->breaks[d], p->count[d], low), .low = low, .high = high};
    double widest = 0;
    for (c.last = c.first;; c.last++) {
        widest = most(widest, covered_width(p, &c, d, c.last));
        if (c.last + 1 == p->count[d] || p->breaks[d][c.last + 1] >= high)
            break;
    }
    c.thin = c.last > c.first ? widest / THIN_RATIO : -INFINITY;
    return c;
}

INLINE double hairline_of(const proxy *p, int d) {
    return HAIRLINE * (p->breaks[d][p->count[d]] - p->breaks[d][0]);
}

INLINE bool is_hairline(const proxy *p, int d, int piece) {
    return p->breaks[d][piece + 1] - p->breaks[d][piece] < hairline_of(p, d);
}

/* Where a derivative jumps by J between `from` and `to`, a triangle's error grows by at most J times the lesser of a
 * quarter of its width and its reach to either side. A rectangle that only touches a crease sees one side of it. */
INLINE void add_jump(const proxy *p, const rect *r, double size, int d, double from, double to, float jump, bend *b) {
    double reach = least(to - r->low[d], r->high[d] - from) - hairline_of(p, d);
    if (reach <= 0 && to - from < hairline_of(p, d))
        return;
    b->crease[d] += jump * (float)clamp(reach, 0, size / 4);
    b->jump[d] += jump;
}

/* Between knots that nearly meet, a second derivative can be huge and yet bend the surface very little. What it has
 * beyond the other pieces' range is therefore taken as a jump of the first derivative, by its integral. */
static void add_thin_part(const proxy *p, const rect *r, const double size[2], const cover covers[2],
                          const int index[2], bend *b, vecf low[3], vecf high[3]) {
    rect wider = {{covers[U].low, covers[V].low}, {covers[U].high, covers[V].high}};
    piece_part own = piece_part_of(p, index, &wider);
    vecf own_low[3], own_high[3];
    memcpy(own_low, low, sizeof own_low);
    memcpy(own_high, high, sizeof own_high);
    own.share = 0;
    add_part(p, b, &own, MOST_HALVINGS, own_low, own_high);

    /* Whatever the surface does within a hairline is a tear, which is the caller's to account for. */
    if (!is_hairline(p, U, index[U]) && !is_hairline(p, V, index[V])) {
        low[UV] = own_low[UV];
        high[UV] = own_high[UV];
    }
    for (int d = 0; d < 2; d++) {
        int k = d == U ? UU : VV;
        double width = covered_width(p, &covers[d], d, index[d]);
        if (width < covers[d].thin) {
            float excess = normf(max4(own_high[k] - high[k], low[k] - own_low[k]) * (float)width);
            add_jump(p, r, size[d], d, p->breaks[d][index[d]], p->breaks[d][index[d] + 1], excess, b);
        } else {
            low[k] = own_low[k];
            high[k] = own_high[k];
        }
    }
}

INLINE void bend_pieces(const proxy *p, const rect *r, const rect *wider, const double size[2], bend *b) {
    vecf at[3], low[3], high[3];
    proxy_at(p, rect_point(r, 0.5, 0.5), at);
    set_frame(b, widen(at[1]), widen(at[2]));
    for (int k = 0; k < 3; k++) {
        high[k] = -(low[k] = (vecf){FLT_MAX, FLT_MAX, FLT_MAX, FLT_MAX});
        b->mean[k] = (vecf){0};
    }

    /* The wide parts come first, since the thin ones are measured against them. */
    const cover covers[2] = {cover_of(p, U, wider->low[U], wider->high[U]),
                             cover_of(p, V, wider->low[V], wider->high[V])};
    for (int thin_pass = 0, passes = 1, index[2]; thin_pass < passes; thin_pass++)
        for (index[U] = covers[U].first; index[U] <= covers[U].last; index[U]++)
            for (index[V] = covers[V].first; index[V] <= covers[V].last; index[V]++) {
                bool thin = covered_width(p, &covers[U], U, index[U]) < covers[U].thin ||
                            covered_width(p, &covers[V], V, index[V]) < covers[V].thin;
                if (thin && thin_pass) {
                    add_thin_part(p, r, size, covers, index, b, low, high);
                } else if (thin) {
                    passes = 2;
                } else if (!thin_pass) {
                    piece_part own = piece_part_of(p, index, wider);
                    add_part(p, b, &own, MOST_HALVINGS, low, high);
                }
            }

    for (int d = 0; d < 2; d++)
        for (int i = covers[d].first + 1; p->jumps[d] && i <= covers[d].last; i++)
            add_jump(p, r, size[d], d, p->breaks[d][i], p->breaks[d][i], p->jumps[d][i], b);

    for (int k = 0; k < 3; k++) {
        b->middle[k] = (low[k] + high[k]) * (vecf){0.5F, 0.5F, 0.5F, 0};
        b->spread[k] = (high[k] - low[k]) * (vecf){0.5F, 0.5F, 0.5F, 0};
    }
}

WIDEST bend bend_over(const proxy *p, const rect *r, const double size[2], const rect *zone) {
    bend b;
    rect wider;
    uv center = rect_point(r, 0.5, 0.5);
    for (int d = 0; d < 2; d++) {
        b.jump[d] = b.crease[d] = 0;
        b.margin[d] = (float)(size[d] / 16);
        wider.low[d] = least(most(r->low[d] - size[d] / 16, zone->low[d]), r->low[d]);
        wider.high[d] = most(least(r->high[d] + size[d] / 16, zone->high[d]), r->high[d]);
        b.reach[d] = (float)most(center.at[d] - wider.low[d], wider.high[d] - center.at[d]);
    }

    if (p->round)
        bend_round(p, r, &b);
    else
        bend_pieces(p, r, &wider, size, &b);
    return b;
}
