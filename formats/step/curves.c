/* Curves. */
#include "formats/cad/derived.h"
#include "formats/step/geometry.h"

static cad_curve read_conic(const step_reading *r, entity e) {
    step_type type = type_of(r->file, e);
    cursor c = open_item(r->task, r->file, e);
    cad_frame f = read_frame(r, take_entity(&c));
    double scale = scale_of(&r->setting->to_product), a = take_real(&c) * scale;
    double b = type == STEP_ELLIPSE || type == STEP_HYPERBOLA ? take_real(&c) * scale : a;
    if (!(fabs(a * b) > 0 && fabs(a * b) < HUGE_VAL))
        reject_entity(&c, "it has no size");

    cad_curve_kind kind = type == STEP_HYPERBOLA ? CAD_HYPERBOLA : CAD_ELLIPSE;
    return cad_conic(type == STEP_PARABOLA ? CAD_PARABOLA : kind, f.origin, f.x * a, f.y * b);
}

static cad_curve read_polyline(const step_reading *r, entity e) {
    cursor c = open_item(r->task, r->file, e);
    number_list points = {0};
    for (enter_list(&c); more_in_list(&c); points.count += 3) {
        RESERVE_IN(r->task, &r->task->scratch, points, points.count + 3);
        store3(points.at + points.count, read_step_point(r, take_entity(&c)));
    }
    return cad_polyline(r->task, points.at, points.count / 3);
}

/* A trim is a point, a parameter or both. The point is the surer. */
static double take_trim(const step_reading *r, cursor *c, const cad_curve *basis_curve) {
    double parameter = 0;
    entity point = 0;
    for (enter_list(c); more_in_list(c);)
        if (peek_value(c) == '#')
            point = take_entity(c);
        else
            parameter = take_real(c) * (basis_curve->kind == CAD_ELLIPSE ? r->setting->angle_unit : 1);
    return point ? cad_curve_locate(basis_curve, read_step_point(r, point)) : parameter;
}

static cad_curve read_trimmed(step_reading *r, entity e) {
    cursor c = open_item(r->task, r->file, e);
    cad_curve made = read_step_curve(r, take_entity(&c));
    double from = take_trim(r, &c, &made), to = take_trim(r, &c, &made);
    bool forward = take_flag(&c);
    if (isfinite(from + to))
        cad_curve_trim(&made, from, to, forward);
    return made;
}

static cad_curve read_composite(step_reading *r, cursor c) {
    LIST(cad_curve) members = {0};
    for (enter_list(&c); more_in_list(&c);) {
        cursor segment = open_entity(r->task, r->file, take_entity(&c));
        skip_values(&segment, 1);
        bool same_sense = take_flag(&segment);
        cad_curve own = read_step_curve(r, take_entity(&segment));
        if (!same_sense)
            SWAP(own.range[0], own.range[1]);
        PUSH_TMP(r->task, members, own);
    }
    return cad_composite(r->task, members.at, members.count);
}

/* A curve that is given only in a surface's parameters. */
static cad_curve read_pcurve(step_reading *r, entity e) {
    cursor c = open_item(r->task, r->file, e);
    step_patch patch = read_patch(r, take_entity(&c));
    cursor holder = open_item(r->task, r->file, take_entity(&c));
    enter_list(&holder);

    const cad_setting *in_space = r->setting;
    r->setting = &(cad_setting){NO_MOTION, in_space->angle_unit};
    cad_curve flat = read_step_curve(r, take_entity(&holder));
    r->setting = in_space;
    return curve_on_patch(r->task, &patch, &flat);
}

static cad_curve read_offset(step_reading *r, entity e) {
    cursor c = open_item(r->task, r->file, e);
    cad_curve base = read_step_curve(r, take_entity(&c));
    const motion *m = &r->setting->to_product;
    double distance = take_real(&c) * (mirrors(m) ? -scale_of(m) : scale_of(m));
    skip_values(&c, 1);
    vec normal = read_vector(r, take_entity(&c));
    return offset_curve(r->task, &base, &normal, (double[]){distance, distance});
}

static cad_curve read_other_curve(step_reading *r, entity e) {
    step_type type = type_of(r->file, e);
    cursor c = {r->task, r->file, e, NULL};
    batten_curve spline;
    if (read_spline_curve(r, e, &spline))
        return cad_spline_curve(r->task, spline);

    if (type >= STEP_COMPOSITE_CURVE && type <= STEP_OUTER_BOUNDARY_CURVE)
        return read_composite(r, open_item(r->task, r->file, e));
    if (find_part(r->task, r->file, e, STEP_COMPOSITE_CURVE, &c))
        return read_composite(r, c);

    if (type >= STEP_SURFACE_CURVE && type <= STEP_BOUNDED_SURFACE_CURVE)
        c = open_item(r->task, r->file, e);
    else if (!find_part(r->task, r->file, e, STEP_SURFACE_CURVE, &c))
        reject_entity(&c, "batten does not know this kind of curve");
    return read_step_curve(r, take_entity(&c));
}

cad_curve read_step_curve(step_reading *r, entity e) {
    step_type type = type_of(r->file, e);
    if (type == STEP_LINE) {
        cursor c = open_item(r->task, r->file, e);
        vec origin = read_step_point(r, take_entity(&c));
        return cad_conic(CAD_LINE, origin, read_vector(r, take_entity(&c)), (vec){0});
    }
    if (type >= STEP_CIRCLE && type <= STEP_PARABOLA)
        return read_conic(r, e);
    if (type == STEP_POLYLINE)
        return read_polyline(r, e);

    go_deeper(r, e);
    cad_curve made;
    if (type == STEP_TRIMMED_CURVE)
        made = read_trimmed(r, e);
    else if (type == STEP_PCURVE)
        made = read_pcurve(r, e);
    else if (type == STEP_OFFSET_CURVE_3D)
        made = read_offset(r, e);
    else
        made = read_other_curve(r, e);
    r->depth--;
    return made;
}
