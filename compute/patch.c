/* Writing a piece of a surface as a patch (shaders/layout.h). */
#include "compute/job.h"

#include <string.h>

size_t patch_size(const surface *s) {
    const basis *v = &s->along[V];
    return PATCH_HEADER + EXTRA_HEADER * ((size_t)v->term_count - 1) + (size_t)s->along[U].width * v->width;
}

static int extra_kind(const term *m) {
    if (m->kind == TERM_RATIONAL)
        return EXTRA_RATIONAL;
    return m->kind == TERM_ARC ? EXTRA_ARC : EXTRA_WAVE;
}

patch_class patch_class_of(const surface *s) {
    int extras = s->along[U].term_count > 1 ? ARC_ALONG_U : 0;
    for (int i = 1; i < s->along[V].term_count; i++)
        extras |= extra_kind(&s->along[V].terms[i]);

    int rows = s->along[U].width, degree = s->along[V].terms[0].degree;
    bool is_square = !extras && degree == rows - 1;
    return (patch_class){(uint8_t)rows, (uint8_t)(is_square ? degree : 0), s->rational, (uint8_t)extras};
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

WIDEST void patch_write(const surface *s, const int piece[2], bool flip, vecf *words) {
    const basis *bu = &s->along[U], *bv = &s->along[V];
    int wu = bu->width, wv = bv->width, rows[wu], columns[wv];
    int places[2] = {bu->terms[0].degree + 1, bv->terms[0].degree + 1};
    double matrix_u[matrix_size(bu)], matrix_v[matrix_size(bv)];
    restating ru = {bu, piece[U], matrix_u}, rv = {bv, piece[V], matrix_v};
    find_matrices(&ru);
    find_matrices(&rv);
    basis_columns(bu, piece[U], rows);
    basis_columns(bv, piece[V], columns);
    vec net[wv][wu];
    for (int j = 0; j < wv; j++) {
        for (int i = 0; i < wu; i++)
            net[j][i] = s->net[(size_t)rows[i] * bv->size + columns[j]];
        restate(&ru, net[j], 1);
    }
    for (int i = 0; i < wu; i++)
        restate(&rv, &net[0][i], (size_t)wu);
    vec center = (net[0][0] + net[places[V] - 1][places[U] - 1] + net[0][places[U] - 1] + net[places[V] - 1][0]) / 4;
    double weight = s->rational ? center[3] : 1, size = 0;
    center /= weight;
    center[3] = 0;
    words[0] = narrow(center);
    double length_u = bu->breaks[piece[U] + 1] - bu->breaks[piece[U]],
           length_v = bv->breaks[piece[V] + 1] - bv->breaks[piece[V]];
    double arc = bu->term_count > 1 ? bu->terms[1].sweep * length_u : 0;
    for (int k = 0, j = 0; k < bv->term_count; k++)
        for (int end = j + term_width(&bv->terms[k]); j < end; j++)
            for (int i = 0; i < wu; i++) {
                net[j][i] /= weight;
                double share = s->rational ? net[j][i][3] : !k && i < places[U];
                double reach = (i < places[U] ? 1 : fabs(arc) / 2) *
                               (bv->terms[k].kind == TERM_ARC ? fabs(bv->terms[k].sweep) * length_v / 2 : 1);
                vec arm = net[j][i] - center * share;
                size = most(size, dot(arm, arm) * reach * reach);
                net[j][i] -= widen(words[0]) * share;
            }
    int exponent;
    frexp(most(sqrt(size), 1e-30), &exponent);
    double scale = ldexp(1, exponent - 1);
    vec shrink = {1 / scale, 1 / scale, 1 / scale, 1};
    words[0][3] = (float)(flip ? -scale : scale);
    words[1] = (vecf){(float)wu, (float)(places[V] - 1), (float)(bv->term_count - 1), (float)arc};
    words += PATCH_HEADER;
    for (int k = 0, j = 0; k < bv->term_count; k++) {
        if (k) {
            write_extra_header(bv, &bv->terms[k], piece[V], words);
            words += EXTRA_HEADER;
        }
        for (int end = j + term_width(&bv->terms[k]); j < end; j++)
            for (int i = 0; i < wu; i++)
                *words++ = narrow(net[j][i] * shrink);
    }
}
