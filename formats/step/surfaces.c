/* Surfaces. */
#include "formats/cad/derived.h"
#include "formats/cad/splines.h"
#include "formats/step/geometry.h"

static cad_surface read_elementary(const step_reading *r, entity e) {
    step_type type = type_of(r->file, e);
    cursor c = open_item(r->task, r->file, e);
    cad_frame f = read_frame(r, take_entity(&c));
    if (type == STEP_PLANE)
        return (cad_surface){CAD_PLANE, .frame = f};

    double scale = scale_of(&r->setting->to_product), radius = take_real(&c) * scale;
    if (type == STEP_CYLINDRICAL_SURFACE || type == STEP_CONICAL_SURFACE)
        return cad_cone(f, radius, type == STEP_CONICAL_SURFACE ? take_real(&c) * r->setting->angle_unit : 0);
    if (type == STEP_SPHERICAL_SURFACE)
        return cad_torus(r->task, f, 0, radius);

    double tube = take_real(&c) * scale;
    bool is_inner_part = type == STEP_DEGENERATE_TOROIDAL_SURFACE && !take_flag(&c);
    return cad_torus(r->task, f, is_inner_part ? -radius : radius, tube);
}

static cad_surface read_swept(step_reading *r, entity e) {
    cursor c = open_item(r->task, r->file, e);
    cad_curve profile = read_step_curve(r, take_entity(&c));
    if (type_of(r->file, e) == STEP_SURFACE_OF_LINEAR_EXTRUSION)
        return cad_extrusion(r->task, &profile, read_vector(r, take_entity(&c)));

    /* A mirror turns the other way. */
    cad_frame axis = read_frame(r, take_entity(&c));
    return cad_revolution(r->task, &profile, axis.origin, mirrors(&r->setting->to_product) ? -axis.z : axis.z);
}

static void read_derived(step_reading *r, entity e, cad_face *f) {
    cursor c = open_item(r->task, r->file, e);
    read_step_surface(r, take_entity(&c), f);
    if (type_of(r->file, e) == STEP_OFFSET_SURFACE) {
        const motion *m = &r->setting->to_product;
        f->offset += take_real(&c) * (mirrors(m) ? -scale_of(m) : scale_of(m));
    } else if (type_of(r->file, e) == STEP_RECTANGULAR_TRIMMED_SURFACE) {
        skip_values(&c, 4);
        bool same_sense = take_flag(&c);
        if (same_sense != take_flag(&c)) {
            f->surface.reversed ^= true;
            f->offset = -f->offset;
        }
    }
}

void read_step_surface(step_reading *r, entity e, cad_face *f) {
    step_type type = type_of(r->file, e);
    go_deeper(r, e);
    if (type >= STEP_PLANE && type <= STEP_DEGENERATE_TOROIDAL_SURFACE) {
        f->surface = read_elementary(r, e);
    } else if (type == STEP_SURFACE_OF_LINEAR_EXTRUSION || type == STEP_SURFACE_OF_REVOLUTION) {
        f->surface = read_swept(r, e);
    } else if (type >= STEP_OFFSET_SURFACE && type <= STEP_CURVE_BOUNDED_SURFACE) {
        read_derived(r, e, f);
    } else if (read_spline_surface(r, e, &f->surface.bounded)) {
        f->surface.kind = CAD_BOUNDED;
        tidy_spline_surface(r->task, &f->surface.bounded);
    } else {
        reject_entity(&(cursor){r->task, r->file, e, NULL}, "batten does not know this kind of surface");
    }
    r->depth--;
}

step_patch read_patch(step_reading *r, entity e) {
    step_patch p = {.length_unit = scale_of(&r->setting->to_product), .angle_unit = r->setting->angle_unit};
    cursor c = open_item(r->task, r->file, e);
    go_deeper(r, e);
    p.type = type_of(r->file, e);
    if (p.type == STEP_RECTANGULAR_TRIMMED_SURFACE || p.type == STEP_CURVE_BOUNDED_SURFACE) {
        p = read_patch(r, take_entity(&c));
    } else if (p.type == STEP_OFFSET_SURFACE) {
        p = read_patch(r, take_entity(&c));
        p.offset += take_real(&c) * (mirrors(&r->setting->to_product) ? -p.length_unit : p.length_unit);
    } else if (p.type == STEP_SURFACE_OF_LINEAR_EXTRUSION) {
        p.surface.profile = read_step_curve(r, take_entity(&c));
        p.surface.frame.z = read_vector(r, take_entity(&c));
    } else if (p.type == STEP_SURFACE_OF_REVOLUTION) {
        p.surface.profile = read_step_curve(r, take_entity(&c));
        p.surface.frame = read_frame(r, take_entity(&c));
    } else {
        cad_face holder = {0};
        read_step_surface(r, e, &holder);
        p.surface = holder.surface;
        if (p.surface.kind == CAD_BOUNDED)
            p.built = build_surface(r->task, &p.surface.bounded);
    }
    r->depth--;
    return p;
}

static vec profile_at(const step_patch *p, double at) {
    cad_curve own = p->surface.profile;
    own.range[0] = own.range[1] = own.kind == CAD_ELLIPSE ? at * p->angle_unit : at;
    return cad_curve_at(&own, 0);
}

static vec basis_at(const step_patch *p, double u, double v) {
    const cad_surface *s = &p->surface;
    const cad_frame *f = &s->frame;
    vec out = f->x * cos(u * p->angle_unit) + f->y * sin(u * p->angle_unit);
    if (p->type == STEP_SURFACE_OF_LINEAR_EXTRUSION)
        return profile_at(p, u) + f->z * v;
    if (p->type == STEP_SURFACE_OF_REVOLUTION) {
        motion turn = rotation_about(f->origin, cross(f->x, f->y), u * p->angle_unit);
        return moved(&turn, profile_at(p, v));
    }
    if (s->kind == CAD_PLANE)
        return f->origin + (f->x * u + f->y * v) * p->length_unit;
    if (s->kind == CAD_CONE)
        return f->origin + out * s->radius + (out * (s->slope[0] / s->slope[1]) + f->z) * (v * p->length_unit);
    if (s->kind == CAD_TORUS)
        return f->origin + out * (s->radius + s->tube * cos(v * p->angle_unit)) +
               f->z * (s->tube * sin(v * p->angle_unit));

    uv at = {{u, v}};
    for (int d = 0; d < 2; d++) {
        const double *knots = s->bounded.knots[d];
        at.at[d] =
            (at.at[d] - knots[s->bounded.degree[d]]) / (knots[s->bounded.count[d]] - knots[s->bounded.degree[d]]);
    }
    return surface_at(&p->built, rect_clamp(&UNIT_RECT, at));
}

static void lift_onto_patch(const void *patch, const vec *parameters, vec *point) {
    const step_patch *p = patch;
    const double u = (*parameters)[U], v = (*parameters)[V], h = 1e-6;
    *point = basis_at(p, u, v);
    if (p->offset != 0)
        *point +=
            unit(cross(basis_at(p, u + h, v) - basis_at(p, u - h, v), basis_at(p, u, v + h) - basis_at(p, u, v - h))) *
            p->offset;
}

cad_curve curve_on_patch(task *t, const step_patch *p, const cad_curve *flat) {
    return lifted_curve(t, flat, lift_onto_patch, p);
}
