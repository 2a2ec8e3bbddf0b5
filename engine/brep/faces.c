/* An untrimmed surface is cut at its creases, and the pieces are later joined like any other neighbours. */
#include "engine/brep/faces.h"
#include "engine/brep/facets.h"
#include "engine/brep/side.h"
#include "engine/brep/simplify.h"
#include "engine/brep/trims.h"
#include "geom/bend.h"
#include "geom/crease.h"

#include <string.h>

enum {
    PATCH_PIECES = 16, /* along each side, at most */
    PANEL_PIECES = 256,
    SOURCES_AT_ONCE = 16 /* that a thread takes */
};

/* A crease is an edge if it would matter at this tolerance, as a share of the body. A slighter one is only refined. */
#define CREASE_TOLERANCE 1e-4
#define NARROWEST_FACE 1e-5 /* in its surface's parameters */

static bool is_plane(const surface *s, double slack) {
    bool is_bilinear = basis_is_line(&s->along[U]) && basis_is_line(&s->along[V]) && !s->rational;
    return is_bilinear && norm(s->net[0] - s->net[1] - s->net[2] + s->net[3]) < slack;
}

face *add_face(task *t, body *bd, const face *f) {
    PUSH(t, bd->faces, *f);
    face *added = &bd->faces.at[bd->faces.count - 1];
    const surface *s = f->surface;
    double slack = LIKENESS * bd->extent.size;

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

static bool closes_on_itself(const body *bd, const surface *s, int d) {
    uv ends[2];
    for (int k = 0; k < 2; k++) {
        ends[k].at[d] = k;
        ends[k].at[!d] = 0.4;
    }
    return norm(surface_at(s, ends[0]) - surface_at(s, ends[1])) <= bd->join;
}

/* Adds cuts at knots, evenly up to `to`, that leave so many pieces between them at most. Scratch. */
static void add_even_cuts(task *t, const basis *b, double to, int max_pieces, number_list *cuts) {
    int first = basis_piece(b, cuts->at[cuts->count - 1]), pieces = basis_piece_before(b, to) - first + 1;
    for (int k = 1, count = (pieces + max_pieces - 1) / max_pieces; k < count; k++)
        PUSH_TMP(t, *cuts, b->breaks[first + (int)((int64_t)pieces * k / count)]);
    PUSH_TMP(t, *cuts, to);
}

static number_list cut_finer(task *t, const basis *b, const number_list *coarse, int max_pieces) {
    number_list cuts = {0};
    PUSH_TMP(t, cuts, 0);
    for (size_t i = 1; i < coarse->count; i++)
        add_even_cuts(t, b, coarse->at[i], max_pieces, &cuts);
    return cuts;
}

/* Where faces, panels and patches begin and end along one direction, from 0 to 1. Each list has those before it. */
typedef struct {
    number_list at[STARTS_PATCH + 1];
} cut_lists;

static number_list cuts_at_creases(task *t, const body *bd, const surface *s, int d) {
    number_list cuts = find_creases(t, s, &UNIT_RECT, d, CREASE_TOLERANCE * bd->extent.size);
    PUSH_TMP(t, cuts, 0);
    PUSH_TMP(t, cuts, 1);
    cuts.count = sort_distinct(cuts.at, cuts.count, 0);
    return cuts;
}

static cut_lists cut_faces(task *t, const body *bd, const surface *s, int d, number_list faces) {
    const basis *b = &s->along[d];
    double halves[] = {0, b->pieces > 1 ? b->breaks[b->pieces / 2] : 0.5, 1};
    bool is_halved = faces.count == 2 && closes_on_itself(bd, s, d);
    number_list panels = cut_finer(t, b, is_halved ? &(number_list){halves, 3, 3} : &faces, PANEL_PIECES);
    return (cut_lists){{faces, panels, cut_finer(t, b, &panels, PATCH_PIECES)}};
}

/* A face that is narrower than the joining distance is left out, and its neighbours join each other. */
static bool has_area(const body *bd, const surface *s, const rect *r) {
    enum { PROBES = 5 };
    for (int row = 0; row < PROBES; row++)
        for (int column = 0; column < PROBES; column++) {
            uv p = rect_point(r, fmod(0.43 + 0.2 * row, 1), fmod(0.47 + 0.2 * column, 1));
            tangents at = surface_tangents(s, r, p);
            vec su = at.by[U] * (r->high[U] - r->low[U]), sv = at.by[V] * (r->high[V] - r->low[V]);
            if (norm(cross(su, sv)) > bd->join / 4 * most(norm(su), norm(sv)))
                return true;
        }
    return false;
}

static bool is_point(const body *bd, const surface *s, double u, const double range[2]) {
    vec start = surface_at(s, (uv){{u, range[0]}});
    for (int k = 3; k > 0; k--)
        if (norm(surface_at(s, (uv){{u, mix(range[0], range[1], k / 3.0)}}) - start) > bd->join)
            return false;
    return true;
}

/* A strip between two creases of a loft may close up, at a guide or for a stretch, as a plank does at the stem. A face
 * has area throughout, so it is cut where that begins and ends. */
static void cut_at_closures(task *t, const body *bd, const surface *s, const number_list *strips, number_list *cuts) {
    const basis *b = &s->along[U];
    for (size_t j = 0; j + 1 < strips->count && strips->count > 2; j++) {
        bool was_open = false;
        for (int piece = 0; piece < b->pieces; piece++) {
            bool is_open =
                has_area(bd, s, &(rect){{b->breaks[piece], strips->at[j]}, {b->breaks[piece + 1], strips->at[j + 1]}});
            bool is_pinched = is_open && is_point(bd, s, b->breaks[piece], strips->at + j);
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

typedef struct {
    body *body;
    face like;
    bool caps;
    cut_lists cuts[2];
    rect whole;      /* the face that is being added */
    face_start next; /* what the next patch starts */
} cutting;

static void add_patch(task *t, cutting *c, rect r) {
    face own = c->like;
    own.within = r;
    widen_parameters(t, &own);
    if (!has_area(c->body, own.surface, &own.within))
        return;

    /* The patches of a panel have to be on one surface. */
    bool stands_apart = own.surface != c->like.surface;
    own.start = stands_apart ? MIN(c->next, STARTS_PANEL) : c->next;
    c->next = stands_apart ? STARTS_PANEL : STARTS_PATCH;
    add_face(t, c->body, &own);

    const double places[4] = {r.low[V], r.high[U], r.high[V], r.low[U]};
    const double of_face[4] = {c->whole.low[V], c->whole.high[U], c->whole.high[V], c->whole.low[U]};
    for (int k = 0; k < 4; k++) {
        bool on_border = places[k] == (k == 1 || k == 2);
        add_side(t, c->body,
                 &(side){.ends = {rect_point(&own.within, k == 1 || k == 2, k >= 2),
                                  rect_point(&own.within, k < 2, k == 1 || k == 2)},
                         .border = (uint8_t)(c->caps && on_border ? k + 1 : 0),
                         .is_cut = places[k] != of_face[k]});
    }
}

/* Adds the faces, the panels or the patches that lie in a rectangle. */
static void add_pieces(task *t, cutting *c, const rect *within, face_start level) {
    const number_list *u = &c->cuts[U].at[level], *v = &c->cuts[V].at[level];
    int first_v = interval_of(v->at, (int)v->count, within->low[V]);
    for (int i = interval_of(u->at, (int)u->count, within->low[U]); u->at[i] < within->high[U]; i++)
        for (int j = first_v; v->at[j] < within->high[V]; j++) {
            rect own = {{u->at[i], v->at[j]}, {u->at[i + 1], v->at[j + 1]}};
            c->next = MIN(c->next, level);
            c->whole = level == STARTS_FACE ? own : c->whole;
            if (level == STARTS_PATCH)
                add_patch(t, c, own);
            else
                add_pieces(t, c, &own, level + 1);
        }
}

static void add_untrimmed(task *t, body *bd, face f, const batten_surface *definition) {
    const surface *stated = f.surface;
    f.surface = simplest_surface(t, stated, LIKENESS * bd->extent.size);
    f.stated = f.surface == stated ? NULL : stated;

    cutting c = {bd, f, .caps = definition && definition->caps};
    c.cuts[V] = cut_faces(t, bd, f.surface, V, cuts_at_creases(t, bd, f.surface, V));
    number_list along_u = cuts_at_creases(t, bd, f.surface, U);
    if (definition && definition->type == BATTEN_SURFACE_LOFT)
        cut_at_closures(t, bd, f.surface, &c.cuts[V].at[STARTS_PATCH], &along_u);
    c.cuts[U] = cut_faces(t, bd, f.surface, U, along_u);
    add_pieces(t, &c, &UNIT_RECT, STARTS_FACE);
}

static void add_trimmed(task *t, body *bd, face f, const sheet *from) {
    const placed_trim *placed = place_trims(t, bd, from);
    fit_to_loops(t, bd, from, placed, &f);
    f.trimmed = true;

    add_face(t, bd, &f);
    size_t sides_before = bd->sides.count;
    add_loops(t, bd, from, placed);
    if (bd->sides.count == sides_before)
        bd->faces.count--;
}

static void add_sources(task *t, body *bd, const uint32_t *sources, size_t count) {
    size_t sides = 0;
    for (size_t k = 0; k < count; k++)
        sides += MAX(model_face(bd->model, sources[k])->sheets->trim_count, 4);
    RESERVE_IN(t, t->keep, bd->faces, count);
    RESERVE_IN(t, t->keep, bd->sides, sides);

    for (size_t k = 0; k < count; k++) {
        const item *it = model_face(bd->model, sources[k]);
        for (const sheet *from = it->sheets; from < it->sheets + it->sheet_count; from++) {
            size_t mark = scratch_mark(t);
            face f = {.surface = &from->surface, .flip = from->flip, .source = sources[k]};
            if (from->trim_count)
                add_trimmed(t, bd, f, from);
            else
                add_untrimmed(t, bd, f, it->guides ? NULL : &it->as.surface);
            scratch_release(t, mark);
        }
        if (face_is_mesh(it))
            add_tessellated(t, bd, sources[k]);
    }
}

typedef struct {
    const body *whole;
    const uint32_t *sources;
    size_t source_count;
    body *shares;
} gathering;

static void add_share(task *t, void *argument, size_t share) {
    const gathering *g = argument;
    size_t first = share * SOURCES_AT_ONCE;
    g->shares[share] = *g->whole;
    add_sources(t, &g->shares[share], g->sources + first, MIN(SOURCES_AT_ONCE, g->source_count - first));
}

void add_faces(task *t, body *bd, const uint32_t *sources, size_t source_count) {
    size_t count = (source_count + SOURCES_AT_ONCE - 1) / SOURCES_AT_ONCE, faces = 0, sides = 0;
    if (count == 1) {
        add_sources(t, bd, sources, source_count);
        return;
    }

    gathering g = {bd, sources, source_count, TMP_RAW(t, body, count)};
    parallel_for(t, count, add_share, &g);
    for (size_t i = 0; i < count; i++) {
        faces += g.shares[i].faces.count;
        sides += g.shares[i].sides.count;
    }
    RESERVE_IN(t, t->keep, bd->faces, faces + 1);
    RESERVE_IN(t, t->keep, bd->sides, sides + 1);

    for (body *own = g.shares; own < g.shares + count; own++) {
        for (size_t i = 0; i < own->sides.count; i++) {
            bd->sides.at[bd->sides.count] = own->sides.at[i];
            bd->sides.at[bd->sides.count++].face += (int)bd->faces.count;
        }
        memcpy(bd->faces.at + bd->faces.count, own->faces.at, own->faces.count * sizeof(face));
        bd->faces.count += own->faces.count;
        release(t, own->sides.at);
        release(t, own->faces.at);
    }
    release(t, g.shares);
}
