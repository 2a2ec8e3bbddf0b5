/* A ray finds a face among the triangles that are drawn, and Newton's method then takes it to the surface itself. */
#include "engine/render/parts/pick.h"
#include "engine/brep/figures.h"
#include "engine/brep/integrate.h"
#include "engine/render/view.h"

enum { NEWTON_STEPS = 12, MOST_SEEDS = 250000 };

#define COARSE_TOLERANCE 1e-2 /* of a face, for a mesh that only tells which piece of it was hit */

typedef struct {
    vec start, way;
    double from, to; /* the stretch that is seen */
} ray;

typedef struct {
    const seen_instance *instance;
    double along;
    uint32_t source;
    bool is_cut;
} hit;

static ray ray_through(const sight *s, double x, double y) {
    motion axes = view_axes(s->view);
    double pixel = s->view->height / s->camera.height;
    ray r = {axes.row[0] * ((x - s->camera.width / 2) * pixel) - axes.row[1] * ((y - s->camera.height / 2) * pixel),
             -axes.row[2], -INFINITY, INFINITY};
    if (!s->view->parallel) {
        r.way = unit(r.start - axes.row[2] / norm(s->depth));
        r.from = (s->constants.nearest - 1) / dot(s->depth, r.way);
    }

    double height = above(s->section, r.start), climb = dot(s->section, r.way);
    if (climb < 0)
        r.from = most(r.from, -height / climb);
    else if (climb > 0 || height > 0)
        r.to = climb > 0 ? -height / climb : -INFINITY;
    return r;
}

static ray ray_before(ray r, const motion *m) {
    motion back = motion_undone(m);
    return (ray){moved(&back, r.start), turned(&back, r.way), r.from, r.to};
}

/* Infinity if it misses. */
static double along_to_triangle(const ray *r, const facets *f, size_t triangle, bool *is_back) {
    vec p[3];
    for (size_t k = 0; k < 3; k++)
        p[k] = widen(facet_corner(f, 3 * triangle + k)) - r->start;
    double a = dot(cross(p[1], p[2]), r->way), b = dot(cross(p[2], p[0]), r->way), c = dot(cross(p[0], p[1]), r->way);
    if ((least(least(a, b), c) < 0 && most(most(a, b), c) > 0) || a + b + c == 0)
        return INFINITY;

    double along = dot(p[0] * a + p[1] * b + p[2] * c, r->way) / (a + b + c);
    *is_back = a + b + c > 0;
    return along >= r->from && along <= r->to ? along : INFINITY;
}

static hit hit_instance(const ray *whole, const seen_instance *own) {
    const facets *f = own->facets;
    ray r = ray_before(*whole, &own->motion);
    hit first = {.instance = own, INFINITY};
    for (size_t i = 0; i < f->clusters.count; i++) {
        const cluster *near = &f->clusters.at[i];
        if (norm(cross(widen(near->ball) - r.start, r.way)) > 1.001 * near->ball[3])
            continue;
        for (size_t k = near->first; k < near->first + near->count; k++) {
            bool is_back = false;
            double along = along_to_triangle(&r, f, k, &is_back);
            if (along < first.along)
                first = (hit){own, along, f->vertices.at[f->indices.at[3 * k]].face, is_back};
        }
    }

    /* A ray that first meets the inside of a solid came in through its cut. */
    first.is_cut = first.is_cut && own->is_cut && f->is_closed;
    first.along = first.is_cut ? r.from : first.along;
    return first;
}

typedef struct {
    const mesh_face *face;
    uv at;
    double distance;
} foot;

static const surface *stated_surface(const mesh_face *f) {
    return f->stated ? f->stated : f->surface;
}

static foot foot_on(const mesh_face *f, vec point, size_t most_seeds) {
    const surface *s = stated_surface(f);
    const rect *within = s == f->surface ? &f->within : &UNIT_RECT;
    double counts[2] = {6.0 + 4 * s->along[U].pieces, 6.0 + 4 * s->along[V].pieces};
    double thinning = least(sqrt((double)most_seeds / (counts[U] * counts[V])), 1);
    int rows = (int)ceil(counts[U] * thinning), columns = (int)ceil(counts[V] * thinning);

    foot best = {f, .distance = INFINITY};
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            uv at = rect_point(within, (i + 0.5) / rows, (j + 0.5) / columns);
            double distance = norm(surface_at(s, at) - point);
            best = distance < best.distance ? (foot){f, at, distance} : best;
        }

    best.at = surface_project(s, within, point, best.at);
    best.distance = norm(surface_at(s, best.at) - point);
    return best;
}

/* Where the ray only grazes the surface, this is the nearest point to it. */
static void settle(const ray *r, double along, double tolerance, const foot *start, vec *point, vec *normal) {
    const mesh_face *f = start->face;
    const surface *s = stated_surface(f);
    const rect *within = s == f->surface ? &f->within : &UNIT_RECT;
    uv at = start->at;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        *normal = surface_normal(s, within, at, point) * (f->flip ? -1.0 : 1.0);
        double next = dot(*point - r->start, *normal) / dot(r->way, *normal);
        if (!(fabs(next - along) < 100 * tolerance))
            return;
        at = surface_project(s, within, r->start + r->way * next, at);
    }
}

/* A surface that is cut at its creases counts whole, and without its copies and caps. */
static double area_of(task *t, const plan *p, const face *picked) {
    double area = 0;
    for (const body_plan *b = p->bodies.at; b < p->bodies.at + p->bodies.count; b++)
        for (const face *f = b->body->faces.at; f < b->body->faces.at + b->body->faces.count; f++)
            if ((f->stated ? f->stated : f->surface) == (picked->stated ? picked->stated : picked->surface))
                area += integrate_face(t, b->body, f).skin.mass;
    return area;
}

static batten_pick describe_kind(const face *f, const vec *point) {
    batten_face_info info = {0};
    describe_face_kind(f, &info);
    batten_pick pick = {.kind = info.kind, .radius = info.radius, .tube_radius = info.tube_radius};
    if (info.kind == BATTEN_FACE_CONE)
        pick.radius = norm(cross(*point - load3(info.origin), load3(info.axis)));
    return pick;
}

/* That of the triangle whose plane is nearest, among those that the point lies over. */
static vec facet_normal_at(const part_mesh *m, const vec *point) {
    vec best = {0, 0, 1, 0};
    double nearest = INFINITY;
    for (size_t i = 0; i < m->triangle_count; i++) {
        vec corners[3];
        for (int k = 0; k < 3; k++)
            corners[k] = position_of(&m->vertices[m->triangles[i][k]]) - *point;
        vec normal = unit(cross(corners[1] - corners[0], corners[2] - corners[0]));
        double distance = fabs(dot(normal, corners[0]));
        for (int k = 0; k < 3; k++)
            distance += most(dot(cross(unit(corners[(k + 1) % 3] - corners[k]), corners[k]), normal), 0);
        best = distance < nearest ? normal : best;
        nearest = least(distance, nearest);
    }
    return best;
}

/* In the part's own frame. */
static batten_pick describe_face(task *t, const exhibit *e, const hit *h, const ray *r) {
    part alone = {e->model, .sources = &h->source, 1};
    double size = accuracy_of_part(&alone).size;
    part_mesh m = mesh_alone(t, e->engine, &alone, (mesh_limits){.tolerance = COARSE_TOLERANCE * size});

    vec point = r->start + r->way * h->along, normal = -r->way;
    foot best = {.distance = INFINITY};
    const face *picked = NULL;
    for (const body_plan *b = m.plan.bodies.at; b < m.plan.bodies.at + m.plan.bodies.count; b++)
        for (size_t i = 0; i < b->face_count; i++) {
            size_t seeds = MOST_SEEDS / (b->face_count * m.plan.bodies.count) + 1;
            foot own = b->faces[i].surface ? foot_on(&b->faces[i], point, seeds) : (foot){0};
            picked = own.distance < best.distance ? &b->body->faces.at[i] : picked;
            best = own.distance < best.distance ? own : best;
        }

    batten_pick pick = {.kind = BATTEN_FACE_FREE_FORM};
    if (best.face)
        settle(r, h->along, h->instance->facets->distance, &best, &point, &normal);
    else if (picked)
        normal = facet_normal_at(&m, &point);
    if (picked) {
        pick = describe_kind(picked, &point);
        pick.area = area_of(t, &m.plan, picked);
    }
    pick.face = h->source;
    store3(pick.point, point);
    store3(pick.normal, dot(normal, r->way) > 0 ? -normal : normal);
    return pick;
}

static batten_pick describe_cut(const sight *s, const hit *h, const ray *r) {
    vec plane = plane_before(s->section, &h->instance->motion);
    batten_pick pick = {.kind = BATTEN_FACE_CUT};
    store3(pick.point, r->start + r->way * h->along + plane * s->section_inset);
    store3(pick.normal, plane);
    return pick;
}

batten_pick pick_at(task *t, const exhibit *e, const sight *s, const seen_list *seen, double x, double y) {
    ray whole = ray_through(s, x, y);
    hit first = {.along = INFINITY};
    for (size_t i = 0; i < seen->count; i++) {
        hit own = hit_instance(&whole, &seen->at[i]);
        first = own.along < first.along ? own : first;
    }
    if (!first.instance)
        return (batten_pick){0};

    ray r = ray_before(whole, &first.instance->motion);
    batten_pick pick = first.is_cut ? describe_cut(s, &first, &r) : describe_face(t, e, &first, &r);
    const shown_part *shown = &e->shown.parts.at[first.instance->part];
    pick.part = shown->part.number;
    pick.instance = first.instance->instance;

    motion place = part_placement(e->model, pick.part, pick.instance - shown->first_instance);
    store3(pick.shown, moved(&first.instance->motion, load3(pick.point)) + load3(s->view->target));
    store3(pick.point, moved(&place, load3(pick.point)));
    store3(pick.normal, turned(&place, load3(pick.normal)));
    return pick;
}
