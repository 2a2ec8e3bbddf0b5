/* Making them, and restating them as a model's surfaces. */
#include "formats/cad/surfaces.h"
#include "engine/model/model.h"

#include <string.h>

/* Directions and lengths that differ by less than this share are the same. */
#define SAME 1e-9
/* How near a fitted offset is to be, as a share of its size; and how much worse it may be between the probes. */
#define OFFSET_FIT 1e-7
#define PROBING_MARGIN 1.5

cad_frame frame_of(task *t, vec origin, vec z, vec x) {
    if (!(norm(z) > 0 && isfinite(norm(z) + norm(x))))
        reject(t, "its axis has no direction");
    z = unit(z);
    const vec candidates[3] = {unit(x), {1, 0, 0, 0}, {0, 1, 0, 0}};
    vec y = {0};
    for (int k = 0; k < 3 && norm(y) < SAME; k++)
        y = cross(z, candidates[k]);
    y = unit(y);
    return (cad_frame){origin, cross(y, z), y, z};
}

cad_frame moved_frame(const cad_frame *f, const motion *m) {
    return (cad_frame){moved(m, f->origin), unit(turned(m, f->x)), unit(turned(m, f->y)), unit(turned(m, f->z))};
}

cad_surface cad_cone(cad_frame frame, double radius, double half_angle) {
    return (cad_surface){CAD_CONE, true, frame, radius, .slope = {sin(half_angle), cos(half_angle)}};
}

cad_surface cad_torus(task *t, cad_frame frame, double radius, double tube) {
    if (!(fabs(tube) > 0))
        reject(t, "its radius is 0");
    return (cad_surface){CAD_TORUS, true, frame, radius, .tube = fabs(tube)};
}

static bool is_circle(const cad_curve *c) {
    return c->kind == CAD_ELLIPSE && fabs(norm(c->a) - norm(c->b)) < SAME * norm(c->a);
}

cad_surface cad_extrusion(task *t, const cad_curve *profile, vec direction) {
    vec z = frame_of(t, profile->origin, direction, profile->a).z;
    if (profile->kind == CAD_LINE) {
        vec along = profile->a * (profile->range[1] - profile->range[0]);
        return (cad_surface){CAD_PLANE, .frame = frame_of(t, profile->origin, cross(along, z), along)};
    }
    if (is_circle(profile) && norm(cross(unit(cross(profile->a, profile->b)), z)) < SAME) {
        vec y = unit(profile->b) * (profile->range[1] < profile->range[0] ? -1.0 : 1.0);
        return cad_cone((cad_frame){profile->origin, unit(profile->a), y, z}, norm(profile->a), 0);
    }
    return (cad_surface){CAD_EXTRUSION, true, {.z = z}, .profile = *profile};
}

cad_surface cad_revolution(task *t, const cad_curve *profile, vec origin, vec axis) {
    /* The frame's x points to the profile, unless that happens to be on the axis there. */
    vec z = frame_of(t, origin, axis, axis).z, toward = cad_curve_at(profile, 0.5) - origin;
    if (profile->kind == CAD_ELLIPSE && norm(cross(profile->origin - origin, z)) > SAME * norm(profile->a))
        toward = profile->origin - origin;
    if (norm(cross(toward, z)) <= SAME * norm(toward))
        toward = cad_curve_at(profile, 0.25) - origin;
    cad_frame f = frame_of(t, origin, z, toward);

    vec arm = profile->origin - origin;
    double aside = fabs(dot(arm, f.y)) + fabs(dot(profile->a, f.y)) + fabs(dot(profile->b, f.y));
    bool is_meridian = aside < SAME * (norm(arm) + norm(profile->a)), backwards = profile->range[1] < profile->range[0];
    cad_surface s = {CAD_REVOLUTION, true, f, .profile = *profile};
    if (!is_meridian || (profile->kind != CAD_LINE && !is_circle(profile)))
        return s;

    f.origin += z * dot(arm, z);
    if (profile->kind == CAD_LINE) {
        s = cad_cone(f, dot(arm, f.x), atan2(dot(profile->a, f.x), dot(profile->a, z)));
    } else {
        s = cad_torus(t, f, dot(arm, f.x), norm(profile->a));
        backwards ^= dot(cross(profile->a, profile->b), f.y) > 0;
    }
    s.reversed ^= backwards;
    return s;
}

static const batten_curve *const *list_of_guides(task *t, const batten_curve *curves, size_t count) {
    batten_curve *copies = memcpy(TMP_RAW(t, batten_curve, count), curves, count * sizeof *curves);
    const batten_curve **list = TMP_RAW(t, const batten_curve *, count);
    for (size_t i = 0; i < count; i++)
        list[i] = &copies[i];
    return list;
}

batten_surface ruled_between(task *t, batten_curve first, batten_curve second) {
    static const batten_interpolation straight = {sizeof straight, BATTEN_LINEAR, .spacing = BATTEN_UNIFORM};
    return (batten_surface){sizeof(batten_surface), BATTEN_SURFACE_LOFT, .u = &straight,
                            .guides = list_of_guides(t, (batten_curve[]){first, second}, 2), .guide_count = 2};
}

batten_surface revolved_about(task *t, batten_curve profile, vec origin, vec axis, double from, double to) {
    batten_surface s = {sizeof s, BATTEN_SURFACE_REVOLUTION, .guides = list_of_guides(t, &profile, 1), .guide_count = 1,
                        .angles = {from / RADIANS, to / RADIANS}};
    store3(s.center, origin);
    store3(s.axis, axis);
    return s;
}

/* How far a box reaches along a direction, both ways. */
static void reach_along(const box *b, vec direction, double ends[2]) {
    vec half = (b->high - b->low) / 2;
    double radius = fabs(half[0] * direction[0]) + fabs(half[1] * direction[1]) + fabs(half[2] * direction[2]);
    ends[0] = dot(b->low + half, direction) - radius;
    ends[1] = ends[0] + 2 * radius;
}

/* Gives an endless profile ends beyond the box. */
static void end_profile(cad_surface *s, const box *reach) {
    cad_curve *c = &s->profile;
    double far = norm((reach->low + reach->high) / 2 - c->origin) + box_diagonal(reach), heights[2];
    if (c->kind == CAD_LINE && fabs(dot(unit(c->a), s->frame.z)) > SAME) {
        reach_along(reach, s->frame.z, heights);
        for (int end = 0; end < 2; end++)
            heights[end] = (heights[end] - dot(c->origin, s->frame.z)) / dot(c->a, s->frame.z);
        cad_curve_trim(c, least(heights[0], heights[1]), most(heights[0], heights[1]), true);
    } else if (c->kind == CAD_LINE) {
        double nearest = cad_curve_locate(c, s->frame.origin);
        cad_curve_trim(c, nearest, nearest + far / norm(c->a), true);
    } else {
        double end = c->kind == CAD_HYPERBOLA ? asinh(far / norm(c->b)) : sqrt(far / norm(c->a));
        cad_curve_trim(c, -end, end, true);
    }
}

/* The box is of samples, so the face may reach a little beyond it. */
static box with_margin(const box *reach) {
    return (box){reach->low - box_diagonal(reach) / 8, reach->high + box_diagonal(reach) / 8};
}

void limit_profile(cad_surface *s, const box *reach) {
    box wider = with_margin(reach);
    if (s->profile.is_endless)
        end_profile(s, &wider);
}

void bound_sweep(task *t, cad_surface *s, const box *reach) {
    box wider = with_margin(reach);
    batten_curve profile = cad_curve_definition(t, &s->profile);

    if (s->kind == CAD_REVOLUTION) {
        s->bounded = revolved_about(t, profile, s->frame.origin, s->frame.z, 0, 2 * M_PI);
    } else {
        double face[2], own[2] = {INFINITY, -INFINITY};
        reach_along(&wider, s->frame.z, face);
        for (int k = 0; k <= 32; k++) {
            double height = dot(cad_curve_at(&s->profile, k / 32.0), s->frame.z);
            own[0] = least(own[0], height);
            own[1] = most(own[1], height);
        }
        motion shifts[2] = {NO_MOTION, NO_MOTION};
        for (int k = 0; k < 6; k++)
            shifts[k / 3].row[k % 3][3] = s->frame.z[k % 3] * (face[k / 3] - own[1 - k / 3]);
        s->bounded =
            ruled_between(t, moved_definition(t, &profile, &shifts[0]), moved_definition(t, &profile, &shifts[1]));
    }
    s->kind = CAD_BOUNDED;
}

batten_surface analytic_definition(task *t, const cad_surface *s, const rect *over) {
    const cad_frame *f = &s->frame;
    if (s->kind == CAD_PLANE) {
        double *points = TMP_RAW(t, double, 12);
        for (int k = 0; k < 4; k++) {
            uv corner = rect_point(over, k >> 1, k & 1);
            store3(points + 3 * k, f->origin + f->x * corner.at[U] + f->y * corner.at[V]);
        }
        return (batten_surface){sizeof(batten_surface), .points = points, .count = {2, 2}, .degree = {1, 1}};
    }

    vec start = f->origin + f->x * s->radius;
    cad_curve profile = s->kind == CAD_CONE
                            ? cad_conic(CAD_LINE, start, f->x * s->slope[0] + f->z * s->slope[1], (vec){0})
                            : cad_conic(CAD_ELLIPSE, start, f->x * s->tube, f->z * s->tube);
    profile.range[0] = over->low[U];
    profile.range[1] = over->high[U];
    return revolved_about(t, cad_curve_definition(t, &profile), f->origin, cross(f->x, f->y), over->low[V],
                          over->high[V]);
}

static vec offset_point(const surface *s, double u, double v, double distance) {
    vec point, normal = surface_normal(s, &UNIT_RECT, (uv){{u, v}}, &point);
    return point + normal * distance;
}

/* So many even steps in each piece of a basis. */
static number_list offset_parameters(task *t, const basis *b, size_t steps) {
    number_list made = {0};
    for (int piece = 0; piece < b->pieces; piece++)
        for (size_t k = 0; k < steps; k++)
            PUSH_TMP(t, made, mix(b->breaks[piece], b->breaks[piece + 1], (double)k / (double)steps));
    PUSH_TMP(t, made, 1);
    return made;
}

static batten_surface offset_through(task *t, const surface *exact, const number_list at[2], double distance,
                                     box *reach) {
    batten_interpolation *how = TMP_RAW(t, batten_interpolation, 2);
    for (int d = 0; d < 2; d++)
        how[d] = (batten_interpolation){sizeof *how, BATTEN_BSPLINE, .parameters = at[d].at, at[d].count, .degree = 5};

    double *points = TMP_RAW(t, double, 3 * at[U].count * at[V].count), *next = points;
    for (size_t i = 0; i < at[U].count; i++)
        for (size_t j = 0; j < at[V].count; j++, next += 3) {
            store3(next, offset_point(exact, at[U].at[i], at[V].at[j], distance));
            box_add(reach, load3(next));
        }
    check_points(t, "its offset", points, at[U].count * at[V].count);
    return (batten_surface){sizeof(batten_surface),
                            BATTEN_SURFACE_GRID,
                            .points = points,
                            {at[U].count, at[V].count},
                            .u = how,
                            .v = how + 1};
}

/* On a line of the grid, the error comes from the other direction alone. It is sought between each two points. */
static double offset_error(const surface *fitted, const surface *exact, const number_list at[2], int d,
                           double distance) {
    enum { MAX_LINES = 17 };
    double error = 0;
    for (size_t line = 0, lines = MIN(at[!d].count, MAX_LINES); line < lines; line++)
        for (size_t i = 1; i < at[d].count; i++) {
            uv p;
            p.at[d] = mix(at[d].at[i - 1], at[d].at[i], line % 2 ? 0.35 : 0.55);
            p.at[!d] = at[!d].at[line * (at[!d].count - 1) / (lines - 1)];
            error = most(error, norm(surface_at(fitted, p) - offset_point(exact, p.at[U], p.at[V], distance)));
        }
    return error;
}

/* A quintic through a grid of the offset's points, which is doubled until it is close, or large. */
static batten_surface fitted_offset(task *t, const batten_surface *basis_surface, double distance) {
    enum { MIN_STEPS = 8, MAX_STEPS = 256, MAX_FIT_POINTS = 150000 };
    const surface exact = build_surface(t, basis_surface);
    size_t steps[2];
    for (int d = 0; d < 2; d++)
        steps[d] = (size_t)MAX((MIN_STEPS + exact.along[d].pieces - 1) / exact.along[d].pieces, 2);

    for (;;) {
        const number_list at[2] = {offset_parameters(t, &exact.along[U], steps[U]),
                                   offset_parameters(t, &exact.along[V], steps[V])};
        box reach = EMPTY_BOX;
        batten_surface made = offset_through(t, &exact, at, distance, &reach);
        const surface fitted = build_surface(t, &made);

        bool grew = false, has_room = 2 * at[U].count * at[V].count <= MAX_FIT_POINTS;
        for (int d = 0; d < 2; d++) {
            double error = offset_error(&fitted, &exact, at, d, distance);
            bool grows = error > OFFSET_FIT * box_diagonal(&reach) && has_room && steps[d] < MAX_STEPS;
            made.error += PROBING_MARGIN * error;
            steps[d] *= grows ? 2 : 1;
            grew = grew || grows;
        }

        /* The error that is left counts against the tolerance, so a poor fit is named. */
        if (!grew)
            return made;
    }
}

void offset_surface(task *t, cad_surface *s, double distance) {
    bool is_left_handed = s->kind != CAD_BOUNDED && dot(cross(s->frame.x, s->frame.y), s->frame.z) < 0;
    double along_own = s->reversed != is_left_handed ? -distance : distance;
    if (s->kind == CAD_PLANE) {
        s->frame.origin += s->frame.z * along_own;
    } else if (s->kind == CAD_CONE) {
        s->radius -= along_own * s->slope[1];
        s->frame.origin += s->frame.z * (along_own * s->slope[0]);
    } else if (s->kind == CAD_TORUS) {
        s->tube = fabs(s->tube - along_own);
    } else {
        s->bounded = fitted_offset(t, &s->bounded, along_own);
    }
}
