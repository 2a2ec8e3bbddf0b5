/* A ray finds a face among the triangles that are drawn, and Newton's method then takes it to the surface itself. */
#include "engine/render/parts/pick.h"
#include "engine/render/view.h"

enum { NEWTON_STEPS = 12, MOST_SEEDS = 250000 };

#define AREA_TOLERANCE 1e-5 /* as a share of the face's size */
#define AREA_ANGLE (6 * RADIANS)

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

static void describe_kind(const mesh_face *f, vec point, batten_pick *pick) {
    const revolved *r = f->revolved;
    pick->kind = f->is_plane ? BATTEN_FACE_PLANE : BATTEN_FACE_FREE_FORM;
    if (!r)
        return;

    const double negligible = 1e-6;
    if (r->arc == 0) {
        pick->kind = fabs(r->radius[1]) <= negligible * r->speed ? BATTEN_FACE_CYLINDER : BATTEN_FACE_CONE;
        pick->radius = norm(cross(point - r->center, r->axis));
        if (fabs(r->height[1]) <= negligible * r->speed)
            *pick = (batten_pick){.kind = BATTEN_FACE_PLANE};
        return;
    }

    double tube = hypot(r->radius[1], r->radius[2]);
    bool is_sphere = fabs(r->radius[0]) <= negligible * tube;
    pick->kind = is_sphere ? BATTEN_FACE_SPHERE : BATTEN_FACE_TORUS;
    pick->radius = is_sphere ? tube : fabs(r->radius[0]);
    pick->tube_radius = is_sphere ? 0 : tube;
}

/* A surface that is cut at its creases counts whole, and without its copies and caps. */
static double area_of(const part_mesh *m, const mesh_face *f) {
    double area = 0, normal[3];
    for (size_t i = 0; i < m->triangle_count; i++) {
        const uint32_t *own = m->triangles[i];
        if (stated_surface(m->faces[i]) == stated_surface(f))
            area +=
                facet_cross((const batten_vertex *[]){&m->vertices[own[0]], &m->vertices[own[1]], &m->vertices[own[2]]},
                            normal) /
                2;
    }
    return area;
}

/* In the part's own frame. */
static batten_pick describe_face(task *t, const exhibit *e, const hit *h, const ray *r) {
    part alone = {e->model, 0, &h->source, 1};
    double size = accuracy_of(&alone, &(mesh_limits){0}).size;
    part_mesh m = mesh_alone(t, e->engine, &alone, (mesh_limits){.tolerance = AREA_TOLERANCE * size, AREA_ANGLE});

    vec point = r->start + r->way * h->along, normal = -r->way;
    foot best = {.distance = INFINITY};
    for (size_t i = 0; m.body && i < m.body->face_count; i++) {
        foot own = foot_on(&m.body->faces[i], point, MOST_SEEDS / m.body->face_count + 1);
        best = own.distance < best.distance ? own : best;
    }

    batten_pick pick = {.kind = BATTEN_FACE_FREE_FORM};
    if (best.face) {
        settle(r, h->along, h->instance->facets->distance, &best, &point, &normal);
        describe_kind(best.face, point, &pick);
        pick.area = area_of(&m, best.face);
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
