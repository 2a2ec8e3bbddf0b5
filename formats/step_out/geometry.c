#include "formats/step_out/geometry.h"
#include "engine/brep/figures.h"
#include "engine/brep/side.h"
#include "formats/cad/fit.h"

/* How near an edge has to be to a line or a circle to be written as one, and to its fit, as a share of the part. */
#define EDGE_FIT 2e-8

static int add_moved_frame(step_writer *w, const motion *m, const vec frame[3]) {
    vec origin = moved(m, frame[0]), z = turned(m, frame[1]), x = turned(m, frame[2]);
    return add_frame(w, &origin, &z, &x);
}

static step_geometry add_plane(step_writer *w, const face *f, const motion *m) {
    vec point, normal = surface_normal(f->surface, &f->within, rect_point(&f->within, 0.5, 0.5), &point);
    return (step_geometry){
        add_entity(w, "PLANE('',#)", add_moved_frame(w, m, (vec[]){point, normal, perpendicular(normal)})), true};
}

/* STEP's cylinders, cones, spheres and tori face away from their axis or their core. Returns no entity for a shape
 * that few programs take: a torus that crosses its axis. */
static step_geometry add_revolved(step_writer *w, const face *f, const motion *m) {
    const revolved *r = f->revolved;
    double seam = r->sweep * f->within.low[V], u = (f->within.low[U] + f->within.high[U]) / 2;
    vec x = r->x * cos(seam) + r->y * sin(seam), point;
    vec normal = surface_normal(f->surface, &f->within, (uv){{u, f->within.low[V]}}, &point);

    if (f->kind == CONE) {
        double radius = r->radius[0] + r->radius[1] * u, angle = atan2(fabs(r->radius[1]), fabs(r->height[1]));
        if (angle > M_PI_2 - 1e-9)
            return add_plane(w, f, m);
        vec axis = r->radius[1] * r->height[1] < 0 ? -r->axis : r->axis, outward = radius < 0 ? -x : x;
        int frame =
            add_moved_frame(w, m, (vec[]){r->center + r->axis * (r->height[0] + r->height[1] * u), axis, outward});
        return (step_geometry){angle < 1e-12 ? add_entity(w, "CYLINDRICAL_SURFACE('',#,%)", frame, fabs(radius))
                                             : add_entity(w, "CONICAL_SURFACE('',#,%,%)", frame, fabs(radius), angle),
                               dot(normal, outward) > 0};
    }

    double major = r->radius[0], minor = hypot(r->radius[1], r->height[1]);
    bool is_sphere = fabs(major) < 1e-9 * minor;
    if (!is_sphere && major <= minor * (1 + 1e-6))
        return (step_geometry){0};
    vec center = r->center + r->axis * r->height[0];
    int frame = add_moved_frame(w, m, (vec[]){center, r->axis, x});
    return (step_geometry){is_sphere ? add_entity(w, "SPHERICAL_SURFACE('',#,%)", frame, minor)
                                     : add_entity(w, "TOROIDAL_SURFACE('',#,%,%)", frame, major, minor),
                           dot(normal, point - center - x * major) > 0};
}

step_geometry add_face_surface(step_writer *w, const face *f, const motion *m) {
    if (f->kind == PLANE)
        return add_plane(w, f, m);
    step_geometry analytic = f->kind == FREE_FORM ? (step_geometry){0} : add_revolved(w, f, m);
    if (analytic.entity)
        return analytic;

    size_t mark = scratch_mark(w->task);
    nurbs patch = nurbs_of_surface(w->task, f->surface, &f->within, HIGHEST_STEP_DEGREE);
    step_geometry made = {add_nurbs(w, &patch, m), !mirrors(m)};
    scratch_release(w->task, mark);
    return made;
}

bool is_collapsed(const body *bd, const side *s) {
    return s->pole || edge_of(bd, s)->pole;
}

/* An edge as one of its sides gives it, and points along that. */
typedef struct {
    const body *body;
    const side *side;
    vec *points;
    size_t count;
    double allowed;
} probed_edge;

/* Returns 0 unless it is a line or a circle. */
static int try_simple_curve(step_writer *w, const probed_edge *e, const motion *m) {
    batten_edge_curve found = recognise_curve(e->points, e->count, e->allowed);
    vec origin = load3(found.origin), axis = load3(found.axis);
    if (found.kind == BATTEN_EDGE_CIRCLE) {
        int frame = add_moved_frame(w, m, (vec[]){origin, mirrors(m) ? -axis : axis, e->points[0] - origin});
        return add_entity(w, "CIRCLE('',#,%)", frame, found.radius);
    }
    if (found.kind != BATTEN_EDGE_LINE)
        return 0;

    vec start = moved(m, origin), along = turned(m, axis);
    int point = add_point(w, &start), vector = add_entity(w, "VECTOR('',#,1.)", add_direction(w, &along));
    return add_entity(w, "LINE('',#,#)", point, vector);
}

/* The direction along which a side runs, if it is a line of constant u or v, and else -1. */
static int iso_direction(const side *s) {
    bool is_straight = !s->curve || basis_is_line(&s->curve->basis);
    for (int d = 0; d < 2 && is_straight; d++)
        if (fabs(s->ends[0].at[!d] - s->ends[1].at[!d]) < 1e-12 * fabs(s->ends[0].at[d] - s->ends[1].at[d]))
            return d;
    return -1;
}

static bool is_exact(const body *bd, const side *s) {
    return iso_direction(s) >= 0 || (face_of(bd, s)->kind == PLANE && s->curve);
}

static step_geometry add_exact_curve(step_writer *w, const body *bd, const side *s, const motion *m) {
    const surface *on = face_of(bd, s)->surface;
    int d = iso_direction(s);
    curve in_space;
    double range[2] = {s->range[0], s->range[1]};
    if (d >= 0) {
        in_space = surface_iso(w->task, on, d, s->ends[0].at[!d]);
        range[0] = s->ends[0].at[d];
        range[1] = s->ends[1].at[d];
    } else {
        vec origin = plane_at(on, s->shift), by_u = on->net[2] - on->net[0], by_v = on->net[1] - on->net[0];
        motion lift;
        for (int k = 0; k < 3; k++)
            lift.row[k] = (vec){by_u[k], by_v[k], 0, origin[k]};
        in_space = curve_moved(w->task, s->curve, &lift);
    }

    nurbs part =
        nurbs_of_curve(w->task, &in_space, least(range[0], range[1]), most(range[0], range[1]), HIGHEST_STEP_DEGREE);
    return (step_geometry){add_nurbs(w, &part, m), range[0] < range[1]};
}

static void sample_edge(task *t, void *context, double s, const fit_sample *before, fit_sample *made) {
    (void)t, (void)before;
    const probed_edge *e = context;
    *made = (fit_sample){side_point(e->body, e->side, s), {1, 1, 1, 0}, 10 * e->allowed};
}

static int add_fitted_curve(step_writer *w, probed_edge *e, const motion *m) {
    number_list breaks = side_probes(w->task, e->body, e->side, 1);
    batten_curve fitted = fit_spline(w->task, &(fit_source){sample_edge, e, breaks.at, breaks.count});
    curve built = build_curve(w->task, &fitted);
    nurbs whole = nurbs_of_curve(w->task, &built, 0, 1, HIGHEST_STEP_DEGREE);
    return add_nurbs(w, &whole, m);
}

static probed_edge probe_edge(task *t, const body *bd, const edge *e) {
    enum { PROBES_IN_PIECE = 9 };
    probed_edge probed = {bd, first_use(bd, e), .allowed = EDGE_FIT * bd->extent.size};
    for (const side *s = probed.side; s && !is_exact(bd, probed.side); s = next_use(bd, s))
        probed.side = is_exact(bd, s) ? s : probed.side;

    number_list probes = side_probes(t, bd, probed.side, PROBES_IN_PIECE);
    probed.points = TMP_RAW(t, vec, probes.count);
    for (; probed.count < probes.count; probed.count++)
        probed.points[probed.count] = side_point(bd, probed.side, probes.at[probed.count]);
    return probed;
}

step_geometry add_edge_curve(step_writer *w, const body *bd, const edge *e, const motion *m) {
    task *t = w->task;
    size_t mark = scratch_mark(t);
    pool *outer = keep_briefly(t);
    probed_edge probed = probe_edge(t, bd, e);

    step_geometry made = {try_simple_curve(w, &probed, m), true};
    if (!made.entity && is_exact(bd, probed.side))
        made = add_exact_curve(w, bd, probed.side, m);
    if (!made.entity)
        made.entity = add_fitted_curve(w, &probed, m);
    made.same_sense ^= probed.side->backwards;

    t->keep = outer;
    scratch_release(t, mark);
    return made;
}
