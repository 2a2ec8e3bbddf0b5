#include "engine/loft/sweep/sweep.h"
#include "engine/loft/body.h"
#include "engine/loft/guides.h"
#include "engine/loft/holes.h"
#include "engine/loft/match.h"
#include "engine/loft/sweep/points.h"
#include "engine/loft/sweep/spine.h"
#include "engine/loft/wall/wall.h"

#include <stdio.h>

enum { MOST_TURNS = 10000, MOST_LEGS = 100000 };

typedef struct {
    batten_model *model;
    const sweep_request *request;
    sweep_motion motion;
    curve *outlines;
    const int *hosts; /* of each outline that is a hole, and else -1 */
    size_t holes;
} sweeping;

static void check_options(task *t, const batten_sweep_options *o) {
    if (!(o->corner >= 0 && o->corner <= 180) || (unsigned)o->profile > BATTEN_SECTIONS_CLOSED)
        reject(t, "the corner angle must be from 0 to 180 degrees, and the profile open or closed");
    if (!(fabs(o->twist) <= 360.0 * MOST_TURNS) ||
        !(o->end_scale == 0 || (o->end_scale >= 1e-6 && o->end_scale <= 1e6)))
        reject(t, "the twist must be within %d turns, and the end scale from 1e-6 to 1e6", MOST_TURNS);
}

/* A path that ends where it starts is a ring, whether that was asked for or not. */
static sweep_path take_path(task *t, const sweep_request *q) {
    STRUCT_READ(batten_interpolation, how, q->options.path);
    section rough = q->path ? section_of_curve(t, q->path) : q->points;
    if (!rough.count)
        reject(t, "the path has no points");
    section_measure(t, &rough);
    double gap = norm(rough.points[rough.count - 1] - rough.points[0]);
    bool ends_at_start = rough.count > 3 && gap <= (q->path ? 1e-9 : 1e-6) * rough.length;
    if (q->path && how.closed && !ends_at_start)
        reject(t, "the path's curve ends %.3g from its start, so it cannot make a ring", gap);

    how.closed = how.closed || ends_at_start;
    curve *c = TMP_RAW(t, curve, 1);
    *c = q->path ? *q->path : curve_of_points(t, q->points, how, q->options.corner);
    sweep_path path = path_along(t, c, how.closed);
    if (path.legs.count > MOST_LEGS)
        fail(t, BATTEN_ERROR_LIMIT, "the path has %zu corners, and the limit is %d", path.legs.count - 1, MOST_LEGS);
    return path;
}

static curve fit_outline(task *t, section *s, double corner) {
    prepare_alone(t, s, corner);
    batten_curve guide = copy_curve(t, make_guides(t, s, 1, AS_SECTIONS));
    return build_curve(t, &guide);
}

static void take_profile(task *t, sweeping *s) {
    const sweep_request *q = s->request;
    if (!q->profile.count || q->profile.count > MAX_HOLES + 1)
        reject(t, "a profile has from 1 to %d outlines, and this has %zu", MAX_HOLES + 1, q->profile.count);
    s->hosts = hosts_of_outlines(t, q->profile.at, q->profile.count);
    s->outlines = TMP_RAW(t, curve, q->profile.count);

    for (size_t i = 0; i < q->profile.count; i++) {
        section *outline = &q->profile.at[i];
        if (outline->count > 1 &&
            (q->options.profile ? q->options.profile == BATTEN_SECTIONS_CLOSED : looks_closed(outline)))
            section_close(outline);
        if (outline->count < 2U + outline->closed)
            reject(t, "the profile has an outline of %zu distinct points; it needs 2, or 3 if it is closed",
                   outline->count);

        for (size_t j = 0; j < outline->count; j++)
            s->motion.reach = most(s->motion.reach, norm(outline->points[j]));
        for (size_t j = 0; j < outline->count; j++)
            if (fabs(outline->points[j][2]) > 1e-9 * s->motion.reach)
                reject(t, "the profile has to lie in the plane z = 0, and one of its points has z = %g",
                       outline->points[j][2]);

        s->outlines[i] = fit_outline(t, outline, q->options.corner);
        s->holes += s->hosts[i] >= 0;
        if (outline->closed && !(norm(outline->normal) > 1e-9 * outline->length * outline->length))
            reject(t, "the profile has a closed outline with no area");
    }
}

/* Whether the twist of a ring brings each outline onto one of the profile's own. */
static bool closes_on_itself(const sweeping *s) {
    enum { PROBES = 97 };
    const section_list *profile = &s->request->profile;
    motion turn = rotation_about((vec){0}, (vec){0, 0, 1, 0}, s->motion.twist);
    for (const section *own = profile->at; own < profile->at + profile->count; own++)
        for (int k = 0; k < PROBES; k++) {
            vec point = moved(&turn, section_at(own, (double)k / PROBES, NULL));
            double miss = INFINITY;
            for (const section *other = profile->at; other < profile->at + profile->count; other++)
                miss = least(miss, norm(section_at(other, nearest_place(other, &point), NULL) - point));
            if (miss > GUIDE_FIT * own->length)
                return false;
        }
    return true;
}

/* The most of `x` times a point's x plus `y` times its y, over the profile. */
static double farthest_along(const sweeping *s, double x, double y) {
    double farthest = 0;
    const section_list *profile = &s->request->profile;
    for (const section *own = profile->at; own < profile->at + profile->count; own++)
        for (size_t j = 0; j < own->count; j++)
            farthest = most(farthest, x * own->points[j][0] + y * own->points[j][1]);
    return farthest;
}

static void warn_of_tight_bend(task *t, const sweeping *s) {
    const sweep_motion *m = &s->motion;
    const station *worst = NULL;
    double tightness = 1; /* the profile's reach into a bend, over the bend's radius */
    for (const leg *l = m->path.legs.at; l < m->path.legs.at + m->path.legs.count; l++)
        for (const station *at = l->at; at < l->at + l->count; at++) {
            if (norm(at->curvature) * m->reach * most(m->end_scale, 1) <= tightness)
                continue;
            vec placing[PLACING];
            place_profile(m, at, placing);
            double own = farthest_along(s, dot(placing[1], at->curvature), dot(placing[2], at->curvature));
            worst = own > tightness ? at : worst;
            tightness = most(tightness, own);
        }

    if (worst)
        report(t, BATTEN_WARNING,
               "the path bends with a radius of %.3g near (%.6g, %.6g, %.6g), and the profile reaches %.3g into the "
               "bend, so the sweep crosses itself there",
               1 / norm(worst->curvature), worst->point[0], worst->point[1], worst->point[2],
               tightness / norm(worst->curvature));
}

static bool mitres_cross(const sweeping *s, const leg_cut *cut) {
    double first[2], last[2];
    mitre_shifts(&s->motion, cut, 0, first);
    mitre_shifts(&s->motion, cut, 1, last);
    return farthest_along(s, first[0] - last[0], first[1] - last[1]) >= cut->lengths[1] - cut->lengths[0];
}

static void warn_of_short_leg(task *t, const sweeping *s, const leg_cut *cuts) {
    for (const leg_cut *cut = cuts; cut < cuts + s->motion.path.legs.count; cut++)
        if (mitres_cross(s, cut)) {
            vec at = cut->leg->at->point;
            report(t, BATTEN_WARNING,
                   "the bend near (%.6g, %.6g, %.6g) is tighter than the profile: the path runs for only %.3g to its "
                   "next corner or end, so the sweep crosses itself there",
                   at[0], at[1], at[2], cut->lengths[1] - cut->lengths[0]);
            return;
        }
}

static void add_surface(task *t, const sweeping *s, const spine *along, const curve *outline, bool caps, bool inside) {
    const term *u = &along->spline, *v = outline->basis.terms;
    size_t count[2] = {(size_t)u->count, (size_t)v->count};
    if ((double)count[U] * (double)count[V] > MAX_POINTS)
        fail(t, BATTEN_ERROR_LIMIT, "the sweep would have more than %d control points", MAX_POINTS);

    double *points = TMP_RAW(t, double, 3 * count[U] * count[V]);
    for (size_t i = 0; i < count[U]; i++)
        for (size_t j = 0; j < count[V]; j++) {
            const vec *placing = along->rows + PLACING * i;
            store3(points + 3 * (i * count[V] + j),
                   placing[0] + placing[1] * outline->points[j][0] + placing[2] * outline->points[j][1]);
        }
    model_add(t, s->model, BATTEN_SURFACES,
              BATTEN_SURFACE(.name = s->request->options.name, .points = points, .count = {count[U], count[V]},
                             .degree = {u->degree, v->degree}, .knots = {u->knots, v->knots},
                             .knot_count = {count[U] + u->degree + 1, count[V] + v->degree + 1}, .caps = caps,
                             .inside = inside));
    release(t, points);
}

/* Shortens the first and last legs to the floors, which are parallel to the caps. False if a mitre is in the way. */
static bool cut_to_floors(const sweeping *s, leg_cut *cuts, const wall_request *wall) {
    const sweep_path *path = &s->motion.path;
    for (int end = 0; end < 2 && !path->is_ring; end++) {
        if (wall->open & end_flag(end))
            continue;
        leg_cut *cut = &cuts[end ? path->legs.count - 1 : 0];
        vec cap = station_at(path, cut->leg, cut->lengths[end]).point;
        double inward = end ? -1 : 1, depth = 0;
        for (int round = 0; round < 8; round++) {
            cut->lengths[end] += inward * (wall->thickness - depth);
            if (!(cut->lengths[0] < cut->lengths[1]))
                return false;
            depth = inward * dot(station_at(path, cut->leg, cut->lengths[end]).point - cap, cut->normals[end]);
        }
        if (fabs(depth - wall->thickness) > 1e-4 * wall->thickness || mitres_cross(s, cut))
            return false;
    }
    return true;
}

/* With no twist and no taper, the inside of the wall is itself a sweep, and has the same mitres. */
static void hollow(task *t, const sweeping *s, leg_cut *cuts, const struct lofted_skin *outside,
                   const wall_request *wall) {
    const sweep_motion *m = &s->motion;
    double lean = fabs(m->twist - m->path.holonomy) * m->reach / m->path.length;
    bool is_uniform = m->end_scale == 1 && lean < 0.03; /* which thins the wall by less than a thousandth */
    if (!is_uniform || !cut_to_floors(s, cuts, wall)) {
        add_wall(t, s->model, outside, wall);
        return;
    }

    section_list insets = inset_outlines(t, s->outlines, wall->thickness);
    if (!insets.count)
        warn_of_no_cavity(t, wall->thickness);
    else
        model_note_wall(s->model, wall->thickness);

    for (size_t k = 0; k < insets.count; k++) {
        curve outline = fit_outline(t, &insets.at[k], 0);
        for (size_t i = 0; i < m->path.legs.count; i++) {
            spine along = fit_spine(t, m, &cuts[i]);
            add_surface(t, s, &along, &outline, !m->path.is_ring, true);
        }
    }
}

static void summarise(sweep_request *q, const sweeping *s) {
    const sweep_path *path = &s->motion.path;
    size_t points = 0, corners = path->legs.count - 1;
    for (size_t i = 0; i < q->profile.count; i++)
        points += q->profile.at[i].count;
    corners += path->is_ring && norm(whole_leg(path, 0).normals[0] - path->legs.at->at->tangent) > 1e-6;

    char holes[48] = "";
    if (s->holes)
        snprintf(holes, sizeof holes, " with %zu hole%s", s->holes, s->holes > 1 ? "s" : "");
    snprintf(q->summary, sizeof q->summary,
             "%s profile of %zu points%s, along %s path of length %.6g with %zu corner%s",
             q->profile.at->closed ? "a closed" : "an open", points, holes, path->is_ring ? "a closed" : "a",
             path->length, corners, corners == 1 ? "" : "s");
}

void add_sweep(task *t, batten_model *model, sweep_request *q) {
    const batten_sweep_options *o = &q->options;
    check_options(t, o);
    pool *outer = keep_briefly(t);
    sweeping s = {model, q, .motion = {take_path(t, q), o->twist * RADIANS, o->end_scale > 0 ? o->end_scale : 1, 0}};
    take_profile(t, &s);
    summarise(q, &s);

    const sweep_path *path = &s.motion.path;
    bool closes_turned = path->is_ring && fabs(remainder(o->twist, 360)) > 1e-7;
    if (path->is_ring && (s.motion.end_scale != 1 || (closes_turned && !closes_on_itself(&s))))
        reject(t, "a ring has to end as it starts: with no end scale, and a twist that brings the profile onto itself");
    wall_request wall = {.thickness = o->wall, .open = o->open, .is_ring = path->is_ring, .name = o->name};
    bool has_wall = check_wall(t, &wall, q->profile.at->closed && !o->no_caps);
    if (has_wall && q->profile.count > 1)
        reject(t, "--wall is for a profile of one outline, and this has %zu", q->profile.count);

    struct lofted_skin outside = {.first = model->items[BATTEN_SURFACES].count, .panels = path->legs.count};
    leg_cut *cuts = TMP_RAW(t, leg_cut, path->legs.count);
    for (size_t i = 0; i < path->legs.count; i++) {
        cuts[i] = whole_leg(path, i);
        spine along = fit_spine(t, &s.motion, &cuts[i]);
        for (size_t k = 0; k < q->profile.count; k++)
            add_surface(t, &s, &along, &s.outlines[k], q->profile.at[k].closed && !o->no_caps && !path->is_ring,
                        s.hosts[k] >= 0);
    }
    warn_of_tight_bend(t, &s);
    warn_of_short_leg(t, &s, cuts);

    if (has_wall)
        hollow(t, &s, cuts, &outside, &wall);
    if (closes_turned)
        join_fitted_ends(t, model, q->profile.at->length);
    t->keep = outer;
}

typedef struct {
    batten_model *model;
    const batten_curve *const *profile, *path;
    size_t count;
    const batten_sweep_options *options;
    sweep_request request;
} sweep_call;

static void sweep_curves(task *t, void *argument) {
    sweep_call *call = argument;
    sweep_request *q = &call->request;
    struct_read(&q->options, sizeof q->options, call->options);
    q->profile = sections_of_curves(t, call->profile, call->count, "outline");

    size_t place = place_enter(t, "the path");
    STRUCT_READ(batten_curve, path, call->path);
    if (is_measured(&path)) {
        q->points = section_of_points(t, path.points, path.count);
    } else {
        path = copy_curve(t, &path);
        curve built = build_curve(t, &path);
        q->path = duplicate(t, &built, 1, sizeof built);
    }
    place_leave(t, place);
    add_sweep(t, call->model, q);
}

bool batten_model_add_sweep(batten_model *model, const batten_curve *const *profile, size_t count,
                            const batten_curve *path, const batten_sweep_options *options, batten_error *error) {
    sweep_call call = {.model = model, .profile = profile, .path = path, .count = count, .options = options};
    return model_run(model, model_add_all, &(addition){model, sweep_curves, &call, call.request.summary}, error);
}
