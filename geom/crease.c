/* Finding creases from the control net. Along a line of constant u, the surface and its derivative by u are blends of
 * what each column of the net gives there, so the largest column bounds them. The same goes for v and the rows. */
#include "geom/crease.h"

#include <stdlib.h>

/* A crease that would take less than this share of the tolerance from a triangle across it is left alone. */
#define SLIGHT_SHARE 0.02
/* A piece is narrow if one near it is this many times as wide. */
#define NARROW_RATIO 32

/* A line of constant parameter, as seen from one piece. */
typedef struct {
    int piece;
    double at;
} line;

/* The net, as curves that run along parameter d. */
typedef struct {
    const surface *surface;
    int d;
    size_t step, curve_step; /* in the net: along a curve, and from one to the next */
    int first, last;         /* the curves of the first term that reach the rectangle */
} net_curves;

static net_curves curves_along(const surface *s, const rect *within, int d) {
    const basis *across = &s->along[!d];
    size_t steps[2] = {(size_t)s->along[V].size, 1};
    net_curves c = {s, d, steps[d], steps[!d], 0, across->terms->count - 1};
    if (!across->repeats) {
        c.first = across->spans[basis_piece(across, within->low[!d]) * across->term_count] - across->terms->degree;
        c.last = across->spans[basis_piece_before(across, within->high[!d]) * across->term_count];
    }
    return c;
}

/* The curve after `index`: the first term's, and then all of the other terms', which are offsets. */
static int next_curve(const net_curves *c, int index) {
    return index == c->last ? c->surface->along[!c->d].terms->count : index + 1;
}

typedef struct {
    int columns[MAX_WIDTH];
    double series[2 * MAX_WIDTH];
} sampled_basis;

static void evaluate_basis(const net_curves *c, line on, sampled_basis *out) {
    basis_columns(&c->surface->along[c->d], on.piece, out->columns);
    basis_series(&c->surface->along[c->d], on.piece, on.at, 1, 1, out->series);
}

/* One curve's point, and its derivative. The derivative's fourth number is the relative rate of the weight. */
static void evaluate_curve(const net_curves *c, const sampled_basis *b, int index, vec out[2]) {
    const surface *s = c->surface;
    int width = s->along[c->d].width, weighted = index < s->along[!c->d].terms->count ? index : 0;
    double weight[2] = {!s->rational, 0};
    out[0] = out[1] = (vec){0};
    for (int i = 0; i < width; i++)
        for (int k = 0; k < 2; k++) {
            const vec *row = s->net + b->columns[i] * c->step;
            out[k] += row[index * c->curve_step] * b->series[k * width + i];
            weight[k] += s->rational ? row[weighted * c->curve_step][3] * b->series[k * width + i] : 0;
        }

    out[0] /= weight[0];
    out[1] = (out[1] - out[0] * weight[1]) / weight[0];
    out[1][3] = weight[1] / weight[0];
}

/* A bound on how much the point (order 0) or the derivative (order 1) differs between two lines. */
static double difference(const net_curves *c, line from, line to, int order) {
    const basis *across = &c->surface->along[!c->d];
    sampled_basis ends[2];
    evaluate_basis(c, from, &ends[0]);
    evaluate_basis(c, to, &ends[1]);

    double largest[2] = {0, 0}, lowest_rate = INFINITY, highest_rate = -INFINITY;
    box hull = EMPTY_BOX;
    for (int index = c->first; index < across->size; index = next_curve(c, index)) {
        vec a[2], b[2];
        evaluate_curve(c, &ends[0], index, a);
        evaluate_curve(c, &ends[1], index, b);
        bool is_offset = index >= across->terms->count;
        largest[is_offset] = most(largest[is_offset], norm(b[order] - a[order]));
        lowest_rate = least(lowest_rate, b[1][3] - a[1][3]);
        highest_rate = most(highest_rate, b[1][3] - a[1][3]);
        box_add(&hull, a[0]);
    }

    /* A term of offsets sums to less than three times its largest. Weights that change unevenly pull sideways. */
    double sideways = order ? (highest_rate - lowest_rate) * box_diagonal(&hull) : 0;
    return largest[0] + 3 * (across->term_count - 1) * largest[1] + sideways;
}

/* Whether the surface comes to rest all along a line, as it does where repeated control points make a corner. */
static bool is_at_rest(const net_curves *c, line on, double tolerance) {
    const double *ends = c->surface->along[c->d].breaks + on.piece;
    sampled_basis values;
    evaluate_basis(c, on, &values);
    for (int index = c->first; index < c->surface->along[!c->d].size; index = next_curve(c, index)) {
        vec at[2];
        evaluate_curve(c, &values, index, at);
        if (norm(at[1]) * (ends[1] - ends[0]) > 1e-8 * tolerance + 1e-14 * norm(at[0]))
            return false;
    }
    return true;
}

bool is_sharp_knot(const basis *b, int piece) {
    for (int i = 0; i < b->term_count; i++) {
        int multiplicity = abs(b->spans[piece * b->term_count + i] - b->spans[(piece - 1) * b->term_count + i]);
        if (term_has_knots(&b->terms[i]) && b->terms[i].degree && multiplicity >= b->terms[i].degree)
            return true;
    }
    return b->repeats && b->breaks[piece] == floor(b->breaks[piece]);
}

static line start_of(const basis *b, int piece) {
    return (line){piece, b->breaks[piece]};
}

static line end_of(const basis *b, int piece) {
    return (line){piece, b->breaks[piece + 1]};
}

static double width_of(const basis *b, int piece) {
    return b->breaks[piece + 1] - b->breaks[piece];
}

double jump_at_break(const surface *s, const rect *within, int d, int piece) {
    net_curves c = curves_along(s, within, d);
    return difference(&c, end_of(&s->along[d], piece - 1), start_of(&s->along[d], piece), 1);
}

double width_between(const surface *s, const rect *within, int d, double from, double to) {
    net_curves c = curves_along(s, within, d);
    const basis *b = &s->along[d];
    return difference(&c, (line){basis_piece(b, from), from}, (line){basis_piece_before(b, to), to}, 0);
}

static bool is_narrow(const basis *b, int piece) {
    int reach = b->terms->degree + 1;
    for (int other = MAX(piece - reach, 0); other <= MIN(piece + reach, b->pieces - 1); other++)
        if (width_of(b, other) > NARROW_RATIO * width_of(b, piece))
            return true;
    return false;
}

/* Knots that nearly meet can round off a corner within the narrow pieces between them. That is a crease too, and
 * two if the rounding is wide enough to see. */
static void add_rounded_corner(task *t, const net_curves *c, int first, int last, double tolerance, number_list *list) {
    const basis *b = &c->surface->along[c->d];
    line from = start_of(b, first), to = end_of(b, last);
    int inner = (first + last) / 2;
    line middle = {inner, b->breaks[inner] + width_of(b, inner) / 2};
    double turn = most(difference(c, from, to, 1), difference(c, from, middle, 1));

    double usual_rate = 0, widest = 0;
    for (int piece = first - 1; piece <= last + 1; piece += last - first + 2) {
        if (piece < 0 || piece == b->pieces)
            continue;
        usual_rate = most(usual_rate, difference(c, start_of(b, piece), end_of(b, piece), 1) / width_of(b, piece));
        widest = most(widest, width_of(b, piece));
    }
    bool abrupt = turn > 8 * usual_rate * (to.at - from.at), harmful = turn * widest / 4 > tolerance / 8;
    if (!abrupt || !harmful)
        return;

    PUSH_TMP(t, *list, from.at);
    if (turn * (to.at - from.at) > tolerance / 10)
        PUSH_TMP(t, *list, to.at);
}

number_list find_creases(task *t, const surface *s, const rect *within, int d, double tolerance) {
    const basis *b = &s->along[d];
    int first = basis_piece(b, within->low[d]), last = basis_piece_before(b, within->high[d]);
    number_list creases = {0};
    if (last <= first || basis_is_arc(b))
        return creases;

    net_curves c = curves_along(s, within, d);
    double length = within->high[d] - within->low[d];
    for (int piece = first + 1; piece <= last; piece++) {
        double jump = is_sharp_knot(b, piece) ? difference(&c, end_of(b, piece - 1), start_of(b, piece), 1) : 0;
        if (jump * length / 4 > SLIGHT_SHARE * tolerance || is_at_rest(&c, start_of(b, piece), tolerance))
            PUSH_TMP(t, creases, b->breaks[piece]);
    }

    for (int piece = first; piece <= last; piece++) {
        int run_start = piece;
        while (piece <= last && is_narrow(b, piece))
            piece++;
        if (piece > run_start)
            add_rounded_corner(t, &c, run_start, piece - 1, tolerance, &creases);
    }

    size_t kept = 0, count = creases.count ? sort_distinct(creases.at, creases.count, 0) : 0;
    for (size_t i = 0; i < count; i++)
        if (creases.at[i] > within->low[d] && creases.at[i] < within->high[d])
            creases.at[kept++] = creases.at[i];
    creases.count = kept;
    return creases;
}
