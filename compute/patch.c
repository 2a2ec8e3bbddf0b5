/* Writing a piece of a surface as a patch (shaders/layout.h). */
#include "compute/job.h"

#include <string.h>

static int extra_kind(const term *m) {
    if (m->kind == TERM_RATIONAL)
        return EXTRA_RATIONAL;
    return m->kind == TERM_ARC ? EXTRA_ARC : EXTRA_WAVE;
}

patch_class patch_class_of(const surface *s) {
    int extras = s->along[U].term_count > 1 ? ARC_ALONG_U : 0;
    for (int i = 1; i < s->along[V].term_count; i++)
        extras |= extra_kind(&s->along[V].terms[i]);

    /* Only the common degrees get shaders of their own: a square net's, and a revolution's 0. */
    int rows = s->along[U].width, degree = s->along[V].terms[0].degree;
    bool is_square = !extras && degree == rows - 1;
    return (patch_class){(uint8_t)rows, (uint8_t)(is_square || !degree ? degree : ANY_DEGREE), s->rational,
                         (uint8_t)extras};
}

/* Restates one line of coefficients, `step` apart, in the piece's own functions. */
typedef struct {
    const basis *basis;
    int piece;
    double *matrix; /* for each term: its Bezier matrix, or cos and sin of its middle angle */
} restating;

static size_t matrix_size(const basis *b) {
    size_t size = 0;
    for (int i = 0; i < b->term_count; i++)
        size += (size_t)term_width(&b->terms[i]) * term_width(&b->terms[i]);
    return size;
}

/* Whether the piece is a whole span of a Bezier spline, whose coefficients need no restating. */
static bool is_bezier(const basis *b, int piece) {
    if (b->term_count > 1 || b->repeats)
        return false;
    int degree = b->terms->degree;
    const double *span = b->terms->knots + b->spans[piece];
    return degree && span[1 - degree] == b->breaks[piece] && span[degree] == b->breaks[piece + 1];
}

static void find_matrices(const restating *r) {
    const basis *b = r->basis;
    double shift = basis_shift(b, r->piece), from = b->breaks[r->piece] - shift, to = b->breaks[r->piece + 1] - shift;
    double *matrix = r->matrix;
    for (int i = 0; i < b->term_count; i++) {
        const term *m = &b->terms[i];
        if (term_has_knots(m)) {
            spline_to_bezier(m->knots, m->degree, b->spans[r->piece * b->term_count + i], from, to, matrix);
        } else {
            matrix[0] = cos(m->sweep * (from + to) / 2);
            matrix[1] = sin(m->sweep * (from + to) / 2);
        }
        matrix += term_width(m) * term_width(m);
    }
}

INLINE void restate(const restating *r, vec *line, size_t step) {
    const basis *b = r->basis;
    const double *matrix = r->matrix;
    vec *own = line, moved_out = {0};
    for (int i = 0; i < b->term_count; i++) {
        const term *m = &b->terms[i];
        int n = term_width(m), first = b->spans[r->piece * b->term_count + i] - m->degree;
        vec old[n];
        for (int k = 0; k < n; k++)
            old[k] = m->kind == TERM_RATIONAL
                         ? (own[k * step] - own[0] + (vec){0, 0, 0, 1}) * (m->weights[first + k] / m->weights[first])
                         : own[k * step];
        if (m->kind == TERM_RATIONAL)
            moved_out += own[0];
        if (term_has_knots(m)) {
            for (int k = 0; k < n; k++) {
                vec sum = {0};
                for (int l = 0; l < n; l++)
                    sum += old[l] * matrix[k * n + l];
                own[k * step] = sum;
            }
        } else {
            vec radial = old[0] * matrix[0] + old[1] * matrix[1];
            own[0] = old[1] * matrix[0] - old[0] * matrix[1];
            own[step] = m->kind == TERM_ARC ? -radial : radial;
            moved_out += radial * (m->kind == TERM_ARC ? 1.0 : 0.0);
        }
        own += n * step;
        matrix += n * n;
    }
    for (int k = 0; b->term_count > 1 && k <= b->terms[0].degree; k++)
        line[k * step] += moved_out;
}

static void write_extra_header(const basis *b, const term *m, int piece, vecf *words) {
    double length = b->breaks[piece + 1] - b->breaks[piece],
           middle = b->breaks[piece] + length / 2 - basis_shift(b, piece);
    double half = (m->phase + m->waves * m->sweep * middle + (m->amplitude < 0 ? M_PI : 0)) / 2;
    if (m->kind == TERM_RATIONAL)
        words[0] = (vecf){EXTRA_RATIONAL, (float)m->degree, 0, 0};
    else
        words[0] = narrow((vec){extra_kind(m), m->sweep * length, m->waves * m->sweep * length, fabs(m->amplitude)});
    words[1] = m->kind == TERM_WAVE ? (vecf){(float)cos(half), (float)sin(half), 0, 0} : (vecf){0};
}

/* Restates `count` lines of a net, which begin `apart`, and have their coefficients `step` apart. */
INLINE void restate_lines(const basis *b, int piece, vec *net, int count, size_t apart, size_t step) {
    if (is_bezier(b, piece))
        return;
    double matrix[matrix_size(b)];
    restating r = {b, piece, matrix};
    find_matrices(&r);
    for (int i = 0; i < count; i++)
        restate(&r, net + i * apart, step);
}

/* The piece's coefficients in its own functions, column by column. */
INLINE void gather_net(const surface *s, const int piece[2], vec *net) {
    const basis *bu = &s->along[U], *bv = &s->along[V];
    int rows[bu->width], columns[bv->width];
    basis_columns(bu, piece[U], rows);
    basis_columns(bv, piece[V], columns);
    for (int i = 0, height = bu->width, width = bv->width; i < height; i++) {
        const vec *row = s->net + (size_t)rows[i] * bv->size;
        for (int j = 0; j < width; j++)
            net[j * height + i] = row[columns[j]];
    }

    restate_lines(bu, piece[U], net, bv->width, (size_t)bu->width, 1);
    restate_lines(bv, piece[V], net, bu->width, 1, (size_t)bu->width);
}

/* The angle through which an arc of a basis turns on a piece. */
INLINE double sweep_on(const basis *b, const term *m, int piece) {
    return m->sweep * (b->breaks[piece + 1] - b->breaks[piece]);
}

/* Measures the net from the middle of its corners, rounded to floats. Returns that origin, and in the fourth place the
 * power of two that is next below the net's reach from it. */
INLINE vecf center_net(const surface *s, const int piece[2], double arc, vec *net) {
    const basis *bu = &s->along[U], *bv = &s->along[V];
    int rows = bu->width, places = bu->terms->degree + 1, last = bv->terms->degree * rows;
    vec center = (net[0] + net[last + places - 1] + net[places - 1] + net[last]) / 4;
    for (int k = 0; s->rational && k < rows * bv->width; k++)
        net[k] /= center[3];
    if (s->rational)
        center /= center[3];
    center[3] = 0;

    vecf origin = narrow(center);
    vec rounded = widen(origin);
    double size = 0;
    for (const term *m = bv->terms; m < bv->terms + bv->term_count; m++) {
        double across = m->kind == TERM_ARC ? sweep_on(bv, m, piece[V]) / 2 : 1;
        for (int column = term_width(m); column--;)
            for (int i = 0; i < rows; i++, net++) {
                bool is_place = m == bv->terms && i < places;
                double reach = i < places ? across : across * arc / 2;
                if (s->rational)
                    *net -= rounded * (*net)[3];
                else if (is_place)
                    *net -= rounded;
                size = most(size, dot(*net, *net) * (reach * reach));
            }
    }

    const int exponent_bits = 0x7f800000;
    origin[3] = (float)most(sqrt(size), 1e-30);
    return (vecf)((maskf)origin & (maskf){-1, -1, -1, exponent_bits});
}

WIDEST void patch_write(const surface *s, const int piece[2], bool flip, vecf *words) {
    const basis *bu = &s->along[U], *bv = &s->along[V];
    vec net[bu->width * bv->width];
    double arc = bu->term_count > 1 ? sweep_on(bu, &bu->terms[1], piece[U]) : 0;
    gather_net(s, piece, net);
    vecf origin = center_net(s, piece, arc, net);

    double shrink = 1 / (double)origin[3];
    words[0] = origin * (vecf){1, 1, 1, flip ? -1.0F : 1.0F};
    words[1] = (vecf){(float)bu->width, (float)bv->terms->degree, (float)(bv->term_count - 1), (float)arc};
    words += PATCH_HEADER;

    const vec *next = net;
    for (const term *m = bv->terms; m < bv->terms + bv->term_count; m++) {
        if (m > bv->terms) {
            write_extra_header(bv, m, piece[V], words);
            words += EXTRA_HEADER;
        }
        for (int left = term_width(m) * bu->width; left--;)
            *words++ = narrow(*next++ * (vec){shrink, shrink, shrink, 1});
    }
}
