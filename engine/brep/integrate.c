/* By the divergence theorem, the integral over a solid of a monomial m of degree k is that of m (p . n) / (3 + k) over
 * its faces. By Green's, the integral of F over a face is that of G dv round its loops, where G is F's integral along u
 * from the face's left border; or the same with u and v exchanged, if that crosses fewer pieces. A flat face is a fan
 * of thin triangles instead, from a point to its loops. */
#include "engine/brep/integrate.h"
#include "engine/brep/facets.h"
#include "engine/brep/side.h"
#include "geom/gauss.h"

enum { MAX_HALVINGS = 10, MIN_FINE_PANELS = 4, MAX_FINENESS = 16, MAX_ROUGH_PANELS = 3 };

/* A stretch of a side is halved until that changes less than this share of what it adds, or of the body. */
#define SETTLED 1e-7
#define SETTLED_IN_BODY 1e-11
/* How far off a quick volume may be, as a share of it, for each kind of face. */
static const double rough_errors[] = {
    [PLANE] = 1e-3, [CONE] = 1e-2, [TORUS] = 1e-2, [FREE_FORM] = 0.1, [TESSELLATED] = 0};

void add_moments(moments *sum, const moments *more, double times) {
    sum->mass += more->mass * times;
    sum->first += more->first * times;
    for (int k = 0; k < 3; k++)
        sum->second[k] += more->second[k] * times;
}

moments moved_moments(const moments *m, const motion *by) {
    vec shift = shift_of(by), first = turned(by, m->first);
    moments made = {m->mass, first + shift * m->mass, {{0}}};
    for (int k = 0; k < 3; k++) {
        vec row = m->second[0] * by->row[k][0] + m->second[1] * by->row[k][1] + m->second[2] * by->row[k][2];
        made.second[k] = turned(by, row) + first * shift[k] + shift * made.first[k];
    }
    return made;
}

static void add_integrals(integrals *sum, const integrals *more) {
    add_moments(&sum->skin, &more->skin, 1);
    add_moments(&sum->solid, &more->solid, 1);
}

typedef struct {
    const body *body;
    const face *face;
    bool is_rough; /* only the area and the volume are wanted, and quickly */
    vec hub;       /* of a flat face's fan */
    int along;     /* the parameter that the strips run along */
    int fineness;  /* a factor on their panels */
} integration;

/* A bit of surface at a point, with its outward normal times its area. */
INLINE void add_element(const integration *in, const vec *point, const vec *normal, double area, integrals *sum) {
    vec p = *point - in->body->extent.center;
    double flux = dot(p, *normal);
    sum->solid.mass += flux / 3;
    sum->skin.mass += area;
    if (in->is_rough)
        return;

    sum->skin.first += p * area;
    sum->solid.first += p * (flux / 4);
    for (int k = 0; k < 3; k++) {
        sum->skin.second[k] += p * (p[k] * area);
        sum->solid.second[k] += p * (p[k] * flux / 5);
    }
}

/* The thin triangle from the hub to a step along the boundary. Its area counts against the face if it is turned over.
 */
static void add_spoke(const integration *in, const vec *hub, const vec *point, const vec *step, bool is_turned_over,
                      integrals *sum) {
    vec arm = *point - *hub, normal = cross(arm, *step);
    double area = is_turned_over ? -norm(normal) : norm(normal);
    for (int k = 0; k < gauss_3.count; k++) {
        double out = gauss_3.at[k], weight = out * gauss_3.weights[k];
        vec at = *hub + arm * out, own = normal * weight;
        add_element(in, &at, &own, area * weight, sum);
    }
}

/* The strip from the face's low border to a point. `rise` is its width, which is negative where it leaves the face out.
 */
static void add_strip(const integration *in, uv end, double rise, integrals *sum) {
    const face *f = in->face;
    const int d = in->along;
    const basis *b = &f->surface->along[d];
    const gauss_rule *rule = in->is_rough ? &gauss_3 : &gauss_8;
    int first = basis_piece(b, f->within.low[d]), pieces = MAX(basis_piece_before(b, end.at[d]) - first + 1, 1);
    int stretches = in->is_rough ? 1 : pieces;
    int panels = in->is_rough ? MIN(pieces, MAX_ROUGH_PANELS) : (MIN_FINE_PANELS + pieces - 1) / pieces * in->fineness;
    panels = f->kind == CONE ? 1 : panels;

    for (int stretch = 0; stretch < stretches; stretch++) {
        double from = stretch ? b->breaks[first + stretch] : f->within.low[d];
        double to = stretch + 1 < stretches ? b->breaks[first + stretch + 1] : end.at[d];
        for (int k = 0; k < panels * rule->count && to > from; k++) {
            int panel = k / rule->count, node = k % rule->count;
            uv at = end;
            at.at[d] = mix(from, to, (panel + rule->at[node]) / panels);
            tangents on = surface_tangents(f->surface, &f->within, at);
            double weight = rule->weights[node] * (to - from) / panels * rise;
            vec normal = cross(on.by[U], on.by[V]), outward = normal * (f->flip ? -weight : weight);
            add_element(in, &on.point, &outward, norm(normal) * weight, sum);
        }
    }
}

/* A cap is whatever its ring spans, so its boundary is taken from the faces round it. */
static void add_flat_step(const integration *in, const side *s, double along, double weight, integrals *sum) {
    const face *f = in->face;
    const side *rim = f->cap && s->use ? first_use(in->body, edge_of(in->body, s)) : s;
    bool is_against = rim != s && s->backwards;
    vec point, step = side_tangent(in->body, rim, is_against ? 1 - along : along, &point);
    step *= runs_forward(in->body, s) != is_against ? weight : -weight;
    bool is_turned_over = (dot(cross(point - in->hub, step), widen(f->normal)) < 0) != f->flip;
    add_spoke(in, &in->hub, &point, &step, is_turned_over, sum);
}

static integrals integrate_stretch(const integration *in, const side *s, double from, double to) {
    const gauss_rule *rule = in->is_rough ? &gauss_3 : &gauss_8;
    integrals sum = {0};
    for (int k = 0; k < rule->count; k++) {
        double along = mix(from, to, rule->at[k]), weight = rule->weights[k] * (to - from);
        if (in->face->kind == PLANE) {
            add_flat_step(in, s, along, weight, &sum);
            continue;
        }
        uv rate, at = side_uv_rate(in->body, s, along, &rate);
        add_strip(in, at, rate.at[!in->along] * (s->on_left == (in->along == U) ? weight : -weight), &sum);
    }
    return sum;
}

static void refine_stretch(const integration *in, const side *s, double from, double to, const integrals *whole,
                           int halvings, integrals *sum) {
    double middle = (from + to) / 2, size = in->body->extent.size;
    integrals halves[2] = {integrate_stretch(in, s, from, middle), integrate_stretch(in, s, middle, to)};
    double area = halves[0].skin.mass + halves[1].skin.mass, volume = halves[0].solid.mass + halves[1].solid.mass;
    double change = fabs(area - whole->skin.mass) + fabs(volume - whole->solid.mass) / size;

    bool is_settled = !(change > SETTLED * fabs(area) + SETTLED_IN_BODY * size * size);
    for (int k = 0; k < 2; k++)
        if (is_settled || halvings == MAX_HALVINGS)
            add_integrals(sum, &halves[k]);
        else
            refine_stretch(in, s, k ? middle : from, k ? to : middle, &halves[k], halvings + 1, sum);
}

static int rough_panels(const integration *in, const side *s) {
    int first[2], count[2];
    rect reach = rect_at(s->ends[0]);
    rect_add(&reach, s->ends[1]);
    rect_pieces(in->face->surface, &reach, first, count);
    return MIN(MAX(count[!in->along], s->curve ? s->curve->basis.pieces : 1), 2 * MAX_ROUGH_PANELS);
}

static void add_side_integrals(task *t, const integration *in, const side *s, integrals *sum) {
    /* Most sides are straight, and those along the strips or on the low border add nothing. */
    const int d = in->along;
    bool is_level = s->ends[0].at[!d] == s->ends[1].at[!d];
    bool is_lowest = most(s->ends[0].at[d], s->ends[1].at[d]) <= in->face->within.low[d];
    if (in->face->kind != PLANE && !s->curve && (is_level || is_lowest))
        return;

    if (in->is_rough) {
        for (int k = 0, panels = rough_panels(in, s); k < panels; k++) {
            integrals own = integrate_stretch(in, s, (double)k / panels, (k + 1.0) / panels);
            sum->solid.mass += own.solid.mass;
            sum->skin.mass += own.skin.mass;
        }
        return;
    }

    number_list probes = side_probes(t, in->body, s, 1);
    for (size_t i = 1; i < probes.count; i++) {
        integrals whole = integrate_stretch(in, s, probes.at[i - 1], probes.at[i]);
        refine_stretch(in, s, probes.at[i - 1], probes.at[i], &whole, 0, sum);
    }
    release(t, probes.at);
}

static void add_facets(const integration *in, integrals *sum) {
    const facet_set *own = in->face->facets;
    for (size_t i = 0; i < own->triangle_count; i++) {
        vec hub = facet_point(own, i, 0), from = facet_point(own, i, 1 + in->face->flip);
        vec side_across = facet_point(own, i, 2 - in->face->flip) - from;
        if (in->is_rough) {
            vec normal = cross(from - hub, side_across) / 2;
            add_element(in, &hub, &normal, norm(normal), sum);
            continue;
        }
        for (int k = 0; k < gauss_3.count; k++) {
            vec point = from + side_across * gauss_3.at[k], step = side_across * gauss_3.weights[k];
            add_spoke(in, &hub, &point, &step, false, sum);
        }
    }
}

/* The mean of the corners of a flat face, or of the ring that a cap closes. */
static vec hub_of(const body *bd, const face *f) {
    vec sum = {0};
    for (const side *s = sides_of(bd, f); s < sides_of(bd, f) + f->side_count; s++)
        sum += f->cap ? bd->sides.at[s->corner].points[0] : s->points[0];
    return sum / f->side_count;
}

static int strip_direction(const face *f) {
    if (f->kind != FREE_FORM)
        return U;
    int first[2], count[2];
    rect_pieces(f->surface, &f->within, first, count);
    return count[V] < count[U] ? V : U;
}

/* Of a few strips right across the face. */
static double sample_area(const integration *in) {
    integrals sum = {0};
    for (int k = 0; k < gauss_3.count; k++) {
        uv end = rect_point(&in->face->within, gauss_3.at[k], gauss_3.at[k]);
        end.at[in->along] = in->face->within.high[in->along];
        add_strip(in, end, 1, &sum);
    }
    return sum.skin.mass;
}

/* A piece that turns sharply, as at a wing's nose, needs more panels than most. */
static void choose_fineness(integration *in) {
    for (double area = sample_area(in); in->fineness < MAX_FINENESS;) {
        integration finer = *in;
        finer.fineness *= 2;
        double finer_area = sample_area(&finer);
        if (!(fabs(finer_area - area) > SETTLED * area))
            return;
        *in = finer;
        area = finer_area;
    }
}

static integrals integrate(task *t, const body *bd, const face *f, bool is_rough) {
    integration in = {bd, f, is_rough, f->kind == PLANE ? hub_of(bd, f) : (vec){0}, strip_direction(f), 1};
    integrals sum = {0};
    if (f->kind == TESSELLATED) {
        add_facets(&in, &sum);
        return sum;
    }
    if (f->kind == FREE_FORM && !is_rough)
        choose_fineness(&in);

    for (const side *s = sides_of(bd, f); s < sides_of(bd, f) + f->side_count; s++) {
        add_side_integrals(t, &in, s, &sum);

        /* The theorem needs loops that close exactly. A gap of rounding alone is not worth its strips. */
        side gap = {s->face, .ends = {s->ends[1], bd->sides.at[s->next].ends[0]}, .on_left = s->on_left};
        double width = fabs(gap.ends[1].at[U] - gap.ends[0].at[U]) + fabs(gap.ends[1].at[V] - gap.ends[0].at[V]);
        if (width > (is_rough ? 1e-4 : 1e-10) && !f->cap)
            add_side_integrals(t, &in, &gap, &sum);
    }
    return sum;
}

integrals integrate_face(task *t, const body *bd, const face *f) {
    return integrate(t, bd, f, false);
}

estimate estimate_face(task *t, const body *bd, const face *f) {
    integrals sum = integrate(t, bd, f, true);
    return (estimate){sum.solid.mass, fabs(sum.solid.mass) * rough_errors[f->kind], sum.skin.mass};
}

estimate estimate_flat_face(const body *bd, const face *f, double area) {
    const vec *net = f->surface->net;
    vec normal = cross(net[2] - net[0], net[1] - net[0]);
    double volume = dot(net[0] - bd->extent.center, normal) * area / 3;
    return (estimate){f->flip ? -volume : volume, fabs(volume) * rough_errors[PLANE], norm(normal) * area};
}

typedef struct {
    const body *body;
    size_t first;
    integrals *each;
} summing;

static void integrate_one(task *t, void *argument, size_t index) {
    const summing *s = argument;
    s->each[index] = integrate_face(t, s->body, &s->body->faces.at[s->first + index]);
}

integrals integrate_faces(task *t, const body *bd, size_t first, size_t end) {
    summing s = {bd, first, TMP_RAW(t, integrals, end - first)};
    parallel_for(t, end - first, integrate_one, &s);

    integrals sum = {0};
    for (size_t i = 0; i < end - first; i++)
        add_integrals(&sum, &s.each[i]);
    release(t, s.each);
    return sum;
}
