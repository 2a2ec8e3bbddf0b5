#include "engine/brep/figures.h"

/* A slope or a radius of less than this share is none. */
#define NEGLIGIBLE 1e-9
/* Three points that make a smaller angle than this fix no circle. */
#define FLATTEST_ARC 1e-4

static void describe_cone(const revolved *r, double middle, batten_face_info *info) {
    double rise = r->height[1], widening = r->radius[1] * (r->radius[0] + r->radius[1] * middle < 0 ? -1 : 1);
    if (fabs(widening) <= NEGLIGIBLE * r->speed) {
        info->kind = BATTEN_FACE_CYLINDER;
        info->radius = fabs(r->radius[0]);
        store3(info->origin, r->center + r->axis * r->height[0]);
        return;
    }

    info->kind = BATTEN_FACE_CONE;
    info->half_angle = atan2(fabs(widening), fabs(rise)) / RADIANS;
    store3(info->origin, r->center + r->axis * (r->height[0] - rise * r->radius[0] / r->radius[1]));
    store3(info->axis, widening * rise < 0 ? -r->axis : r->axis);
}

void describe_face_kind(const face *f, batten_face_info *info) {
    info->kind = f->kind == TESSELLATED ? BATTEN_FACE_MESH : BATTEN_FACE_FREE_FORM;
    if (f->kind >= FREE_FORM)
        return;

    const revolved *r = f->revolved;
    uv middle = rect_point(&f->within, 0.5, 0.5);
    vec point, normal = surface_normal(f->surface, &f->within, middle, &point) * (f->flip ? -1.0 : 1.0);
    if (f->kind == PLANE || (f->kind == CONE && fabs(r->height[1]) <= NEGLIGIBLE * r->speed)) {
        info->kind = BATTEN_FACE_PLANE;
        store3(info->origin, point);
        store3(info->axis, normal + 0.0);
        return;
    }

    vec arm = point - r->center, outward = arm - r->axis * dot(arm, r->axis);
    store3(info->axis, r->axis + 0.0);
    if (f->kind == CONE) {
        describe_cone(r, middle.at[U], info);
        info->is_concave = dot(normal, outward) < 0;
        return;
    }

    double tube = hypot(r->radius[1], r->height[1]);
    bool is_sphere = fabs(r->radius[0]) <= NEGLIGIBLE * tube;
    vec center = r->center + r->axis * r->height[0];
    info->kind = is_sphere ? BATTEN_FACE_SPHERE : BATTEN_FACE_TORUS;
    info->radius = is_sphere ? tube : fabs(r->radius[0]);
    info->tube_radius = is_sphere ? 0 : tube;
    info->is_concave = dot(normal, point - center - unit(outward) * r->radius[0]) < 0;
    store3(info->origin, center);
}

static bool find_line(const vec *points, size_t count, double slack, batten_edge_curve *found) {
    vec chord = points[count - 1] - points[0];
    if (!(norm(chord) > slack))
        return false;
    for (size_t i = 1; i + 1 < count; i++)
        if (norm(cross(points[i] - points[0], unit(chord))) > slack)
            return false;

    found->kind = BATTEN_EDGE_LINE;
    store3(found->origin, points[0]);
    store3(found->axis, unit(chord));
    return true;
}

static bool find_circle(const vec *points, size_t count, double slack, batten_edge_curve *found) {
    vec a = points[count / 3] - points[0], b = points[2 * count / 3] - points[0], axis = cross(a, b);
    if (!(norm(axis) > FLATTEST_ARC * norm(a) * norm(b)))
        return false;
    vec center = points[0] + cross(b * dot(a, a) - a * dot(b, b), axis) / (2 * dot(axis, axis));
    double radius = norm(points[0] - center);
    for (size_t i = 0; i < count; i++)
        if (hypot(norm(points[i] - center) - radius, dot(points[i] - center, unit(axis))) > slack)
            return false;

    found->kind = BATTEN_EDGE_CIRCLE;
    found->radius = radius;
    store3(found->origin, center);
    store3(found->axis, unit(axis));
    return true;
}

batten_edge_curve recognise_curve(const vec *points, size_t count, double slack) {
    batten_edge_curve found = {sizeof found, .kind = BATTEN_EDGE_FREE_FORM};
    if (!find_line(points, count, slack, &found))
        find_circle(points, count, slack, &found);
    return found;
}
