/* An untrimmed surface is cut at its creases, and the pieces are later joined like any other neighbours. */
#include "engine/plan/shape/faces.h"
#include "engine/plan/shape/side.h"
#include "engine/plan/shape/simplify.h"
#include "engine/plan/shape/trims.h"
#include "geom/bend.h"
#include "geom/crease.h"

#include <string.h>

enum {
    MOST_PIECES = 16, /* along each side of an untrimmed face, which bounds the memory of its triangulation */
    MOST_PIECES_FOR_EXCHANGE = 256,
    SOURCES_AT_ONCE = 16 /* that a thread takes */
};

/* How far a surface may be from a simpler one that takes its place, as a share of the tolerance. */
#define LIKENESS 5e-4
#define NARROWEST_FACE 1e-5 /* in its surface's parameters */

static bool is_plane(const surface *s, double slack) {
    bool is_bilinear = basis_is_line(&s->along[U]) && basis_is_line(&s->along[V]) && !s->rational;
    return is_bilinear && norm(s->net[0] - s->net[1] - s->net[2] + s->net[3]) < slack;
}

face *add_face(task *t, shape *sh, const face *f) {
    PUSH(t, sh->faces, *f);
    face *added = &sh->faces.at[sh->faces.count - 1];
    const surface *s = f->surface;
    double slack = LIKENESS * sh->accuracy.tolerance;

    revolved found;
    if (is_plane(s, 2 * slack)) {
        added->kind = PLANE;
        vec normal = cross(s->net[2] - s->net[0], s->net[1] - s->net[0]);
        added->normal = narrow(norm(normal) > 0 ? unit(normal) : (vec){0, 0, 1, 0});
    } else if (find_revolved(s, &f->within, slack, &found)) {
        added->kind = found.arc == 0 ? CONE : TORUS;
        added->revolved = duplicate(t, &found, 1, sizeof found);
    } else {
        added->kind = FREE_FORM;
    }
    return added;
}

static bool closes_on_itself(const shape *sh, const surface *s, int d) {
    uv ends[2];
    for (int k = 0; k < 2; k++) {
        ends[k].at[d] = k;
        ends[k].at[!d] = 0.4;
    }
    return norm(surface_at(s, ends[0]) - surface_at(s, ends[1])) <= sh->accuracy.join;
}

/* Where to cut an untrimmed surface along d, from 0 to 1. Scratch. */
static number_list find_cuts(task *t, const shape *sh, const surface *s, int d) {
    const basis *b = &s->along[d];
    number_list creases = find_creases(t, s, &UNIT_RECT, d, sh->accuracy.tolerance), cuts = {0};
    if (sh->accuracy.is_for_exchange && !creases.count && closes_on_itself(sh, s, d))
        PUSH_TMP(t, creases, b->pieces > 1 ? b->breaks[b->pieces / 2] : 0.5);
    PUSH_TMP(t, creases, 1);

    int most_pieces = sh->accuracy.is_for_exchange ? MOST_PIECES_FOR_EXCHANGE : MOST_PIECES;
    PUSH_TMP(t, cuts, 0);
    for (size_t i = 0; i < creases.count; i++) {
        int first = basis_piece(b, cuts.at[cuts.count - 1]), pieces = basis_piece_before(b, creases.at[i]) - first + 1;
        for (int k = 1, faces = (pieces + most_pieces - 1) / most_pieces; k < faces; k++)
            PUSH_TMP(t, cuts, b->breaks[first + (int)((int64_t)pieces * k / faces)]);
        PUSH_TMP(t, cuts, creases.at[i]);
    }
    return cuts;
}

/* A face that is narrower than the joining distance is left out, and its neighbours join each other. */
static bool has_area(const shape *sh, const surface *s, const rect *r) {
    enum { PROBES = 5 };
    for (int row = 0; row < PROBES; row++)
        for (int column = 0; column < PROBES; column++) {
            uv p = rect_point(r, fmod(0.43 + 0.2 * row, 1), fmod(0.47 + 0.2 * column, 1));
            tangents at = surface_tangents(s, r, p);
            vec su = at.by[U] * (r->high[U] - r->low[U]), sv = at.by[V] * (r->high[V] - r->low[V]);
            if (norm(cross(su, sv)) > sh->accuracy.join / 4 * most(norm(su), norm(sv)))
                return true;
        }
    return false;
}

static bool is_point(const shape *sh, const surface *s, double u, const double range[2]) {
    vec start = surface_at(s, (uv){{u, range[0]}});
    for (int k = 3; k > 0; k--)
        if (norm(surface_at(s, (uv){{u, mix(range[0], range[1], k / 3.0)}}) - start) > sh->accuracy.join)
            return false;
    return true;
}

/* A strip between two creases of a loft may close up, at a guide or for a stretch, as a plank does at the stem. A face
 * has area throughout, so it is cut where that begins and ends. */
static void cut_at_closures(task *t, const shape *sh, const surface *s, const number_list *strips, number_list *cuts) {
    const basis *b = &s->along[U];
    for (size_t j = 0; j + 1 < strips->count && strips->count > 2; j++) {
        bool was_open = false;
        for (int piece = 0; piece < b->pieces; piece++) {
            bool is_open =
                has_area(sh, s, &(rect){{b->breaks[piece], strips->at[j]}, {b->breaks[piece + 1], strips->at[j + 1]}});
            bool is_pinched = is_open && is_point(sh, s, b->breaks[piece], strips->at + j);
            if (piece && (is_open != was_open || is_pinched))
                PUSH_TMP(t, *cuts, b->breaks[piece]);
            was_open = is_open;
        }
    }
    cuts->count = sort_distinct(cuts->at, cuts->count, 0);
}

/* The spans of a plain spline from one break to another, with their parameter stretched to run from 0 to 1. */
static const surface *magnified(task *t, const surface *s, int d, double from, double to) {
    const basis *b = &s->along[d];
    term own = *b->terms;
    int first = b->spans[basis_piece(b, from)] - own.degree;
    own.count = b->spans[basis_piece_before(b, to)] - first + 1;
    own.knots = NEW_RAW(t, double, own.count + own.degree + 1);
    for (int k = 0; k <= own.count + own.degree; k++)
        own.knots[k] = (b->terms->knots[first + k] - from) / (to - from);

    surface *made = duplicate(t, s, 1, sizeof *s);
    made->along[d] = basis_make(t, &own, 1, NULL, 0);
    size_t rows = (size_t)made->along[U].size, columns = (size_t)made->along[V].size;
    made->net = NEW_RAW(t, vec, rows * columns);
    for (size_t i = 0; i < rows; i++)
        memcpy(made->net + i * columns, s->net + (i + (d == U ? first : 0)) * s->along[V].size + (d == V ? first : 0),
               columns * sizeof(vec));
    return made;
}

static bool is_knot(const basis *b, double at) {
    return at == 1 || b->terms->knots[b->spans[basis_piece(b, at)]] == at;
}

/* Between knots that nearly meet, a face's derivatives would be too large for floats, and its parameters too few. */
static void widen_parameters(task *t, face *f) {
    for (int d = 0; d < 2; d++) {
        const basis *b = &f->surface->along[d];
        double from = f->within.low[d], to = f->within.high[d];
        if (to - from > NARROWEST_FACE || b->term_count > 1 || !is_knot(b, from) || !is_knot(b, to))
            continue;
        f->stated = f->stated ? f->stated : f->surface;
        f->surface = magnified(t, f->surface, d, from, to);
        f->within.low[d] = 0;
        f->within.high[d] = 1;
    }
}

static void add_untrimmed(task *t, shape *sh, face f, const batten_surface *definition) {
    bool caps = definition && definition->caps;
    const surface *stated = f.surface;
    f.surface = simplest_surface(t, stated, LIKENESS * sh->accuracy.tolerance);
    f.stated = f.surface == stated ? NULL : stated;

    number_list u = find_cuts(t, sh, f.surface, U), v = find_cuts(t, sh, f.surface, V);
    if (definition && definition->type == BATTEN_SURFACE_LOFT)
        cut_at_closures(t, sh, f.surface, &v, &u);

    for (size_t i = 0; i + 1 < u.count; i++)
        for (size_t j = 0; j + 1 < v.count; j++) {
            face own = f;
            own.within = (rect){{u.at[i], v.at[j]}, {u.at[i + 1], v.at[j + 1]}};
            widen_parameters(t, &own);
            if (!has_area(sh, own.surface, &own.within))
                continue;

            add_face(t, sh, &own);
            const bool on_border[4] = {j == 0, i + 2 == u.count, j + 2 == v.count, i == 0};
            for (int k = 0; k < 4; k++)
                add_side(t, sh,
                         &(side){.ends = {rect_point(&own.within, k == 1 || k == 2, k >= 2),
                                          rect_point(&own.within, k < 2, k == 1 || k == 2)},
                                 .border = caps && on_border[k] ? k + 1 : 0});
        }
}

/* Creases that are a hairline apart count as one, and whatever lies between them as a tear. */
static void list_creases(task *t, const shape *sh, face *f, int d) {
    number_list found = find_creases(t, f->surface, &f->within, d, sh->accuracy.tolerance);
    if (!found.count)
        return;

    double hairline = HAIRLINE * (f->within.high[d] - f->within.low[d]), before = f->within.low[d];
    size_t kept = 0;
    for (size_t i = 0; i < found.count; i++) {
        double at = found.at[i], beside = at - before < hairline ? before : f->within.high[d];
        if (fabs(at - beside) >= hairline) {
            before = found.at[kept++] = at;
            continue;
        }
        double tear = width_between(f->surface, &f->within, d, least(at, beside), most(at, beside));
        if (tear > LIKENESS * sh->accuracy.tolerance)
            f->doubt = most(f->doubt, tear);
    }
    f->creases[d] = duplicate(t, found.at, kept, sizeof(double));
    f->crease_count[d] = (int)kept;
}

static void add_trimmed(task *t, shape *sh, face f, const sheet *from) {
    const placed_trim *placed = place_trims(t, &sh->accuracy, from);
    fit_to_loops(t, &sh->accuracy, from, placed, &f);
    f.trimmed = true;

    face *added = add_face(t, sh, &f);
    for (int d = 0; d < 2 && added->kind == FREE_FORM; d++)
        list_creases(t, sh, added, d);

    size_t sides_before = sh->sides.count;
    add_loops(t, sh, from, placed);
    if (sh->sides.count == sides_before)
        sh->faces.count--;
}

static void add_sources(task *t, shape *sh, const uint32_t *sources, size_t count) {
    size_t sides = 0;
    for (size_t k = 0; k < count; k++)
        sides += MAX(model_face(sh->part.model, sources[k])->sheets->trim_count, 4);
    RESERVE_IN(t, t->keep, sh->faces, count);
    RESERVE_IN(t, t->keep, sh->sides, sides);

    for (size_t k = 0; k < count; k++) {
        const item *it = model_face(sh->part.model, sources[k]);
        for (const sheet *from = it->sheets; from < it->sheets + it->sheet_count; from++) {
            size_t mark = scratch_mark(t);
            face f = {.surface = &from->surface, .flip = from->flip, .source = sources[k]};
            if (from->trim_count)
                add_trimmed(t, sh, f, from);
            else
                add_untrimmed(t, sh, f, it->guides ? NULL : &it->as.surface);
            scratch_release(t, mark);
        }
    }
}

typedef struct {
    const shape *whole;
    shape *shares;
} gathering;

static void add_share(task *t, void *argument, size_t share) {
    const gathering *g = argument;
    const part *p = &g->whole->part;
    size_t first = share * SOURCES_AT_ONCE;
    g->shares[share] = *g->whole;
    add_sources(t, &g->shares[share], p->sources + first, MIN(SOURCES_AT_ONCE, p->source_count - first));
}

void add_faces(task *t, shape *sh) {
    size_t count = (sh->part.source_count + SOURCES_AT_ONCE - 1) / SOURCES_AT_ONCE, faces = 0, sides = 0;
    if (count == 1) {
        add_sources(t, sh, sh->part.sources, sh->part.source_count);
        return;
    }

    gathering g = {sh, TMP_RAW(t, shape, count)};
    parallel_for(t, count, add_share, &g);
    for (size_t i = 0; i < count; i++) {
        faces += g.shares[i].faces.count;
        sides += g.shares[i].sides.count;
    }
    RESERVE_IN(t, t->keep, sh->faces, faces + 1);
    RESERVE_IN(t, t->keep, sh->sides, sides + 1);

    for (shape *own = g.shares; own < g.shares + count; own++) {
        for (size_t i = 0; i < own->sides.count; i++) {
            sh->sides.at[sh->sides.count] = own->sides.at[i];
            sh->sides.at[sh->sides.count++].face += (int)sh->faces.count;
        }
        memcpy(sh->faces.at + sh->faces.count, own->faces.at, own->faces.count * sizeof(face));
        sh->faces.count += own->faces.count;
        release(t, own->sides.at);
        release(t, own->faces.at);
    }
    release(t, g.shares);
}
